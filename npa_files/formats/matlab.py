"""MATLAB's .mat files up to v7, with the Tensor Toolbox's two classes."""

import inspect
import math
import struct
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from io import BytesIO
from typing import IO, Any

import numpy as np
from scipy import io, sparse

from ..request import Request
from ..stored import Stored, Variables, as_shape, from_arrays, from_scipy, reading

HEADER_BYTES = 128
TAG_BYTES = 8
# The format's numbers for kinds of element,
ARRAY = 14
COMPRESSED = 15
PLAIN_KINDS = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
# and for classes of array.
SPARSE = 5
OPAQUE = 17
HOLDS_ARRAYS = {1, 2, 3, 16, 17}


def sparse_option(reader: Callable[..., Any]) -> dict[str, bool]:
    """New SciPy wants to be told which sparse class to return, and old SciPy cannot be."""
    return {"spmatrix": False} if "spmatrix" in inspect.signature(reader).parameters else {}


def variables(file: IO[bytes], request: Request) -> Variables:
    found: Variables = {}
    with reading("a MATLAB file"):
        is_v4 = io.matlab.matfile_version(file)[0] == 0
        parts = [file] if is_v4 else _parts(file)
        for part in parts:
            with suppress(TypeError):  # `whosmat` fails on a string, a table or another object
                found |= {it[0]: partial(_read, part, request, *it) for it in io.whosmat(part)}
    return {name: read for name, read in found.items() if not name.startswith("__")}


def _parts(file: IO[bytes]) -> Iterator[IO[bytes]]:
    """A v5 file of its own for each variable."""
    file.seek(0)
    header = file.read(HEADER_BYTES)
    while tag := file.read(TAG_BYTES):
        _, size = struct.unpack(f"{_byte_order(header)}II", tag)
        if not size:
            raise ValueError("a variable is empty")
        yield BytesIO(header + tag + file.read(size))


def _byte_order(header: bytes) -> str:
    return "<" if header[HEADER_BYTES - 2 : HEADER_BYTES] == b"IM" else ">"


def _read(part: IO[bytes], request: Request, name: str, shape: Any, kind: str) -> Stored:
    _check(part, request)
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
        shape = as_shape(value["size"].item(), "size")
        data = value["data"].item()
        if data.size != math.prod(shape):
            raise ValueError(f"{name} declares shape {shape}, but holds {data.size} values.")
        value = np.reshape(data, shape, order="F")
    if value.dtype.names:
        advice = f"Save one as a variable: X = {name}.FIELD; save('-v7', 'field.mat', 'X')."
        raise ValueError(f"{name} is a struct, with the fields {value.dtype.names[:8]}. {advice}")
    if value.dtype.kind not in "biufc":
        raise ValueError(f"{name} is neither a numeric array nor a Toolbox tensor or sptensor.")
    request.require_array_fits(value.shape)
    return value


def _check(part: IO[bytes], request: Request) -> None:
    """SciPy's reader trusts a v5 file: it unpacks any amount, and a wrong byte can crash it."""
    part.seek(0)
    start = part.read(HEADER_BYTES + TAG_BYTES)
    if 0 in start[:4]:  # v4, which SciPy reads in Python
        return
    order = _byte_order(start)
    kind, size = struct.unpack(f"{order}II", start[HEADER_BYTES:])
    if kind != COMPRESSED:
        with reading("a MATLAB file"):
            _check_tags(part, order, HEADER_BYTES + TAG_BYTES, size)
        return
    inflater = zlib.decompressobj()
    size = 0
    for piece in iter(lambda: part.read(2**14), b""):
        with reading("a MATLAB file"):  # this tests the checksum too
            size += len(inflater.decompress(piece))
        request.require_fits(size)
    if not inflater.eof:
        raise ValueError("the file is damaged: a packed variable is cut short.")


def _check_tags(part: IO[bytes], order: str, start: int, size: int) -> None:
    """An array is a row of tagged elements: flags, sizes, name, and numbers or more arrays."""
    part.seek(start + TAG_BYTES)
    flags, _, _, length = struct.unpack(f"{order}IIII", part.read(16))
    count = math.prod(np.frombuffer(part.read(min(length // 4, 64) * 4), f"{order}u4").tolist())
    array_class = flags & 0xFF
    is_complex = bool(flags & 0x800)
    place = start
    kinds = []
    while place < start + size:
        part.seek(place)
        kind, length = struct.unpack(f"{order}II", part.read(TAG_BYTES))
        if kind >> 16:  # a small element is packed into its tag
            kind = kind & 0xFFFF
            length = 0
        if kind == ARRAY and length:
            _check_tags(part, order, place + TAG_BYTES, length)
        kinds.append(kind)
        place += TAG_BYTES + length + -length % 8
    if array_class in HOLDS_ARRAYS:
        is_sound = set(kinds) <= PLAIN_KINDS | {ARRAY}
    else:
        elements = 6 if array_class == SPARSE else 4
        if is_complex:
            elements += 1
        is_sound = set(kinds) <= PLAIN_KINDS and len(kinds) == elements
    is_sound &= count <= size or array_class in (SPARSE, OPAQUE)
    if not is_sound or place - (start + size) >= 8:
        raise ValueError(f"the array at byte {start} is malformed")
