"""A tensor from a plain table: whether it lists entries or is a dense matrix."""

from dataclasses import replace
from os.path import commonprefix

import numpy as np

from npa_core.checks.arrays import Array

from ..request import SETTLE_HEADER, Request
from ..stored import Stored, unfolded_order
from .columns import Columns, as_columns, begins_with_column_numbers, is_count, without_labels
from .entries import read_entries, read_named_entries, read_sized, states_its_size
from .header import places_of, plain, role
from .lines import NUMBER, Text
from .table import Table, read_table
from .titles import check_left_out

AS_LIST = "a list of entries (indices and a value on each line)"


def read_tensor(text: Text, request: Request) -> Stored:
    table = read_table(text, request)
    check_left_out(table, request)
    if (sized := read_sized(table, request)) is not None:
        return sized
    if request.header is False:
        return _read(table, request)
    if states_its_size(table) and request.layout in (None, "entries") and not _has_names(table):
        if request.header:
            request.dim = request.dim or int(table.numbers[0])
            return _read(table.below(1), request)
        request.doubt(f"{table.place(0)} was read as data", "sizes and a count", SETTLE_HEADER)
    return _read(table.below(1) if _begins_with_header(table, request) else table, request)


def _has_names(table: Table) -> bool:
    return bool(as_columns(table, Request()).names)


def _begins_with_header(table: Table, request: Request) -> bool:
    """A first line 0, 1, 2, … may be pandas' names for the columns, or else data."""
    is_above_square = len(table.widths) == table.widths[0] + 1
    is_from_one = is_above_square and begins_with_column_numbers(table, 1)
    is_numbered = (begins_with_column_numbers(table) or is_from_one) and not _has_names(table)
    if request.header:
        return is_numbered or not table.headings
    if not is_numbered or not _can_read(body := table.below(1), request):
        return False
    # No list has the index 0 on its first line alone.
    is_lone_zero = table.numbers[0] == 0 and request.index_base != 0
    differs = is_lone_zero and body.rectangle()[:, :-1].all()
    if differs or "." in body.written(1)[0][0] or not _can_read(table, request):
        return True
    request.doubt(f"{table.place(0)} was read as data", "column numbers", SETTLE_HEADER)
    return False


def _can_read(table: Table, request: Request) -> bool:
    try:
        _read(table, replace(request, doubts=[]))
    except ValueError:
        return False
    return True


def _read(table: Table, request: Request) -> Stored:
    """The caller's word goes first, then the header's, and last the look of the numbers."""
    columns = as_columns(table, request)
    used = _used(columns, request)
    roles = [role(columns.names[k]) for k in used if columns.names and request.columns is None]
    is_labelled = request.columns is None and columns.holds_words(0) and _matched_columns(columns)
    if is_labelled or request.layout in ("matrix", "unfolding"):
        return _read_matrix(columns, used, request)
    if "value" in roles or roles.count("index") >= 2:
        return read_named_entries(columns, used, request)
    if len(used) == len(columns.rows) + 1 and (columns.holds_words(0) or _matched_columns(columns)):
        return _read_matrix(columns, used[1:], request)
    numeric = [k for k in used if not columns.holds_words(k)]
    if len(numeric) == len(columns.rows) == len(used) - 1 and not request.layout:
        used = numeric  # a square beside its labels
    used = [columns.find(k) for k in used]  # refuses words
    if request.layout or request.columns or request.index_base is not None:
        return read_entries(columns, used, request)
    return _read_either(columns, used, request)


def _used(columns: Columns, request: Request) -> list[int]:
    """The columns that are neither row labels nor notes."""
    if request.columns is not None:
        return [columns.find(wanted) for wanted in request.columns]
    names = columns.names
    every = range(columns.rows.shape[1])
    if len(every) > 2 and not any(names[:-1]):  # no header, or a MultiIndex with unnamed levels
        return list(every)
    notes = [k for k, name in enumerate(names) if role(name) == "note" and columns.holds_words(k)]
    return [k for k in without_labels(columns, request) if k not in notes]


