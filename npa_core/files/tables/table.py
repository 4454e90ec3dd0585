"""The numbers of a text file, below its titles and its header."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from ...kernels.tensor import Array
from .header import Header, find_header, numbers_its_columns
from .lines import MISSING, NUMBER, Line, Text, content_of, delimiter_of, fields_of

GROUPED = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")  # 1,234 may be about one, or about a thousand
DECIMAL_POINT = re.compile(r"\.(?!0\b)")  # an index may be written 1.0
DISPLAY = re.compile(
    r"[\d.e+-]+ +\*$|Common scale factor|Columns? \d+( through \d+|:)|\w+\(:,", re.I
)
MAX_HEADINGS, BLOCK_CHARACTERS = 10_000, 2**18


@dataclass(frozen=True)
class Table:
    text: Text
    headings: list[Line]  # the lines above the first line of numbers
    numbers: Array  # of all lines, end to end; NaN in a column of words
    widths: Array
    header: Header | None

    def line(self, k: int) -> Line:
        return next(islice(self.text.lines(), len(self.headings) + k, None))

    def place(self, k: int) -> str:
        return f"line {self.line(k).number}"

    def rectangle(self, width: int | None = None, first: int = 0) -> Array:
        """The lines from the `first` on, which must hold `width` numbers, or as many as most do."""
        width = width or int(np.bincount(self.widths).argmax())
        wrong = first + np.flatnonzero(self.widths[first:] != width)
        if len(wrong):
            found = self.widths[wrong[0]]
            raise ValueError(
                f"{self.place(wrong[0])}: expected {width} numbers, but found {found}."
            )
        return self.numbers[self.widths[:first].sum() :].reshape(-1, width)

    def below_first_line(self) -> "Table":
        if len(self.widths) < 2:
            raise ValueError(f"{self.place(0)}: no numbers follow the header.")
        numbers, headings = self.numbers[self.widths[0] :], [*self.headings, self.line(0)]
        return replace(self, headings=headings, numbers=numbers, widths=self.widths[1:])

    def all_written(self) -> Iterator[list[str]]:
        """The fields of each line of numbers, as they stand in the file."""
        for _, line in islice(self.text.lines(), len(self.headings), None):
            yield fields_of(line, self.header.delimiter if self.header else delimiter_of(line))


def read_table(text: Text, decimal: str | None, *, commas_separate: bool = True) -> Table:
    """Skip titles and headers, and read the rest as numbers or name the line that is not."""
    reader = _Reader(decimal, commas_separate, find_header(text.head))
    file, number = text.open(), 1
    while block := file.read(min(8 * number, BLOCK_CHARACTERS)) + file.readline():  # they grow
        if not reader.take_at_once(block):
            reader.take_one_by_one(content_of(block.split("\n"), number))
        number += block.count("\n")
    if not reader.widths:
        last = reader.headings[-1:]
        cause = (
            last and f"no line holds only numbers; {_not_a_number(last[0], reader.split(*last))}"
        )
        raise ValueError(cause or "the file is empty.")
    numbers, widths = np.concatenate(reader.numbers), np.concatenate(reader.widths)
    table = Table(text, reader.headings, numbers, widths, reader.header)
    for line in table.headings:
        fields = reader.split(line)
        is_header = line == table.headings[-1] and _is_header(fields, table)
        if _is_damaged_data(fields, table.widths[0]) and not is_header:
            raise _not_a_number(line, fields)
    _check_decimal_marks(reader.marks, decimal)
    return table


class _Reader:
    """Lines are split one by one until their form is known. Then NumPy takes whole blocks."""

    def __init__(self, decimal: str | None, commas_separate: bool, header: Header | None) -> None:
        self.decimal, self.commas_separate, self.header = decimal, commas_separate, header
        self.wordy = header.wordy if header else []
        self.delimiter: str | None = None
        self.headings: list[Line] = []
        self.numbers: list[Array] = []
        self.widths: list[Array] = []
        self.marks: dict[str, tuple[int, str]] = {}  # where each decimal mark was first seen

    def split(self, line: Line) -> list[str]:
        if self.header and line == self.header.line:
            return self.header.names
        if self.header and line.number > self.header.line.number:
            self.delimiter = self.header.delimiter
            fields = fields_of(line.text, self.delimiter)
            fields += [""] * (len(self.header.names) - len(fields))
            return ["0" if j in self.wordy else field for j, field in enumerate(fields)]
        commas = self.commas_separate and (self.decimal != "," or '"' in line.text)
        self.delimiter = delimiter_of(line.text, commas)
        return fields_of(line.text, self.delimiter)

    def take_one_by_one(self, lines: Iterator[Line]) -> None:
        numbers: list[float] = []
        widths: list[int] = []
        for line in lines:
            fields = self.split(line)
            if all(map(NUMBER.fullmatch, fields)):
                row = [self._number(field, line) for field in fields]
                numbers += [np.nan if j in self.wordy else it for j, it in enumerate(row)]
                widths.append(len(row))
                continue
            if DISPLAY.match(line.text.strip()):
                raise ValueError(
                    f"line {line.number}: this is how MATLAB or Octave displays an array: rounded, "
                    "and scaled or in pieces. Save the array itself, with save('-v7', …)."
                )
            is_below_header = self.header and line.number > self.header.line.number
            if widths or self.widths or is_below_header or len(self.headings) > MAX_HEADINGS:
                raise _not_a_number(line, fields)
            self.headings.append(line)
        if widths:
            self.numbers.append(np.array(numbers))
            self.widths.append(np.array(widths))

    def _number(self, field: str, line: Line) -> float:
        if "," in field:
            is_doubtful = GROUPED.fullmatch(field) and ";" not in line.text
            self.marks.setdefault("?" if is_doubtful else ",", (line.number, field))
            field = field.replace(",", "" if self.decimal == "." else ".")
        elif "." in field and not field.endswith(".0"):
            self.marks.setdefault(".", (line.number, field))
        if abs(value := float(field.lower().replace("d", "e"))) < np.inf:
            return value
        raise ValueError(f"line {line.number}: {value} is not a finite number.")

    def take_at_once(self, block: str) -> bool:
        """False if anything in the block is unlike the line before it."""
        if not self.widths or block.isspace() or "#" in block or "%" in block:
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
        if rows.shape != (filled, self.widths[-1][-1]) or not np.isfinite(rows).all():
            return False
        rows[:, self.wordy] = np.nan
        self.numbers.append(rows.ravel())
        self.widths.append(np.full(len(rows), rows.shape[1]))
        return True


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


def _is_header(fields: list[str], table: Table) -> bool:
    """Numbers can be names: of pandas' columns, or of the nodes that also label the rows."""
    if len(fields) != table.widths[0] or len(fields) == 1:
        return False
    labels = [f"{label:.15g}" for label in table.numbers[:: len(fields)][: len(fields)]]
    is_from_one = fields == ["", *map(str, range(1, len(fields)))] and labels[:2] == ["0", "1"]
    return numbers_its_columns(fields) or sorted(fields[1:]) == sorted(labels) or is_from_one


def _not_a_number(line: Line, fields: list[str]) -> ValueError:
    field = next(field for field in fields if not NUMBER.fullmatch(field))
    cause = f"{field[:40]!r} is not a number." if field else "a field is empty."
    advice = " Save the array itself, as np.savetxt does." * bool(re.search(r"[][]", field))
    if "=" in line.text and "^" in line.text:
        advice = " Equations go to parse_system, or into the workbench's text box."
    return ValueError(f"line {line.number}: {cause}{advice}")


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
