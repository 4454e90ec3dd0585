"""A lecturer's fork, its students' clones and forks, and what `npa-course` makes of each."""

# ruff: noqa: F811  fixtures are imported

import json
import os
import shutil
import zipfile

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from npa_course import material, solutions
from npa_course.links import with_links, without_links_to
from tests.course.test_own_copy import copy, mine  # noqa: F401
from tests.support.lecturer_files import SOLVED, commit, git, put
from tests.support.project import NOTEBOOKS, ROOT
from tests.support.skipping import thorough_after_first
from tools import refresh

ONE, LAKE = "notebooks/01_one.ipynb", "notebooks/week3_lake.ipynb"
FILES = {
    "notebooks/lake.csv": b"0\r\n8\r\n",
    "notebooks/checks.py": b"",
    "notebooks/week 4/Übung [1].bin": b"\0\xff\r\n",
    "notebooks/grid.json": b'{"cells": []}',
    "notebooks/LICENSE": b"free",
}


def exercise(answer="...", text="Find it."):
    return text, new_code_cell(f"level = {answer}", id="level"), SOLVED


def held(folder, pattern="notebooks/**/*"):
    paths = [path for path in folder.glob(pattern) if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def holds(folder, word):
    return any(word.encode() in content for content in held(folder).values())


@pytest.fixture
def use(monkeypatch):
    return lambda home: monkeypatch.setattr(material, "HOME", home)


@pytest.fixture
def fork(tmp_path, monkeypatch, use):
    """The lecturer's clone. Its first commit is ours, and its second adds the lecturer's files."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(material, "LIST", tmp_path / "list.json")
    put(material.LIST, b"{}")
    fork = tmp_path / "fork"
    put(fork / ONE, *exercise())
    material.add_to_list(ONE, (fork / ONE).read_bytes())
    for name in ("start.py", "npa_core/py.typed"):
        put(fork / name, (ROOT / name).read_bytes())
    put(fork / material.ARCHIVE, b"$Format:%H$")  # even if these tests came in a ZIP
    put(fork / ".gitattributes", f"{material.ARCHIVE} export-subst".encode())
    git(fork, "init", "--initial-branch=main")
    commit(fork, "author")
    put(fork / LAKE, *exercise())
    for name, content in FILES.items():
        put(fork / name, content)
    commit(fork)
    use(fork)
    return fork


def obtained(fork, way, name):
    place = fork.with_name(name)
    if way == "clone":
        git(fork, "clone", fork, place)
    elif way == "zip":
        git(fork, "archive", "--output", place.with_suffix(".zip"), "HEAD")
        shutil.unpack_archive(place.with_suffix(".zip"), place)
    return fork if way == "own" else place


def save(path, *content):
    """As a person does, some time after unpacking."""
    put(path, *content)
    os.utime(path, (path.stat().st_mtime + 60,) * 2)


@pytest.mark.parametrize("way", thorough_after_first(["own", "clone", "zip"]))
def test_whatever_is_committed_is_handed_out_and_updated_safely(fork, way, use, mine, copy):
    use(obtained(fork, way, "first"))
    assert copy() == f"Copied 2 notebooks to {mine.resolve()}.\n" and held(mine) == held(fork)
    edits = {"notebooks/grid.json": b'{"cells": [], "n": 1}', [*FILES][2]: b"\0\xff\n"}
    for name, content in edits.items():
        put(mine / name, content)
    put(fork / LAKE, *exercise(text="Find it again."))
    for name, content in FILES.items():
        put(fork / name, content + b"more")
    commit(fork)
    use(obtained(fork, way, "second"))
    copy()
    beside = {".new.".join(name.split(".")): FILES[name] + b"more" for name in edits}
    assert held(mine) == held(fork) | edits | beside


@pytest.mark.parametrize("way", ["own", "zip"])
def test_what_is_not_committed_is_named_and_goes_to_no_class(fork, way, use, mine, copy):
    use(home := obtained(fork, way, "home"))
    names = [LAKE, ONE, "notebooks/drafts/week4.ipynb"]
    for name in names:
        save(home / name, *exercise("'secret'"))
    said = copy("--no-solutions").splitlines()
    for name in names:
        assert any(line.startswith(name) and "commit it" in line for line in said)
    assert not holds(mine, "secret") and (mine / "notebooks/lake.csv").exists()
    for _ in range(2):
        assert "week4.ipynb" in copy("--solutions")


@pytest.mark.parametrize("name", thorough_after_first([LAKE, ONE]))
@pytest.mark.parametrize("way", ["committed", "pushed", "pushed elsewhere", "zip"])
def test_a_students_answers_are_never_taken_for_the_course(fork, way, name, use, mine, copy):
    home = obtained(fork, "zip" if way == "zip" else "clone", "home")
    notes = ["my answer"] if way != "pushed elsewhere" else []
    save(home / name, *exercise("..." if notes else "'my answer'"), *notes)
    if way != "zip":
        commit(home, "student")
    if way == "pushed":
        git(fork, "clone", "--bare", fork, fork.with_name("own"))
        git(home, "remote", "set-url", "origin", fork.with_name("own"))
        git(home, "push")
    use(obtained(home, "clone", "laptop") if way == "pushed elsewhere" else home)
    copy()
    put(fork / name, *exercise(text="Second edition."))
    commit(fork)
    use(obtained(fork, "clone", "new"))
    copy()
    assert b"my answer" in (mine / name).read_bytes() and holds(mine, "Second edition")


def test_committed_answers_go_to_no_class_until_they_are_published(fork, use, mine, copy):
    use(home := obtained(fork, "clone", "home"))
    put(home / LAKE, *exercise("'secret'"))
    commit(home, "student")
    assert "answers to its exercises are committed" in copy("--no-solutions")
    assert not holds(mine, "secret") and b"level = ..." in (mine / LAKE).read_bytes()
    material.add_to_list(LAKE, (home / LAKE).read_bytes())
    copy()
    assert b"secret" in (mine / LAKE).read_bytes()
    put(home / ONE, *exercise(), "A remark, or an answer.")
    commit(home, "student")
    assert "Any answers in it are in the copy too" in copy()


@pytest.mark.parametrize("fresh_from", thorough_after_first(["fork", "old"]))
def test_work_elsewhere_in_a_clone_is_brought_or_named(
    fork, fresh_from, use, mine, copy, monkeypatch
):
    work = obtained(fork, "clone", "old")
    git(work, "branch", "trial")
    put(work / LAKE, *exercise(), "pushed answer")
    put(work / "assignments/one.py", b"x = 1")
    put(work / "npa_core/mine.py", b"x = 2")
    commit(work, "student")
    git(work, "update-ref", "refs/remotes/origin/main", "HEAD")  # as a push does
    use(obtained(fork.with_name(fresh_from), "clone", "new"))
    git(work, "switch", "trial")
    put(work / "trial.txt", b"trial")
    commit(work, "student")
    git(work, "switch", "main")
    put(work / ONE, "put aside")
    git(work, "stash")
    put(work / "scratch/two.ipynb")
    put(work / "env/pyvenv.cfg", b"")
    monkeypatch.chdir(work)
    left = "assignments/, scratch/, npa_core/mine.py, the stash, the branch trial."
    assert left in copy()
    put(fork / LAKE, *exercise(text="Second edition."))
    commit(fork)
    use(fork)
    monkeypatch.chdir(fork)
    copy()
    assert b"pushed answer" in (mine / LAKE).read_bytes()


def test_a_link_is_followed_and_a_folder_in_the_way_is_spared(fork, mine, copy):
    if os.name == "nt":
        pytest.skip("Links need a privilege on Windows.")
    (fork / "notebooks/same.csv").symlink_to("lake.csv")
    (fork / "notebooks/lost.csv").symlink_to("../../nowhere")
    commit(fork)
    put(mine / "notebooks/LICENSE/mine.txt", b"mine")
    said = copy()
    assert "lost.csv: left out" in said and "LICENSE: left out" in said
    assert (mine / "notebooks/same.csv").read_bytes() == FILES["notebooks/lake.csv"]


def dangling(folder):
    found = []
    for name, content in (held(folder) | held(folder, "docs/*")).items():
        if name.endswith(".ipynb"):
            content = "\n".join("".join(it["source"]) for it in json.loads(content)["cells"])
        elif name.endswith(".md"):
            content = content.decode()
        else:
            continue
        with_links(content, lambda link, name=name: found.append(link.target(name)))
    return [name for name in found if not (folder / name).exists()]


def test_the_real_course_in_parts(tmp_path, use, mine, copy, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in [*NOTEBOOKS, *ROOT.glob("docs/*.md")]:
        put(tmp_path / "home" / path.relative_to(ROOT), path.read_bytes())
    use(tmp_path / "home")

    def numbers():
        return [int(path.name[:2]) for path in sorted(mine.glob("notebooks/*"))]

    assert "Held back: 04_" in copy("--only=0-3,8")
    assert numbers() == [0, 1, 2, 3, 8] and dangling(mine) == []
    assert "refreshed" not in copy() and numbers() == [0, 1, 2, 3, 8]
    assert "edited" not in copy("--only", "5") and dangling(mine) == []
    assert numbers() == [0, 1, 2, 3, 5, 8]
    answered = nbformat.read(first := mine / "notebooks" / NOTEBOOKS[0].name, 4)
    put(first, *answered.cells, "my answer")
    before = {f"notebooks/{first.name}": first.read_bytes()}
    assert copy("--only=all").count("edited") == 1
    assert held(mine, "docs/*") == held(material.HOME, "docs/*")
    beside = {f"notebooks/{first.stem}.new.ipynb": NOTEBOOKS[0].read_bytes()}
    assert held(mine) == held(material.HOME) | before | beside


def test_a_choice_takes_names_and_keeps_the_data(fork, mine, copy):
    for slip in ["2", "1,", "5-0", "lake", ""]:
        with pytest.raises(SystemExit, match="there is no notebook"):
            copy(f"--only={slip}")
    assert not mine.exists()
    copy("--only=0-5")
    assert set(held(mine)) == {ONE, *FILES}
    copy("--only=week3_lake")
    assert held(mine) == held(fork)


def test_an_old_record_takes_a_choice_and_loses_no_notebook(tmp_path, copy, mine, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with zipfile.ZipFile(ROOT / "tests/released/9cbcbe3/student.zip") as archive:
        archive.extractall(tmp_path)
    (tmp_path / "course").rename(mine)
    before, answered = held(mine), "notebooks/02_m_tensors.ipynb"
    copy("--only=0")
    assert set(before) <= set(held(mine)) and held(mine)[answered] == before[answered]
    assert not list(mine.glob("notebooks/11_*"))


@pytest.mark.parametrize(
    "link",
    [
        "[it](a%20b.ipynb#cell-id=c)",
        '[it](<./a b.ipynb> "title")',
        "<a href='../notebooks/a b.ipynb'>it</a>",
        "[it][1]\n[1]: a%20b.ipynb",
    ],
)
def test_a_link_in_any_form_leaves_its_words(link):
    kept = "$x[0](1)$ `[it](a%20b.ipynb)` [web](https://host/a%20b.ipynb) [0, 1) "
    text = without_links_to({"notebooks/a b.ipynb"}, "notebooks/c.md", f"{kept}{link}".encode())
    assert text.decode().strip() == f"{kept}it"


UNKNOWN = [
    "<details>\n<summary><b>Solution 2</b></summary>4</details>",
    "<details open><summary>Click to see the answer</summary>4</details>",
    "<DETAILS><SUMMARY>Lösung</SUMMARY>4</DETAILS>",
    "### Solution to exercise 2\n4",
    "## Exercise 1: solution\n4",
    "Find it.\n\n**Solution.** 4",
    "*Model answer:* 4",
    "```{solution} one\n4\n```",
    ":::{admonition} Solution\n4\n:::",
    '<div class="alert solution">4</div>',
    "=== BEGIN MARK SCHEME ===",
    new_code_cell("### BEGIN SOLUTION\nx = 4\n### END SOLUTION"),
    new_code_cell("x = 4  # SOLUTION"),
    new_code_cell("x = 4", metadata={"tags": ["hide-solution"]}),
    new_code_cell("x = 4", metadata={"nbgrader": {"solution": True}}),
    new_markdown_cell("4", metadata={"solution2": "hidden"}),
]
HARMLESS = [
    "## A solution exists\n\nSolutions with zeros are delicate.\n\nYour answer:",
    f"<details><summary>Hint</summary>Two solutions.</details>\n{SOLVED}",
    SOLVED.replace("zanzibar", "<details><summary>Why</summary>so</details> **Solution.** 4"),
    new_code_cell("x = ...", metadata={"nbgrader": {"solution": True}}),
    new_code_cell("solution = nc.solve(A, b)  # solutions are nonnegative"),
]


def test_a_solution_in_another_form_is_named(fork, mine, copy):
    put(fork / LAKE, *UNKNOWN, *HARMLESS)
    put(fork / "notebooks/week3_solutions.py", b"x = 4")
    commit(fork)
    assert "seems to hold" not in copy()
    places = [line.partition(" seems to hold")[0] for line in copy("--no-solutions").splitlines()]
    named = [f"{LAKE}: cell {k + 1}" for k in range(len(UNKNOWN))]
    assert [it for it in places if "cell" in it] == named
    assert "notebooks/week3_solutions.py: the file" in places


def test_our_own_notebooks_have_no_solution_in_another_form():
    assert [
        it for path in NOTEBOOKS for it in solutions.warnings(path.name, path.read_bytes())
    ] == []


@pytest.mark.thorough
def test_refresh_takes_a_lecturers_notebook_and_keeps_its_marks(fork, monkeypatch):
    monkeypatch.setattr(refresh, "NOTEBOOKS", fork.resolve() / "notebooks")
    marks = {"nbgrader": {"points": 2}, "editable": False}
    put(
        fork / LAKE, new_code_cell("import checks\nopen('lake.csv').close()\n6 * 7", metadata=marks)
    )
    refresh.main([])
    (cell,) = nbformat.read(fork / LAKE, 4).cells
    assert cell.outputs[0].data["text/plain"] == "42" and marks.items() <= cell.metadata.items()
    assert material.is_listed(LAKE, (fork / LAKE).read_bytes())
