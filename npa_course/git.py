"""Questions to git. None changes a clone, and each has an answer in a folder that is none."""

import os
import re
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

GIT = ["git", "--no-optional-locks", "--literal-pathspecs"]
GIT += ["-c", "log.showSignature=false", "-c", "log.follow=false"]  # whatever the user has set
MADE_HERE = re.compile(r"(\w+) (commit|cherry-pick|revert|.*\(pick\)|.*: Merge made)")  # in a log


class Change(NamedTuple):
    commit: str
    author: str
    is_made_here: bool  # in this clone, whether it has been pushed or not
    is_yours: bool  # by its author's address, which also holds in a fresh clone
    is_root: bool


def require(clone: Path) -> None:
    """Stop if the folder is a clone that git cannot read: its drafts would pass for the course."""
    if words := trouble(clone):
        raise ValueError(f"git cannot tell what is committed in {clone}. {words}")


def trouble(clone: Path) -> str:
    """Why git cannot read a clone. Nothing if it can, or if the folder is no clone."""
    if not os.path.lexists(clone / ".git"):
        return ""
    try:
        _run(clone, ["ls-tree", "HEAD"])
    except ValueError as error:
        return str(error)
    return ""


def _run(clone: Path, words: Sequence[str], given: bytes = b"") -> bytes:
    """Git's output, or a ValueError with its own words."""
    try:
        done = subprocess.run([*GIT, *words], cwd=clone, input=given, capture_output=True)
    except OSError as error:
        raise ValueError(f"git could not be started: {error}") from None
    if done.returncode:
        raise ValueError(f"git {words[0]} says: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def _ask(clone: Path, words: Sequence[str], given: bytes = b"") -> bytes | None:
    """Git's output. None if the folder is no clone, or has `trouble`. Any other failure stops."""
    if not (clone / ".git").exists():  # or git would answer for a repository further up
        return None
    try:
        return _run(clone, words, given)
    except ValueError:
        if trouble(clone):
            return None
        raise


def _lines(clone: Path, *words: str) -> list[str]:
    lines = (_ask(clone, words) or b"").split(b"\0" if "-z" in words else b"\n")
    return [os.fsdecode(line) for line in lines if line]


def names_in(clone: Path, commit: str) -> list[str]:
    return _lines(clone, "ls-tree", "-r", "-z", "--name-only", commit)


def is_executable(clone: Path, name: str) -> bool:
    return _lines(clone, "ls-tree", "HEAD", "--", name)[0].startswith("100755")


def _blob(clone: Path, what: str) -> str:
    """The id of the file that git knows by these words, or nothing."""
    words = ["cat-file", "--batch-check=%(objecttype) %(objectname)", "--follow-symlinks"]
    kind, _, blob = (_ask(clone, words, os.fsencode(f"{what}\n")) or b"").partition(b" ")
    return blob.decode().strip() if kind == b"blob" else ""


def content_in(clone: Path, commit: str, name: str) -> bytes | None:
    """A file as a checkout of the commit would write it, and so through Git LFS too.

    A link gives the file that it leads to, if that is committed.
    """
    blob = _blob(clone, f"{commit}:{name}")
    if not blob:
        return None
    linked = Path(os.path.relpath(os.path.realpath(clone / name), clone.resolve())).as_posix()
    path = name if linked.startswith("../") else linked  # which chooses the filter
    return _ask(clone, ["cat-file", "--filters", f"--path={path}", blob])


def has_seen(clone: Path, other: Path, name: str) -> bool:
    """Whether the clone's history holds the file as it is committed in the other."""
    blob = _blob(other, f"HEAD:{name}")
    return bool(blob and _blob(clone, blob))


def changes(clone: Path, name: str) -> list[Change]:
    """The commits that made a file what it is, the newest first."""
    log = [it.split("\t") for it in _lines(clone, "log", "--format=%H%x09%ae%x09%P", "--", name)]
    here, you = _made_here(clone), _lines(clone, "config", "--default=", "user.email")
    return [Change(it, by, it in here, by in you, not parents) for it, by, parents in log]


def _made_here(clone: Path) -> set[str]:
    logged = map(MADE_HERE.match, _lines(clone, "log", "-g", "--format=%H %gs"))
    unshared = _lines(clone, "rev-list", "HEAD", "--not", "--remotes", "--tags")
    return {*unshared, *(match[1] for match in logged if match)}


def uncommitted(clone: Path) -> list[str]:
    return [line[3:] for line in _lines(clone, "status", "--porcelain", "--no-renames", "-z")]


def committed_here(clone: Path) -> list[str]:
    """The files that the commits made in this clone have changed."""
    commits = "".join(f"{commit}\n" for commit in _made_here(clone)).encode()
    options = ["--stdin", "--no-commit-id", "--name-only", "-r", "-z"]
    listing = _ask(clone, ["diff-tree", *options], commits) or b""
    return [os.fsdecode(name) for name in listing.split(b"\0") if name]


def other_branches(clone: Path) -> list[str]:
    """The branches with commits that the present one lacks."""
    return _lines(
        clone, "for-each-ref", "--no-merged=HEAD", "--format=%(refname:short)", "refs/heads"
    )


def has_stash(clone: Path) -> bool:
    return bool(_lines(clone, "for-each-ref", "refs/stash"))
