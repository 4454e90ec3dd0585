"""What imports what."""

import json
import re
import subprocess
import sys

import pytest
from truth import ROOT


def test_the_core_loads_no_plotting_or_foreign_library():
    code = "import sys, npa_core; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").split())
    assert not loaded & {"matplotlib", "ipywidgets", "IPython", "networkx", "pyttb", "sparse"}


def test_the_save_hook_loads_no_numpy():
    settings = json.loads((ROOT / "npa_course/jupyter/server.json").read_text(encoding="utf-8"))
    (hook,) = settings["ServerApp"]["jpserver_extensions"]
    code = f"import sys, {hook}; print('numpy' in sys.modules)"
    assert (
        subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "False"
    )


LAYERS = {
    "npa_core": """checks coordinates kernels algebra newton_in_y supports search spectrum structure
        result solve iteration iterate npa methods gallery files equations saving classroom""",
    "npa_core/classroom": """extra notation deadline runs verdicts basins figures experiments
        exercises problems explorers""",
}


@pytest.mark.parametrize("package", LAYERS)
def test_imports_run_one_way(package):
    rank = {name: k for k, name in enumerate(LAYERS[package].split())}
    for path in (ROOT / package).rglob("*.py"):
        own, *inner = path.relative_to(ROOT / package).with_suffix("").parts
        if own != "__init__":
            dots = r"\." * (1 + len(inner))
            for other in re.findall(rf"^from {dots}(\w+)", path.read_text(encoding="utf-8"), re.M):
                assert rank[other] < rank[own], f"{path.name} imports {other}"
