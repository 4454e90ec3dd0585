"""What the names of a table's columns say."""

import re
from collections.abc import Sequence
from itertools import dropwhile, takewhile
from statistics import median_low
from typing import Literal, NamedTuple, TypeAlias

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
    """'Index_1' is index1, and 'Value (kg)' is value."""
    return re.sub(r"(?<=\w) *[(\[]\D*[)\]]$|[\W_]", "", name.lower())


def role(name: str) -> Role:
    if not plain(name) and name not in ("", "#"):
        return "unknown"
    return next((it for it, words in ROLES.items() if re.fullmatch(words, plain(name))), "unknown")


def is_name(field: str) -> bool:
    """Not a value, however badly written: 1/2, ?, n/a, 8 kg, l.5, or b = 3."""
    is_value = re.fullmatch(r"[lO\d.,]+|.*[=:][ \[]*[-+\d.,]+", field) or MISSING.fullmatch(field)
    return field.lstrip("([")[:1].isalpha() and not is_value


def is_known(name: str) -> bool:
    return role(name) != "unknown" or plain(name) in ("b", "rhs")


def is_short(name: str) -> bool:
    """As 'Final demand (kg)' is. A title is longer."""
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
    """I before j, row before col, and i2 before i10."""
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
    splits = [delimiter]
    if delimiter is None and "\t" in heading:
        splits = ["\t", None]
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
    """Pandas calls unnamed columns 0, 1, 2, after the names of the row labels."""
    labels = [name for name in names if not NUMBER.fullmatch(name)]
    numbered = list(names[len(labels) :]) == [str(k) for k in range(len(names) - len(labels))]
    return numbered and (len(names) == len(labels) + 1 or set(map(role, labels)) <= {"row"})


class Header(NamedTuple):
    """A header that is needed to split the lines below it."""

    line: Line
    delimiter: str | None
    names: list[str]
    wordy: set[int]  # the columns that hold words rather than numbers


def find_header(head: list[Line]) -> Header | None:
    """Where the table has columns of words, or its first column has no visible name."""
    for k, line in enumerate(head[:-1]):
        delimiter = delimiter_of(line.text) or ("\t" if "\t" in line.text else None)
        names = fields_of(line.text, delimiter)
        rows = [fields_of(below.text, delimiter) for below in head[k + 1 :]]
        # A slip in one line must not hide the header, so the lines with numbers vote.
        width = median_low([len(row) for row in rows if has_number(row)] or [0])
        wordy_rows = list(takewhile(lambda row: not has_number(row), rows))
        labels = [row[0] if row else "" for row in rows]
        counts = labels == [str(j) for j in range(len(rows))] and numbers_its_columns(["", *names])
        is_shifted = line.text.startswith('"') or counts or places_of(labels, ["", *names])
        if width == len(names) + 1 and is_shifted:
            names = ["", *names]  # R does not name its row labels, nor does pandas when it prints
        if all(name and all(map(NUMBER.fullmatch, name.split())) for name in names):
            return None
        fits = 2 <= width <= len(names)
        if delimiter is None:  # white space cannot show an empty cell
            fits &= width == len(names) == len(rows[0]) and delimiter_of(head[k + 1].text) is None
        elif delimiter != "\t":  # a title's comma is not the table's decimal comma
            voters = [it for it in head[k:] if re.search(r"\d", it.text)]
            fits &= all(delimiter in it.text for it in [*voters, *head[k:][: len(wordy_rows) + 1]])
        is_title = any(len(row) >= width and any(map(is_name, row[1:])) for row in wordy_rows)
        is_title |= rows[0][1:] == ["0"] and not is_short(names[0])  # above pandas' header
        if not fits or is_title or not any([names[0], *labels]):
            continue
        if len(rows) >= min(width - 1, HEAD // 2) and places_of(labels, names):  # a labelled matrix
            has_words = any(map(_is_word, names[1:]))
            return Header(line, delimiter, names, {0} if has_words else set())
        has_labels = 2 * sum(map(_is_word, labels)) > len(labels)
        if names[0] and all(map(NUMBER.fullmatch, names[1:])) and has_labels:
            # This line is like the others, so the rows have labels and there is no header.
            numbers = [str(j) for j in range(len(names))]
            return Header(Line(line.number - 1, ""), delimiter, numbers, {0})
        is_numbered = has_number(names)
        wordy = _wordy_columns(names, rows)
        # pandas numbers its columns from 0. Renamed from 1, they stand over rows that count from 0.
        is_from_one = names == ["", *map(str, range(1, width))] and labels[:2] == ["0", "1"]
        is_pandas = (
            is_numbered and width == len(names) and (numbers_its_columns(names) or is_from_one)
        )
        if len(wordy) < len(names) and (is_pandas or (wordy and not is_numbered)):
            return Header(line, delimiter, names, wordy)
    return None


def _wordy_columns(names: list[str], rows: list[list[str]]) -> set[int]:
    """Words may label the rows or be notes. Among indices or values they remain an error."""
    roles = [role(name) for name in names]
    has_value = "value" in roles
    wordy = set()
    for k, kind in enumerate(roles):
        cells = [row[k] if k < len(row) else "" for row in rows]
        may_have_words = kind in ("row", "note") or (kind == "unknown" and has_value)
        has_code = any(re.match(r"\d*[^\W\d]{2}", cell) for cell in cells)  # 11CA among 211 and 22
        are_codes = has_code and roles == ["unknown", roles[-1]] and is_name(names[-1])
        are_labels = k == 0 and kind != "value" and (all(map(_is_word, cells)) or are_codes)
        is_remark = has_value and re.match("note|comment|remark", plain(names[k]))
        if are_labels or is_remark or (may_have_words and not all(map(NUMBER.fullmatch, cells))):
            wordy.add(k)
    return wordy


def has_number(fields: list[str]) -> bool:
    return any(map(NUMBER.fullmatch, fields))


def _is_word(field: str) -> bool:
    return not (all(map(NUMBER.fullmatch, re.split(r"[\s;|]+", field))) or MISSING.fullmatch(field))
