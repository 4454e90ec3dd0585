"""All the mathematics of the course, as it would stand on the board. Nothing here is tuned.

    apply, jacobian    the product A x^(m-1) and its derivative       notebook 1
    certificate        the test for a nonsingular M-tensor            notebook 2
    npa                Algorithm 1 of Bai, He, Ling and Zhou          notebook 4
    all_solutions      the supports, and then Newton's method in y    notebook 8

A is a small dense array. Here A = D − B splits off all of the diagonal, and y = x^[m-1] is the
vector of the powers x_i^(m-1). The functions of `npa_core` itself do the same work, but check their
input, and take care of speed and of numbers that differ widely in size.

>>> import npa_core as nc
>>> from npa_core import plain
>>> A, b = nc.gallery.tug_of_war()
>>> plain.apply(A, [3, 1]), plain.certificate(A)
(array([15., -4.]), array([1., 1.]))
>>> plain.npa(A, b, [3, 3.5]).round(6)
array([1., 2.])
>>> [x.round(6) for x in plain.all_solutions(A, b)]
[array([0.      , 1.732051]), array([1., 2.])]
"""

from collections.abc import Callable
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
OnRows: TypeAlias = Callable[[Array, list[int]], Any]

MOST_TRIALS = 10**6  # of a line search


def apply(A: Array, x: Array) -> Array:
    """A x^(m-1). At order 3 it is `A @ x @ x`: each `@` sums the last index against x."""
    for _ in range(np.ndim(A) - 1):
        A = np.asarray(A) @ x
    return A


def jacobian(A: Array, x: Array) -> Array:
    """The derivative of A x^(m-1). By the product rule, each factor x is left out in its turn."""
    m = np.ndim(A)
    terms = []
    for left_out in range(1, m):
        term = np.swapaxes(A, 1, left_out)  # that index becomes the column
        for _ in range(m - 2):
            term = term @ x
        terms.append(term)
    return np.sum(terms, axis=0)


def certificate(A: Array) -> Array | None:
    """For a Z-tensor, a v > 0 with A v^(m-1) > 0, which proves it a nonsingular M-tensor.

    None says that the search found none. That is not a proof that there is none.
    """
    m, n = np.ndim(A), np.shape(A)[0]
    diagonal = (np.arange(n),) * m
    B = -np.array(A, dtype=float)
    d = -B[diagonal]
    B[diagonal] = 0
    if B.min() < 0:
        raise ValueError("A is not a Z-tensor: an entry off the diagonal is positive.")
    if d.min() <= 0:
        return None

    # Row i is positive if the ratio (B v^(m-1))_i / (d_i y_i) is below 1. The power method lowers
    # the largest ratio towards ρ(D⁻¹B). Adding the old y keeps the method from cycling.
    y = np.ones(n)
    for _ in range(1000):
        v = y ** (1 / (m - 1))
        ratios = apply(B, v) / (d * y)
        if ratios.max() < 1 - 1e-12:  # by more than rounding
            return v
        y = y + ratios * y
        y = y / y.max()
        if y.min() < 1e-200:  # and soon out of the range of floats
            break
    return None


def npa(
    A: Array,
    b: Array,
    x0: Array,
    *,
    delta1: float = 0.2,
    delta2: float = 0.5,
    tol: float = 1e-10,
    max_iter: int = 2000,
) -> Array:
    """Algorithm 1, with the paper's step numbers. It stops at ‖F(x)‖ ≤ tol, up to rounding."""
    every_row = list(range(len(b)))

    def F(x: Array, rows: list[int]) -> Array:
        return _residual(A, b, x)[rows]

    def J(x: Array, rows: list[int]) -> Array:
        return jacobian(A, x)[rows][:, rows]

    # Step 1: a feasible start.
    x = np.array(x0, dtype=float)
    if not (all(x >= 0) and all(F(x, every_row) >= 0)):
        raise ValueError("NPA needs x0 ≥ 0 and F(x0) ≥ 0. Try a large multiple of a certificate.")

    # Step 2: the loop.
    for _ in range(max_iter + 1):
        if np.linalg.norm(F(x, every_row)) <= tol:
            return x
        x = iteration(F, J, x, delta1, delta2).x
    raise ValueError(f"NPA has not converged in {max_iter} iterations.")


def _residual(A: Array, b: Array, x: Array) -> Array:
    """F(x) = A x^(m-1) − b, with the entries that are mere rounding set to 0."""
    F = apply(A, x) - b
    rounding = 1e-14 * (apply(np.abs(A), x) + b)
    return np.where(np.abs(F) <= rounding, 0, F)


