"""Tuning for long runs on a large dense tensor. Nothing here changes a result beyond rounding.

A x^(m-1) depends only on the sum of a row's entries over all orders of each tail. Storing those
sums costs about ten passes once, and then makes every step cheaper.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import blas

from .dense import LARGE, DenseKernel
from .tensor import Array, Tensor, products_of_others


def packed(A: Tensor) -> Tensor:
    """The same tensor with faster kernels, where that pays. It takes under half of A's memory."""
    if not isinstance(A, DenseKernel) or A.order == 2:
        return A
    is_large = A.dim >= 16 and A.array.size >= LARGE
    if not is_large:
        return A
    return _Quadratic(A.array) if A.order == 3 else _Monomials(A.array)


class _Monomials(DenseKernel):
    """One coefficient for each row and monomial: about 1 / (m − 1)! of the entries."""

    def __init__(self, array: Array) -> None:
        super().__init__(array)
        each = np.arange(self.dim)
        factors = each[:, None]
        monomial_of_tail = each
        for degree in range(2, self.order):  # multiply each monomial by each unknown
            longer = np.c_[factors.repeat(self.dim, axis=0), np.tile(each, len(factors))]
            shape = (self.dim,) * degree
            keys, name = np.unique(
                np.ravel_multi_index(tuple(np.sort(longer).T), shape), return_inverse=True
            )
            monomial_of_tail = name.reshape(-1, self.dim)[monomial_of_tail]
            factors = np.column_stack(np.unravel_index(keys, shape))
        self._factors = np.ascontiguousarray(factors.T)
        self._weights = np.empty((len(factors), self.dim))
        for i in each:
            self._weights[:, i] = -np.bincount(monomial_of_tail.ravel(), array[i].ravel())
        self._weights[monomial_of_tail[self._fibre_index], each] = 0
        starts = np.arange(0, factors.size + 1, self.order - 1)
        self._slopes = sparse.csc_array((np.ones(factors.size), factors.ravel(), starts))

    def inflow(self, x: Array) -> Array:
        return x.take(self._factors).prod(axis=0) @ self._weights

    def jacobian(self, x: Array) -> Array:
        slopes = products_of_others(x.take(self._factors))
        self._slopes.data = np.stack(slopes, axis=1).ravel()  # ∂(monomial) / ∂(unknown)
        own = (self.order - 1) * self.diagonal * x ** (self.order - 2)
        return np.diag(own) - (self._slopes @ self._weights).T


class _Quadratic(DenseKernel):
    """Order 3, where the Jacobian is linear in x: one product with d serves a whole NPA step."""

    def __init__(self, array: Array) -> None:
        super().__init__(array)
        triangle = np.flatnonzero(np.tri(self.dim))
        # Triangles for all rows would take just over half of A's memory, so leave some rows out.
        self._triangles = [(row + row.T).take(triangle) for row in array[: self.dim * 17 // 20]]
        self._known = (np.zeros(self.dim), np.zeros((self.dim, self.dim)))
        self._fresh_at = np.zeros(self.dim)
        self._updates = 0

    def _product(self, v: Array) -> Array:
        rest = self.array[len(self._triangles) :]
        rows = [blas.dspmv(self.dim, 1.0, triangle, v) for triangle in self._triangles]
        return np.vstack([*rows, *(row @ v + v @ row for row in rest)])

    def jacobian(self, x: Array) -> Array:
        point, matrix = self._known
        changed = np.flatnonzero(x != point)
        # Updates subtract, so start afresh before their rounding errors can matter.
        if len(changed) > 1 or self._updates > 16 or (x < self._fresh_at / 4).any():
            self._fresh_at = x.copy()
            self._updates = 0
            self._known = (self._fresh_at, self._product(x))
        elif len(changed):
            j = changed[0]
            column = self.array[:, :, j] + self.array[:, j, :]
            self._known = (x.copy(), matrix + (x[j] - point[j]) * column)
        return self._known[1]

    def inflow(self, x: Array) -> Array:
        return self.diagonal * x**2 - self.jacobian(x) @ x / 2

    def inflow_along(self, x: Array, direction: Array) -> Callable[[float], Array]:
        here = self.jacobian(x)
        slope = self._product(direction)
        self._updates += 1

        def inflow(length: float) -> Array:
            point = x + length * direction
            self._known = (point, here + length * slope)
            return self.diagonal * point**2 - self._known[1] @ point / 2

        return inflow
