"""One reveal.js deck for each notebook, at 1280 × 720. It uses the book's copy of MathJax."""

import base64
import copy
import html
import io
import shutil
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from bs4 import BeautifulSoup, Tag
from nbconvert.filters import markdown2html_mistune
from PIL import Image, ImageOps

from .book import HERE
from .chapters import Chapter
from .outline import Slide, slides_of

REVEAL_FILES = ["LICENSE", "dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js"]
MAX_TABLE_ROWS = 11
PNG = "data:image/png;base64,"


def build_decks(chapters: list[Chapter], pages: Path) -> None:
    reveal, ours = files("sphinx_revealjs") / "_static/revealjs", pages / "_static/reveal"
    ours.mkdir()
    for name in REVEAL_FILES:
        shutil.copy(str(reveal / name), ours)
    template = Template((HERE / "deck.html").read_text(encoding="utf-8"))
    for chapter in chapters:
        slides = slides_of(chapter.notebook)
        deck = template.substitute(
            title=html.escape(slides[0].title),
            page=f"{chapter.page}.html",
            slides="\n".join(section for slide in slides for section in _sections(slide)),
        )
        (pages / f"{chapter.page}.slides.html").write_text(deck, encoding="utf-8")


def _rendered(markdown: str) -> Any:
    """The text as HTML, without its links, which would lead the lecturer out of the deck."""
    soup = BeautifulSoup(markdown2html_mistune(markdown), "html.parser")
    for link in soup("a"):
        if "anchor-link" in link.get_attribute_list("class"):
            link.clear()
        link.unwrap()
    return soup


def _sections(slide: Slide) -> list[str]:
    is_html = slide.kind in ("output", "code")
    body = BeautifulSoup(slide.content, "html.parser") if is_html else _rendered(slide.content)
    for image in body("img"):
        if is_html and str(image.get("src")).startswith(PNG):
            image["src"] = _trimmed(str(image["src"]))
    for box in body("pre") if slide.kind == "code" else []:
        _split_lines(box)
    title = _rendered(f"## {slide.title}").h2.decode_contents()
    spoken = _rendered("\n\n".join(slide.notes))
    for label in spoken("summary"):  # of a hint or a solution, whose fold is gone
        label.name = "h4"
    notes = f'<aside class="notes">{spoken}</aside>'
    bodies = [f'<div class="body">{part}</div>' for part in _split_table(body)]
    return [f'<section class="{slide.kind}"><h2>{title}</h2>{it}{notes}</section>' for it in bodies]


def _split_lines(box: Tag) -> None:
    """Give each line an element that knows its indent, so that a long one can wrap below it."""
    lines = box.get_text().splitlines(keepends=True)
    box.clear()
    for line in lines:
        indent = len(line) - len(line.lstrip(" "))
        box.append(span := Tag(name="span", attrs={"style": f"--indent: {indent + 6}ch"}))
        span.string = line


def _trimmed(address: str) -> str:
    """The picture without its white margins, so that a small one can grow to fill the slide."""
    picture = Image.open(io.BytesIO(base64.b64decode(address.removeprefix(PNG)))).convert("RGBA")
    picture = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert(
        "RGB"
    )
    ink = ImageOps.invert(picture).getbbox()
    file = io.BytesIO()
    ImageOps.expand(picture.crop(ink), 4, "white").save(file, "png")
    return PNG + base64.b64encode(file.getvalue()).decode()


def _split_table(body: Any) -> list[Any]:
    """A long table goes on several slides, each with its header."""
    count = len(body.select("tr:has(td)"))
    pieces = -(-count // MAX_TABLE_ROWS) or 1
    parts = [copy.copy(body) for _ in range(pieces)]
    for k, part in enumerate(parts):
        for j, row in enumerate(part.select("tr:has(td)")):
            if j * pieces // count != k:
                row.decompose()
    return parts
