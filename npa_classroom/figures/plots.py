"""Still figures for the notebooks."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import cycle
from typing import TypeVar

import numpy as np
from IPython.display import ProgressBar
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from npa_core import Result, all_solutions
from npa_core.checks.arrays import Array
from npa_core.kernels.inputs import TensorLike

from ..notation import Vector, number_text, solution_kinds, vector_text
from . import charts, keys, plane
from .flow import draw_flow
from .output import FileName, one_panel, picture
from .style import (
    ALERT,
    GREY,
    INK,
    line_style,
    line_styles,
    log_axis,
    solution_style,
    styles_by_name,
)

EXTRA_COLOURS = [ALERT, "#56B4E9", "#E69F00"]
POINTS = [keys.REJECTED, keys.ACCEPTED]

Item = TypeVar("Item")


def progress(items: Iterable[Item]) -> Iterable[Item]:
    """Show a progress bar while a loop runs.

    Parameters
    ----------
    items : iterable
        What the loop goes through.

    Returns
    -------
    iterable
        The same items.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> squares = [k**2 for k in cr.progress(range(4))]
    [...]...
    >>> squares
    [0, 1, 4, 9]
    """
    listed = list(items)
    return (listed[k] for k in ProgressBar(len(listed)))


def plot_lines(
    curves: Mapping[str, tuple[Vector, Vector]],
    xlabel: str,
    ylabel: str,
    *,
    alt: str = "",
    log: str = "",
    points: Mapping[str, tuple[ArrayLike, ArrayLike]] | None = None,
    save: FileName | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw curves, with a legend.

    Parameters
    ----------
    curves : mapping of str to (x, y)
        Each curve by its name. A name that begins with a method's gets that method's colour.
    xlabel, ylabel : str
        The labels of the axes.
    alt : str, optional
        What the picture shows, for a reader who cannot see it.
    log : {"", "x", "y", "xy"}, default ""
        Which axes are logarithmic.
    points : mapping of str to (x, y), optional
        Loose points, by name.
    save : str or path-like, optional
        A file to write the picture to as well: .svg, .pdf or .png.
    ax : matplotlib.axes.Axes, optional
        Your own axes. It then draws there, under your settings, and shows nothing itself.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> cr.plot_lines({"squares": ([1, 2, 3], [1, 4, 9])}, "k", "k²", alt="A parabola.")
    A parabola.
    """
    with one_panel(ax, alt, save) as axes:
        for (name, (x, y)), style in zip(curves.items(), line_styles(curves), strict=True):
            dots: keys.Look = {"marker": "o"} if len(x) <= 20 else {"markevery": 1 + len(x) // 45}
            axes.plot(x, y, **{} if ax else dots | style, label=name)
            if np.asarray(x).dtype.kind == "i":
                axes.locator_params("x", integer=True)
        for (name, (across, up)), look in zip((points or {}).items(), cycle(POINTS)):
            axes.plot(across, up, **look, label=name)
        for which in log:
            if ax:
                ax.set(**{f"{which}scale": "log"})
            else:
                log_axis(axes, which)
        axes.set(xlabel=xlabel, ylabel=ylabel)


def plot_residuals(
    results: Mapping[str, Result],
    *,
    alt: str = "",
    save: FileName | None = None,
    ax: Axes | None = None,
) -> None:
    """Draw the residuals of some runs against the iteration.

    Parameters
    ----------
    results : mapping of str to Result
        Each run by its name in the legend.
    alt : str, optional
        What the picture shows, for a reader who cannot see it.
    save : str or path-like, optional
        A file to write the picture to as well: .svg, .pdf or .png.
    ax : matplotlib.axes.Axes, optional
        Your own axes. It then draws there, under your settings, and shows nothing itself.

    Examples
    --------
    >>> import npa_core as nc
    >>> import npa_classroom as cr
    >>> run = nc.npa(*nc.gallery.tug_of_war(), x0=[3, 3.5])
    >>> cr.plot_residuals({"NPA": run}, alt="A falling line.")
    A falling line.
    """
    with one_panel(ax, alt, save) as axes:
        for (name, result), style in zip(results.items(), line_styles(results), strict=True):
            look: keys.Look = {} if ax else style | {"markevery": 1 + result.nit // 60}
            axes.plot(charts.residuals_of(result), **look, label=name)
        if ax:
            ax.set(yscale="log", xlabel="iteration $k$", ylabel="residual")
            ax.locator_params("x", integer=True)
            return
        log_axis(axes)
        low, high = axes.get_ylim()
        longest = max([1, *(result.nit for result in results.values())])
        charts.frame_residuals(axes, longest, min(low, high / 1e3), 3 * high)
        axes.set_ylabel("residual")


def plot_planes(
    systems: Mapping[str, tuple[TensorLike, Vector]],
    extent: ArrayLike,
    *,
    alt: str = "",
    runs: Sequence[Result] = (),
    curves: Mapping[str, Array | Sequence[Sequence[float]]] | None = None,
    solutions: Mapping[str, ArrayLike] | None = None,
    save: FileName | None = None,
) -> None:
    """Draw systems with two unknowns: their curves, feasible sets and solutions.

    Parameters
    ----------
    systems : mapping of str to (A, b)
        A panel's title, and its system.
    extent : float or pair of float
        The largest x1 and x2 to show.
    alt : str, optional
        What the picture shows, for a reader who cannot see it.
    runs : sequence of Result, optional
        Runs whose paths are drawn in every panel.
    curves : mapping of str to (x1, x2), optional
        Other paths, by name. Arrowheads show their direction.
    solutions : mapping of str to array_like of shape (count, 2), optional
        A panel's title, and the solutions to mark in it, in place of those from `all_solutions`.
        Its system may then break the hypotheses, say with a negative b_i.
    save : str or path-like, optional
        A file to write the picture to as well: .svg, .pdf or .png.

    Examples
    --------
    >>> import npa_core as nc
    >>> import npa_classroom as cr
    >>> cr.plot_planes({"The island": nc.gallery.tug_of_war()}, 4, alt="Two solutions.")
    Two solutions.
    """
    given = _given_solutions(systems, solutions or {})
    curves = curves or {}
    looks: list[keys.Look] = [{"color": EXTRA_COLOURS[k % 3], "lw": 3} for k in range(len(curves))]
    styles = _run_styles(runs)

    with picture(alt, 3.4, save=save) as figure:
        panels = figure.subplots(1, len(systems), squeeze=False)[0]
        kinds = []
        for axes, (title, (A, b)) in zip(panels, systems.items(), strict=True):
            plane.frame_plane(axes, extent)
            kinds += _draw_solved_system(axes, A, b, given.get(title))
            for run, style in zip(runs, styles, strict=True):
                plane.draw_path(axes, run, run.history[0].x, style)
            for curve, look in zip(curves.values(), looks, strict=True):
                draw_flow(axes, curve, look)
                plane.draw_start(axes, curve[0][0], curve[1][0])
            axes.set_title(title)

        has_rays = any(plane.feasible_rays(A, b, extent) for A, b in systems.values())
        handles = keys.system(rays=has_rays) + keys.solutions(kinds)
        if any(len(points) for points in given.values()):
            handles.append(keys.line("solution", **keys.SOLUTION))
        for run, style in zip(runs, styles, strict=True):
            handles.append(keys.line(f"{run.method} from {vector_text(run.history[0].x)}", **style))
        if curves:
            handles.append(keys.start())
        handles += [keys.line(name, **look) for name, look in zip(curves, looks, strict=True)]
        if len(systems) > 2:
            figure.legend(handles=handles, loc="outside lower center", ncols=4)
        else:
            figure.legend(handles=handles, loc="outside right upper", labelspacing=0.7)


def _run_styles(runs: Sequence[Result]) -> list[keys.Look]:
    """Each run has its method's style, but a second run of one method takes another colour."""
    names = [run.method for run in runs]
    others = cycle(EXTRA_COLOURS)
    styles = styles_by_name(names)
    for k, name in enumerate(names):
        if name in names[:k]:
            styles[k]["color"] = next(others)
    return styles


def _draw_solved_system(axes: Axes, A: TensorLike, b: Vector, given: Array | None) -> list[str]:
    """Draw a system with the solutions given, or else with all. Returns the kinds it found."""
    found = all_solutions(A, b) if given is None else []
    plane.draw_system(axes, A, b)
    if given is not None:
        axes.plot(*given.T, **keys.SOLUTION, zorder=4)
        return []
    plane.draw_solutions(axes, found)
    return solution_kinds(len(found))


def _given_solutions(
    systems: Collection[str], solutions: Mapping[str, ArrayLike]
) -> dict[str, Array]:
    given = {}
    for title, points in solutions.items():
        if title not in systems:
            raise ValueError(f"solutions names {title!r:.60}, which is not the title of a panel.")
        if np.size(points) and np.shape(points)[-1:] != (2,):
            raise ValueError(f"Each solution for {title!r:.60} must be a pair (x1, x2).")
        given[title] = np.array(points, dtype=float).reshape(-1, 2)
    return given


def plot_recovery(
    cases: Mapping[str, tuple[Array, Mapping[str, Array]]],
    *,
    alt: str = "",
    save: FileName | None = None,
) -> None:
    """Draw what methods found beside the solution that was planted, and their largest errors.

    Parameters
    ----------
    cases : mapping of str to (x, mapping of str to x)
        A panel's title, its planted x, and the x of each method.
    alt : str, optional
        What the picture shows, for a reader who cannot see it.
    save : str or path-like, optional
        A file to write the picture to as well: .svg, .pdf or .png.

    Examples
    --------
    >>> import npa_core as nc
    >>> import npa_classroom as cr
    >>> A, b, x = nc.gallery.planted(3, 10, repair="unique", rng=0)
    >>> cr.plot_recovery({"n = 10": (x, {"solve": nc.solve(A, b).x})}, alt="They agree.")
    They agree.
    """
    with picture(alt, 0.5 + 1.7 * len(cases), save=save) as figure:
        grid = figure.subplots(len(cases), 2, squeeze=False, width_ratios=(4, 1))
        star = solution_style("minimal", 0.55)
        colours: dict[str, str] = {}
        for (axes, errors), (title, (planted, found)) in zip(grid, cases.items(), strict=True):
            charts.frame_components(axes, len(planted))
            axes.plot(np.arange(1, len(planted) + 1), planted, **star)
            axes.set_title(title)
            colours |= {name: line_style(name, k)["color"] for k, name in enumerate(found)}
            charts.draw_components(axes, list(found.values()), [colours[name] for name in found])
            for k, (name, x) in enumerate(found.items()):
                errors.bar(k, max(np.abs(x - planted).max(), 1e-16), color=colours[name])
            log_axis(errors)
            errors.set(
                title="largest error", xticks=[], ylim=(1e-17, 10), yticks=[1e-15, 1e-10, 1e-5, 1]
            )
        handles = [keys.line("planted", **star), *(keys.area(*it) for it in colours.items())]
        figure.legend(handles=handles, loc="outside right upper")


def plot_touching(
    x: ArrayLike,
    z: ArrayLike,
    *,
    alt: str = "",
    names: Sequence[str] = ("x", "z"),
    save: FileName | None = None,
) -> None:
    """Draw x beside z, and then x scaled until it touches z from below.

    Parameters
    ----------
    x : array_like of shape (n,)
        A nonzero vector, x ≥ 0.
    z : array_like of shape (n,)
        A positive vector.
    alt : str, optional
        What the picture shows, for a reader who cannot see it.
    names : pair of str, default ("x", "z")
        Their names in the picture.
    save : str or path-like, optional
        A file to write the picture to as well: .svg, .pdf or .png.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> cr.plot_touching([1, 3], [2, 2], alt="They touch in row 2.")
    They touch in row 2.
    """
    x = np.asarray(x, dtype=float)
    z = np.asarray(z, dtype=float)
    lower, upper = names
    are_alike = x.ndim == 1 and x.shape == z.shape
    if not are_alike or _has_wrong_signs(x, z):
        raise ValueError("Give two vectors of one length: a nonzero x ≥ 0, and z > 0.")
    places = np.arange(1, len(x) + 1)
    factor = 1 / np.max(x / z)
    row = np.argmax(x / z)
    with picture(alt, 2.8, save=save) as figure:
        touches = f"touches {upper} in row {row + 1}"
        if factor == 1:
            shown = [(f"{lower} {touches}", x)]
        else:
            shown = [("as given", x), (f"{lower} times {factor:.3g} {touches}", factor * x)]
        panels = figure.subplots(1, len(shown), sharey=True, squeeze=False)[0]
        for axes, (title, heights) in zip(panels, shown, strict=True):
            bars = [
                axes.bar(places, heights, 0.5, fc=(GREY, 0.6), ec="none", label=lower),
                axes.bar(places, z, 0.7, fc="none", ec=INK, lw=1.8, label=upper),
            ]
            axes.set(title=title, xticks=places, xlabel="component i")
        panels[-1].plot(row + 1 + np.array([-0.35, 0.35]), [z[row]] * 2, color=ALERT, lw=5)
        figure.legend(handles=bars, loc="outside right upper")


def _has_wrong_signs(x: Array, z: Array) -> bool:
    return bool(z.min() <= 0 or x.min() < 0 or not x.any())


def plot_slices(
    tensors: Mapping[str, Array], *, alt: str = "", save: FileName | None = None
) -> None:
    """Draw tensors of order 3 side by side, as one matrix for each equation.

    Parameters
    ----------
    tensors : mapping of str to ndarray of shape (n, n, n)
        Each tensor by its name.
    alt : str, optional
        What the picture shows, for a reader who cannot see it.
    save : str or path-like, optional
        A file to write the picture to as well: .svg, .pdf or .png.

    Examples
    --------
    >>> import npa_core as nc
    >>> import npa_classroom as cr
    >>> cr.plot_slices({"I": nc.identity(3, 2)}, alt="One entry in each matrix.")
    One entry in each matrix.
    """
    n = len(next(iter(tensors.values())))
    with picture(alt, 2.4, save=save) as figure:
        figure.set_layout_engine("compressed")  # or square panels drift apart
        grid = figure.subplots(1, len(tensors) * n, squeeze=False).reshape(-1, n)
        for panels, (name, A) in zip(grid, tensors.items(), strict=True):
            for i, axes in enumerate(panels):
                size = 2.2 * np.abs(A).max()
                edges = np.arange(n + 1) + 0.5
                axes.pcolormesh(edges, edges, A[i], cmap="RdBu", vmin=-size, vmax=size)
                axes.set(aspect="equal", xlim=(0.5, n + 0.5), ylim=(n + 0.5, 0.5))
                for (j, k), value in np.ndenumerate(A[i]):
                    entry = number_text(value)
                    axes.text(k + 1, j + 1, entry, ha="center", va="center", size=13, color=INK)
                ticks = range(1, n + 1)
                axes.set(title=f"{name}, equation {i + 1}")
                axes.set(xticks=ticks, yticks=ticks, xlabel="i₃", ylabel="i₂")
