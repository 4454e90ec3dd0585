"""The map for a method, as data."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from npa_core.checks.arrays import as_between
from npa_core.kernels.inputs import TensorLike
from npa_core.structure import checked_system

from ..runs import NPA, Method, MethodLike, as_methods
from .grid import BasinMap
from .sampled import SampledMap
from .together import NpaMap


def basin_map(
    A: TensorLike,
    b: ArrayLike,
    method: MethodLike = "NPA",
    *,
    extent: float,
    tol: float = 1e-10,
    delta1: float = 0.2,
    delta2: float = 0.5,
) -> BasinMap:
    """Find where a method ends from each of 257 × 257 starts in the plane.

    Parameters
    ----------
    A : array_like or SparseTensor
        A nonsingular M-tensor with two unknowns.
    b : array_like of shape (2,)
        The right-hand side, b ≥ 0.
    method : str or callable, default "NPA"
        A name, as in `explore`, or your own ``step(A, b, x)``. NPA is run from every start. Any
        other method is run from some, most of them near a border, and the rest are guessed.
    extent : float
        The starts fill the square from 0 to this. None lies on its edge.
    tol : float, default 1e-10
        As in `npa`. Below about 1e-12, rounding can decide a jump, and so an outcome.
    delta1, delta2 : float, default 0.2 and 0.5
        NPA's parameters.

    Returns
    -------
    BasinMap
        It prints as a sentence on how far it can be trusted. In each of these arrays, entry [i, j]
        is for the start ``(ticks[j], ticks[i])``.

        - ``outcomes``: the place of the solution in ``all_solutions(A, b)``. Or −2 for an end at a
          negative point, −4 if the iterations ran out, −1 for any other failure, and −3 throughout
          if not even one run could be waited for.
        - ``was_run``: whether that is the outcome of a run, and not a guess.
        - ``doubtful``: whether finer samples kept disagreeing near the start.
        - ``restarted``: whether NPA threw the start away.
        - ``jumps``: the iteration of NPA's first jump, or 0 if it made none.

    Examples
    --------
    >>> import npa_core as nc
    >>> import npa_classroom as cr
    >>> A, b = nc.parse_system("3 x1^2 - 2 x1 x2 = 0; 5 x2^2 - x1 x2 = 13")
    >>> found = cr.basin_map(A, b, extent=5.6)
    >>> found
    NPA was run from all 66,049 starts of the map, and 15% of the feasible ones end at the ...
    >>> found.outcomes.shape, bool(found.was_run.all())
    ((257, 257), True)
    """
    (chosen,) = as_methods([method])
    return new_map(chosen, A, b, extent, tol, (delta1, delta2)).advance()


def new_map(
    method: Method,
    A: TensorLike,
    b: ArrayLike,
    extent: float,
    tol: float,
    deltas: tuple[float, float],
    finest: int = 1,
) -> BasinMap:
    """A map on which no start has been run yet. `finest` is the least spacing of samples."""
    tensor, b = checked_system(A, b)
    if tensor.dim != 2:
        raise ValueError(f"A basin map is for two unknowns, but this system has {tensor.dim}.")
    extent = as_between(extent, "extent", 0, np.inf)
    tol = as_between(tol, "tol", 0, np.inf)
    deltas = as_between(deltas[0], "delta1", 0, 1), as_between(deltas[1], "delta2", 0, 1)
    if method == NPA:
        return NpaMap(A, b, extent, tol, deltas)
    return SampledMap(method, A, b, extent, tol, deltas, finest)
