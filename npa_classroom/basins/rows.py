"""One equation of a system with two unknowns, and NPA's two moves in it, for many x at once.

In row i we write u for x_i, and v for the other unknown.
"""

from contextlib import suppress

import numpy as np

from npa_core.checks.arrays import Array
from npa_core.iteration.problem import ROUNDING
from npa_core.iteration.run import Breakdown, step_lengths
from npa_core.kernels.tensor import Tensor


def trials_for(delta: float) -> Array:
    """All that a line search would try: 1, δ, δ², …."""
    lengths = []
    with suppress(Breakdown):
        for length in step_lengths(delta):
            lengths.append(length)
    return np.array(lengths)


def _times_power(factor: Array | float, x: Array, exponent: int) -> Array | float:
    for _ in range(exponent):  # many times faster than NumPy's power
        factor = factor * x
    return factor


class Row:
    """F = d u^k − Σ c_l u^l v^(k−l) − b, where k = m − 1."""

    def __init__(self, A: Tensor, b: Array, i: int) -> None:
        self.k = A.order - 1
        self.d = float(A.diagonal[i])
        self.b = float(b[i])
        coefficients = A.row_polynomials(np.ones(2), i, i + 1)[0].tolist()
        self.terms = [(l, c) for l, c in enumerate(coefficients) if c]

    def evaluate(self, u: Array, v: Array) -> tuple[Array, Array]:
        """F, and the size of the terms that it is summed from."""
        own = self.d * np.asarray(_times_power(u, u, self.k - 1))
        inflow = sum(_times_power(_times_power(c, u, l), v, self.k - l) for l, c in self.terms)
        return own - inflow - self.b, own + inflow + self.b

    def holds(self, u: Array, v: Array) -> Array:
        F, size = self.evaluate(u, v)
        return F >= -ROUNDING * size

    def slope(self, u: Array, v: Array) -> Array | float:
        """The derivative of F by u."""
        slope = _times_power(self.k * self.d, u, self.k - 1)
        for l, c in self.terms:
            if l > 0:
                slope = slope - _times_power(_times_power(l * c, u, l - 1), v, self.k - l)
        return slope

    def shrunk(self, u: Array, v: Array, F: Array, fractions: Array) -> Array:
        """The first move: remove the first of the fractions that keeps F ≥ 0, or give NaN.

        F is convex from its root up to u, so a fraction within Newton's step passes. We begin with
        the first of those, and not with p = 0, and go back for as long as the trials pass.
        """
        newton = F / (self.slope(u, v) * u)
        p = np.searchsorted(-fractions, -newton).clip(min=1)
        going = np.flatnonzero(p > 1)
        for _ in fractions:
            if not len(going):
                break
            at = u[going]
            going = going[self.holds(at - fractions[p[going] - 1] * at, v[going])]
            p[going] -= 1
            going = going[p[going] > 1]
        if self.b == 0:
            p[self.holds(np.zeros(len(u)), v)] = 0
        return u - np.append(fractions, np.nan)[p] * u

    def after_newton(self, u: Array, v: Array, F: Array, lengths: Array) -> Array:
        """The second move, or NaN if no length passes. By convexity only rounding shortens it."""
        d = np.clip(-F / self.slope(u, v), -u, 0)
        following = u + d
        going = np.flatnonzero(~self.holds(following, v))
        for length in lengths[1:]:
            if not len(going):
                break
            following[going] = u[going] + length * d[going]
            going = going[~self.holds(following[going], v[going])]
        following[going] = np.nan
        return following
