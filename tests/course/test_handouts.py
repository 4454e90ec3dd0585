"""A handout holds what the lecturer meant, or is not made. And an update says what has changed."""

# ruff: noqa: F811  fixtures are imported

import json
import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from npa_course import material, solutions
from tests.course.test_fork import LAKE, ONE, exercise, fork, held, holds, obtained, use  # noqa: F401
from tests.course.test_own_copy import copy, mine  # noqa: F401
from tests.support.environments import run
from tests.support.lecturer_files import SOLVED, commit, git, put
from tests.support.printing import need
from tests.support.project import ROOT

POSIX = pytest.mark.skipif(os.name == "nt", reason="Windows has no run bit and no sh.")


def without_git(fork, monkeypatch):
    monkeypatch.setenv("PATH", str(fork))


def of_another_user(fork, monkeypatch):
    monkeypatch.setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)  # which may declare every folder safe
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")


def with_a_bad_setting(fork, monkeypatch):
    (fork / ".git/config").write_text("[", encoding="utf-8")


def with_no_commit(fork, monkeypatch):
    git(fork, "switch", "--orphan", "empty")


@pytest.mark.parametrize(
    "spoil, words",
    [
        (without_git, "could not be started"),
        (of_another_user, "safe.directory"),
        (with_a_bad_setting, "config"),
        (with_no_commit, "HEAD"),
    ],
)
def test_where_git_fails_no_handout_is_made(fork, mine, copy, monkeypatch, spoil, words):
    spoil(fork, monkeypatch)
    put(fork / "notebooks/exam.ipynb", "secret")
    with pytest.raises(SystemExit, match=f"(?s)git cannot tell what is committed.*{words}"):
        copy("--no-solutions")
    assert not mine.exists()
    assert words in copy() and holds(mine, "secret")  # a student's own copy is made, and says so


def test_a_commit_that_cannot_be_read_stops_the_copy(fork, mine, copy):
    put(fork / ".gitattributes", b"*.csv filter=broken")
    commit(fork)
    git(fork, "config", "filter.broken.required", "true")
    with pytest.raises(SystemExit, match="(?s)git cat-file says.*lake.csv"):
        copy("--no-solutions")
    assert not mine.exists()


@POSIX
def test_the_users_settings_for_git_change_nothing(fork, mine, copy, tmp_path):
    put(signer := tmp_path / "sign", b"#!/bin/sh\necho 'gpg: Good signature' >&2\n")
    signer.chmod(0o755)
    put(fork / LAKE, *exercise(text="Second edition."))
    commit(fork)
    head, _, message = git(fork, "cat-file", "commit", "HEAD").partition("\n\n")
    signature = "gpgsig -----BEGIN PGP SIGNATURE-----\n \n x\n -----END PGP SIGNATURE-----"
    put(signed := tmp_path / "signed", f"{head}\n{signature}\n\n{message}".encode())
    git(fork, "update-ref", "HEAD", git(fork, "hash-object", "-w", "-t", "commit", signed).strip())
    for setting in ["log.showSignature=true", f"gpg.program={signer}", "color.ui=always"]:
        git(fork, "config", *setting.split("="))
    assert "Good signature" in git(fork, "log", "-1", "--format=%H")
    assert copy("--no-solutions").count("\n") == 1 and holds(mine, "Second edition")


def test_a_file_under_git_lfs_arrives_whole_or_not_at_all(fork, use, mine, copy):
    need("git-lfs")
    git(fork, "lfs", "install", "--local")
    git(fork, "lfs", "track", "*.dat")
    put(fork / "notebooks/big.dat", b"1 2 3")
    commit(fork)
    assert git(fork, "cat-file", "blob", "HEAD:notebooks/big.dat").startswith("version ")
    assert "big.dat" not in copy("--no-solutions")
    assert (mine / "notebooks/big.dat").read_bytes() == b"1 2 3"

    shutil.rmtree(mine)
    use(download := obtained(fork, "zip", "download"))
    pointer = git(fork, "cat-file", "blob", "HEAD:notebooks/big.dat").encode()
    put(download / "notebooks/big.dat", pointer)  # as in a ZIP from a host
    os.utime(download / "notebooks/big.dat", (0, 0))
    with pytest.raises(SystemExit, match="big.dat is only a pointer"):
        copy("--no-solutions")
    assert "big.dat is only a pointer" in copy() and not (mine / "notebooks/big.dat").exists()


def pasted(text, *names):
    return new_markdown_cell(text, attachments={it: {"image/png": f"{it}bytes"} for it in names})


@pytest.mark.parametrize(
    "opening",
    [
        "<details><summary>Solution</summary>",
        "<details>\n<summary>Solution</summary>",
        "<details open>\r\n\r\n  <summary class='a'>\n  <b>Solution:</b>\n  </summary>",
    ],
)
def test_a_solution_goes_with_its_pictures_and_all_its_cells(fork, mine, copy, opening):
    hint = "<details><summary>Hint</summary>![](attachment:a%20b.png)</details>"
    put(
        fork / LAKE,
        pasted(
            f"{hint}\n{opening}![](attachment:zanzibar.png)</details>", "a b.png", "zanzibar.png"
        ),
        f"Before.\n{opening}\n\nzanzibar",
        new_code_cell("print('zanzibar </details>')"),
        pasted("<details><summary>Why</summary>zanzibar</details>", "zanzibar.png"),
        "zanzibar\n</details>\nAfter.",
        f"{opening}zanzibar",
        "</details>",
        new_code_cell("level = ..."),
    )
    commit(fork)
    assert "seems to hold" not in copy("--no-solutions") and not holds(mine, "zanzibar")
    nbformat.validate(notebook := nbformat.read(mine / LAKE, 4))
    assert [it.source for it in notebook.cells] == [hint, "Before.", "\nAfter.", "", "level = ..."]
    assert list(notebook.cells[0].attachments) == ["a b.png"]


