"""Cutting a text into equations: comments, LaTeX's scaffolding, separators and numbering go."""

import re
from itertools import pairwise
from typing import NamedTuple

BREAK = "\v"  # like the end of a line, it may also fall inside an equation
INVISIBLE = str.maketrans("−–‐‑＝", "----=", "\ufeff\u200b\u2060\u2061\u2062")
COMMENT = re.compile(r"#.*|^\s*%.*|(?<=[\s;\\])%+ *[^\W\d]{2}.*")  # 5% and 8 % 3 are no comments
MATRIX = r"(?:\\left[(\[])?\\begin\{[pb]?matrix\}([^=]*?)\\end\{[pb]?matrix\}(?:\\right[)\]])?"
SCAFFOLDING = {
    r"\\\\(\[\d[\w.]*\])?|\\q?quad|\\newline|\\cr\b": BREAK,
    r"(\$+|\\[)\]]) +(\$+|\\[(\[])|\\end\{\w+\*?\}|\\item\b": ";",
    r"\\(text|mbox|textrm)\{ *and *\}|\band\b|&&|\\land\b|\\wedge\b": ";",
    r"\\begin\{(array|alignat|alignedat)\*?\}\{[^{}]*\}|\\begin\{\w+\*?\}": " ",
    r"\\(label|tag)\*?\{[^{}]*\}|\\(nonumber|notag|displaystyle)|\\(left|right)\.": " ",
    r"\\(left|right|[bB]igg?[lr]?)(?![a-z])|\\(?=[{}])": "",
    r"\\[,;:! ]|\\[][()]|[$&~`]|[⎧⎨⎩⎪]": " ",
}
PLAIN_LABEL = re.compile(
    r"(\w[\w .()]{0,19}:=?|(\d+|[a-z]|[ivx]+)\.?\)|\[\d+\]|\(i+\)|\(i?vi*\)|[•*])\s*"
    r"|([a-h]|i+|i?v)\.\s+(?=[\w-])",
    re.I,
)
LEADER = re.compile(r"\s*(-{2,}|\.{3,}|[…—_]+|\\[lc]?dots)\s*[(\[][\d.]+[)\]]$")  # ---- (2)
# These could be arithmetic too. They are labels if they count the equations.
DOTTED = re.compile(r"^(\d+)\.(?!\d|\s*[*/^=]|[eE][-+]?\d)\s*")
BRACKETED = re.compile(r"^\((\d+|[a-h])\)\s*(?![\s*/^=])")
TRAILING = re.compile(
    r"(?:(?<=[^-+*/^=\s])\s+|(?<=\d)\s*-?)[(\[](?:[1-9]\d*\.)*(\d+|\d+[a-h])[)\]]$"
)


class Equation(NamedTuple):
    line: int
    text: str


def equations_in(text: str, doubts: list[str]) -> list[Equation]:
    text = "\n".join(COMMENT.sub("", line) for line in text.translate(INVISIBLE).splitlines())
    text = re.sub(rf"{MATRIX}\s*=\s*{MATRIX}", _row_by_row, text)
    for pattern, replacement in SCAFFOLDING.items():
        text = re.sub(pattern, replacement, text)
    equations = []
    for line, piece in _joined(_without_outer_brackets(text.replace("==", "=")), doubts):
        parts = [part for part in piece.split(",") if part.strip()]
        equations += [
            Equation(line, part.strip())
            for part in (parts if all("=" in part for part in parts) else [piece])
        ]
    return [
        Equation(line, " ".join(re.sub(r"[,.\s]+$", "", equation).split()))
        for line, equation in _unnumbered(equations, doubts)
    ]


def _row_by_row(match: re.Match[str]) -> str:
    """SymPy prints a system as one column that equals another."""
    left, right = (side.strip().removesuffix("\\\\").split("\\\\") for side in match.groups())
    if len(left) != len(right) or "&" in match[0]:
        raise ValueError("Two matrices can be equal here only if both are columns of one length.")
    return ";".join(f"{a} = {b}" for a, b in zip(left, right, strict=True))


