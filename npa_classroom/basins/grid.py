"""What every basin map is: a grid of starts, and work on it that can be done in slices."""

import time
from collections.abc import Iterator
from typing import Self

import numpy as np
from scipy import ndimage

from npa_core import Result, all_solutions
from npa_core.checks.arrays import Array
from npa_core.kernels.inputs import TensorLike

from ..runs import Method, solution_reached

SIDE = 257  # starts along each side, so 256 gaps
# The outcome of a start is the place of its solution in the list, or one of these.
FAILED = -1
NEGATIVE = -2
UNKNOWN = -3
UNFINISHED = -4  # the iterations ran out
RAGGED = 0.03  # a border is, if this share of its samples stand alone
NEIGHBOURS = ndimage.generate_binary_structure(2, 1)


class BasinMap:
    """The outcome of each start. Entry [i, j] of an array is for the start (ticks[j], ticks[i])."""

    def __init__(self, method: Method, A: TensorLike, b: Array, extent: float, tol: float) -> None:
        self.method = method
        self.A = A
        self.b = b
        self.extent = extent
        self.tol = tol
        self.solutions = all_solutions(A, b)
        for found in self.solutions:
            if not found.success:
                raise ValueError(f"This system has no basin map. {found.message}")
        self.ticks = (np.arange(SIDE) + 0.5) / SIDE * extent  # none is on an axis
        self.outcomes = np.full((SIDE, SIDE), UNKNOWN, dtype=np.int8)
        self.was_run = np.zeros((SIDE, SIDE), dtype=bool)
        self.doubtful = np.zeros((SIDE, SIDE), dtype=bool)
        self.restarted = np.zeros((SIDE, SIDE), dtype=bool)
        self.jumps = np.zeros((SIDE, SIDE), dtype=np.int16)
        self.finished = False
        self._work: Iterator[None] | None = None

    def fill(self) -> Iterator[None]:
        """Do the work, and yield after each short piece. It may be begun again at any time."""
        raise NotImplementedError

    def summary(self) -> str:
        """How far the map can be trusted."""
        raise NotImplementedError

    def warning(self) -> str:
        """The part of the summary that must not be missed."""
        return ""

    def advance(self, seconds: float = np.inf) -> Self:
        """Work for about this long, or to the end."""
        deadline = time.perf_counter() + seconds
        if self.finished:
            return self
        # An interrupt ends a generator as if it were done. So only one that has paused is kept.
        work, self._work = self._work or self.fill(), None
        for _ in work:
            if time.perf_counter() > deadline:
                self._work = work
                return self
        self.finished = True
        return self

    def start_of_the_cell_at(self, value: float) -> float:
        """The tick of the row or the column that is drawn over this value of an unknown."""
        return float(self.ticks[min(int(value / self.extent * SIDE), SIDE - 1)])

    @property
    def runs(self) -> int:
        return int(self.was_run.sum())

    def outcome_of(self, result: Result) -> int:
        reached = solution_reached(result, self.solutions)
        if reached is not None:
            return reached
        return {"negative": NEGATIVE, "max_iter": UNFINISHED}.get(result.status, FAILED)

    def __repr__(self) -> str:
        return self.summary()


def on_border(outcomes: Array) -> Array:
    return ndimage.morphological_gradient(outcomes, footprint=NEIGHBOURS) != 0


def too_thin(outcomes: Array) -> Array:
    """The samples unlike those on both sides, if they are many: a basin is finer than the grid."""
    alone = np.zeros(outcomes.shape, dtype=bool)
    alone[1:-1] = (outcomes[1:-1] != outcomes[:-2]) & (outcomes[1:-1] != outcomes[2:])
    inner = outcomes[:, 1:-1]
    alone[:, 1:-1] |= (inner != outcomes[:, :-2]) & (inner != outcomes[:, 2:])
    return alone & (alone.sum() > max(2, RAGGED * on_border(outcomes).sum()))  # a wedge has a tip
