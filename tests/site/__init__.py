"""Tests of the book and the decks."""
