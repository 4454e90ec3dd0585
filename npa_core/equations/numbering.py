"""Labels such as 1. or (2.1). One that may be arithmetic is never dropped in silence."""

import re
from itertools import pairwise
from typing import NamedTuple

# These cannot be arithmetic: "Row 1:", "x: ", "f :=", "a)", "(ii)", "b. ", a bullet, "--- (2)".
PLAIN_LABEL = re.compile(
    r"^([^\W\d][\w .()]{0,19}((?<! ):\s|:=)|(eq|(?![xyz]{3})[^\W\d]{3})[\w .()]{0,17}:"
    r"|(\d+|[a-z]|[ivx]+)\.?\)|\((i+|i?vi*)\)|([a-h]|i+|i?v)\.\s+(?=[\w-])|[•*])\s*"
    r"|\s*(?<![-…—_])(?<!\.\.)(-{2,}|\.{3,}|[…—]+|__+|\\[lc]?dots)\s*[(\[][\d.]+[)\]]$",
    re.I,
)
# These could be. They are labels only if they count the equations.
DOTTED = re.compile(r"^(\d+)\.(?!\d|\s*[*/^=]|[eE][-+]?\d)\s*")
BRACKETED = re.compile(r"^[(\[](\d+|[a-h])[)\]]\s*(?![\s*/^=])")
COLON = re.compile(r"^[a-z]*(\d+|[a-z]) ?:\s*", re.I)  # some divide with it
TRAILING = re.compile(
    r"(?:(?<=[^-+*/^=\s])\s+|(?<=\d)\s*-?)[(\[](?:[1-9]\d*\.)*(\d+|\d+[a-h])[)\]]$"
)
# Nobody multiplies across a comma or a wide gap, nor multiplies a 0.
SET_APART = re.compile(r"([,.]\s|\s\s|\t|=\s*0\s*)[(\[][\w.]+[)\]]$")


class Equation(NamedTuple):
    line: int
    text: str


def unnumbered(equations: list[Equation], doubts: list[str]) -> list[Equation]:
    """The equations without their labels. What may be a label or a number goes into `doubts`."""
    lines = [line for line, _ in equations]
    texts = [PLAIN_LABEL.sub("", text) for _, text in equations]
    has_floats = any(re.search(r"[-+=]\s*\d+\.\s*[^\W\d]", text) for text in texts)  # 2. x1
    has_floats |= all(re.match(r"\d+\.\s*[-+]", text) for text in texts)  # 1. - x1 = 0
    for pattern in (DOTTED, BRACKETED, COLON, TRAILING):
        found = [(k, it) for k, it in zip(lines, map(pattern.search, texts), strict=True) if it]
        places = [_place(match[1]) for _, match in found]
        may_be_floats = pattern is DOTTED and has_floats
        if may_be_floats or not _count_the_equations(pattern, places, len(texts)):
            _question(pattern, found, doubts)
            continue
        is_spaced = any(re.search(r"^\s+[(\[]|\S\s+$", match[0]) for _, match in found)
        is_apart = pattern is TRAILING and any(map(SET_APART.search, texts))
        is_plain = is_apart or (is_spaced and places[0] == 1)
        if not is_plain:
            doubts.append(f"{_both(*found[0])}. It was left out; write a * if it multiplies.")
        texts = [pattern.sub("", text) for text in texts]
    bare = [re.match(rf"{k}\s+([^\W\d]|[-–] )", text) for k, text in enumerate(texts, 1)]
    if len(set(lines)) > 1 and all(bare):
        doubts.append(
            "The numbers 1, 2, … that begin the lines were read as part of them, but they may "
            "number the equations. Write 1* or 1) to settle it."
        )
    return list(map(Equation, lines, texts))


def _count_the_equations(pattern: re.Pattern[str], places: list[float], count: int) -> bool:
    """Whether each equation has such a label, and they count up. Most kinds must begin at 1."""
    if len(places) != count or any(b != a + 1 for a, b in pairwise(places)):
        return False
    may_begin_anywhere = count > 1 and pattern in (COLON, TRAILING)
    return places[:1] == [1] or may_begin_anywhere


def _question(
    pattern: re.Pattern[str], found: list[tuple[int, re.Match[str]]], doubts: list[str]
) -> None:
    """Doubt or refuse what looks like a label, but does not number the equations."""
    for line, match in found:
        if pattern is DOTTED:
            doubts.append(
                f"{_both(line, match)}. It was read as a number in the equation; "
                f"write {match[1]}* or {match[1]}) to settle it."
            )
        elif pattern is COLON or not match[1].isalpha():
            raise ValueError(f"{_both(line, match)}. Write its * or /, or remove it.")


def _both(line: int, match: re.Match[str]) -> str:
    return f"Line {line}: {match[0].strip()!r} may be a coefficient or the equation's number"


def _place(label: str) -> float:
    return ord(label[-1].lower()) - ord("a") + 1 if label[-1].isalpha() else float(label)
