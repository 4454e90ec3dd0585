"""Measuring how fast a run converges."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from npa_core import Result

from ..figures.output import FileName, picture


def measured_rate(result: Result) -> float:
    """Measure the factor by which the residual falls in each iteration.

    Parameters
    ----------
    result : Result
        A run of any method.

    Returns
    -------
    float
        From a straight line through the logarithms of the residuals in the run's second half. It is
        0 if the run is too short for that.

    Examples
    --------
    >>> import npa_core as nc
    >>> import npa_classroom as cr
    >>> round(cr.measured_rate(nc.methods.jacobi([[2, -1], [-1, 2]], [1, 1])), 3)
    0.5
    """
    residuals = np.array([step.residual for step in result.history if step.residual > 0])
    half = residuals[len(residuals) // 2 :]
    if len(half) < 2:
        return 0.0
    slope, _ = np.polyfit(np.arange(len(half)), np.log(half), 1)
    return float(np.exp(slope))


def plot_rates(
    deltas: Sequence[float], rates: ArrayLike, *, alt: str = "", save: FileName | None = None
) -> None:
    """Draw a grid of rates, with a row for each δ1 and a column for each δ2.

    Parameters
    ----------
    deltas : sequence of float
        The values that δ1 and δ2 both take.
    rates : array_like of shape (len(deltas), len(deltas))
        The factor per iteration for each pair.
    alt : str, optional
        What the picture shows, for a reader who cannot see it.
    save : str or path-like, optional
        A file to write the picture to as well: .svg, .pdf or .png.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> cr.plot_rates([0.2, 0.8], [[0.9, 0.8], [0.7, 0.6]], alt="Four made-up rates.")
    Four made-up rates.
    """
    with picture(alt, save=save) as figure:
        axes = figure.subplots()
        edges = np.arange(len(deltas) + 1) - 0.5
        axes.pcolormesh(edges, edges, rates, cmap="YlOrRd", vmin=0.35, vmax=1.3)
        for (i, j), rate in np.ndenumerate(rates):
            axes.text(j, i, f"{rate:.2f}", ha="center", va="center", size=12)
        axes.set_xticks(range(len(deltas)), map(str, deltas))
        axes.set_yticks(range(len(deltas)), map(str, deltas))
        axes.set(xlabel="δ₂", ylabel="δ₁", title="Factor per iteration (smaller is faster)")
