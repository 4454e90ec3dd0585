"""What was released keeps working. Each folder in released/ was written by that commit.

Never regenerate those files. `python -m tests.released.pin COMMIT` adds a later release.
"""

import ast
import json
import pickle
import re
import runpy
import sys
import tomllib
import zipfile
from functools import cache

import nbformat
import numpy as np
import pytest
from jupyter_server.extension.manager import ExtensionPackage

import npa_classroom as cr
import npa_core as nc
import start
from npa_course import __main__ as command
from npa_course import git, material
from tests.released.interface import interface
from tests.released.pin import RELEASED, STORED
from tests.support.environments import run
from tests.support.project import NOTEBOOKS, RELEASES, ROOT, pinned
from tests.support.saved_notebooks import names_in
from tools import bench

EACH = pytest.mark.parametrize("release", RELEASES)
LATER = RELEASES[1:]  # the first had no book, and made no copy for a student


def accepts_old_calls(old, new):
    """Old parameters keep their place, kind and default, and new ones are optional."""
    if old is None or new is None:
        return old is new
    # A default that is a function shows its address, which differs from run to run.
    old, new = (json.loads(re.sub(r" at 0x\w+", "", json.dumps(it))) for it in (old, new))
    required = {name for name, _, default in old if default is None}  # these may get a default
    new = [[name, kind, None if name in required else default] for name, kind, default in new]
    positional = [each for each in old if each[1].startswith("POSITIONAL")]
    return (
        new[: len(positional)] == positional
        and all(each in new for each in old)
        and all(each[2] or each[1].startswith("VAR") for each in new if each not in old)
    )


