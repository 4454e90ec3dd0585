"""Tests of `npa_course`, the notebooks, the docs and the ways to install."""
