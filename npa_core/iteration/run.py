"""One run of an iterative method: when it stops, and with what result."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError

from ..checks.arrays import as_between, as_count
from ..kernels.tensor import EPS, Array, norm
from ..result import Callback, Result, Status, Step, checked_callback
from ..solve import ACCURACY
from . import words
from .accuracy import BALANCED, Comparison, compare
from .history import History
from .problem import LEFT_OVER, ROUNDING, Evaluation, Problem
from .success import allowed_error, judge


class Breakdown(Exception):
    """Raised inside `Run.guard` by a method that cannot go on."""

    def __init__(self, status: Status, message: str) -> None:
        super().__init__(message)
        self.status = status


def step_lengths(delta: float) -> Iterator[float]:
    """1, δ, δ², … for a line search. Asking for one beyond the end is a breakdown."""
    for power in range(100_000):  # reached only when δ is within 4e-4 of 1
        yield delta**power
        if delta**power < EPS / 4:
            break
    raise Breakdown("stalled", "The line search stalled: it found no acceptable step.")


class Run:
    """A method loops `while run.continues(x)` inside `with run.guard()`, and ends with `result`."""

    def __init__(
        self, method: str, problem: Problem, tol: float, max_iter: int, callback: Callback
    ) -> None:
        self.method = method
        self.problem = problem
        self.tol = as_between(tol, "tol", 0, np.inf)
        self.max_iter = as_count(max_iter, "max_iter", least=0)
        self.callback = checked_callback(callback)
        self.history = History(problem.A.dim)
        self.last: Evaluation  # at the latest iterate
        self._failure: tuple[Status, str] | None = None
        self._goal = np.inf  # an error to aim for, beyond what success asks
        self._is_calling_back = False

    def continues(self, x: Array, **details: Any) -> bool:
        """Record the iterate x, and say whether to take another step."""
        x = x.copy()
        x.flags.writeable = False
        self.last = self.problem.evaluate(x)
        step = Step(x, norm(self.last.F) / self.problem.kappa, **details)
        self.history.append(step)
        if self.callback is not None and self.history.iterations() > 0:
            self._is_calling_back = True
            self.callback(step)
            self._is_calling_back = False

        # A start may be an earlier result. Our own steps go on while they can lower F.
        noise = LEFT_OVER if self.history.iterations() == 0 else ROUNDING
        if allowed := allowed_error(self.problem, self.last, self.tol, noise):
            error = compare(self.problem, self.last).errors.max()
            if error > allowed:  # the residual is no guide here, so aim well past the mark
                self._goal = self.tol ** (2 / 3)
            elif self._meets_goal(error, noise) and self._survives_clipping():
                return False
        self._failure = self._failure_at(step)
        return self._failure is None

    def _meets_goal(self, error: float, noise: float) -> bool:
        """Whether the error has reached the goal, or is as near to it as rounding allows."""
        return error <= self._goal or (error <= ACCURACY and self.last.backward_error() <= noise)

    def _failure_at(self, step: Step) -> tuple[Status, str] | None:
        if step.residual <= self.tol and self._is_at_negative_root():
            return "negative", words.negative(step.x)
        if step.residual == np.inf:
            return "out_of_range", "F(x) overflowed: x is too large for floating point."
        if self.history.is_stuck():
            return "stalled", "The iteration stalled: its steps no longer change x."
        if self.history.iterations() >= self.max_iter:
            return "max_iter", f"No convergence in max_iter = {self.max_iter} iterations."
        return None

    def _survives_clipping(self) -> bool:
        """Whether the residual stays small when tiny negative components are zeroed in the end."""
        if self.last.x.min() >= 0:
            return True
        clipped = self.problem.evaluate(self.last.x.clip(min=0))
        return norm(clipped.F) <= self.tol * self.problem.kappa

    def _is_at_negative_root(self) -> bool:
        """Whether x solves the system with a negative component.

        Unlike an unknown that tends to zero from below, a negative one balances its row.
        """
        negative = self.last.x < min(EPS * self.last.x.min(), 0)  # and not mere rounding
        if not negative.any() or np.abs(self.last.imbalance()[negative]).max() >= BALANCED**2:
            return False
        return judge(self.problem, self.last, self.tol) == "negative"

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Turn a numerical breakdown into an unsuccessful result, without warnings."""
        try:
            with np.errstate(all="ignore"):
                yield
        except LinAlgError as error:
            if self._is_calling_back:  # the caller's own error, and no fault of the method
                raise
            message = f"The Jacobian is singular, or too close to it ({str(error).lower()})."
            message += " Try another start, or nc.solve."
            self._failure = self._failure or ("singular", message)
        except Breakdown as error:
            self._failure = self._failure or (error.status, str(error))

    def result(self, *, perturbed_start: bool = False, note: str = "", cause: str = "") -> Result:
        """Judge the last iterate, however the run ended. `cause` explains a slow run."""
        final = self.last
        with np.errstate(all="ignore"):
            found = compare(self.problem, final)
            status, message = self._outcome(found)
            if status == "converged" and final.x.min() < 0:
                final = self.problem.evaluate(final.x.clip(min=0))
                found = compare(self.problem, final)
            if status == "max_iter":
                message += words.slow(self.history, cause)
            if self.history.is_shortened():
                message += words.shortened(self.history)
            return Result(
                x=final.x.copy(),
                status=status,
                message=note + message,
                residual=norm(final.F) / self.problem.kappa,
                backward_error=final.backward_error(),
                history=tuple(self.history.steps),
                method=self.method,
                perturbed_start=perturbed_start,
                forward_error=found.forward_error,
            )

    def _outcome(self, found: Comparison) -> tuple[Status, str]:
        x, residual = self.last.x, self.history.steps[-1].residual
        verdict = judge(self.problem, self.last, self.tol)
        if verdict == "solution":
            return "converged", words.converged(x, found, residual, self.tol)
        if verdict == "underflow":
            return "out_of_range", found.solution.message
        if verdict == "negative":
            return "negative", words.negative(x)
        status, message = self._failure or ("stalled", "The iteration can do no better.")
        if verdict == "far":
            return status, message + words.far(x, found)
        if verdict == "unknown":
            return status, message + words.unknown(found)
        return status, message
