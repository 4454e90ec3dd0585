"""Plain text: from `lines` to a `table` of numbers and its `header`, to a `tensor` or `vector`."""
