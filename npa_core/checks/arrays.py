"""Turning what a caller passes into plain numbers, or into an error that names the cause."""

import numbers
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


class InputWarning(UserWarning):
    """The input was accepted, but it may not be the system that was meant.

    Examples
    --------
    To refuse doubtful input instead:

    >>> import warnings
    >>> import npa_core as nc
    >>> with warnings.catch_warnings(action="error", category=nc.InputWarning):
    ...     nc.parse_system("x^2 + y^2 = 1; y^2 = 1")
    Traceback (most recent call last):
    npa_core.checks.arrays.InputWarning: In equation 1 ...
    """


def entry_name(name: str, index: Any) -> str:
    return f"{name}[{', '.join(str(int(i)) for i in index)}]"


def real_array(data: Any, name: str) -> Array:
    """A C-ordered float array; the caller's own if it already is one."""
    if np.ma.is_masked(data):
        raise ValueError(f"{name} has masked entries. Fill them first.")
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise ValueError(f"{name} has a ragged shape: its rows differ in length.") from error
    if array.dtype.kind == "c":
        raise ValueError(f"{name} has complex values, but it must be real.")
    if array.dtype.kind not in "biuf":
        for item in array.flat:
            if not isinstance(item, numbers.Real):
                raise ValueError(f"{name} must hold real numbers, but it holds {item!r:.60}.")
    try:
        return np.asarray(array, dtype=float, order="C")
    except OverflowError as error:
        raise ValueError(f"{name} holds a number too large for floating point.") from error


def as_one_object(thing: object) -> Array:
    """An array with no axes that holds the thing whole, as NumPy makes of what it does not know."""
    holder = np.empty((), dtype=object)
    holder[()] = thing
    return holder


def require_finite(array: Array, name: str) -> None:
    if not np.isfinite(array).all():
        index = np.argwhere(~np.isfinite(array))[0]
        raise not_finite(name, index, array[tuple(index)])


def not_finite(name: str, index: Any, value: float) -> ValueError:
    shown = "NaN" if np.isnan(value) else value
    return ValueError(f"{entry_name(name, index)} is {shown}, but every entry must be finite.")


def as_vector(data: Any, dim: int, name: str, *, nonnegative: bool = False) -> Array:
    """A checked copy of a vector of length `dim`, which may come as a row or a column."""
    if getattr(data, "shape", None) in [(dim,), (dim, 1), (1, dim)] and hasattr(data, "toarray"):
        data = data.toarray()
    vector = real_array(data, name)
    if vector.shape in [(dim, 1), (1, dim)]:
        vector = vector.ravel()
    if vector.shape != (dim,):
        raise ValueError(
            f"{name} must have shape ({dim},) to match the tensor, but has shape {vector.shape}."
        )
    require_finite(vector, name)
    if nonnegative and (vector < 0).any():
        i = int(np.argmax(vector < 0))
        raise ValueError(
            f"{name}[{i}] = {vector[i]:g} is negative, but {name} must be nonnegative."
        )
    return vector + 0.0  # a copy, with −0.0 turned into 0.0


def as_count(value: Any, name: str, *, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise ValueError(f"{name} must be an integer, at least {least}, but it is {value!r:.60}.")
    return int(value)


def as_between(value: Any, name: str, low: float, high: float) -> float:
    if not isinstance(value, numbers.Real) or not low < float(value) < high:
        raise ValueError(f"{name} must lie in ({low:g}, {high:g}), but it is {value!r:.60}.")
    return float(value)
