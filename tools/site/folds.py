"""What JupyterLab keeps folded: a code cell's source, and the cells below a collapsed heading."""

import re
from typing import Any

HEADING = re.compile(r"^#+ +(.+)", re.M)
CODE = re.compile(r"```.*?```", re.S)


def hides_code(cell: Any) -> bool:
    return cell.cell_type == "code" and bool(cell.metadata.get("jupyter", {}).get("source_hidden"))


def caption_of(cell: Any) -> str:
    """The title of a folded cell, as plain text.

    JupyterLab shows the first line of folded code, so ours is a comment on what it is.
    """
    first = cell.source.partition("\n")[0].replace("`", "")
    return first.strip("# .") if first.startswith("#") else "The code"


def opens_fold(cell: Any) -> bool:
    """A collapsed heading alone in its cell, such as stands over the answer to a Predict."""
    is_collapsed = cell.metadata.get("jp-MarkdownHeadingCollapsed", False)
    return bool(is_collapsed and HEADING.fullmatch(cell.source.strip()))


def ends_fold(cell: Any) -> bool:
    return cell.cell_type == "markdown" and bool(HEADING.search(CODE.sub("", cell.source)))
