"""`load_tensor` and `load_vector`."""

from __future__ import annotations

import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np

from npa_core import InputWarning, SparseTensor
from npa_core.checks.arrays import Array, as_count, real_array, require_finite
from npa_core.checks.limits import MAX_DIM
from npa_core.coordinates import require_square

from .recognise import variables_in
from .request import Request
from .stored import Coordinates, Stored, Variables, folded, unfolded_order


def load_tensor(
    path: str | os.PathLike[str],
    *,
    variable: str | None = None,
    index_base: int | None = None,
    dim: int | None = None,
    decimal: str | None = None,
    layout: Literal["entries", "matrix", "unfolding"] | None = None,
    by: Literal["rows", "columns"] | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
) -> Array | SparseTensor:
    """Read a square tensor from a file, whose content tells its format.

    It reads NumPy, MATLAB, Octave, Tensor Toolbox, FROSTT, Matrix Market, Harwell-Boeing and JSON
    files, and tables such as CSV. The options are needed only where a warning or an error asks for
    one.

    Parameters
    ----------
    path : str or path-like
        The file, which may be compressed.
    variable : str, optional
        Which of several arrays in the file.
    index_base : {0, 1}, optional
        The number from which the indices count.
    dim : int, optional
        The number n of unknowns, where the file does not state it.
    decimal : {".", ","}, optional
        The mark before the decimals.
    layout : {"entries", "matrix", "unfolding"}, optional
        Indices and a value on each line, a dense matrix, or an n × n^(m-1) unfolding.
    by : {"rows", "columns"}, optional
        How a Tensor Toolbox `matrix` was written.
    header : bool, optional
        Whether a first line such as 0,1,2,3 is a header.
    columns : sequence of str or int, optional
        The names or positions (from 0) of the index columns, and last of the values.

    Returns
    -------
    ndarray or SparseTensor
        Sparse if the file lists indices.

    Warns
    -----
    InputWarning
        If there are two plausible readings. It names both, and what settles it.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import npa_core as nc
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "A.tns")
    ...     nc.save_tensor(path, nc.gallery.tug_of_war().A, format="frostt")
    ...     nc.load_tensor(path)
    SparseTensor(order=3, dim=2, nnz=4)
    """
    if isinstance(columns, str) or not (columns is None or hasattr(columns, "__len__")):
        raise ValueError(f"columns must be a list of names or positions, not {columns!r:.60}.")
    request = Request(
        index_base=index_base,
        dim=None if dim is None else as_count(dim, "dim", least=1),
        decimal=decimal,
        layout=layout,
        by=by,
        header=header,
        columns=None if columns is None else list(columns),
    )
    return _load(path, variable, request)


def load_vector(
    path: str | os.PathLike[str],
    *,
    variable: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    column: str | int | None = None,
) -> Array:
    """Read a vector: one row or one column, in any format that `load_tensor` reads.

    Parameters
    ----------
    path : str or path-like
        The file, which may be compressed.
    variable : str, optional
        Which of several arrays in the file.
    decimal : {".", ","}, optional
        The mark before the decimals.
    header : bool, optional
        Whether a doubtful first line is a header.
    column : str or int, optional
        The name or the position (from 0) of the values in a wider table.

    Returns
    -------
    ndarray of shape (n,)
        The values.

    Warns
    -----
    InputWarning
        If there are two plausible readings. It names both, and what settles it.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import npa_core as nc
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "b.csv")
    ...     _ = path.write_text("0, 8, 2.5")
    ...     nc.load_vector(path)
    array([0. , 8. , 2.5])
    """
    columns = None if column is None else [column]
    request = Request(is_vector=True, decimal=decimal, header=header, columns=columns)
    return _load(path, variable, request)


def _load(path: Any, variable: str | None, request: Request) -> Any:
    """Put the file's name before every complaint about it."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be a file name, but it is a {type(path).__name__}.")
    name = Path(path).name
    try:
        with open(path, "rb") as file, variables_in(file, name, request) as variables:
            loaded = as_requested(chosen(variables, variable), request)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from error
    for doubt in request.doubts:
        warnings.warn(f"{name}: {doubt}", InputWarning, stacklevel=3)
    return loaded


def chosen(variables: Variables, name: str | None) -> Stored:
    if name is None and ("" in variables or len(variables) == 1):
        name = min(variables)
    if name in variables:
        return variables[name]()
    if not any(variables):
        raise ValueError("it has no named variables that can be read.")
    wish = "Name one with variable=…" if name is None else f"None is called {name!r}"
    raise ValueError(f"it holds the variables {', '.join(filter(None, variables))}. {wish}.")


def as_requested(stored: Stored, request: Request) -> Array | SparseTensor:
    found = _as_vector(stored, request) if request.is_vector else _as_tensor(stored, request)
    if isinstance(found, Coordinates):
        return SparseTensor(found.indices, found.values, found.shape[0])
    name = "b" if request.is_vector else "A"
    array = real_array(found, name)
    require_finite(array, name)
    return array


def _as_tensor(stored: Stored, request: Request) -> Stored:
    if request.layout == "unfolding":
        stored = folded(stored)
    elif (unfolded_order(stored.shape) or 0) > 2:
        raise ValueError(
            f"the tensor must be square, but has shape {stored.shape}. "
            "If it is an n × n^(m-1) unfolding, pass layout='unfolding'."
        )
    require_square(stored.shape, "the tensor")
    if request.dim not in (None, stored.shape[0]):
        raise ValueError(f"the tensor has shape {stored.shape}, but dim is {request.dim}.")
    return stored


def _as_vector(stored: Stored, request: Request) -> Array:
    length = max(stored.shape, default=1)
    if sum(size > 1 for size in stored.shape) > 1 or 0 in stored.shape:
        raise ValueError(f"expected one row or one column, but found shape {stored.shape}.")
    if length > MAX_DIM:
        raise ValueError(f"the vector has {length:,} entries, but the limit is {MAX_DIM:,}.")
    if isinstance(stored, Coordinates):
        request.require_array_fits([length])
        places = stored.indices.sum(axis=1).astype(np.intp)
        stored = np.bincount(places, stored.values, minlength=length)
    return stored.ravel()
