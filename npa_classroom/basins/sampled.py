"""A map for any method: real runs from some starts, coarse to fine, and guesses between them."""

import time
from collections.abc import Iterator
from typing import Self

import numpy as np
from scipy import ndimage

from npa_core.checks.arrays import Array
from npa_core.kernels.inputs import TensorLike

from ..runs import TOO_LARGE, TOO_SLOW, Method, label, run_method
from .grid import SIDE, BasinMap, on_border, too_thin

SPACINGS = (128, 64, 32, 16, 8, 4, 2, 1)
EVERY_START = 16  # down to this spacing every start is tried, and then only those on a border
# No finer grid is begun after this much work: a ragged border would take minutes.
ENOUGH_ITERATIONS = 30_000
ENOUGH_RUNS = 3000
LONGEST = 60.0  # seconds, for a reader's method, whose steps may cost anything
SPOT_CHECKS = 48


class _Stopped(Exception):
    """Why no more starts are run."""


class SampledMap(BasinMap):
    """A map that gives each start the outcome of the nearest one that was run."""

    def __init__(
        self,
        method: Method,
        A: TensorLike,
        b: Array,
        extent: float,
        tol: float,
        deltas: tuple[float, float],
        finest: int,
    ) -> None:
        super().__init__(method, A, b, extent, tol)
        self.deltas = deltas  # for NPA under another name
        self._finest = finest
        self._spacing = SPACINGS[0]  # of the grid that is being sampled
        self._iterations = 0
        self._seconds = 0.0
        self._stopped = ""
        self._first_error = ""

    def advance(self, seconds: float = np.inf) -> Self:
        try:
            return super().advance(seconds)
        finally:
            self._guess()

    def fill(self) -> Iterator[None]:
        try:
            for spacing in SPACINGS[SPACINGS.index(self._spacing) :]:
                self._spacing = spacing
                yield from self._sample()
                is_enough = self._iterations > ENOUGH_ITERATIONS or self.runs > ENOUGH_RUNS
                if spacing == self._finest or (is_enough and spacing <= EVERY_START):
                    break
            self._doubt_what_stands_alone()
            yield from self._spot_check()
        except _Stopped as reason:
            self._stopped = str(reason)

    def _sample(self) -> Iterator[None]:
        grid = np.s_[:: self._spacing, :: self._spacing]
        for _ in range(SIDE**2):  # a run that corrects a guess moves the border onward
            self._guess()
            wanted = (self._spacing >= EVERY_START) | on_border(self.outcomes[grid])
            places = self._spacing * np.argwhere(wanted & ~self.was_run[grid])
            if not len(places):
                return
            for row, column in places.tolist():
                self._run(row, column)
                yield

    def _doubt_what_stands_alone(self) -> None:
        alone = too_thin(self.outcomes[:: self._spacing, :: self._spacing])
        for row, column in self._spacing * np.argwhere(alone):
            self.doubtful[_around(row, column, max(self._spacing, 6))] = True

    def _spot_check(self) -> Iterator[None]:
        """Try some starts that follow no grid, since a regular one can step over stripes."""
        for k in range(1, SPOT_CHECKS + 1):
            row, column = (int(SIDE * (k * root % 1)) for root in (2**0.5, 3**0.5))
            if not self.was_run[row, column]:
                near = _around(row, column, EVERY_START)
                expected = self.outcomes[near][self.was_run[near]]
                self._run(row, column)
                if self.outcomes[row, column] not in expected:
                    self.doubtful[near] = True
                yield

    def _run(self, row: int, column: int) -> None:
        if self.method.step is not None and self._seconds > LONGEST:
            raise _Stopped("its runs had taken a minute")
        began = time.monotonic()
        start = self.ticks[[column, row]]
        result = run_method(self.method, self.A, self.b, start, self.deltas, self.tol)
        if result.message == TOO_SLOW:
            raise _Stopped("a run was too slow to wait for")
        if result.message == TOO_LARGE:
            raise _Stopped("a run took too much memory")
        self._seconds += time.monotonic() - began
        self._iterations += result.nit
        if result.status == "error":
            self._first_error = self._first_error or result.message
        self.outcomes[row, column] = self.outcome_of(result)
        self.was_run[row, column] = True

    def _guess(self) -> None:
        if self.was_run.any():
            nearest = ndimage.distance_transform_edt(
                ~self.was_run, return_distances=False, return_indices=True
            )
            self.outcomes[:] = self.outcomes[*nearest]

    def summary(self) -> str:
        words = (
            f"{label(self.method.name)} was run from {self.runs:,} of the map's {SIDE**2:,} starts"
        )
        words += ", and the rest are guesses." if self.runs else "."
        progress = "" if self.finished else "The map is being refined."
        return " ".join(filter(None, [words, progress, self.warning()]))

    def warning(self) -> str:
        name, words = label(self.method.name), []
        if self._stopped:
            words.append(f"{name}'s map stopped early, because {self._stopped}.")
        if self.doubtful.any():
            words.append(f"Warning: where {name}'s map is dotted, finer samples keep disagreeing.")
        if self._first_error:
            words.append(f"{name} failed from some starts. {self._first_error}")
        return " ".join(words)


def _around(row: int, column: int, reach: int) -> tuple[slice, ...]:
    return tuple(slice(max(k - reach, 0), k + reach + 1) for k in (row, column))