def test_a_solution_with_no_end_stops_the_handout(fork, mine, copy):
    put(fork / LAKE, "Find it.", solutions.FOLD_OUT, new_code_cell("4"), SOLVED)
    commit(fork)
    with pytest.raises(SystemExit, match=f"cell 2 of {LAKE} has no </details>"):
        copy("--no-solutions")
    assert not mine.exists() and "Copied 2" in copy()


def test_a_file_that_only_a_solution_shows_is_named(fork, copy):
    put(
        fork / LAKE, "[data](grid.json)", SOLVED.replace("zanzibar", "[a](lake.csv) [b](grid.json)")
    )
    commit(fork)
    said = copy("--no-solutions")
    assert "only a solution links to notebooks/lake.csv" in said and "grid.json" not in said


KILLED = """
import os, pathlib, sys
from npa_course import __main__, material
material.HOME, replace = pathlib.Path(sys.argv[1]), os.replace
def replace_and_die(draft, path):
    replace(draft, path)
    if "notebooks" in path.parts:
        os._exit(9)
os.replace = replace_and_die
__main__.main([sys.argv[2], "--no-lab", "--no-solutions", "--only=week3_lake"])
"""


def test_a_run_that_is_killed_is_finished_as_it_was_meant(fork, mine, copy):
    assert subprocess.run([sys.executable, "-c", KILLED, fork, mine], cwd=ROOT).returncode == 9
    assert len(held(mine)) == 1
    copy()
    assert (mine / LAKE).exists() and not (mine / ONE).exists() and not holds(mine, "zanzibar")


def test_a_damaged_record_is_no_reason_to_hand_out_the_rest(fork, mine, copy):
    copy("--no-solutions", "--only=1")
    put(mine / material.RECORD, b"")
    with pytest.raises(SystemExit, match="is damaged"):
        copy()
    assert not (mine / LAKE).exists() and "Held back" in copy("--no-solutions", "--only=1")


def test_the_student_is_told_what_is_added_renamed_and_withdrawn(fork, mine, copy):
    for name in ("gone", "reworked"):
        put(fork / f"notebooks/{name}.ipynb", name)
    commit(fork)
    copy()
    put(mine / LAKE, *exercise("'my answer'"))
    put(mine / "notebooks/reworked.new.ipynb", "my other answer")
    before = held(mine)
    git(fork, "mv", LAKE, "notebooks/week4_lake.ipynb")
    git(fork, "rm", "notebooks/gone.ipynb", "notebooks/reworked.ipynb")
    put(fork / "notebooks/added.ipynb", "reworked, and more")
    commit(fork)
    *lines, _ = copy().replace("notebooks/", "").splitlines()
    among = "no longer in the course. If it was renamed, it is among added.ipynb, week4_lake.ipynb."
    assert lines == [
        "added.ipynb: new in your copy.",
        "week4_lake.ipynb: new in your copy.",
        f"gone.ipynb: {among} The old file stays, and you have not edited it.",
        f"reworked.ipynb: {among} Your answers stay in reworked.new.ipynb.",
        "week3_lake.ipynb: renamed to week4_lake.ipynb. Your answers stay in week3_lake.ipynb.",
    ]
    assert before.items() <= held(mine).items() and copy().count("\n") == 1
    assert json.loads((mine / material.RECORD).read_bytes())["format"] == 1


@POSIX
@pytest.mark.parametrize("way", ["clone", "folder"])
def test_a_script_keeps_its_run_bit(fork, way, use, mine, copy):
    script = "notebooks/run.sh"
    for word, mode in [("first", 0o644), ("first", 0o755), ("second", 0o755)]:
        put(fork / script, f"#!/bin/sh\necho {word}".encode())
        (fork / script).chmod(mode)
        commit(fork)
        if way == "folder":  # as in a wheel
            plain = shutil.copytree(
                fork, mine.with_name(f"{word}{mode}"), ignore=lambda *_: [".git", "npa_course"]
            )
            use(plain)
        copy()
        assert os.access(mine / script, os.X_OK) == (mode == 0o755)
    assert run(mine / script, cwd=mine) == "second\n"
    assert not os.access(mine / "notebooks/lake.csv", os.X_OK)


def test_what_a_desktop_leaves_behind_is_no_work(fork, mine, copy):
    before = held(fork)
    for name in ["Thumbs.db", "._lake.csv", "desktop.ini", "~$marks.xlsx", "__MACOSX/a.ipynb"]:
        put(fork / name, b"\0")
        put(fork / "notebooks" / name, b"\0")
    assert copy().count("\n") == 1 and held(mine) == before and not (mine / "Thumbs.db").exists()
