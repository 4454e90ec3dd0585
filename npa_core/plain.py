"""Algorithm 1 as the paper prints it, with its step numbers. It checks nothing and is not tuned.

x is an array of floats, or an object array of mpmath's numbers or of fractions. The system is two
functions: F(x, rows) gives those rows of A x^(m-1) − b, and J(x, rows) gives the block of the
Jacobian with those rows and columns. Steps 1 and 2, the start and the loop, are yours:

>>> import numpy as np
>>> import npa_core as nc
>>> from npa_core.plain import iteration
>>> A, b = nc.gallery.tug_of_war()
>>> F = lambda x, rows: (nc.apply(A, x) - b)[rows]
>>> J = lambda x, rows: nc.jacobian(A, x)[rows][:, rows]
>>> x = np.array([3, 3.5])
>>> while max(F(x, [0, 1])) > 1e-10:
...     x = iteration(F, J, x, delta1=0.2, delta2=0.5).x
>>> x.round(6)
array([1., 2.])
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .checks.arrays import Array

OnRows: TypeAlias = Callable[[Array, list[int]], Any]

MOST_TRIALS = 10**6


class Iteration(NamedTuple):
    x: Array  # the next iterate
    j: int
    active: list[int]
    p: int
    q: int


def line_search(F: OnRows, x: Array, rows: list[int], d: Array, delta: Any) -> int:
    """The first power for which these rows stay ≥ 0 when their unknowns move by δ^power d."""
    trial = x.copy()
    for power in range(MOST_TRIALS):
        trial[rows] = x[rows] + d * delta**power
        if all(value >= 0 for value in F(trial, rows)) or all(trial == x):
            return power
    raise ValueError(f"A line search rejected {MOST_TRIALS:,} trials.")


def iteration(
    F: OnRows,
    J: OnRows,
    x: Array,
    delta1: Any,
    delta2: Any,
    *,
    zero: Any = 0,
    search: Callable[..., int] = line_search,
) -> Iteration:
    """Steps 3 to 14, from a feasible x that is no solution. A row with F_i ≤ `zero` is settled."""
    # Step 3: the worst row, and the other rows that are positive.
    rows = list(range(len(x)))
    values = np.array(list(F(x, rows)))
    j = int(values.argmax())
    active = [i for i in rows if i != j and values[i] > zero]

    # Step 4: the settled rows stay where they are.
    following = x.copy()

    # Steps 5 to 9: remove the fraction δ1^p of x_j.
    p = search(F, x, [j], -x[[j]], delta1)
    following[j] = x[j] - x[j] * delta1**p

    # Steps 10 to 14: from the same x, a Newton step of length δ2^q on the active rows.
    q = 0
    if active:
        d = solve_linear(J(x, active), -values[active])
        q = search(F, x, active, d, delta2)
        following[active] = x[active] + d * delta2**q
    return Iteration(following, j, active, p, q)


def solve_linear(matrix: Any, right: Array) -> Array:
    """NumPy solves only in floats. Other numbers take elimination: an M-matrix needs no swaps."""
    if right.dtype != object:
        return np.linalg.solve(matrix, right)
    lines = np.column_stack([matrix, right])
    for k in range(len(lines)):
        pivot = lines[k] / lines[k, k]
        lines = lines - np.outer(lines[:, k], pivot)
        lines[k] = pivot
    return lines[:, -1]
