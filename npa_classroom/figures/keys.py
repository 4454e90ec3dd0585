"""The entries of legends, with the looks that they share with what they explain."""

from collections.abc import Iterable
from typing import Any

from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.typing import ColorType

from ..notation import indexed
from ..runs import Method
from .sheet import line_look
from .style import ALERT, BLUE, FEASIBLE, INK, PAPER, Look, method_style, solution_style

LONGEST_NAME = 17
CURVES = ("-", "--")
RAY: Look = {"color": FEASIBLE, "lw": 9, "alpha": 0.65, "solid_capstyle": "butt"}
RESTART: Look = {"color": BLUE, "ls": ":", "lw": 2.2}
JUMP: Look = {"color": BLUE, "marker": "v", "ms": 7}
LIMIT: Look = {"marker": "s", "ls": "", "ms": 7, "mfc": INK, "mec": PAPER, "clip_on": False}
REJECTED: Look = {"marker": "X", "ls": "", "color": ALERT, "ms": 10}
ACCEPTED: Look = {"marker": "o", "ls": "", "color": BLUE, "ms": 10}
SOLUTION: Look = {"marker": "s", "ls": "", "ms": 10, "mfc": ALERT, "mec": INK, "clip_on": False}
START: Look = {"marker": "o", "ls": "", "ms": 9, "mfc": PAPER, "mec": INK, "mew": 1.6}


def region_look(hatched: bool) -> Look:
    """The look of the feasible region, which is hatched where a colour would hide a basin map."""
    if hatched:
        return {"hatch": "//", "fc": "none", "ec": (INK, 0.3), "lw": 0}
    return {"fc": (FEASIBLE, 0.25), "ec": "none", "lw": 0}


def line(label: str, **look: Any) -> Line2D:
    return Line2D([], [], label=label, **line_look(look))


def area(label: str, colour: ColorType) -> Patch:
    return Patch(label=label, fc=colour, ec="none", lw=0)


def system(*, rays: bool = False, hatched: bool = False) -> list[Artist]:
    curves = [line(f"{indexed('F', i)} = 0", ls=CURVES[i], lw=1.5) for i in range(2)]
    on_axis = [line("F ≥ 0 on an axis", **RAY)] if rays else []
    return [Patch(label="F ≥ 0", **region_look(hatched)), *on_axis, *curves]


def solutions(kinds: Iterable[str]) -> list[Artist]:
    return [line(f"{kind} solution", **solution_style(kind, 0.75)) for kind in dict.fromkeys(kinds)]


def methods(shown: Iterable[Method]) -> list[Artist]:
    return [line(short(method.name), **method_style(method), ms=6) for method in shown]


def short(name: str) -> str:
    """A method's name, with its middle left out if a legend has no room for it."""
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 6]}…{name[-5:]}"


def start() -> Line2D:
    return line("start", **START)


def restart() -> Line2D:
    return line("NPA's restart", **RESTART)
