"""A tensor from a plain table: what its first line is, and then which reader the rest needs."""

from dataclasses import replace

from ..request import Request
from ..stored import Coordinates, Stored
from .columns import as_columns, begins_with_column_numbers
from .entries import read_entries, read_named_entries, read_sized, states_its_size
from .header import role
from .lines import Text
from .matrix import read_either, read_matrix, row_labels
from .table import Table, read_table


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
        return read_matrix(columns, used, request)
    if "value" in roles or roles.count("index") >= 2:
        return read_named_entries(columns, used, request)
    if used and columns.holds_words(used[0]):  # no index is a word, so these label a matrix's rows
        if len(used) - 1 != len(columns.rows):
            columns.find(used[0])
        return read_matrix(columns, used, request)
    if request.layout or request.columns or request.index_base is not None:
        return read_entries(columns, used, request)
    if names and len(used) - 1 == len(columns.rows) and row_labels(columns) == set(names[1:]):
        return read_matrix(columns, used[1:], request)
    return read_either(columns, used, request)
