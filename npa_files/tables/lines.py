"""The lines and fields of a text file, however a person or a spreadsheet saved it."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import IO, NamedTuple

NUMBER = re.compile(r"[+-]?((\d+([.,]\d*)?|[.,]\d+)([ed][+-]?\d+)?|nan|inf(inity)?)", re.I | re.A)
BAD_CELL = r"#N/?A|#[A-Z]+(?:/0)?[!?]"  # as spreadsheets mark one
MISSING = re.compile(rf"{BAD_CELL}|N/?A|NULL|None", re.I)
COMMENT = re.compile(rf'(?!"?({BAD_CELL})([\s,;|"]|$))("?#|%)', re.I)
# After a space a # begins a comment too, except in quotes.
BEFORE_COMMENT = re.compile(rf'^(?:"[^"]*"|[^#]|(?<![\s\d])#|{BAD_CELL})*+')
WORD = re.compile(r'"[^"]*"(?!\S)|\S+')
HEAD = 100  # enough lines to get past the titles, and to see how the numbers are written
LOOKALIKES = str.maketrans(
    {"−": "-", "–": "-", "‐": "-", "‑": "-", "\ufeff": "", "\u200b": "", "\x1a": ""}
)


class Line(NamedTuple):
    number: int
    text: str  # a leading tab is kept, since it may stand for an empty name
    is_cut: bool = False  # at a #

    def __str__(self) -> str:
        return f"line {self.number}, {self.text.strip()[:40]!r},"


class Text:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.encoding = _encoding(data)
        self.start = self.open().read(4000)  # where a format announces itself

    def open(self) -> IO[str]:
        return io.TextIOWrapper(io.BytesIO(self.data), self.encoding, "replace")

    def lines(self) -> Iterator[Line]:
        return content_of(self.open())

    @cached_property
    def head(self) -> list[Line]:
        return list(islice(self.lines(), HEAD))

    def comments(self, above: int | None = None) -> list[Line]:
        lines = enumerate(map(str.strip, islice(self.open(), above)), 1)
        return [Line(k, raw.lstrip('#%" ')) for k, raw in lines if COMMENT.match(raw)]


def content_of(raw_lines: Iterable[str], first: int = 1) -> Iterator[Line]:
    """The lines that hold something, without comments."""
    for number, raw in enumerate(raw_lines, first):
        if "\0" in raw:
            raise ValueError(f"line {number}: this is not a text file, nor a format that is known.")
        raw = raw if raw.isascii() and "\x1a" not in raw else raw.translate(LOOKALIKES)
        line = raw.strip()
        if not COMMENT.match(line):
            kept = BEFORE_COMMENT.findall(line)[0].strip() if "#" in line else line
            if kept.strip(',;|" \t'):
                yield Line(number, "\t" * (len(raw) - len(raw.lstrip("\t"))) + kept, kept != line)


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in data[:1000]:  # UTF-16 without its mark: every other byte of a digit is zero
        return "utf-16-be" if data[:1000:2].count(0) > data[1:1000:2].count(0) else "utf-16-le"
    try:
        if not data.isascii():
            data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"  # legacy code pages agree on the digits, and titles are skipped
    return "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "utf-8"


def delimiter_of(line: str, commas_separate: bool = True) -> str | None:
    """What separates the fields of this line. None is white space."""
    if ";" in line or "|" in line:
        return ";" if ";" in line else "|"
    if "," not in line or not commas_separate:
        return None
    # A comma with a digit on each side, among words that spaces separate, is a decimal comma.
    is_spaced = len(line.split()) > 1 and not re.search(r"(?<!\d),|,(?!\d)", line)
    return None if is_spaced else ","


def fields_of(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return [word.strip('"') for word in WORD.findall(line)] if '"' in line else line.split()
    # The csv module is for quotes. It refuses very long lines, which have none.
    if '"' in line and len(line) < csv.field_size_limit():
        line = line if delimiter == "\t" else line.strip()
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        fields = line.split(delimiter)
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields
