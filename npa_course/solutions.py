"""Taking the solutions out of a notebook, and noticing those that have another form than ours."""

import re
from collections.abc import Iterator
from urllib.parse import unquote

from .cells import Cell, cells_in, has_gap, with_cells
from .links import targets_in

HINT = b"<summary>Hint"
FOLD_OUT = "<details><summary>Solution</summary>"
OPENING = re.compile(  # that, however it is spaced, and in bold too
    r"<details\b[^>]*>\s*<summary\b[^>]*>(?:[\s*]|<b>|<strong>)*Solution"
    r"(?:[\s*.:]|</b>|</strong>)*</summary\s*>",
    re.I,
)
DETAILS = re.compile(r"<details\b|(</details\s*>)", re.I)
WORD = r"(?:solutions?|answers?|soln|spoiler|(?:muster)?lösung(?:en)?|soluci[oó]n|corrigé)"
LABEL = (
    rf"(?:(?:model|sample|worked|suggested|possible|reference|the|my|our) |exercise \S+ )?{WORD}"
    r"(?: key| (?:to|of|for) (?:the )?(?:exercise|problem|question|task|part)s?)?"
    r"(?: ?\(?\d[\w.]*\)?)?"
)
ANYWHERE = [
    rf"<summary\b[^>]*>(?:(?!</summary>)[\s\S]){{0,60}}?\b{WORD}\b",
    r"\bBEGIN[ _](?:SOLUTION|HIDDEN TESTS|MARK SCHEME)",  # nbgrader and otter-grader
]
IN_PROSE = [
    rf"^[ >#*_(-]*(?:<[^>\n]+>)*{LABEL}[*_]*(?:[.:)]|</| *$)",  # a heading, or a paragraph's label
    rf"^#+ .*[:(–—-] ?{WORD}\)? *$",
    rf"^[`:!?]{{3,}} *(?:\{{[\w-]*\}}|\w+)?[ {{.\"]*{WORD}\b",  # MyST, Quarto and MkDocs
    rf"<\w+ [^>]*(?:class|id)=[\"'][^\"']*{WORD}|<!--\s*{WORD}\b|\\begin\{{{WORD}\}}",
]
IN_CODE = [rf"#[ #=-]*(?:@title )?{LABEL}(?::|[ #=.-]*$| NO PROMPT)", rf"%load .*{WORD}"]


def has_solutions(content: bytes) -> bool:
    return any(OPENING.search(cell["source"]) for cell in cells_in(content) or [])


def without_solutions(name: str, content: bytes) -> bytes:
    """The file without its solutions. A ValueError if the end of one cannot be told."""
    if not name.endswith(".ipynb"):
        return content
    return with_cells(content, lambda cells: _unsolved(name, cells))


def _unsolved(name: str, cells: list[Cell]) -> list[Cell]:
    """The cells without the solutions, each of which may run over several of them."""
    kept = []
    depth = opened_in = 0
    for number, cell in enumerate(cells, start=1):
        is_inside = depth > 0
        if cell["cell_type"] == "markdown":
            text, depth = _outside(cell["source"], depth)
            if text.strip() or not is_inside:
                kept.append(_with_text(cell, text))
        elif not is_inside:
            kept.append(cell)
        if not is_inside:
            opened_in = number
    if depth and opened_in < len(cells):
        raise ValueError(
            f"the solution in cell {opened_in} of {name} has no </details>, so it is not clear "
            "where it ends. Close it, and commit."
        )
    return kept


def _outside(text: str, depth: int) -> tuple[str, int]:
    """The text that is outside any solution, and how many fold-outs of one are open at its end."""
    kept, place = "", 0
    for tag in DETAILS.finditer(text):
        if depth:
            depth += -1 if tag[1] else 1
            place = tag.end()
        elif OPENING.match(text, tag.start()):
            kept = (kept + text[place : tag.start()]).rstrip()
            depth = 1
    return kept if depth else kept + text[place:], depth


def _with_text(cell: Cell, text: str) -> Cell:
    """The cell with a shorter text, and with only the pasted pictures that this still shows."""
    if text == cell["source"] or "attachments" not in cell:
        return cell | {"source": text}
    shown = {
        name: picture
        for name, picture in cell["attachments"].items()
        if re.search(rf"attachment:{re.escape(name)}(?![\w.-])", unquote(text))
    }
    return cell | {"source": text, "attachments": shown}


def warnings(name: str, content: bytes) -> Iterator[str]:
    """A sentence for each place where `without_solutions` seems to have left one."""
    rest = without_solutions(name, content)
    for file in sorted(targets_in(name, content) - targets_in(name, rest)):
        if file.startswith("notebooks/") and not file.endswith(".ipynb"):
            yield f"{name}: only a solution links to {file}. If committed, it is handed out too."
    for place, sign in _signs(name, rest):
        yield (
            f"{name}: {place} seems to hold a solution ({' '.join(sign.split())}), which is "
            f"still there. Only {FOLD_OUT}...</details> is taken out."
        )


def _signs(name: str, content: bytes) -> Iterator[tuple[str, str]]:
    is_about_solutions = HINT in content  # as 03_many_solutions.ipynb is
    if re.search(rf"(?<![a-z]){WORD}(?![a-z])", name, re.I) and not is_about_solutions:
        yield "the file", "by its name"
    cells = cells_in(content)
    for number, cell in enumerate(cells or [], start=1):
        if sign := _sign_in(cell):
            yield f"cell {number}", sign
    if cells is None and b"\0" not in content:
        forms = IN_PROSE if name.endswith((".md", ".txt", ".tex", ".html")) else IN_CODE
        if sign := _first(forms, content.decode(errors="replace")):
            yield "the file", sign


def _sign_in(cell: Cell) -> str:
    source, metadata = cell["source"], cell.get("metadata", {})
    if sign := _first(IN_CODE if cell["cell_type"] == "code" else IN_PROSE, source):
        return sign
    if has_gap(source) or not source.strip():  # it is marked as the place for an answer
        return ""
    marks = [*metadata.get("tags", []), *(key for key in metadata if metadata[key])]
    if metadata.get("nbgrader", {}).get("solution"):
        marks.append("nbgrader's solution")
    return next((f"marked as {it}" for it in marks if re.search(WORD, it, re.I)), "")


def _first(forms: list[str], text: str) -> str:
    found = re.search("|".join([*ANYWHERE, *forms]), text, re.I | re.M)
    return found[0] if found else ""
