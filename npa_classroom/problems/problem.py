"""What all kinds of problem share."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

import numpy as np

from npa_core import SparseTensor, format_system
from npa_core.checks.arrays import Array
from npa_core.equations.write import left_sides
from npa_core.gallery.whole import Dice, Row, as_system

from ..exercises.checking import Feedback, feedback_on
from ..notation import SCREEN, given_text, indexed, listing
from .exact import Exact
from .page import Formula, Page
from .seeds import dice_for


class Problem(ABC):
    """A practice problem. It shows itself as the last line of a cell, or through `display`."""

    kind: str
    _rows: list[Row]

    def __init__(self, seed: int | float | str) -> None:
        self.seed = seed
        self._draw(dice_for(self.kind, seed))

    @property
    def A(self) -> Array:
        """The tensor. It is a copy, so changing it does not change the problem."""
        return np.asarray(as_system(self._rows).A)

    @property
    def b(self) -> Array:
        """The right-hand side, also a copy."""
        return as_system(self._rows).b

    def check(self, answer: object) -> Feedback:
        """Mark an answer, as `cr.check` does. ``...`` means no answer yet."""
        return feedback_on(self._mark, answer)

    def solution(self) -> Page:
        """The working for these numbers. It ends with the answer, ready to be checked."""
        return self._page("Solution", [*self._working(), f"Answer: {self._answer()}"])

    @abstractmethod
    def _draw(self, dice: Dice) -> None:
        """Choose the rows, and whatever else is given."""

    @abstractmethod
    def _question(self) -> list[str | Formula]:
        """The statement, which ends with the form of the answer."""

    @abstractmethod
    def _mark(self, answer: object) -> None:
        """Raise `Wrong` unless the answer is right."""

    @abstractmethod
    def _working(self) -> list[str]:
        """The paragraphs of the solution."""

    @abstractmethod
    def _answer(self) -> object:
        """A right answer, as a student would type it."""

    def _equations(self) -> Formula:
        lefts = left_sides(SparseTensor.from_dense(self.A), SCREEN)
        lines = [f"{left} = {right:g}" for left, right in zip(lefts, self.b, strict=True)]
        return Formula(lines, format_system(self.A, self.b, latex=True))

    def _page(self, title: str, blocks: Iterable[str | Formula]) -> Page:
        return Page(title, f"cr.practice({self.kind!r}, seed={self.seed!r})", list(blocks))

    def _statement(self) -> Page:
        return self._page("Problem", self._question())

    def __repr__(self) -> str:
        return repr(self._statement())

    def _repr_html_(self) -> str:
        return self._statement()._repr_html_()

    def _repr_markdown_(self) -> str:
        return self._statement()._repr_markdown_()


def unknown(i: int) -> str:
    return indexed("x", i)


def values_text(x: Sequence[Exact], indices: Iterable[int]) -> str:
    """Some components in words, as in "x₁ = 2 and x₃ = 0"."""
    return listing(f"{unknown(i)} = {given_text(x[i])}" for i in sorted(indices))
