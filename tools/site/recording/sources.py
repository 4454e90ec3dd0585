"""A digest of all the code that a recording may depend on."""

import hashlib
from importlib.metadata import version
from pathlib import Path

import npa_classroom
import npa_core
import npa_files

PACKAGES = (npa_core, npa_files, npa_classroom)
FOLDERS = (*(Path(package.__path__[0]) for package in PACKAGES), Path(__file__).parent)
LIBRARIES = ("contourpy", "ipywidgets", "matplotlib", "networkx", "numpy", "scipy")


def code_digest() -> str:
    digest = hashlib.sha256(" ".join(map(version, LIBRARIES)).encode())
    for folder in FOLDERS:
        for path in sorted(folder.rglob("*")):
            if path.is_file() and path.suffix != ".pyc":
                digest.update(path.relative_to(folder).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()
