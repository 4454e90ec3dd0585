"""Re-execute notebooks in place, and leave their metadata tidy and stable."""

import os
import signal
import sys
import time
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from npa_course import material
from npa_course.save_hook import keep_stills

from .course import notebooks_in

NOTEBOOKS = Path(__file__).resolve().parent.parent / "notebooks"
VOLATILE = {"widgets", "execution", "collapsed", "scrolled", "trusted"}  # in any metadata
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def refresh(path: Path) -> None:
    """A notebook that fails is left as it was."""
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook,
        timeout=1800,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        # Ctrl-C ends us at once, and the kernel follows. nbclient's own way gives a traceback.
        on_notebook_start=lambda **_: signal.signal(signal.SIGINT, signal.SIG_DFL),
        resources={"metadata": {"path": str(path.parent)}},
    )
    client.execute(env=os.environ | {"NPA_FINISH_STILLS": "1"})  # basin maps, fully refined
    tidy(notebook)
    draft = path.with_suffix(".draft")
    draft.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    os.replace(draft, path)


def tidy(notebook: Any) -> None:
    keep_stills(notebook)
    notebook.metadata = nbformat.from_dict(_lasting(notebook.metadata) | METADATA)
    for cell in notebook.cells:
        kept = _lasting(cell.metadata)
        slide_type = kept.get("slideshow", {}).get("slide_type") or "-"
        cell.metadata = nbformat.from_dict(kept | {"slideshow": {"slide_type": slide_type}})


def _lasting(metadata: dict[str, Any]) -> dict[str, Any]:
    """The metadata without what changes from run to run. nbgrader's marks, for one, stay."""
    kept = {key: value for key, value in metadata.items() if key not in VOLATILE and value != []}
    return {key: value for key, value in kept.items() if key != "editable" or not value}


def main(names: list[str]) -> None:
    """A file that is no notebook is only put on the list of published versions."""
    paths = [Path(name) if Path(name).exists() else NOTEBOOKS / name for name in names]
    if missing := [path.name for path in paths if not path.is_file()]:
        sys.exit(f"There is no notebook {missing[0]}. Give a file name, such as 01_tensors.ipynb.")
    for path in paths or notebooks_in(NOTEBOOKS.parent):
        began = time.perf_counter()
        try:
            if path.suffix == ".ipynb":
                refresh(path)
        except CellExecutionError as error:
            sys.exit(
                f"{error}\n{path.name} is left as it was. "
                "If that cell is meant to fail, give it the tag raises-exception."
            )
        if path.resolve().is_relative_to(NOTEBOOKS):
            name = path.resolve().relative_to(NOTEBOOKS.parent).as_posix()
            material.add_to_list(name, path.read_bytes())
        print(f"{path.name}: {time.perf_counter() - began:.0f} s", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
