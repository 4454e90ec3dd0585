"""Which parts of a notebook go on slides. The rest of its prose becomes the speaker's notes.

Statements, predictions, exercises, the summary and the pictures are taken word for word.
A comment `<!-- slide … -->` in a Markdown cell adds a slide that the notebook does not show.
A notebook with neither that nor "You will learn" was not written for slides, and shows its prose.
"""

import ast
import html
import re
from collections import deque
from dataclasses import dataclass, field
from typing import Any

from .folds import hides_code, opens_fold
from .recording.cells import call_in, is_still, with_player

OWN_SLIDE = re.compile(r"<!-- slide\b(.*?)-->", re.S)
BLOCK = re.compile(
    r"<!-- slide\b.*?-->|<details\b.*?</details>|```.*?```|#+ [^\n]*"
    r"|\S.*?(?=\n\n|\s*<details\b|\Z)",
    re.S,
)
STATEMENT = re.compile(r"\*\*(Definition|Theorem|Lemma|Proposition|Corollary|Algorithm)\b|> ")
DISPLAYED = re.compile(r"\$\$|- |1\. ")  # a formula or a list
AGAIN = "<!-- slide: the explorer again -->"
PROOF = "*Proof"
LEARN = "**You will learn**"
MOST_LETTERS = 450  # of plain prose on one slide, unless it is one paragraph


@dataclass
class Slide:
    title: str
    kind: str  # opening, statement, question, points, output or code
    content: str  # HTML for an output or code, and otherwise Markdown
    notes: list[str] = field(default_factory=list)


def slides_of(notebook: Any) -> list[Slide]:
    heading, *opening = BLOCK.findall(notebook.cells[0].source)
    title = heading.lstrip("# ")
    first = opening.pop(0) if opening and not opening[0].startswith(("#", "<")) else ""
    slides = [Slide(title, "opening", first)]
    marks = (LEARN, "<!-- slide")
    shows_prose = not any(mark in cell.source for cell in notebook.cells for mark in marks)
    if LEARN in opening[:-1]:
        slides.append(Slide(LEARN.strip("*"), "points", opening[opening.index(LEARN) + 1]))
    elif shows_prose:
        title = _add_prose("\n\n".join(opening), title, slides, shows_prose)
    for cell in notebook.cells[1:]:
        slide_type = cell.metadata.get("slideshow", {}).get("slide_type")
        if slide_type == "skip" or opens_fold(cell):  # an answer keeps its question's title
            continue
        if cell.cell_type == "code":
            slides += _from_code(cell, title, shows_code=slide_type in ("slide", "subslide"))
        else:
            title = _add_prose(cell.source, title, slides, shows_prose)
    return slides


def _add_prose(source: str, title: str, slides: list[Slide], shows_prose: bool) -> str:
    """Add a Markdown cell's slides, and return the heading that is in force at its end."""
    blocks = deque(BLOCK.findall(source))
    while blocks:
        block = blocks.popleft()
        if block.startswith("#"):
            title = block.lstrip("# ")
        elif block == AGAIN:
            explorers = [it.content for it in slides if "npa-recorded" in it.content]
            slides += [Slide(title, "output", content) for content in explorers[-1:]]
        elif own := OWN_SLIDE.fullmatch(block):
            slides.append(Slide(title, "points", own[1].strip()))
        elif STATEMENT.match(block):
            slides.append(_statement(title, block, blocks))
        elif shows_prose and not block.startswith("<details"):
            _show(Slide(title, "points", block), slides)
        elif title.startswith("Exercise ") and not block.startswith("<details"):
            asked = [it for it in blocks if not it.startswith("<details")]
            slides.append(Slide(title, "question", "\n\n".join([block, *asked])))
            blocks = deque(it for it in blocks if it.startswith("<details"))
        elif title == "Summary" and DISPLAYED.match(block):
            slides += [Slide(title, "points", part) for part in _halves(block.splitlines())]
        else:
            if "**Predict" in block and not OWN_SLIDE.search(source):
                slides.append(Slide(title, "question", block[block.index("**Predict") :]))
            slides[-1].notes.append(re.sub("</?details>", "", block))
    return title


def _show(slide: Slide, slides: list[Slide]) -> None:
    """A paragraph joins the slide before it, if there is room."""
    last = slides[-1]
    has_room = len(last.content + slide.content) <= MOST_LETTERS
    if has_room and (last.title, last.kind) == (slide.title, slide.kind):
        last.content += f"\n\n{slide.content}"
    else:
        slides.append(slide)


def _statement(title: str, first: str, blocks: deque[str]) -> Slide:
    """Its name goes into the title, so that a long section's slides can be told apart."""
    parts = [re.sub("(?m)^> ?", "", first)]
    parts += [blocks.popleft() for _ in range(rest_of_statement(first, list(blocks)))]
    name = re.match(r"\*\*(.+?)\.?\*\*", parts[0])
    if name and name[1].lower() not in title.lower():
        title = f"{title} · {name[1]}"
    return Slide(title, "statement", "\n\n".join(parts))


def rest_of_statement(first: str, blocks: list[str]) -> int:
    """How many of the blocks after a statement's first belong to it.

    It runs up to its proof. With no proof in the cell, up to the end of its formulas and lists.
    """
    ends = (it for it in blocks if STATEMENT.match(it) or it.startswith((PROOF, "#", "<!--")))
    is_proved = next(ends, "").startswith(PROOF)
    before = first
    for count, block in enumerate(blocks):
        is_unfinished = before.endswith("$$") and not before.endswith(".$$")
        if block.startswith(PROOF) or not (is_proved or is_unfinished or DISPLAYED.match(block)):
            return count
        before = block
    return len(blocks)


def _halves(points: list[str]) -> list[str]:
    half = (len(points) + 1) // 2 if len(points) > 3 else len(points)
    return ["\n".join(part) for part in (points[:half], points[half:]) if part]


def _from_code(cell: Any, title: str, *, shows_code: bool) -> list[Slide]:
    shown = [_as_html(output.get("data", {})) for output in cell.outputs]
    if pictures := [it for it in shown if "<img" in it or "<table" in it]:
        if any(map(is_still, cell.outputs)):
            pictures = [with_player(picture, call_in(cell)) for picture in pictures]
        return [Slide(title, "output", picture) for picture in pictures]
    if not shows_code:
        return []
    printed = "".join(output.get("text", "") for output in cell.outputs).rstrip()
    parts = {"code": "" if hides_code(cell) else _without_asserts(cell.source), "printed": printed}
    boxes = [
        f'<pre class="{kind}">{html.escape(text)}</pre>' for kind, text in parts.items() if text
    ]
    return [Slide(title, "code", "".join(boxes))] if boxes else []


def _as_html(data: dict[str, Any]) -> str:
    """An output as HTML. Matplotlib's own pictures come only as a PNG."""
    if "image/png" in data and "text/html" not in data:
        return f'<img src="data:image/png;base64,{data["image/png"].strip()}" alt="">'
    return data.get("text/html", "")


def _without_asserts(source: str) -> str:
    """The code without its asserts.

    They hold the text to its word, and an audience need not read them.
    """
    try:
        checks = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Assert)]
    except SyntaxError:  # IPython's magic
        return source
    dropped = {k for it in checks for k in range(it.lineno - 1, it.end_lineno or it.lineno)}
    return "\n".join(line for k, line in enumerate(source.splitlines()) if k not in dropped).strip()
