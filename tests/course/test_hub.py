"""A server and a kernel in two environments, as on many a JupyterHub."""

import json
import sys
import sysconfig
import venv
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from npa_course.save_hook import WIDGET
from tests.support.environments import python_in
from tests.support.skipping import unavailable
from tools.lab import NoChromium, running_lab

pytestmark = pytest.mark.thorough


def bare_server(folder):
    """It has links to our JupyterLab and ipywidgets, but neither anywidget nor the course."""
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    ours = Path(sys.prefix)
    linked = [(it, packages / it.name) for it in Path(sysconfig.get_path("purelib")).iterdir()]
    for pattern in ["share/jupyter/lab", "share/jupyter/labextensions/*", "etc/jupyter/*.d/*"]:
        linked += [(it, folder / it.relative_to(ours)) for it in ours.glob(pattern)]
    for source, link in linked:
        if "anywidget" not in source.name and "npa_" not in source.name:
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(source)
    kernel = {"argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]}
    (spec := folder / "share/jupyter/kernels/python3").mkdir(parents=True)
    kernel |= {"display_name": "Python 3", "language": "python"}
    (spec / "kernel.json").write_text(json.dumps(kernel), encoding="utf-8")
    return str(python_in(folder))


def test_without_anywidget_an_explorer_is_its_still_and_says_what_is_needed(tmp_path):
    try:
        with running_lab(tmp_path, bare_server(tmp_path / "server")) as lab:
            page = lab.run("cr.explore()", "cr.Workbench()")
            outputs = page.locator(".jp-OutputArea-output")
            expect(outputs.get_by_text("the Jupyter server lacks anywidget.")).to_have_count(2)
            expect(outputs.locator("img[alt*='NPA found']")).to_have_count(2)
            assert outputs.locator(".jupyter-widgets").count() == 0
            lab.command("docmanager:save")
            saved = nbformat.read(next(lab.notebooks.glob("scratch*")), 4)
    except NoChromium as error:
        unavailable(str(error))
    for cell in saved.cells[1:]:
        assert "image/png" in cell.outputs[0].data and WIDGET not in cell.outputs[0].data
