"""Bars for the components of vectors, and curves of residuals."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from npa_core import Result
from npa_core.checks.arrays import Array

from ..notation import Vector
from .style import PAPER, Look, log_axis


def draw_bars(
    axes: Axes, places: ArrayLike, heights: ArrayLike, width: float, colour: ColorType
) -> None:
    """Draw bars as one artist, which is many times faster than `axes.bar`."""
    across = np.add.outer(places, np.array([-1, -1, 1, 1]) * width / 2)
    corners: Any = np.stack([across, np.outer(np.nan_to_num(heights), [0, 1, 1, 0])], axis=-1)
    axes.add_collection(PolyCollection(corners, fc=colour, ec="none", lw=0))


def frame_components(axes: Axes, n: int, most_ticks: int = 12) -> None:
    axes.set(xlim=(0.4, n + 0.6), xlabel="component i", ylabel="xᵢ")
    axes.xaxis.set_major_locator(MaxNLocator(most_ticks, integer=True, min_n_ticks=1))


def draw_components(axes: Axes, vectors: Sequence[Vector], colours: Sequence[str]) -> list[Array]:
    """A group of bars for each component, one for each vector. Returns where the bars stand."""
    width = 0.8 / max(len(vectors), 1)
    places = []
    for k, (x, colour) in enumerate(zip(vectors, colours, strict=True)):
        places.append(np.arange(1, len(x) + 1) - 0.4 + (k + 0.5) * width)
        draw_bars(axes, places[k], x, width, colour)
    return places


def frame_residuals(axes: Axes, iterations: int, low: float, high: float) -> None:
    log_axis(axes)
    axes.set(xlim=(-0.03 * iterations, 1.03 * iterations), ylim=(low, high), xlabel="iteration k")
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))


def room_for(counts: Iterable[int], least: int) -> int:
    """A length for the axis of iterations. It grows by doubling, and so seldom changes."""
    return int(least * 2 ** np.ceil(np.log2(max([least, *counts]) / least)))


def residuals_of(result: Result) -> Array:
    # An exact zero has no place on a logarithmic axis.
    return np.clip([each.residual for each in result.history], 1e-16, 1e30)


def draw_progress(axes: Axes, result: Result, step: int, style: Look) -> None:
    """The residuals, faint beyond `step`. Those that are too small run along the bottom."""
    residuals = residuals_of(result).clip(min=2 * axes.get_ylim()[0])
    last = min(step, result.nit)
    if last < result.nit:
        axes.plot(residuals, color=style["color"], alpha=0.3)
    axes.plot(residuals[: last + 1], **style, ms=8, mec=PAPER, markevery=[last])
