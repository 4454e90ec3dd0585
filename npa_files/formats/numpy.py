"""NumPy's .npy and .npz, with SciPy's and pydata's sparse layouts. Nothing is unpickled."""

import math
import zipfile
from functools import partial
from typing import IO

from numpy.lib import format as npy
from scipy import sparse

from npa_core.checks.arrays import Array

from ..request import Request
from ..stored import Stored, Variables, from_arrays, from_scipy, reading


def read_array(file: IO[bytes], size: int, request: Request) -> Array:
    with reading("a NumPy array"):
        if npy.read_magic(file) == (1, 0):
            shape, _, dtype = npy.read_array_header_1_0(file)
        else:
            shape, _, dtype = npy.read_array_header_2_0(file)
    if dtype.hasobject:
        raise ValueError(
            "it holds pickled Python objects, which are never loaded. Save plain numbers, "
            "or a sparse matrix with scipy.sparse.save_npz."
        )
    request.require_array_fits(shape)
    if dtype.itemsize > 32 or math.prod(shape) * dtype.itemsize > size:
        raise ValueError(f"it is cut short, or does not hold an array of numbers of shape {shape}.")
    with reading("a NumPy array"):
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)


def variables(file: IO[bytes], request: Request) -> Variables:
    archive = zipfile.ZipFile(file)
    members = {member.filename.removesuffix(".npy"): member for member in archive.infolist()}

    def read(name: str) -> Array:
        request.require_fits(members[name].file_size)
        with reading("a NumPy archive"):
            member = archive.open(members[name])
        with member:
            return read_array(member, members[name].file_size, request)

    def read_sparse() -> Stored:
        request.require_fits(sum(member.file_size for member in members.values()))
        if "fill_value" in members and read("fill_value").any():
            raise ValueError("its fill value is not 0.")
        if "coords" in members:
            return from_arrays(read("coords").T, read("data"), read("shape"), base=0)
        if "compressed_axes" in members:
            raise ValueError("this is a GCXS array of pydata/sparse. Save its .tocoo() instead.")
        for name in members:
            read(name)  # for its checks, which SciPy's reader lacks
        with reading("a SciPy sparse matrix"):
            file.seek(0)
            matrix = sparse.load_npz(file)
        if matrix.format == "dia":  # its conversion takes memory for every row
            request.require_array_fits([max(matrix.shape)])
        return from_scipy(matrix)

    found: Variables = {name: partial(read, name) for name in members}
    layouts = {"coords", "format", "compressed_axes"}
    if {"data", "shape"} <= members.keys() and layouts & members.keys():
        return {"": read_sparse} | found
    return found
