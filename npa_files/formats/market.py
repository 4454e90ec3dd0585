"""The formats of the matrix collections: Matrix Market and Harwell-Boeing."""

import math
import re

import numpy as np
from scipy import io

from ..request import Request
from ..stored import Coordinates, Stored, Variables, as_coordinates, as_shape, from_scipy, reading
from ..tables.lines import Text
from ..tables.table import read_table
from .matlab import sparse_option

BANNER = re.compile(r"%MatrixMarket[^\S\n]+((?:matrix|vector|tensor)\b.*)", re.I)
BOEING = re.compile(r".*\n( +\d+){4,5} *\n[RCPI][SUHZR][AE]( +\d+){3,4} *\n *\(", re.I)
KNOWN = re.compile(r"\w+ (coordinate pattern|(coordinate|array) (real|double|(unsigned-)?integer))")
MIRROR_SIGN = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}


def variables(text: Text, request: Request) -> Variables | None:
    if banner := BANNER.search(text.start):
        return {"": lambda: _read_market(text, banner[1].lower().split(), request)}
    if BOEING.match(text.start):
        return {"": lambda: _read_boeing(text, request)}
    return None


def _read_market(text: Text, words: list[str], request: Request) -> Stored:
    """Not with SciPy's reader, which takes 2,5 and 2e+05 for 2, and overlooks a spare column."""
    kind, storage, field, symmetry = (*words, "", "", "")[:4]
    if not KNOWN.fullmatch(f"{kind} {storage} {field}") or symmetry not in MIRROR_SIGN:
        raise ValueError(f"{' '.join(words)[:60]!r} is no kind of real Matrix Market file.")
    table = read_table(text, Request(decimal="."))
    if table.headings:
        raise ValueError(f"line {table.headings[0].number}: expected the sizes, or a % comment.")
    if grouped := table.marks.get(",?"):
        raise ValueError(f"line {grouped.number}: the format allows no comma in {grouped.text}.")
    is_listed = storage == "coordinate"
    sizes, body = table.numbers[: table.widths[0]], table.below(1)
    shape = as_shape(sizes[:-1] if is_listed else sizes, table.place(0))
    sign, n = MIRROR_SIGN[symmetry], shape[0]
    if sign and shape != (n, n):
        raise ValueError(f"it is declared {symmetry}, but has shape {shape}.")
    if is_listed:
        width = len(shape) if field == "pattern" else len(shape) + 1
        rows = body.counted_rows(width, sizes[-1])
    else:
        request.require_array_fits(shape)
        rows = body.counted_rows(1, n * (n + sign) // 2 if sign else math.prod(shape))
    values = np.ones(len(rows)) if field == "pattern" else rows[:, -1]
    if "integer" in field and (values % 1).any():
        raise ValueError("it is declared to hold integers, but has fractions.")
    if is_listed:
        listed = as_coordinates(rows[:, : len(shape)], values, shape, 1, body.place)
        return _mirrored(listed, symmetry) if sign else listed
    if not sign:
        return values.reshape(shape, order="F")
    upper = np.zeros(shape)  # the file has the lower triangle, column by column
    upper[np.triu_indices(n, 0 if sign > 0 else 1)] = values
    return upper.T + sign * np.triu(upper, 1)


def _mirrored(listed: Coordinates, symmetry: str) -> Coordinates:
    rows, columns = listed.indices.T
    above = listed.indices[rows < columns]
    below = listed.indices[rows > columns, ::-1]
    if len(above) and len(below) and set(map(tuple, above)) & set(map(tuple, below)):
        raise ValueError(f"it is declared {symmetry}, but lists an entry in both triangles.")
    indices = np.vstack([listed.indices, listed.indices[rows != columns, ::-1]])
    mirrored_values = MIRROR_SIGN[symmetry] * listed.values[rows != columns]
    return Coordinates(indices, np.append(listed.values, mirrored_values), listed.shape)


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
