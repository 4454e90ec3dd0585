"""Several quantities of one run, one above the other."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .output import FileName, picture
from .style import GREY, line_styles, log_axis

PANEL_HEIGHT = 1.5  # inches


def plot_stacked(
    iterations: ArrayLike,
    panels: Mapping[str, Mapping[str, ArrayLike]],
    *,
    alt: str = "",
    marks: ArrayLike = (),
    save: FileName | None = None,
) -> None:
    """Draw panels that share the axis of iterations, each with its own logarithmic scale.

    Parameters
    ----------
    iterations : array_like
        The values of k.
    panels : mapping of str to mapping
        Each panel by the label of its axis. It maps the name of a curve to a value for each k.
    alt : str, optional
        What the picture shows, for a reader who cannot see it.
    marks : array_like, optional
        Values of k at which a dotted line crosses all the panels.
    save : str or path-like, optional
        A file to write the picture to as well: .svg, .pdf or .png.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> panels = {"error": {"x₁": [1, 0.1, 0.01]}, "length": {"θ": [1, 0.5, 1]}}
    >>> cr.plot_stacked([0, 1, 2], panels, marks=[1], alt="Two made-up curves.")
    Two made-up curves.
    """
    if not panels or not all(panels.values()):
        raise ValueError("Give at least one panel, and at least one curve for each.")
    with picture(alt, 0.5 + PANEL_HEIGHT * len(panels), save) as figure:
        column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
        for axes, (label, curves) in zip(column, panels.items(), strict=True):
            for (name, values), style in zip(curves.items(), line_styles(curves), strict=True):
                axes.plot(iterations, values, **style, label=name)
            for k in np.ravel(marks):
                axes.axvline(k, color=GREY, linestyle=":", linewidth=1)
            log_axis(axes)
            axes.set(ylabel=label)
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
        column[-1].set(xlabel="iteration k")
