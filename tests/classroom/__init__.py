"""Tests of `npa_classroom`."""
