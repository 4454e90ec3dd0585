"""The plain Algorithm 1 in mpmath's numbers."""

from collections.abc import Generator, Iterator
from math import prod
from typing import NamedTuple

import mpmath
import numpy as np
from numpy.typing import ArrayLike

from npa_core import SparseTensor
from npa_core.checks.arrays import Array, as_between, as_count
from npa_core.iterate import StepFunction
from npa_core.kernels.inputs import TensorLike, as_data
from npa_core.kernels.tensor import Tensor
from npa_core.plain import iteration
from npa_core.structure import checked_system

MOST_ITERATIONS = 20_000


class PreciseRun(NamedTuple):
    """Row k is iterate k, rounded to floats. `j` and `q` are of the step that leaves it."""

    x: Array
    F: Array
    j: Array
    q: Array


def as_precise(numbers: ArrayLike) -> Array:
    with np.errstate(invalid="ignore"):  # NaN stays NaN, for the caller to refuse
        return np.frompyfunc(mpmath.mpf, 1, 1)(numbers)


class _System:
    def __init__(self, A: Tensor, b: Array) -> None:
        self.b = as_precise(b)
        # Each row is a list of (coefficient, tail).
        self.rows = [[(mpmath.mpf(d), [i] * (A.order - 1))] for i, d in enumerate(A.diagonal)]
        rows, tails, weights = A.terms(np.arange(A.dim))
        for i, tail, weight in zip(rows, tails.T, weights, strict=True):
            self.rows[i].append((-mpmath.mpf(weight), tail.tolist()))

    def F(self, x: Array, rows: list[int]) -> Iterator[mpmath.mpf]:
        """F_i for one row at a time, so that a search can stop at the first that is negative."""
        for i in rows:
            first, *others = (prod([x[l] for l in tail], start=a) for a, tail in self.rows[i])
            yield sum(others, first) - self.b[i]

    def J(self, x: Array, rows: list[int]) -> Array:
        """The Jacobian's block for these rows. On them x must be positive, as on active ones."""
        block = np.full((len(x), len(x)), mpmath.mpf(0))
        for i in rows:
            for a, tail in self.rows[i]:
                term = prod((x[l] for l in tail), start=a)
                for l in tail:
                    block[i, l] += term
        return block[rows][:, rows] / x[rows]


def precise_npa(
    A: TensorLike,
    b: ArrayLike,
    start: ArrayLike,
    tol: float,
    *,
    digits: int = 200,
    delta1: float = 0.2,
    delta2: float = 0.5,
    then: StepFunction | None = None,
) -> PreciseRun:
    """Run Algorithm 1 with many digits, so that rounding plays no part. It suits a few unknowns.

    Parameters
    ----------
    A : array_like or SparseTensor
        A nonsingular M-tensor.
    b : array_like of shape (n,)
        The right-hand side, b ≥ 0.
    start : array_like of shape (n,)
        A feasible point.
    tol : float
        The run stops when no F_i exceeds this. Nothing is scaled.
    digits : int, default 200
        The decimal digits that mpmath carries. Some F_i fall far below `tol`.
    delta1, delta2 : float, default 0.2 and 0.5
        As in `npa`, but read as the decimals that they print as: 0.2 is exactly a fifth.
    then : callable, optional
        ``then(A, b, x)`` is a further step, taken at the end of each iteration. It gets dense
        arrays of mpmath's numbers, and must keep x feasible to nearly all their digits. So it
        should use ``A @ x @ x``, and not `apply`, which rounds to floats. A generator is
        begun afresh each time, and gives its first iterate.

    Returns
    -------
    PreciseRun
        The arrays `x` and `F` have a row for each iterate. For each iteration, `j` has the worst
        row and `q` the accepted trial of the Newton search.

    Raises
    ------
    ValueError
        If an argument is malformed, the start or a result of `then` is not feasible, the digits
        run out, or 20,000 iterations are not enough.

    Notes
    -----
    The algorithm itself is in `npa_core.plain`.

    Examples
    --------
    >>> import npa_core as nc
    >>> import npa_classroom as cr
    >>> run = cr.precise_npa(*nc.gallery.tug_of_war(), [3, 3.5], 1e-30)
    >>> run.x[-1], bool(0 < run.F[-1].max() <= 1e-30)
    (array([1., 2.]), True)
    """
    tensor, b = checked_system(A, b)
    tol = as_between(tol, "tol", 0, np.inf)
    if isinstance(digits, float) and digits % 1 == 0:  # such as 1e3
        digits = int(digits)
    digits = as_count(digits, "digits", least=1)
    deltas = as_between(delta1, "delta1", 0, 1), as_between(delta2, "delta2", 0, 1)
    if then is not None and not callable(then):
        raise ValueError(f"then must be a function then(A, b, x), but it is {then!r:.60}.")
    first = np.array(start, dtype=float)
    if first.shape != b.shape or not np.isfinite(first).all() or first.min() < 0:
        raise ValueError(f"The start must be {len(b)} nonnegative numbers.")
    with mpmath.workdps(digits):
        system, x, rows = _System(tensor, b), as_precise(first), list(range(len(b)))
        delta1, delta2 = (mpmath.mpf(str(it)) for it in deltas)
        if min(system.F(x, rows)) < 0:
            raise ValueError("The start is not feasible: some F_i is negative there.")
        rounding = 0
        if then is not None:
            dense = as_precise(_dense(A))
            # A step such as T solves some rows outright, and leaves only rounding in them.
            rounding = 1000 * mpmath.eps * max(x ** (tensor.order - 1) * tensor.diagonal)
        path, values = [], []
        worst_rows: list[int] = []
        powers: list[int] = []
        for _ in range(MOST_ITERATIONS + 1):
            path.append(x)
            values.append(list(system.F(x, rows)))
            if max(values[-1]) <= tol:
                floats = np.array(path, dtype=float), np.array(values, dtype=float)
                return PreciseRun(*floats, np.array(worst_rows, int), np.array(powers, int))
            step = iteration(system.F, system.J, x, delta1, delta2, zero=rounding)
            stayed = step.x == x
            if stayed[step.j] or (step.active and stayed[step.active].all()):
                raise ValueError(f"A step was lost in rounding. Use more than {digits} digits.")
            x = step.x
            if then is not None:
                further = then(dense.copy(), system.b.copy(), x)
                if isinstance(further, Generator):
                    further = next(further, None)
                x = _feasible(further, system, rounding)
            worst_rows.append(step.j)
            powers.append(step.q)
    raise ValueError(f"{MOST_ITERATIONS:,} iterations did not reach tol = {tol:g}.")


def _dense(A: TensorLike) -> Array:
    data = as_data(A)
    return data.to_dense() if isinstance(data, SparseTensor) else data


def _feasible(result: ArrayLike, system: _System, rounding: mpmath.mpf) -> Array:
    """What `then` returned, if Algorithm 1 can go on from it."""
    n = len(system.b)
    try:
        x = as_precise(result)
        is_point = np.shape(x) == (n,) and all(0 <= it < mpmath.inf for it in x)
    except (TypeError, ValueError):
        is_point = False
    if not is_point:
        raise ValueError(f"then must return {n} nonnegative numbers, not {result!r:.60}.")
    if (least := min(system.F(x, list(range(n))))) < -rounding:
        raise ValueError(
            f"then returned a point that is not feasible: some F_i is {mpmath.nstr(least, 2)}. "
            "If that is tiny, look for something that rounds to floats, as nc.apply and 1 / 3 do."
        )
    return x
