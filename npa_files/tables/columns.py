"""A table's columns under their names. Tensors and vectors share this step."""

import numbers
import re
from typing import NamedTuple

import numpy as np

from npa_core.checks.arrays import Array

from ..request import Request
from .header import is_known, is_short, lists_entries, plain, readings_of, role
from .lines import delimiter_of
from .table import Table


class Columns(NamedTuple):
    table: Table
    rows: Array
    names: list[str]  # empty if there is no header

    def holds_words(self, k: int) -> bool:
        return bool(np.isnan(self.rows[0, k]))

    def counts_lines(self, k: int) -> bool:
        column = self.rows[:, k]
        return column[0] in (0, 1) and bool((np.diff(column) == 1).all())

    def is_whole(self, k: int) -> bool:
        return bool((self.rows[:, k] == np.round(self.rows[:, k])).all())

    def labels_rows(self, k: int) -> bool:
        """A leading column with no name, or an 'id' that is different on every line."""
        if not self.names or role(self.names[k]) != "row":
            return False
        if not self.names[k]:
            return not any(self.names[:k])
        if f"{plain(self.names[k])}2" in map(plain, self.names):  # the first of idx, idx2, idx3
            return False
        is_distinct = self.counts_lines(k) or len(np.unique(self.rows[:, k])) == len(self.rows)
        return is_distinct or self.holds_words(k)

    def find(self, wanted: str | int) -> int:
        width = self.rows.shape[1]
        lowered = [name.lower() for name in self.names]
        if isinstance(wanted, numbers.Integral) and -width <= int(wanted) < width:
            k = int(wanted) % width
        elif isinstance(wanted, str) and lowered.count(wanted.lower()) == 1:
            k = lowered.index(wanted.lower())
        else:
            choices = ", ".join(map(repr, self.names[:12])) or f"0 to {width - 1}"
            raise ValueError(f"no one column is {wanted!r:.60}. The columns are {choices}.")
        if self.holds_words(k):
            raise ValueError(f"the column {self.names[k]!r} holds words or notes, not numbers.")
        return k


def begins_with_column_numbers(table: Table, first: int = 0) -> bool:
    """As pandas writes them for a frame or a series that has no names."""
    counted = range(first, first + table.widths[0])
    is_counting = len(table.widths) > 1 and np.array_equal(table.numbers[: len(counted)], counted)
    return is_counting and table.written(1) == [list(map(str, counted))]


def as_columns(table: Table, request: Request) -> Columns:
    columns = Columns(table, table.rectangle(table.header and len(table.header.names)), [])
    names = table.header.names if table.header else _names(columns, request)
    return columns._replace(names=names)


def _names(columns: Columns, request: Request) -> list[str]:
    """From the line above the numbers, or from a comment, which is where np.savetxt puts them."""
    table = columns.table
    width = columns.rows.shape[1]
    heading = table.headings[-1].text if table.headings else ""
    heading = heading.lstrip("\t") if table.line(0).text.startswith("\t") else heading  # indented
    in_heading = readings_of(heading) if heading else []
    comments = table.text.comments(above=table.line(0).number)[::-1][:100]
    in_comments = [names for line in comments for names in readings_of(line.text)]
    for names in filter(lists_entries, [*in_heading, *in_comments]):
        if len(names) == width:
            return names
    for names in in_heading:
        if len(names) == width:
            return names
    for names in in_comments:
        if request.is_vector and len(names) == width == 2 and role(names[1]) == "value":
            return names
    if in_heading and len(in_heading[0]) == width - 1 and _has_unnamed_row_numbers(columns):
        return ["", *in_heading[0]]

    def mismatch(names: list[str]) -> str:
        return f"{table.place(0)}: {width} numbers stand under {len(names)} names."

    if request.columns is None:
        for names in in_heading:
            if lists_entries(names) and role(names[-1]) == "value":
                hint = "Is a column missing, or is a decimal comma also the separator?"
                raise ValueError(f"{mismatch(names)} {hint}")
            if len(names) == 2 > width and role(names[0]) == "index" and is_known(names[1]):
                raise ValueError(f"{table.place(0)}: the column {names[1]!r} is empty.")
        unused = [names for names in [*in_heading, *in_comments] if lists_entries(names)]
        is_split = (delimiter_of(heading) or "\t" in heading) and not re.search(r", \w+ ", heading)
        if is_split and all(map(is_short, in_heading[0])):  # unlike "Demand, in kg"
            unused += [names for names in in_heading if len(names) > 1]
        if unused and not request.header:
            request.doubts.append(
                f"{mismatch(unused[0])} The names were ignored, but a column may be empty or row "
                "numbers, or a decimal comma may have split one. Pass header=True for a title."
            )
    return []


def _has_unnamed_row_numbers(columns: Columns) -> bool:
    """R and pandas' to_string leave them so. A diagonal's first index would count the lines too."""
    is_quoted = columns.table.line(0).text.lstrip().startswith('"')
    is_index = np.array_equal(columns.rows[:, 0], columns.rows[:, 1])
    return len(columns.rows) > 1 and columns.counts_lines(0) and (is_quoted or not is_index)
