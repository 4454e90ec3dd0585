"""The kind "certificate": find one, or the opposite evidence.

The three rows form a cycle, and each compares its own unknown with the next: it is positive when
x_own > ratio · x_next. So there is a certificate exactly when the ratios' product is below 1.
"""

from fractions import Fraction
from itertools import product
from math import prod

from npa_core import SparseTensor
from npa_core.checks.arrays import Array
from npa_core.equations.spelling import LATEX
from npa_core.equations.write import aligned, left_sides
from npa_core.gallery.whole import Dice, Point, Row, first_drawn

from ..exercises.checking import Wrong, require
from ..exercises.on_paper import as_point, tuple_form
from ..notation import SCREEN, indexed, listing, vector_text
from .page import Formula
from .problem import Problem, unknown

N = 3
RATIOS = sorted({Fraction(top, bottom) for top in range(1, 7) for bottom in range(1, 7)})
SMALL_POINTS = sorted(product(range(1, 9), repeat=N), key=sum)
ROUNDING = 1e-12


class Certificate(Problem):
    kind = "certificate"

    def _draw(self, dice: Dice) -> None:
        self._exists = dice.pick([True, False])
        self._rows, self._ratios, self._evidence = first_drawn(lambda: self._cycle(dice))

    def _cycle(self, dice: Dice) -> tuple[list[Row], list[Fraction], Point] | None:
        order = dice.shuffled(range(N))
        ratios = [dice.pick(RATIOS) for _ in order]
        gain = prod(ratios)
        # Near 1 the evidence is seldom hit by luck. A ratio on each side of 1 rules out the ones.
        is_near_one = 1 < 2 * gain < 2 if self._exists else 1 < gain < 2
        if not (is_near_one and min(ratios) < 1 < max(ratios)):
            return None
        rows = []
        for own, other, ratio in zip(order, [*order[1:], order[0]], ratios, strict=True):
            tail, power = dice.pick([((other, other), 2), (tuple(sorted([own, other])), 1)])
            rows.append(Row(own, ratio.denominator**power, {tail: ratio.numerator**power}))
        for x in SMALL_POINTS:
            if all((row.F(x) > 0) == self._exists for row in rows):
                return rows, ratios, x
        return None

    def _question(self) -> list[str | Formula]:
        A = SparseTensor.from_dense(self.A)
        lines = [f"{indexed('(A x²)', i)} = {it}" for i, it in enumerate(left_sides(A, SCREEN))]
        latex = aligned((f"(A x^2)_{i + 1}", it) for i, it in enumerate(left_sides(A, LATEX)))
        return [
            "Is this Z-tensor a nonsingular M-tensor? "
            "Find a certificate, or show that there is none.",
            Formula(lines, latex),
            f"Either way, answer with one tuple {tuple_form(N)}. A certificate has x > 0 and "
            "A x² > 0. To show that there is none, give an x ≥ 0, not all zero, with A x² ≤ 0 "
            "(test 4 of Theorem 2.2).",
        ]

    def _mark(self, answer: object) -> None:
        require(
            not isinstance(answer, str | bool),
            "Give the evidence as a tuple. If there is no certificate, an x that breaks test 4 "
            "shows it.",
        )
        x = as_point(answer, N)
        require(
            x.min() >= 0 and x.any(),
            "A certificate is positive in every component, and test 4 asks for an x ≥ 0 that is "
            "not zero.",
        )
        exact = [Fraction(it) for it in x.tolist()]  # no size of x can overflow or underflow
        signs = {}
        for row in self._rows:
            allowance = Fraction(ROUNDING) * row.d * exact[row.own] ** 2
            F = row.F(exact)
            if abs(F) <= allowance:
                signs[row.own] = 0
            else:
                signs[row.own] = 1 if F > 0 else -1
        if min(signs.values()) > 0 or max(signs.values()) <= 0:
            return
        low, high = min(signs, key=signs.__getitem__), max(signs, key=signs.__getitem__)
        fault = "negative" if signs[low] else "zero, and not strictly positive"
        whose = "Your x"
        if not 1e-100 < x.max() < 1e100:  # its squares are out of range
            whose, x = "Scaled to a largest component of 1, your x", x / x.max()
        raise Wrong(
            f"{whose} gives A x² = {vector_text(self._image(x))}. It is no certificate, "
            f"since row {low + 1} is {fault}. Nor does it break test 4, since row {high + 1} is "
            "positive. Each row bounds the ratio of two unknowns: can all three bounds hold?"
        )

    def _image(self, x: Array | Point) -> list[float]:
        return [row.F(list(x)) for row in sorted(self._rows)]

    def _working(self) -> list[str]:
        x, sign = self._evidence, ">" if self._exists else "≤"
        bounds, checks = [], []
        for row, ratio in zip(self._rows, self._ratios, strict=True):
            (other,) = {i for tail in row.weights for i in tail} - {row.own}
            factor = "" if ratio == 1 else f"{ratio} · "
            bounds.append(f"row {row.own + 1} when {unknown(row.own)} > {factor}{unknown(other)}")
            checks.append(f"{x[row.own]} {sign} {factor}{x[other]}")
        gain = f"{' · '.join(map(str, self._ratios))} = {prod(self._ratios)}"
        if self._exists:
            verdict = "That is so, and leaves room to choose each unknown a little above its bound."
            ending = "So x is a certificate, and A is a nonsingular M-tensor by Theorem 2.2."
        else:
            verdict = (
                "It is not, so there is no certificate. For the evidence, turn every bound round, "
                "and choose each unknown at or a little below its bound."
            )
            ending = "So x breaks test 4 of Theorem 2.2, and A is not a nonsingular M-tensor."
        return [
            "Let x > 0. In each row, divide by the row's own unknown or take a square root. The "
            f"rows are positive exactly in these cases: {listing(bounds)}.",
            f"Multiply the three bounds, and the unknowns cancel. So a certificate needs {gain} to "
            f"be below 1. {verdict}",
            f"Only the direction matters, so try small whole numbers. At x = {x} we have "
            f"{listing(checks)}, and A x² = {vector_text(self._image(x))}. {ending}",
        ]

    def _answer(self) -> object:
        return self._evidence
