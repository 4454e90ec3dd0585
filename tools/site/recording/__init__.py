"""Explorers for pages with no kernel: the real ones are recorded, and `player/` shows the record.

`cells` finds the explorers in a notebook, and `recorder` takes one through a batch of its states,
with `paths` for the main explorer's plane. `library` keeps the results, by the digest from
`sources`, and gives each explorer its index.
"""
