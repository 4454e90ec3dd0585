"""Reading a notebook's cells with the standard library, since Jupyter may not be installed."""

import json
import re
from collections.abc import Callable
from typing import Any

GAP = re.compile(
    r"(?:=|return|^) *\.\.\.(?: *#.*)? *$|YOUR (?:CODE|ANSWER) HERE|raise NotImplementedError", re.M
)


def cells_in(content: bytes) -> list[dict[str, Any]] | None:
    """A notebook's cells, each with its source as one text. None for any other file."""
    try:
        notebook = json.loads(content)
        cells = [it | {"source": "".join(it["source"])} for it in notebook["cells"]]
        return cells if "nbformat" in notebook and all(it["cell_type"] for it in cells) else None
    except (ValueError, LookupError, TypeError):
        return None


def with_markdown(content: bytes, change: Callable[[str], str]) -> bytes:
    """The notebook with each Markdown cell changed. If none differs, the very same bytes."""
    if cells_in(content) is None:
        return content
    notebook, is_changed = json.loads(content), False
    for cell in notebook["cells"]:
        old = "".join(cell["source"])
        if cell["cell_type"] == "markdown" and (new := change(old)) != old:
            cell["source"], is_changed = new.splitlines(keepends=True), True
    if not is_changed:
        return content
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def has_gap(source: str) -> bool:
    """Whether the cell still waits for an answer."""
    return bool(GAP.search(source))


def fills_a_gap(earlier: bytes, later: bytes) -> bool:
    waiting = {it.get("id") for it in cells_in(earlier) or [] if has_gap(it["source"])}
    filled = {it.get("id") for it in cells_in(later) or [] if not has_gap(it["source"])}
    return bool(waiting & filled - {None})
