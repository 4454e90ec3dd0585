"""Add a commit to tests/released/:  python -m tests.released.pin COMMIT

The commit is unpacked into a temporary folder, and its own code writes every file. That includes
building its book, which takes some minutes.
"""

import io
import json
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

import nbformat
import numpy as np

from tests.released.interface import interface

RELEASED = Path(__file__).resolve().parent
ROOT = RELEASED.parent.parent
STORED = np.zeros((3, 3, 3))
STORED[0, 0, 0], STORED[1, 1, 1], STORED[0, 0, 1], STORED[1, 0, 1] = 2, 1 / 3, -0.1, -1e-300
# Run in the unpacked commit, whose packages then come before the installed ones.
WRITE = "import sys; sys.path.insert(1, sys.argv[1]); import tests.released.pin as p; p.write_all()"


def git(*words):
    done = subprocess.run(["git", *words], cwd=ROOT, capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode(errors="replace"))
    return done.stdout


def pin(commit):
    name = git("rev-parse", "--verify", "--short=7", f"{commit}^{{commit}}").decode().strip()
    if (RELEASED / name).exists():
        sys.exit(f"{name} is there already, and a release's files are never made again.")
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(git("archive", "--format=zip", name))).extractall(folder)
        shutil.rmtree(Path(folder, "tests"))  # so that this file is the one that is found
        subprocess.run([sys.executable, "-c", WRITE, ROOT], cwd=folder, check=True)
        shutil.copytree(Path(folder, "pins"), RELEASED / name)
    with (RELEASED / "order.txt").open("a", encoding="utf-8", newline="\n") as order:
        order.write(f"{name}\n")
    print(f"Added {RELEASED / name}.")


def write_all():
    import npa_core as nc

    assert Path(nc.__file__).is_relative_to(Path.cwd()), "This is not the commit's own package."
    pins = Path("pins")
    (pins / "files").mkdir(parents=True)
    for kind, A in [("dense", STORED), ("sparse", nc.SparseTensor.from_dense(STORED))]:
        for suffix in ["csv", "mat", "npz", "tns", *["npy"] * (kind == "dense")]:
            nc.save_tensor(pins / f"files/{kind}.{suffix}", A)
        nc.save_tensor(pins / f"files/{kind}_frostt.tns", A, format="frostt")
    (pins / "objects.pickle").write_bytes(pickle.dumps(objects()))
    write_students_folders(pins / "student.zip")
    for name, content in [("interface", interface()), ("cells", cells()), ("names", names())]:
        text = json.dumps(content, indent=1, ensure_ascii=False) + "\n"
        (pins / f"{name}.json").write_text(text, encoding="utf-8", newline="\n")


def objects():
    import npa_core as nc
    import npa_core.classroom as cr

    A, b = nc.gallery.two_solutions()
    try:
        nc.all_solutions(*nc.gallery.switches(2), limit=2)
    except nc.TooManySolutions as error:
        too_many = error
    return {
        "npa": nc.npa(A, b, [20, 20], scale=False),
        "homotopy": nc.methods.homotopy(A, [4, 8]),
        "failure": nc.methods.homotopy(A, b),
        "solutions": nc.all_solutions(A, b),
        "tensor": nc.SparseTensor.from_dense(STORED),
        "system": nc.gallery.switches(2),
        "hypergraph": nc.gallery.hypergraph([("a", "b", "c"), ("b", "c", "d")]),
        "classification": nc.classify(A),
        "error": too_many,
        "trials": cr.run_trials(5, 2),
        "feedback": cr.check("threshold", 6),
    }


def python(*arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.decode()


def write_students_folders(archive):
    """Notebook 2 gets an answer, and the others lose their outputs. Two files are new."""
    with tempfile.TemporaryDirectory() as folder:
        for name, option in [("course", "--solutions"), ("homework", "--no-solutions")]:
            python("-m", "npa_course", str(Path(folder, name)), option, "--no-lab")
            notebooks = Path(folder, name, "notebooks")
            for path in notebooks.glob("*.ipynb"):
                notebook = nbformat.read(path, as_version=4)
                for cell in notebook.cells:
                    if cell.cell_type == "code":
                        cell.outputs, cell.execution_count = [], None
                if path.name.startswith("02"):
                    notebook.cells.append(nbformat.v4.new_code_cell("# my answer"))
                nbformat.write(notebook, path)
            notes = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("b = [0, 8]")])
            nbformat.write(notes, notebooks / "my notes.ipynb")
            (notebooks / "b.csv").write_bytes(b"0\n8\n")
        shutil.make_archive(str(archive.with_suffix("")), "zip", folder)


def cells():
    books = {path.name: nbformat.read(path, 4) for path in sorted(Path().glob("notebooks/*.ipynb"))}
    return {
        name: [cell.source for cell in book.cells if cell.cell_type == "code"]
        for name, book in books.items()
    }


def names():
    from npa_core.classroom.exercises.checking import EXERCISES

    import npa_core.classroom as cr
    import start
    from tools.bench import PARTS

    project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
    explorers = [name for name in cr.__all__ if name.endswith(("Explorer", "explore"))]
    python("-m", "tools.site", "site")
    pages = [*Path("site").glob("*.html"), *Path("site").glob("_sources/*.ipynb")]
    return {
        "commands": list(start.COMMANDS),
        "extras": list(project["optional-dependencies"]),
        "checks": list(EXERCISES),
        "controls": {name: list(getattr(cr, name)().controls) for name in explorers},
        "options": {module: options_of(module) for module in ("npa_course", "tools.site")},
        "benchmarks": list(PARTS),
        "pages": sorted(path.relative_to("site").as_posix() for path in pages),
    }


def options_of(module):
    usage = python("-m", module, "--help").partition("options:")[2]
    return sorted(set(re.findall(r"--[\w-]+", usage)))


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    pin(sys.argv[1])
