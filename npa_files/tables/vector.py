"""A vector from a plain table: one row, one column, or a column of values beside labels."""

import re
from dataclasses import replace

import numpy as np

from npa_core.checks.arrays import Array

from ..request import SETTLE_HEADER, Request
from .columns import Columns, as_columns, begins_with_column_numbers, is_count, without_labels
from .header import is_short, names_values, role
from .lines import NUMBER, Text, delimiter_of, fields_of
from .table import Table, read_table
from .titles import check_left_out

DATE = re.compile(r"(1[89]|20)\d\d((0[1-9]|1[0-2])(\d\d)?|\.0)?")  # 2020, 202012 or 20201231


def read_vector(text: Text, request: Request) -> Array:
    commas_separate = _commas_separate(text, request)
    decimal = None if commas_separate and request.decimal == "," else request.decimal
    table = read_table(text, replace(request, decimal=decimal), commas_separate=commas_separate)
    check_left_out(table, request)
    if min(len(table.widths), table.widths.max()) == 1:
        _check_gaps(table, request)
    if table.header and table.header.wordy:
        last = table.line(len(table.widths) - 1)
        if re.search(r"(^|[,;|\t]|\d )\W*(grand )?(totals?|sum)\b", last.text, re.I):
            request.doubt(f"line {last.number} was read as data", "a total", "If so, delete it.")
    columns = as_columns(_below_header(table, request), request)
    if request.columns is not None:
        return columns.rows[:, columns.find(request.columns[0])]
    if columns.rows.shape[1] == 1:
        return columns.rows[:, 0]
    roles = set(map(role, columns.names))
    is_titled = table.headings and delimiter_of(table.headings[-1].text) is None  # "My data"
    singles_out_values = "value" in roles and len(roles) > 1 and not is_titled
    free = [k for k in without_labels(columns, request) if not columns.holds_words(k)]
    if len(columns.rows) == 1 and not singles_out_values:
        _check_row(columns, free, request)
        return columns.rows[0, free]
    return _values_among(columns, free, request)


def _check_row(columns: Columns, free: list[int], request: Request) -> None:
    """Warn where a single row begins with a year, or has a word among its values."""
    cells = columns.table.written(1)[0]
    dates = [k for k, cell in enumerate(cells) if DATE.fullmatch(cell)]
    if len(free) > 1 and dates == free[:1]:
        advice = "Delete it if it is a label, or else write it with a + sign."
        request.doubt(f"{cells[free[0]]} was read as data", "a year", advice)
    words = [name for k, name in enumerate(columns.names) if k and columns.holds_words(k)]
    if words and len(columns.names) > 2:
        advice = "Write a number there, or else delete the column."
        request.doubt(f"the column {words[0]!r} was left out", "a value", advice)


def _check_gaps(table: Table, request: Request) -> None:
    """Warn of an empty cell in a single row or column, where no other line shows it."""
    first, line, _ = table.line(0)
    text = table.text.open().read() + "\n"
    if text.startswith('""\n') or '\n""\n' in text:
        raise ValueError('a value is missing: a line holds only "", as pandas writes NaN.')
    body = text.split("\n", first - 1)[-1]
    blanks = re.finditer(r"\n[,;\t ]*\n[,;\s]*([-+.\d])?", body)
    gaps = [blank.start() + 1 for blank in blanks if blank[1]]  # those before a number
    is_uneven = 0 < len(gaps) < len(table.widths) - 1  # and not double-spaced
    if is_uneven or (table.widths[0] > 1 and re.search(r"^\t|\t\t", line)):
        number = first + body.count("\n", 0, gaps[0]) if is_uneven else first
        request.doubts.append(f"line {number}: an empty cell was skipped. Write 0 if it is a zero.")


