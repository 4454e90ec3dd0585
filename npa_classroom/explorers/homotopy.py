"""An explorer for the path that the homotopy method follows."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from npa_core import all_solutions, gallery, identity, methods

from ..figures import keys, plane
from ..figures.column import Slot, Stack, key_rows
from ..figures.style import GREY, METHOD_STYLES, PAPER, label_style, solution_style
from ..notation import given_text, solution_kinds, vector_text
from ..verdicts import list_text
from .controls import row, toggle
from .frame import Explorer
from .layers import Layer, panels, side_legend
from .sliders import slider

RIGHT_SIDES = {False: (0, 8), True: (8, 8)}  # by whether b₁ > 0
ORANGE = METHOD_STYLES["HM"][0]
PATH: keys.Look = {"color": GREY, "lw": 1.5}
PREDICTION: keys.Look = {"color": ORANGE, "ls": "--", "marker": "s", "mfc": PAPER, "ms": 6}
CORRECTION: keys.Look = {"color": ORANGE, "lw": 2.5, "marker": "s", "ms": 6}


class HomotopyExplorer(Explorer):
    """Slide t along the homotopy's path in the paper's example, with b_1 > 0 or b_1 = 0.

    The blend is t A + (1 − t) I. As the last line of a cell, it shows itself.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> explorer = cr.HomotopyExplorer()
    >>> explorer.controls["t"].value = 1.0
    >>> print(explorer.verdict)
    t = 1 and b = (8, 8). There...
    """

    subject = (
        "The curves of the blended system at one t, the paths of its solutions, and HM's steps."
    )

    def __init__(self) -> None:
        super().__init__()
        self.A = gallery.two_solutions().A
        self.paths = {}
        for on in (False, True):
            by_time = [
                all_solutions(self.blend(t), RIGHT_SIDES[on]) for t in np.linspace(1e-6, 1, 21)
            ]
            self.paths[on] = np.array([[found.x for found in solutions] for solutions in by_time])
        t = self.add("t", slider("t", 0.4, 0, 1, 0.05, "400px"))
        self.arrange([row(t, self.add("on", toggle("b₁ > 0", True)))])

    def blend(self, t: float) -> np.ndarray:
        return t * self.A + (1 - t) * identity(4, 2)

    def backdrop(self) -> list[Layer]:
        return [(self._axes, self["on"]), (self._keys, self["on"], self["on"] or self["t"] == 0)]

    def stack(self) -> Stack:
        return (Slot(2), Slot(1.7), key_rows(4))

    def _axes(self, figure: Figure, on: bool) -> None:
        curves, paths = panels(figure, (0.06, 0.37), (0.45, 0.77))
        plane.frame_plane(curves, (5, 3))
        curves.set_title("x₁³ − 2t x₁²x₂ = b₁,   x₂³ = 8")
        paths.plot(np.linspace(0, 1, 21), self.paths[on][:, :, 0], **PATH)
        paths.set(xlabel="t", ylabel="x₁(t)", ylim=(1.9, 4.5) if on else (-0.25, 4.5))
        paths.set_title("HM's steps" if on else "HM cannot start")
        run = methods.homotopy(self.A, RIGHT_SIDES[on], scale=False)
        for before, step in pairwise(run.history):
            look = PREDICTION if step.predicted else CORRECTION
            paths.plot(
                np.array([before.t, step.t]), [before.x[0], step.x[0]], **look, markevery=[1]
            )
        if not on:
            paths.text(0.3, 0.4, "two paths, no tangent", **label_style())

    def _keys(self, curves: Axes, _: Axes, on: bool, unique: bool) -> None:
        handles = keys.system(rays=not on) + keys.solutions(solution_kinds(1 if unique else 2))
        handles.append(keys.line("path", **PATH))
        if on:
            handles.append(keys.line("Euler prediction", **PREDICTION))
            handles.append(keys.line("correction", **CORRECTION))
        side_legend(curves.figure, handles)

    def draw_front(self, curves: Axes, paths: Axes) -> str:
        A = self.blend(self["t"])
        b = RIGHT_SIDES[self["on"]]
        solutions = all_solutions(A, b)
        plane.draw_system(curves, A, b)
        plane.draw_solutions(curves, solutions)
        for found, kind in zip(solutions, solution_kinds(len(solutions)), strict=True):
            paths.plot(self["t"], found.x[0], **solution_style(kind))
        return f"t = {given_text(self['t'])} and b = {vector_text(b)}. {list_text(solutions)}"
