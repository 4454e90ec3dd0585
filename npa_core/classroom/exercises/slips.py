"""Mistakes that several exercises share."""

from typing import Any


def in_the_root(power: Any, m: int, times: Any = 1) -> dict[str, Any]:
    """Advice, and the wrong value that calls for it, where `times * power ** (1/(m-1))` is due."""
    brackets = "Put the whole exponent in brackets: ** (1 / (m - 1))."
    return {
        f"Python reads ** 1 / (m - 1) as a division by m − 1. {brackets}": times * power / (m - 1),
        f"1 / m - 1 is not the reciprocal of m − 1. {brackets}": times * power ** (1 / m - 1),
        f"A square root is right only at order 3, and this is order {m}.": times * power**0.5,
        "The degree is m − 1, not m.": times * power ** (1 / m),
    }
