"""What each release offered and stored, and the tests that it still works."""
