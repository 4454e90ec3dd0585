"""Build linked HTML pages and slide decks from the saved notebooks, without running them."""

import copy
import html
import re
import sys
from pathlib import Path
from typing import Any

import nbformat
from bs4 import BeautifulSoup
from nbconvert import HTMLExporter, SlidesExporter
from nbconvert.filters import markdown2html_mistune

from npa_save_hook import keep_stills

from .refresh import NOTEBOOKS

ROOT = NOTEBOOKS.parent
DRAWS = re.compile(r"cr\.(plot_|explore|compare|[A-Z])")
PAGE_STYLE = """
main, nav { max-width: 960px; margin: auto; }
nav { font: 16px sans-serif; padding: 12px 0; } nav a { margin-right: 1.5em; color: #0072B2; }
.jp-RenderedHTMLCommon { font-size: 16px; }
"""
SLIDE_STYLE = """
.reveal .jp-RenderedHTMLCommon { font-size: 21px; }
.reveal .jp-CodeCell pre { font-size: 16px; } .MathJax_Preview { display: none; }
"""


def build(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    paths, index = sorted(NOTEBOOKS.glob("[0-9][0-9]_*.ipynb")), []
    for k, path in enumerate(paths):
        notebook = nbformat.read(path, as_version=4)
        keep_stills(notebook)
        title = notebook.cells[0].source.splitlines()[0].lstrip("# ")
        links = {"Contents": "index.html", "Slides": f"{path.stem}.slides.html"}
        if k > 0:
            links["Previous"] = f"{paths[k - 1].stem}.html"
        if k + 1 < len(paths):
            links["Next"] = f"{paths[k + 1].stem}.html"
        for exporter, ending, style, navigation in [
            (HTMLExporter, "html", PAGE_STYLE, links),
            (SlidesExporter, "slides.html", SLIDE_STYLE, {}),
        ]:
            page = _export(exporter, notebook, title)
            _write(folder / f"{path.stem}.{ending}", _finished(page, style, navigation))
        index.append(f"- [{title}]({path.stem}.html) ([slides]({path.stem}.slides.html))")

    documents = sorted((ROOT / "docs").glob("*.md"))
    reference = []
    for path in documents:
        text = path.read_text(encoding="utf-8")
        title = text.partition("\n")[0].lstrip("# ")
        _write(folder / f"{path.stem}.html", _plain_page(title, text))
        reference.append(f"- [{title}]({path.stem}.html)")
    title = "Multilinear systems with M-tensors"
    _write(
        folder / "index.html",
        _plain_page(title, "\n".join([f"# {title}", *index, "## Reference", *reference])),
    )


def _export(exporter: Any, notebook: Any, title: str) -> str:
    settings = {"reveal_scroll": True, "reveal_width": "1200", "reveal_height": "700"}
    made = exporter(
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        **(settings if exporter is SlidesExporter else {}),
    )
    if exporter is SlidesExporter:  # on a slide, a cell that only draws shows just its picture
        notebook = copy.deepcopy(notebook)
        for cell in notebook.cells:
            if cell.cell_type == "code" and DRAWS.match(cell.source):
                cell.metadata["transient"] = {"remove_source": True}
    return str(made.from_notebook_node(notebook, {"metadata": {"name": title}})[0])


def _plain_page(title: str, markdown: str) -> str:
    head = f'<head><meta charset="utf-8"><title>{html.escape(title)}</title></head>'
    page = (
        f'<!DOCTYPE html><html lang="en">{head}<body><main>'
        f"{markdown2html_mistune(markdown)}</main></body></html>"
    )
    style = (
        "body { font: 16px/1.5 sans-serif; } td, th { padding: 2px 10px; text-align: left; "
        "} .anchor-link { display: none; }"
    )
    return _finished(page, PAGE_STYLE + style, {"Contents": "index.html"})


def _finished(page: str, style: str, navigation: dict[str, str]) -> str:
    """Add the style and the navigation, and point the links at pages rather than sources."""
    soup: Any = BeautifulSoup(page, "html.parser")
    for link in soup.select("a[href]"):
        link["href"] = re.sub(r"^[\w./]*?(\w+)\.(?:ipynb|md)(?=#|$)", r"\1.html", link["href"])
    soup.head.append(BeautifulSoup(f"<style>{style}</style>", "html.parser"))
    if navigation:
        links = "".join(f'<a href="{target}">{name}</a>' for name, target in navigation.items())
        soup.body.insert(0, BeautifulSoup(f"<nav>{links}</nav>", "html.parser"))
    return str(soup)


def _write(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "site"
    build(target)
    print(f"Open {target / 'index.html'}")
