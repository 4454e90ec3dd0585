"""The kind "solutions": list every nonnegative solution."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from npa_core.checks.arrays import Array
from npa_core.equations.spelling import sum_text
from npa_core.gallery.whole import Dice, Point, Row, extended, whole_system

from ..exercises.checking import Wrong, numbers, require
from ..exercises.on_paper import tuple_form
from ..notation import SCREEN, vector_text
from .page import Formula
from .problem import Problem, unknown, values_text

N = 4
CLOSE = 1e-6  # the solutions are whole, so only a computer's rounding needs an allowance


class Solutions(Problem):
    kind = "solutions"

    def _draw(self, dice: Dice) -> None:
        self._rows, self._solutions = whole_system(dice, N, dice.between(3, 4))

    def _question(self) -> list[str | Formula]:
        return [
            "Find every nonnegative solution of this system. All of them are in whole numbers.",
            self._equations(),
            f"Answer with a list of tuples {tuple_form(N)}, in any order, such as "
            "[(1, 0, 0, 0), (1, 2, 3, 4)].",
        ]

    def _mark(self, answer: Any) -> None:
        form = f"Give a list of tuples, each with the {N} numbers {tuple_form(N)}."
        try:
            points = np.atleast_2d(numbers(list(answer)))
        except (TypeError, Wrong):
            raise Wrong(form) from None
        require(points.size, "There is always a solution, by Theorem 2.3.")
        require(points.shape[1:] == (N,), form)
        for x in points:
            if _is_among(x, self._solutions):
                continue
            # The first row that fails, in the order of solving, is where the slip was made.
            for row in self._rows:
                require(
                    abs(row.F(x)) < CLOSE,
                    f"{vector_text(x)} does not satisfy equation {row.own + 1}: the left side is "
                    f"{SCREEN.number(round(row.F(x) + row.b, 7))}, not {row.b}.",
                )
            require(
                x.min() >= 0,
                f"{vector_text(x)} solves the system, but only nonnegative solutions count.",
            )
            raise Wrong(f"{tuple(x.tolist())} is only near a solution. Give whole numbers.")
        missing = [x for x in self._solutions if not _is_among(x, points)]
        if missing:
            count = "One is" if len(missing) == 1 else "Some are"
            raise Wrong(f"{count} missing. {self._lost_branch(missing[0], points)}")

    def _lost_branch(self, missing: Point, points: Array) -> str:
        """Advice on the row at which the missing solution parts from all that were given."""
        given = points
        for row in self._rows:
            points = points[abs(points[:, row.own] - missing[row.own]) < CLOSE]
            if not len(points):
                break
        if (abs(given[:, row.own] - missing[row.own]) < CLOSE).any():
            return f"Go through the roots of equation {row.own + 1} again, in each of your cases."
        if missing[row.own] == 0:
            return f"Did you divide equation {row.own + 1} by {unknown(row.own)}?"
        return f"Equation {row.own + 1} has two factors. Follow each of them, in every case."

    def _working(self) -> list[str]:
        paragraphs = [
            "Take the equations in an order in which each has only one new unknown. Negative roots "
            "do not count."
        ]
        points = [(0,) * N]
        for row in self._rows:
            cases = dict.fromkeys(solving(row, x) for x in points)
            paragraphs.append(f"Equation {row.own + 1}. {' '.join(cases)}")
            points = extended(points, row) or []
        return [*paragraphs, f"Following every case gives {len(points)} solutions."]

    def _answer(self) -> object:
        return self._solutions


def solving(row: Row, x: Point) -> str:
    """How a row gives its own unknown, when the others are known."""
    own, (linear, constant), roots = unknown(row.own), row.quadratic(x), row.roots(x) or []
    known = {i for tail in row.weights for i in tail} - {row.own}
    terms = [((row.own, row.own), row.d), ((row.own,), -linear)]
    left = sum_text([term for term in terms if term[1]], SCREEN)
    opening = f"With {values_text(x, known)} it" if known else "It"
    found = " or ".join(f"{own} = {root}" for root in roots)
    return f"{opening} reads {left} = {constant}, so {found}."


def _is_among(x: ArrayLike, points: ArrayLike) -> bool:
    return bool((abs(np.subtract(points, x)) < CLOSE).all(axis=1).any())
