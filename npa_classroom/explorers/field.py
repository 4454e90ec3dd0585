"""An explorer for a field with a movable source."""

from __future__ import annotations

from functools import lru_cache
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.figure import Figure

from npa_core import gallery, solve
from npa_core.checks.arrays import Array

from ..figures import keys
from ..figures.column import Slot, Stack, key_rows
from ..figures.style import ALERT, INK, SOLUTION_STYLES
from .controls import row
from .frame import Explorer, Target
from .layers import Layer
from .series import Batch, Series, grid
from .sliders import slider

KINDS: tuple[Literal["minimal", "maximal"], ...] = ("minimal", "maximal")
HIGHEST = 0.9
# Zero is transparent, in the field and on the bar alike, and so takes the colour of the page.
SHADES = LinearSegmentedColormap.from_list(
    "field", [to_rgba("#0A8CA8", a) for a in (0, 1)], gamma=0.6
)
IMAGE: keys.Look = {"cmap": SHADES, "vmin": 0, "vmax": HIGHEST, "origin": "lower", "aspect": "auto"}


class SourceExplorer(Explorer):
    """Move the source of a field, and compare the minimal solution with the maximal one.

    The field solves u² Δu = −f on the unit square, with u = 0.1 on its edge and f > 0 on a small
    disc. As the last line of a cell, it shows itself.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> explorer = cr.SourceExplorer()
    >>> explorer.controls["across"].value = 0.5
    >>> print(explorer.verdict)
    Of 1,681 grid points, the minimal solution is positive...
    """

    subject = "The field u on the unit square, and its profile along the line through the source."
    height = 3.1
    pads = (0, 1)
    draggable = True
    POINTS = 41

    def __init__(self) -> None:
        super().__init__()
        sliders = [
            self.add("across", slider("across", 0.3, 0.1, 0.9, 0.05, "240px")),
            self.add("up", slider("up", 0.6, 0.1, 0.9, 0.05, "220px")),
            self.add("strength", slider("f", 20, 2, 60, 2, "220px")),
        ]
        self.arrange([row(*sliders)])

    def clicked(self, x: float, y: float) -> None:
        self.slide("across", x)
        self.slide("up", y)

    def targets(self, *axes: Axes) -> list[Target]:
        place = {name: self[name] for name in ("across", "up")}
        return [(square, list(place.values()), place) for square in axes[:2]]

    def worth_recording(self) -> list[Batch]:
        tenths = [k / 10 for k in range(1, 10)]
        return [[Series({"strength": f}, grid(across=tenths, up=tenths))] for f in (2, 20, 60)]

    def backdrop(self) -> list[Layer]:
        return [(self._axes,)]

    def stack(self) -> Stack:
        square = Slot(3.1, left=0.3, right=0.2, below=0.3)
        profile = Slot(1.4, left=0.65, below=0.3)
        bar = profile._replace(left=0.45, right=3.0, is_beside=True)
        return (square, square, profile, bar, key_rows(1))

    def _axes(self, figure: Figure) -> None:
        bottom, side = 0.12, 0.76
        for left, kind in zip((0.03, 0.335), KINDS, strict=True):
            axes = figure.add_axes((left, bottom, side * self.height / figure.get_figwidth(), side))
            axes.set(title=f"{kind} solution", xticks=[0, 1], yticks=[0, 1])
            axes.set(xlim=(-0.02, 1.02), ylim=(-0.02, 1.02))
            axes.spines[:].set_visible(True)
        profile = figure.add_axes((0.7, bottom, 0.28, side), title="u along the dotted line")
        profile.set(xlim=(0, 1), ylim=(0, HIGHEST), xticks=[0, 0.5, 1], yticks=[])
        bar = figure.add_axes((0.675, bottom, 0.02, side), xticks=[], yticks=[0, 0.3, 0.6, 0.9])
        bar.imshow(
            np.linspace(0, HIGHEST, 90)[:, None],
            extent=(0, 1, 0, HIGHEST),
            interpolation="none",
            **IMAGE,
        )
        bar.spines[:].set_visible(True)
        handles = [keys.area(kind, SOLUTION_STYLES[kind][0]) for kind in KINDS]
        figure.legend(
            handles=handles, loc="upper right", bbox_to_anchor=(0.99, 0.9), handlelength=0.8
        )

    def draw_front(self, left: Axes, right: Axes, profile: Axes, _: Axes) -> str:
        line = np.linspace(0, 1, self.POINTS)
        low, high = _fields(self.POINTS, self["across"], self["up"], self["strength"])
        edges = (-line[1] / 2, 1 + line[1] / 2)
        for axes, u, kind in zip((left, right), (low, high), KINDS, strict=True):
            axes.imshow(u, extent=(*edges, *edges), interpolation="none", **IMAGE)
            axes.plot([0, 1], [self["up"]] * 2, color=ALERT, lw=1.5, ls=":")
            cut = u[round(self["up"] * (self.POINTS - 1))]
            look: keys.Look = {"fc": SOLUTION_STYLES[kind][0], "ec": INK, "lw": 1}
            profile.fill_between(line, cut, zorder=3 if kind == "minimal" else 2, **look)
        return (
            f"Of {low.size:,} grid points, the minimal solution is positive at "
            f"{np.count_nonzero(low):,} (blank is zero) "
            f"and the maximal one at {np.count_nonzero(high):,}. "
            f"The maximal one peaks at u = {high.max():.3f}."
        )


@lru_cache(16)
def _fields(points: int, across: float, up: float, strength: float) -> list[Array]:
    inner = np.linspace(0, 1, points)[1:-1]
    on_disc = np.hypot(inner - across, inner[:, None] - up) < 0.09
    A, b = gallery.klein_gordon(strength * on_disc, boundary=0.1)
    return [solve(A, b, which=kind).x.reshape(points, points) for kind in KINDS]
