"""Running a method as the explorers do, whether it is ours or a reader's, and where it ended."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from npa_core import (
    InputWarning,
    Result,
    Step,
    TooManySolutions,
    all_solutions,
    iterate,
    methods,
    npa,
    solve,
)
from npa_core.checks.arrays import Array
from npa_core.iterate import StepFunction, iterates_of, name_of
from npa_core.iteration.run import Breakdown
from npa_core.kernels.inputs import TensorLike

from .deadline import Allowance, OutOfMemory, OutOfTime, Runaway

MethodLike: TypeAlias = str | StepFunction
Methods: TypeAlias = MethodLike | Iterable[MethodLike] | Mapping[str, MethodLike]
Solver: TypeAlias = Callable[..., Result]

METHODS: dict[str, Solver] = {
    "NPA": npa,
    "HM": methods.homotopy,
    "QCA": methods.qca,
    "NLSQ": methods.nlsq,
    "Jacobi": methods.jacobi,
    "Gauss–Seidel": methods.gauss_seidel,
    "Newton": methods.newton,
    "Newton in x": methods.newton_in_x,
    "Increasing": methods.increasing,
}
LABELS = {"Newton": "Newton in y"}  # programs know it by the short name
# HM without our two additions: its start is not corrected, and its corrector tests the residual.
PLAIN_HM = partial(methods.homotopy, correct_start=False, corrector="residual")
DELTAS = (0.2, 0.5)  # the paper's
TOL = 1e-10
MAX_ITER = 2000
# These are quick when they succeed, and a failing rival must not keep the reader waiting.
FEWER_ITERATIONS = dict.fromkeys(["HM", "QCA", "NLSQ", "Newton", "Newton in x"], 150)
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
    base: str = ""  # the method of ours to which the reader has given this name
    unused: StepFunction | None = field(default=None, compare=False)  # a copy that is never run

    def fresh_step(self) -> StepFunction | None:
        """The reader's method as it was given, with no memory of any run."""
        return self.step if self.unused is None else deepcopy(self.unused)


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


def label(name: str) -> str:
    """What the screen calls a method."""
    return LABELS.get(name, name)


def as_methods(given: Methods, ours: Mapping[str, Solver] = METHODS) -> list[Method]:
    """A method for each name or function. Different functions get different names."""
    return named_methods(with_names(given), ours)


def with_names(given: Methods) -> list[tuple[str, MethodLike]]:
    """Each method with the name that a dict gives it, or with none. One may stand for a list."""
    if isinstance(given, Mapping):
        return [(str(name), each) for name, each in given.items()]
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [("", given)]
    return [("", each) for each in given]


def named_methods(
    given: Iterable[tuple[str, MethodLike]], ours: Mapping[str, Solver] = METHODS
) -> list[Method]:
    """The methods for the pairs of `with_names`. A later one may refer to an earlier by name."""
    own: list[Method] = []
    found = []
    for name, each in given:
        base = next((it for it in ours if _means(each, it, ours[it])), "")
        key = each if isinstance(each, str) else None
        earlier = [it for it in own if it.name == key or (it.step is not None and it.step == each)]
        if base and name in ("", base, label(base)):
            found.append(Method(base))
        elif earlier and not name:
            found.append(earlier[0])
        elif base or callable(each):
            taken = [*ours, *LABELS.values(), *TAKEN, *(it.name for it in own)]
            step = None if base or isinstance(each, str) else each
            free = _free_name(name or name_of(each), taken)
            own.append(Method(free, step, len(own), base, _first_copy(step)))
            found.append(own[-1])
        else:
            raise ValueError(
                f"There is no method {each!r:.60}. Choose from {', '.join(ours)}, "
                "or pass a function step(A, b, x) of your own, without calling it."
            )
    return found


def _means(given: object, name: str, solver: Solver) -> bool:
    return given in (name, label(name)) if isinstance(given, str) else given is solver


def _first_copy(step: StepFunction | None) -> StepFunction | None:
    """The method as it is now, for each run to copy. None, with a warning, if it cannot be."""
    try:
        return deepcopy(step)
    except Exception as error:  # an object may hold anything
        warnings.warn(
            f"{name_of(step)} cannot be copied ({error}), so whatever it remembers from one run "
            "reaches the next. If it has memory, write it as a generator: see help(nc.iterate).",
            InputWarning,
            stacklevel=2,
        )
        return None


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
    ours = method.base or method.name
    options: dict[str, Any] = {"tol": tol, "max_iter": FEWER_ITERATIONS.get(ours, MAX_ITER)}
    if ours == "NPA":
        options |= {"delta1": deltas[0], "delta2": deltas[1]}
    step = method.fresh_step()
    solver = METHODS[ours] if step is None else partial(_iterate_in_time, step)
    return replace(solver(A, b, start, **options), method=method.name)


def _iterate_in_time(
    step: StepFunction, A: TensorLike, b: ArrayLike, start: ArrayLike, **options: Any
) -> Result:
    """Run a reader's method, and end the run if it takes too much time or memory."""

    def watched(A: TensorLike, b: Array, x: Array) -> Iterator[object]:
        iterates, end = iterates_of(step, A, b, x), object()
        try:
            while (following := allowance.call(next, iterates, end)) is not end:
                yield following  # for as long as `iterate` asks
        except OutOfTime:
            raise Breakdown("error", TOO_SLOW) from None
        except OutOfMemory:
            raise Breakdown("error", TOO_LARGE) from None
        finally:
            with suppress(Exception, Runaway):
                allowance.call(iterates.close)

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
