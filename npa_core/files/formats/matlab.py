"""MATLAB's .mat files up to v7, with the Tensor Toolbox's two classes."""

import inspect
import math
import zlib
from collections.abc import Callable
from functools import partial
from typing import IO, Any

import numpy as np
from scipy import io, sparse

from ..request import Request
from ..stored import Stored, Variables, as_shape, from_arrays, from_scipy, reading

HEADER_BYTES, TAG_BYTES, COMPRESSED = 128, 8, (b"\x0f\0\0\0", b"\0\0\0\x0f")


def sparse_option(reader: Callable[..., Any]) -> dict[str, bool]:
    """New SciPy wants to be told which sparse class to return, and old SciPy cannot be."""
    return {"spmatrix": False} if "spmatrix" in inspect.signature(reader).parameters else {}


def variables(file: IO[bytes], request: Request) -> Variables:
    with reading("a MATLAB file"):
        if io.matlab.matfile_version(file)[0] == 0:
            parts = [(name, file) for name, *_ in io.whosmat(file)]
        else:  # one file for each variable, since `whosmat` fails on a string or a table
            parts = io.matlab.varmats_from_mat(file)
    return {
        name: partial(_read, name, part, request)
        for name, part in parts
        if name not in ("", "None") and not name.startswith("__")  # SciPy's names for those objects
    }


def _read(name: str, part: IO[bytes], request: Request) -> Stored:
    _require_unpacked_fits(part, request)
    with reading("a MATLAB file"):
        shape, kind = {found: rest for found, *rest in io.whosmat(part)}[name]
    if kind not in ("sparse", "logical"):  # a logical array may be sparse too
        request.require_array_fits(shape)
    with reading("a MATLAB file"):
        value = io.loadmat(part, variable_names=[name], **sparse_option(io.loadmat))[name]
    if sparse.issparse(value):
        return from_scipy(value)
    value = np.asarray(value)
    fields = set(value.dtype.names or ()) if value.size == 1 else set()
    if {"subs", "vals", "size"} <= fields:
        return from_arrays(value["subs"].item(), value["vals"].item(), value["size"].item(), base=1)
    if {"data", "size"} <= fields:  # MATLAB drops trailing dimensions of length 1 from `data`
        shape, data = as_shape(value["size"].item(), "size"), value["data"].item()
        if data.size != math.prod(shape):
            raise ValueError(f"{name} declares shape {shape}, but holds {data.size} values.")
        value = np.reshape(data, shape, order="F")
    if value.dtype.kind not in "biufc":
        raise ValueError(f"{name} is neither a numeric array nor a Toolbox tensor or sptensor.")
    request.require_array_fits(value.shape)
    return value


def _require_unpacked_fits(part: IO[bytes], request: Request) -> None:
    """The shape of a struct or a sparse matrix says nothing of its size, so count the bytes."""
    part.seek(0)
    start = part.read(HEADER_BYTES + TAG_BYTES)
    if start[:4].count(0) or not start[HEADER_BYTES:].startswith(COMPRESSED):  # v4, or not packed
        return
    inflater, size = zlib.decompressobj(), 0
    for piece in iter(lambda: part.read(2**14), b""):
        with reading("a MATLAB file"):
            size += len(inflater.decompress(piece))
        request.require_fits(size)