def _without_outer_brackets(text: str) -> str:
    """Brackets around an '=' only hold a list of equations, or SymPy's Eq(left, right)."""
    characters, last_equals = list(text), -1
    opened: list[int] = []
    for k, character in enumerate(text):
        if character == "," and opened and text.endswith("Eq", 0, opened[-1]):
            characters[opened[-1] - 2 : opened[-1]], character = "  ", "="
            characters[k] = " ="
        if character == "=":
            last_equals = k
        elif character in "([{":
            opened.append(k)
        elif character in ")]}" and opened and (start := opened.pop()) < last_equals:
            characters[start] = characters[k] = ";"
    for start in opened:  # the one brace that a system has on its left
        if text[start] == "{" and start < last_equals:
            characters[start] = ";"
    return "".join(characters)


def _joined(text: str, doubts: list[str]) -> list[Equation]:
    """Pieces between semicolons and line ends. One that is plainly unfinished takes the next."""
    pieces: list[Equation] = []
    line, may_continue, stray = 1, False, ""
    for piece, end in re.findall(f"([^;\n{BREAK}]*)([;\n{BREAK}]|$)", text):
        piece = re.sub(r"\.\.\.$|\\$", "", piece.strip()).strip()
        before = pieces[-1].text if may_continue else ""
        is_rest = piece[:1] in ("+", "-", "=") and not ("=" in before and "=" in piece)
        if before and (before[-1] in "+-*/=(" or is_rest):
            pieces[-1] = Equation(pieces[-1].line, f"{before} {piece}".strip())
            stray = piece if "=" in before and before[-1] not in "+-*/=(" else ""
        elif re.search(r"[^,.]", piece) and not re.fullmatch(r"\([\d.]+[a-z]?\)", piece):
            if stray and before and piece[0] in "+-":
                doubts.append(
                    f"{stray[:40]!r} was read as the end of the equation above it, but it may "
                    "begin the one below. Put a ; between the equations to settle it."
                )
            pieces.append(Equation(line, piece))
            may_continue, stray = True, ""
        line, may_continue = line + (end == "\n"), may_continue and end != ";"
    return pieces


def _unnumbered(equations: list[Equation], doubts: list[str]) -> list[Equation]:
    lines = [line for line, _ in equations]
    texts = [LEADER.sub("", text) for _, text in equations]
    texts = [text[label.end() :] if (label := PLAIN_LABEL.match(text)) else text for text in texts]
    has_floats = any(re.search(r"[-+=]\s*\d+\.\s*[^\W\d]", text) for text in texts)  # 2. x1
    has_floats |= all(re.match(r"\d+\.\s*[-+]", text) for text in texts)  # 1. - x1 = 0
    for pattern in (DOTTED, BRACKETED, TRAILING):
        found = [pattern.search(text) for text in texts]
        places = [_place(match[1]) for match in found if match]
        is_counting = len(places) == len(texts) and all(b == a + 1 for a, b in pairwise(places))
        is_from_one = places[:1] == [1] or (pattern is TRAILING and len(places) > 1)
        if is_counting and is_from_one and not (pattern is DOTTED and has_floats):
            texts = [pattern.sub("", text) for text in texts]
            continue
        for line, match in zip(lines, found, strict=True):
            if not match or match[1].isalpha():
                continue
            both = (
                f"Line {line}: {match[0].strip()!r} may be a coefficient or the equation's number"
            )
            if pattern is not DOTTED:
                raise ValueError(f"{both}. Write a * beside it, or remove it.")
            doubts.append(
                f"{both}. It was read as a number in the equation; write {match[1]}* or "
                f"{match[1]}) to settle it."
            )
    bare = [re.match(rf"{k}\s+([^\W\d]|[-–] )", text) for k, text in enumerate(texts, 1)]
    if len(set(lines)) > 1 and all(bare):
        doubts.append(
            "The numbers 1, 2, … that begin the lines were read as part of them, but they may "
            "number the equations. Write 1* or 1) to settle it."
        )
    return list(map(Equation, lines, texts))


def _place(label: str) -> float:
    return ord(label[-1]) - ord("a") + 1 if label[-1].isalpha() else float(label)
