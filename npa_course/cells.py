"""Reading a notebook's cells with the standard library, since Jupyter may not be installed."""

import json
import re
from collections.abc import Callable
from typing import Any

Cell = dict[str, Any]

GAP = re.compile(
    r"(?:=|return|^) *\.\.\.(?: *#.*)? *$|YOUR (?:CODE|ANSWER) HERE|raise NotImplementedError", re.M
)


def cells_in(content: bytes) -> list[Cell] | None:
    """A notebook's cells, each with its source as one text. None for any other file."""
    try:
        notebook = json.loads(content)
        cells = [it | {"source": "".join(it["source"])} for it in notebook["cells"]]
        return cells if "nbformat" in notebook and all(it["cell_type"] for it in cells) else None
    except (ValueError, LookupError, TypeError):
        return None


def with_cells(content: bytes, change: Callable[[list[Cell]], list[Cell]]) -> bytes:
    """The notebook with its cells changed. If none differs, the very same bytes."""
    old = cells_in(content)
    if old is None or (new := change(old)) == old:
        return content
    cells = [cell | {"source": cell["source"].splitlines(keepends=True)} for cell in new]
    notebook = json.loads(content) | {"cells": cells}
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def with_markdown(content: bytes, change: Callable[[str], str]) -> bytes:
    """The notebook with the text of each Markdown cell changed."""

    def changed(cell: Cell) -> Cell:
        is_markdown = cell["cell_type"] == "markdown"
        return cell | {"source": change(cell["source"])} if is_markdown else cell

    return with_cells(content, lambda cells: list(map(changed, cells)))


def has_gap(source: str) -> bool:
    """Whether the cell still waits for an answer."""
    return bool(GAP.search(source))


def fills_a_gap(earlier: bytes, later: bytes) -> bool:
    waiting = {it.get("id") for it in cells_in(earlier) or [] if has_gap(it["source"])}
    filled = {it.get("id") for it in cells_in(later) or [] if not has_gap(it["source"])}
    return bool(waiting & filled - {None})
