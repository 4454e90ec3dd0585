"""Basin maps: where a method ends from each start in the plane.

A `grid` holds the outcomes. NPA fills it by running `together` from every start. Any other method
is `sampled`. `maps` chooses between the two.
"""
