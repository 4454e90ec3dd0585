"""Which format a file is in. Its content decides, and its name only where the content is silent."""

import bz2
import gzip
import lzma
import os
import re
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import PurePath
from typing import IO, Any

from .formats import json, market, matlab, numpy, octave, toolbox
from .request import Request
from .stored import Variables, reading
from .tables.lines import Text
from .tables.tensor import read_tensor
from .tables.vector import read_vector

NPY = rb"\x93NUMPY"
ZIP = rb"PK(\x03\x04|\x05\x06)"
MAT = rb"(?s).{124}(\x00\x01IM|\x01\x00MI)"
PACKED: dict[bytes, Any] = {rb"\x1f\x8b": gzip, rb"BZh\d1AY": bz2, rb"\xfd7zXZ": lzma}
AS_V7 = "Save it again with save('-v7', 'name.mat', 'A')."
AS_CSV = "Save it as CSV."
UNPACK = "Unpack it, and load the file inside."
AS_NUMPY = "Save the array with np.save."
NOT_READ = {
    rb"MATLAB 7\.3": f"a MATLAB v7.3 (HDF5) file. {AS_V7}",
    rb"Octave-1-[LB]": f"in Octave's binary format. {AS_V7}",
    rb"\x89HDF": f"an HDF5 file. {AS_NUMPY} In MATLAB or Octave, save it with -v7.",
    rb"CDF[\x01\x02\x05]": f"a NetCDF file. {AS_NUMPY}",
    rb"\x80[\x02-\x05]": f"a pickle, and pickled objects are never loaded. {AS_NUMPY}",
    rb"\xd0\xcf\x11\xe0": f"an Excel or other Office file. {AS_CSV}",
    rb"PAR1\x15": f"a Parquet file. {AS_CSV}",
    rb"ARROW1\0": f"a Feather (Arrow) file. {AS_CSV}",
    rb"SQLite format": f"an SQLite database. {AS_CSV}",
    rb"RD[XA]\d\n|X\n\0\0|A\n[23]\n\d{6}\n\d{6}\n": f"in R's own format. {AS_CSV}",
    rb"version https://git-lfs": "a Git LFS pointer, not the data. Fetch that with git lfs pull.",
    rb"/annex/objects/": "a git-annex pointer, not the data. Fetch that with git annex get.",
    rb"%PDF-": f"a PDF document. {AS_CSV}",
    rb"\{\\rtf": "rich text (RTF). Save it as plain text.",
    rb"(?i)\s*<(\?xml|!doctype|html|table)": f"an HTML or XML page. {AS_CSV}",
    rb"(?s).{257}ustar": f"a tar archive. {UNPACK}",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": f"packed with 7-Zip, RAR or Zstandard. {UNPACK}",
}
NOT_READ_IN_ZIP = {
    r"\[Content_Types\]\.xml": f"an Excel or other Office file. {AS_CSV}",
    r"content\.xml": f"an OpenDocument file. {AS_CSV}",
    r".*/data\.pkl": f"a PyTorch file, and pickled objects are never loaded. {AS_NUMPY}",
}
MAX_WRAPPINGS = 2


@contextmanager
def variables_in(file: IO[bytes], name: str, request: Request) -> Iterator[Variables]:
    with ExitStack() as open_files:
        for _ in range(MAX_WRAPPINGS + 1):
            if (packed := _packed_in(file, name)) is None:
                break
            stream, name = packed
            file = open_files.enter_context(tempfile.TemporaryFile())
            with stream:
                _unpack(stream, file, name, request)
        else:
            raise ValueError(f"it is packed more than {MAX_WRAPPINGS} times. {UNPACK}")
        yield _variables(file, name, request)


def _start(file: IO[bytes]) -> bytes:
    file.seek(0)
    start = file.read(512)
    file.seek(0)
    return start


def _packed_in(file: IO[bytes], name: str) -> tuple[IO[bytes], str] | None:
    """The content and the name of the one file that this one wraps."""
    start = _start(file)
    for mark, library in PACKED.items():
        if re.match(mark, start):
            return library.open(file), re.sub(r"(?i)\.(gz|bz2|xz)$", "", name)
    if not re.match(ZIP, start):
        return None
    with reading("a ZIP or .npz archive"):
        archive = zipfile.ZipFile(file)
    members = [it for it in archive.namelist() if not re.search(r"/$|^__MACOSX/", it)]
    if name.lower().endswith(".npz") or all(member.endswith(".npy") for member in members):
        return None
    for telltale, what in NOT_READ_IN_ZIP.items():
        if any(re.fullmatch(telltale, member) for member in members):
            raise ValueError(f"this is {what}")
    if len(members) > 1:
        raise ValueError(f"this is a ZIP archive of {len(members)} files. {UNPACK}")
    with reading("a ZIP archive"):
        return archive.open(members[0]), members[0]


def _unpack(stream: IO[bytes], target: IO[bytes], name: str, request: Request) -> None:
    def piece() -> bytes:
        with reading("a compressed file"):
            return stream.read(2**20)

    content = piece()
    is_text = not _is_binary(content, name)
    while content:  # each round brings the limit nearer
        target.write(content)
        request.require_fits(target.tell(), is_text=is_text)
        content = piece()


def _is_binary(start: bytes, name: str) -> bool:
    is_old_mat = name.lower().endswith(".mat") and b"\0\0" in start[:20]  # v4 has no mark
    return is_old_mat or any(re.match(mark, start) for mark in (NPY, ZIP, MAT))


def _variables(file: IO[bytes], name: str, request: Request) -> Variables:
    start = _start(file)
    suffix = PurePath(name).suffix.lower()
    for mark, what in NOT_READ.items():
        if re.match(mark, start):
            raise ValueError(f"this is {what}")
    size = file.seek(0, os.SEEK_END)
    request.require_fits(size, is_text=not _is_binary(start, name))
    file.seek(0)
    if re.match(NPY, start):
        return {"": lambda: numpy.read_array(file, size, request)}
    if re.match(ZIP, start):
        return numpy.variables(file, request)
    if _is_binary(start, name):
        return matlab.variables(file, request)
    if suffix in (".npy", ".npz"):
        raise ValueError("the file is damaged, or was not written by NumPy.")
    text = Text(file.read())
    for text_format in (market, octave, json, toolbox):
        if (variables := text_format.variables(text, request)) is not None:
            return variables
    if suffix == ".tns":  # without a keyword, this extension means FROSTT's list of entries
        request.layout = request.layout or "entries"
    read = read_vector if request.is_vector else read_tensor
    return {"": lambda: read(text, request)}
