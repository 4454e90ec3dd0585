"""Basin maps side by side."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from npa_core.kernels.inputs import TensorLike

from ..basins.grid import BasinMap
from ..basins.maps import new_map
from ..notation import given_text, solution_kinds
from ..runs import NPA, MethodLike, as_list, as_methods
from . import basins, keys, plane
from .output import FileName, check_file_name, picture
from .plots import progress
from .sheet import TEXT


def plot_basins(
    A: TensorLike,
    b: ArrayLike,
    methods: Sequence[MethodLike],
    extent: float,
    *,
    alt: str,
    tol: float | Sequence[float] = 1e-10,
    delta1: float = 0.2,
    delta2: float = 0.5,
    save: FileName | None = None,
) -> None:
    """Colour the plane by where each method ends from each start, three maps to a row.

    Parameters
    ----------
    A : array_like or SparseTensor
        A nonsingular M-tensor with two unknowns.
    b : array_like of shape (2,)
        The right-hand side.
    methods : sequence of str or callable
        Names as in `explore`, and functions ``step(A, b, x)`` of your own. "NPA's jumps" colours
        NPA's map by the iteration of the first jump. NPA is run from every start. Any other method
        is sampled, which takes some seconds, and its title says how many starts were run.
    extent : float
        The largest start in each unknown.
    alt : str
        What the picture shows, for a reader who cannot see it.
    tol : float or sequence of float, default 1e-10
        The tolerance of every run. Or one for each of `methods`, which its title then gives.
    delta1, delta2 : float, default 0.2 and 0.5
        NPA's parameters.
    save : str or path-like, optional
        A file to write the picture to as well: .svg, .pdf or .png.

    Examples
    --------
    >>> import npa_core as nc
    >>> import npa_classroom as cr
    >>> cr.plot_basins(*nc.gallery.tug_of_war(), ["NPA", "NPA's jumps"], 4, alt="A wedge, twice.")
    [...] 1/1
    A wedge, twice.
    """
    check_file_name(save)
    given = as_list(methods)
    if not given:
        raise ValueError("methods is empty. Name one, or pass a function step(A, b, x).")
    chosen = as_methods("NPA" if basins.shows_jumps(it) else it for it in given)
    tols: list[Any] = list(np.ravel(tol)) if np.ndim(tol) else [tol] * len(chosen)
    if len(tols) != len(chosen):
        raise ValueError(f"Give one tol, or one for each of the {len(chosen)} maps.")
    settings = list(zip(chosen, tols, strict=True))
    finest = 1 if len(chosen) < 3 else 2  # the finest grid is the slowest, and a small map hides it
    maps = {
        (method, its_tol): new_map(
            method, A, b, extent, its_tol, (delta1, delta2), finest
        ).advance()
        for method, its_tol in progress(dict.fromkeys(settings))
    }
    solutions = maps[settings[0]].solutions
    of_npa = [found for found in maps.values() if found.method == NPA]
    warnings = [line for it in maps.values() for line in textwrap.wrap(it.warning(), 110)]
    alt = " ".join([alt, *warnings])
    rows, columns = (len(chosen) + 2) // 3, min(len(chosen), 3)
    # Each panel has at least one pixel for each start.
    height = (0.8 + 2.75 * rows if columns == 3 else 4.3) + 0.2 * len(warnings)
    with picture(alt, height, save) as figure:
        legend: dict[str, basins.Colour | None] = {}
        for k, (setting, wanted) in enumerate(zip(settings, given, strict=True)):
            found = maps[setting]
            by_jump = basins.shows_jumps(wanted)
            title = _title(found, by_jump)
            if np.ndim(tol):
                title += f"\ntol = {given_text(found.tol)}"
            axes = figure.add_subplot(rows, columns, k + 1, title=title)
            plane.frame_plane(axes, extent)
            basins.draw_map(axes, found, by_jump, of_npa)
            plane.draw_system(axes, A, b, hatched=True)
            plane.draw_solutions(axes, solutions)
            legend |= dict(basins.coloured(found, by_jump, of_npa)[1])
        handles = basins.handles(tuple(legend.items()))
        handles += keys.system(rays=bool(plane.feasible_rays(A, b, extent)), hatched=True)
        handles += keys.solutions(solution_kinds(len(solutions)))
        if len(chosen) == 1:
            axes.set_box_aspect(1)
            figure.legend(handles=handles, loc="outside right center", labelspacing=0.7)
        else:
            figure.legend(handles=handles, loc="outside lower center", ncols=5, fontsize=9.5)
        if warnings:
            figure.suptitle("\n".join(warnings), **TEXT | {"fontsize": 10})


def _title(found: BasinMap, by_jump: bool) -> str:
    if by_jump:
        return basins.title(found, by_jump)
    if found.method == NPA:
        return f"NPA: all {found.runs:,} starts run"
    return f"{keys.short(found.method.name)}: {found.runs:,} starts run"
