"""The lattice of solutions."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from npa_core import Result
from npa_core.checks.arrays import Array

from ..notation import set_text, solution_kinds
from ..runs import Method, solution_reached
from .keys import short
from .style import GREY, INK, ON_COLOUR, SOLUTION_STYLES, Look, label_style, method_style


def frame_lattice(axes: Axes) -> None:
    axes.set(xlim=(0, 1), ylim=(0, 1))
    axes.axis("off")


def draw_lattice(
    axes: Axes, solutions: Sequence[Result], complete: bool = True, *, named: bool = True
) -> None:
    """A box for each support, and a line up to each one just above it. A crowded row has dots."""
    supports = [set(found.support) for found in solutions]
    places = _places(solutions)
    for k, support in enumerate(supports):
        for above, larger in enumerate(supports):
            if support < larger and not any(support < other < larger for other in supports):
                axes.plot(*places[[k, above]].T, color=GREY, lw=1.2, ls="-" if complete else ":")
    inches = axes.bbox.width / axes.figure.dpi
    for k, kind in enumerate(solution_kinds(len(solutions))):
        beside = np.flatnonzero(places[:, 1] == places[k, 1]).tolist()
        widest = max(len(_name(solutions[other])) for other in beside)
        has_room = (0.075 * widest + 0.15) * len(beside) < inches and len(set(places[:, 1])) < 9
        if not named:
            _draw_box(axes, solutions, k, INK, 1, " ? ")
        elif has_room:
            _draw_box(axes, solutions, k, INK, 1)
        else:
            axes.plot(*places[k], "o", ms=8, mfc=SOLUTION_STYLES[kind][0], mec=INK)


def mark_reached(axes: Axes, solutions: Sequence[Result], results: Mapping[Method, Result]) -> None:
    """Ring each solution that was found, and name the methods that found it."""
    finders: dict[int, list[Method]] = {}
    for method, result in results.items():
        if (k := solution_reached(result, solutions)) is not None:
            finders.setdefault(k, []).append(method)
    for k, methods in finders.items():
        names = [short(method.name, 22) for method in methods]
        colour, (across, up) = method_style(methods[0])["color"], _places(solutions)[k]
        _draw_box(axes, solutions, k, colour, 3.5)
        words = textwrap.fill(", ".join(names), 22)
        look = label_style(10 if len(names) < 4 else 8.5, colour if len(names) == 1 else INK)
        axes.text(across, up - 0.065, words, ha="center", va="top", weight="bold", **look)


def mark_chosen(axes: Axes, solutions: Sequence[Result], k: int) -> None:
    _draw_box(axes, solutions, k, INK, 3)


def _places(solutions: Sequence[Result]) -> Array:
    """The place of each solution, one row above the highest of those below it."""
    supports = [set(found.support) for found in solutions]
    rows = np.zeros(len(solutions), int)
    for k, support in enumerate(supports):  # they come sparsest first
        rows[k] = max((rows[i] + 1 for i in range(k) if supports[i] < support), default=0)
    across = [(np.sum(rows[:k] == row) + 0.5) / np.sum(rows == row) for k, row in enumerate(rows)]
    return np.c_[across, 0.18 + 0.74 * (rows / rows.max() if rows.any() else rows + 0.5)]


def _name(solution: Result) -> str:
    name = set_text(solution.support)
    return name if len(name) <= 20 else f"{len(solution.support)} unknowns"


def _draw_box(
    axes: Axes, solutions: Sequence[Result], k: int, edge: str, width: float, text: str = ""
) -> None:
    fill = SOLUTION_STYLES[solution_kinds(len(solutions))[k]][0]
    look: Look = {"ha": "center", "va": "center", "color": ON_COLOUR, "zorder": 4}
    box = {"boxstyle": "round", "fc": fill, "ec": edge, "lw": width}
    across, up = _places(solutions)[k]
    axes.text(across, up, text or _name(solutions[k]), bbox=box, **look)
