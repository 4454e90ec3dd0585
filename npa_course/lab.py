"""Starting JupyterLab. `start.py` uses this before anything is installed."""

from __future__ import annotations  # so that an old Python gets as far as start.py's message

import os
import signal
import subprocess
from pathlib import Path
from urllib.parse import quote

FIRST_NOTEBOOK = "00_start_here"
SETTINGS = Path(__file__).resolve().parent / "jupyter"  # or a question on news covers the explorer


def lab_command(python: str, options: list[str], folder: Path) -> list[str]:
    """The command that starts JupyterLab on the first notebook that the folder has."""
    command = [python, "-m", "jupyterlab"]
    notebooks = sorted(path.stem for path in folder.glob("notebooks/*.ipynb"))
    if notebooks and "default_url" not in " ".join(options):
        first = FIRST_NOTEBOOK if FIRST_NOTEBOOK in notebooks else notebooks[0]
        command.append(f"--LabApp.default_url=/lab/tree/notebooks/{quote(first)}.ipynb")
    return command + options


def lab_environment() -> dict[str, str]:
    """The variables that give our settings to a JupyterLab that we start, and to no other."""
    folders = [os.environ.get("JUPYTER_CONFIG_PATH", ""), str(SETTINGS)]
    return {"JUPYTER_CONFIG_PATH": os.pathsep.join(filter(None, folders))}


def become(command: list[str], folder: Path) -> int:
    """Hand over to a command of some Python, with that Python's programs first on the path."""
    os.chdir(folder)
    os.environ["PATH"] = str(Path(command[0]).parent) + os.pathsep + os.environ.get("PATH", "")
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # our kernel, not one installed earlier
    if "jupyterlab" in command[:3]:
        os.environ.update(lab_environment())
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the child
    return subprocess.run(command).returncode
