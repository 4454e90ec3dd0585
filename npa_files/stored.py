"""What a reader returns: an array or a list of coordinates, of any shape."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from npa_core.checks.arrays import Array, real_array
from npa_core.checks.limits import MAX_ORDER


class Coordinates(NamedTuple):
    indices: Array  # 0-based, and within the shape
    values: Array
    shape: tuple[int, ...]


Stored: TypeAlias = Array | Coordinates
# Each variable is read only when it is wanted. The key "" stands for the file as a whole.
Variables: TypeAlias = dict[str, Callable[[], Stored]]


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """The libraries' readers raise all sorts of errors on a damaged file."""
    try:
        yield
    except Exception as error:
        raise ValueError(f"the file is damaged, or is not {kind} ({error}).") from error


def as_shape(sizes: Any, where: str) -> tuple[int, ...]:
    """Python integers, which cannot wrap as a stored uint8 or an int64 product would."""
    sizes = real_array(sizes, where).ravel()
    if not 1 <= len(sizes) <= MAX_ORDER:
        raise ValueError(f"{where}: the order is {len(sizes)}, but it must be 1 to {MAX_ORDER}.")
    if not np.all((sizes == np.round(sizes)) & (sizes >= 1) & (sizes < 2**53)):
        raise ValueError(f"{where}: the sizes {sizes.tolist()} must be integers from 1 to 2^53.")
    return tuple(int(size) for size in sizes)


def as_coordinates(
    indices: Array,
    values: Array,
    shape: tuple[int, ...] | None,
    base: int | None,
    place: Callable[[int], str],
) -> Coordinates:
    """Check indices that count from `base`. `place(k)` says where entry k stands in the file."""

    def refuse(wrong: Array, cause: str) -> None:
        if wrong.any():
            k, axis = np.argwhere(wrong)[0]
            raise ValueError(f"{place(k)}: the index {indices[k, axis]:.15g} {cause}.")

    indices = np.asfortranarray(indices)  # the checks below run along columns
    refuse(indices != np.round(indices), "is not an integer")
    refuse(indices >= 2**53, "is too large")
    zeros = indices == 0
    if base is None:
        base = 0 if zeros.any() else 1
        lone_zero = zeros.any(axis=1).sum() == 1 and not zeros.all(axis=1).any()
        # A declared size would expose a slip, and a shape that is not square is refused anyway.
        if lone_zero and not shape and len(set(indices.max(axis=0))) == 1:
            refuse(zeros, "may be a slip, or the file may count from 0. Pass index_base=0 or 1")
    refuse(indices < base, f"is not allowed when indices count from {base}")
    if shape is None:
        shape = as_shape(indices.max(axis=0) + 1 - base, place(0))
    refuse(indices - base >= shape, f"is beyond the declared size {shape}, counting from {base}")
    return Coordinates((indices - base).astype(np.int64), values, shape)


def from_arrays(indices: Any, values: Any, sizes: Any, *, base: int) -> Coordinates:
    shape = as_shape(sizes, "size")
    indices = real_array(indices, "indices")
    values = real_array(values, "values").ravel()
    if not indices.size:
        indices = indices.reshape(0, len(shape))
    if indices.shape != (len(values), len(shape)):
        raise ValueError(
            f"{len(values)} values of order {len(shape)} have indices of shape {indices.shape}."
        )
    return as_coordinates(indices, values, shape, base, lambda k: f"entry {k + 1}")


def from_scipy(matrix: Any) -> Coordinates:
    with reading("a sparse matrix"):
        if hasattr(matrix, "check_format"):  # SciPy's conversions trust the index arrays
            matrix.check_format(full_check=True)
        matrix = matrix.tocoo()
    return from_arrays(np.transpose(matrix.coords), matrix.data, matrix.shape, base=0)


def unfolded_order(shape: tuple[int, ...]) -> int | None:
    """m, if this is the shape n × n^(m-1) of an unfolded tensor."""
    orders = range(2, MAX_ORDER + 1) if len(shape) == 2 else ()
    return next((m for m in orders if shape[0] ** (m - 1) == shape[1]), None)


def folded(matrix: Stored) -> Stored:
    """The last index runs fastest. MATLAB's order would reverse each tail: the same equations."""
    if (m := unfolded_order(matrix.shape)) is None:
        raise ValueError(f"an unfolding has shape n × n^(m-1), but this has shape {matrix.shape}.")
    shape = (matrix.shape[0],) * m
    if not isinstance(matrix, Coordinates):
        return matrix.reshape(shape)
    rows, columns = matrix.indices.T
    tails = [columns // shape[0] ** power % shape[0] for power in range(m - 2, -1, -1)]
    return Coordinates(np.column_stack([rows, *tails]), matrix.values, shape)
