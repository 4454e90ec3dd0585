"""A real JupyterLab on this machine, as `start.py` launches it, driven through Chromium."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat
from playwright.sync_api import expect, sync_playwright

import start
from npa_course.lab import lab_environment

from .line import LOOPBACK, Line

ROOT = start.ROOT
PATIENCE = 90_000  # milliseconds; only a failure waits this long
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
# ipykernel 7 can overlook a request that comes just after a connection or with a reply, until the
# next connection.
KERNEL_ANSWERS = """async () => {
    const { kernel } = window.jupyterapp.shell.currentWidget.sessionContext.session;
    const pause = (ms) => new Promise((done) => setTimeout(done, ms));
    for (let tries = 0; tries < 10; tries++) {
        await pause(500);
        if (await Promise.race([kernel.requestKernelInfo(), pause(3000)])) return;
        await kernel.reconnect();
    }
    throw new Error("The kernel does not answer.");
}"""

IS_READY = "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
IMPORTS = "import npa_core as nc\nimport npa_classroom as cr"
FORGET_WIDGETS = "import ipywidgets\nipywidgets.Widget.close_all()"
REPLACE_CELLS = """sources => {
    const book = window.jupyterapp.shell.currentWidget.model.sharedModel;
    const old = book.cells.length;
    book.insertCells(old, sources.map(source => ({ cell_type: "code", source })));
    book.deleteCellRange(0, old);
}"""

CLOSE_NOTEBOOKS = """async () => {
    await window.jupyterapp.serviceManager.sessions.shutdownAll();
    for (const tab of [...window.jupyterapp.shell.widgets("main")]) tab.context && tab.dispose();
}"""


class NoChromium(Exception):
    pass


def find_chromium(playwright: Any) -> str:
    names = [
        os.environ.get("CHROMIUM", "chromium"),
        "google-chrome",
        "chromium-browser",
        playwright.chromium.executable_path,
    ]
    for path in filter(None, map(shutil.which, names)):
        return path
    raise NoChromium("Chromium was not found: put it on PATH, or set CHROMIUM to its path.")


@contextmanager
def running_lab(folder: Path, python: str = sys.executable) -> Iterator["Lab"]:
    """The server and its kernels run in the environment of `python`, on a copy of the notebooks."""
    shutil.copytree(ROOT / "notebooks", folder / "root/notebooks")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    options = [
        *["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"],
        f"--ServerApp.root_dir={folder / 'root'}",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",
    ]
    places = {
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "spaces",
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "run",
    }
    environment = os.environ | {key: str(folder / name) for key, name in places.items()}
    environment |= lab_environment()
    environment["PYTHONIOENCODING"] = "utf-8"  # for the log
    # Widgets send their changes in the order of a set. This seed puts `value` before `max`.
    environment.setdefault("PYTHONHASHSEED", "1")
    line = Line(port)
    with sync_playwright() as playwright, (folder / "log").open("w", encoding="utf-8") as log:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(playwright), args=OFFLINE
        )
        server = subprocess.Popen(
            [python, *start.command(options)[1:]],
            cwd=folder,
            env=environment,
            stdout=log,
            stderr=log,
        )
        try:
            yield Lab(browser, folder, _announcement(folder), line)
        finally:
            browser.close()
            line.close()
            server.terminate()
            server.wait(30)


def _announcement(folder: Path) -> Any:
    for _ in range(600):
        time.sleep(0.1)
        if "is running at" in (folder / "log").read_text(encoding="utf-8"):
            return json.loads(next(folder.glob("run/jpserver-*.json")).read_text(encoding="utf-8"))
    raise TimeoutError((folder / "log").read_text(encoding="utf-8"))


class Lab:
    def __init__(self, browser: Any, folder: Path, server: dict[str, Any], line: Line) -> None:
        self.line = line
        self.browser, self.notebooks = browser, folder / "root/notebooks"
        self.url, self.token, self.pid = server["url"], server["token"], server["pid"]
        self.settings = (
            folder / "settings/@jupyterlab/notebook-extension/tracker.jupyterlab-settings"
        )
        self.settings.parent.mkdir(parents=True)
        self.page: Any = None
        self._device: dict[str, Any] | None = None  # of the page, if `show` may use it again
        self._is_plain = False  # if `switch_to` may
        expect.set_options(timeout=PATIENCE)

    def open(
        self,
        name: str = "",
        screen: tuple[int, int] = (1280, 720),
        windowing: str = "none",
        round_trip: float | None = None,
        **device: Any,
    ) -> Any:
        """Open a notebook.

        With no windowing, cells off the screen stay in the page. "" is JupyterLab's default. With a
        `round_trip` in seconds, the page reaches the server through `line`.
        """
        self.close()
        settings = {"windowingMode": windowing} if windowing else {}
        self.settings.write_text(json.dumps(settings), encoding="utf-8")
        viewport = {"width": screen[0], "height": screen[1]}
        self.page = self.browser.new_page(viewport=viewport, **device)
        self.page.set_default_timeout(PATIENCE)
        where = f"lab/tree/notebooks/{name}?reset&" if name else "?"
        url = self.url if round_trip is None else f"http://{LOOPBACK}:{self.line.port}/"
        self.page.goto(f"{url}{where}token={self.token}")
        self._wait_for_kernel()
        self.line.round_trip = round_trip or 0.0
        return self.page

    def switch_to(self, name: str) -> Any:
        """Like `open`, and with a new kernel too, but in the page of the last `switch_to`."""
        if not self._is_plain:
            self.open(name)
            self._is_plain = True
            return self.page
        self.page.evaluate(CLOSE_NOTEBOOKS)
        self.add_tab(name)
        return self.page

    def add_tab(self, name: str) -> None:
        self.command("docmanager:open", path=f"notebooks/{name}")
        self._wait_for_kernel()

    def _wait_for_kernel(self) -> None:
        self.page.wait_for_function(IS_READY)
        self.page.evaluate(KERNEL_ANSWERS)

    def run(self, *cells: Any, **display: Any) -> Any:
        """Open and run a new notebook with these cells. A string stands for a cell of code."""
        made = [nbformat.v4.new_code_cell(it) if isinstance(it, str) else it for it in cells]
        book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(IMPORTS), *made])
        book.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        name = f"scratch{len(list(self.notebooks.iterdir()))}.ipynb"
        nbformat.write(book, self.notebooks / name)
        self.open(name, **display)
        self.run_all()
        return self.page

    def show(
        self,
        *cells: str,
        screen: tuple[int, int] = (1280, 720),
        round_trip: float = 0,
        **device: Any,
    ) -> Any:
        """Like `run`, but it saves time by using the page and the kernel of the last `show`.

        So the caller must leave both as they were, apart from the cells.
        """
        if device != self._device:
            self.run(*cells, screen=screen, round_trip=round_trip, **device)
            self._device = device
            return self.page
        self.line.mend()
        self.line.round_trip = 0.0
        self.page.set_viewport_size({"width": screen[0], "height": screen[1]})
        self.page.evaluate(REPLACE_CELLS, [FORGET_WIDGETS, *cells])
        self.run_all()
        self.line.round_trip = round_trip
        return self.page

    def command(self, name: str, **arguments: Any) -> None:
        self.page.evaluate(
            """([name, args, patience]) => new Promise((done, fail) => {
                window.jupyterapp.commands.execute(name, args).then(() => done(), fail);
                setTimeout(fail, patience, new Error(`${name} did not finish.`));
            })""",
            [name, arguments, 3 * PATIENCE],
        )

    def run_all(self) -> None:
        self.command("notebook:run-all-cells")
        expect(self.page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)
        self.page.evaluate(KERNEL_ANSWERS)

    def unfold(self) -> None:
        """Open every collapsed heading. An explorer may stand under one."""
        self.command("notebook:expand-all-headings")

    def close(self) -> None:
        self.line.mend()
        self.line.round_trip = 0.0
        if self.page:
            self.page.evaluate("window.jupyterapp.serviceManager.sessions.shutdownAll()")
            self.page.context.close()
        self.page = self._device = None
        self._is_plain = False


def place_in(picture: Any, across: float, up: float) -> tuple[float, float]:
    """The point on the screen for fractions of a picture's width and height."""
    picture.scroll_into_view_if_needed()
    box = picture.bounding_box()
    return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]