def _commas_separate(text: Text, request: Request) -> bool:
    """Whether commas separate. Lines such as 2,5 are one column, unless a header names two."""
    lines = [line for line in text.head if line.text.lstrip("+-\t")[:1].isdigit()]
    written = [line.text.strip() for line in lines]
    if not lines or not all(map(NUMBER.fullmatch, written)):
        return request.decimal != ","
    above = [line for line in text.head if line.number < lines[0].number]
    above = above or text.comments(above=lines[0].number)
    heading = above[-1].text if above else ""
    names = [name for name in fields_of(heading, ",") if name == "0" or not NUMBER.fullmatch(name)]
    is_pairs = all("," in line for line in written)
    has_two_names = is_pairs and len(names) == 2
    if has_two_names and (", " not in heading or role(names[1]) == "value"):
        return True
    if request.decimal or request.columns or len(lines) < 2:
        return request.decimal != ","
    # Labels such as years do not repeat. Under a single name, only their order betrays them.
    labels = [float(line.partition(",")[0]) for line in written] if is_pairs else []
    is_named = len(names) == 1 and is_short(heading)
    is_in_order = sorted(labels) in (labels, labels[::-1])
    may_have_labels = len(set(labels)) == len(lines) and (is_in_order or not is_named)
    may_be_pandas_row = is_pairs and written[0] == "0,1" and len(lines) == 2
    doubt = f"line {lines[0].number}: the comma in {written[0]} may be a decimal mark, but there "
    doubt += "may be two columns. Pass decimal=',' for one, or column=1 for the second of two."
    start = 1 if written[0].startswith("1") else 0
    if all(line.startswith(f"{i},") for i, line in enumerate(written, start)):
        raise ValueError(doubt)
    if has_two_names or may_have_labels or may_be_pandas_row:
        request.doubts.append(f"{doubt} It was read as one column.")
    return False


def _below_header(table: Table, request: Request) -> Table:
    """The table without its first line of numbers, if that line is a header."""
    is_numbered = begins_with_column_numbers(table) and not table.headings
    has_labels_but_no_header = bool(table.header and table.header.line not in table.headings)
    name = _number_that_may_be_a_name(table, is_numbered, has_labels_but_no_header)
    # Above a bare column, header=True may well mean the line of words.
    can_be_dropped = not table.headings or (name and has_labels_but_no_header)
    if request.header is not None:
        return table.below(1) if request.header and can_be_dropped else table
    if is_numbered and table.widths[0] > 2 and len(table.widths) == 2:
        return table.below(1)  # one row, under the numbers of its columns
    if name:
        advice = SETTLE_HEADER if can_be_dropped else "Write b in its place, or pass header=False."
        other = "a header, such as a year or pandas' name for a series"
        request.doubt(f"{name} on {table.place(0)} was read as data", other, advice)
    return table


def _number_that_may_be_a_name(table: Table, is_numbered: bool, has_label: bool) -> str:
    """The first value, if it looks like a heading and no other line is one. Otherwise ""."""
    values = table.written(1)[0]
    if has_label and len(values) > 1:
        label, *values = values
        if role(label) in ("row", "note") or (values == ["0"] and not table.headings):
            return values[0]
    elif table.header or (table.headings and is_short(table.headings[-1].text.strip())):
        return ""
    # pandas calls an unnamed series 0, and would write a value of zero as 0.0.
    has_floats = any(re.search(r"[.,]0$", line.text) for line in table.text.head[1:])
    is_dated = all(map(DATE.fullmatch, values)) and len(table.widths) > 1
    return values[0] if is_dated or (is_numbered and has_floats) else ""


def _values_among(columns: Columns, free: list[int], request: Request) -> Array:
    """The one column that is no label, in the order that the labels ask for."""
    rows = columns.rows
    names = columns.names or range(rows.shape[1])  # either can be passed as column=
    roles = [role(str(name)) for name in names]
    free = [k for k in free if roles[k] == "value"] or [k for k in free if roles[k] != "index"]
    may_have_row_numbers = is_count(rows[:, 0]) and (columns.names or len(rows) > 2)
    if free == [0, 1] and may_have_row_numbers:
        free = [1]
    varying = [it for k, it in enumerate(roles) if np.ptp(rows[:, k]) > 0]
    if varying.count("index") > 1:
        raise ValueError("its header lists the entries of a tensor, but a vector was expected.")
    if len(free) != 1:
        raise ValueError(
            f"{columns.table.place(0)}: expected one row or one column, but found shape "
            f"{rows.shape}. Pass column=… with the name or the position of the values."
        )
    values, name = rows[:, free[0]], names[free[0]]
    # A second column of whole numbers may say where each value belongs.
    others = [k for k in range(len(names)) if k != free[0] and not columns.holds_words(k)]
    indices = [k for k in others if roles[k] == "index" and columns.is_whole(k)]
    if len(indices) == 1 and is_count(np.sort(rows[:, indices[0]])):
        values = values[np.argsort(rows[:, indices[0]])]
        others.remove(indices[0])
    advice = f"Pass column={name!r} if that is meant. If it lists every position, call it i."
    for k in others:
        is_id = roles[k] == "row" and not is_count(np.sort(rows[:, k]))
        is_named = roles[k] in ("row", "index") or names_values(str(name)) or name == "0"
        is_row_number = k < free[0] and is_count(rows[:, k]) and is_named
        if not (is_id or is_row_number):
            request.doubt(f"the column {names[k] or k!r} was left out", "the values", advice)
    return values
