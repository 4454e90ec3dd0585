"""A tensor from a plain table: what its first line is, and then which reader the rest needs."""

from dataclasses import replace

from ..request import SETTLE_HEADER, Request
from ..stored import Stored
from .columns import Columns, as_columns, begins_with_column_numbers, without_labels
from .entries import read_entries, read_named_entries, read_sized, states_its_size
from .header import role
from .lines import Text
from .matrix import matched_columns, read_either, read_matrix
from .table import Table, read_table
from .titles import check_left_out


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
    is_labelled = request.columns is None and columns.holds_words(0) and matched_columns(columns)
    if is_labelled or request.layout in ("matrix", "unfolding"):
        return read_matrix(columns, used, request)
    if "value" in roles or roles.count("index") >= 2:
        return read_named_entries(columns, used, request)
    if len(used) == len(columns.rows) + 1 and (columns.holds_words(0) or matched_columns(columns)):
        return read_matrix(columns, used[1:], request)
    numeric = [k for k in used if not columns.holds_words(k)]
    if len(numeric) == len(columns.rows) == len(used) - 1 and not request.layout:
        used = numeric  # a square beside its labels
    used = [columns.find(k) for k in used]  # refuses words
    if request.layout or request.columns or request.index_base is not None:
        return read_entries(columns, used, request)
    return read_either(columns, used, request)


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
