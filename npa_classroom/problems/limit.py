"""The kind "limit": where a run ends, given its jumps.

The run is a real one. Its first iterations are done in fractions, and they leave no unknown that
could ever jump (exercise 4.8). So the list of jumps is complete, however long the run goes on.

An unknown that has a choice by itself could always jump. The choice that is left open therefore
belongs to a pair, whose members feed each other.
"""

from typing import NamedTuple

import numpy as np

from npa_core.gallery.whole import Dice, Point, Row, extended, first_drawn, later_row, source_row

from ..exercises.checking import BY_HAND, expect
from ..exercises.on_paper import as_point, tuple_form
from ..notation import Vector, listing, set_text
from .exact import Exact, iteration
from .page import Formula
from .problem import Problem, unknown
from .solutions import solving

N = 5
STARTS_TRIED = 30  # for each system


class Pair(NamedTuple):
    """Two unknowns that feed each other. The row of `follower` makes it `ratio` times `leader`."""

    leader: int
    follower: int
    ratio: int


class Drawn(NamedTuple):
    rows: list[Row]  # by index
    solvable: list[Row]  # in the order of solving, and with the follower taken out of the leader's
    pair: Pair
    solutions: list[Point]
    start: Point
    jumps: list[int]


class Limit(Problem):
    kind = "limit"
    start: Point

    def _draw(self, dice: Dice) -> None:
        pair_fades = dice.between(1, 4) == 1
        self._drawn = first_drawn(lambda: _system_and_run(dice, pair_fades))
        self._rows, self.start = self._drawn.rows, self._drawn.start
        self._limit = _allowed(self._drawn.solutions, self._drawn.jumps)[-1]

    def _question(self) -> list[str | Formula]:
        jumps = [
            f"{unknown(j)} jumps to zero at k = {k}" for k, j in enumerate(self._drawn.jumps, 1)
        ]
        return [
            f"NPA runs on this system from the feasible start {self.start}, with δ₁ = 0.2 and "
            f"δ₂ = 0.5. In that run {listing(jumps)}, and nothing else ever jumps. "
            "Where does it end?",
            self._equations(),
            f"Answer with the limit, as a tuple {tuple_form(N)} of whole numbers. You need not do "
            "any iteration.",
        ]

    def _mark(self, answer: object) -> None:
        x, solutions, jumps = as_point(answer, N), self._drawn.solutions, self._drawn.jumps
        kept = ~np.isin(range(N), jumps)
        mistakes: dict[str, Vector] = {
            "That is the maximal solution, but it is positive at one of the zeros.": solutions[-1],
            "Setting components to zero does not leave a solution.": solutions[-1] * kept,
            "That is the start with its jumps. The other unknowns fall too.": self.start * kept,
        }
        # The errors of a long run are absolute, and an unknown may only tend to zero.
        x = np.where(abs(x) < BY_HAND, 0, x)
        failing = [row.own + 1 for row in self._rows if abs(row.F(x.tolist())) > 1e-6]
        if x[jumps].any():
            hint = f"A zero is never undone (Lemma 5.5), and {self._jumped()} jumped."
        elif failing:
            hint = f"The limit is a solution, but yours does not satisfy equation {failing[0]}."
        elif x.min() < 0:
            hint = "NPA's iterates are never negative."
        else:
            hint = (
                f"That is a solution, but only {self._jumped()} jumped, which allows a larger one."
            )
        expect(x, self._limit, hint, mistakes, BY_HAND)

    def _jumped(self) -> str:
        return listing(map(unknown, sorted(self._drawn.jumps)))

    def _working(self) -> list[str]:
        x, jumps, pair = self._limit, self._drawn.jumps, self._drawn.pair
        S = [i for i in range(N) if i not in jumps]
        follower = f"{unknown(pair.follower)} = {pair.ratio if pair.ratio > 1 else ''}"
        paragraphs = [
            f"The start is positive, and only {self._jumped()} jumped, so the unknowns that stay "
            f"positive are S = {set_text(S)}. By Theorem 5.10, NPA ends at the largest solution "
            "whose support lies in S. So what jumped stays zero, and elsewhere we take the larger "
            "root.",
            f"Equation {pair.follower + 1} says that {follower}{unknown(pair.leader)}. Put that "
            f"into equation {pair.leader + 1}. Then the equations can be solved one at a time, "
            "leaving out negative roots.",
        ]
        for row in self._drawn.solvable:
            choice = ""
            if len(row.roots(x) or []) == 2:
                choice = " It jumped, so take 0." if row.own in jumps else f" Take {x[row.own]}."
            paragraphs.append(f"Equation {row.own + 1}. {solving(row, x)}{choice}")
        if fading := [unknown(i) for i in S if x[i] == 0]:
            paragraphs.append(f"So {listing(fading)} tend to zero, although they never jump.")
        return paragraphs

    def _answer(self) -> object:
        return self._limit


