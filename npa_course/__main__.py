"""Copy the course's notebooks to a folder of your own, and open them in JupyterLab.

Run it again after an upgrade. It refreshes the notebooks that you have not edited, and puts
the new version beside those that you have. Options such as --port=9000 go to JupyterLab.
"""

import argparse
import importlib.util
import io
import sys
from pathlib import Path

from .copying import Copy
from .lab import become, lab_command

DEFAULT_FOLDER = "my-npa-course"


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("npa-course", description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "folder", nargs="?", type=Path, help=f"{DEFAULT_FOLDER}, unless you are in your copy"
    )
    parser.add_argument(
        "--solutions",
        action=argparse.BooleanOptionalAction,
        help="whether the exercises come with their solutions; the folder remembers the choice",
    )
    parser.add_argument(
        "--only",
        metavar="0-3,8,NAME",
        action="append",
        help="add just these notebooks; the folder remembers the choice until --only=all",
    )
    parser.add_argument("--no-lab", action="store_true", help="only copy")
    given = sys.argv[1:] if arguments is None else arguments
    wanted, for_lab = parser.parse_known_args(given)
    # In `--port 9000` the number would be taken for the folder, and a slip could give solutions.
    for option in for_lab:
        if wanted.no_lab or not ("=" in option or option in ("--no-browser", "--allow-root")):
            hint = (
                "" if wanted.no_lab else " An option for JupyterLab needs an =, as in --port=9000."
            )
            parser.error(f"{option} is not known here.{hint}")
    folder = (wanted.folder or Path()).expanduser().resolve()
    if folder.name in ("notebooks", "docs") and Copy.is_at(folder.parent):
        folder = folder.parent
    elif not (wanted.folder or Copy.is_at(folder)):
        folder /= DEFAULT_FOLDER
    _copy(folder, wanted.solutions, wanted.only and ",".join(wanted.only))
    if wanted.no_lab:
        return 0
    if not all(map(importlib.util.find_spec, ["jupyterlab", "anywidget"])):
        sys.exit(
            "To open them you need the course extra, which brings JupyterLab. Install it, "
            f'and run this again:\n    "{sys.executable}" -m pip install "npa-core[course]"'
        )
    return become(lab_command(sys.executable, for_lab, folder), folder)


def _copy(folder: Path, solutions: bool | None, only: str | None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console may lack the letters of a name
        sys.stdout.reconfigure(errors="backslashreplace")
    sentences = []
    try:
        for sentence in Copy(folder).refresh(solutions, only):
            sentences.append(sentence)
    except (OSError, ValueError) as error:
        sys.exit(f"Could not copy the course to {folder}: {error}")
    except KeyboardInterrupt:
        sys.exit("Interrupted. Nothing is lost: run this again to finish the copy.")
    finally:
        for sentence in sentences:
            print(sentence, flush=True)


if __name__ == "__main__":
    sys.exit(main())
