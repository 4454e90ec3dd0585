"""Questions to git. None changes a clone, and each has an answer where there is no git."""

import os
import re
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

MADE_HERE = re.compile(r"(\w+) (commit|cherry-pick|revert|.*\(pick\)|.*: Merge made)")  # in a log


class Change(NamedTuple):
    commit: str
    author: str
    is_made_here: bool  # in this clone, whether it has been pushed or not
    is_yours: bool  # by its author's address, which also holds in a fresh clone
    is_root: bool


def _ask(clone: Path, words: Sequence[str], given: bytes = b"") -> bytes | None:
    if not (clone / ".git").exists():  # or git would answer for a repository further up
        return None
    command = ["git", "--no-optional-locks", "--literal-pathspecs", *words]
    try:
        done = subprocess.run(command, cwd=clone, input=given, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return done.stdout


def _lines(clone: Path, *words: str) -> list[str]:
    lines = (_ask(clone, words) or b"").split(b"\0" if "-z" in words else b"\n")
    return [os.fsdecode(line) for line in lines if line]


def names_in(clone: Path, commit: str) -> list[str]:
    return _lines(clone, "ls-tree", "-r", "-z", "--name-only", commit)


def content_in(clone: Path, commit: str, name: str) -> bytes | None:
    """A file as it is committed. A link gives the file that it leads to, if that is committed."""
    question = os.fsencode(f"{commit}:{name}\n")
    answer = _ask(clone, ["cat-file", "--batch=%(objecttype)", "--follow-symlinks"], question)
    kind, _, content = (answer or b"").partition(b"\n")
    return content[:-1] if kind == b"blob" else None


def has_seen(clone: Path, other: Path, name: str) -> bool:
    """Whether the clone's history holds the file as it is committed in the other."""
    ids = _lines(other, "rev-parse", f"HEAD:{name}")
    return bool(ids) and _ask(clone, ["cat-file", "-e", ids[0]]) is not None


def changes(clone: Path, name: str) -> list[Change]:
    """The commits that made a file what it is, the newest first."""
    log = [it.split("\t") for it in _lines(clone, "log", "--format=%H%x09%ae%x09%P", "--", name)]
    here, you = _made_here(clone), _lines(clone, "config", "user.email")
    return [Change(it, by, it in here, by in you, not parents) for it, by, parents in log]


def _made_here(clone: Path) -> set[str]:
    logged = map(MADE_HERE.match, _lines(clone, "reflog", "--format=%H %gs"))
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
    return _lines(clone, "branch", "--no-merged", "HEAD", "--format=%(refname:short)")


def has_stash(clone: Path) -> bool:
    return bool(_lines(clone, "for-each-ref", "refs/stash"))
