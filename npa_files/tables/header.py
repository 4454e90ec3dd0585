"""What the names of a table's columns say."""

import re
from collections.abc import Sequence
from itertools import dropwhile, takewhile
from statistics import median_low
from typing import Literal, TypeAlias

from .lines import HEAD, MISSING, NUMBER, Line, delimiter_of, fields_of

Role: TypeAlias = Literal["index", "value", "row", "note", "unknown"]

EQUATION = ["eq", "eqn", "equation"]
THIRD = ["tube", "slice", "page", "depth", "layer"]
LETTERS = {"row": "i", "col": "j", "column": "j"}
LETTERS |= dict.fromkeys(EQUATION, "h") | dict.fromkeys(THIRD, "k")
ROLES: dict[Role, str] = {
    "index": rf"[i-n]|([i-k]|index|idx|ind|mode|dim|axis|subs?|level)\d+|{'|'.join(LETTERS)}",
    "value": "values?|vals?|weight|coeff?|coefficient|amount|data",
    "row": r"|id|index|idx|no|nr|line|row(id|no|num|number|names?)|unnamed\d+",
    "note": "notes?|comments?|remarks?|labels?|names?|description|units?",
}


def plain(name: str) -> str:
    """The name without case, punctuation or unit: 'Value_1 (kg)' is value1."""
    return re.sub(r"(?<=\w) *[(\[]\D*[)\]]$|[\W_]", "", name.lower())


def role(name: str) -> Role:
    if not plain(name) and name not in ("", "#"):
        return "unknown"
    return next((it for it, words in ROLES.items() if re.fullmatch(words, plain(name))), "unknown")


def is_name(field: str) -> bool:
    """Whether this is a name, and no badly written value: 1/2, ?, n/a, 8 kg, l.5, or b = 3."""
    is_value = re.fullmatch(r"[lO\d.,]+|.*[=:][ \[]*[-+\d.,]+", field) or MISSING.fullmatch(field)
    return field.lstrip("([")[:1].isalpha() and not is_value


def names_values(name: str) -> bool:
    return role(name) == "value" or plain(name) in ("b", "rhs")


def is_known(name: str) -> bool:
    return role(name) != "unknown" or names_values(name)


def is_short(name: str) -> bool:
    """Whether this is as short as the name 'Final demand (kg)'. A title is longer."""
    return bool(re.fullmatch(r"\w*( [^\W\d]+)?( ?[(\[].*)?", name))


def places_of(labels: list[str], header: list[str]) -> list[int]:
    """Where each row's label stands in the header, or [] unless they all match."""
    for spelling in (str, str.casefold):  # Farm is farm, unless both occur
        places = {spelling(name): k for k, name in enumerate(header) if k}
        found = [places.get(spelling(label), 0) for label in labels]
        if all(found) and len(set(found)) == len(found):
            return found
    return []


def index_rank(name: str) -> tuple[str, int]:
    """A key that sorts i before j, row before col, and i2 before i10."""
    stem = plain(name).rstrip("0123456789")
    return LETTERS.get(stem, stem), int(plain(name)[len(stem) :][:9] or -1)


def in_sequence(names: list[str]) -> list[int]:
    """The positions of the names that run without a gap, as i, j, k do.

    An n after them may count something, and a `slice` before `row` may be the equation.
    """
    run: list[int] = []
    for k in sorted(range(len(names)), key=lambda k: index_rank(names[k])):
        stem = index_rank(names[k])[0]
        last = index_rank(names[run[-1]])[0] if run else stem
        is_next = stem == last or last == "h" or stem == chr(ord(last[0]) + 1)
        if is_next and not (plain(names[k]) in THIRD and k < max(run, default=0)):
            run.append(k)
    return run


def readings_of(heading: str) -> list[list[str]]:
    """The ways to split a heading into names, likeliest first."""
    delimiter = delimiter_of(heading)
    splits = ["\t", None] if delimiter is None and "\t" in heading else [delimiter]
    readings = [fields_of(heading, split) for split in splits]
    # Empty names may be mere indentation, and words may introduce the names: "Columns: i j value".
    known = readings[-1].copy()
    if known:
        known[0] = known[0].rpartition(":")[2].strip()
    known = list(dropwhile(lambda name: role(name) == "unknown" or not name, known))
    return [*readings, known] if lists_entries(known) else readings


def lists_entries(names: Sequence[str]) -> bool:
    """Whether these names plainly stand for indices and a value."""
    roles = [role(name) for name in names]
    return roles.count("index") >= 2 and roles.count("unknown") + roles.count("value") == 1


def numbers_its_columns(names: Sequence[str]) -> bool:
    """Whether these are pandas' 0, 1, 2, … for unnamed columns, after the row labels' names."""
    labels = [name for name in names if not NUMBER.fullmatch(name)]
    numbered = list(names[len(labels) :]) == [str(k) for k in range(len(names) - len(labels))]
    return numbered and (len(names) == len(labels) + 1 or set(map(role, labels)) <= {"row"})


