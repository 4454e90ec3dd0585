"""The text of the Tensor Toolbox and pyttb: a keyword, the order, the sizes, and the entries."""

import math
import re

import numpy as np

from ..request import Request
from ..stored import Stored, Variables, as_coordinates, as_shape
from ..tables.lines import Text
from ..tables.table import read_table

KINDS = ("tensor", "sptensor", "matrix", "ktensor", "ttensor")


def variables(text: Text, request: Request) -> Variables | None:
    """The keyword counts if the order follows it alone on a line. Otherwise it is just a title."""
    kind = None
    for line in text.head:
        word = line.text.strip(',;" \t').lower()
        if kind and word.removesuffix(".0").isdigit():
            return {"": lambda: _read(kind, text, request)}  # noqa: B023
        if re.fullmatch(r"[-+.,;e\d\s]+", word):  # the numbers have begun
            break
        kind = word if word in KINDS else None
    return None


def _read(kind: str, text: Text, request: Request) -> Stored:
    numeric = [line.text.strip() for line in text.head if line.text.lstrip('"\t')[:1].isdigit()]
    sizes = numeric[1] if len(numeric) > 1 else "?"
    if kind in ("ktensor", "ttensor"):
        raise ValueError(f"this is a factored {kind}. Export it as a 'tensor' or an 'sptensor'.")
    table = read_table(text, request, commas_separate="," in sizes or kind == "sptensor")
    order = int(table.numbers[0])
    widths = [1, order, 1] if kind == "sptensor" else [1, order]
    if table.widths[: len(widths)].tolist() != widths:
        rest = "sizes, and a line with the count," if kind == "sptensor" else "sizes"
        raise ValueError(f"{table.place(0)}: a line of {order} {rest} must follow the order.")
    where = table.place(1)
    shape = as_shape(table.numbers[1 : 1 + order], where)
    body = table.below(len(widths))
    if kind == "sptensor":
        rows = body.counted_rows(order + 1, table.numbers[1 + order])
        return as_coordinates(rows[:, :-1], rows[:, -1], shape, request.index_base, body.place)
    request.require_array_fits(shape)
    values, count = body.numbers, math.prod(shape)
    if len(values) != count:
        raise ValueError(f"{where}: shape {shape} needs {count} values, but {len(values)} follow.")
    by_rows, by_columns = values.reshape(shape), values.reshape(shape, order="F")
    if kind == "tensor" or request.by == "columns":
        return by_columns
    shows_its_rows = (body.widths == shape[-1]).all()
    if not (request.by or shows_its_rows or np.array_equal(by_rows, by_columns)):
        reading = "this 'matrix' was read by rows, as pyttb writes it"
        other = "the transpose, since MATLAB's Tensor Toolbox writes by columns"
        request.doubt(reading, other, "Pass by='rows' or by='columns'.")
    return by_rows
