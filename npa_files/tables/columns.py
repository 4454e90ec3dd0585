"""A table's columns under their names. Tensors and vectors share this step."""

import re
from typing import NamedTuple

import numpy as np

from npa_core.checks.arrays import Array

from ..request import Request
from .header import is_known, is_short, lists_entries, plain, readings_of, role
from .lines import delimiter_of
from .table import Table


def is_count(numbers: Array) -> bool:
    return numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


class Columns(NamedTuple):
    table: Table
    rows: Array
    names: list[str]  # empty if there is no header

    def holds_words(self, k: int) -> bool:
        return bool(np.isnan(self.rows[0, k]))

    def is_whole(self, k: int) -> bool:
        return bool((self.rows[:, k] == np.round(self.rows[:, k])).all())

    def labels_rows(self, k: int) -> bool:
        """Whether this is a leading column with no name, or an 'id' that never repeats."""
        if self.names and plain(self.names[k]) == "row":  # an index, unless i, j, k follow
            return "i" in map(plain, self.names[k:]) and is_count(self.rows[:, k])
        if not self.names or role(self.names[k]) != "row":
            return False
        if not self.names[k]:
            return not any(self.names[:k])
        if f"{plain(self.names[k])}2" in map(plain, self.names):  # the first of idx, idx2, idx3
            return False
        is_distinct = is_count(self.rows[:, k]) or len(np.unique(self.rows[:, k])) == len(self.rows)
        return is_distinct or self.holds_words(k)

    def find(self, wanted: str | int) -> int:
        width = self.rows.shape[1]
        lowered = [name.lower() for name in self.names]
        if isinstance(wanted, int | np.integer) and -width <= int(wanted) < width:
            k = int(wanted) % width
        elif isinstance(wanted, str) and lowered.count(wanted.lower()) == 1:
            k = lowered.index(wanted.lower())
        else:
            choices = ", ".join(map(repr, self.names[:12])) or f"0 to {width - 1}"
            raise ValueError(f"no one column is {wanted!r:.60}. The columns are {choices}.")
        if self.holds_words(k):
            raise ValueError(f"the column {self.names[k]!r} holds words or notes, not numbers.")
        return k


def without_labels(columns: Columns, request: Request) -> list[int]:
    """The columns that do not label the rows. A name alone cannot tell: 'no' may be Norway."""
    height, width = columns.rows.shape
    roles = set(map(role, columns.names))
    has_values = "value" in roles
    is_square = height == width and np.isfinite(columns.rows[0]).all() and not request.is_vector
    is_matrix = is_square and not roles & {"index", "value"} and request.layout != "entries"
    kept = list(range(width))
    for k in filter(columns.labels_rows, range(width)):
        name = columns.names[k]
        is_id = plain(name) == "id"
        counts_lines = height > 1 and is_count(columns.rows[:, k])
        is_confirmed = (is_id or counts_lines or has_values) if k == 0 else (is_id and has_values)
        is_sure = not name or columns.holds_words(k) or is_confirmed
        if is_sure or not is_matrix:
            kept.remove(k)
        if not is_sure:
            reading = f"the column {name!r} was {'read as data' if is_matrix else 'left out'}"
            request.doubt(reading, "labels or data", "Delete labels, and rename data.")
    return kept


def begins_with_column_numbers(table: Table, first: int = 0) -> bool:
    """Whether the first line counts the columns, as pandas does where they have no names."""
    counted = range(first, first + table.widths[0])
    return len(table.widths) > 1 and table.written(1) == [list(map(str, counted))]


def as_columns(table: Table, request: Request) -> Columns:
    if not len(table.widths):
        raise ValueError(f"line {table.headings[-1].number}: no numbers follow the header.")
    if table.header:
        return Columns(table, table.rectangle(len(table.header.names)), table.header.names)
    columns = Columns(table, table.rectangle(), [])
    return columns._replace(names=_names(columns, request))


def _names(columns: Columns, request: Request) -> list[str]:
    """The names in the line above the numbers, or in a comment, where np.savetxt puts them."""
    table = columns.table
    width = columns.rows.shape[1]
    heading = table.headings[-1].text if table.headings else ""
    heading = heading.lstrip("\t") if table.line(0).text.startswith("\t") else heading  # indented
    in_heading = readings_of(heading) if heading else []
    comments = table.text.comments(above=table.line(0).number)[::-1][:100]
    in_comments = [names for line in comments for names in readings_of(line.text)]
    of_entries = list(filter(lists_entries, [*in_heading, *in_comments]))
    candidates = [*of_entries, *in_heading]
    if request.is_vector:
        candidates += [it for it in in_comments if len(it) == 2 and role(it[1]) == "value"]
    for names in candidates:
        if len(names) == width:
            return names
    if in_heading and len(in_heading[0]) == width - 1 and _has_unnamed_row_numbers(columns):
        return ["", *in_heading[0]]  # as R and pandas' to_string leave it
    if request.columns is None:
        _check_misfit(table, heading, of_entries, request)
    return []


def _check_misfit(table: Table, heading: str, unused: list[list[str]], request: Request) -> None:
    """Refuse a header that does not fit the numbers, or warn where it may be a title."""
    mismatch = f"{table.place(0)}: {table.widths[0]} numbers stand under"
    causes = "A column may be empty or row numbers, or a decimal comma may have split one."
    in_heading = readings_of(heading)
    for names in in_heading:
        is_pair = len(names) == 2 > table.widths[0] and role(names[0]) == "index"
        is_list = lists_entries(names) and role(names[-1]) == "value"
        if is_list or (is_pair and is_known(names[1])):
            raise ValueError(f"{mismatch} {len(names)} names. {causes}")
    is_split = (delimiter_of(heading) or "\t" in heading) and not re.search(r", \w+ ", heading)
    if is_split and all(map(is_short, in_heading[0])):  # unlike "Demand, in kg"
        unused = unused + [names for names in in_heading if len(names) > 1]
    if unused and not request.header:
        ignored = f"{mismatch} {len(unused[0])} names, which were ignored."
        request.doubts.append(f"{ignored} {causes} Pass header=True for a title.")


def _has_unnamed_row_numbers(columns: Columns) -> bool:
    """Whether the first column counts the lines, and is not the first index of a diagonal."""
    is_quoted = columns.table.line(0).text.lstrip().startswith('"')
    is_index = np.array_equal(columns.rows[:, 0], columns.rows[:, 1])
    return len(columns.rows) > 1 and is_count(columns.rows[:, 0]) and (is_quoted or not is_index)
