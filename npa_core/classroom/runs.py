"""Running a method as the explorers do, and telling where it ended."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from .. import methods
from ..kernels.tensor import Array
from ..npa import npa
from ..result import Callback, Result
from ..search import TooManySolutions
from ..solve import all_solutions, solve

METHODS: dict[str, Callable[..., Result]] = {
    "NPA": npa,
    "HM": methods.homotopy,
    "QCA": methods.qca,
    "NLSQ": methods.nlsq,
    "Jacobi": methods.jacobi,
    "Gauss–Seidel": methods.gauss_seidel,
    "Newton": methods.newton,
    "Increasing": methods.increasing,
}
# HM without our two additions: its start is not corrected, and its corrector tests the residual.
PLAIN_HM = partial(methods.homotopy, correct_start=False, corrector="residual")
DELTAS = (0.2, 0.5)  # the paper's
RIVAL_MAX_ITER = 150  # a failing rival must not keep the reader waiting
MAX_LISTED = 32


def run_method(
    name: str,
    A: Any,
    b: Array,
    start: Any,
    deltas: tuple[float, float] = DELTAS,
    callback: Callback = None,
) -> Result:
    if name == "NPA":
        return npa(
            A, b, start, delta1=deltas[0], delta2=deltas[1], max_iter=1000, callback=callback
        )
    return METHODS[name](A, b, start, max_iter=RIVAL_MAX_ITER, callback=callback)


def listed_solutions(A: Any, b: Array) -> tuple[list[Result], bool]:
    """All solutions and True; or, if they are too many to draw, the two extreme ones and False."""
    try:
        return all_solutions(A, b, limit=MAX_LISTED), True
    except TooManySolutions:
        return [solve(A, b), solve(A, b, which="maximal")], False


def jumps(result: Result) -> list[tuple[int, int]]:
    """Each iteration k of NPA that accepted the trial p = 0, with the unknown that it zeroed."""
    return [
        (k, step.j) for k, step in enumerate(result.history) if step.j is not None and step.p == 0
    ]


def allowed_by_zeros(x: Array, solutions: Sequence[Result]) -> list[int]:
    """The solutions that are zero wherever x is. NPA can end at no other."""
    return [k for k, each in enumerate(solutions) if not each.x[x == 0].any()]


def solution_reached(result: Result, solutions: Sequence[Result]) -> int | None:
    """Which of the solutions a run ended at. A true zero is approached only slowly."""
    if not result.success:
        return None
    distances = [np.abs(result.x - each.x).max() for each in solutions]
    nearest = int(np.argmin(distances))
    size = solutions[-1].x.max()
    if result.method == "NPA":  # it ends at the largest solution that its zeros allow
        nearest = max(allowed_by_zeros(result.x, solutions), default=nearest)
    return nearest if size == 0 or distances[nearest] < 0.05 * size else None
