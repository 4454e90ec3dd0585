"""What the names of a table's columns say."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from .lines import MISSING, NUMBER, Line, delimiter_of, fields_of

Role: TypeAlias = Literal["index", "value", "row", "note", "unknown"]

LETTERS = {"eq": "h", "eqn": "h", "equation": "h", "row": "i", "col": "j", "column": "j"}
LETTERS |= dict.fromkeys(["tube", "slice", "page", "depth", "layer"], "k")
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


def index_rank(name: str) -> tuple[str, int]:
    """i before j, row before col, and i2 before i10."""
    stem = plain(name).rstrip("0123456789")
    return LETTERS.get(stem, stem), int(plain(name)[len(stem) :][:9] or -1)


def readings_of(heading: str) -> list[list[str]]:
    """The ways to split a heading into names, likeliest first."""
    delimiter = delimiter_of(heading)
    splits = [delimiter] if delimiter else ["\t", None] if "\t" in heading else [None]
    readings = [fields_of(heading, split) for split in splits]
    # Empty names may be mere indentation, and words may introduce the names: "Columns: i j value".
    known = readings[-1][:1] and [readings[-1][0].rpartition(":")[2].strip(), *readings[-1][1:]]
    while known and (role(known[0]) == "unknown" or not known[0]):
        known = known[1:]
    return [*readings, known] if lists_entries(known) else readings


def lists_entries(names: Sequence[str]) -> bool:
    """Whether these names plainly stand for indices and a value."""
    roles = [role(name) for name in names]
    return roles.count("index") >= 2 and roles.count("unknown") + roles.count("value") == 1


def numbers_its_columns(names: Sequence[str]) -> bool:
    """pandas calls unnamed columns 0, 1, 2, after the names of the row labels."""
    labels = [name for name in names if not NUMBER.fullmatch(name)]
    numbered = list(names[len(labels) :]) == [str(k) for k in range(len(names) - len(labels))]
    return numbered and (len(names) == len(labels) + 1 or set(map(role, labels)) <= {"row"})


class Header(NamedTuple):
    """A header that is needed to split the lines below it."""

    line: Line
    delimiter: str | None
    names: list[str]
    wordy: list[int]  # the columns that hold words rather than numbers


def find_header(head: list[Line]) -> Header | None:
    """The header, if the table has columns of words, or begins with an empty name and a tab."""
    for k, line in enumerate(head[:-1]):
        delimiter = delimiter_of(line.text) or ("\t" if "\t" in line.text else None)
        names = fields_of(line.text, delimiter)
        if all(map(NUMBER.fullmatch, names)):
            return None
        rows = [fields_of(below.text, delimiter) for below in head[k + 1 :]]
        widths = set(map(len, rows))
        if line.text.startswith('"') and widths == {len(names) + 1}:
            names = ["", *names]  # R does not name its row labels
        fits = 2 <= min(widths) <= max(widths) <= len(names)
        if delimiter is None:  # white space cannot show an empty cell
            fits &= widths == {len(names)} and delimiter_of(head[k + 1].text) is None
        if not fits or all(map(_is_word, rows[0])) or not any(row[0] for row in [names, *rows]):
            continue
        is_numbered = any(map(NUMBER.fullmatch, names))
        wordy = _wordy_columns(names, rows)
        if (not is_numbered or numbers_its_columns(names)) and 0 < len(wordy) < len(names):
            return Header(line, delimiter, names, wordy)
        if is_numbered and delimiter == "\t" and not names[0] and widths == {len(names)}:
            return Header(line, delimiter, names, [])
    return None


def _wordy_columns(names: list[str], rows: list[list[str]]) -> list[int]:
    """Words may label the rows or be notes. In an index or a value they remain an error."""
    roles, wordy = [role(name) for name in names], []
    for k, kind in enumerate(roles):
        cells = [row[k] if k < len(row) else "" for row in rows]
        is_beside_value = "value" in roles and kind in ("note", "unknown")
        is_label = kind in ("row", "note") or (k == 0 and all(map(_is_word, cells)))
        has_words = not all(map(NUMBER.fullmatch, cells)) or (is_beside_value and kind == "note")
        if has_words and kind not in ("index", "value") and (is_label or is_beside_value):
            wordy.append(k)
    return wordy


def _is_word(field: str) -> bool:
    return not (NUMBER.fullmatch(field) or MISSING.fullmatch(field))
