"""A path in the plane that shows which way it runs."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch
from numpy.typing import ArrayLike

from .keys import Look

HEADS = (0.3, 0.7)  # as fractions of the path's length


def draw_flow(axes: Axes, curve: ArrayLike, look: Look) -> None:
    path = np.asarray(curve, dtype=float)
    axes.plot(*path, **look, zorder=2.5)
    # By length and not by time, since a flow spends nearly all its time beside a steady state.
    travelled = np.r_[0, np.linalg.norm(np.diff(path), axis=0).cumsum()]
    if travelled[-1] == 0:
        return
    for fraction in HEADS:
        lengths = travelled[-1] * np.array([fraction - 0.01, fraction])
        tail, tip = zip(*(np.interp(lengths, travelled, it) for it in path), strict=True)
        head: Look = {"arrowstyle": "-|>", "mutation_scale": 22, "shrinkA": 0, "shrinkB": 0}
        axes.add_artist(FancyArrowPatch(tail, tip, **head, color=look["color"], zorder=2.5))
