"""Set up the course and run it. This file needs only Python 3.11 or newer.

python start.py course [folder]        open a copy of your own, which `git pull` leaves alone
python start.py [JupyterLab options]   open the notebooks in this folder
python start.py test [pytest options]  run the tests
python start.py site [folder]          build the book and the slides, by default in site/
python start.py bench [part]           time the solvers, methods, explorers, site or files
python start.py refresh [notebooks]    re-execute the notebooks in place
"""

from __future__ import annotations  # so that an old Python gets as far as our message

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

from npa_course.lab import become, lab_command

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
STAMP = ENVIRONMENT / "installed.txt"
BOOK_STAMP = ENVIRONMENT / "book.txt"
COMMANDS = {
    "course": ["-P", "-m", "npa_course"],  # -P, or in an older clone Python would run that one's
    "test": ["-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadgroup"],
    "bench": ["-m", "tools", "bench"],
    "site": ["-m", "tools", "site"],
    "refresh": ["-m", "tools", "refresh"],
}


def fingerprint() -> str:
    """Changes when the dependencies do, or when the folder has been moved."""
    lists = [(ROOT / name).read_bytes() for name in ("pyproject.toml", "requirements.txt")]
    return hashlib.sha256(b"".join([*lists, os.fsencode(ROOT)])).hexdigest()


def succeeds(*arguments: str) -> bool:
    try:
        return subprocess.run([str(PYTHON), *arguments], capture_output=True).returncode == 0
    except OSError:
        return False


def read(stamp: Path) -> str:
    return stamp.read_text(encoding="utf-8") if stamp.exists() else ""


def install(stamp: Path, *what: str) -> None:
    # An install that was cut short can leave half a package, which pip would take for a whole one.
    repair = ["--force-reinstall"] if read(stamp) == "installing" else []
    stamp.write_text("installing", encoding="utf-8")
    if subprocess.run([str(PYTHON), "-m", "pip", "install", *repair, *what], cwd=ROOT).returncode:
        sys.exit("The install failed; pip's message is above. Run this again to retry.")
    spell_the_path_in_ascii()
    # With -I, Python does not find the package merely because it stands in this folder.
    if subprocess.run([str(PYTHON), "-I", "-c", "import npa_core"]).returncode:
        sys.exit(
            "The install ended, but npa_core cannot be imported; Python's message is above. "
            "Run this again to repair it. If that fails, move the course to a folder whose "
            "path has only plain English letters."
        )
    stamp.write_text(fingerprint(), encoding="utf-8")


def spell_the_path_in_ascii() -> None:
    """Pip notes this folder in UTF-8, but on Windows Python 3.11 reads that in the code page."""
    for note in ENVIRONMENT.glob("[Ll]ib/**/site-packages/*npa_core.pth"):
        if not note.read_bytes().isascii():
            note.write_text(f"import sys; sys.path.append({str(ROOT)!a})\n", encoding="ascii")


def provide_pip() -> None:
    """Make .venv if there is none. One that is there may be the user's, and is never emptied."""
    if not ENVIRONMENT.exists() or not any(ENVIRONMENT.iterdir()):
        venv.create(ENVIRONMENT, symlinks=os.name != "nt", with_pip=True)
    elif not succeeds("-m", "pip", "--version"):
        succeeds("-m", "ensurepip")  # uv makes environments without it
    if not succeeds("-m", "pip", "--version"):
        sys.exit(
            f"{ENVIRONMENT} has no working Python with pip. Rename that folder, and run this "
            "again to get a new one. On Debian or Ubuntu, first install python3-venv."
        )


def set_up(*, book: bool = False) -> None:
    if read(STAMP) != fingerprint() or not PYTHON.exists():
        print("Setting up .venv. This takes a few minutes, once.", flush=True)
        provide_pip()
        install(STAMP, "-r", "requirements.txt")
    if book and read(BOOK_STAMP) != fingerprint():
        print("Installing the tools for the book, once.", flush=True)
        install(BOOK_STAMP, "-e", ".[book]")


def command(arguments: list[str]) -> list[str]:
    if arguments and arguments[0] in COMMANDS:
        return [str(PYTHON), *COMMANDS[arguments[0]], *arguments[1:]]
    return lab_command(str(PYTHON), arguments, ROOT)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("The course needs Python 3.11 or newer, but this is " + sys.version.split()[0])
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    try:
        set_up(book=arguments[:1] == ["site"])
    except KeyboardInterrupt:
        sys.exit("Interrupted. The next start will finish the set-up.")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not make .venv: {error}\nOn Debian or Ubuntu, install python3-venv.")
    # A student's folder is named from where the student stands.
    return become(command(arguments), Path.cwd() if arguments[:1] == ["course"] else ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