def _read_either(columns: Columns, used: list[int], request: Request) -> Stored:
    shape = len(columns.rows), len(used)
    order = unfolded_order(shape)
    is_square = order == 2 and request.dim in (None, shape[0])
    dense = "a dense matrix" if is_square else f"a {shape[0]} × {shape[1]} unfolding"
    settle = f"Pass layout='entries' or layout={'matrix' if is_square else 'unfolding'!r}."
    try:
        listed = read_entries(columns, used, request)
    except ValueError as error:
        if not is_square:
            raise ValueError(f"{error}{_advice(columns, order)}") from None
        matrix = _read_matrix(columns, used, request)
        if _is_z(matrix) or not _is_nearly_a_list(matrix):
            return matrix
        if matrix.min() < 0:
            raise ValueError(f"{error} If this is {dense}, pass layout='matrix'.") from None
        request.doubt(f"it was read as {dense}", f"{AS_LIST} with a slip", settle)
        return matrix
    if is_square:
        # A list with a Z-tensor's signs is meant as one, if as a matrix it would have no use here.
        matrix = columns.rows[:, used]
        tails = listed.indices
        is_z_list = (listed.values[tails.min(axis=1) < tails.max(axis=1)] <= 0).all()
        is_doubtful = _is_z(matrix) or matrix.min() >= 0 or not is_z_list
    else:
        is_doubtful = (order or 0) > 2 and not listed.values.all()  # a list has no need of zeros
    if is_doubtful:
        request.doubt(f"it was read as {AS_LIST}", dense, settle)
    return listed


def _advice(columns: Columns, order: int | None) -> str:
    height, width = columns.rows.shape
    if order and order > 2:
        return " If this is an n × n^(m-1) unfolding, pass layout='unfolding'."
    may_number_rows = is_count(columns.rows[:, 0]) and not columns.labels_rows(0)
    if may_number_rows and height > 1 and width > 3:
        layout = ", layout='matrix'" if width == height + 1 else ""
        return f" If the first column numbers the rows, pass columns=range(1, {width}){layout}."
    return f" Nor is it a square matrix: it has {height:,} rows and {width} columns."


def _is_z(matrix: Array) -> bool:
    return bool((matrix[~np.eye(len(matrix), dtype=bool)] <= 0).all())


def _is_nearly_a_list(matrix: Array) -> bool:
    """Whether all but one of the numbers before the last column could be indices."""
    indices = matrix[:, :-1]
    return len(matrix) > 2 and int(np.sum(~np.isin(indices, np.arange(len(matrix) + 1)))) <= 1


def _matched_columns(columns: Columns) -> list[int]:
    """Where the first column holds the names of the others, their positions in the rows' order."""
    if len(columns.names) != len(columns.rows) + 1 or NUMBER.fullmatch(columns.names[0]):
        return []
    return places_of([row[0] for row in columns.table.written(len(columns.rows))], columns.names)


def _read_matrix(columns: Columns, used: list[int], request: Request) -> Array:
    used = [k for k in used if not columns.holds_words(k)]
    if request.columns is None and (matched := _matched_columns(columns)):
        return columns.rows[:, matched]
    if request.columns is None and columns.names:
        names = [plain(columns.names[k]) for k in used]
        for k in set(range(len(columns.names))) - set(used):
            written = columns.table.written(len(columns.rows))
            labels = [plain("".join(row[k : k + 1])) for row in written]
            share_some = set(labels) & set(names) and not is_count(columns.rows[:, k])
            down, across = _stems(labels), _stems(names)
            if down != across and (share_some or sorted(down) == sorted(across)):
                reading = "the matrix had its rows and columns paired by position"
                advice = "Pass columns=[…], in the order of the rows, and layout='matrix'."
                request.doubt(reading, "labelled in another order", advice)
    return columns.rows[:, used]


def _stems(labels: list[str]) -> list[str]:
    """The labels without what they all begin with, such as R's X before a number."""
    start = len(commonprefix(labels))
    return [label[start:] for label in labels]
