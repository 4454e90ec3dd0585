"""The plain Algorithm 1 in fractions, with every trial kept. Row i is `rows[i]`."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from npa_core import plain
from npa_core.checks.arrays import Array
from npa_core.gallery.whole import Row

DELTA1, DELTA2 = Fraction(1, 5), Fraction(1, 2)

Exact: TypeAlias = int | Fraction


class Trial(NamedTuple):
    x: tuple[Exact, ...]
    F: list[Exact]  # in the rows that are watched


class Iteration(NamedTuple):
    """All the working of one iteration. In each search, the last trial is the accepted one."""

    F: list[Exact]
    j: int
    active: list[int]
    shrinking: list[Trial]
    direction: dict[int, Fraction]
    newton: list[Trial]
    following: tuple[Exact, ...]


def iteration(rows: Sequence[Row], x: Sequence[Exact]) -> Iteration:
    """One iteration, from a feasible x that is not a solution."""
    step = plain.iteration(partial(_F, rows), partial(_J, rows), _fractions(x), DELTA1, DELTA2)
    direction = newton_direction(rows, x, step.active)
    shrinking = _trials(rows, x, {step.j: -x[step.j]}, DELTA1, step.p)
    newton = _trials(rows, x, direction, DELTA2, step.q)
    F = [row.F(x) for row in rows]
    return Iteration(F, step.j, step.active, shrinking, direction, newton, tuple(step.x))


def search(
    rows: Sequence[Row], x: Sequence[Exact], proposal: Mapping[int, Exact], delta: Fraction
) -> list[Trial]:
    d = _fractions(list(proposal.values()))
    accepted = plain.line_search(partial(_F, rows), _fractions(x), list(proposal), d, delta)
    return _trials(rows, x, proposal, delta, accepted)


def moved(x: Sequence[Exact], proposal: Mapping[int, Exact], length: Exact) -> tuple[Exact, ...]:
    return tuple(it + length * proposal[i] if i in proposal else it for i, it in enumerate(x))


def newton_direction(
    rows: Sequence[Row], x: Sequence[Exact], active: list[int]
) -> dict[int, Fraction]:
    d = plain.solve_linear(_J(rows, x, active), -_fractions(_F(rows, x, active)))
    return dict(zip(active, d, strict=True))


def _trials(
    rows: Sequence[Row],
    x: Sequence[Exact],
    proposal: Mapping[int, Exact],
    delta: Fraction,
    last: int,
) -> list[Trial]:
    points = [moved(x, proposal, delta**power) for power in range(last + 1)]
    return [Trial(point, _F(rows, point, list(proposal))) for point in points]


def _F(rows: Sequence[Row], x: Sequence[Exact], watched: list[int]) -> list[Exact]:
    return [rows[i].F(x) for i in watched]


def _J(rows: Sequence[Row], x: Sequence[Exact], active: list[int]) -> list[Array]:
    return [_fractions([rows[i].derivative(x, l) for l in active]) for i in active]


def _fractions(numbers: Sequence[Exact]) -> Array:
    return np.array([Fraction(it) for it in numbers], dtype=object)
