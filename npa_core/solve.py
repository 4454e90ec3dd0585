"""The minimal solution, the maximal one and all of them: first the support, then Newton."""

from __future__ import annotations

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .checks.arrays import as_count
from .kernels.inputs import TensorLike
from .kernels.tensor import EPS, TINY, Array, Tensor, norm
from .newton_in_y.balance import Point
from .newton_in_y.positive import Iterate, positive_iterates
from .result import Callback, Result, Status, Step, checked_callback, name_components
from .search import all_supports
from .structure import checked_system
from .supports import closure, largest_grounded

ACCURACY = 3e-3  # the relative error of a positive component beyond which nothing is a success


def solve(
    A: TensorLike,
    b: ArrayLike,
    *,
    which: Literal["minimal", "maximal"] = "minimal",
    callback: Callback = None,
) -> Result:
    """Find the nonnegative solution of A x^(m-1) = b that is smallest, or largest.

    Parameters
    ----------
    A : array_like or SparseTensor
        A nonsingular M-tensor of shape (n, …, n) and order m ≥ 2.
    b : array_like of shape (n,)
        The right-hand side, b ≥ 0.
    which : {"minimal", "maximal"}, default "minimal"
        The solution that is smallest, or largest, in every component. The minimal one is the
        sparsest.
    callback : callable, optional
        Called as ``callback(step)`` after each Newton step, with its `Step`.

    Returns
    -------
    Result
        The solution `x`, whose zeros are exactly 0.0, with `success` and the errors.

    Raises
    ------
    ValueError
        If A is not a nonsingular M-tensor, b has a negative entry, or an argument is malformed.

    Notes
    -----
    The support is read off the pattern of A and b. On it, Newton's method in y = x^[m-1] solves
    J(y) y₊ = b, until max |F_i| / (|A| x^(m-1) + b)_i and its own step are both down to rounding.

    The maximal support takes one pass over the terms for each round of pruning. So a cascade, in
    which each loss causes the next, takes quadratic time.

    These two are the first and the last of `npa_core.plain.all_solutions`, which is for reading.

    References
    ----------
    The iteration is after Li, Xu and Guan, arXiv:2101.11140. Notebook 8 of the course proves what
    is needed about supports.

    Examples
    --------
    >>> import npa_core as nc
    >>> A, b = nc.gallery.two_solutions()
    >>> nc.solve(A, b).x, nc.solve(A, b, which="maximal").x
    (array([0., 2.]), array([4., 2.]))
    """
    if not isinstance(which, str) or which not in ("minimal", "maximal"):
        raise ValueError(f"which must be 'minimal' or 'maximal', but it is {which!r:.60}.")
    callback = checked_callback(callback)
    tensor, b = checked_system(A, b)
    support = closure(tensor, b > 0)
    if which == "maximal":
        support = largest_grounded(tensor, np.ones(tensor.dim, dtype=bool), support)
    return solve_on_support(tensor, b, np.flatnonzero(support), callback=callback)


def all_solutions(A: TensorLike, b: ArrayLike, *, limit: int = 1000) -> list[Result]:
    """Find every nonnegative solution of A x^(m-1) = b.

    Parameters
    ----------
    A : array_like or SparseTensor
        A nonsingular M-tensor of shape (n, …, n) and order m ≥ 2.
    b : array_like of shape (n,)
        The right-hand side, b ≥ 0.
    limit : int, default 1000
        The most solutions to list. There can be 2^(n-1).

    Returns
    -------
    list of Result
        Sparsest first. So the first is the minimal solution, and the last the maximal one.

    Raises
    ------
    TooManySolutions
        Past `limit`, or past a limit on the work that grows with it.
    ValueError
        If A is not a nonsingular M-tensor, b has a negative entry, or an argument is malformed.

    Notes
    -----
    There is one solution for each closed and grounded set of indices (notebook 8 of the course). A
    search lists those sets, and each is solved as in `solve`.

    `npa_core.plain.all_solutions` is the same on one page, and tries every set.

    Examples
    --------
    >>> import npa_core as nc
    >>> [found.support for found in nc.all_solutions(*nc.gallery.two_solutions())]
    [(1,), (0, 1)]
    """
    limit = as_count(limit, "limit", least=1)
    tensor, b = checked_system(A, b)
    return [solve_on_support(tensor, b, support) for support in all_supports(tensor, b > 0, limit)]


def solve_on_support(
    A: Tensor, b: Array, support: Array, guess: Array | None = None, callback: Callback = None
) -> Result:
    """The one solution that is positive exactly on a closed and grounded support."""
    if len(support) == 0:
        return _zero_solution(A.dim)
    part = A.restrict(support)
    start = None if guess is None else Point.of(guess[support])
    history: list[Step] = []

    def record(point: Point, F: Array) -> None:
        x = np.zeros(A.dim)
        x[support] = point.to_floats()
        history.append(Step(x, norm(F)))
        if callback is not None and len(history) > 1:
            x.flags.writeable = False  # it may become the answer
            callback(history[-1])

    with np.errstate(all="ignore"):
        for iterate in positive_iterates(part, b[support], part.diagonal, start, record):
            last = iterate
        x = history[-1].x
        errors = last.errors / (A.order - 1) + EPS / 2  # of each x_i, relative to itself
        forward_error = float((errors * (x[support] / x.max())).max())
    status, message = _outcome(last, x, support, errors.max())
    return Result(
        x=x.copy(),
        status=status,
        message=message,
        residual=history[-1].residual,
        backward_error=1.0 if status == "out_of_range" else last.backward_error,
        history=tuple(history),
        method="solve",
        forward_error=np.inf if np.isnan(forward_error) else forward_error,
    )


def _zero_solution(dim: int) -> Result:
    return Result(
        x=np.zeros(dim),
        status="converged",
        message="b = 0, so x = 0.",
        residual=0.0,
        backward_error=0.0,
        history=(Step(np.zeros(dim), 0.0),),
        method="solve",
        forward_error=0.0,
    )


def _outcome(last: Iterate, x: Array, support: Array, error: float) -> tuple[Status, str]:
    if not last.converged:
        cause = f"the backward error is {last.backward_error:.1e}"
        return "max_iter", f"Newton's method did not converge: {cause}."

    faults = []
    too_small = support[x[support] < TINY]
    if len(too_small):
        faults.append(f"underflow in {name_components(too_small)}")
    too_large = np.flatnonzero(np.isinf(x))
    if len(too_large):
        faults.append(f"overflow in {name_components(too_large)}")
    if faults:
        return "out_of_range", (
            f"The solution does not fit in floating point: {'; '.join(faults)}. "
            "The other components are right. Rescale the variables."
        )

    message = f"Solved: {len(support):,} of {len(x):,} components are positive."
    if error > 1e-9:
        message += f" The system is ill-conditioned: rounding can move x by a relative {error:.0e}."
    if error > ACCURACY:
        return "stalled", message
    return "converged", message
