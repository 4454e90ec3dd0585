"""The text formats: Tensor Toolbox, and lists of indices and a value (FROSTT and CSV)."""

import math
import re
from itertools import islice

import numpy as np

from ...checks.limits import require_dense_fits
from ...kernels.tensor import Array
from ..stored import Stored, as_coordinates, as_shape
from .table import NUMBER, Table, read_table, text_lines

TOOLBOX_KINDS = ("tensor", "sptensor", "matrix", "ktensor", "ttensor")
VALUE_NAMES = ("value", "values", "val", "vals", "weight")
INDEX_NAME = re.compile(r"[i-n]|(i|index|mode)_?\d+")


def read_tensor_text(data: bytes, base: int | None, dim: int | None, decimal: str | None) -> Stored:
    if kind := _toolbox_kind(data):
        return _read_toolbox(kind, data, base, decimal)
    table = read_table(data, decimal)
    first, width = table.lines[0], int(np.bincount(table.widths).argmax())
    if width < 3:
        raise ValueError(
            f"line {first}: expected two or more indices and a value, or else 'tensor' or "
            "'sptensor' on the line above. For a vector use load_vector."
        )
    rows = _in_standard_order(table, table.rectangle(width))
    if (
        base is None
        and not table.headings
        and np.array_equal(rows[0], range(width))
        and rows[1:, :-1].all()
    ):
        raise ValueError(
            f"line {first} may be a header of column numbers. Remove it, or pass index_base=0."
        )
    shape = None if dim is None else (dim,) * (rows.shape[1] - 1)
    return as_coordinates(
        rows[:, :-1], rows[:, -1], shape, base, lambda k: f"line {table.lines[k]}"
    )


def read_vector_text(data: bytes, decimal: str | None) -> Stored:
    if kind := _toolbox_kind(data):
        return _read_toolbox(kind, data, None, decimal)
    table = read_table(data, decimal, commas_separate=bool(decimal) or not _is_column(data))
    if len(table.lines) == 1:
        return table.numbers
    rows = _in_standard_order(table, table.rectangle(int(table.widths[0])))
    if rows.shape[1] > 1:
        raise ValueError(
            f"line {table.lines[0]}: expected one row or one column, but found shape {rows.shape}."
        )
    return rows


def _is_column(data: bytes) -> bool:
    """Lines such as 2,5 are a column with decimal commas, unless they could be 'index,value'."""
    lines = [(k, line) for k, line in text_lines(data) if line.lstrip("+-")[:1].isdigit()]
    if len(lines) < 2 or not all(NUMBER.fullmatch(line) for _, line in lines):
        return False
    for start in (0, 1):
        if all(line.startswith(f"{i},") for i, (_, line) in enumerate(lines, start)):
            raise ValueError(
                f"line {lines[0][0]}: the comma in {lines[0][1]} may mark decimals or a second "
                "column. Pass decimal=',', or save one plain number on each line."
            )
    return True


def _in_standard_order(table: Table, rows: Array) -> Array:
    """Follow the header: drop a data frame's row numbers, sort i, j, k and put the value last."""
    names = [name.lower() for name in table.headings[-1]] if table.headings else []
    if len(names) != rows.shape[1]:
        if (
            len(names) > 2
            and names[-1] in VALUE_NAMES
            and all(map(INDEX_NAME.fullmatch, names[-3:-1]))
        ):
            raise ValueError(
                f"line {table.lines[0]}: {rows.shape[1]} numbers stand under {len(names)} names. "
                "Is a column missing, or is a decimal comma also the separator?"
            )
        return rows
    columns = [k for k, name in enumerate(names) if name or k > 0]
    indices = [k for k in columns if INDEX_NAME.fullmatch(names[k])]
    if len(indices) == len(columns) - 1:
        indices.sort(key=lambda k: (len(names[k]), names[k]))
        return rows[:, indices + [k for k in columns if k not in indices]]
    return rows[:, sorted(columns, key=lambda k: names[k] in VALUE_NAMES)]


def _toolbox_kind(data: bytes) -> str | None:
    """The keyword, if it is followed by the order alone on a line and is not just a title."""
    kind = None
    for _, line in text_lines(data):
        word = line.strip(',;" \t').lower()
        if word.removesuffix(".0").isdigit():
            return kind
        if re.fullmatch(r"[-+.,;e\d\s]+", word):  # the numbers have begun
            break
        kind = word if word in TOOLBOX_KINDS else None
    return None


def _read_toolbox(kind: str, data: bytes, base: int | None, decimal: str | None) -> Stored:
    numeric = (line for _, line in text_lines(data) if line.lstrip('"')[:1].isdigit())
    sizes = next(islice(numeric, 1, None), "?")
    if kind in ("ktensor", "ttensor"):
        raise ValueError(
            f"this is a factored {kind} of shape ({', '.join(sizes.split()[:32])}). "
            "Export it in full, as a square 'tensor' or 'sptensor'."
        )
    table = read_table(data, decimal, commas_separate="," in sizes or kind == "sptensor")
    header = 3 if kind == "sptensor" else 2
    if len(table.lines) < header:
        raise ValueError(f"line {table.lines[-1]}: the file ends inside the header of its {kind}.")
    order, line = int(table.widths[1]), table.lines[1]
    if table.numbers[0] != order:
        raise ValueError(
            f"line {line}: {order} sizes follow a declared order of {table.numbers[0]:g}."
        )
    shape, body = as_shape(table.numbers[1 : 1 + order], f"line {line}"), table.numbers[1 + order :]
    if kind != "sptensor":
        require_dense_fits(shape)
        if len(body) != math.prod(shape):
            raise ValueError(
                f"line {line}: shape {shape} needs {math.prod(shape)} values, "
                f"but {len(body)} follow."
            )
        # A tensor's first index runs fastest. A matrix is written row by row, as pyttb does.
        return body.reshape(shape, order="F" if kind == "tensor" else "C")
    rows = table.rectangle(order + 1, first=header)
    if table.widths[2] != 1 or body[0] != len(rows):
        raise ValueError(
            f"line {table.lines[2]}: {body[0]:g} entries are declared, but {len(rows)} follow."
        )
    return as_coordinates(
        rows[:, :-1], rows[:, -1], shape, base, lambda k: f"line {table.lines[header + k]}"
    )
