"""Which parts of a notebook go on slides. The rest of its prose becomes the speaker's notes.

Statements, predictions, exercises, the summary and the pictures are taken word for word.
A comment `<!-- slide … -->` in a Markdown cell adds a slide that the notebook does not show.
A notebook with neither that nor "You will learn" was not written for slides, and shows its prose.
"""

import ast
import html
import re
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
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
EXPLORER = "npa-recorded"  # the class of its HTML
PROOF = "*Proof"
LEARN = "**You will learn**"
RUNNING = re.compile(r"Choose \*Run ▸ Run All Cells\*, then click")
MOST_LETTERS = 450  # of plain prose on one slide, unless it is one paragraph


@dataclass
class Slide:
    title: str
    kind: str  # opening, statement, question, points, output or code
    content: str  # HTML for an output or code, and otherwise Markdown
    notes: list[str] = field(default_factory=list)


def slides_of(notebook: Any) -> list[Slide]:
    heading, *opening = BLOCK.findall(RUNNING.sub("Click", notebook.cells[0].source))
    title = heading.lstrip("# ")
    first = opening.pop(0) if opening and not opening[0].startswith(("#", "<")) else ""
    slides = [Slide(title, "opening", first)]
    waiting: list[str] = []  # notes for the next slide
    marks = (LEARN, "<!-- slide")
    shows_prose = not any(mark in cell.source for cell in notebook.cells for mark in marks)
    if LEARN in opening[:-1]:
        aims = opening.pop(opening.index(LEARN) + 1)
        slides.append(Slide(LEARN.strip("*"), "points", aims))
        opening.remove(LEARN)
    title = _add_prose("\n\n".join(opening), title, slides, waiting, shows_prose)
    _hand_over(waiting, slides[0])
    for cell in notebook.cells[1:]:
        slide_type = cell.metadata.get("slideshow", {}).get("slide_type")
        if slide_type == "skip" or opens_fold(cell):  # an answer keeps its question's title
            continue
        if cell.cell_type == "code":
            for slide in _from_code(cell, title, shows_code=slide_type in ("slide", "subslide")):
                slides.append(slide)
                _hand_over(waiting, slide)
        else:
            if cell.source.startswith("#"):  # notes that still wait found no slide in their section
                _hand_over(waiting, slides[-1])
            leads_in = bool(waiting) or cell.source.startswith("#") or slide_type == "slide"
            title = _add_prose(cell.source, title, slides, waiting, shows_prose)
            if not leads_in:  # it speaks of the slide before it
                _hand_over(waiting, slides[-1])
    _hand_over(waiting, slides[-1])
    _repeat_lead_ins(slides)
    return slides


def _add_prose(
    source: str, title: str, slides: list[Slide], waiting: list[str], shows_prose: bool
) -> str:
    """Add a Markdown cell's slides and notes, and return the heading in force at its end.

    A paragraph goes to the cell's next slide, or else to its last, and a proof to its statement.
    If the cell makes no slide, its notes are left waiting.
    """
    blocks, earlier = deque(BLOCK.findall(source)), len(slides)
    while blocks:
        block, count = blocks.popleft(), len(slides)
        if block.startswith("#"):
            title = block.lstrip("# ")
        elif block == AGAIN:
            explorers = [it.content for it in slides if EXPLORER in it.content]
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
            waiting.append(re.sub("</?details>", "", block))
            ends_proof = "∎" in block or (block.startswith("<details") and len(waiting) == 1)
            if ends_proof and count > earlier:
                _hand_over(waiting, slides[-1])
        if len(slides) > count:
            _hand_over(waiting, slides[count])
    if len(slides) > earlier:
        _hand_over(waiting, slides[-1])
    return title


def _hand_over(waiting: list[str], slide: Slide) -> None:
    slide.notes += waiting
    waiting.clear()


def _repeat_lead_ins(slides: list[Slide]) -> None:
    """Repeat the notes that lead up to an explorer, or to an output that has none of its own."""
    for before, slide in pairwise(slides):
        if EXPLORER in slide.content:
            slide.notes[:0] = before.notes[-2:]
        elif slide.kind in ("output", "code") and not slide.notes:
            slide.notes = before.notes[-1:]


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
    alt = cell.metadata.get("mystnb", {}).get("image", {}).get("alt", "")  # as the book reads it
    shown = [_as_html(output.get("data", {}), alt) for output in cell.outputs]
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


def _as_html(data: dict[str, Any], alt: str) -> str:
    """An output as HTML. Matplotlib's own pictures come only as a PNG."""
    if "image/png" in data and "text/html" not in data:
        png = data["image/png"].strip()
        return f'<img src="data:image/png;base64,{png}" alt="{html.escape(alt)}">'
    return data.get("text/html", "")


def _without_asserts(source: str) -> str:
    """The code without its asserts, which an audience need not read.

    One stays if it shares a line with other code, or is all that is left of a block.
    """
    try:
        checks = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Assert)]
    except SyntaxError:  # IPython's magic
        return source
    lines = re.split(r"\r\n?|\n", source)
    for check in sorted(checks, key=lambda it: it.lineno, reverse=True):
        rest = lines[: check.lineno - 1] + lines[check.end_lineno :]
        is_continued = check.lineno > 1 and lines[check.lineno - 2].endswith("\\")
        with suppress(SyntaxError):
            if not is_continued and _size(lines) - _size(rest) == len(list(ast.walk(check))):
                lines = rest
    return "\n".join(lines).strip()


def _size(lines: list[str]) -> int:
    """The number of nodes in the code's syntax tree."""
    return len(list(ast.walk(ast.parse("\n".join(lines)))))
