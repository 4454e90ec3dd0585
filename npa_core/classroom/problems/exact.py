"""One iteration of Algorithm 1 in fractions, with every trial kept. Row i is `rows[i]`."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ...gallery.whole import Row

DELTA1, DELTA2 = Fraction(1, 5), Fraction(1, 2)
MOST_TRIALS = 100


class Trial(NamedTuple):
    x: tuple[Any, ...]
    F: list[Any]  # in the rows that are watched


class Iteration(NamedTuple):
    """In each search, the last trial is the accepted one."""

    F: list[Any]
    j: int
    active: list[int]
    shrinking: list[Trial]
    direction: dict[int, Any]
    newton: list[Trial]
    following: tuple[Any, ...]


def iteration(rows: Sequence[Row], x: Sequence[Any]) -> Iteration:
    """From a feasible x that is not a solution."""
    F = [row.F(x) for row in rows]
    j = F.index(max(F))
    active = [i for i in range(len(x)) if i != j and F[i] > 0]
    direction = newton_direction(rows, x, active)
    shrinking = search(rows, x, {j: -x[j]}, DELTA1)
    newton = search(rows, x, direction, DELTA2)
    following = tuple((shrinking if i == j else newton)[-1].x[i] for i in range(len(x)))
    return Iteration(F, j, active, shrinking, direction, newton, following)


def search(
    rows: Sequence[Row],
    x: Sequence[Any],
    proposal: Mapping[int, Any],
    delta: Fraction,
) -> list[Trial]:
    trials = []
    for power in range(MOST_TRIALS):
        point = moved(x, proposal, delta**power)
        trials.append(Trial(point, [rows[i].F(point) for i in proposal]))
        if all(value >= 0 for value in trials[-1].F):
            return trials
    raise RuntimeError(f"A line search rejected {MOST_TRIALS} trials.")


def moved(x: Sequence[Any], proposal: Mapping[int, Any], length: Any) -> tuple[Any, ...]:
    return tuple(it + length * proposal[i] if i in proposal else it for i, it in enumerate(x))


def newton_direction(
    rows: Sequence[Row], x: Sequence[Any], active: list[int]
) -> dict[int, Fraction]:
    """By elimination. The block is a nonsingular M-matrix, so no pivot is zero."""
    lines = [[*(rows[i].derivative(x, l) for l in active), -rows[i].F(x)] for i in active]
    for k in range(len(active)):
        pivot = [Fraction(it, lines[k][k]) for it in lines[k]]
        lines = [[a - line[k] * c for a, c in zip(line, pivot, strict=True)] for line in lines]
        lines[k] = pivot
    return {i: line[-1] for i, line in zip(active, lines, strict=True)}
