"""The numbers of a text file, below its titles and its header."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from npa_core.checks.arrays import Array

from ..request import Request
from .header import Header, find_header, has_number
from .lines import NUMBER, Line, Text, content_of, delimiter_of, fields_of

GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 may be about one, or about a thousand
DECIMAL_POINT = re.compile(r"\.(?!0\b)")  # an index may be written 1.0
DISPLAY = re.compile(
    r"[\d.e+-]+ +\*$|Common scale factor|Columns? \d+( through \d+|:)|\w+\(:,", re.I
)
MAX_HEADINGS = 10_000
BLOCK_CHARACTERS = 2**18


@dataclass(frozen=True)
class Table:
    text: Text
    headings: list[Line]  # the lines above the first line of numbers
    numbers: Array  # of all lines, end to end; NaN in a column of words
    widths: Array
    header: Header | None
    delimiter: str | None
    marks: dict[str, Line]  # the first number with each decimal mark; ",?" and ".?" may group

    def line(self, k: int) -> Line:
        return next(islice(self.text.lines(), len(self.headings) + k, None))

    def place(self, k: int) -> str:
        return f"line {self.line(k).number}"

    def rectangle(self, width: int | None = None) -> Array:
        """The lines, which must hold `width` numbers each, or as many as most do."""
        width = width or int(np.bincount(self.widths).argmax())
        if (self.widths != width).any():
            k = int(np.argmax(self.widths != width))
            raise ValueError(f"{self.place(k)}: expected {width} numbers, not {self.widths[k]}.")
        return self.numbers.reshape(-1, width)

    def counted_rows(self, width: int, count: float) -> Array:
        rows, last = self.rectangle(width), self.headings[-1].number
        if len(rows) != count:
            raise ValueError(f"line {last}: expected {count:.15g} entries below, not {len(rows)}.")
        return rows

    def below(self, count: int) -> "Table":
        """The table with its first lines of numbers taken for headings."""
        headings = [*self.headings, *map(self.line, range(count))]
        numbers = self.numbers[self.widths[:count].sum() :]
        return replace(self, headings=headings, numbers=numbers, widths=self.widths[count:])

    def written(self, count: int) -> list[list[str]]:
        """The fields of the first lines of numbers, as they stand in the file."""
        lines = islice(self.text.lines(), len(self.headings), len(self.headings) + count)
        return [fields_of(line.text, self.delimiter) or [""] for line in lines]


def read_table(text: Text, request: Request, *, commas_separate: bool = True) -> Table:
    """Set titles and headers aside, and read the rest as numbers or name the line that is not."""
    header = find_header(text.head)
    reader = _Reader(request.decimal, commas_separate, header)
    file = text.open()
    number = 1
    # The blocks grow with the line number, and each ends with a whole line.
    while block := file.read(min(8 * number, BLOCK_CHARACTERS)) + file.readline():
        if not reader.take_at_once(block):
            reader.take_one_by_one(content_of(block.split("\n"), number))
        number += block.count("\n")
    if not reader.widths:
        if not reader.headings:
            raise ValueError("the file is empty.")
        rows = (line for line in reader.headings if has_number(reader.split(line)))
        line = next(rows, reader.headings[-1])
        raise ValueError(f"no line holds only numbers; {not_a_number(line, reader.split(line))}")
    _check_decimal_marks(reader.marks, request)
    numbers, widths = np.asarray(reader.numbers), np.asarray(reader.widths)
    return Table(text, reader.headings, numbers, widths, header, reader.delimiter, reader.marks)


class _Reader:
    """Lines are split one by one until their form is known. Then NumPy takes whole blocks."""

    def __init__(self, decimal: str | None, commas_separate: bool, header: Header | None) -> None:
        self.decimal = decimal
        self.commas_separate = commas_separate
        self.header = header
        self.wordy = header.wordy if header else set()
        self.delimiter: str | None = None
        self.headings: list[Line] = []
        self.numbers = array("d")
        self.widths = array("q")
        self.marks: dict[str, Line] = {}

    def split(self, line: Line) -> list[str]:
        if self.header and line == self.header.line:
            return self.header.names
        if self.header and line.number > self.header.line.number:
            self.delimiter = self.header.delimiter
            fields = fields_of(line.text, self.delimiter)
            fields += [""] * (len(self.header.names) - len(fields))
            return ["0" if j in self.wordy else field for j, field in enumerate(fields)]
        if not (self.widths and self.delimiter and self.delimiter in line.text):
            commas = self.commas_separate and (self.decimal != "," or '"' in line.text)
            self.delimiter = delimiter_of(line.text, commas)
        return fields_of(line.text, self.delimiter)

    def take_one_by_one(self, lines: Iterator[Line]) -> None:
        for line in lines:
            fields = self.split(line)
            if all(map(NUMBER.fullmatch, fields)):
                row = [self._number(field, line) for field in fields]
                self.numbers.extend(np.nan if j in self.wordy else it for j, it in enumerate(row))
                self.widths.append(len(row))
                continue
            if DISPLAY.match(line.text.strip()):
                raise ValueError(
                    f"line {line.number}: this is how MATLAB or Octave displays an array: rounded, "
                    "and scaled or in pieces. Save the array itself, with save('-v7', …)."
                )
            is_below_header = self.header and line.number > self.header.line.number
            if self.widths or is_below_header or len(self.headings) > MAX_HEADINGS:
                raise not_a_number(line, fields)
            self.headings.append(line)

    def _number(self, field: str, line: Line) -> float:
        mark = "," if "," in field else "."
        if field.endswith(".0"):  # an index may be written so, beside decimal commas too
            self.marks.setdefault(".0", Line(line.number, field))
        elif mark in field:
            # Semicolons go with decimal commas. So there it is the point that may mark thousands.
            has_decimal_commas = self.delimiter == ";" or (mark == "." and self.decimal == ",")
            may_group = GROUPED.fullmatch(field) and has_decimal_commas == (mark == ".")
            self.marks.setdefault(f"{mark}?" if may_group else mark, Line(line.number, field))
            is_grouped = may_group and self.decimal not in (None, mark)
            field = field.replace(mark, "" if is_grouped else ".")
        value = float(field.lower().replace("d", "e"))
        if abs(value) < np.inf:
            return value
        raise ValueError(f"line {line.number}: {value} is not a finite number.")

    def take_at_once(self, block: str) -> bool:
        """Read a block with NumPy. Return False if anything in it is unlike the line before."""
        has_comments = "#" in block or "%" in block
        if not self.widths or block.isspace() or has_comments:
            return False
        if "." not in self.marks and "." in block and DECIMAL_POINT.search(block):
            return False
        if "," in self.marks and self.delimiter != ",":
            block = block.replace(",", ".")
        lines = block.split("\n")
        ignored: Any = dict.fromkeys(self.wordy, lambda _: 0.0) or None
        try:
            rows = np.loadtxt(
                lines,
                comments=None,
                delimiter=self.delimiter,
                converters=ignored,
                quotechar='"',
                ndmin=2,
            )
        except ValueError:
            return False
        filled = len(lines) - lines.count("")  # a stray quote can make NumPy join lines
        if rows.shape != (filled, self.widths[-1]) or not np.isfinite(rows).all():
            return False
        rows[:, list(self.wordy)] = np.nan
        self.numbers.frombytes(rows.tobytes())
        self.widths.extend(self.widths[-1:] * len(rows))
        return True


def not_a_number(line: Line, fields: list[str]) -> ValueError:
    field = next((field for field in fields if not NUMBER.fullmatch(field)), "")
    cause = f"{field[:40]!r} is not a number." if field else "a cell is empty. Write 0 for a zero."
    advice = " A # begins a comment, except in quotes." if line.is_cut else ""
    if "[" in field or "]" in field:
        advice = " Save the array itself, as np.savetxt does."
    if "=" in line.text and "^" in line.text:
        advice = " Equations go to parse_system, or into the workbench's text box."
    return ValueError(f"line {line.number}: {cause}{advice}")


def _check_decimal_marks(marks: dict[str, Line], request: Request) -> None:
    """A file has one decimal mark. The other may group thousands, if the caller says so."""
    decimal = request.decimal or ("," if "," in marks else ".")
    other, name = (".", "point") if decimal == "," else (",", "comma")
    if found := marks.get(other):
        cause = f"has a decimal {name}, but the file's decimal mark is {decimal!r}"
        raise ValueError(f"line {found.number}: {found.text} {cause}.")
    for mark, name in [(",", "comma"), (".", "point")]:
        found = marks.get(f"{mark}?")
        if found and not request.decimal and mark not in marks:
            doubt = f"line {found.number}: the {name} in {found.text} may mark decimals or "
            doubt += "thousands. Pass decimal=',' or decimal='.'."
            if mark == other:
                raise ValueError(doubt)
            if ".0" not in marks:
                request.doubts.append(doubt)
