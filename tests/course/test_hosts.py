"""Binder's and Colab's versions. Binder's also go through the browser, in test_browser.py.

Colab's front end is not public, so here we play its part in a real kernel, message by message.
"""

import nbformat
import pytest
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpec

from npa_course.save_hook import WIDGET
from tests.support.environments import host
from tests.support.project import NOTEBOOKS

pytestmark = pytest.mark.thorough


@pytest.mark.parametrize("name", ["binder", "colab"])
def test_installing_changes_no_version_that_the_host_has(name, tmp_path_factory):
    _, before, after = host(name, tmp_path_factory.getbasetemp())
    assert before < after
    if name == "colab":
        assert [line.partition("==")[0] for line in after - before] == ["npa-core"]
        assert not any(line.startswith("jupyterlab==") for line in after)


class FrontEnd:
    """Keeps the state of every widget, as a browser would. Any error or warning fails."""

    def __init__(self, client):
        self.client, self.models, self.displayed = client, {}, []

    def listen(self, request):
        """Returns all the text and HTML that was shown."""
        shown = ""
        for _ in range(100_000):
            message = self.client.get_iopub_msg(timeout=600)
            kind, content = message["msg_type"], message["content"]
            assert kind != "error" and content.get("name") != "stderr", content
            data = content.get("data", {})
            shown += content.get("text") or data.get("text/html") or data.get("text/plain", "")
            if kind in ("comm_open", "comm_msg"):
                model = self.models.setdefault(content["comm_id"], {"id": content["comm_id"]})
                model.update(data.get("state", {}))
            elif WIDGET in data:
                self.displayed.append(self.models[data[WIDGET]["model_id"]])
            elif (
                content == {"execution_state": "idle"}
                and message["parent_header"].get("msg_id") == request
            ):
                return shown

    def execute(self, code):
        return self.listen(self.client.execute(code))

    def tell(self, model, buffers=(), **data):
        session = self.client.session
        message = session.msg("comm_msg", {"comm_id": model["id"], "data": data})
        session.send(self.client.shell_channel.socket, message, buffers=list(buffers))
        self.listen(message["header"]["msg_id"])

    def set(self, model, **state):
        model.update(state)
        self.tell(model, method="update", state=state)

    def send(self, model, buffers=(), **content):
        self.tell(model, buffers, method="custom", content=content)

    def within(self, model):
        children = [
            self.models[name.removeprefix("IPY_MODEL_")] for name in model.get("children", [])
        ]
        return [model, *(part for child in children for part in self.within(child))]

    def find(self, box, key, value=None):
        parts = self.within(box)
        return next(part for part in parts if key in part and value in (None, part[key]))


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    python, *_ = host("colab", tmp_path_factory.getbasetemp())
    manager = KernelManager()
    manager._kernel_spec = KernelSpec(argv=[python, "-m", "ipykernel", "-f", "{connection_file}"])
    manager.start_kernel(cwd=tmp_path_factory.mktemp("content"))
    client = manager.blocking_client()
    client.start_channels()
    client.wait_for_ready(120)
    yield client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


@pytest.fixture
def colab(kernel):
    front_end = FrontEnd(kernel)
    front_end.execute("%reset -f")
    return front_end


def another_state(control):
    kind = control["_model_name"]
    if kind == "DropdownModel" and not control["disabled"]:
        return {"index": int(control["index"] == 0)}
    if kind.endswith("SliderModel") and control["min"] < control["max"]:
        return {"value": control["min" if control["value"] > control["min"] else "max"]}
    return {"value": not control["value"]} if kind == "ToggleButtonModel" else None


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_its_controls_and_each_cell_again_on_colab(colab, path):
    """The last of these needs no host. It is here to save running each notebook once more."""
    cells = [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]
    shown = [colab.execute(cell.source) for cell in cells]
    stills = [
        out for cell in cells for out in cell.outputs if "npa_core/still" in out.get("metadata", {})
    ]
    assert len(colab.displayed) == len(stills)
    operate_all(colab)
    for cell, first in zip(cells[::-1], shown[::-1], strict=True):
        again = colab.execute(cell.source)
        is_timed = "timing" in cell.metadata.get("tags", []) or "being refined" in first + again
        assert is_timed or again == first, cell.source


def operate_all(colab):
    for box in colab.displayed:
        picture = colab.find(box, "source")

        def look(picture=picture):
            layers = [f"layer{k}" for k in range(picture["depth"])]
            return [picture[key] for key in ("source", *layers, "wake_in")]

        for left, bottom, right, top in picture["pads"][:1]:
            before, places = look(), [name[:2] for name in picture["names"]]
            at = places[0] if places else [0.36 * right + 0.64 * left, 0.82 * top + 0.18 * bottom]
            colab.send(picture, event="press", at=at)
            assert picture["answered"] == 1 and (look() != before or not picture["draggable"])
        # Last to first, because the first control may replace the others.
        for control in colab.within(box)[::-1]:
            if state := another_state(control):
                before, old = look(), {key: control[key] for key in state}
                colab.set(control, **state)
                assert look() != before or control["description"] == "more", control["description"]
                colab.set(control, **old)
        colab.send(picture, event="sync", number=5, narrow=True)
        assert picture["answered"] == 5 and picture["aspect"] < 1.3
        assert "went wrong" not in str(colab.within(box))


def test_a_basin_map_is_refined_on_colab(colab):
    colab.execute("import npa_classroom as cr\ncr.explore(basins='QCA')")
    picture = colab.find(colab.displayed[0], "source")
    assert "being refined" in picture["alt"]
    for _ in range(5000):
        if picture["wake_in"] is not None:
            colab.send(picture, event="wake")
    assert "from 337 " in picture["alt"] and "being refined" not in picture["alt"]


def test_typing_and_uploading_on_colab(colab):
    colab.execute("import npa_classroom as cr\ncr.Workbench()")
    (box,) = colab.displayed
    report = colab.find(box, "_dom_classes", ["npa-report"])
    colab.set(colab.find(box, "_model_name", "TextareaModel"), value="x1^2 = 49")
    colab.send(colab.find(box, "description", "Solve what I typed"), event="click")
    assert "Only (7)" in report["value"]
    A, b = (colab.find(box, "description", f"Upload {name}") for name in "Ab")
    colab.send(A, name="big.csv", size=11 * 2**20)
    assert "over 8 MB" in report["value"]
    colab.send(A, [b"1,1,1,4\n"], name="a.csv", size=8)
    colab.send(b, [b"36\n"], name="b.csv", size=3)
    assert "Only (3)" in report["value"]


def test_an_output_asks_colab_to_load_our_widgets(colab):
    colab.execute(
        """
import sys
from unittest.mock import Mock
sys.modules["google.colab.output"] = Mock(**{"_widgets._installed_url": "manager.js"})
import npa_classroom as cr
for shown in (cr.explore(), cr.Workbench("nonsense")):
    assert "manager.js" in str(shown._repr_mimebundle_()[1])
del sys.modules["google.colab.output"]
"""
    )
