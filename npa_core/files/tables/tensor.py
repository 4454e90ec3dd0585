"""A tensor from a plain table: a list of entries, or a dense matrix. Often both are conceivable."""

from dataclasses import replace

import numpy as np

from ...kernels.tensor import Array
from ..request import Request
from ..stored import Coordinates, Stored, unfolded_order
from .columns import Columns, as_columns, begins_with_column_numbers
from .entries import read_entries, read_named_entries, read_sized, states_its_size
from .header import role
from .lines import Text
from .table import Table, read_table

AS_LIST = "a list of entries (indices and a value on each line)"


def read_tensor(text: Text, request: Request) -> Stored:
    table = read_table(text, request.decimal)
    if (sized := read_sized(table, request)) is not None:
        return sized
    if request.header is False:
        return _read(table, request)
    if states_its_size(table) and request.layout in (None, "entries") and not _has_names(table):
        if request.header:
            request.dim = request.dim or int(table.numbers[0])
            return _read(table.below_first_line(), request)
        stored = _read(table, request)
        if isinstance(stored, Coordinates):
            _doubt_first_line(table, "state the sizes and the number of entries", request)
        return stored
    is_above_square = len(table.widths) == table.widths[0] + 1
    is_from_one = is_above_square and begins_with_column_numbers(table, 1)
    is_numbered = (begins_with_column_numbers(table) or is_from_one) and not _has_names(table)
    if request.header and (is_numbered or not table.headings):
        return _read(table.below_first_line(), request)
    return _read_with_or_without_header(table, request) if is_numbered else _read(table, request)


def _has_names(table: Table) -> bool:
    return bool(as_columns(table, Request()).names)


def _doubt_first_line(table: Table, what: str, request: Request) -> None:
    request.doubts.append(
        f"{table.place(0)} was read as data, but it may {what}. Pass header=True or header=False."
    )


def _read_with_or_without_header(table: Table, request: Request) -> Stored:
    """The first line is 0, 1, 2, …: pandas' names for the columns, or else data."""
    body, trial = table.below_first_line(), replace(request, doubts=[])
    try:
        under_header = _read(body, trial)
    except ValueError:
        return _read(table, request)
    # No list has the index 0 on its first line alone.
    differs = table.numbers[0] == 0 != request.index_base and body.rectangle()[:, :-1].all()
    if not (differs or "." in next(body.all_written())[0]):
        try:
            stored = _read(table, request)
        except ValueError:
            request.doubts.clear()
        else:
            _doubt_first_line(table, "be a header of column numbers", request)
            return stored
    request.doubts += trial.doubts
    return under_header


def _read(table: Table, request: Request) -> Stored:
    columns = as_columns(table, request)
    names, used = columns.names, list(range(columns.rows.shape[1]))
    if request.columns is not None:
        used = [columns.find(wanted) for wanted in request.columns]
    elif len(used) < 3 or any(names[:-1]):  # pandas leaves the levels of a MultiIndex unnamed too
        is_note = [role(name) == "note" and columns.holds_words(k) for k, name in enumerate(names)]
        used = [k for k in used if not (names and (columns.labels_rows(k) or is_note[k]))]
    roles = [role(names[k]) for k in used] if names and request.columns is None else []
    if request.layout in ("matrix", "unfolding"):
        return _matrix(columns, used, request)
    if "value" in roles or roles.count("index") >= 2:
        return read_named_entries(columns, used, request)
    if used and columns.holds_words(used[0]):  # no index is a word, so these label a matrix's rows
        if len(used) - 1 != len(columns.rows):
            columns.find(used[0])
        return _matrix(columns, used, request)
    if request.layout or request.columns or request.index_base is not None:
        return read_entries(columns, used, request)
    if names and len(used) - 1 == len(columns.rows) and _row_labels(columns) == set(names[1:]):
        return _matrix(columns, used[1:], request)
    return _entries_or_matrix(columns, used, request)


def _entries_or_matrix(columns: Columns, used: list[int], request: Request) -> Stored:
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
        matrix = _matrix(columns, used, request)
        if _is_z(matrix) or not _is_nearly_a_list(matrix):
            return matrix
        if matrix.min() < 0:
            raise ValueError(f"{error} If this is {dense}, pass layout='matrix'.") from None
        request.doubts.append(f"it was read as {dense}, but may be {AS_LIST} with a slip. {settle}")
        return matrix
    if is_square:
        # A list with a Z-tensor's signs is meant as one, if as a matrix it would have no use here.
        matrix, tails = columns.rows[:, used], listed.indices
        is_z_list = (listed.values[tails.min(axis=1) < tails.max(axis=1)] <= 0).all()
        is_doubtful = _is_z(matrix) or matrix.min() >= 0 or not is_z_list
    else:
        is_doubtful = (order or 0) > 2 and not listed.values.all()  # a list has no need of zeros
    if is_doubtful:
        request.doubts.append(f"it was read as {AS_LIST}, but it may be {dense}. {settle}")
    return listed


def _advice(columns: Columns, order: int | None) -> str:
    height, width = columns.rows.shape
    if order and order > 2:
        return " If this is an n × n^(m-1) unfolding, pass layout='unfolding'."
    if height > 1 and width > 3 and columns.counts_lines(0) and not columns.labels_rows(0):
        layout = ", layout='matrix'" * (width == height + 1)
        return f" If the first column numbers the rows, pass columns=range(1, {width}){layout}."
    return f" Nor is it a square matrix: it has {height:,} rows and {width} columns."


def _is_z(matrix: Array) -> bool:
    return bool((matrix[~np.eye(len(matrix), dtype=bool)] <= 0).all())


def _is_nearly_a_list(matrix: Array) -> bool:
    """Whether all but one of the numbers before the last column could be indices."""
    indices = matrix[:, :-1]
    return len(matrix) > 2 and int(np.sum(~np.isin(indices, np.arange(len(matrix) + 1)))) <= 1


def _row_labels(columns: Columns) -> set[str]:
    return {fields[0] for fields in columns.table.all_written()}


def _matrix(columns: Columns, used: list[int], request: Request) -> Array:
    """Where the rows and the columns have the same labels, put the columns in the rows' order."""
    names, used = columns.names, [k for k in used if not columns.holds_words(k)]
    if names and request.columns is None and len(names) == len(columns.rows) + 1:
        labels = [fields[0] for fields in columns.table.all_written()]
        if len(set(labels)) == len(labels) and set(labels) == set(names[1:]):
            used = [names.index(label, 1) for label in labels]
        elif set(labels) & set(names[1:]) and not columns.counts_lines(0):
            request.doubts.append(
                "the rows and the columns have different labels, and were paired by position. "
                "Pass columns=[…], in the order of the rows, and layout='matrix'."
            )
    return columns.rows[:, used]
