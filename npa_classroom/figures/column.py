"""A figure for a narrow screen. It takes the calls meant for a wide one, and stacks their parts."""

import re
import textwrap
from typing import Any, Literal, NamedTuple, TypeAlias

from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.text import Text

from .sheet import Sheet
from .style import Look

# Lengths are in inches. At this width, text of this size has 11 pixels on a picture of 274.
WIDTH = 3.6
SMALLEST_TEXT = 10.5
LINE = 0.2
HEADING_LETTERS = 40  # on a line
KEY_LETTERS = 18  # on a line, in each of two columns


class Slot(NamedTuple):
    """The room for one part, and its margins."""

    height: float
    left: float = 0.6
    right: float = 0.12
    above: float = 0.3
    below: float = 0.5
    is_beside: bool = False  # the one before it, and as high
    holds: Literal["panel", "heading", "keys"] = "panel"


Stack: TypeAlias = tuple[Slot, ...]


def bare(height: float, above: float = 0.3, below: float = 0.05) -> Slot:
    """A slot for a panel without axes."""
    return Slot(height, left=0.05, right=0.05, above=above, below=below)


def heading(text: str) -> Slot:
    return Slot(LINE * len(_lines_of(text)), above=0.05, below=0, holds="heading")


def key_rows(count: int) -> Slot:
    return Slot(LINE * count, above=0, below=0.08, holds="keys")


def _lines_of(text: str) -> list[str]:
    """Break at the wide gaps between equations, and elsewhere only if one is too long."""
    lines: list[str] = []
    for phrase in re.split(" {2,}", text):
        if lines and len(lines[-1]) + 3 + len(phrase) <= HEADING_LETTERS:
            lines[-1] += f"   {phrase}"
        else:
            lines += textwrap.wrap(phrase, HEADING_LETTERS)
    return lines


class Column(Sheet):
    """A narrow figure: each panel, legend or heading takes the next slot of its kind."""

    def __init__(self, stack: Stack, dpi: float) -> None:
        height = sum(it.above + it.height + it.below for it in stack if not it.is_beside)
        super().__init__(height, dpi)
        self.set_figwidth(WIDTH)
        self._boxes: dict[str, list[tuple[float, ...]]] = {"panel": [], "heading": [], "keys": []}
        edge = bottom = height
        for slot in stack:
            if not slot.is_beside:
                bottom = edge - slot.above - slot.height
                edge = bottom - slot.below
            width = WIDTH - slot.left - slot.right
            box = (slot.left / WIDTH, bottom / height, width / WIDTH, slot.height / height)
            self._boxes[slot.holds].append(box)

    def _top(self, kind: str, number: int) -> float:
        _, bottom, _, height = self._boxes[kind][number]
        return float(bottom + height)

    def add_axes(self, *_: Any, **look: Any) -> Axes:
        return super().add_axes(self._boxes["panel"][len(self.axes)], **look)

    def text(self, *data: Any, **_: Any) -> Text:
        lines = "\n".join(_lines_of(data[2]))
        return super().text(0.5, self._top("heading", 0), lines, ha="center", va="top")

    def text_look(self, given: Look) -> Look:
        look = super().text_look(given)
        return look | {"fontsize": max(look["fontsize"], SMALLEST_TEXT)}

    def legend(self, *_: Any, **look: Any) -> Legend:
        return super().legend(
            look["handles"],
            [textwrap.fill(handle.get_label(), KEY_LETTERS) for handle in look["handles"]],
            title=look.get("title"),
            loc="upper center",
            bbox_to_anchor=(0.5, self._top("keys", len(self.legends))),
            ncols=2,
            fontsize=SMALLEST_TEXT,
            borderpad=0,
            borderaxespad=0,
            columnspacing=0.8,
            handletextpad=0.4,
            labelspacing=0.3,
        )
