"""The notebooks of this clone, for the book, `refresh` and the tests."""

import re
from pathlib import Path

from npa_course import material

NUMBERED = re.compile(r"notebooks/\d\d_[^/]*\.ipynb")


def notebooks_in(root: Path) -> list[Path]:
    """Those that are committed or numbered, and the numbered first. The others may be drafts."""
    committed = material.names(root)
    present = [it for it in material.files_under(root, "notebooks") if it.endswith(".ipynb")]
    names = [name for name in present if name in committed or NUMBERED.fullmatch(name)]
    return [root / name for name in sorted(names, key=_order)]


def drafts_in(root: Path) -> list[Path]:
    present = [root / it for it in material.files_under(root, "notebooks") if it.endswith(".ipynb")]
    return sorted(set(present) - set(notebooks_in(root)))


def _order(name: str) -> tuple[bool, str]:
    """The key for sorting. Week 2 comes before week 10, and a notebook before its copies."""
    padded = re.sub(r"\d+", lambda it: it[0].zfill(9), name.removesuffix(".ipynb"))
    return not NUMBERED.fullmatch(name), padded
