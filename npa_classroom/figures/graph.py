"""Dependency graphs."""

from collections.abc import Collection, Mapping

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from npa_core import gallery
from npa_core.checks.arrays import Array
from npa_core.kernels.inputs import TensorLike, as_tensor
from npa_core.structure import checked_system

from .output import FileName, picture
from .style import GREY, INK, ON_COLOUR, PAPER, Look

Place = tuple[float, float]
Term = tuple[int, ...]  # the row, and then the sorted tail

PLACES = np.array([[0, 0], [0.6, 1], [2, 1], [2, -0.05], [2, -1.05], [3, 0.5]])
JOINTS: dict[Term, Place] = {  # where the dot of a term is
    (2, 1, 2): (1.25, 1),
    (3, 0, 4): (1.15, -0.05),
    (4, 0, 3): (1.15, -1.05),
    (5, 2, 3): (2.4, 0.5),
}
SHADE = "#CCCCCC"  # of the members of a set
BEND = 0.9  # of the arrow from a row to a term of its own


def frame_relay(axes: Axes) -> None:
    axes.set(xlim=(-0.3, 3.3), ylim=(-1.35, 1.5))
    axes.axis("off")


def draw_relay(axes: Axes, A: TensorLike, b: Array, colours: Mapping[int, str]) -> None:
    _draw_terms(axes, A, PLACES, colours, JOINTS)
    _draw_nodes(axes, PLACES, colours, np.flatnonzero(b).tolist())


def _draw_terms(
    axes: Axes, A: TensorLike, places: Array, live: Collection[int], joints: Mapping[Term, Place]
) -> None:
    """Draw each term as an arrow into its row. The members of a tail first join at a dot."""
    rows, tails, _ = as_tensor(A).terms(np.arange(len(places)))
    for i, tail in zip(rows, tails.T, strict=True):
        members = np.unique(tail)
        is_live = all(j in live for j in tail)
        look: Look = {"color": INK, "lw": 1.8} if is_live else {"color": (GREY, 0.5), "lw": 1.2}
        joint = places[members[0]]
        if len(members) > 1:
            midway = (places[i] + places[members[members != i]].mean(axis=0)) / 2
            joint = joints.get((i, *sorted(tail)), midway)
            axes.plot(*joint, "o", color=look["color"], ms=5)
            for j in members:
                bend = {"connectionstyle": f"arc3,rad={BEND}"} if j == i else {}
                to_joint = {"arrowstyle": "->", "shrinkA": 12, "shrinkB": 2, **bend, **look}
                axes.annotate("", joint, tuple(places[j]), arrowprops=to_joint, zorder=1)
        to_row = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 12, **look}
        axes.annotate("", places[i], joint, arrowprops=to_row, zorder=1)


def _draw_nodes(
    axes: Axes, places: Array, colours: Mapping[int, str], sources: Collection[int]
) -> None:
    for i, place in enumerate(places):
        shape = "s" if i in sources else "o"
        axes.plot(*place, shape, ms=21, mfc=colours.get(i, PAPER), mec=INK, zorder=3)
        ink = ON_COLOUR if i in colours else INK
        axes.text(
            place[0], place[1], str(i + 1), ha="center", va="center_baseline", size=12, color=ink
        )


def plot_sets(
    sets: Mapping[str, Collection[int]], *, alt: str = "", save: FileName | None = None
) -> None:
    """Draw sets of indices on the graph of `gallery.relay()`, whose source is index 0.

    Parameters
    ----------
    sets : mapping of str to collection of int
        A panel's title, and the indices (from 0) to shade in it.
    alt : str, optional
        What the picture shows, for a reader who cannot see it.
    save : str or path-like, optional
        A file to write the picture to as well: .svg, .pdf or .png.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> cr.plot_sets({"minimal": {0, 1}}, alt="Two nodes are shaded.")
    Two nodes are shaded.
    """
    with picture(alt, 2.7, save=save) as figure:
        panels = figure.subplots(1, len(sets), squeeze=False)[0]
        for axes, (title, members) in zip(panels, sets.items(), strict=True):
            frame_relay(axes)
            axes.set_box_aspect(0.8 if len(sets) > 2 else 0.65)
            draw_relay(axes, *gallery.relay(), dict.fromkeys(members, SHADE))
            axes.set_title(title)


def plot_graph(
    A: TensorLike, b: ArrayLike, places: ArrayLike, *, alt: str = "", save: FileName | None = None
) -> None:
    """Draw the dependency graph of a small system. The sources are squares.

    Parameters
    ----------
    A : array_like or SparseTensor
        A nonsingular M-tensor.
    b : array_like of shape (n,)
        The right-hand side.
    places : array_like of shape (n, 2)
        Where to draw each unknown. Neighbours should be about 1.5 apart.
    alt : str, optional
        What the picture shows, for a reader who cannot see it.
    save : str or path-like, optional
        A file to write the picture to as well: .svg, .pdf or .png.

    Examples
    --------
    >>> import npa_core as nc
    >>> import npa_classroom as cr
    >>> cr.plot_graph(*nc.gallery.tug_of_war(), [(0, 0), (2, 1)], alt="Each feeds the other.")
    Each feeds the other.
    """
    tensor, b = checked_system(A, b)
    places = np.array(places, dtype=float)
    if places.shape != (tensor.dim, 2):
        raise ValueError(f"Give a pair of coordinates for each of the {tensor.dim} unknowns.")
    with picture(alt, 2.7, save=save) as figure:
        draw_graph(figure.subplots(), A, b, places, {}, margin=0.4)


def draw_graph(
    axes: Axes, A: TensorLike, b: Array, places: Array, joints: Mapping[Term, Place], margin: float
) -> None:
    _draw_terms(axes, A, places, range(len(b)), joints)
    _draw_nodes(axes, places, {}, np.flatnonzero(b).tolist())
    points = np.array([*places, *joints.values()])
    (left, bottom), (right, top) = points.min(axis=0) - margin, points.max(axis=0) + margin
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    axes.axis("off")
