"""Mistakes that several exercises share, and what they lead to."""

from collections.abc import Iterable

import numpy as np

import npa_core as nc
from npa_core.checks.arrays import Array


def to_zero(x: Array, j: int) -> Array:
    return np.where(np.arange(len(x)) == j, -x, 0)


def searched(
    A: Array, b: Array, x: Array, proposal: Array, watched: Array | list[int], delta: float
) -> Array:
    """What a right line search makes of a wrong proposal."""
    trials = (delta**power * proposal for power in range(100))
    accepted = (it for it in trials if np.all((nc.apply(A, x + it) - b)[watched] >= -1e-13))
    return next(accepted, proposal)


def newton_direction(J: Array, F: Array, active: Iterable[int]) -> Array:
    direction, active = np.zeros(len(F)), list(active)
    direction[active] = np.linalg.lstsq(J[np.ix_(active, active)], -F[active])[0]
    return direction


def in_the_root(power: Array | float, m: int, times: Array | float = 1) -> dict[str, Array | float]:
    """Advice, and the wrong value that calls for it, where `times * power ** (1/(m-1))` is due."""
    brackets = "Put the whole exponent in brackets: ** (1 / (m - 1))."
    return {
        f"Python reads ** 1 / (m - 1) as a division by m − 1. {brackets}": times * power / (m - 1),
        f"1 / m - 1 is not the reciprocal of m − 1. {brackets}": times * power ** (1 / m - 1),
        f"A square root is right only at order 3, and this is order {m}.": times * power**0.5,
        "The degree is m − 1, not m.": times * power ** (1 / m),
    }
