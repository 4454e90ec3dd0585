"""A table that lists a tensor's entries: which columns are the indices, and which is the value."""

import numpy as np

from ...coordinates import require_square
from ..request import Request
from ..stored import Coordinates, as_coordinates, as_shape
from .columns import Columns
from .header import index_rank, plain, role
from .table import Table


def read_sized(table: Table, request: Request) -> Coordinates | None:
    """Extended FROSTT: a line with the order and perhaps the count, and a line with the sizes."""
    widths, (order, *count) = table.widths, table.numbers[: table.widths[0]]
    if len(widths) < 3 or len(count) > 1 or widths[1] != order or widths[2] != order + 1:
        return None
    shape = as_shape(table.numbers[widths[0] :][: widths[1]], table.place(1))
    rows = table.rectangle(len(shape) + 1, first=2)
    if count and count[0] != len(rows):
        raise ValueError(
            f"{table.place(0)}: {count[0]:g} entries are declared, but {len(rows)} follow."
        )
    return as_coordinates(
        rows[:, :-1], rows[:, -1], shape, request.index_base, lambda k: table.place(k + 2)
    )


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
    require_square(listed.shape, "the tensor")
    return listed


def read_named_entries(columns: Columns, used: list[int], request: Request) -> Coordinates:
    """Follow the header. A column of unknown name is an index if it can be one."""
    names = columns.names
    indices = [k for k in used if role(names[k]) == "index" and not _numbers_rows(columns, k)]
    values = [k for k in used if role(names[k]) == "value"]
    value = (values or [k for k in used if k not in indices] or used)[-1]
    indices = sorted(set(indices) - {value}, key=lambda k: (index_rank(names[k]), k))
    others = [k for k in used if k not in [*indices, value]]

    def doubt(reading: str, other_reading: str, order: list[int]) -> None:
        settle = (
            f"Pass columns={[names[k] for k in order]}, or the indices and value that you mean."
        )
        request.doubts.append(f"{reading}, but {other_reading}. {settle}")

    if not others:
        if role(names[value]) == "index" and columns.is_whole(value):
            reading = f"the column {names[value]!r} was read as the value"
            doubt(reading, "it may be an index in a list without values", [*indices, value])
        return read_entries(columns, [*indices, value], request)

    as_written, subject = [*(k for k in used if k != value), value], repr(names[others[0]])
    try:
        for k in others:
            columns.find(k)  # refuses words
        listed = read_entries(columns, as_written, request)
    except ValueError:
        if len(indices) < 2:
            raise
        listed = read_entries(columns, [*indices, value], request)
        may_be_index = any(columns.is_whole(k) and not columns.counts_lines(k) for k in others)
        may_be_value = len(values) != 1 and not all(map(columns.counts_lines, others))
        if may_be_index or may_be_value:
            part = "the value" if may_be_value else "an index"
            doubt(f"the column {subject} was left out", f"it may be {part}", [*indices, value])
    else:
        if len(indices) >= 2 or len(values) > 1:
            reading = f"the column {subject} was read as an index"
            doubt(reading, "it may hold row numbers or notes", as_written)
    return listed


def _numbers_rows(columns: Columns, k: int) -> bool:
    """Before i, j, k, a column called 'row' or 'n' is no index if it counts the lines."""
    names = list(map(plain, columns.names))
    return names[k] in ("row", "n") and "i" in names[k:] and columns.counts_lines(k)


def states_its_size(table: Table) -> bool:
    """Whether the first line could be Matrix Market's 'n n count', without the banner."""
    (*sizes, count), width = table.numbers[: table.widths[0]], table.widths[0]
    if count != len(table.widths) - 1 or not count or len(set(sizes)) != 1 or width < 3:
        return False
    return bool(np.max(table.rectangle()[:, :-1]) == sizes[0])
