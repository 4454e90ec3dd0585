"""Systems on which to try an answer."""

import numpy as np

from npa_core import parse_system
from npa_core.checks.arrays import Array


def small_system(m: int, n: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """A random system in numbers short enough to try by hand. The ones are a certificate."""
    A = (-rng.integers(0, 3, (n,) * m)).astype(float)  # in this order, so that no −0.0 is shown
    diagonal = (np.arange(n),) * m
    A[diagonal] = 0
    A[diagonal] = rng.integers(2, 5, n) - A.reshape(n, -1).sum(axis=1)
    return A, rng.integers(1, 9, n).astype(float)


def dense_system(text: str) -> tuple[Array, Array]:
    A, b = parse_system(text)
    return A.to_dense(), b
