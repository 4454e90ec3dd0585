"""Set up the course and run it. This file needs only Python 3.11 or newer.

python start.py [JupyterLab options]   open the course
python start.py test [pytest options]  run every test
python start.py bench [part]           time the solvers, the explorers or the files
python start.py site                   build static pages and slide decks in site/
python start.py refresh [notebooks]    re-execute the notebooks in place
"""

from __future__ import annotations  # so that an old Python gets as far as our message

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
STAMP = ENVIRONMENT / "installed.txt"
FIRST_NOTEBOOK = "notebooks/00_start_here.ipynb"
COMMANDS = {
    "test": ["-m", "pytest"],
    "bench": ["-m", "tools.bench"],
    "site": ["-m", "tools.site"],
    "refresh": ["-m", "tools.refresh"],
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


def set_up() -> None:
    stamp = STAMP.read_text(encoding="utf-8") if STAMP.exists() else ""
    if stamp == fingerprint() and PYTHON.exists():
        return
    print("Setting up .venv. This takes a few minutes, once.", flush=True)
    # An install that was cut short can leave half a package, which pip would take for a whole one.
    repair = ["--force-reinstall"] if stamp == "installing" else []
    if not succeeds("-m", "pip", "--version"):
        venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt", with_pip=True)
        repair = []
    STAMP.write_text("installing", encoding="utf-8")
    install = [str(PYTHON), "-m", "pip", "install", *repair, "-r", "requirements.txt"]
    if subprocess.run(install, cwd=ROOT).returncode != 0:
        sys.exit("The install failed; pip's message is above. Run this again to retry.")
    STAMP.write_text(fingerprint(), encoding="utf-8")


def command(arguments: list[str]) -> list[str]:
    if arguments and arguments[0] in COMMANDS:
        return [str(PYTHON), *COMMANDS[arguments[0]], *arguments[1:]]
    first = f"--LabApp.default_url=/lab/tree/{FIRST_NOTEBOOK}"
    return [
        str(PYTHON),
        "-m",
        "jupyterlab",
        *([] if "default_url" in " ".join(arguments) else [first]),
        *arguments,
    ]


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("The course needs Python 3.11 or newer, but this is " + sys.version.split()[0])
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    try:
        set_up()
    except KeyboardInterrupt:
        sys.exit("Interrupted. The next start will finish the set-up.")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not make .venv: {error}\nOn Debian or Ubuntu, install python3-venv.")
    os.chdir(ROOT)
    os.environ["PATH"] = str(SCRIPTS) + os.pathsep + os.environ.get("PATH", "")
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # our kernel, not one installed earlier
    if os.name != "nt":
        os.execv(PYTHON, command(arguments))
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the child
    return subprocess.run(command(arguments)).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
