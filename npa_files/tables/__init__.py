"""Plain text: from `lines` to a `table` with its `header` and `titles`, to a tensor or vector."""
