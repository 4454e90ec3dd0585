"""`load_tensor` and `load_vector`."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from ..checks.arrays import as_count, real_array, require_finite
from ..checks.limits import MAX_DIM, require_file_fits
from ..coordinates import SparseTensor, require_square
from ..kernels.tensor import Array
from .formats.numpy import read_mat, read_npy, read_npz
from .stored import Coordinates, Stored
from .tables.tensor import read_tensor_text, read_vector_text


def load_tensor(
    path: str | os.PathLike[str],
    *,
    variable: str | None = None,
    index_base: int | None = None,
    dim: int | None = None,
    decimal: str | None = None,
) -> Array | SparseTensor:
    """A square tensor from a .tns, .csv, .mat, .npy or .npz file; sparse if the file lists indices.

    `variable` picks one of several arrays. The other arguments settle what a text file leaves
    open: whether it counts from 0 or 1, its dimension n, and whether "," or "." marks decimals.
    """
    if index_base not in (None, 0, 1):
        raise ValueError(f"index_base must be 0 or 1, but it is {index_base!r:.60}.")
    dim = None if dim is None else as_count(dim, "dim", least=1)
    with _naming(path) as file:
        stored = _read(
            file, variable, decimal, lambda data: read_tensor_text(data, index_base, dim, decimal)
        )
        require_square(stored.shape, "the tensor")
        if dim not in (None, stored.shape[0]):
            raise ValueError(f"the tensor has shape {stored.shape}, but dim is {dim}.")
        if isinstance(stored, Coordinates):
            return SparseTensor(stored.indices, stored.values, stored.shape[0])
        return _finite_floats(stored, "A")


def load_vector(
    path: str | os.PathLike[str], *, variable: str | None = None, decimal: str | None = None
) -> Array:
    """A vector, stored as one row or one column in any format that `load_tensor` reads."""
    with _naming(path) as file:
        stored = _read(file, variable, decimal, lambda data: read_vector_text(data, decimal))
        length = max(stored.shape, default=1)
        if sum(size > 1 for size in stored.shape) > 1 or 0 in stored.shape:
            raise ValueError(f"expected one row or one column, but found shape {stored.shape}.")
        if length > MAX_DIM:
            raise ValueError(f"the vector has {length:,} entries, but the limit is {MAX_DIM:,}.")
        if isinstance(stored, Coordinates):
            stored = np.bincount(stored.indices.sum(axis=1), stored.values, minlength=length)
        return _finite_floats(stored.ravel(), "b")


@contextmanager
def _naming(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Put the file's name before every complaint about it."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be a file name, but it is a {type(path).__name__}.")
    try:
        yield Path(path)
    except ValueError as error:
        raise ValueError(f"{Path(path).name}: {error}") from error


def _read(
    path: Path, variable: str | None, decimal: str | None, read_text: Callable[[bytes], Stored]
) -> Stored:
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', but it is {decimal!r:.60}.")
    suffix = path.suffix.lower()
    require_file_fits(path.stat().st_size, suffix)
    if suffix == ".mat":
        return read_mat(path, variable)
    if suffix == ".npz":
        return read_npz(path, variable)
    if variable is not None:
        raise ValueError("only .mat and .npz files have named variables.")
    if suffix in (".gz", ".zip", ".xls", ".xlsx"):
        raise ValueError(f"{suffix} files are not read. Unpack the file, or save it as CSV.")
    return read_npy(path) if suffix == ".npy" else read_text(path.read_bytes())


def _finite_floats(stored: Array, name: str) -> Array:
    array = real_array(stored, name)
    require_finite(array, name)
    return array