class Iteration(NamedTuple):
    x: Array  # the next iterate
    j: int
    active: list[int]
    p: int
    q: int


def line_search(F: OnRows, x: Array, rows: list[int], d: Array, delta: Any) -> int:
    """The least power ≥ 0 for which the move δ^power d keeps these rows ≥ 0, or is lost in x."""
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
    """Steps 3 to 14, from a feasible x that is no solution. A row with F_i ≤ `zero` is settled.

    F(x, rows) gives those rows of A x^(m-1) − b, and J(x, rows) that block of the Jacobian. The
    array x holds floats, fractions or mpmath's numbers, but no integers.
    """
    # Step 3: the worst row, and the other rows that are positive.
    rows = list(range(len(x)))
    values = np.array(list(F(x, rows)))
    j = int(values.argmax())
    active = [i for i in rows if i != j and values[i] > zero]

    # Step 4: the settled rows stay. Lowering x_k lowers no other F_i, so the two moves below
    # need only watch their own rows.
    following = x.copy()

    # Steps 5 to 9: remove the fraction δ1^p of x_j. For p = 0 that is all of it.
    p = search(F, x, [j], -x[[j]], delta1)
    following[j] = x[j] - x[j] * delta1**p

    # Steps 10 to 14: from the same x, δ2^q times the Newton step of the active rows.
    q = 0
    if active:
        d = solve_linear(J(x, active), -values[active])
        q = search(F, x, active, d, delta2)
        following[active] = x[active] + d * delta2**q
    return Iteration(following, j, active, p, q)


def solve_linear(matrix: Any, right: Array) -> Array:
    """Solve a linear system. NumPy takes only floats, so other numbers go by elimination."""
    if right.dtype != object:
        return np.linalg.solve(matrix, right)
    lines = np.column_stack([matrix, right])
    for k in range(len(lines)):  # an M-matrix needs no swaps
        pivot = lines[k] / lines[k, k]
        lines = lines - np.outer(lines[:, k], pivot)
        lines[k] = pivot
    return lines[:, -1]


def all_solutions(A: Array, b: Array) -> list[Array]:
    """Every nonnegative solution, sparsest first: one for each closed and grounded set.

    A term's tail is its indices after the row, and a source has b_i > 0. A set S that holds the
    sources is closed if every term with its tail in S has its row in S. It is grounded if those
    terms lead from each index of S to a source. Every S is tried, so n must be small.
    """
    A, b = np.array(A, dtype=float), np.array(b, dtype=float)
    v = certificate(A)
    if v is None or not all(b >= 0):
        raise ValueError("This needs a certificate that A is a nonsingular M-tensor, and b ≥ 0.")
    terms = [(row, set(tail)) for row, *tail in np.argwhere(A < 0).tolist()]
    sources, others = set(np.flatnonzero(b > 0).tolist()), np.flatnonzero(b == 0).tolist()

    solutions = []
    for size in range(len(others) + 1):
        for chosen in combinations(others, size):
            S = sources | set(chosen)
            live = [(row, tail) for row, tail in terms if tail <= S]
            is_closed = all(row in S for row, _ in live)
            if is_closed and _reaching(sources, live) == S:  # and grounded
                solutions.append(_newton_in_y(A, b, v, sorted(S)))
    return solutions


def _reaching(sources: set[int], terms: list[tuple[int, set[int]]]) -> set[int]:
    """The indices from which steps from a row into its tail lead to a source."""
    reached = set(sources)
    for _ in terms:  # no walk needs more steps than there are terms
        new = {row for row, tail in terms if tail & reached} - reached
        if not new:
            break
        reached |= new
    return reached


def _newton_in_y(A: Array, b: Array, v: Array, S: list[int]) -> Array:
    """The solution with the support S, by Newton's method in y from a certificate v.

    The derivative G by y has G y = A x^(m-1), by Euler's identity. So the step is G y₊ = b.
    """
    m = A.ndim
    x = np.zeros(len(b))
    x[S] = v[S]
    for _ in range(200):
        last = x.copy()
        G = jacobian(A, x)[S][:, S] / ((m - 1) * x[S] ** (m - 2))  # by the chain rule
        x[S] = solve_linear(G, b[S]) ** (1 / (m - 1))
        if np.allclose(x, last, rtol=1e-7, atol=0):  # and the error is about the square of that
            return x
    raise ValueError("Newton's method has not converged. Try nc.all_solutions.")
