"""One look for every figure. Colours follow the colour-blind-safe sets of Okabe–Ito and Tol."""

import math
from collections.abc import Iterable
from typing import Any, TypeAlias

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from ..notation import raised
from ..runs import Method

Look: TypeAlias = dict[str, Any]  # keywords for Matplotlib

INK = "#222222"
PAPER = "#FFFFFF"
GREY = "#777777"
PALE = "#DDDDDD"
FEASIBLE = "#3FB58C"
ALERT = "#882255"
ON_COLOUR = "#1A1A1A"  # text on a coloured shape, which stays dark in a dark theme

# Each method keeps its colour and its marker throughout the course. No marker looks like an arrow.
METHOD_STYLES: dict[str, tuple[str, str | tuple[int, int, int]]] = {
    "NPA": ("#0072B2", "o"),
    "HM": ("#D55E00", "s"),
    "QCA": ("#009E73", (4, 1, 0)),
    "NLSQ": ("#CC79A7", (4, 1, 45)),
    "Jacobi": ("#B87F00", "H"),
    "Gauss–Seidel": ("#56B4E9", (6, 1, 0)),
    "Newton": ("#332288", "P"),
    "Newton in x": ("#994455", "8"),
    "Increasing": ("#7A7A22", "X"),
    "solve": (INK, "d"),
}
# A reader's methods take these in turn.
OWN_STYLES = [("#CC1144", "D"), ("#8B5A2B", (5, 1, 0)), ("#EE22CC", "p"), ("#557788", "d")]
OWN_STYLES += [("#EE7733", "o"), ("#449922", "s"), ("#8866EE", "X"), ("#00A0B0", "h")]
OWN_STYLES += [("#AAAA00", "P"), ("#999999", (7, 1, 0))]
BLUE = METHOD_STYLES["NPA"][0]
# So does each kind of solution.
SOLUTION_STYLES = {
    "minimal": ("#F0E442", "*"),
    "maximal": ("#AA77DD", "D"),
    "intermediate": ("#88CCEE", "h"),
    "only": ("#22D3B0", "p"),  # far lighter than the grey of a failure, on either theme
}
# Curves that are neither differ in their dashes, and stay out of those palettes.
NEUTRAL_COLOURS = [INK, ALERT, GREY, "#225555", "#EE7733", "#449922", "#8866EE", "#00A0B0"]
NEUTRAL_COLOURS += ["#AAAA00", "#EE22CC"]
PATTERNS = [(7, 1.5), (4, 1, 1, 1, 1, 1), (2, 2), (1, 3), (7, 1, 2, 1), (3, 3)]  # on, off, …
DASHES = ["-", "--", "-.", ":", *((0, pattern) for pattern in PATTERNS)]

# In a dark theme the browser swaps these colours in a live picture. The others suit both themes,
# as those of an image must, whose pixels cannot be swapped. Stills stay light.
IN_THE_DARK = {
    INK: "#E8E8E8",
    PAPER: "#111111",
    GREY: "#A0A0A0",
    PALE: "#555555",
    ALERT: "#EE88AA",
    BLUE: "#3D9FF2",
    METHOD_STYLES["Gauss–Seidel"][0]: "#B5E2FA",
    METHOD_STYLES["Newton"][0]: "#A99BFF",
    METHOD_STYLES["Newton in x"][0]: "#EEA9B4",
    METHOD_STYLES["Increasing"][0]: "#B8B84A",
    OWN_STYLES[0][0]: "#FF5577",
    OWN_STYLES[1][0]: "#D2A679",
}


def method_style(method: Method) -> Look:
    colour, marker = METHOD_STYLES.get(method.name) or OWN_STYLES[method.number % len(OWN_STYLES)]
    return {"color": colour, "marker": marker}


def styles_by_name(names: Iterable[str]) -> list[Look]:
    """A style for each finished run, by its method's name. One that is not ours is a reader's."""
    plain = [name.removesuffix(", plain") for name in names]
    own = [name for name in dict.fromkeys(plain) if name not in METHOD_STYLES]
    return [method_style(Method(it, number=own.index(it) if it in own else 0)) for it in plain]


def line_style(name: str, position: int = 0) -> Look:
    """A method's style if the name begins with one. "NPA, this" and "NPA, that" get dashes."""
    dashes = DASHES[(position + position // len(DASHES)) % len(DASHES)]
    for method in sorted(METHOD_STYLES, key=len, reverse=True):
        colour, marker = METHOD_STYLES[method]
        if f"{name} ".startswith((f"{method} ", f"{method}:")):
            return {"color": colour, "marker": marker}
        if name.startswith(f"{method},"):
            return {"color": colour, "linestyle": dashes}
    return {"color": NEUTRAL_COLOURS[position % len(NEUTRAL_COLOURS)], "linestyle": dashes}


def line_styles(names: Iterable[str]) -> list[Look]:
    """A different style for each of these curves. A second one of a method gets a neutral one."""
    styles: list[Look] = []
    for position, name in enumerate(names):
        style = line_style(name, position)
        styles.append(line_style("", position) if style in styles else style)
    return styles


def solution_style(kind: str, scale: float = 1) -> Look:
    colour, marker = SOLUTION_STYLES[kind]
    size = scale * (19 if marker == "*" else 12)
    return {"marker": marker, "ms": size, "mfc": colour, "mec": INK, "ls": "", "clip_on": False}


def label_style(size: float = 10, colour: str = INK) -> Look:
    """The look of text that stands on top of lines."""
    backing = {"boxstyle": "round,pad=0.15", "fc": (PAPER, 0.8), "ec": "none", "lw": 0}
    return {"size": size, "color": colour, "bbox": backing, "zorder": 8}


def in_units(axis: Axis, top: float) -> None:
    """Short ticks for 0 … top. Where they would be long, a power of ten goes into the label."""
    axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    if 0.5 <= top < 100:
        return
    exponent = math.floor(math.log10(top))
    axis.set_label_text(f"{axis.get_label_text()} / 10{raised(exponent)}")
    axis.set_major_formatter(lambda value, _: f"{value / 10.0**exponent:.4g}".replace("-", "−"))


def log_axis(axes: Axes, which: str = "y") -> None:
    """A logarithmic axis with plain-text labels, which draw much faster than TeX."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.yaxis if which == "y" else axes.xaxis
    axis.set_major_locator(LogLocator(numticks=6))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(lambda value, _: "10" + raised(int(f"{value:.0e}"[2:])))
