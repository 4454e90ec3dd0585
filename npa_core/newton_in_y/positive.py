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
    newton = _Newton(A.order)
    last = _Progress(np.inf, np.inf)
    for k in range(MAX_STEPS):
        balance = Balance(A, diagonal, point)
        source = balance.log_relative(b)
        excess = np.logaddexp(balance.level, source)  # log((inflow + b) / (d y)), 0 if solved
        error = float(np.tanh(np.abs(excess).max() / 2))  # max |F| / (d y + inflow + b)
        if watch is not None:
            watch(point, balance.absolute(-np.expm1(excess)))
        try:
            change = _newton_step(newton.matrix(balance, error, is_first=k == 0), source, excess)
            errors = np.abs(change)
            now = _Progress(error, float(errors.max()))
            converged = _has_settled(now, last)
            if converged:
                from_rounding, converged = newton.confirm(balance)
                errors = errors + from_rounding
        except LinAlgError:
            change = newton.logarithmic_step(balance, excess)
            errors = np.full(A.dim, np.inf)
            now = _Progress(error, np.inf)
            converged = False
        yield Iterate(point, error, errors, converged)
        if converged or not np.isfinite(change).all():
            return
        if now.step > min(0.02, last.step / 50):  # otherwise the old matrix is as good, and free
            newton.solve = None
        point = point.times_exp(change / (A.order - 1))
        last = now


class _Progress(NamedTuple):
    error: float  # the backward error
    step: float  # the largest change in any log y_i


def _has_settled(now: _Progress, last: _Progress) -> bool:
    """Whether the error and the step are down to rounding, or are small and no longer halve."""
    if now.error <= SETTLED_ERROR and now.step <= SETTLED_STEP:
        return True
    error_has_stalled = last.error / 2 <= now.error <= NOISE
    step_has_stalled = last.step / 2 <= now.step < 0.5
    return error_has_stalled and step_has_stalled


class _Newton:
    """The linear algebra of the steps. It keeps its matrix, since making one is the slow part."""

    def __init__(self, order: int) -> None:
        self.order = order
        self.solver = LinearSolver(rtol=1e-4)
        self.solve: Solve | None = None  # for the matrix that is kept
        self.error_at_matrix = np.inf  # the backward error where it was made
        self.damping = 1.0

    def matrix(self, balance: Balance, error: float, *, is_first: bool) -> Solve:
        """A solver for I − W: the one that was kept, or a new one. The first may be rough."""
        if balance.level.max() > np.log(FAR):
            raise LinAlgError("J(y) is unlikely to be an M-matrix here")
        if self.solve is None:
            shares = balance.shares(-np.exp(balance.level), rough=is_first)
            self.solve = self.solver.prepare(shares, shift=1, reused=is_first and self.order > 2)
            self.error_at_matrix = error
        # A Krylov solve need be no more accurate than it takes to settle.
        self.solver.rtol = np.clip(SETTLED_ERROR / 10 / (error or EPS), 1e-4, 0.1)
        return self.solve

    def confirm(self, balance: Balance) -> tuple[Array, bool]:
        """The errors that rounding leaves in a settled iterate, and whether it is the last.

        Near singularity, an old matrix takes short steps that only look like the end.
        """
        self.solver.rtol = 1e-4
        assert self.solve is not None  # it has just taken a step
        sensitivity = _sensitivity(self.solve, balance)
        worst = sensitivity.max()
        is_too_old = worst > 1e3 and self.error_at_matrix > max(NOISE, 0.1 / worst)
        if is_too_old:
            self.solve = None
        # A quarter of an ulp in each row: the worst case often overstates a hundredfold.
        return EPS / 4 * (self.order - 1) * sensitivity, not is_too_old

    def logarithmic_step(self, balance: Balance, excess: Array) -> Array:
        """Newton's step in log y: slower, but its matrix is diagonally dominant everywhere."""
        # Damped at first, or a bad start would throw x far out of the range of floats.
        self.damping = max(self.damping / 8, 1e-12)
        shares = balance.shares(-np.exp(balance.level - excess))
        for shift in (1 + self.damping, 1.01):
            try:
                return self.solver.prepare(shares, shift)(excess)
            except LinAlgError:
                continue
        return excess  # one Jacobi sweep


def _sensitivity(solve: Solve, balance: Balance) -> Array:
    """(I − W)⁻¹ 1: how far each y_i moves if every row is off by the same small fraction."""
    fed = np.exp(balance.level)
    if fed.max() < 0.95:  # then the geometric series bounds it well enough, with no solve
        return 1 + fed / (1 - fed.max())
    return np.abs(solve(np.ones(len(fed))))


def _first_guess(A: Tensor, b: Array, diagonal: Array) -> Point:
    """A start for Newton's method.

    If A is diagonally dominant, the solution when every tail is as large as the average one.
    """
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
