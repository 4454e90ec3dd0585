"""A Matplotlib figure that carries its own look, and so never touches `rcParams`.

Those are global and the reader's. Even swapping them for a moment is unsafe, since JupyterLab
may run a widget's callback while a cell is running.
"""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cbook import normalize_kwargs
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text

from .style import INK, PAPER, Look

WIDTH = 8.6  # inches; at 100 pixels an inch it fits beside JupyterLab's side bar at 1280 × 720
FONT = "DejaVu Sans"
TEXT: Look = {
    "color": INK,
    "fontfamily": FONT,
    "fontsize": 10.5,
    "fontweight": "normal",
    "parse_math": False,  # a $ in a reader's label stays a $
    "usetex": False,
}
TITLE: Look = TEXT | {"fontsize": 11, "y": 1, "pad": 6}
LINE: Look = {
    "color": INK,
    "linewidth": 1.8,
    "markeredgewidth": 1,
    "markersize": 4.5,
    "solid_capstyle": "round",
}
LEGEND: Look = {
    "alignment": "left",
    "borderaxespad": 0.3,
    "columnspacing": 1.2,
    "frameon": False,
    "handlelength": 1.6,
    "numpoints": 1,
}


def line_look(given: Look) -> Look:
    return LINE | normalize_kwargs(given, Line2D)


class Panel(Axes):
    def clear(self) -> None:
        super().clear()
        self.set(facecolor="none", xmargin=0.05, ymargin=0.05, axisbelow=True)
        self.grid(False)
        for side, spine in self.spines.items():
            spine.set(visible=side in ("left", "bottom"), edgecolor=INK, linewidth=0.8)
        self.tick_params(direction="out", length=3.5, width=0.8, pad=3.5, colors=INK)
        self.tick_params(labelsize=10.5, labelfontfamily=FONT)
        self.tick_params(left=True, bottom=True, right=False, top=False)
        for axis in (self.xaxis, self.yaxis):
            axis.label.update(TEXT)
            axis.set_major_formatter(lambda value, _: f"{value:.10g}".replace("-", "−"))
            axis.isDefault_majfmt = True  # so that names or dates on an axis bring their own

    def plot(self, *data: Any, **look: Any) -> list[Line2D]:
        return super().plot(*data, **line_look(look))

    def text(self, *data: Any, **look: Any) -> Text:
        sheet: Any = self.figure
        return super().text(*data, **sheet.text_look(look))

    def set_title(self, *data: Any, **look: Any) -> Text:
        return super().set_title(*data, **TITLE | look)


class Sheet(Figure):
    """A figure in the course's look. Pyplot never hears of it, so none can pile up."""

    def __init__(self, height: float, dpi: float, layout: Any = None) -> None:
        layout = layout or "none"
        super().__init__((WIDTH, height), dpi, facecolor=PAPER, layout=layout)
        FigureCanvasAgg(self)

    def add_axes(self, *place: Any, **look: Any) -> Axes:
        return super().add_axes(*place, axes_class=Panel, **look)

    def add_subplot(self, *place: Any, **look: Any) -> Axes:
        return super().add_subplot(*place, axes_class=Panel, **look)

    def text(self, *data: Any, **look: Any) -> Text:
        return super().text(*data, **self.text_look(look))

    def text_look(self, given: Look) -> Look:
        return TEXT | normalize_kwargs(given, Text)

    def legend(self, *data: Any, **look: Any) -> Legend:
        fontsize = look.pop("fontsize", 10)
        font: Look = {"family": FONT, "size": fontsize}
        if not look.get("loc", "").startswith("outside"):  # or it would follow a larger page
            look.setdefault("bbox_to_anchor", (0, 0, 1, 1))
        legend = super().legend(*data, prop=font, **LEGEND | look)
        for text in legend.get_texts():
            text.update(TEXT | {"fontsize": fontsize})
        legend.get_title().update(TEXT | {"fontsize": fontsize, "fontweight": "bold"})
        return legend

    def draw(self, renderer: RendererBase) -> None:
        for text in self.findobj(Text):  # Matplotlib makes some labels itself
            text.set(usetex=False, parse_math=False)
        super().draw(renderer)
