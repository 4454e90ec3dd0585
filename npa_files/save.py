"""`save_tensor`. Every format is another tool's, and every float survives the round trip."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Literal

import numpy as np
from scipy import io

from npa_core import SparseTensor
from npa_core.checks.arrays import Array, require_finite
from npa_core.checks.limits import require_dense_fits
from npa_core.kernels.inputs import TensorLike, as_data

from .request import Request

TEXT_SUFFIXES = (".tns", ".csv")
SUFFIXES = (*TEXT_SUFFIXES, ".mat", ".npy", ".npz")


def save_tensor(
    path: str | os.PathLike[str], A: TensorLike, *, format: Literal["toolbox", "frostt"] = "toolbox"
) -> None:
    """Write a tensor to a file, from which every float comes back unchanged.

    Parameters
    ----------
    path : str or path-like
        Its extension names the format: .tns, .csv, .mat, .npy or .npz. An existing file is replaced
        only once the new one is complete.
    A : array_like or SparseTensor
        A square tensor of shape (n, …, n) and order m ≥ 2.
    format : {"toolbox", "frostt"}, default "toolbox"
        The dialect of a .tns file.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import npa_core as nc
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "A.mat")
    ...     nc.save_tensor(path, nc.identity(3, 2))
    ...     nc.load_tensor(path).shape
    (2, 2, 2)
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError("The file name comes first: save_tensor(path, A).")
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise ValueError(
            f"Cannot write {Path(path).name!r}: the extension must be one of {', '.join(SUFFIXES)}."
        )
    if format not in ("toolbox", "frostt"):
        raise ValueError(f"format must be 'toolbox' or 'frostt', but it is {format!r:.60}.")
    data = as_data(A)
    if not isinstance(data, SparseTensor):
        require_dense_fits(data.shape)
        require_finite(data, "A")
    elif suffix == ".npy":
        raise ValueError("A .npy file holds a dense array. Save a sparse tensor as .npz or .tns.")
    if not Path(path).resolve().parent.is_dir():
        raise FileNotFoundError(f"There is no folder {str(Path(path).parent)!r}.")

    with replacing(Path(path)) as file:
        _write(file, data, suffix, format)
        # Never write what we could not read.
        Request().require_fits(file.tell(), is_text=suffix in TEXT_SUFFIXES)


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file to write, which takes the place of an existing one only once it is complete."""
    target = path.resolve()
    # Beside the target: on Windows a file keeps the permissions of the folder that it was made in.
    draft = target.with_name(f".saving-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as file:
            if target.is_file():
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        if draft.exists():
            draft.chmod(0o600)  # Windows will not remove a read-only file
            draft.unlink()


def _write(file: IO[bytes], A: Array | SparseTensor, suffix: str, format: str) -> None:
    if suffix in TEXT_SUFFIXES:
        is_toolbox = suffix == ".tns" and format == "toolbox"
        lines = _toolbox_lines(A) if is_toolbox else _listing_lines(A, csv=suffix == ".csv")
        file.writelines(f"{line}\n".encode() for line in lines)
    elif isinstance(A, SparseTensor):
        if suffix == ".npz":  # as pydata/sparse writes it
            np.savez(
                file, coords=A.indices.T, data=A.values, shape=A.shape, fill_value=0.0, format="coo"
            )
        else:
            record = np.empty((1, 1), dtype=[("subs", object), ("vals", object), ("size", object)])
            record[0, 0] = (A.indices + 1.0, A.values[:, None], np.array([A.shape], dtype=float))
            io.savemat(file, {"A": io.matlab.MatlabObject(record, "sptensor")})
    elif suffix == ".npy":
        np.save(file, A)
    elif suffix == ".npz":
        np.savez(file, A=A)
    else:
        io.savemat(file, {"A": A})


def _toolbox_lines(A: Array | SparseTensor) -> Iterator[str]:
    yield "sptensor" if isinstance(A, SparseTensor) else "tensor"
    yield str(len(A.shape))
    yield " ".join(map(str, A.shape))
    if isinstance(A, SparseTensor):
        yield str(A.nnz)
        yield from _entry_lines(A, " ")
    else:
        yield from (repr(float(value)) for value in A.T.flat)  # the first index runs fastest


def _listing_lines(A: Array | SparseTensor, *, csv: bool) -> Iterator[str]:
    A = A if isinstance(A, SparseTensor) else SparseTensor.from_dense(A)
    separator = "," if csv else " "
    if csv:
        yield ",".join([*(f"i{k + 1}" for k in range(A.order)), "value"])
    yield from _entry_lines(A, separator)
    # These formats do not state the size, so make sure that the last index appears.
    if (A.indices.max(axis=0, initial=-1) < A.dim - 1).any():
        yield separator.join([*map(str, A.shape), "0.0"])


def _entry_lines(A: SparseTensor, separator: str) -> Iterator[str]:
    for index, value in zip(A.indices + 1, A.values, strict=True):
        yield separator.join([*map(str, index), repr(float(value))])
