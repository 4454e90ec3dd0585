"""Drawing in layers of SVG, so that a change redraws only the layers that depend on it.

The browser stacks them as images. A still is the same layers on one figure.
"""

import io
import re
from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import TypeVar

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure, FigureBase

from ..figures.column import Column, Stack
from ..figures.sheet import Sheet

# A function and its arguments, which are hashable and settle all that it draws. The first layer
# of a picture is given the figure, and makes the axes. Each later one is given those axes.
Layer = tuple[Callable[..., object], *tuple[Hashable, ...]]
Returned = TypeVar("Returned")

POINTS = 72  # to an inch; SVG counts in them
# A hundredth of a point is fine enough for the corner of a line.
CORNER = re.compile(r"^L (-?\d+\.\d\d)\d* (-?\d+\.\d\d)\d* $", re.M)
NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
RANDOM_NAME = re.compile(r'(?<=["#])[a-z]+[0-9a-f]{10}(?=[")])')


class Easel:
    """Turns layers into SVG, and keeps the recent ones."""

    def __init__(self, height: float, layout: str | None) -> None:
        self.height, self.layout = height, layout
        self.base = lru_cache(6)(self._base)
        self.layer = lru_cache(48)(self._layer)

    def _base(self, base: Layer, stack: Stack) -> tuple[Figure, str]:
        """A figure with its axes, and their SVG. With no stack they stand where `base` says."""
        figure = Column(stack, POINTS) if stack else Sheet(self.height, POINTS, self.layout)
        figure.patch.set_visible(False)
        make_axes(figure, base)
        return figure, _svg(figure, [figure])

    def _layer(self, base: Layer, stack: Stack, layer: Layer) -> str:
        draw, *arguments = layer
        figure, _ = self.base(base, stack)
        return overlay(figure, lambda *axes: draw(*axes, *arguments))[0]


def overlay(figure: Figure, draw: Callable[..., Returned]) -> tuple[str, Returned]:
    """The SVG of what `draw` adds to the axes, and what it returns. The axes stay clean."""
    before = set(_artists(figure))
    try:
        outcome = draw(*figure.axes)
        added = [artist for artist in _artists(figure) if artist not in before]
        return _svg(figure, sorted(added, key=Artist.get_zorder)), outcome
    finally:
        for artist in set(_artists(figure)) - before:
            artist.remove()


def make_axes(figure: Figure, base: Layer) -> None:
    draw, *arguments = base
    draw(figure, *arguments)
    for axes in figure.axes:
        axes.autoscale_view()
        axes.set_autoscale_on(False)


def draw_all(figure: Figure, layers: Sequence[Layer]) -> object:
    """All layers on one figure, stacked as in the browser. Returns what the last one returns."""
    make_axes(figure, layers[0])
    outcome = None
    for level, (draw, *arguments) in enumerate(layers[1:], start=1):
        before = set(_artists(figure))
        outcome = draw(*figure.axes, *arguments)
        for artist in set(_artists(figure)) - before:
            artist.zorder += 100 * level
    return outcome


def panels(figure: Figure, *spans: tuple[float, float], top: float = 0.9) -> list[Axes]:
    """Axes side by side, each from a left to a right fraction of the width."""
    return [figure.add_axes((left, 0.14, right - left, top - 0.14)) for left, right in spans]


def side_legend(figure: FigureBase, handles: Sequence[Artist], left: float = 0.78) -> None:
    figure.legend(handles=handles, loc="upper left", bbox_to_anchor=(left, 0.92), labelspacing=0.6)


def _artists(figure: Figure) -> list[Artist]:
    on_axes = [artist for axes in figure.axes for artist in axes.get_children()]
    return [*on_axes, *figure.texts, *figure.legends]


def _svg(figure: Figure, artists: Sequence[Artist]) -> str:
    width, height = figure.bbox.size
    file = io.StringIO()
    renderer = RendererSVG(width, height, file, metadata=NO_METADATA)
    for artist in artists:
        artist.draw(renderer)
    renderer.finalize()
    svg = CORNER.sub(r"L \1 \2", file.getvalue())
    # Matplotlib names shapes at random. Numbered, equal pictures are equal and are not resent.
    names: dict[str, str] = {}
    return RANDOM_NAME.sub(lambda it: names.setdefault(it[0], f"n{len(names)}"), svg)
