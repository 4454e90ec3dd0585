"""Systems, and utilities for tensors: products, the Jacobian, symmetry and the identity."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .checks.arrays import as_count, as_vector, require_finite
from .checks.limits import (
    MAX_SYMMETRIZE_ORDER,
    require_dense_fits,
    require_order,
    require_terms_fit,
)
from .coordinates import SparseTensor
from .kernels.dense import DenseKernel
from .kernels.inputs import TensorLike, as_data, as_tensor
from .kernels.tensor import Array, Matrix, Tensor
from .sparse_jacobian import SparseJacobian


def apply(A: TensorLike, x: ArrayLike) -> Array:
    """Compute the vector A x^(m-1).

    Parameters
    ----------
    A : array_like or SparseTensor
        A square tensor of shape (n, …, n) and order m ≥ 2.
    x : array_like of shape (n,)
        The point.

    Returns
    -------
    ndarray of shape (n,)
        Component i is the sum of a_{i i2…im} x_i2 ⋯ x_im over i2, …, im.

    Notes
    -----
    `npa_core.plain.apply` is the same in three lines of NumPy.

    Examples
    --------
    >>> import npa_core as nc
    >>> nc.apply(nc.identity(3, 2), [2, 3])
    array([4., 9.])
    """
    return _at_a_point(A, x, lambda tensor, x: tensor.apply(x))


def jacobian(A: TensorLike, x: ArrayLike) -> Matrix:
    """Compute the derivative of x ↦ A x^(m-1).

    Parameters
    ----------
    A : array_like or SparseTensor
        A square tensor of shape (n, …, n) and order m ≥ 2. It need not be semi-symmetric.
    x : array_like of shape (n,)
        The point.

    Returns
    -------
    ndarray or scipy.sparse.csr_array, of shape (n, n)
        Entry (i, j) is the derivative of component i by x_j. It is sparse if A is. Up to
        n = 2048, functions that need an array, such as ``np.linalg.solve``, take it all the same.

    Notes
    -----
    `npa_core.plain.jacobian` is the same in a few lines of NumPy.

    Examples
    --------
    >>> import npa_core as nc
    >>> nc.jacobian(nc.identity(3, 2), [2, 3])
    array([[4., 0.],
           [0., 6.]])
    """
    J = _at_a_point(A, x, lambda tensor, x: tensor.jacobian(x))
    return SparseJacobian(J) if sparse.issparse(J) else J


def _at_a_point(A: TensorLike, x: ArrayLike, compute: Callable[[Tensor, Array], Matrix]) -> Matrix:
    """Check A and x, and compute something that every entry of A goes into.

    To check a dense A would take as long as the work. But a NaN or an inf in it spreads to the
    result, even where x is zero. So A is checked only if the result is not finite.
    """
    data = as_data(A)
    if isinstance(data, np.ndarray):
        with np.errstate(over="ignore", invalid="ignore"):
            result = compute(DenseKernel(data), as_vector(x, len(data), "x"))
        if np.isfinite(result).all():
            return result
    tensor = as_tensor(data)
    return compute(tensor, as_vector(x, tensor.dim, "x"))


def identity(m: int, n: int) -> Array:
    """Make the dense identity tensor, for which I x^(m-1) = x^[m-1].

    Parameters
    ----------
    m : int
        The order, at least 2.
    n : int
        The number of unknowns.

    Returns
    -------
    ndarray of shape (n, …, n)
        It is 1 where all m indices are equal, and 0 elsewhere.

    Examples
    --------
    >>> import npa_core as nc
    >>> nc.identity(3, 2)[1]
    array([[0., 0.],
           [0., 1.]])
    """
    m, n = as_count(m, "m", least=2), as_count(n, "n", least=1)
    require_order(m)
    require_dense_fits((n,) * m)
    array = np.zeros((n,) * m)
    array[(np.arange(n),) * m] = 1
    return array


def semisymmetrize(A: TensorLike) -> Array | SparseTensor:
    """Average A over all orders of its last m − 1 indices.

    Parameters
    ----------
    A : array_like or SparseTensor
        A square tensor of order m, from 2 to 10.

    Returns
    -------
    ndarray or SparseTensor
        A tensor with the same A x^(m-1). It is sparse if A is.

    Examples
    --------
    >>> import npa_core as nc
    >>> nc.semisymmetrize([[[1, -2], [0, 0]], [[0, 0], [0, 1]]])[0]
    array([[ 1., -1.],
           [-1.,  0.]])
    """
    data = as_data(A)
    order = len(data.shape)
    if order > MAX_SYMMETRIZE_ORDER:
        raise ValueError(
            f"Semi-symmetrising at order {order} averages {order - 1}! permutations; the limit is "
            f"order {MAX_SYMMETRIZE_ORDER}. No solver needs it, and neither does nc.jacobian."
        )
    if isinstance(data, SparseTensor):
        return _semisymmetrize_sparse(data)
    require_finite(data, "A")
    # If the tail is symmetric before `last`, swapping `last` with each place gives every order.
    for last in range(1, order):
        swaps = (data.swapaxes(axis, last) / last for axis in range(1, last + 1))
        data = sum(swaps, start=np.zeros(data.shape))
    return np.ascontiguousarray(data)


def _semisymmetrize_sparse(A: SparseTensor) -> SparseTensor:
    # Each entry spreads over the distinct orders of its tail: a multinomial coefficient.
    tails = np.sort(A.indices[:, 1:], axis=1)
    orders, repeats = np.ones(A.nnz), np.ones(A.nnz)
    for place in range(1, A.order - 1):
        repeats = np.where(tails[:, place] == tails[:, place - 1], repeats + 1, 1)
        orders *= (place + 1) / repeats
    require_terms_fit(round(orders.sum()), A.order)
    for last in range(2, A.order):
        copies = np.stack([A.indices] * last)
        for axis, copy in enumerate(copies, start=1):
            copy[:, [axis, last]] = copy[:, [last, axis]]
        A = SparseTensor(copies.reshape(-1, A.order), np.tile(A.values / last, last), A.dim)
    return A


class System(NamedTuple):
    """A system A x^(m-1) = b, which unpacks as ``A, b``.

    Attributes
    ----------
    A : ndarray or SparseTensor
        The tensor.
    b : ndarray of shape (n,)
        The right-hand side.

    Examples
    --------
    >>> import npa_core as nc
    >>> system = nc.gallery.two_solutions()
    >>> system.b, nc.solve(*system).x
    (array([0., 8.]), array([0., 2.]))
    """

    A: Any
    b: Array
