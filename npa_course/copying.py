"""A student's folder. Nothing in it that the student wrote is ever overwritten."""

import glob
import os
import stat
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from . import choice, git, material, work
from .links import without_links_to
from .material import RECORD, digest, text_digest
from .record import Record, record_in
from .solutions import HINT, has_solutions, warnings, without_solutions

REPLACED = ".npa-course/replaced"
MAX_NEW_VERSIONS = 99
PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # seconds between the tries to put a file in place
COMMIT_IT = "If it is meant for a class, commit it: only what is committed is handed out."


class Copy:
    def __init__(self, folder: Path) -> None:
        if folder in (material.HOME / part for part in ("", "notebooks", "docs")):
            raise ValueError("that is the course's own folder. Name another.")
        self.folder = folder
        stored = record_in(folder)
        self.has_damaged_record = stored is None and self.is_at(folder)
        self.record = stored or self._new_record()
        self.absent: set[str] = set()  # the notebooks that are held back
        self.absent_before: set[str] = set()

    def _new_record(self) -> Record:
        """A record for a folder without one. Every file that differs from ours counts as edited."""
        is_homework = self._holding(lambda it: HINT in it) and not self._holding(has_solutions)
        return Record(solutions=not is_homework)

    @staticmethod
    def is_at(folder: Path) -> bool:
        return (folder / RECORD).is_file()

    def refresh(self, solutions: bool | None = None, only: str | None = None) -> Iterator[str]:
        """Bring the folder up to date, and say what was done."""
        if solutions is not None:
            self.record.solutions = solutions
        names = material.names()
        self._choose(only, [name for name in names if name.endswith(".ipynb")])
        names = [name for name in names if name not in self.absent]
        added = [name for name in names if name in self.absent_before]
        if self.has_damaged_record and added and solutions is None:
            raise ValueError(
                f"its {RECORD} is damaged, so it is not clear what the folder should get. "
                "Give --solutions or --no-solutions, and any --only, again."
            )
        if not self.record.solutions:
            _require_a_sound_handout(names)
        elif words := git.trouble(material.HOME):
            yield f"The course is copied as it is on disk, committed or not, since {words}"
        # The record goes first, so that a run which is killed cannot lose the choice.
        _write(self.folder / RECORD, self.record.as_bytes())
        news = [name for name in added if self.record.last and name not in self.record.last]
        try:
            for place in work.places(Path.cwd()):
                if place != self.folder:
                    yield from self._bring_work(place, names)
            for name in names:
                yield from self._update(name)
            yield from (f"{name}: new in your copy." for name in news)
            yield from self._withdrawn({*names, *self.absent}, news)
        finally:  # a copy that is cut short keeps the record of what it did
            _write(self.folder / RECORD, self.record.as_bytes())
        yield from self._summary(len(added))

    def _withdrawn(self, names: set[str], news: list[str]) -> Iterator[str]:
        """Say, once, which files have left the course, and where any answers in them are."""
        for name in sorted(set(self.record.last) - names):
            if not name.startswith("notebooks/") or (material.HOME / name).exists():
                continue
            sentence = f"{name}: no longer in the course."
            texts = set(self.record.texts.get(name, []))
            if same := [it for it in news if texts & set(self.record.texts.get(it, []))]:
                sentence = f"{name}: renamed to {same[0]}."
            elif name.endswith(".ipynb") and (others := [*news, *sorted(self.absent)]):
                sentence += f" If it was renamed, it is among {', '.join(others)}."
            path = self.folder / name
            versions = [path, *sorted(path.parent.glob(f"{glob.escape(path.stem)}.*{path.suffix}"))]
            ours = self.record.ours.get(name, [])
            files = [it for it in versions if it.is_file()]
            if edited := [it.name for it in files if text_digest(it.read_bytes()) not in ours]:
                sentence += f" Your answers stay in {', '.join(edited)}."
            elif files:
                sentence += " The old file stays, and you have not edited it."
            del self.record.last[name]
            yield sentence

    def _summary(self, copied: int) -> Iterator[str]:
        which = "" if self.record.solutions else " without solutions"
        if copied:
            notebooks = "notebook" if copied == 1 else "notebooks"
            yield f"Copied {copied} {notebooks}{which} to {self.folder}."
        else:
            yield f"Your copy{which} in {self.folder} is up to date."
        if self.absent:
            held = ", ".join(sorted(Path(name).stem for name in self.absent))
            yield f"Held back: {held}. Add some with --only, or all with --only={choice.ALL}."
        solved = [] if self.record.solutions else self._holding(has_solutions)
        if solved:
            yield (
                f"But {len(solved)} earlier file(s) there still hold solutions, such as "
                f"{solved[0].relative_to(self.folder)}. To hand it out, make a new folder."
            )

    def _choose(self, only: str | None, notebooks: list[str]) -> None:
        """Work out which notebooks are held back. A choice adds to what the folder has."""
        self.absent_before = {name for name in notebooks if not (self.folder / name).exists()}
        had = {name for name in notebooks if name in self.record.last}
        had |= set(notebooks) - self.absent_before
        if only == choice.ALL:
            self.record.only = []
        elif only is not None:
            self.record.only = sorted({*self.record.only, *choice.chosen(only, notebooks)})
        if self.record.only:
            self.absent = set(notebooks) - had - set(self.record.only)

    def _bring_work(self, place: Path, names: list[str]) -> Iterator[str]:
        """Copy what a student has made in a clone. The originals stay where they are."""
        is_home = place == material.HOME
        for name, content in work.files_in(place):
            advice = f" {COMMIT_IT}" if is_home and name.startswith("notebooks/") else ""
            if not self.record.solutions:  # this may be about to go to a class
                lacks = "A copy without solutions lacks it."
                yield f"{name}: your work stays in {place}. {lacks}{advice}"
                continue
            if is_home and name in names and not (self.folder / name).exists():
                published = material.as_published(name) or b""  # they were made in this version
                self.record.note(name, self._as_wanted(name, published, self.absent))
            if target := self._bring(name, content, _may_run(place / name)):
                where = f"are now in {target}"
                yield f"{name}: the changes that you had made in the clone {where}.{advice}"
            elif advice and name not in material.names():
                yield f"{name}: it is not committed.{advice}"
        if left := ", ".join(work.left_in(place)):
            yield f"Not copied, and staying in {place}: {left}."

    def _bring(self, name: str, content: bytes, may_run: bool) -> str:
        """Copy one file of the student's. Returns its new name, unless the copy had it already."""
        target = self.folder / name
        text = text_digest(content)
        brought = self.record.brought.setdefault(name, [])
        if target.exists() and text not in brought and text_digest(target.read_bytes()) != text:
            target = target.with_suffix(f".clone-{text[:6]}{target.suffix}")
        is_new = not target.exists()
        if is_new:
            _write(target, content, may_run)
        if text not in brought:
            brought.append(text)
        return target.name if is_new else ""

    def _holding(self, test: Callable[[bytes], bool]) -> list[Path]:
        paths = [*self.folder.glob("notebooks/**/*.ipynb")]
        paths += self.folder.glob(f"{REPLACED}/*.ipynb")
        return [path for path in paths if path.is_file() and test(path.read_bytes())]

    def _update(self, name: str) -> Iterator[str]:
        published, target = material.as_published(name), self.folder / name
        if published is None:
            yield f"{name}: left out, since it is a submodule, or a link to no committed file."
            return
        if lack := material.lack_in(name, published):
            yield f"{lack} It is left out."
            return
        if target.is_dir() or any((self.folder / it).is_file() for it in Path(name).parents):
            yield f"{name}: left out, since something of yours is in its place. Rename that."
            return
        was_work = text_digest(published) in self.record.brought.get(name, [])
        is_ours = material.is_ours(name, published, was_work=was_work)
        if not self.record.solutions and name.startswith("notebooks/"):
            if earlier := material.before_answers(name, published):
                published, is_ours = earlier, True
                yield (
                    f"{name}: answers to its exercises are committed, so the copy gets the version "
                    f"before them. {_how_to_publish(name)}"
                )
            yield from warnings(name, published)
        new = self._as_wanted(name, published, self.absent)
        if not is_ours and not self.record.is_last(name, new):
            risk = "" if self.record.solutions else "Any answers in it are in the copy too. "
            yield (
                f"{name}: it is not as we published it, so it counts as your work. "
                f"{risk}{_how_to_publish(name)}"
            )
        self.record.trust(name, new, is_ours)
        if remark := self._hand_out(name, new, self._unedited_texts(name, published)):
            yield f"{name}: {remark}"
        self.record.note(name, new)

    def _unedited_texts(self, name: str, published: bytes) -> list[str]:
        """The digests of the texts that hold no answers. Only such a file is ever replaced."""
        forms = [self._as_wanted(name, published, it) for it in (self.absent, self.absent_before)]
        earlier = [*material.listed().get(name, []), *self.record.ours[name]]
        return [*earlier, *map(text_digest, forms)]

    def _hand_out(self, name: str, new: bytes, unedited: list[str]) -> str:
        target = self.folder / name
        old = target.read_bytes() if target.exists() else None
        may_run = material.is_executable(name)
        if old is None or (old == new and may_run and not _may_run(target)):
            _write(target, new, may_run)
        elif text_digest(old) in unedited:
            if old != new and not self.record.is_last(name, new):
                self._replace(target, new, may_run)
                return f"refreshed. The old file is in {REPLACED}."
        elif not self.record.is_last_text(name, new):
            beside = self._place_beside(target, unedited)
            self._replace(beside, new, may_run)
            return f"you have edited it, so it is kept. The new version is {beside.name}."
        return ""

    def _as_wanted(self, name: str, content: bytes, absent: set[str]) -> bytes:
        if not self.record.solutions:
            content = without_solutions(name, content)
        return without_links_to(absent, name, content)

    def _place_beside(self, target: Path, unedited: list[str]) -> Path:
        """A name for the new version. The student may have gone on to work in an earlier one."""
        for k in range(1, MAX_NEW_VERSIONS + 1):
            beside = target.with_suffix(f".new{k if k > 1 else ''}{target.suffix}")
            if not beside.exists() or text_digest(beside.read_bytes()) in unedited:
                return beside
        raise ValueError(f"{target.name} has {MAX_NEW_VERSIONS} edited versions. Move some away.")

    def _replace(self, target: Path, content: bytes, may_run: bool) -> None:
        """Write the file, and keep the old one: even outputs may be wanted back."""
        if target.exists():
            old = target.read_bytes()
            _write(self.folder / REPLACED / f"{target.stem}.{digest(old)}{target.suffix}", old)
        _write(target, content, may_run)


def _require_a_sound_handout(names: list[str]) -> None:
    """Raise, before anything is written, if a copy without solutions would not be as meant."""
    git.require(material.HOME)
    for name in names:
        published = material.as_published(name) or b""
        if lack := material.lack_in(name, published):
            raise ValueError(lack)
        without_solutions(name, published)


def _may_run(path: Path) -> bool:
    return bool(path.stat().st_mode & stat.S_IXUSR)


def _how_to_publish(name: str) -> str:
    short = name.removeprefix("notebooks/")
    return f'If it is meant for a class, run `python start.py refresh "{short}"` and commit.'


def _write(path: Path, content: bytes, may_run: bool = False) -> None:
    """Write the file whole, or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.draft")
    try:
        draft.touch(0o777 if may_run else 0o666)  # less the user's umask
        draft.write_bytes(content)
        for pause in PAUSES:
            try:
                return os.replace(draft, path)
            except PermissionError:  # on Windows, a virus scanner holds a new file for a moment
                time.sleep(pause)
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
