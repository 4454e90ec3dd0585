"""The lines of a table that are left out. One that may hold data is named in a warning."""

import re

import numpy as np

from ..request import Request
from .header import has_number, is_known, is_name, is_short, names_values
from .lines import MISSING, NUMBER, Line, delimiter_of, fields_of
from .table import Table, not_a_number


def check_left_out(table: Table, request: Request) -> None:
    if table.header and 0 in table.header.wordy:  # only a label can begin with a comment's mark
        top = table.headings[-1].number if table.headings else 0
        for line in table.text.comments():
            fields = fields_of(line.text, table.header.delimiter)
            fits = len(fields) == table.widths[0] or line.text[:1].isdigit()  # as "#1 pump 4" does
            if line.number > top and fits and has_number(fields[1:]):
                advice = "Take the # or % out of its label, or else delete the line."
                request.doubt(f"{line} was skipped as a comment", "data", advice)
    for line in table.headings:
        fields = _as_data(line, table)
        if table.header and line == table.header.line and has_number(fields):
            return  # numbers that are known to be names
        if _is_data(fields, table.widths[0]):
            raise not_a_number(line, fields)
    if table.headings and not request.header:
        _check_lone_number(table, request)
        if _may_be_data(table.headings[-1], table):
            advice = "Write a number for every value, or else pass header=True."
            request.doubt(f"{table.headings[-1]} was skipped as a heading", "data", advice)


def _check_lone_number(table: Table, request: Request) -> None:
    """Refuse a text with one number in it, or warn if a single line may be its header."""
    if request.columns or np.isfinite(table.numbers).sum() > 1:
        return
    names = _as_data(table.headings[-1], table)
    if any(map(names_values, names)):
        return
    doubt = f"{table.place(0)} holds the only number, so this may be a message or a log, and no "
    doubt += "table. Pass header=True if that number is the data."
    if len(table.headings) > 1 or not all(map(is_short, names)):
        raise ValueError(doubt)
    request.doubts.append(doubt)


def _as_data(line: Line, table: Table) -> list[str]:
    if table.header and line == table.header.line:
        return table.header.names
    if table.widths[0] == 1:
        return [line.text.strip(',;|" \t')]
    return fields_of(line.text, delimiter_of(line.text) or table.delimiter)


def _is_data(fields: list[str], width: int) -> bool:
    """Whether a heading is plainly a line of numbers with a slip in it."""
    if width == 1:
        return bool(re.fullmatch(r"[+-]?[.,]?\d\S*", fields[0]) or MISSING.fullmatch(fields[0]))
    numeric = [bool(NUMBER.fullmatch(field)) for field in fields]
    is_sentence = len(fields) > width + 1 and not numeric[0]  # such as "Tensor 2 x 2 x 2"
    one_slip = sum(numeric) >= max(width - 1, 2) and not is_sentence
    is_mostly_numbers = 2 * sum(numeric) > width or (2 * sum(numeric) == width and numeric[0])
    return one_slip or (len(fields) == width and is_mostly_numbers)


def _may_be_data(line: Line, table: Table) -> bool:
    """Whether the line that borders on the numbers has no names where they have values."""
    fields, width = _as_data(line, table), table.widths[0]
    above = [it for it in table.headings if it.number == line.number - 1]
    names = _as_data(above[0], table) if above else []
    is_below_header = len(names) == width and all(map(is_short, names))
    wordy = table.header.wordy if table.header else set()
    padded = fields + [""] * width
    cells = [padded[k] for k in range(width) if k not in wordy]
    if len(cells) != 1:
        values = [cell for cell in cells if cell and not is_name(cell)]
        is_cut_short = is_below_header and len(fields) < width - 1
        is_mostly_values = len(fields) <= width + 1 and 2 * len(values) >= len(cells)
        return is_cut_short or is_mostly_values
    if len(fields) < width and not delimiter_of(line.text):  # a title, or a label with no value
        return is_below_header or not is_known(fields[0])
    if not is_name(cells[0]) or is_known(cells[0]):
        return not is_name(cells[0])
    # Any other word may be a slip, if a header stands above it or its label is as x1 is to x2.
    label, next_label = (re.sub(r"\d+", "0", it) for it in (fields[0], table.written(1)[0][0]))
    return is_below_header or (label == next_label and "0" in label)
