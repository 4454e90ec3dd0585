"""The book and the slide decks, from the saved notebooks. Neither needs a network to be read."""

import shutil
import tempfile
from pathlib import Path

from .book import build_book
from .links import broken_links
from .slides import build_decks


def build(folder: Path, repository: str | None = None, branch: str = "main") -> None:
    """A build that fails leaves the folder as it was."""
    with tempfile.TemporaryDirectory() as work:
        pages = Path(work, "pages")
        build_book(Path(work), pages, repository, branch)
        build_decks(pages)
        if broken := broken_links(pages):
            raise ValueError("Broken links:\n" + "\n".join(broken))
        shutil.copytree(pages, folder, dirs_exist_ok=True)