def test_the_comparison_of_signatures_can_fail():
    A, b = ["A", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", None]
    tol, looser = ["tol", "KEYWORD_ONLY", "1e-10"], ["tol", "KEYWORD_ONLY", "1e-08"]
    assert accepts_old_calls([A, b], [A, b, tol])
    for old, new in [([A, b], [b, A]), ([A], [A, b]), ([A, tol], [A]), ([A, tol], [A, looser])]:
        assert not accepts_old_calls(old, new)


@EACH
def test_names_and_signatures(release):
    then, now = pinned(release, "interface"), interface()
    assert [name for name in then if name not in now] == []
    assert [name for name, old in then.items() if not accepts_old_calls(old, now[name])] == []


@EACH
def test_commands_extras_notebooks_and_checks(release):
    names, notebooks = pinned(release, "names"), pinned(release, "cells")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert set(names["commands"]) <= set(start.COMMANDS)
    assert set(names["extras"]) <= set(project["optional-dependencies"])
    assert [name for name in notebooks if not (ROOT / "notebooks" / name).exists()] == []
    assert {cr.check(name, ...).outcome for name in names["checks"]} == {"unanswered"}


def test_the_commands_keep_their_options(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["", "--help"])
    released = [pinned(release, "names") for release in LATER]
    for module in released[-1]["options"]:
        options = {it for names in released for it in names["options"].get(module, [])}
        monkeypatch.delitem(sys.modules, f"{module}.__main__", raising=False)  # or runpy warns
        with pytest.raises(SystemExit):
            runpy.run_module(module, run_name="__main__")
        assert options <= set(re.findall(r"--[\w-]+", capsys.readouterr().out))
    assert {it for names in released for it in names["benchmarks"]} <= set(bench.PARTS)


@pytest.mark.parametrize("name", pinned(RELEASES[-1], "names")["controls"])
def test_an_explorer_keeps_its_controls(name):
    explorer = getattr(cr, name)()
    for release in RELEASES:
        assert set(pinned(release, "names")["controls"].get(name, [])) <= set(explorer.controls)
    assert explorer.verdict and explorer.picture in explorer.box.children


@pytest.mark.parametrize(
    "path", sorted(RELEASED.glob("*/files/*")), ids=lambda path: f"{path.parts[-3]}-{path.name}"
)
@pytest.mark.filterwarnings("error")
def test_a_saved_tensor_opens_whole(path):
    A = nc.load_tensor(path)
    assert np.array_equal(A.to_dense() if isinstance(A, nc.SparseTensor) else A, STORED)


@EACH
def test_pickles_open_whole(release):
    old = pickle.loads((RELEASED / release / "objects.pickle").read_bytes())
    found = old["npa"]
    assert (found.success, found.nit, found.support, found.perturbed_start) == (True, 1, (1,), True)
    assert (found.history[1].j, found.history[1].p) == (0, 0) and found.backward_error < 1e-15
    assert old["homotopy"].history[-1].t == 1 and old["failure"].status == "singular"
    assert np.allclose([each.x for each in old["solutions"]], [[0, 2], [4, 2]])
    for result in [found, old["failure"], *old["solutions"]]:
        assert result.method in repr(result) and result.method in result._repr_html_()
    assert np.array_equal(old["tensor"].to_dense(), STORED)
    assert len(nc.all_solutions(old["system"].A, old["system"].b)) == 4
    assert nc.solve(*old["hypergraph"].system(["a", "b"])).support == (0, 1, 2, 3)
    assert old["classification"].kind == "nonsingular M" and old["classification"]._repr_html_()
    assert isinstance(old["error"], nc.TooManySolutions)
    assert old["feedback"].outcome == "right"
    assert [trial.solved for trial in old["trials"]["NPA"]] == [True, True]
    cr.show_trials(old["trials"], alt="The stored trials.")


OLD_IMPORTS = """
import npa_core as nc
assert "load_tensor" in dir(nc) and "Parameters" in nc.files.load_tensor.__doc__
from npa_core import *
from npa_core.files.load import load_vector as deep
from npa_core.classroom.experiments.trials import run_trials
from npa_core import classroom
import npa_core.classroom as cr, npa_classroom, npa_files
assert cr is classroom is nc.classroom is npa_classroom and run_trials is cr.run_trials
assert deep is load_vector is npa_files.load_vector and not hasattr(nc, "load_matrix")
"""


def test_the_old_names_give_the_new_modules_with_no_warning():
    run(
        sys.executable,
        "-W",
        "error:::npa_core",
        "-W",
        "error:::__main__",
        "-c",
        OLD_IMPORTS,
        cwd=ROOT,
    )


@pytest.mark.parametrize("name", ["npa_core.saving", "npa_save_hook"])
def test_the_server_extension_loads_under_its_old_names(name):
    package = ExtensionPackage(name=name, enabled=True)
    assert package.extension_points and package.validate()


@pytest.mark.parametrize("name", ["course", "homework"])
@pytest.mark.parametrize("release", LATER)
def test_a_students_folder_is_upgraded_and_loses_nothing(release, name, tmp_path, monkeypatch):
    """Notebook 2 has an answer, and the others only lost their outputs. Two files are new."""
    monkeypatch.setattr(git, "_ask", lambda *_: None)  # committed or not
    with zipfile.ZipFile(RELEASED / release / "student.zip") as archive:
        archive.extractall(tmp_path)
    notebooks = tmp_path / name / "notebooks"
    before = {path.name: path.read_bytes() for path in notebooks.iterdir()}
    assert command.main([str(tmp_path / name), "--no-lab"]) == 0
    after = {path.name: path.is_file() and path.read_bytes() for path in notebooks.iterdir()}
    for own in ("02_m_tensors.ipynb", "my notes.ipynb", "b.csv"):
        assert after[own] == before[own]
    added = {path.name for path in NOTEBOOKS} - set(pinned(release, "cells"))
    then = json.loads((tmp_path / name / material.RECORD).read_bytes())["texts"]
    if len(then["notebooks/02_m_tensors.ipynb"]) > 1:  # it has changed since that release
        added.add("02_m_tensors.new.ipynb")
    ours = tuple(f"{path.stem}." for path in NOTEBOOKS)  # a fork may add others
    assert {it for it in set(after) - set(before) if it.startswith(ours)} == added
    replaced = [path.read_bytes() for path in (tmp_path / name).glob(".npa-course/replaced/*")]
    assert all(content in [*after.values(), *replaced] for content in before.values())
    assert (b"<summary>Solution" in after["01_tensors.ipynb"]) == (name == "course")


@cache
def code_in(name):
    cells = nbformat.read(ROOT / "notebooks" / name, as_version=4).cells
    return [cell.source for cell in cells if cell.cell_type == "code"]


def stands_alone(cell):
    """It is one call, which uses nothing of its notebook but the imports."""
    first, *others = ast.parse(cell).body or [None]
    is_call = isinstance(first, ast.Expr) and not others
    return is_call and {name for name, *_ in names_in(first)} <= {"nc", "cr"}


# Code that several releases share is run once, and nbval runs what is still as it was released.
COPIES = {
    tuple(cells): f"{release}-{name}"
    for release in RELEASES
    for name, cells in pinned(release, "cells").items()
    if cells != code_in(name)
}


@pytest.mark.thorough
@pytest.mark.parametrize("cells", COPIES, ids=COPIES.values())
def test_a_students_copy_still_runs(cells):
    namespace = {"__name__": "__main__"}
    todays = {cell for path in NOTEBOOKS for cell in code_in(path.name)}
    for cell in cells:
        if not (cell in todays and stands_alone(cell)):
            exec(cell, namespace)
    assert namespace["nc"] is nc
