"""Real installs into empty environments. They need the package index."""

import os
import shutil
import subprocess
import sys
import venv

import pytest
from truth import ROOT, unavailable

SOLVE = "import npa_core as nc; print(nc.solve(*nc.gallery.two_solutions()).x)"


def run(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=environment,
        capture_output=True,
        text=True,
        timeout=1200,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def python_in(folder):
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


@pytest.fixture(scope="module")
def online(tmp_path_factory):
    folder = tmp_path_factory.mktemp("download")
    command = [sys.executable, "-m", "pip", "download", "--no-deps", "--retries=1", "hatchling"]
    if subprocess.run(command, cwd=folder, capture_output=True).returncode:
        unavailable("The package index cannot be reached.")


@pytest.fixture
def checkout(tmp_path, online):
    ignored = shutil.ignore_patterns(".*", "__pycache__", "site", "venv")
    return shutil.copytree(ROOT, tmp_path / "a checkout", ignore=ignored)


@pytest.fixture
def empty(tmp_path):
    venv.create(tmp_path / "env", with_pip=True)
    yield python_in(tmp_path / "env")
    shutil.rmtree(tmp_path / "env")


def test_a_wheel_and_a_git_url(checkout, empty, tmp_path):
    if not shutil.which("git"):
        unavailable("git is not installed.")
    run(empty, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, checkout, cwd=tmp_path)
    run("git", "init", cwd=checkout)
    run("git", "add", ".", cwd=checkout)
    run(
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@localhost",
        "commit",
        "-m",
        "All",
        cwd=checkout,
    )
    for source in [next(tmp_path.glob("*.whl")), f"git+{checkout.as_uri()}"]:
        run(empty, "-m", "pip", "install", source, cwd=tmp_path)
        assert run(empty, "-c", SOLVE, cwd=tmp_path).strip() == "[0. 2.]"
        run(empty, "-m", "pip", "uninstall", "-y", "npa-core", cwd=tmp_path)


def test_binder_installs_all_that_the_first_notebook_needs(checkout, empty):
    run(
        empty, "-m", "pip", "install", "--no-compile", "-r", "binder/requirements.txt", cwd=checkout
    )
    shutil.rmtree(checkout / "npa_core")
    first = ["--execute", "--to=markdown", "--stdout", "00_start_here.ipynb"]
    assert "[1.0, 2.0]" in run(empty, "-m", "nbconvert", *first, cwd=checkout / "notebooks")
    assert (empty.parent.parent / "etc/jupyter/jupyter_server_config.d/npa_core.json").exists()


def test_start_installs_once_and_mends_an_interrupted_install(checkout):
    (checkout / "requirements.txt").write_text("iniconfig\n")  # small, to keep this quick
    (checkout / "tests/benchmark.py").write_text(
        "import sys, iniconfig; print(iniconfig.IniConfig, sys.argv[1:])"
    )

    def start():
        return run(sys.executable, checkout / "start.py", "bench", "-x", cwd=checkout.parent)

    (checkout / ".venv").mkdir()  # cut short before it had a Python
    assert "Setting up" in start()
    second = start()
    assert "Setting up" not in second and "IniConfig'> ['-x']" in second
    next(checkout.glob(".venv/**/site-packages/iniconfig/__init__.py")).unlink()
    (checkout / ".venv/installed.txt").write_text("installing")  # cut short inside a package
    assert "IniConfig" in start()
