"""What a student has made in a clone or a download of the course, rather than in a copy."""

from collections.abc import Iterator
from pathlib import Path

from . import git, material
from .material import text_digest

PACKAGES = {"npa_classroom", "npa_core", "npa_course", "npa_files"}
OUR_FOLDERS = {*PACKAGES, "binder", "docs", "notebooks", "tests", "tools"}
OUR_FILES = {
    "CITATION.cff",
    "PKG-INFO",  # in an sdist
    "README.md",
    "conftest.py",
    "pyproject.toml",
    "requirements.txt",
    "start.py",
}
BUILT = {"__pycache__", "build", "dist", "site"}


def places(standing_in: Path) -> list[Path]:
    """The course's own folder, and an older one that the student stands in."""
    found = [material.HOME]
    for folder in [standing_in, *standing_in.parents]:
        if (folder / "start.py").is_file() and (folder / "npa_core").is_dir():
            found.append(folder)
            break
    return [place for place in dict.fromkeys(found) if place != material.PACKAGE]


def files_in(place: Path) -> Iterator[tuple[str, bytes]]:
    """The name and the content of each file that is new or edited, in notebooks/ or beside it."""
    course = material.names()
    names = [it.name for it in _strangers(place) if it.is_file()]
    names += material.files_under(place, "notebooks")
    if git.names_in(place, "HEAD"):  # only git can tell an edited page from an older one
        names += [f"docs/{path.name}" for path in place.glob("docs/*.md")]
    for name in sorted(names):
        content = (place / name).read_bytes()
        if material.is_listed(name, content):
            continue
        originals = [it for it in _originals(place, name, name in course) if it is not None]
        if text_digest(content) not in map(text_digest, originals):
            yield name, content


def _originals(place: Path, name: str, is_in_course: bool) -> list[bytes | None]:
    """The versions of a file that are not the student's, or that are handed out anyway."""
    published = material.as_published(name) if is_in_course else None
    if place == material.HOME:
        return [published, git.content_in(place, "HEAD", name)]
    if material.is_altered(git.changes(place, name)):
        return []
    # That a commit was pushed says nothing, since it may have gone to the student's own fork.
    if git.names_in(material.HOME, "HEAD"):
        is_the_courses = git.has_seen(material.HOME, place, name)
    else:
        is_the_courses = is_in_course and name not in material.listed()
    return [published, git.content_in(place, "HEAD", name) if is_the_courses else None]


def left_in(place: Path) -> Iterator[str]:
    """What else there may be work. It is not copied: it may be huge, or a lecturer's exams."""
    committed = git.names_in(place, "HEAD")
    for path in _strangers(place):
        if path.is_dir() and _holds_work(place, path):
            yield f"{path.name}/"
        elif place == material.HOME and path.name in committed:
            yield path.name
    changed = git.uncommitted(place)
    if place != material.HOME:  # the code that is committed there is the code that runs
        changed += git.committed_here(place)
    ours = [name for name in changed if name.split("/")[0] in OUR_FOLDERS | OUR_FILES]
    yield from sorted({name for name in ours if not material.HANDED_OUT.fullmatch(name)})
    if git.has_stash(place):
        yield "the stash"
    for branch in git.other_branches(place):
        yield f"the branch {branch}"


def _strangers(place: Path) -> list[Path]:
    """What stands beside notebooks/, and is not the course's."""
    known = OUR_FOLDERS | OUR_FILES | BUILT
    paths = sorted(place.glob("*"))
    shown = [it for it in paths if not it.name.startswith(".") and not material.is_litter(it.name)]
    return [it for it in shown if it.name not in known]


def _holds_work(place: Path, folder: Path) -> bool:
    marks = ["pyvenv.cfg", material.RECORD, material.ARCHIVE]  # an environment, or the course
    if any((folder / mark).exists() for mark in marks):
        return False
    return any(material.files_under(place, folder.name))
