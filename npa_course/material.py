"""The files that a student gets, and how to tell whether one has been edited."""

import hashlib
import json
import re
import subprocess
from contextlib import suppress
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
HOME = PACKAGE if (PACKAGE / "notebooks").is_dir() else PACKAGE.parent  # a wheel, or a clone
HINT, SOLVED = b"<summary>Hint", b"<summary>Solution"
SOLUTION = re.compile(r"\s*<details><summary>Solution</summary>.*?</details>", re.S)


def names() -> list[str]:
    """The notebooks, and the pages that they link to."""
    paths = [*HOME.glob("notebooks/[0-9][0-9]_*.ipynb"), *HOME.glob("docs/*.md")]
    return sorted(path.relative_to(HOME).as_posix() for path in paths)


def on_disk(name: str) -> bytes:
    return (HOME / name).read_bytes()


def as_published(name: str) -> bytes:
    """In a clone, the file on disk may hold a student's answers."""
    if (HOME / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            command = ["git", "show", f"HEAD:{name}"]
            return subprocess.run(command, cwd=HOME, capture_output=True, check=True).stdout
    return on_disk(name)


def without_solutions(name: str, content: bytes) -> bytes:
    if not name.endswith(".ipynb"):
        return content
    notebook = json.loads(content)
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = SOLUTION.sub("", "".join(cell["source"])).splitlines(keepends=True)
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def text_digest(content: bytes) -> str:
    """Running and saving a notebook changes its file, but not what is written in its cells."""
    try:
        cells = json.loads(content)["cells"]
        written = [
            [it["cell_type"], "".join(it["source"]), it.get("attachments") or {}] for it in cells
        ]
    except (ValueError, LookupError, TypeError):
        return digest(content.replace(b"\r\n", b"\n"))
    return digest(json.dumps(written).encode())
