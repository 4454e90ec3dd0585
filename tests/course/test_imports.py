"""What imports what."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from npa_course import work
from tests.support.project import PACKAGES, ROOT
from tests.support.skipping import optional


def test_the_core_loads_no_plotting_or_foreign_library():
    code = "import sys, npa_core; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").split())
    assert not loaded & {"matplotlib", "ipywidgets", "IPython", "networkx", "pyttb", "sparse"}
    assert loaded & set(PACKAGES) == {"npa_core"}


def test_the_save_hook_loads_no_numpy():
    settings = json.loads((ROOT / "npa_course/jupyter/server.json").read_text(encoding="utf-8"))
    (hook,) = settings["ServerApp"]["jpserver_extensions"]
    code = f"import sys, {hook}; print('numpy' in sys.modules)"
    assert (
        subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "False"
    )


def test_our_own_folders_are_not_taken_for_a_students():
    assert len(PACKAGES) == 4 and set(PACKAGES) <= work.OUR_FOLDERS


@pytest.mark.thorough
def test_the_rule_for_imports_catches_each_way_of_breaking_it(tmp_path):
    """CI runs lint-imports on the package itself."""
    optional("importlinter")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package)
    planted = {
        "npa_core/supports": "def f():\n    from .solve import solve",
        "npa_core/kernels/tensor": "from .. import search",
        "npa_core/spectrum": "import npa_core.structure",
        "npa_core/npa": "import npa_classroom",
        "npa_core/solve": "from npa_files import load_tensor",
        "npa_core/result": "import matplotlib",
        "npa_core/search": "from . import classroom",
        "npa_files/save": "import npa_classroom.notation",
        "npa_course/links": "import npa_core",
        "npa_classroom/notation": "from npa_classroom.verdicts import *",
        "npa_classroom/figures/style": "from ..explorers import frame",
    }
    for name, line in planted.items():
        with (tmp_path / f"{name}.py").open("a", encoding="utf-8") as file:
            file.write(f"{line}\n")
    code = "from importlinter.cli import lint_imports_command as lint; lint(['--no-cache'])"
    wide = os.environ | {"COLUMNS": "500", "PYTHONIOENCODING": "utf-8"}
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=wide, capture_output=True)
    named = re.findall(r"(?m)^- +(\S+) -> \S+ \(l\.\d+\)", done.stdout.decode())
    assert done.returncode and {name.replace("/", ".") for name in planted} <= set(named)
