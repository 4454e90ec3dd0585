"""Newton's method for the one positive solution on a closed and grounded support.

In y = x^[m-1] the map g(y) = A x^(m-1) is convex and homogeneous of degree one, so Newton's
step is J(y) y₊ = b (after Li, Xu and Guan, arXiv:2101.11140). We solve for the ratio y₊ / y with
row i divided by d_i y_i. The matrix is then I − W, where W holds the shares of the inflow.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from ..kernels.tensor import EPS, Array, Tensor
from .balance import Balance, Point
from .linear import LinearSolver, Solve

MAX_STEPS = 200
SETTLED_ERROR = 1e-14  # a backward error that is rounding and nothing else
SETTLED_STEP = 1e-12
FAR = 20  # when a row's inflow is this many times its own term, J(y) is not worth trying
NOISE = 1e-12  # the most that rounding in a long row may leave of the backward error


class Iterate(NamedTuple):
    point: Point
    backward_error: float
    errors: Array  # the relative error of each y_i, as far as Newton's method can tell
    converged: bool


def positive_iterates(
    A: Tensor,
    b: Array,
    diagonal: Array,
    point: Point | None = None,
    watch: Callable[[Point, Array], None] | None = None,
) -> Iterator[Iterate]:
    """The iterates for the terms of A with this diagonal, until they converge.

    An iterate's errors come from its Newton step, which is the slow part. `watch(point, F)` is
    called before that.
    """
    if point is None:
        point = _first_guess(A, b, diagonal)
    solver = LinearSolver(rtol=1e-4)
    newton: Solve | None = None
    last_step = last_error = np.inf
    error_at_matrix = np.inf  # the backward error where the matrix of `newton` was made
    damping = 1.0
    for k in range(MAX_STEPS):
        balance = Balance(A, diagonal, point)
        source = balance.log_relative(b)
        excess = np.logaddexp(balance.level, source)  # log((inflow + b) / (d y)), 0 if solved
        error = float(np.tanh(np.abs(excess).max() / 2))  # max |F| / (d y + inflow + b)
        if watch is not None:
            watch(point, balance.absolute(-np.expm1(excess)))
        try:
            if balance.level.max() > np.log(FAR):
                raise LinAlgError("J(y) is unlikely to be an M-matrix here")
            if newton is None:  # a rough matrix is kept only while the steps shrink fast
                shares = balance.shares(-np.exp(balance.level), rough=k == 0)
                newton = solver.prepare(shares, shift=1, reused=(k == 0 and A.order > 2))
                error_at_matrix = error
            # A Krylov solve need be no more accurate than it takes to settle.
            solver.rtol = np.clip(SETTLED_ERROR / 10 / (error or EPS), 1e-4, 0.1)
            change = _newton_step(newton, source, excess)
            errors = np.abs(change)
            step = float(errors.max())
            stagnant = last_error / 2 <= error <= NOISE and last_step / 2 <= step < 0.5
            converged = stagnant or (error <= SETTLED_ERROR and step <= SETTLED_STEP)
            if converged:
                solver.rtol = 1e-4
                sensitivity = _sensitivity(newton, balance)
                # A quarter of an ulp in each row: the worst case often overstates a hundredfold.
                errors = errors + EPS / 4 * (A.order - 1) * sensitivity
                # Near singularity, an old matrix takes short steps that only look like the end.
                worst = sensitivity.max()
                if worst > 1e3 and error_at_matrix > max(NOISE, 0.1 / worst):
                    converged, newton = False, None
        except LinAlgError:
            # Damped at first, or a bad start would throw x far out of the range of floats.
            damping = max(damping / 8, 1e-12)
            change = _logarithmic_step(balance, excess, solver, damping)
            step = np.inf
            converged = False
            errors = np.full(A.dim, np.inf)
        yield Iterate(point, error, errors, converged)
        if converged or not np.isfinite(change).all():
            return
        if step > 0.02 or step > last_step / 50:  # otherwise the old matrix is as good, and free
            newton = None
        point = point.times_exp(change / (A.order - 1))
        last_step = step
        last_error = error


def _sensitivity(solve: Solve, balance: Balance) -> Array:
    """(I − W)⁻¹ 1: how far each y_i moves if every row is off by the same small fraction."""
    fed = np.exp(balance.level)
    if fed.max() < 0.95:  # then the geometric series bounds it well enough, with no solve
        return 1 + fed / (1 - fed.max())
    return np.abs(solve(np.ones(len(fed))))


def _first_guess(A: Tensor, b: Array, diagonal: Array) -> Point:
    """If A is diagonally dominant, the solution when every tail is as large as the average one."""
    power = A.order - 1
    fed = A.row_sums / diagonal
    source = b / diagonal
    y = np.ones(A.dim)
    if fed.max() < 1:
        average = source.mean() / (1 - fed.mean())
        for _ in range(3):  # Newton's method for average = mean(x)^(m-1)
            y = source + fed * average
            x = y ** (1 / power)
            slope = x.mean() ** (power - 1) * np.mean(fed * x / y)
            average -= (average - x.mean() ** power) / (1 - slope)
    usable = np.all((y > 0) & (y < np.inf))
    return Point.of(y ** (1 / power) if usable else np.ones(A.dim))


def _newton_step(solve: Solve, source: Array, excess: Array) -> Array:
    """log(y₊ / y). Raises LinAlgError unless y₊ is positive and within range of y."""
    if np.abs(excess).max() < 0.1:
        # Near the solution, ask for the small correction: an inexact solve then does no harm.
        correction = solve(np.expm1(excess))
        if correction.min() > -0.5:
            return np.log1p(correction)
    ratio = solve(np.exp(source - source.max()))
    if ratio.min() < 1e-290:
        raise LinAlgError("J(y) is not an M-matrix here, or the step underflows")
    return np.log(ratio) + source.max()


def _logarithmic_step(
    balance: Balance, excess: Array, solver: LinearSolver, damping: float
) -> Array:
    """Newton's step in log y: slower, but its matrix is diagonally dominant everywhere."""
    shares = balance.shares(-np.exp(balance.level - excess))
    for shift in (1 + damping, 1.01):
        try:
            return solver.prepare(shares, shift)(excess)
        except LinAlgError:
            continue
    return excess  # one Jacobi sweep
