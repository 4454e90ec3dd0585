"""The kind "supports": list them all, from the dependency graph."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from IPython.display import publish_display_data

from npa_core.gallery.whole import Dice, Row, first_drawn, tails_among

from ..exercises.checking import require
from ..exercises.supports import _compare
from ..figures.graph import draw_graph
from ..figures.output import picture
from ..notation import listing, set_text
from .page import Formula
from .places import places_for
from .problem import Problem


class Case(NamedTuple):
    """Some choices, and the sets `least` and `most` between which their supports lie."""

    choices: dict[int, bool]  # whether each of these indices is in
    least: set[int]
    most: set[int]


class Supports(Problem):
    kind = "supports"

    def _draw(self, dice: Dice) -> None:
        n = dice.between(5, 7)
        self._rows = first_drawn(lambda: _graph(dice, n))

    def _question(self) -> list[str | Formula]:
        return [
            "List the supports of all nonnegative solutions of this system. Its tensor is a "
            "nonsingular M-tensor, so its dependency graph is all that you need.",
            self._equations(),
            "Answer with a list of sets, in any order and counting from 1, such as [{1}, {1, 2}].",
        ]

    def _ipython_display_(self) -> None:
        """Show the text and the graph as two outputs, since a PDF takes only one from each."""
        forms = {"text/html": self._repr_html_(), "text/markdown": self._repr_markdown_()}
        publish_display_data(forms | {"text/plain": repr(self)})
        arrows = [
            f"{_members(tail)} feeds {row.own + 1}" for row in self._rows for tail in row.weights
        ]
        alt = f"The source is {self.b.argmax() + 1}, and {listing(arrows)}."
        places, joints = places_for(self._rows)
        with picture(alt) as figure:
            draw_graph(figure.subplots(), self.A, self.b, np.array(places), joints, margin=0.6)

    def _mark(self, answer: Any) -> None:
        require(isinstance(answer, Iterable), "Give a list of sets, such as [{1}, {1, 2}].")
        _compare(answer, self.A, self.b)

    def _working(self) -> list[str]:
        first, *others = _cases(self._rows, {})
        paragraphs = [
            "By Theorem 8.1, the supports are the sets that are closed and grounded. "
            f"Spreading from the source {self.b.argmax() + 1} gives the minimal one, "
            f"{_members(first.least)}. "
            f"Pruning from everything leaves the maximal one, {_members(first.most)}.",
            "For the rest, take an undecided index. "
            "Put it in and spread, or leave it out and prune. A support must hold the spread set "
            "and lie within the pruned one, though neither need be a support itself.",
        ]
        for choices, least, most in others:
            words = [f"{i + 1} {'in' if is_in else 'out'}" for i, is_in in choices.items()]
            if least == most:
                outcome = f"spreading and pruning both give {_members(least)}: a support."
            else:
                outcome = f"spreading gives {_members(least)}, and pruning leaves {_members(most)}."
            if not least <= most:
                outcome += f" That lacks {_members(least - most)}, so this case has no support."
            paragraphs.append(f"With {listing(words)}, {outcome}")
        return paragraphs

    def _answer(self) -> object:
        return f"[{', '.join(map(_members, sorted(_supports(self._rows), key=len)))}]"


def _graph(dice: Dice, n: int) -> list[Row] | None:
    """Draw one source, and a term for every other row, with two for one. None if it won't do."""
    source, double, *others = dice.shuffled(range(n))
    rows = [Row(source, 1, {}, 1)]
    for own in [double, *others]:
        tails = dice.shuffled(tails_among(range(n), own))[: 2 if own == double else 1]
        # With this diagonal, the ones are a certificate.
        rows.append(Row(own, len(tails) + 1, dict.fromkeys(tails, 1)))
    terms = [(row.own, set(tail)) for row in rows for tail in row.weights]
    has_pair = any(i != l and i in b and l in a for i, a in terms for l, b in terms)
    if not has_pair or len(_pruned(rows, set(range(n)))) < n - 1:
        return None
    return sorted(rows) if 4 <= len(_supports(rows)) <= 5 else None


def _supports(rows: list[Row]) -> list[set[int]]:
    return [case.least for case in _cases(rows, {}) if case.least == case.most]


def _cases(rows: list[Row], choices: dict[int, bool]) -> Iterator[Case]:
    """The case with these choices, and all into which it splits."""
    taken = {i for i, is_in in choices.items() if is_in}
    least = _spread(rows, taken)
    most = _pruned(rows, set(range(len(rows))) - (choices.keys() - taken))
    yield Case(choices, least, most)
    if least < most:
        for is_in in (False, True):
            yield from _cases(rows, choices | {min(most - least): is_in})


def _spread(rows: list[Row], taken: set[int]) -> set[int]:
    inside = taken | {row.own for row in rows if row.b}
    for _ in rows:
        inside |= {row.own for row in rows if any(map(inside.issuperset, row.weights))}
    return inside


def _pruned(rows: list[Row], allowed: set[int]) -> set[int]:
    live = [(row.own, it) for row in rows for it in row.weights if allowed >= {row.own, *it}]
    walkers = {row.own for row in rows if row.b}
    for _ in rows:
        walkers |= {own for own, tail in live if not walkers.isdisjoint(tail)}
    return walkers if walkers == allowed else _pruned(rows, walkers)


def _members(indices: Iterable[int]) -> str:
    return set_text(sorted(set(indices)))
