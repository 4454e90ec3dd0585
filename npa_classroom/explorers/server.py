"""Whether the Jupyter server that started this kernel can show an explorer.

A widget's JavaScript comes from the server's environment, which on a hub is often not ours.
"""

import json
import os
from functools import cache
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import urlsplit

from IPython import get_ipython

EXTENSIONS = {"anywidget": "anywidget", "jupyterlab_widgets": "@jupyter-widgets/jupyterlab-manager"}


@cache
def missing_packages() -> list[str]:
    """Those that JupyterLab there lacks. None if there is no such server, or it does not say."""
    try:
        # Beside the kernel's connection file, the server has noted its own address.
        folder = Path(get_ipython().config.IPKernelApp["connection_file"]).parent
        note = folder / f"jpserver-{os.environ['JPY_PARENT_PID']}.json"
        address = json.loads(note.read_bytes())["url"]
        if _status(address, "static/lab/package.json") != 200:
            return []
        return [
            package
            for package, name in EXTENSIONS.items()
            if _status(address, f"lab/extensions/{name}/package.json") == 404
        ]
    except (AttributeError, HTTPException, LookupError, OSError, TypeError, ValueError):
        return []


def _status(address: str, file: str) -> int:
    """The server's answer to a request for one of its public files, which needs no token."""
    parts = urlsplit(address)
    connection = HTTPConnection(parts.netloc, timeout=2)
    try:
        connection.request("HEAD", parts.path + file)
        return connection.getresponse().status
    finally:
        connection.close()
