"""The files that a student gets, and how to tell whether one has been edited."""

import hashlib
import json
import re
import stat
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from . import git
from .cells import cells_in, fills_a_gap
from .solutions import without_solutions

PACKAGE = Path(__file__).resolve().parent
HOME = PACKAGE if (PACKAGE / "notebooks").is_dir() else PACKAGE.parent  # a wheel, or a clone
LIST = PACKAGE / "published.json"
RECORD = ".npa-course/record.json"  # in a student's copy
ARCHIVE = "npa_course/archive.txt"
HANDED_OUT = re.compile(r"notebooks/.+|docs/[^/]*\.md")
# What Jupyter, Python, git, macOS, Windows and office programs leave in a folder.
LITTER = re.compile(
    r"\.ipynb_checkpoints|\.virtual_documents|__pycache__|\.git|\.DS_Store|\._.*|__MACOSX"
    r"|(eh)?thumbs\.db|desktop\.ini|~\$.*|\.~.*",
    re.I,
)
LFS_POINTER = re.compile(rb"version \S+git-lfs\S+\s+(ext-.*\s+)*oid sha256:\w+\s+size \d+\s*")


def names(home: Path | None = None) -> list[str]:
    """All that is committed under notebooks/, and the pages that the notebooks link to."""
    home = home or HOME
    found = git.names_in(home, "HEAD")
    if not found:
        found = list(files_under(home, "notebooks"))
        if _is_archive(home):
            found = [name for name in found if not _is_saved_since_unpacking(home, name)]
        found += files_under(home, "docs")
    return sorted(it for it in found if HANDED_OUT.fullmatch(it) and not is_litter(it))


def files_under(place: Path, folder: str) -> Iterator[str]:
    """The names of the files in a folder, but for litter and for a student's copy."""
    for path in (place / folder).rglob("*"):
        name = path.relative_to(place)
        is_in_a_copy = any((place / above / RECORD).exists() for above in name.parents[:-1])
        if path.is_file() and not is_in_a_copy and not is_litter(name.as_posix()):
            yield name.as_posix()


def is_litter(name: str) -> bool:
    return any(map(LITTER.fullmatch, name.split("/")))


def _is_archive(home: Path) -> bool:
    return (home / ARCHIVE).exists() and b"$Format" not in (home / ARCHIVE).read_bytes()


def _is_saved_since_unpacking(home: Path, name: str) -> bool:
    """Whether a file is newer than the ZIP that it came in. Without git, nothing else can tell."""
    if not (home / ARCHIVE).exists() or is_listed(name, (home / name).read_bytes()):
        return False
    return (home / name).stat().st_mtime > (home / ARCHIVE).stat().st_mtime


def as_published(name: str) -> bytes | None:
    """A file as it is committed, since on disk it may hold answers. None for what is no file."""
    content = git.content_in(HOME, "HEAD", name)
    if content is None and not git.names_in(HOME, "HEAD"):
        return (HOME / name).read_bytes()
    return content


def is_executable(name: str) -> bool:
    if git.names_in(HOME, "HEAD"):
        return git.is_executable(HOME, name)
    return bool((HOME / name).stat().st_mode & stat.S_IXUSR)


def lack_in(name: str, content: bytes) -> str:
    """A sentence, if the file only stands for one that Git LFS has not fetched."""
    if not LFS_POINTER.fullmatch(content):
        return ""
    return (
        f"{name} is only a pointer of Git LFS, and not the file. In a clone, install Git LFS, "
        "and run `git lfs install` and `git lfs pull`."
    )


def listed() -> dict[str, list[str]]:
    """For each file, the digests of the text of every version that was published."""
    return json.loads(LIST.read_bytes())


def add_to_list(name: str, content: bytes) -> None:
    """List a version as published, so that a student's copy of it is known to hold no answers."""
    known = listed()
    versions = known.setdefault(name, [])
    forms = [content]
    with suppress(ValueError):  # it then has no form without solutions
        forms.append(without_solutions(name, content))
    for form in forms:
        if text_digest(form) not in versions:
            versions.append(text_digest(form))
    text = json.dumps(known, indent=1, sort_keys=True) + "\n"
    LIST.write_text(text, encoding="utf-8", newline="\n")


def is_listed(name: str, content: bytes) -> bool:
    return text_digest(content) in listed().get(name, [])


def is_ours(name: str, content: bytes, *, was_work: bool = False) -> bool:
    """Whether this holds no answers. A download may, and so may a commit, even a pushed one.

    `was_work` says that the same text has been found as somebody's work in a clone.
    """
    if is_listed(name, content) or name.startswith("docs/"):
        return True
    if HOME == PACKAGE:
        return not was_work
    changes = git.changes(HOME, name)
    if not changes:
        path = HOME / name
        checkpoint = path.parent / ".ipynb_checkpoints" / f"{path.stem}-checkpoint{path.suffix}"
        is_touched = checkpoint.exists() or _is_saved_since_unpacking(HOME, name)
        return not (name in listed() or is_touched or was_work)
    if is_altered(changes) or before_answers(name, content):
        return False
    if changes[-1].is_made_here:  # you wrote it, unless a whole download was put under git
        return not (changes[-1].is_root and name in listed())
    return not was_work


def is_altered(changes: list[git.Change]) -> bool:
    """Whether you have committed changes to a file that came from somebody else."""
    if not changes or changes[-1].is_made_here:
        return False
    return any(it.is_made_here or (it.is_yours and not changes[-1].is_yours) for it in changes)


def before_answers(name: str, content: bytes) -> bytes | None:
    """If somebody has committed answers to another's exercises, the notebook as it was before."""
    if not name.endswith(".ipynb") or is_listed(name, content):
        return None
    changes = git.changes(HOME, name)
    for change in changes:
        if (change.author, change.is_made_here) != (changes[0].author, changes[0].is_made_here):
            earlier = git.content_in(HOME, change.commit, name) or b""
            return earlier if fills_a_gap(earlier, content) else None
    return None


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def text_digest(content: bytes) -> str:
    """A digest of what is written in a file. Running and saving a notebook does not change it."""
    cells = cells_in(content)
    if cells is None:
        return digest(content if b"\0" in content else content.replace(b"\r\n", b"\n"))
    written = [[it["cell_type"], it["source"], it.get("attachments") or {}] for it in cells]
    return digest(json.dumps(written).encode())
