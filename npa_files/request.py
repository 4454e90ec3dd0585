"""What the caller has said about a file, and the doubts that remain after reading it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from npa_core.checks.limits import MAX_BINARY_FILE_BYTES, MAX_TEXT_FILE_BYTES, require_dense_fits

CHOICES: dict[str, tuple[Any, ...]] = {
    "index_base": (0, 1),
    "decimal": (".", ","),
    "layout": ("entries", "matrix", "unfolding"),
    "by": ("rows", "columns"),
    "header": (True, False),
}
SETTLE_HEADER = "Pass header=True or header=False."


@dataclass
class Request:
    is_vector: bool = False
    index_base: int | None = None
    dim: int | None = None
    decimal: str | None = None
    layout: str | None = None
    by: str | None = None
    header: bool | None = None
    columns: Sequence[str | int] | None = None
    max_bytes: int = MAX_BINARY_FILE_BYTES
    doubts: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                allowed = " or ".join(map(repr, choices))
                raise ValueError(f"{name} must be {allowed}, but it is {value!r:.60}.")

    def doubt(self, reading: str, other: str, advice: str) -> None:
        """Note how something was read, what else it may be, and how to settle that."""
        self.doubts.append(f"{reading}, but it may be {other}. {advice}")

    def require_fits(self, size: int, *, is_text: bool = False) -> None:
        limit = min(self.max_bytes, MAX_TEXT_FILE_BYTES) if is_text else self.max_bytes
        if size > limit:
            raise ValueError(
                f"it is too large: its content takes {size:,} bytes or more, "
                f"but the limit is {limit:,}."
            )

    def require_array_fits(self, shape: Sequence[int]) -> None:
        require_dense_fits(shape)
        self.require_fits(8 * math.prod(map(int, shape)))
