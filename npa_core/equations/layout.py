"""Cutting a text into equations: comments, LaTeX's scaffolding, separators and numbering go."""

import re

from .numbering import Equation, unnumbered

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
FENCE = re.compile(r"^\s*(```|~~~)[\w{}]*\s*$")
# In a string without r, Python turns the \f of \frac into a form feed, and \t into a tab.
ESCAPES = {"\a": "a", "\b": "b", "\f": "f", "\n": "n", "\r": "r", "\t": "t", "\v": "v"}
EATEN_COMMAND = re.compile(
    r"[\a\b][a-z]*|\f(rac|orall)|\v(ec|dots|ar[a-z]+)|\r(ight|m\b|ho\b)|\n(onumber|otag|ewline)"
    r"|\t(frac|imes|ext[a-z]*|heta|ag(?=\*?\{))"
)


def equations_in(text: str, doubts: list[str]) -> list[Equation]:
    if eaten := EATEN_COMMAND.search(text):
        name = ESCAPES[eaten[0][0]] + eaten[0][1:]
        raise ValueError(f'Python took the backslash of \\{name}. Write the string as r"…".')
    # Two spaces are as wide a gap as any, and a long one would cost each search below its square.
    lines = [re.sub(r"\s\s+", "  ", it) for it in text.translate(INVISIBLE).splitlines()]
    text = "\n".join(COMMENT.sub("", FENCE.sub("", line)) for line in lines)
    text = re.sub(rf"{MATRIX}\s*=\s*{MATRIX}", _row_by_row, text)
    for pattern, replacement in SCAFFOLDING.items():
        text = re.sub(pattern, replacement, text)
    text = re.sub("  +", "  ", text)
    equations = []
    for line, piece in _joined(_without_outer_brackets(text.replace("==", "=")), doubts):
        parts = [part for part in piece.split(",") if part.strip()]
        parts = parts if all("=" in part for part in parts) else [piece]
        equations += [Equation(line, part.strip()) for part in parts]
    return [
        Equation(line, " ".join(equation.split()).rstrip(",. "))
        for line, equation in unnumbered(equations, doubts)
    ]


def _row_by_row(match: re.Match[str]) -> str:
    """One equation for each row of two equal columns, as SymPy prints a system."""
    left, right = (side.strip().removesuffix("\\\\").split("\\\\") for side in match.groups())
    if len(left) != len(right) or "&" in match[0]:
        raise ValueError("Two matrices can be equal here only if both are columns of one length.")
    return ";".join(f"{a} = {b}" for a, b in zip(left, right, strict=True))


def _without_outer_brackets(text: str) -> str:
    """Drop the brackets around an '=', which hold a list, or SymPy's Eq(left, right)."""
    characters = list(text)
    last_equals = -1
    opened: list[int] = []
    for k, character in enumerate(text):
        if character == "," and opened and text.endswith("Eq", 0, opened[-1]):
            characters[opened[-1] - 2 : opened[-1]], character = "  ", "="
            characters[k] = " ="
        if character == "=":
            last_equals = k
        elif character in "([{":
            opened.append(k)
        elif character in ")]}" and opened:
            start = opened.pop()
            if start < last_equals:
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
        elif re.search(r"[^,.]", piece) and not re.fullmatch(r"\([1-9][\d.]*[a-z]?\)", piece):
            if stray and before and piece[0] in "+-":
                doubts.append(
                    f"{stray[:40]!r} was read as the end of the equation above it, but it may "
                    "begin the one below. Put a ; between the equations to settle it."
                )
            pieces.append(Equation(line, piece))
            may_continue, stray = True, ""
        if end == "\n":
            line += 1
        elif end == ";":
            may_continue = False
    return pieces
