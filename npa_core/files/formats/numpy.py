"""NumPy's and MATLAB's formats. Nothing is unpickled, and sizes are checked before reading."""

import math
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from scipy import io, sparse

from ...checks.arrays import real_array
from ...checks.limits import require_dense_fits
from ...kernels.tensor import Array
from ..stored import Coordinates, Stored, as_coordinates, as_shape


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    """The libraries' readers raise all sorts of errors on a damaged file."""
    try:
        yield
    except Exception as error:
        raise ValueError(f"the file is damaged, or is not {kind} ({error}).") from error


def read_npy(path: Path) -> Array:
    with path.open("rb") as file:
        return _read_array(file, path.stat().st_size)


def _read_array(file: IO[bytes], size: int) -> Array:
    with _reading("a NumPy array"):
        old = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    if dtype.hasobject:
        raise ValueError(
            "it holds pickled Python objects, which are never loaded. Save plain numbers."
        )
    require_dense_fits(shape)
    if dtype.itemsize > 32 or math.prod(shape) * dtype.itemsize > size:
        raise ValueError(f"it is cut short, or does not hold an array of numbers of shape {shape}.")
    with _reading("a NumPy array"):
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)


def read_npz(path: Path, variable: str | None) -> Stored:
    with _reading("a NumPy archive"):
        archive = zipfile.ZipFile(path)
    with archive:
        members = {member.filename.removesuffix(".npy"): member for member in archive.infolist()}

        def read(name: str) -> Array:
            with _reading("a NumPy archive"):
                file = archive.open(members[name])
            with file:
                return _read_array(file, members[name].file_size)

        if variable is None and {"coords", "data", "shape"} <= members.keys():  # pydata/sparse
            if "fill_value" in members and read("fill_value").any():
                raise ValueError("its fill value is not 0.")
            return _listed(read("coords").T, read("data"), read("shape"), base=0)
        return read(_chosen(list(members), variable))


def read_mat(path: Path, variable: str | None) -> Stored:
    with path.open("rb") as file:
        start = file.read(128)
        if start.startswith((b"MATLAB 7.3", b"\x89HDF")):
            raise ValueError(
                "this is a MATLAB v7.3 (HDF5) file. "
                "Save it again with save('name.mat', 'A', '-v7')."
            )
        with _reading("a MATLAB file"):
            listing = {name: (shape, kind) for name, shape, kind in io.whosmat(file)}
        name = _chosen([name for name in listing if not name.startswith("__")], variable)
        if listing[name][1] != "sparse":
            require_dense_fits(listing[name][0])
        with _reading("a MATLAB file"):
            value = io.loadmat(file, variable_names=[name])[name]
    if sparse.issparse(value):
        value = value.tocoo()
        return _listed(np.transpose(value.coords), value.data, value.shape, base=0)
    fields = set(value.dtype.names or ()) if value.size == 1 else set()
    if {"subs", "vals", "size"} <= fields:
        return _listed(value["subs"].item(), value["vals"].item(), value["size"].item(), base=1)
    if {"data", "size"} <= fields:  # MATLAB drops trailing dimensions of length 1 from `data`
        shape, data = as_shape(value["size"].item(), "size"), value["data"].item()
        if data.size != math.prod(shape):
            raise ValueError(f"{name} declares shape {shape}, but holds {data.size} values.")
        return np.reshape(data, shape, order="F")
    if value.dtype.kind not in "biufc":
        raise ValueError(f"{name} is neither a numeric array nor a Toolbox tensor or sptensor.")
    return value


def _listed(indices: Any, values: Any, sizes: Any, *, base: int) -> Coordinates:
    shape = as_shape(sizes, "size")
    indices, values = real_array(indices, "indices"), real_array(values, "values").ravel()
    if not indices.size:
        indices = indices.reshape(0, len(shape))
    if indices.shape != (len(values), len(shape)):
        raise ValueError(
            f"{len(values)} values of order {len(shape)} have indices of shape {indices.shape}."
        )
    return as_coordinates(indices, values, shape, base, lambda k: f"entry {k + 1}")


def _chosen(names: list[str], variable: str | None) -> str:
    if variable is None and len(names) == 1:
        return names[0]
    if variable is None or variable not in names:
        wish = "Name one with variable=…" if variable is None else f"None is called {variable!r}"
        raise ValueError(
            f"it holds the variables {', '.join(names)}. {wish}."
            if names
            else "it holds no variables."
        )
    return variable
