"""Data and computations that the notebooks report on, with their tables."""
