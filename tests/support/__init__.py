"""Helpers for the tests. Nothing here is a test."""
