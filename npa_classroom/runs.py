"""Running a method as the explorers do, whether it is ours or a reader's, and where it ended."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from npa_core import Result, Step, TooManySolutions, all_solutions, iterate, methods, npa, solve
from npa_core.checks.arrays import Array
from npa_core.iterate import StepFunction, name_of
from npa_core.iteration.run import Breakdown
from npa_core.kernels.inputs import TensorLike

from .deadline import Allowance, OutOfMemory, OutOfTime

MethodLike: TypeAlias = str | StepFunction
Solver: TypeAlias = Callable[..., Result]

METHODS: dict[str, Solver] = {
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
TOL = 1e-10
MAX_ITER = 2000
# These are quick when they succeed, and a failing rival must not keep the reader waiting.
FEWER_ITERATIONS = dict.fromkeys(["HM", "QCA", "NLSQ", "Newton"], 150)
PATIENCE = 3.0  # seconds of its own running, for one run of a reader's method
TOO_SLOW = "It is too slow to wait for here. nc.iterate sets no limit on the time."
TOO_LARGE = "It was stopped before it filled the memory. nc.iterate sets no limit on that."
TAKEN = ("none", "solve")  # words of ours that stand beside the methods' names
MAX_LISTED = 32


@dataclass(frozen=True)
class Method:
    """A method: ours by its name alone, or a reader's with its `number` among theirs."""

    name: str
    step: StepFunction | None = field(default=None, compare=False)
    number: int = 0


NPA = Method("NPA")


class NpaStep(NamedTuple):
    """The fields of a `Step` that NPA has taken, in which none of them is None."""

    x: Array
    j: int
    active: Array
    settled: Array
    p: int
    q: int
    direction: Array

    @classmethod
    def of(cls, step: Step) -> Self:
        return cls(*(getattr(step, name) for name in cls._fields))


def as_methods(
    given: MethodLike | Iterable[MethodLike], ours: Mapping[str, Solver] = METHODS
) -> list[Method]:
    """A method for each name or function. Different functions get different names."""
    names_of_ours = {id(solver): name for name, solver in ours.items()}
    own: list[Method] = []
    found = []
    for each in as_list(given):
        each = names_of_ours.get(id(each), each)
        if isinstance(each, str) and each in ours:
            found.append(Method(each))
            continue
        if not callable(each):
            raise ValueError(
                f"There is no method {each!r:.60}. Choose from {', '.join(ours)}, "
                "or pass a function step(A, b, x) of your own, without calling it."
            )
        method = next((it for it in own if it.step == each), None)
        if method is None:
            taken = [*ours, *TAKEN, *(it.name for it in own)]
            method = Method(_free_name(name_of(each), taken), each, len(own))
            own.append(method)
        found.append(method)
    return found


def as_list(given: MethodLike | Iterable[MethodLike]) -> list[MethodLike]:
    """The methods as a list, for which a single one may stand."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _free_name(name: str, taken: list[str]) -> str:
    candidates = [name, *(f"{name} ({k})" for k in range(2, len(taken) + 2))]
    return next(it for it in candidates if it not in taken)


def run_method(
    method: Method,
    A: TensorLike,
    b: ArrayLike,
    start: ArrayLike,
    deltas: tuple[float, float] = DELTAS,
    tol: float = TOL,
) -> Result:
    options: dict[str, Any] = {"tol": tol, "max_iter": FEWER_ITERATIONS.get(method.name, MAX_ITER)}
    if method.step is not None:
        return replace(_iterate_in_time(method.step, A, b, start, **options), method=method.name)
    if method.name == "NPA":
        options |= {"delta1": deltas[0], "delta2": deltas[1]}
    return METHODS[method.name](A, b, start, **options)


def _iterate_in_time(
    step: StepFunction, A: TensorLike, b: ArrayLike, start: ArrayLike, **options: Any
) -> Result:
    """Run a reader's method, and end the run if it takes too much time or memory."""

    def watched(*arguments: object) -> object:
        try:
            return allowance.call(step, *arguments)
        except OutOfTime:
            raise Breakdown("error", TOO_SLOW) from None
        except OutOfMemory:
            raise Breakdown("error", TOO_LARGE) from None

    with Allowance(PATIENCE) as allowance:
        return iterate(watched, A, b, start, **options)


def listed_solutions(A: TensorLike, b: ArrayLike) -> tuple[list[Result], bool]:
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


@np.errstate(all="ignore")
def solution_reached(result: Result, solutions: Sequence[Result]) -> int | None:
    """Which of the solutions a run ended at, with each unknown on a scale of its own."""
    if not result.success:
        return None
    points = np.array([each.x for each in solutions])
    # A zero is measured against the least positive value that its unknown has in any solution.
    least = np.where(points > 0, points, np.inf).min(axis=0)
    errors = (np.abs(result.x - points) / np.where(points > 0, points, least)).max(axis=1)
    return int(errors.argmin()) if errors.min() < 0.05 else None
