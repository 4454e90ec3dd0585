"""Real installs into empty environments. They need the package index."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import venv
import zipfile
from pathlib import Path
from unittest.mock import Mock

import pytest
from jupyter_server.services.config import ConfigManager

import start as starter
from npa_course import lab
from tests.support.environments import copy_of_the_project, python_in, run
from tests.support.lecturer_files import commit, git, put
from tests.support.project import ALL_NOTEBOOKS, ROOT
from tests.support.skipping import optional, thorough_after_first, unavailable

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


@pytest.mark.thorough
def test_a_wheel_and_a_git_url(checkout, empty, tmp_path):
    run(empty, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, checkout, cwd=tmp_path)
    git(checkout, "init")
    commit(checkout)
    put(theirs := tmp_path / "env/etc/jupyter/jupyter_nbconvert_config.json", b'{"mine": 1}')
    for source in [next(tmp_path.glob("*.whl")), f"git+{checkout.as_uri()}"]:
        run(empty, "-m", "pip", "install", source, cwd=tmp_path)
        assert run(empty, "-c", SOLVE, cwd=tmp_path).strip() == "[0. 2.]"
        settings = {it.name for it in (tmp_path / "env/etc").rglob("*.*") if it.is_file()}
        assert settings == {"npa_core.json", theirs.name}
        run(empty, "-c", "import npa_save_hook; from npa_core import load_tensor", cwd=tmp_path)
        for name in ("npa_classroom", "npa_core.classroom"):
            with pytest.raises(AssertionError, match=r"needs the classroom extra"):
                run(empty, "-c", f"import {name}", cwd=tmp_path)
        advice = r"(?s)Copied \d+ notebooks.*npa-core\[course\]"
        with pytest.raises(AssertionError, match=advice):
            run(empty.with_name("npa-course"), cwd=tmp_path)
        for path in [*ALL_NOTEBOOKS, ROOT / "docs/reference.md"]:
            copied = tmp_path / "my-npa-course" / path.relative_to(ROOT)
            assert copied.read_text(encoding="utf-8") == path.read_text(encoding="utf-8")
        shutil.rmtree(tmp_path / "my-npa-course")
        run(empty, "-m", "pip", "uninstall", "-y", "npa-core", cwd=tmp_path)
        assert theirs.read_bytes() == b'{"mine": 1}'


@pytest.mark.thorough
def test_start_installs_once_and_mends_an_interrupted_install(checkout):
    checkout = checkout.rename(checkout.with_name("Łódź"))
    settings = (checkout / "pyproject.toml").read_text(encoding="utf-8")
    small = re.sub("(?m)^dependencies = .*", 'dependencies = ["iniconfig"]', settings)  # for speed
    (checkout / "pyproject.toml").write_text(small, encoding="utf-8")
    (checkout / "requirements.txt").write_text("-e .", encoding="utf-8")
    (checkout / "tools/bench.py").write_text(
        "import sys, iniconfig; print(iniconfig.IniConfig, sys.argv[1:])", encoding="utf-8"
    )

    def start():
        return run(sys.executable, checkout / "start.py", "bench", "-x", cwd=checkout.parent)

    (checkout / ".venv").mkdir()  # cut short before it had a Python
    with pytest.raises(AssertionError, match="(?s)No module named 'numpy'.*cannot be imported"):
        start()
    (checkout / "npa_core/__init__.py").write_text("", encoding="utf-8")
    next(checkout.glob(".venv/**/site-packages/iniconfig/__init__.py")).unlink()  # half a package
    assert "Setting up" in start()
    second = start()
    assert "Setting up" not in second and "IniConfig'> ['-x']" in second
    (note,) = checkout.glob(".venv/**/site-packages/*npa_core.pth")
    assert note.read_bytes().isascii()  # so it means the same in every code page


@pytest.mark.parametrize("has_python", thorough_after_first([False, True]))
def test_an_environment_that_is_there_is_never_emptied(tmp_path, monkeypatch, has_python):
    monkeypatch.setattr(starter, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(starter, "PYTHON", python_in(tmp_path))
    put(tmp_path / "mine.txt", b"mine")
    if has_python:
        venv.create(tmp_path)  # with no pip, as uv makes it
        starter.provide_pip()
        assert "pip" in run(python_in(tmp_path), "-m", "pip", "--version", cwd=tmp_path)
    else:
        with pytest.raises(SystemExit, match="Rename that folder"):
            starter.provide_pip()
    assert (tmp_path / "mine.txt").read_bytes() == b"mine"


def test_only_a_jupyterlab_that_we_start_has_its_news_silenced(monkeypatch, tmp_path):
    def news():
        found = ConfigManager(config_dir_name="labconfig").get("default_setting_overrides")
        return found.get("@jupyterlab/apputils-extension:notification", {}).get("fetchNews")

    monkeypatch.setattr(os, "environ", os.environ | {"JUPYTER_CONFIG_PATH": str(tmp_path)})
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setattr(lab, "signal", Mock())
    monkeypatch.setattr(lab, "subprocess", Mock())
    monkeypatch.chdir(tmp_path)
    assert news() is None
    lab.become(lab.lab_command(sys.executable, [], tmp_path), tmp_path)
    assert news() == "false" and os.environ["JUPYTER_CONFIG_PATH"].startswith(str(tmp_path))


def test_the_books_tools_are_installed_on_first_use_only(tmp_path, monkeypatch):
    installed = []
    monkeypatch.setattr(starter, "STAMP", tmp_path / "installed.txt")
    monkeypatch.setattr(starter, "BOOK_STAMP", tmp_path / "book.txt")
    monkeypatch.setattr(starter, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(starter, "PYTHON", Path(sys.executable))
    monkeypatch.setattr(starter, "provide_pip", lambda: None)
    monkeypatch.setattr(starter, "become", lambda command, folder: folder)
    monkeypatch.setattr(
        subprocess, "run", lambda words, **_: installed.append(words[-1]) or Mock(returncode=0)
    )
    monkeypatch.chdir(tmp_path)
    assert starter.main(["course", "mine"]) == tmp_path.resolve() and ".[book]" not in installed
    assert starter.main(["site"]) == starter.main(["site"]) == ROOT
    assert installed.count(".[book]") == installed.count("requirements.txt") == 1


@pytest.mark.thorough
def test_an_sdist_and_its_wheel_hold_what_is_committed_and_no_more(checkout, tmp_path):
    optional("build")
    names = ["notebooks/week 3/build/lake.bin", "notebooks/checks.py"]
    put(checkout / ".gitignore", b"build/")
    for name in names:
        put(checkout / name, b"#\xff")
    (checkout / names[1]).chmod(0o755)
    git(checkout, "init")
    git(checkout, "add", "-f", *names)
    commit(checkout)
    for name in ("notebooks/checks.py", "notebooks/answers.txt"):
        put(checkout / name, b"my answer")
    put(checkout / "exams/draft.txt", b"my answer")
    run(sys.executable, "-m", "build", "--outdir", tmp_path, checkout, cwd=tmp_path)  # as uv does
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as sdist:
        assert not any(b"my answer" in sdist.extractfile(it).read() for it in sdist if it.isfile())
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), tmp_path / "unpacked", "zip")
    run(
        sys.executable, "-m", "npa_course", tmp_path / "copy", "--no-lab", cwd=tmp_path / "unpacked"
    )
    assert [(tmp_path / "copy" / name).read_bytes() for name in names] == [b"#\xff"] * 2
    assert not (tmp_path / "copy/notebooks/answers.txt").exists()
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        may_run = [bool(wheel.getinfo(f"npa_course/{it}").external_attr >> 16 & 1) for it in names]
    assert may_run == [False, True] or os.name == "nt"
