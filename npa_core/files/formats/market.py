"""The formats of the matrix collections: Matrix Market and Harwell-Boeing."""

import io as streams
import math
import re
from itertools import islice

import numpy as np
from scipy import io, sparse

from ..request import Request
from ..stored import Stored, Variables, as_coordinates, as_shape, from_scipy, reading
from ..tables.lines import Text
from ..tables.table import read_table
from .matlab import sparse_option

BANNER = re.compile(r"%MatrixMarket +((?:matrix|vector|tensor)\b.*)", re.I)
BOEING = re.compile(r".*\n( +\d+){4,5} *\n[RCPI][SUHZR][AE]( +\d+){3,4} *\n *\(", re.I)


def variables(text: Text, request: Request) -> Variables | None:
    if banner := BANNER.search(text.start):
        return {"": lambda: _read_market(text, banner[1].lower().split(), request)}
    if BOEING.match(text.start):
        return {"": lambda: _read_boeing(text, request)}
    return None


def _read_market(text: Text, words: list[str], request: Request) -> Stored:
    """SciPy's reader takes 2,5 for 2 and overlooks a spare column, so check the table first."""
    kind, storage, field, symmetry = (*words, "", "", "", "")[:4]
    if field == "complex":
        raise ValueError("this Matrix Market file has complex values, but they must be real.")
    table = read_table(text, ".")
    if table.headings:
        raise ValueError(f"line {table.headings[0].number}: a comment must begin with %.")
    is_listed, sizes = storage == "coordinate", table.numbers[: table.widths[0]]
    shape = as_shape(sizes[:-1] if is_listed else sizes, table.place(0))
    rows = table.rectangle(len(shape) + (field != "pattern") if is_listed else 1, first=1)
    if not is_listed:
        request.require_array_fits(shape)
        spare = {"general": 0, "skew-symmetric": shape[0] + 1}.get(symmetry, shape[0] - 1)
        declared = math.prod(shape) - shape[0] * spare // 2
    else:
        declared = sizes[-1]
    if declared != len(rows):
        raise ValueError(
            f"{table.place(0)}: {declared:g} entries are declared, but {len(rows)} follow."
        )
    if is_listed:
        values = np.ones(len(rows)) if field == "pattern" else rows[:, -1]
        listed = as_coordinates(
            rows[:, : len(shape)], values, shape, 1, lambda k: table.place(k + 1)
        )
        if kind in ("tensor", "vector") and symmetry == "general":  # extensions that SciPy lacks
            return listed
        if symmetry != "general" and _has_mirrored_pair(listed.indices):
            raise ValueError(f"it is declared {symmetry}, but lists an entry in both triangles.")
    if field == "integer" and (rows % 1).any():
        raise ValueError("it is declared to hold integers, but has fractions.")
    body = "".join(islice(text.open(), table.line(0).number - 1, None))
    body = re.sub(r"(?m)^[ \t]*%.*\n?", "", body) if "%" in body else body
    if stray := body.translate(dict.fromkeys(b"0123456789.eE+- \t\n")):
        raise ValueError(f"{stray[0]!r} has no place in the numbers of a Matrix Market file.")
    plain = f"%%MatrixMarket {' '.join(words)}\n{body.strip()}\n"
    with reading("a Matrix Market file"):
        matrix = io.mmread(streams.BytesIO(plain.encode()), **sparse_option(io.mmread))
    return from_scipy(matrix) if sparse.issparse(matrix) else matrix


def _has_mirrored_pair(indices: np.ndarray) -> bool:
    above, below = (indices[side * (indices[:, 0] - indices[:, -1]) > 0] for side in (-1, 1))
    if not (len(above) and len(below)):
        return False
    return not set(map(tuple, above.tolist())).isdisjoint(map(tuple, below[:, ::-1].tolist()))


def _read_boeing(text: Text, request: Request) -> Stored:
    kind, *sizes = text.start.split("\n")[2].split()
    if kind.upper() not in ("RUA", "IUA"):
        raise ValueError(
            f"this is a Harwell-Boeing file of type {kind}, and SciPy reads only RUA. "
            "Take the Matrix Market version."
        )
    request.require_array_fits([max(map(int, sizes))])
    with reading("a Harwell-Boeing file"):
        matrix = io.hb_read(text.open(), **sparse_option(io.hb_read))
    return from_scipy(matrix)
