"""Taking the solutions out of a notebook, and noticing those that have another form than ours."""

import re
from collections.abc import Iterator
from typing import Any

from .cells import cells_in, has_gap, with_markdown

HINT = b"<summary>Hint"
FOLD_OUT = "<details><summary>Solution</summary>"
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


def without_solutions(name: str, content: bytes) -> bytes:
    return with_markdown(content, without_fold_outs) if name.endswith(".ipynb") else content


def without_fold_outs(text: str) -> str:
    """The text without its solutions.

    A solution may hold fold-outs of its own. One that is never closed runs to the end.
    """
    for _ in range(text.count(FOLD_OUT)):
        before, _, rest = text.partition(FOLD_OUT)
        if before == text:
            break
        depth, end = 1, len(rest)
        for tag in DETAILS.finditer(rest):
            depth += -1 if tag[1] else 1
            if depth == 0:
                end = tag.end()
                break
        text = before.rstrip() + rest[end:]
    return text


def warnings(name: str, content: bytes) -> Iterator[str]:
    """A sentence for each place where `without_solutions` seems to have left one."""
    for place, sign in _signs(name, without_solutions(name, content)):
        yield (
            f"{name}: {place} seems to hold a solution ({' '.join(sign.split())}), which is "
            f"still there. Only {FOLD_OUT}...</details> in a Markdown cell is taken out."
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


def _sign_in(cell: dict[str, Any]) -> str:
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
