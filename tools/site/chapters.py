"""A notebook as a chapter of the book. What the reader downloads is not changed."""

import copy
import html
import re
from typing import Any, NamedTuple

import nbformat

from ..refresh import METADATA
from .folds import caption_of, ends_fold, hides_code, opens_fold
from .outline import BLOCK, OWN_SLIDE, PROOF, RUNNING, STATEMENT, rest_of_statement
from .recording.cells import call_in, is_still, with_player

INSTALLING = "installing"  # the id of the cell on that
MISSING = "  # missing? See the last cell."
LINK_TO_CELL = re.compile(r"\]\([\w-]+\.ipynb#cell-id=([\w-]+)\)")
MAIN_HEADING = re.compile(r"(```.*?```)|^# ", re.M | re.S)  # outside code


class Chapter(NamedTuple):
    name: str  # of its file in the repository
    page: str  # of its files in the book, without an ending
    notebook: Any  # with a title, and with the book's links
    download: Any


def with_title(notebook: Any, name: str) -> Any:
    """Make the notebook open with its one main heading, and give every cell an id."""
    cells = notebook.cells = [it for it in notebook.cells if it.cell_type != "raw"]
    first = next((cell for cell in cells if cell.cell_type == "markdown"), None)
    heading = first and re.match(r"\s*#+ +(.+)\s*", first.source)
    if first and heading:
        name, first.source = heading[1], first.source[heading.end() :]
    if not (heading and first is cells[0]):
        cells.insert(0, nbformat.v4.new_markdown_cell())
    for cell in cells:
        cell.setdefault("id", nbformat.v4.new_raw_cell().id)
        if cell.cell_type == "markdown":
            cell.source = MAIN_HEADING.sub(lambda it: it[1] or "## ", cell.source)
    cells[0].source = f"# {name}\n\n{cells[0].source}"
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)
    return notebook


def for_sphinx(chapter: Chapter) -> Any:
    notebook = copy.deepcopy(chapter.notebook)
    notebook.metadata = nbformat.from_dict(METADATA)
    notebook.cells = _with_folds([cell for cell in notebook.cells if cell.id != INSTALLING])
    title, _, rest = notebook.cells[0].source.partition("\n")
    links = f'<a href="_sources/{chapter.page}.ipynb" download>Download this notebook</a> '
    links += f'<a href="{chapter.page}.slides.html">Slides</a>'
    rest = RUNNING.sub("Click", rest)
    notebook.cells[0].source = f'{title}\n\n<p class="npa-links">{links}</p>\n{rest}'
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            source, label = OWN_SLIDE.sub("", set_apart(cell.source)), cell.metadata.pop("label", 0)
            cell.source = f"({label})=\n{source}" if label else source
        else:
            cell.source = cell.source.replace(MISSING, "")
            cell.outputs = [it for it in cell.outputs if not _is_for_kernel(it)]
            if hides_code(cell):
                cell.metadata.tags = ["hide-input" if cell.outputs else "hide-cell"]
                prompts = dict.fromkeys(["code_prompt_show", "code_prompt_hide"], caption_of(cell))
                cell.metadata.mystnb = prompts
        for output in filter(is_still, cell.get("outputs", [])):
            output.data["text/html"] = with_player(output.data["text/html"], call_in(cell))
    return notebook


def _with_folds(cells: list[Any]) -> list[Any]:
    """Put what is below a collapsed heading into <details>."""
    folded, is_open = [], False
    for cell in cells:
        if is_open and ends_fold(cell):
            folded.append(nbformat.v4.new_markdown_cell("</details>"))
            is_open = False
        if opens_fold(cell):
            summary = html.escape(cell.source.strip("# \n").replace("`", ""))
            cell.source = f'<details class="npa-answer"><summary>{summary}</summary>'
            is_open = True
        folded.append(cell)
    return [*folded, nbformat.v4.new_markdown_cell("</details>")] if is_open else folded


def _is_for_kernel(output: dict[str, Any]) -> bool:
    """A progress bar, or the plea to answer an exercise and run its cell again."""
    shown = "".join(output.get("data", {}).get("text/html", ""))
    return "<progress" in shown or "Not answered yet." in shown


def with_labels(source: str) -> str:
    """Give each cell's id to the book as a label, so that a link to the cell lands there."""
    return LINK_TO_CELL.sub(r"](#\1)", source)


def set_apart(source: str) -> str:
    """Put each statement that the slides would show, and each proof, in a box."""
    found = list(BLOCK.finditer(source))
    blocks = [match[0] for match in found]
    parts, copied = [], 0
    for k, block in enumerate(blocks):
        if found[k].start() < copied:
            continue
        if STATEMENT.match(block):
            kind, last = "statement", k + rest_of_statement(block, blocks[k + 1 :])
        elif block.startswith(PROOF):
            kind = "proof"
            last = next((j for j in range(k, len(blocks)) if "∎" in blocks[j]), k)
        else:
            continue
        start, end = found[k].start(), found[last].end()
        parts += [source[copied:start], f":::npa-{kind}\n{source[start:end]}\n:::"]
        copied = end
    return "".join(parts) + source[copied:]
