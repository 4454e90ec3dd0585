"""Environments with the versions that Binder and Colab have, and the course installed on top."""

import os
import shutil
import subprocess
from functools import cache
from pathlib import Path

import pytest

from tests.support.project import PACKAGES, ROOT
from tests.support.skipping import unavailable

# From repo2docker's locked base environment and from googlecolab/backend-info, both of 2026.
VERSIONS = {
    "binder": "ipykernel==7.0.1 ipywidgets==8.1.7 jupyter_server==2.17.0 jupyterlab==4.4.9",
    "colab": """anywidget==0.9.21 ipykernel==6.17.1 ipython==7.34.0 ipywidgets==7.7.1
        jupyter_client==7.4.9 matplotlib==3.10.0 mpmath==1.3.0 networkx==3.6.1 numpy==2.1.3
        scipy==1.16.3 traitlets==5.7.1 widgetsnbextension==3.6.10""",
}
INSTALL = {"binder": ["-r", "binder/requirements.txt"], "colab": [".[classroom]"]}


def run(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=environment | {"PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        encoding="utf-8",
        timeout=1200,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def python_in(folder):
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def copy_of_the_project(folder):
    ignored = shutil.ignore_patterns(".*", "__pycache__", "build", "site", "venv", "my-npa-course")
    return shutil.copytree(ROOT, folder / "a checkout", ignore=ignored)


def require_history(release):
    if not shutil.which("git"):
        unavailable("git is not installed.")
    if subprocess.run(["git", "cat-file", "-e", release], cwd=ROOT, capture_output=True).returncode:
        pytest.skip("This download lacks the history of the releases.")


def unpack_release(release, folder):
    require_history(release)
    run("git", "archive", "-o", folder.with_suffix(".zip"), release, "npa_core", cwd=ROOT)
    shutil.unpack_archive(folder.with_suffix(".zip"), folder)
    return folder


def find_python(version):
    """On PATH, or among pyenv's. A shim on PATH may exist and still not run."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for path in [shutil.which(f"python{version}"), *pyenv.glob(f"versions/{version}.*/bin/python")]:
        if path and not subprocess.run([path, "-V"], capture_output=True).returncode:
            return path
    return unavailable(f"Python {version} was found neither on PATH nor in pyenv.")


@cache
def host(name, folder):
    """Its Python, and what pip lists there before and after the course is installed."""
    folder /= name
    checkout, python = copy_of_the_project(folder), python_in(folder / "env")
    run(find_python("3.12"), "-m", "venv", folder / "env", cwd=folder)

    def pip(*arguments):
        return run(python, "-m", "pip", *arguments, cwd=checkout)

    # The old widget packages ask for some Notebook. From 7 on it brings JupyterLab; Colab has none.
    pip("install", *VERSIONS[name].split(), *["notebook<7"] * (name == "colab"))
    before = set(pip("list", "--format=freeze").split())
    pip("install", *INSTALL[name])
    for package in PACKAGES:
        shutil.rmtree(checkout / package)
    run(python, "-c", "import npa_classroom", cwd=folder)  # or a kernel warns of a font cache
    return str(python), before, set(pip("list", "--format=freeze").split())