class Header:
    """A line taken for a header: its names, and the lines below it, split in the same way."""

    def __init__(self, line: Line, below: list[Line]) -> None:
        self.line = line
        self.below = below
        self.delimiter = delimiter_of(line.text) or ("\t" if "\t" in line.text else None)
        self.names = fields_of(line.text, self.delimiter)
        self.rows = [fields_of(it.text, self.delimiter) for it in below]
        self.labels = self.cells(0)
        self.further_headings = list(takewhile(lambda row: not has_number(row), self.rows))
        # A slip in one line must not hide the header, so the lines with numbers vote.
        self.width = median_low([len(row) for row in self.rows if has_number(row)] or [0])
        self.wordy: set[int] = set()  # the columns that hold words rather than numbers
        if self.width == len(self.names) + 1 and self._omits_first_name():
            self.names = ["", *self.names]

    def cells(self, k: int) -> list[str]:
        return [row[k] if k < len(row) else "" for row in self.rows]

    def _omits_first_name(self) -> bool:
        """Whether the row labels have no name, as R writes them and pandas prints them."""
        names = ["", *self.names]
        if self.line.text.startswith('"') or places_of(self.labels, names):
            return True
        return self.labels == [str(j) for j in range(len(self.rows))] and numbers_its_columns(names)

    def fits_rows(self) -> bool:
        """Whether the lines below have this line's delimiter, and a name for every column."""
        if not 2 <= self.width <= len(self.names) or not any([self.names[0], *self.labels]):
            return False
        if self.delimiter is None:  # white space cannot show an empty cell
            is_full = self.width == len(self.names) == len(self.rows[0])
            return is_full and delimiter_of(self.below[0].text) is None
        # A title's comma is not the table's decimal comma, so the other lines must have it too.
        voters = [line for line in self.below if re.search(r"\d", line.text)]
        voters += self.below[: len(self.further_headings)]
        return self.delimiter == "\t" or all(self.delimiter in line.text for line in voters)

    def is_title(self) -> bool:
        """Whether the real header stands further down. pandas' name for a series is 0."""
        if self.rows[0][1:] == ["0"] and not is_short(self.names[0]):
            return True
        full_rows = [row for row in self.further_headings if len(row) >= self.width]
        return any(is_name(field) for row in full_rows for field in row[1:])

    def is_from_pandas(self) -> bool:
        """Whether the columns are numbered from 0, or from 1 over rows that count from 0."""
        if self.names == ["", *map(str, range(1, self.width))] and self.labels[:2] == ["0", "1"]:
            return True
        return self.width == len(self.names) and numbers_its_columns(self.names)

    def holds_words(self, k: int) -> bool:
        """Whether column k holds labels or notes. Among indices or values a word is an error."""
        roles = [role(name) for name in self.names]
        cells = self.cells(k)
        if "value" in roles and re.match("note|comment|remark", plain(self.names[k])):
            return True
        if roles[k] in ("row", "note") or (roles[k] == "unknown" and "value" in roles):
            return not all(map(NUMBER.fullmatch, cells))
        if k > 0:  # a log has columns of words too, but its first line is like the others
            is_log = self.names[0] in self.labels or re.match(r"\W*\d+\D", self.names[0])
            are_words = all(map(_is_word, cells)) and any(map(is_name, cells))
            return are_words and not (is_log or is_known(self.names[k]))
        has_code = any(re.match(r"\d*[^\W\d]{2}", cell) for cell in cells)  # 11CA among 211 and 22
        is_pair = len(roles) == 2 and roles[0] == "unknown" and is_name(self.names[1])
        return (roles[0] != "value" and all(map(_is_word, cells))) or (is_pair and has_code)


def find_header(head: list[Line]) -> Header | None:
    """The header of a table that has columns of words, or whose first column has no name."""
    for k, line in enumerate(head[:-1]):
        header = Header(line, head[k + 1 :])
        names, labels = header.names, header.labels
        if all(name and all(map(NUMBER.fullmatch, name.split())) for name in names):
            return None  # the numbers have begun
        if not header.fits_rows() or header.is_title():
            continue
        if len(labels) >= min(header.width - 1, HEAD // 2) and places_of(labels, names):
            header.wordy = {0} if any(map(_is_word, names[1:])) else set()  # a labelled matrix
            return header
        has_labels = 2 * sum(map(_is_word, labels)) > len(labels)
        if has_labels and names[0] and all(map(NUMBER.fullmatch, names[1:])):
            # This line is like the others, so the rows have labels and there is no header.
            header.line = Line(line.number - 1, "")
            header.names = [str(j) for j in range(len(names))]
            header.wordy = {0}
            return header
        header.wordy = {j for j in range(len(names)) if header.holds_words(j)}
        is_needed = header.is_from_pandas() if has_number(names) else bool(header.wordy)
        if is_needed and len(header.wordy) < len(names):
            return header
    return None


def has_number(fields: list[str]) -> bool:
    return any(map(NUMBER.fullmatch, fields))


def _is_word(field: str) -> bool:
    return not (all(map(NUMBER.fullmatch, re.split(r"[\s;|]+", field))) or MISSING.fullmatch(field))
