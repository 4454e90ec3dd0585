"""A real JupyterLab on this machine, as `start.py` launches it, driven through Chromium."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright
from truth import ROOT, unavailable

import start

PATIENCE = 90_000  # milliseconds; only a failure waits this long
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep off-screen cells in the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


def find_chromium(playwright):
    names = [
        os.environ.get("CHROMIUM", "chromium"),
        "google-chrome",
        "chromium-browser",
        playwright.chromium.executable_path,
    ]
    return next(filter(None, map(shutil.which, names)), None) or unavailable(
        "Chromium was not found: put it on PATH, or set CHROMIUM to its path."
    )


@contextmanager
def running_lab(folder):
    shutil.copytree(ROOT / "notebooks", folder / "root/notebooks")
    for name, settings in SETTINGS.items():
        path = folder / f"settings/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(settings))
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
    with sync_playwright() as playwright, (folder / "log").open("w") as log:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(playwright), args=OFFLINE
        )
        server = subprocess.Popen(
            [sys.executable, *start.command(options)[1:]], env=environment, stdout=log, stderr=log
        )
        try:
            yield Lab(browser, folder, _announcement(folder))
        finally:
            browser.close()
            server.terminate()
            server.wait(30)


def _announcement(folder):
    for _ in range(600):
        time.sleep(0.1)
        if "is running at" in (folder / "log").read_text():
            return json.loads(next(folder.glob("run/jpserver-*.json")).read_text())
    raise TimeoutError((folder / "log").read_text())


class Lab:
    def __init__(self, browser, folder: Path, server):
        self.browser, self.notebooks = browser, folder / "root/notebooks"
        self.url, self.token = server["url"], server["token"]
        self.page = None
        expect.set_options(timeout=PATIENCE)

    def open(self, name=None):
        self.close()
        self.page = self.browser.new_page(viewport={"width": 1280, "height": 720})
        self.page.set_default_timeout(PATIENCE)
        where = f"lab/tree/notebooks/{name}?reset&" if name else "?"
        self.page.goto(f"{self.url}{where}token={self.token}")
        self.page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
        )
        return self.page

    def command(self, name):
        self.page.evaluate(
            "name => window.jupyterapp.commands.execute(name).then(() => null)", name
        )

    def run_all(self):
        self.command("notebook:run-all-cells")
        expect(self.page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)

    def close(self):
        if self.page:
            self.page.evaluate("window.jupyterapp.serviceManager.sessions.shutdownAll()")
            self.page.context.close()
        self.page = None
