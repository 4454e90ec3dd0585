"""One iteration of NPA at a time, with every trial of both line searches."""

from __future__ import annotations

import re

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from npa_core import Result
from npa_core.checks.arrays import Array
from npa_core.kernels.inputs import TensorLike, as_tensor

from ..figures import keys
from ..figures.charts import draw_bars
from ..figures.column import Slot, Stack, heading, key_rows
from ..figures.style import ALERT, BLUE, GREY
from ..notation import Numbers, given_text, given_vector_text, indexed, set_text, vector_text
from ..runs import NPA, NpaStep, run_method
from .controls import row
from .examples import ExampleMenu, menu_for
from .frame import Explorer
from .layers import Layer
from .series import Batch, Series, grid
from .sliders import slider

REJECTED: keys.Look = {"marker": "X", "ls": "", "color": ALERT, "ms": 9}
ACCEPTED: keys.Look = {"marker": "o", "ls": "", "color": BLUE, "ms": 9}


class StepExplorer(Explorer):
    """Take one iteration of NPA at a time, with every trial of both line searches.

    The slider k chooses the iteration. As the last line of a cell, it shows itself.

    Parameters
    ----------
    A : str, array_like or SparseTensor, default "A ring of three"
        Your own nonsingular M-tensor, with up to 30 unknowns. Or an example, as in `explore`.
    b : array_like, optional
        The right-hand side. Your own tensor needs one.
    start : array_like, optional
        The start, which is used as it is. For your own system the default is a feasible one.

    Examples
    --------
    >>> import npa_core as nc
    >>> import npa_classroom as cr
    >>> A, b = nc.parse_system("3 x^2 - x y = 0; 2 y^2 - x y = 15")
    >>> print(cr.StepExplorer(A, b, start=[2, 5]).verdict)
    k = 0: x = (2, 5), j = 2, active rows {1}, settled rows {}. The search on x₂ accepts p = 1, ...
    """

    pace = 700
    keeps_step = True
    subject = "The residuals at one iterate of NPA, and the trial steps of its two line searches."

    def __init__(
        self,
        A: str | TensorLike = "A ring of three",
        b: ArrayLike | None = None,
        *,
        start: ArrayLike | None = None,
    ) -> None:
        super().__init__()
        self.examples, first = menu_for(A, b, start)
        steps = self.add("k", slider("k", 0, 0, 0, 1, "300px"))
        menu = self.add("example", ExampleMenu(self.examples, first))
        menus = [menu] if len(self.examples) > 1 else []
        above = [row(*menus, self.add_player(steps), steps), row(*self.add_deltas())]
        with self.holding():
            self.adapt("example")
            self.arrange(above)

    def adapt(self, name: str) -> None:
        if name != "k":
            self.play.value = False
            example = self.examples[self["example"]]
            self.tensor = as_tensor(example.A)
            self.b = example.b
            self.result: Result = run_method(NPA, example.A, self.b, example.start, self.deltas)
            self.controls["k"].max = max(self.result.nit - 1, 0)
        if name == "example":  # open where both searches have something to show
            self.controls["k"].value = next(
                (k for k, step in enumerate(self.result.history[1:]) if step.q), 0
            )

    def worth_recording(self) -> list[Batch]:
        settings = grid(example=self.examples, delta1=(0.2, 0.9))
        return [[Series(setting, [{}], is_played=True)] for setting in settings]

    def F(self, x: Array) -> Array:
        return self.tensor.apply(x) - self.b

    def backdrop(self) -> list[Layer]:
        return [(self._axes, self["example"]), (self._captions, *self.deltas)]

    def stack(self) -> Stack:
        search = Slot(1.9, left=0.7, right=0.2, above=0.4, below=0.5)
        bars = Slot(1.1, left=0.7, right=0.2, below=0.3)
        return (heading(self._title(self["example"])), bars, search, search, key_rows(2))

    def _title(self, name: str) -> str:
        example = self.examples[name]
        b, start = given_vector_text(example.b), given_vector_text(example.start)
        return f"{example.equations}    b = {b}    from {start}".strip()

    def _axes(self, figure: Figure, name: str) -> None:
        b, title = self.examples[name].b, self._title(name)
        figure.text(0.5, 0.945, title, ha="center", size=min(10, 1050 / len(title)))
        # The scales change with every iteration, so the front layer writes its own ticks.
        for left, width in [(0.075, 0.26), (0.42, 0.235), (0.745, 0.235)]:
            axes = figure.add_axes((left, 0.24, width, 0.57))
            axes.set(xlim=(-0.04, 1.04), ylim=(-0.05, 1.05), xticks=[], yticks=[])
        bars = figure.axes[0]
        rows = range(0, len(b), 1 + len(b) // 8)
        bars.set(xlim=(-0.6, len(b) - 0.4), ylim=(0, 1.05), title="Which row is the worst?")
        bars.set_xticks(rows, [indexed("F", i) for i in rows])
        kinds = [keys.area("worst row j", BLUE), keys.area("active rows", GREY)]
        trials = [keys.line("rejected: F < 0", **REJECTED), keys.line("accepted", **ACCEPTED)]
        figure.legend(handles=[*kinds, *trials], loc="lower center", ncols=4, borderaxespad=0)

    def _captions(self, _: Axes, first: Axes, second: Axes, delta1: float, delta2: float) -> None:
        first.text(0.5, -0.26, f"fraction removed (δ₁ = {given_text(delta1)})", ha="center")
        second.text(0.5, -0.26, f"step length (δ₂ = {given_text(delta2)})", ha="center")

    def draw_front(self, bars: Axes, first: Axes, second: Axes) -> str:
        x = self.result.history[self["k"]].x
        if self.result.nit == 0:
            first.text(0.5, 0.5, "No iteration", ha="center", va="center")
            return f"NPA takes no iteration from x = {vector_text(x)}. {self._remarks()}".strip()
        step = NpaStep.of(self.result.history[self["k"] + 1])
        F = self.F(x).clip(min=0)
        worst = indexed("x", step.j)
        draw_bars(bars, step.active, F[step.active] / F[step.j], 0.8, GREY)
        draw_bars(bars, [step.j], [1], 0.8, BLUE)
        _tick(bars, "y", 0, 0)
        _tick(bars, "y", 1, F[step.j])
        if len(x) <= 12:
            for i in step.settled:
                bars.text(i, 0.03, "settled", rotation=90, ha="center", va="bottom", color=GREY)

        shrink = np.zeros(len(x))
        shrink[step.j] = -x[step.j]
        self._draw_search(first, x, shrink, [step.j], self["delta1"], "p", step.p)
        first.text(0.5, 1.1, f"Shrink {worst}, watch {indexed('F', step.j)}", ha="center", size=11)
        if len(step.active):
            self._draw_search(second, x, step.direction, step.active, self["delta2"], "q", step.q)
            second.text(0.5, 1.1, "Newton: lowest Fᵢ on N", ha="center", size=11)
        else:
            second.text(0.5, 0.5, "No row is active:\nno Newton step", ha="center", va="center")
        newton = f", and the Newton search accepts q = {step.q}" if len(step.active) else ""
        return (
            f"k = {self['k']}: x = {vector_text(x)}, j = {step.j + 1}, "
            f"active rows {set_text(step.active)}, settled rows {set_text(step.settled)}. "
            f"The search on {worst} accepts p = {step.p}{newton}. "
            f"The next iterate is {vector_text(step.x)}. {self._remarks()}"
        ).strip()

    def _remarks(self) -> str:
        remarks = []
        if self.result.perturbed_start:
            remarks.append("F ≥ 0 fails at the start, so k = 0 is NPA's restart.")
        if not self.result.success and self["k"] == self.played.max:
            remarks.append(f"The run ends here, and has failed. {self.result.message}")
        elif self.result.nit == 0:
            remarks.append("That is a solution already.")
        return " ".join(remarks)

    def _draw_search(
        self,
        axes: Axes,
        x: Array,
        d: Array,
        rows: Array | list[int],
        delta: float,
        counter: str,
        accepted: int,
    ) -> None:
        """Draw the least F of the rows along d, with trial t at δ^t. Many compress both scales."""

        def least(lengths: Array) -> Array:
            return np.array([self.F(x + length * d)[rows].min() for length in lengths])

        trials = delta ** np.arange(accepted + 1.0)
        many = trials[-1] < 0.03
        unit = self.F(x)[rows].min()
        lengths = np.geomspace(trials[-1] / 4, 1, 80) if many else np.linspace(0, 1, 60)
        curve, values = least(lengths), least(trials)
        low = min(curve.min(), values.min(), 0)
        high = max(curve.max(), values.max(), unit)
        bottom, top = 0.11 if many else 0, 0.87  # the labels stand outside, where no line comes

        def bend(value: Numbers) -> Numbers:
            return np.arcsinh(value / unit) if many else value

        def across(length: Numbers) -> Numbers:
            return 1 - np.log(length) / np.log(lengths[0]) if many else length

        def up(value: Numbers) -> Numbers:
            return bottom + (top - bottom) * (bend(value) - bend(low)) / (bend(high) - bend(low))

        axes.plot(axes.get_xlim(), [up(0)] * 2, color=GREY, lw=1)
        axes.plot(across(lengths), up(curve))
        axes.plot(across(trials[:-1]), up(values[:-1]), **REJECTED)
        axes.plot(across(trials[-1]), up(values[-1]), **ACCEPTED)
        axes.text(1.02, 1.04, f"accepts {counter} = {accepted}", ha="right", va="top", color=BLUE)
        for length in [trials[-1], 1] if many else [0, 0.5, 1]:
            _tick(axes, "x", across(length), length)
        for value in (low, 0, high):
            if value == 0 or abs(up(value) - up(0)) > 0.1:
                _tick(axes, "y", up(value), value)
        if many:
            axes.text(0.02, -0.02, "compressed scales", size=9, color=GREY)


def _tick(axes: Axes, which: str, place: float, value: float) -> None:
    if 1 <= abs(value) < 1000:
        label = f"{value:.3g}"
    elif 1e-3 < abs(value) < 1e10:
        label = f"{value:.2g}"
    else:
        label = f"{value:.1g}"
    label = re.sub(r"e\+?(-?)0*", r"e\1", label).replace("-", "−")
    if which == "x":
        axes.text(place, -0.09, label, ha="center", va="top")
    else:
        axes.text(
            -0.02, place, label, ha="right", va="center", transform=axes.get_yaxis_transform()
        )
