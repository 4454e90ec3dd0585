"""The kind "step": one iteration of NPA.

At order 3 a single active row is convex in its unknown, so its Newton step is never shortened.
Hence there are three unknowns: the worst row, and two active ones.
"""

from collections.abc import Iterator
from itertools import product

from npa_core.equations.spelling import sum_text
from npa_core.gallery.whole import Dice, Point, Row, first_drawn, tails_among

from ..exercises.on_paper import mark_iteration, tuple_form
from ..notation import SCREEN, given_text, indexed, listing, set_text, vector_text
from .exact import DELTA1, DELTA2, Trial, iteration, moved, search
from .page import Formula
from .problem import Problem, unknown, values_text

N = 3
ACCEPTED = [(0, 0), (0, 1), (1, 0), (1, 1), (1, 1), (2, 0)]  # the trials p and q
LARGEST_VALUE = 60  # of b and of F


class Step(Problem):
    kind = "step"
    start: Point

    def _draw(self, dice: Dice) -> None:
        p, q = dice.pick(ACCEPTED)
        self._rows, self.start = first_drawn(lambda: _system_and_start(dice, p, q))
        self._step = iteration(self._rows, self.start)

    def _question(self) -> list[str | Formula]:
        return [
            f"Do one iteration of NPA (Algorithm 1) on this system, from x = {self.start}, with "
            f"δ₁ = {float(DELTA1)} and δ₂ = {float(DELTA2)}.",
            self._equations(),
            f"Answer with the next iterate, as a tuple {tuple_form(N)} of decimals.",
        ]

    def _mark(self, answer: object) -> None:
        mark_iteration(answer, self.A, self.b, self.start)

    def _working(self) -> list[str]:
        x, step = self.start, self._step
        steps = SCREEN._replace(unknown=lambda i: indexed("Δ", i))
        equations = []
        for i in step.active:
            terms = [((l,), self._rows[i].derivative(x, l)) for l in step.active]
            terms.sort(key=lambda term: term[1] < 0)
            left = sum_text([term for term in terms if term[1]], steps)
            equations.append(f"{left} = {given_text(-step.F[i])}")
        found = [f"{indexed('Δ', i)} = {given_text(step.direction[i])}" for i in step.active]
        jump = f" So {unknown(step.j)} jumps to zero." if len(step.shrinking) == 1 else ""
        return [
            f"Sort the rows. F = {vector_text(step.F)}, so the worst row is j = {step.j + 1}, and "
            f"the active rows are N = {set_text(step.active)}.",
            f"First move: shrink {unknown(step.j)}. "
            f"{_trials_text('p', step.shrinking, [step.j])}{jump}",
            "Second move: Newton, from the same x. The active block of the Jacobian gives "
            f"{listing(equations)}, so {listing(found)}. "
            f"{_trials_text('q', step.newton, step.active)}",
            "Make both moves at once.",
        ]

    def _answer(self) -> object:
        return tuple(float(it) if it % 1 else int(it) for it in self._step.following)


def _system_and_start(dice: Dice, p: int, q: int) -> tuple[list[Row], Point] | None:
    """Draw a start and a whole Newton step, and then rows to fit them. None if none fit."""
    j, first, second = dice.shuffled(range(N))
    direction = {i: -dice.between(1, 3) for i in (first, second)}
    # By Lemma 5.3 the step takes at most half. With a 5, the trial p = 2 has only one decimal.
    x_j = 5 if p == 2 else dice.between(3, 6)
    x = tuple(x_j if i == j else dice.between(-2 * direction[i], 7) for i in range(N))
    full = moved(x, direction, 1)
    rows = []
    for i, overshoots in [(first, q > 0), (second, False)]:
        fitting = [it for it in _active_rows(i, x, direction) if (it.F(full) < 0) == overshoots]
        if not fitting:
            return None
        rows.append(dice.pick(fitting))
    if not (rows[0].derivative(x, second) or rows[1].derivative(x, first)):
        return None
    for row in dice.shuffled(_rows_without_b(j)):
        worst = row._replace(b=dice.between(0, LARGEST_VALUE) if p else 0)
        system = sorted([*rows, worst])
        is_worst = max(it.F(x) for it in rows) < worst.F(x) <= LARGEST_VALUE
        if is_worst and any(it.b for it in system):
            trials = search(system, x, {j: -x_j}, DELTA1), search(system, x, direction, DELTA2)
            if (len(trials[0]), len(trials[1])) == (p + 1, q + 1):
                return system, x
    return None


def _active_rows(own: int, x: Point, direction: dict[int, int]) -> Iterator[Row]:
    """The rows that are positive at x, and for which `direction` is Newton's step."""
    for row in _rows_without_b(own):
        F = -sum(row.derivative(x, l) * change for l, change in direction.items())
        if 0 < F < LARGEST_VALUE and 0 <= row.F(x) - F <= LARGEST_VALUE:
            yield row._replace(b=row.F(x) - F)


def _rows_without_b(own: int) -> list[Row]:
    choices = product(range(1, 5), tails_among(range(N), own), range(1, 4))
    return [Row(own, d, {tail: w}) for d, tail, w in choices]


def _trials_text(letter: str, trials: list[Trial], watched: list[int]) -> str:
    sentences = []
    for k, trial in enumerate(trials):
        values = zip(watched, trial.F, strict=True)
        F = listing(f"{indexed('F', i)} = {given_text(value)}" for i, value in values)
        verdict = "accepted" if k == len(trials) - 1 else "rejected"
        sentences.append(
            f"The trial {letter} = {k} is {values_text(trial.x, watched)}, with {F}: {verdict}."
        )
    return " ".join(sentences)
