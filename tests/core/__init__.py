"""Tests of `npa_core`."""
