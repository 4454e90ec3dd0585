"""Algorithm 1 without the input checks, to show what happens outside its hypotheses."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from npa_core import apply, jacobian
from npa_core.checks.arrays import Array
from npa_core.kernels.inputs import TensorLike
from npa_core.plain import iteration, line_search


def unchecked_npa(
    A: TensorLike, b: Array, start: ArrayLike, *, search: bool = True
) -> tuple[Array, str]:
    """Run Algorithm 1 with no checks, to see what happens outside its hypotheses.

    Parameters
    ----------
    A : array_like or SparseTensor
        Any square tensor.
    b : ndarray of shape (n,)
        Any right-hand side.
    start : array_like of shape (n,)
        Any start.
    search : bool, default True
        Whether to use the line searches. Otherwise every first trial is taken.

    Returns
    -------
    path : ndarray of shape (iterations + 1, n)
        The iterates, with δ1 = 0.2 and δ2 = 0.5.
    ending : str
        How the run ended.

    Examples
    --------
    >>> import npa_core as nc
    >>> import npa_classroom as cr
    >>> path, ending = cr.unchecked_npa(*nc.gallery.tug_of_war(), [3, 3.5])
    >>> path[-1].round(6), ending
    (array([1., 2.]), 'converged')
    """

    def F(x: Array, rows: list[int]) -> Array:
        return (apply(A, x) - b)[rows]

    def J(x: Array, rows: list[int]) -> Array:
        block = jacobian(A, x)[rows][:, rows]
        return block.toarray() if sparse.issparse(block) else block

    choose_trial = line_search if search else lambda *_: 0
    path = [np.array(start, dtype=float)]
    for _ in range(200):
        x = path[-1]
        values = apply(A, x) - b
        if np.linalg.norm(values) < 1e-9:
            return np.array(path), "converged"
        if values.max() < 1e-10:
            return np.array(path), "stopped, with no Fᵢ > 0 left to work on"
        try:
            following = iteration(F, J, x, 0.2, 0.5, zero=1e-12, search=choose_trial).x
        except np.linalg.LinAlgError:
            return np.array(path), "stopped at a singular Jacobian"
        if (following == x).all():
            return np.array(path), "stopped, because its steps no longer move x"
        path.append(following)
    return np.array(path), "not converged in 200 iterations"
