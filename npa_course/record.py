"""What a student's folder remembers between two runs. It holds digests, by the name of the file."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from . import material
from .material import RECORD, digest, text_digest

FORMAT = 1


@dataclass
class Record:
    format: int = FORMAT
    solutions: bool = True
    last: dict[str, str] = field(default_factory=dict)  # the last version that was handed out
    texts: dict[str, list[str]] = field(default_factory=dict)  # the text of all such versions
    ours: dict[str, list[str]] = field(default_factory=dict)  # those that held no answers
    brought: dict[str, list[str]] = field(default_factory=dict)  # the student's work from a clone
    only: list[str] = field(default_factory=list)  # the chosen notebooks, unless all are wanted

    def as_bytes(self) -> bytes:
        return json.dumps(asdict(self), indent=1).encode()

    def is_last(self, name: str, content: bytes) -> bool:
        return self.last.get(name) == digest(content)

    def is_last_text(self, name: str, content: bytes) -> bool:
        return self.texts.get(name, [])[-1:] == [text_digest(content)]

    def note(self, name: str, content: bytes) -> None:
        """Remember a version that has been handed out."""
        if not self.is_last_text(name, content):
            self.texts.setdefault(name, []).append(text_digest(content))
        self.last[name] = digest(content)

    def trust(self, name: str, content: bytes, is_ours: bool) -> None:
        """Note whether a version holds no answers. An earlier run may have known less."""
        others = [it for it in self.ours.get(name, []) if it != text_digest(content)]
        self.ours[name] = [*others, text_digest(content)] if is_ours else others


def record_in(folder: Path) -> Record | None:
    """The folder's record, or None if it is missing or damaged."""
    try:
        stored = json.loads((folder / RECORD).read_bytes())
        # A record without "ours" may count answers among its texts. The course's list decides.
        texts, listed = dict(stored["texts"]), material.listed()
        unlisted = {name: list(texts[name]) for name in texts if name not in listed}
        stored = {"ours": unlisted, "brought": {}, "only": []} | stored
        found = Record(**{key: type(it)(stored[key]) for key, it in asdict(Record()).items()})
    except (FileNotFoundError, ValueError, LookupError, TypeError):
        return None
    if found.format > FORMAT:
        raise ValueError("a newer version of the course has been there. Upgrade this one.")
    return found
