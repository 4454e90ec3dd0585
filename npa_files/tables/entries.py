"""A table that lists a tensor's entries: which columns are the indices, and which is the value."""

import re

import numpy as np

from npa_core.coordinates import require_square

from ..request import Request
from ..stored import Coordinates, as_coordinates, as_shape
from .columns import Columns, is_count
from .header import EQUATION, in_sequence, plain, role
from .table import Table


def read_sized(table: Table, request: Request) -> Coordinates | None:
    """Extended FROSTT: a line with the order and perhaps the count, and a line with the sizes."""
    order, *count = table.numbers[: table.widths[0]]
    if len(count) > 1 or table.widths[1:3].tolist() != [order, order + 1]:
        return None
    shape = as_shape(table.below(1).numbers[: int(order)], table.place(1))
    body = table.below(2)
    rows = body.counted_rows(len(shape) + 1, count[0] if count else len(body.widths))
    return as_coordinates(rows[:, :-1], rows[:, -1], shape, request.index_base, body.place)


def read_entries(columns: Columns, order: list[int], request: Request) -> Coordinates:
    """`order` lists the index columns, and then the value's."""
    if len(order) < 3:
        raise ValueError(
            f"{columns.table.place(0)}: expected two or more indices and a value, or a square "
            "matrix. For a vector use load_vector."
        )
    shape = None if request.dim is None else (request.dim,) * (len(order) - 1)
    indices, values = columns.rows[:, order[:-1]], columns.rows[:, order[-1]]
    listed = as_coordinates(indices, values, shape, request.index_base, columns.table.place)
    require_square(listed.shape, "the tensor, whose largest indices give its size,")
    return listed


def read_named_entries(columns: Columns, used: list[int], request: Request) -> Coordinates:
    """Follow the header. A column whose name leaves it open is an index if it can be one."""
    names = columns.names
    named = [k for k in used if role(names[k]) == "index"]
    values = [k for k in used if role(names[k]) == "value"]
    unnamed = [k for k in used if k not in named and not columns.holds_words(k)]
    value = (values or unnamed or named)[-1]
    named = [k for k in named if k != value]
    indices = [named[k] for k in in_sequence([names[k] for k in named])]
    others = [k for k in used if k not in [*indices, value]]

    def read(order: list[int]) -> Coordinates:
        return read_entries(columns, [*map(columns.find, order), value], request)

    def doubt(k: int, reading: str, other: str, order: list[int]) -> None:
        meant = [names[j] for j in [*order, value]]
        advice = f"Pass columns={meant} if that is meant, or else your indices and then your value."
        request.doubt(f"the column {names[k]!r} was {reading}", other, advice)

    if role(names[value]) == "index" and columns.is_whole(value):
        doubt(value, "read as the value", "an index", indices)
    if not others:
        return read(indices)
    order = _in_natural_order([k for k in used if k != value], names)
    try:
        listed = read(order)
    except ValueError:
        if len(indices) < 2:
            raise
        listed = read(indices)
        is_value_sure = len(values) == 1 and re.match("val|coef", plain(names[value]))
        for k in others:
            is_harmless = columns.holds_words(k) or is_count(columns.rows[:, k])
            if not is_harmless and (columns.is_whole(k) or not is_value_sure):
                doubt(k, "left out", "an index or the value", indices)
        return listed
    begins_at_second = bool(indices) and re.fullmatch(r"j|\D+2", plain(names[indices[0]]))
    is_the_missing_i = begins_at_second and others == order[:1]
    has_other_reading = len(indices) >= 2 or len(values) > 1 or others[0] in named
    if has_other_reading and not is_the_missing_i:
        place = order.index(others[0]) + 1
        doubt(others[0], f"read as index {place}", "another, or a note", order)
    return listed


def _in_natural_order(indices: list[int], names: list[str]) -> list[int]:
    """The index columns with the equation's first, and by the alphabet if all are letters."""
    if all(re.fullmatch("[i-n]", plain(names[k])) for k in indices):
        return sorted(indices, key=lambda k: plain(names[k]))
    return sorted(indices, key=lambda k: plain(names[k]) not in EQUATION)


def states_its_size(table: Table) -> bool:
    """Whether the first line could be Matrix Market's 'n n count', without the banner."""
    *sizes, count = table.numbers[: table.widths[0]]
    if len(sizes) < 2 or len(set(sizes)) > 1 or not 0 < count == len(table.widths) - 1:
        return False
    return bool(np.max(table.rectangle()[:, :-1]) == sizes[0])
