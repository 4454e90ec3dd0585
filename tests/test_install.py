"""Real installs into empty environments. They need the package index."""

import shutil
import subprocess
import sys
import venv

import pytest
from hosts import copy_of_the_project, python_in, run
from truth import unavailable

SOLVE = "import npa_core as nc; print(nc.solve(*nc.gallery.two_solutions()).x)"


@pytest.fixture(scope="module")
def online(tmp_path_factory):
    folder = tmp_path_factory.mktemp("download")
    command = [sys.executable, "-m", "pip", "download", "--no-deps", "--retries=1", "hatchling"]
    if subprocess.run(command, cwd=folder, capture_output=True).returncode:
        unavailable("The package index cannot be reached.")


@pytest.fixture
def checkout(tmp_path, online):
    return copy_of_the_project(tmp_path)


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
        assert (tmp_path / "env/etc/jupyter/jupyter_server_config.d/npa_core.json").exists()
        run(empty, "-c", "import npa_save_hook", cwd=tmp_path)
        run(empty, "-m", "pip", "uninstall", "-y", "npa-core", cwd=tmp_path)


def test_start_installs_once_and_mends_an_interrupted_install(checkout):
    (checkout / "requirements.txt").write_text(
        "iniconfig\n", encoding="utf-8"
    )  # small, to keep this quick
    (checkout / "tools/bench.py").write_text(
        "import sys, iniconfig; print(iniconfig.IniConfig, sys.argv[1:])", encoding="utf-8"
    )

    def start():
        return run(sys.executable, checkout / "start.py", "bench", "-x", cwd=checkout.parent)

    (checkout / ".venv").mkdir()  # cut short before it had a Python
    assert "Setting up" in start()
    second = start()
    assert "Setting up" not in second and "IniConfig'> ['-x']" in second
    next(checkout.glob(".venv/**/site-packages/iniconfig/__init__.py")).unlink()
    (checkout / ".venv/installed.txt").write_text(
        "installing", encoding="utf-8"
    )  # cut short inside a package
    assert "IniConfig" in start()
