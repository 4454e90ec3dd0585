"""The book and the slide decks, from the saved notebooks. Neither needs a network to be read."""

import shutil
import tempfile
from pathlib import Path

from .addresses import FILES
from .book import build_book, read_course
from .fork import checked_fork
from .links import broken_links
from .recording.cells import call_in
from .recording.library import add_recordings
from .slides import build_decks

RECORDINGS = "_static/recordings"


def build(
    folder: Path, repository: str | None = None, branch: str = "main", *, solutions: bool = True
) -> None:
    """A build that fails leaves the folder as it was."""
    fork = checked_fork(repository, branch)
    with tempfile.TemporaryDirectory() as work:
        pages = Path(work, "pages")
        print("Building the book and the slides.", flush=True)
        chapters, addresses = read_course(solutions=solutions)
        build_book(chapters, Path(work), pages, fork)
        build_decks(chapters, pages)
        addresses.copy_files(pages)
        if broken := broken_links(pages):
            raise ValueError("Broken links:\n" + "\n".join(broken))
        cells = [cell for chapter in chapters for cell in chapter.notebook.cells]
        add_recordings(filter(None, map(call_in, cells)), pages / RECORDINGS)
        _remove_earlier_build(folder)
        shutil.copytree(pages, folder, dirs_exist_ok=True)


def _remove_earlier_build(folder: Path) -> None:
    """The pages of a notebook that has gone may hold solutions. What we did not put there stays."""
    if not (folder / "_static/player.js").exists():
        return
    for deck in folder.glob("*.slides.html"):
        page = deck.name.removesuffix(".slides.html")
        if (folder / f"_sources/{page}.ipynb").exists():
            deck.unlink()
            (folder / f"{page}.html").unlink(missing_ok=True)
    for part in (RECORDINGS, FILES, "_sources", "_images", "_downloads"):
        shutil.rmtree(folder / part, ignore_errors=True)
