"""`SparseTensor`: a square tensor given by its nonzero entries."""

from __future__ import annotations

from bisect import bisect_left
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .checks.arrays import Array, as_count, as_one_object, entry_name, real_array, require_finite
from .checks.limits import require_dense_fits, require_order, require_small


class SparseTensor:
    """A square tensor, given by its nonzero entries.

    Duplicates add up and zeros are dropped. The tensor keeps sorted, read-only copies.

    Code that was written for arrays can read ``A.ndim`` and an entry ``A[i, j, k]``. NumPy's own
    functions take a tensor of up to four million entries, zeros included, as its dense array.

    Parameters
    ----------
    indices : array_like of shape (nnz, m)
        The m indices of each entry, from 0. The first one names the equation.
    values : array_like of shape (nnz,)
        The entries.
    dim : int
        The number n of unknowns.

    Attributes
    ----------
    order : int
        The number m of indices.
    shape : tuple of int
        (dim, …, dim).
    nnz : int
        The number of nonzero entries.

    Examples
    --------
    >>> import npa_core as nc
    >>> A = nc.SparseTensor([[0, 0, 0], [1, 1, 1], [0, 0, 1], [0, 0, 1]], [1, 1, -1, -1], dim=2)
    >>> A
    SparseTensor(order=3, dim=2, nnz=3)
    >>> A.to_dense()[0]
    array([[ 1., -2.],
           [ 0.,  0.]])
    """

    def __init__(self, indices: ArrayLike, values: ArrayLike, dim: int) -> None:
        self._dim = as_count(dim, "dim", least=1)
        indices = _as_indices(indices, self._dim)
        values = real_array(values, "values")
        if values.shape != (len(indices),):
            raise ValueError(
                f"values must have shape ({len(indices)},), one for each row of indices, "
                f"but has shape {values.shape}."
            )
        require_finite(values, "values")
        self._indices, self._values = _merged(indices, values)
        if not np.isfinite(self._values).all():
            index = self._indices[np.argmax(~np.isfinite(self._values))]
            raise ValueError(f"The duplicates of {entry_name('A', index)} overflow when added.")
        self._indices.flags.writeable = self._values.flags.writeable = False

    @property
    def indices(self) -> Array:
        return self._indices

    @property
    def values(self) -> Array:
        return self._values

    @property
    def dim(self) -> int:
        return self._dim

    @property
    def order(self) -> int:
        return int(self._indices.shape[1])

    @property
    def ndim(self) -> int:
        return self.order

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.dim,) * self.order

    @property
    def nnz(self) -> int:
        return len(self._values)

    @classmethod
    def from_dense(cls, A: ArrayLike) -> SparseTensor:
        """Collect the nonzero entries of an array.

        Parameters
        ----------
        A : array_like of shape (n, …, n)
            A dense tensor.

        Returns
        -------
        SparseTensor
            The same tensor.

        Examples
        --------
        >>> import npa_core as nc
        >>> nc.SparseTensor.from_dense(nc.identity(4, 3))
        SparseTensor(order=4, dim=3, nnz=3)
        """
        array = real_array(A, "A")
        require_square(array.shape, "A")
        require_finite(array, "A")
        return cls(np.argwhere(array), array[array != 0], len(array))

    def to_dense(self) -> Array:
        """Make the full array. No solver calls this for you.

        Returns
        -------
        ndarray of shape (dim, …, dim)
            It takes 8 dim^m bytes.

        Examples
        --------
        >>> import npa_core as nc
        >>> nc.SparseTensor([[0, 1]], [5], dim=2).to_dense()
        array([[0., 5.],
               [0., 0.]])
        """
        require_dense_fits(self.shape)
        array = np.zeros(self.shape)
        array[tuple(self.indices.T)] = self.values
        return array

    def __getitem__(self, index: Any) -> float:
        is_whole = isinstance(index, tuple) and all(isinstance(i, Integral) for i in index)
        if not is_whole or len(index) != self.order:
            raise TypeError(
                f"This SparseTensor gives one entry at a time, for {self.order} whole indices. "
                "For anything else, use its to_dense()."
            )
        if not all(-self.dim <= i < self.dim for i in index):
            raise IndexError(f"{entry_name('A', index)} lies outside the shape {self.shape}.")
        wanted = [i % self.dim for i in index]
        k = bisect_left(self.indices, wanted, key=np.ndarray.tolist)  # they are sorted
        is_stored = k < self.nnz and self.indices[k].tolist() == wanted
        return self.values[k] if is_stored else np.float64(0)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if dtype == np.dtype(object):
            return as_one_object(self)
        require_small(self.shape, "Use nc.apply and nc.jacobian, or else to_dense().")
        return np.asarray(self.to_dense(), dtype=dtype)

    def __repr__(self) -> str:
        return f"SparseTensor(order={self.order}, dim={self.dim}, nnz={self.nnz})"


def require_square(shape: Any, name: str) -> None:
    shape = tuple(int(size) for size in shape)
    if len(shape) < 2:
        raise ValueError(
            f"{name} must be a tensor of order at least 2, but has shape {shape}. "
            "Is a vector in the tensor's place?"
        )
    require_order(len(shape))
    if len(set(shape)) > 1 or shape[0] < 1:
        raise ValueError(f"{name} must be square, (n, …, n) with n ≥ 1, but has shape {shape}.")


def _as_indices(data: Any, dim: int) -> Array:
    numbers = real_array(data, "indices")
    if numbers.ndim != 2:
        raise ValueError(f"indices must have shape (nnz, m), but has shape {numbers.shape}.")
    require_order(numbers.shape[1])
    if dim > 2**53:
        raise ValueError(f"dim = {dim} is too large: the limit is 2^53.")
    for wrong, cause in [
        (numbers != np.round(numbers), "is not an integer"),
        ((numbers < 0) | (numbers >= dim), f"is out of range: indices run from 0 to {dim - 1}"),
    ]:
        if wrong.any():
            place = np.argwhere(wrong)[0]
            raise ValueError(f"{entry_name('indices', place)} = {numbers[*place]:.15g} {cause}.")
    return numbers.astype(np.int64)


def _merged(indices: Array, values: Array) -> tuple[Array, Array]:
    # One linear index sorts faster than column by column, but n^m may overflow it.
    n = int(indices.max(initial=0)) + 1
    m = indices.shape[1]
    if n**m < 2**63:
        place_values = n ** np.arange(m, dtype=np.int64)[::-1]
        order = np.lexsort([indices @ place_values])
    else:
        order = np.lexsort(indices.T[::-1])
    indices, values = indices[order], values[order]
    is_first = np.ones(len(values), dtype=bool)
    is_first[1:] = (indices[1:] != indices[:-1]).any(axis=1)
    with np.errstate(over="ignore", invalid="ignore"):
        sums = np.add.reduceat(values, np.flatnonzero(is_first))
    return np.asfortranarray(indices[is_first][sums != 0]), sums[sums != 0]
