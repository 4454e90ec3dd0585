"""Lines of numbers from a text file, however a person or a spreadsheet saved it."""

import codecs
import csv
import io
import re
from array import array
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...kernels.tensor import Array

NUMBER = re.compile(r"[+-]?((\d+([.,]\d*)?|[.,]\d+)([ed][+-]?\d+)?|nan|inf(inity)?)", re.I | re.A)
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")  # 1,234 may be about one, or about a thousand
MISSING = re.compile(r"#?N/?A|#[A-Z]+(/0)?[!?]|NULL", re.I)  # how spreadsheets mark a bad cell
LOOKALIKES = str.maketrans(
    {"−": "-", "–": "-", "‐": "-", "‑": "-", "\ufeff": "", "\u200b": "", "\x1a": ""}
)


class Table(NamedTuple):
    """The numbers of a file in one flat array, with the width and the number of each line."""

    headings: list[list[str]]  # the fields of the lines above the first line of numbers
    numbers: Array
    widths: Array
    lines: Array

    def rectangle(self, width: int, first: int = 0) -> Array:
        """The lines from the `first` on, which must all hold `width` numbers."""
        wrong = first + np.flatnonzero(self.widths[first:] != width)
        if len(wrong):
            line, found = self.lines[wrong[0]], self.widths[wrong[0]]
            raise ValueError(f"line {line}: expected {width} numbers, but found {found}.")
        return self.numbers[self.widths[:first].sum() :].reshape(-1, width)


def text_lines(data: bytes) -> Iterator[tuple[int, str]]:
    """The numbered lines that hold something, without comments."""
    for number, line in enumerate(
        io.TextIOWrapper(io.BytesIO(data), _encoding(data), "replace"), 1
    ):
        if "\0" in line:
            raise ValueError(f"line {number}: this is not a text file.")
        line = line if line.isascii() and "\x1a" not in line else line.translate(LOOKALIKES)
        line = line.strip()
        if MISSING.fullmatch(line) or not line.startswith(("#", '"#', "%")):
            # After a space a # begins a comment. A spreadsheet's #N/A is a field, and an error.
            line = re.split(r"(?<=[\s\d])#", line)[0].strip() if "#" in line else line
            if line.strip(',;|" \t'):
                yield number, line


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in data[:1000]:  # UTF-16 without its mark: every other byte of a digit is zero
        return "utf-16-be" if data[:1000:2].count(0) > data[1:1000:2].count(0) else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"  # legacy code pages agree on the digits, and titles are skipped
    return "utf-8"


def read_table(data: bytes, decimal: str | None, *, commas_separate: bool = True) -> Table:
    """Skip titles and headers, and read the rest as numbers or name the line that is not."""
    headings: list[tuple[int, list[str]]] = []
    numbers, widths, lines = array("d"), array("q"), array("q")
    marks: dict[str, tuple[int, str]] = {}  # where each kind of decimal mark was first seen
    for number, line in text_lines(data):
        fields = _fields(line, commas_separate and (decimal != "," or '"' in line))
        if not all(map(NUMBER.fullmatch, fields)):
            if lines:
                raise _not_a_number(number, fields)
            headings.append((number, fields))
            continue
        for field in fields:
            if "," in field:
                is_doubtful = GROUPED.fullmatch(field) and ";" not in line
                marks.setdefault("?" if is_doubtful else ",", (number, field))
            elif "." in field and not field.endswith(".0"):  # an index may be written 1.0
                marks.setdefault(".", (number, field))
            numbers.append(
                float(field.replace(",", "" if decimal == "." else ".").lower().replace("d", "e"))
            )
        widths.append(len(fields))
        lines.append(number)
    if not lines:
        cause = f"no line holds only numbers; {_not_a_number(*headings[-1])}" if headings else ""
        raise ValueError(cause or "the file is empty.")
    for number, fields in headings:
        if _is_damaged_data(fields, widths[0]):
            raise _not_a_number(number, fields)
    _check_decimal_marks(marks, decimal)
    table = Table(
        [fields for _, fields in headings], np.array(numbers), np.array(widths), np.array(lines)
    )
    if not np.isfinite(table.numbers).all():
        k = np.argmax(~np.isfinite(table.numbers))
        line_number = table.lines.repeat(table.widths)[k]
        raise ValueError(f"line {line_number}: {table.numbers[k]} is not a finite number.")
    return table


def _fields(line: str, commas_separate: bool) -> list[str]:
    words = line.split()
    if line.isascii() and not re.search(r'[,;|"]', line):
        return words
    delimiter = ";" if ";" in line else "|" if "|" in line else ","
    # A comma with a digit on each side, among words that spaces separate, is a decimal comma.
    spaced = len(words) > 1 and not re.search(r"(?<!\d),|,(?!\d)", line)
    if delimiter == "," and ("," not in line or spaced or not commas_separate):
        return [word.strip('"') for word in words]
    # The csv module is for quotes. It refuses very long lines, which have none.
    quoted = '"' in line and len(line) < csv.field_size_limit()
    fields = (
        next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        if quoted
        else line.split(delimiter)
    )
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _is_damaged_data(fields: list[str], width: int) -> bool:
    """A first line of data with a slip in it must not be skipped as if it were a title."""
    if width == 1:
        return len(fields) == 1 and bool(
            re.match(r"[+-]?[.,]?\d", fields[0]) or MISSING.fullmatch(fields[0])
        )
    numeric = [bool(NUMBER.fullmatch(field)) for field in fields]
    is_sentence = len(fields) > width + 1 and not numeric[0]  # such as "Tensor 2 x 2 x 2"
    one_slip = sum(numeric) >= max(width - 1, 2) and not is_sentence
    return one_slip or (len(fields) == width and 2 * sum(numeric) >= width + (not numeric[0]))


def _not_a_number(line: int, fields: list[str]) -> ValueError:
    field = next(field for field in fields if not NUMBER.fullmatch(field))
    return ValueError(
        f"line {line}: " + (f"{field[:40]!r} is not a number." if field else "a field is empty.")
    )


def _check_decimal_marks(marks: dict[str, tuple[int, str]], decimal: str | None) -> None:
    comma = marks.get(",")
    if "." in marks and (comma or decimal == ","):
        line, field = marks["."]
        raise ValueError(
            f"line {line}: {field} has a decimal point, but the file has decimal commas."
        )
    if comma and decimal == ".":
        raise ValueError(f"line {comma[0]}: {comma[1]} has a decimal comma, but decimal is '.'.")
    if "?" in marks and not comma and decimal is None:
        line, field = marks["?"]
        raise ValueError(
            f"line {line}: the comma in {field} may mark decimals or thousands. "
            "Pass decimal=',' or decimal='.'."
        )
