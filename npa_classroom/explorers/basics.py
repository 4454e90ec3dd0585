"""Explorers for eigenvalues, for M-tensors and for a vanishing b_i."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from npa_core import all_solutions, apply, classify, gallery, identity, solve, spectral_radius

from ..figures import keys, plane
from ..figures.column import Slot, Stack, key_rows
from ..figures.style import ALERT, GREY, INK, PALE, line_style, log_axis, solution_style
from ..notation import given_text, given_vector_text, solution_kinds, vector_text
from ..verdicts import list_text
from .controls import chooser, row
from .frame import Explorer
from .layers import Layer, panels, side_legend
from .series import Batch, Series, every_value, grid
from .sliders import slider

NONNEGATIVE_TENSORS = {
    "(x₁x₂ + 2x₂², x₁² + 2x₁x₂)": np.array([[[0.0, 1], [0, 2]], [[1, 2], [0, 0]]]),
    "(4x₂², x₁²)": np.array([[[0.0, 0], [0, 4]], [[1, 0], [0, 0]]]),
    "(2x₁x₂, x₂²)": np.array([[[0.0, 2], [0, 0]], [[0, 0], [0, 1]]]),
}
# The ends and the step of the slider for each. The seesaw's steps must include 0.707.
SLOPES = dict.fromkeys(NONNEGATIVE_TENSORS, (0.3, 1.6, 0.05))
SLOPES["(4x₂², x₁²)"] = (0.303, 1.616, 0.101)
BRACKET: keys.Look = {"marker": "o", "color": GREY, "lw": 4, "ms": 9}
EVIDENCE: keys.Look = {"marker": "X", "ls": "", "color": INK, "ms": 10}
LEVEL: keys.Look = {"color": ALERT, "ls": "--"}


class RatioExplorer(Explorer):
    """Turn a positive vector, and watch its two ratios close in on ρ(B).

    The ratios are (B x²)_i / x_i². As the last line of a cell, it shows itself.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> explorer = cr.RatioExplorer()
    >>> explorer.controls["slope"].value = 1.0
    >>> print(explorer.verdict)
    At x = (1, 1) both ratios are 3:...
    """

    subject = "The two ratios of B against the direction of x, and the spectral radius."

    def __init__(self) -> None:
        super().__init__()
        self._radii = {name: spectral_radius(B) for name, B in NONNEGATIVE_TENSORS.items()}
        tensor = self.add("tensor", chooser("B x² =", list(NONNEGATIVE_TENSORS)))
        slope = self.add("slope", slider("x₂ / x₁", 1.3, *SLOPES[tensor.value], "360px"))
        self.arrange([row(tensor, slope)])

    def adapt(self, name: str) -> None:
        if name == "tensor":
            slope = self.controls["slope"]
            slope.min, slope.max, slope.step = SLOPES[self["tensor"]]

    def worth_recording(self) -> list[Batch]:
        # Each tensor has the others' steps too, so that the slider stays when the menu changes.
        slopes = sorted({x for it in SLOPES.values() for x in every_value(slider("", it[0], *it))})
        within = [x for x in slopes if all(low <= x <= high for low, high, _ in SLOPES.values())]
        return [[Series({"tensor": name}, grid(slope=within)) for name in SLOPES]]

    def backdrop(self) -> list[Layer]:
        return [(self._axes, self["tensor"])]

    def stack(self) -> Stack:
        return (Slot(2.3), key_rows(2))

    def _axes(self, figure: Figure, name: str) -> None:
        B = NONNEGATIVE_TENSORS[name]
        rho = self._radii[name]
        slopes = np.linspace(0.25, 1.65, 100)
        ones = np.ones_like(slopes)
        curves = plane.values_on_grid(B, (0, 0), ones, slopes) / [ones, slopes**2]
        (axes,) = panels(figure, (0.08, 0.77))
        for i, curve in enumerate(curves):
            axes.plot(slopes, curve, **line_style("", i), label=f"ratio of row {i + 1}")
        axes.plot(slopes[[0, -1]], [rho, rho], color=GREY, ls=":", label=f"ρ(B) = {rho:.4g}")
        axes.set(title=f"B x² = {name}", xlabel="x₂ / x₁", ylabel="(B x²)ᵢ / xᵢ²")
        axes.set(xlim=slopes[[0, -1]], ylim=(0, 3.2 * rho))
        side_legend(figure, [*axes.lines, keys.line("bracket at x", **BRACKET)])

    def draw_front(self, axes: Axes) -> str:
        x = np.array([1, self["slope"]])
        low, high = sorted(apply(NONNEGATIVE_TENSORS[self["tensor"]], x) / x**2)
        axes.plot([x[1]] * 2, [low, high], **BRACKET)
        if np.isclose(low, high, rtol=1e-12, atol=0):
            return f"At x = {given_vector_text(x)} both ratios are {high:.4g}: x is an eigenvector."
        if np.isclose(low, high, rtol=1e-3, atol=0):
            return (
                f"At x = {given_vector_text(x)} the ratios are {low:.4g} and {high:.4g}, which "
                "agree to three digits: x is an eigenvector, but for rounding."
            )
        return (
            f"At x = {given_vector_text(x)} the ratios differ, "
            f"and show that {low:.4g} ≤ ρ(B) ≤ {high:.4g}."
        )


class ShiftExplorer(Explorer):
    """Slide s across ρ(B) in A = sI − B.

    The wedge of certificates closes, and the solution grows without bound. As the last line of a
    cell, it shows itself.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> explorer = cr.ShiftExplorer()
    >>> explorer.controls["s"].value = 2.0
    >>> print(explorer.verdict)
    s = 2 and ρ(B) = 2. A is...
    """

    subject = "The wedge of positive x with A x² ≥ 0, and the size of the solution against s."

    def __init__(self) -> None:
        super().__init__()
        self.B = NONNEGATIVE_TENSORS["(4x₂², x₁²)"]
        self.rho = spectral_radius(self.B)
        self.shifts = self.rho + np.geomspace(1e-3, 2, 40)
        self.sizes = [solve(s * identity(3, 2) - self.B, [1, 1]).x.max() for s in self.shifts]
        self.arrange([self.add("s", slider("s", 3, 1, 4, 0.05, "480px"))])

    def backdrop(self) -> list[Layer]:
        return [(self._axes,), (self._keys, round(self["s"] - self.rho, 14) > 0)]

    def stack(self) -> Stack:
        return (Slot(2.3), Slot(1.5), key_rows(3))

    def _axes(self, figure: Figure) -> None:
        wedge, growth = panels(figure, (0.07, 0.4), (0.49, 0.8))
        plane.frame_plane(wedge, 1.6)
        wedge.set_title("A x² = (s x₁² − 4x₂²,  s x₂² − x₁²)")
        growth.fill_between([1, self.rho], 0.5, 100, fc=PALE, ec="none", lw=0)
        growth.plot(self.shifts, self.sizes)
        log_axis(growth)
        growth.set(title="The solution for b = (1, 1)", xlabel="s", ylabel="largest xᵢ")
        growth.set(xlim=(0.95, 4.05), ylim=(0.5, 100), xticks=[1, 2, 3, 4])

    def _keys(self, wedge: Axes, _: Axes, certified: bool) -> None:
        handles = [
            *keys.system(),
            keys.line("certificate" if certified else "evidence", **EVIDENCE),
        ]
        for key, label in zip(handles, ["A x² ≥ 0", "row 1 is 0", "row 2 is 0"], strict=False):
            key.set_label(label)
        handles += [keys.area("no solution", PALE), keys.line("chosen s", **LEVEL)]
        side_legend(wedge.figure, handles, 0.82)

    def draw_front(self, wedge: Axes, growth: Axes) -> str:
        s = self["s"]
        A = s * identity(3, 2) - self.B
        found = classify(A)
        x = np.asarray(found.certificate) / np.max(np.asarray(found.certificate))
        plane.draw_system(wedge, A, (0, 0))
        if found.kind == "singular M":  # the wedge has closed to one ray
            wedge.plot(*np.outer(x, [0, 2]), **keys.RAY, zorder=1)
        wedge.plot(*x, **EVIDENCE)
        growth.plot([s, s], growth.get_ylim(), **LEVEL)
        image = vector_text(apply(A, x).round(10) + 0.0)
        return (
            f"s = {given_text(s)} and ρ(B) = {self.rho:.4g}. {found.message} "
            f"At x = {vector_text(x)}, A x² = {image}."
        )


class VanishingExplorer(Explorer):
    """Raise b_1 from zero in the paper's example, and see one of its two solutions vanish.

    The first equation is drawn beside the plane. As the last line of a cell, it shows itself.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> explorer = cr.VanishingExplorer()
    >>> explorer.controls["b1"].value = 1.0
    >>> print(explorer.verdict)
    b = (1, 8). There is 1 nonnegative solution:...
    """

    subject = "The graph of the first equation with x₂ = 2, and the solutions in the plane."

    def __init__(self) -> None:
        super().__init__()
        self.arrange([self.add("b1", slider("b₁", 0, 0, 12, 0.25, "480px"))])

    def backdrop(self) -> list[Layer]:
        return [(self._axes,), (self._keys, self["b1"] > 0)]

    def stack(self) -> Stack:
        return (Slot(1.7), Slot(2), key_rows(4))

    def _axes(self, figure: Figure) -> None:
        graph, curves = panels(figure, (0.06, 0.37), (0.44, 0.77))
        x1 = np.linspace(-1, 4.8, 200)
        graph.plot(x1, x1**3 - 4 * x1**2)
        graph.set(xlabel="x₁", title="Row 1 at x₂ = 2:  x₁³ − 4x₁²", xlim=(-1.1, 5), ylim=(-11, 19))
        plane.frame_plane(curves, (6, 3))
        curves.set_title("x₁³ − 2x₁²x₂ = b₁,   x₂³ = 8")

    def _keys(self, graph: Axes, _: Axes, unique: bool) -> None:
        handles = [keys.line("height b₁", **LEVEL), *keys.system(rays=not unique)]
        side_legend(graph.figure, handles + keys.solutions(solution_kinds(1 if unique else 2)))

    def draw_front(self, graph: Axes, curves: Axes) -> str:
        A, b = gallery.two_solutions((self["b1"], 8))
        solutions = all_solutions(A, b)
        graph.plot(graph.get_xlim(), [b[0]] * 2, **LEVEL)
        for found, kind in zip(solutions, solution_kinds(len(solutions)), strict=True):
            graph.plot(found.x[0], b[0], **solution_style(kind))
        plane.draw_system(curves, A, b)
        plane.draw_solutions(curves, solutions)
        return f"b = {given_vector_text(b)}. {list_text(solutions)}"