def _system_and_run(dice: Dice, pair_fades: bool) -> Drawn | None:
    """Draw a source, a single choice, a pair, a row that may feel them all, and then a start."""
    source, single, leader, follower, last = dice.shuffled(range(N))
    pair = Pair(leader, follower, dice.between(1, 2))
    feeder = single if pair_fades else source
    # With x_follower = ratio · x_leader, these two forms of the leader's row say the same.
    d, w, square = dice.between(1, 3), dice.between(1, 3), dice.between(int(pair_fades), 1)
    weights = {_tail(follower, feeder): w} | ({(follower, follower): square} if square else {})
    shown = Row(leader, d + square * pair.ratio**2, weights)
    solvable = [
        source_row(dice, source),
        Row(single, dice.between(1, 4), {_tail(single, source): dice.between(1, 6)}),
        Row(leader, d, {_tail(leader, feeder): w * pair.ratio}),
        Row(follower, 1, {(leader, leader): pair.ratio**2}),
    ]
    points = [(0,) * N]
    for row in solvable:
        points = extended(points, row) or []
    if not points:
        return None
    solvable.append(later_row(dice, last, [source, single, leader, follower], points))
    solutions = extended(points, solvable[-1]) or []
    if _is_easy(solutions, [single]):
        return None
    rows = sorted(shown if row.own == leader else row for row in solvable)
    for _ in range(STARTS_TRIED):
        start = tuple(it + dice.between(0, 4) for it in solutions[-1])
        if jumps := _all_jumps(rows, start):
            drawn = Drawn(rows, solvable, pair, solutions, start, jumps)
            return None if _is_easy(solutions, jumps) else drawn
    return None


def _is_easy(solutions: list[Point], jumps: list[int]) -> bool:
    """Whether it is enough to strike the jumps out of the maximal solution."""
    return tuple(0 if i in jumps else it for i, it in enumerate(solutions[-1])) in solutions


def _all_jumps(rows: list[Row], start: Point) -> list[int]:
    """The run's jumps, if it makes them all at once and with no tie for the worst row. Or none."""
    x: tuple[Exact, ...] = start
    jumps: list[int] = []
    while able := [row.own for row in rows if _can_jump(row, x)]:  # each round makes a zero
        F = [row.F(x) for row in rows]
        worst, is_tied = F.index(max(F)), F.count(max(F)) > 1
        if min(F) < 0 or is_tied or worst not in able:
            return []
        jumps.append(worst)
        x = iteration(rows, x).following
    return jumps


def _can_jump(row: Row, x: tuple[Exact, ...]) -> bool:
    live = [tail for tail in row.weights if all(x[i] for i in tail)]
    return x[row.own] > 0 and row.b == 0 and all(row.own in tail for tail in live)


def _allowed(solutions: list[Point], zeros: list[int]) -> list[Point]:
    return sorted((x for x in solutions if not any(x[i] for i in zeros)), key=sum)


def _tail(*members: int) -> tuple[int, ...]:
    return tuple(sorted(members))
