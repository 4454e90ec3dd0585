"""NPA from every start at once. A column of x is one run, and ends just as `npa` would end it.

This is NPA again, with its ties, its allowance for rounding and its rule for stopping. A change to
either must go into the other, and test_basins.py holds the two together.
"""

from collections.abc import Iterator

import numpy as np

from npa_core.checks.arrays import Array
from npa_core.iteration.accuracy import BALANCED, Comparison, compare
from npa_core.iteration.problem import LEFT_OVER, ROUNDING, Problem
from npa_core.iteration.success import PROMISE
from npa_core.kernels.inputs import TensorLike
from npa_core.solve import ACCURACY

from ..runs import MAX_ITER, NPA, jumps, run_method
from .grid import FAILED, SIDE, UNFINISHED, BasinMap, too_thin
from .rows import Row, trials_for

BATCH = 8192  # runs that move together; longer arrays would not stay in the processor's cache


class NpaMap(BasinMap):
    def __init__(
        self, A: TensorLike, b: Array, extent: float, tol: float, deltas: tuple[float, float]
    ) -> None:
        super().__init__(NPA, A, b, extent, tol)
        self.deltas = deltas
        self._problem = Problem(A, b, scale=True)
        self._rows = [Row(self._problem.unpacked, self._problem.b, i) for i in range(2)]
        self._trials = [trials_for(delta) for delta in deltas]
        self._targets: dict[int, tuple[Comparison, int]] = {}

    def fill(self) -> Iterator[None]:
        starts = np.reshape(np.meshgrid(self.ticks, self.ticks), (2, -1))
        self._restart(starts)
        waiting = np.flatnonzero(~self.was_run)
        for first in range(0, len(waiting), BATCH):
            places = waiting[first : first + BATCH]
            x = starts.take(places, axis=1)
            is_wary = np.zeros(len(places), dtype=bool)
            for k in range(MAX_ITER + 1):
                places, x, is_wary = self._iterate(k, places, x, is_wary)
                if not len(places):
                    break
                yield

    @np.errstate(all="ignore")
    def _restart(self, x: Array) -> None:
        """Record the starts that NPA throws away. One run serves all, as they restart alike."""
        F, size = self._evaluate(x)
        is_feasible = ~(F < -LEFT_OVER * size).any(axis=0)
        errors, allowed, _ = self._judge(x, F, size, LEFT_OVER)
        places = np.flatnonzero(~is_feasible & ~(errors <= allowed))
        if len(places):
            run = run_method(self.method, self.A, self.b, x[:, places[0]], self.deltas, self.tol)
            self.outcomes.flat[places] = self.outcome_of(run)
            self.jumps.flat[places] = min((k for k, _ in jumps(run)), default=0)
            self.restarted.flat[places] = self.was_run.flat[places] = True

    @np.errstate(all="ignore")
    def _iterate(self, k: int, places: Array, x: Array, is_wary: Array) -> tuple[Array, ...]:
        """Record the runs that end at iterate k, and return the others one iteration later."""
        F, size = self._evaluate(x)
        # As in `Run`: once a small residual has come with a large error, a run aims further.
        noise = LEFT_OVER if k == 0 else ROUNDING
        errors, allowed, _ = self._judge(x, F, size, noise)
        has_arrived = errors <= allowed
        is_wary = is_wary | (~has_arrived & (allowed > 0))
        if is_wary.any():
            is_exact = (errors <= ACCURACY) & (np.abs(F) <= noise * size).all(axis=0)
            has_arrived &= ~is_wary | (errors <= self.tol ** (2 / 3)) | is_exact

        following, has_jumped = self._step(x, F, size)
        is_stuck = (following == x).all(axis=0) | ~np.isfinite(following + F).all(axis=0)
        ends = has_arrived | is_stuck | (k == MAX_ITER)
        if ends.any():
            errors, allowed, reached = self._judge(x[:, ends], F[:, ends], size[:, ends], LEFT_OVER)
            failure = np.where(is_stuck[ends], FAILED, UNFINISHED)
            self.outcomes.flat[places[ends]] = np.where(errors <= allowed, reached, failure)
            self.was_run.flat[places[ends]] = True
        jumpers = places[has_jumped & ~ends]
        self.jumps.flat[jumpers[self.jumps.flat[jumpers] == 0]] = k + 1
        return places[~ends], following.compress(~ends, axis=1), is_wary[~ends]

    def _evaluate(self, x: Array) -> tuple[Array, Array]:
        F, size = zip(
            *(row.evaluate(x[i], x[1 - i]) for i, row in enumerate(self._rows)), strict=True
        )
        return np.array(F), np.array(size)

    def _step(self, x: Array, F: Array, size: Array) -> tuple[Array, Array]:
        """One iteration of Algorithm 1, and whether it was a jump."""
        positive = F > ROUNDING * size
        # The first row wins a tie that is within rounding.
        margin = np.minimum(ROUNDING * (size[0] + size[1]), F[1] / 2)
        first_is_worst = positive[0] & (~positive[1] | (F[0] >= F[1] - margin))
        is_worst = np.array([first_is_worst, positive[1] & ~first_is_worst])
        following = x.copy()
        for i, row in enumerate(self._rows):
            for move, chosen, trials in [
                (row.shrunk, is_worst[i], self._trials[0]),
                (row.after_newton, positive[i] & ~is_worst[i], self._trials[1]),
            ]:
                if chosen.any():
                    following[i][chosen] = move(
                        x[i][chosen], x[1 - i][chosen], F[i][chosen], trials
                    )
        return following, (is_worst & (following == 0)).any(axis=0)

    def _judge(self, x: Array, F: Array, size: Array, noise: float) -> tuple[Array, Array, Array]:
        """The rule for success: each error, the error that is allowed, and the solution meant."""
        errors = np.full(x.shape[1], np.inf)
        allowed = np.zeros(x.shape[1])
        reached = np.full(x.shape[1], FAILED)
        is_noise = np.all(np.abs(F) <= noise * size, axis=0)
        limit = self.tol * self._problem.kappa
        near = np.flatnonzero(is_noise | (np.abs(F) <= limit).all(axis=0))
        if not len(near):
            return errors, allowed, reached
        x, F, size = (it.take(near, axis=1) for it in (x, F, size))
        residual = np.hypot(*F)
        allowed[near] = np.maximum(
            (residual <= limit) * min(self.tol**0.25, PROMISE),
            (is_noise[near] & np.isfinite(residual)) * ACCURACY,
        )
        # What an iterate is compared with depends only on these two facts about each unknown.
        kinds = np.array([1, 2, 4, 8]) @ np.vstack([x > 0, F > -BALANCED * size])
        for kind in np.flatnonzero(np.bincount(kinds)).tolist():
            members = np.flatnonzero(kinds == kind)
            found, reached[near[members]] = self._target(kind, x[:, members[0]])
            if found.solution.status == "converged":
                gaps = np.abs(x.take(members, axis=1) - found.solution.x[:, None])
                worst = (gaps / found.scales[:, None]).max(axis=0)
                errors[near[members]] = worst + found.solution.forward_error
        return errors, allowed, reached

    def _target(self, kind: int, x: Array) -> tuple[Comparison, int]:
        if kind not in self._targets:
            found = compare(self._problem, self._problem.evaluate(x))
            support = tuple(np.flatnonzero(found.solution.support).tolist())
            self._targets[kind] = found, [it.support for it in self.solutions].index(support)
        return self._targets[kind]

    def summary(self) -> str:
        if not self.finished:
            return f"The map is being refined: {self.runs:,} of its {SIDE**2:,} starts are done."
        words = f"NPA was run from all {SIDE**2:,} starts of the map"
        followed = self.outcomes[~self.restarted]
        if len(self.solutions) > 1 and len(followed):
            share = _percent(int(np.sum(followed == len(self.solutions) - 1)), len(followed))
            words += f", and {share} of the feasible ones end at the maximal solution"
        for outcome, ending in [(UNFINISHED, "runs out of iterations"), (FAILED, "fails")]:
            if count := int(np.sum(followed == outcome)):
                words += f". From {_percent(count, len(followed))} of the feasible ones it {ending}"
            if (self.outcomes[self.restarted] == outcome).any():
                words += f". From its restart it {ending}"
        if too_thin(self.outcomes).any():
            words += ". Some stripes are finer than the map's grid"
        return f"{words}."


def _percent(count: int, total: int) -> str:
    """The share in words, rounded so that a few never become none, nor most all."""
    if 0 < count < total / 100:
        return "under 1%"
    if 0.99 * total < count < total:
        return "over 99%"
    return f"{count / total:.0%}"
