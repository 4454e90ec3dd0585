"""Tests of `npa_files`."""
