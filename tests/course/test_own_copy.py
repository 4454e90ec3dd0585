"""`npa-course` on a small course of its own, which the tests upgrade."""

import io
import json
import shutil
import sys

import nbformat
import pytest

from npa_course import __main__ as command
from npa_course import copying, material
from tests.support.lecturer_files import commit, git
from tests.support.project import NOTEBOOKS, ROOT

ONE, TWO = "notebooks/01_one.ipynb", "notebooks/02_two.ipynb"
FOLDED = (
    "<details><summary>Hint</summary>h</details>\n<details><summary>Solution</summary>s</details>"
)


def write(path, *texts, ran=False):
    cells = [nbformat.v4.new_code_cell(text, execution_count=1 if ran else None) for text in texts]
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(
        nbformat.v4.new_notebook(cells=[*cells, nbformat.v4.new_markdown_cell(FOLDED)]), path
    )


def code(path):
    return nbformat.read(path, as_version=4).cells[0].source


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(material, "HOME", tmp_path / "home")
    monkeypatch.chdir(tmp_path)
    for name in (ONE, TWO):
        write(tmp_path / "home" / name, "first")
    return tmp_path / "home"


@pytest.fixture
def mine(tmp_path):
    return tmp_path / "mein Kurs ü"


@pytest.fixture
def copy(mine, capsys):
    def copy(*options):
        assert command.main([str(mine), "--no-lab", *options]) == 0
        return capsys.readouterr().out

    return copy


def test_an_upgrade_refreshes_the_untouched_and_spares_the_edited(home, mine, copy):
    assert "Copied 2 notebooks" in copy()
    write(mine / ONE, "first", ran=True)
    write(mine / TWO, "my answer")
    before = {name: (mine / name).read_bytes() for name in (ONE, TWO)}
    assert copy() == f"Your copy in {mine.resolve()} is up to date.\n"
    assert before == {name: (mine / name).read_bytes() for name in (ONE, TWO)}

    for name in (ONE, TWO):
        write(home / name, "second")
    said = copy()
    assert f"{ONE}: refreshed" in said and "kept. The new version is 02_two.new.ipynb" in said
    assert (code(mine / ONE), (mine / TWO).read_bytes()) == ("second", before[TWO])
    assert [it.read_bytes() for it in mine.glob(".npa-course/replaced/*")] == [before[ONE]]
    assert "02_two" not in copy()

    beside = mine / "notebooks/02_two.new.ipynb"
    write(home / TWO, "third")
    copy()
    assert code(beside) == "third"
    write(beside, "my next answer")
    write(home / TWO, "fourth")
    assert "02_two.new2.ipynb" in copy() and code(beside) == "my next answer"
    (mine / ONE).unlink()
    assert "Copied 1 notebook " in copy() and code(mine / ONE) == "second"


@pytest.mark.parametrize("record", [None, "", "[]", '{"format": 1}'])
def test_without_a_record_whatever_differs_is_kept(home, mine, copy, record):
    copy()
    (mine / ONE).write_bytes(b"half a notebo")
    write(home / TWO, "second")
    path = mine / ".npa-course/record.json"
    path.unlink() if record is None else path.write_text(record, encoding="utf-8")
    copy()
    assert (mine / ONE).read_bytes() == b"half a notebo" and code(mine / TWO) == "first"
    assert code(mine / "notebooks/02_two.new.ipynb") == "second"


def test_answers_in_a_clone_come_along_and_survive_a_pull(home, mine, copy):
    git(home, "init")
    commit(home)
    write(home / ONE, "my answer")
    assert "the changes that you had made in the clone" in copy()
    write(home / ONE, "second")
    commit(home)
    copy()
    assert [code(path) for path in sorted(mine.glob("notebooks/01*"))] == ["my answer", "second"]
    write(home / TWO, "an answer")
    (mine / TWO).unlink()
    for _ in range(2):  # whenever no file holds it
        assert "now in 02_two.ipynb" in copy() and code(mine / TWO) == "an answer"
        (mine / TWO).unlink()
    write(mine / TWO, "first")
    write(home / TWO, "a later answer")  # where the copy already has that notebook
    assert "02_two.clone-" in copy() and "02_two" not in copy()
    assert [code(path) for path in sorted(mine.glob("notebooks/02*"))] == [
        "a later answer",
        "first",
    ]


@pytest.fixture
def listed(home, monkeypatch):
    """The small course, as it is now, is on the list of published versions."""
    versions = {name: [material.text_digest((home / name).read_bytes())] for name in (ONE, TWO)}
    monkeypatch.setattr(material, "listed", lambda: versions)


@pytest.mark.parametrize("has_old_record", [False, True])
def test_answers_in_a_download_never_count_as_the_course(home, listed, mine, copy, has_old_record):
    write(home / ONE, "my answer")
    assert f"{ONE}: it is not as we published it" in copy()
    if has_old_record:  # which has only these keys, and the answers among its texts
        record = json.loads((mine / material.RECORD).read_bytes())
        record = {key: record[key] for key in ("format", "solutions", "last", "texts")}
        (mine / material.RECORD).write_text(json.dumps(record), encoding="utf-8")
    for name in (ONE, TWO):
        write(home / name, "second")
    copy()
    found = [code(path) for path in sorted(mine.glob("notebooks/*"))]
    assert found == ["my answer", "second", "second"]


def test_a_forks_pushed_commits_count_as_the_course(home, listed, mine, copy, monkeypatch):
    clone = home.with_name("clone")
    git(home, "init")
    commit(home)
    git(home, "clone", ".", clone)
    monkeypatch.setattr(material, "HOME", clone)
    for text in ("second", "third"):  # neither is on the list
        write(home / ONE, text)
        commit(home)
        git(clone, "pull")
        copy()
        assert [code(path) for path in mine.glob("notebooks/01*")] == [text]
    for text in ("my committed answer", "third"):
        write(clone / ONE, text)
        commit(clone)
        copy()
        assert code(mine / ONE) == "my committed answer"


def test_every_notebook_is_on_the_list_of_published_versions():
    for path in NOTEBOOKS:
        name, content = f"notebooks/{path.name}", path.read_bytes()
        for form in (content, material.without_solutions(name, content)):
            assert material.text_digest(form) in material.listed()[name], "Run start.py refresh."


def test_ctrl_c_ends_with_a_sentence_and_the_next_run_finishes(home, mine, copy, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="Interrupted"):
        patch.setattr(copying.os, "replace", interrupt)
        copy()
    copy()
    assert sorted(path.name for path in mine.glob("notebooks/*")) == [ONE[10:], TWO[10:]]


def test_a_name_that_the_console_cannot_show_is_no_failure(home, mine, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(console := io.BytesIO(), "ascii"))
    assert command.main([str(mine), "--no-lab"]) == 0
    assert b"Copied 2 notebooks" in console.getvalue() and rb"Kurs \xfc" in console.getvalue()


def test_the_folder_remembers_that_it_has_no_solutions(home, mine, copy):
    assert "without solutions" in copy("--no-solutions")
    write(home / ONE, "second")
    copy()
    assert not any(b"Solution" in path.read_bytes() for path in mine.rglob("*.ipynb"))
    shutil.rmtree(mine / ".npa-course")  # as when only the visible files are handed on
    assert copy() == f"Your copy without solutions in {mine.resolve()} is up to date.\n"
    copy("--solutions")
    assert (mine / ONE).read_bytes() == (home / ONE).read_bytes()
    assert "still hold solutions" in copy("--no-solutions")


def test_the_real_course_without_solutions(mine, copy, monkeypatch):
    monkeypatch.setattr("npa_course.git._ask", lambda *_: None)  # committed or not
    copy("--no-solutions")
    assert (mine / "docs/reference.md").exists()
    for path in NOTEBOOKS:
        ours, theirs = (nbformat.read(it / "notebooks" / path.name, 4) for it in (ROOT, mine))
        nbformat.validate(theirs)
        for full, homework in zip(ours.cells, theirs.cells, strict=True):
            assert homework.source == full.source.partition("\n<details><summary>Solution")[0]
        assert "<summary>Solution" not in json.dumps(theirs)


def test_it_opens_jupyterlab_in_the_copy_and_finds_that_from_inside(home, tmp_path, monkeypatch):
    started = []
    monkeypatch.setattr(command, "become", lambda *given: started.append(given))
    for place in (tmp_path, tmp_path / "my-npa-course/notebooks"):
        monkeypatch.chdir(place)
        command.main(["--port=9000"])
        words, folder = started.pop()
        assert folder == tmp_path.resolve() / "my-npa-course"
        assert words[1:3] == ["-m", "jupyterlab"] and words[-1] == "--port=9000"
        assert words[3].endswith(ONE)


def test_refusals(home, mine, copy, capsys):
    for slip in (["--no-solution"], ["--port", "9000"]):
        with pytest.raises(SystemExit):
            command.main([str(mine), *slip])
        assert "is not known" in capsys.readouterr().err and not mine.exists()
    copy()
    record = mine / ".npa-course/record.json"
    record.write_bytes(record.read_bytes().replace(b'"format": 1', b'"format": 2'))
    for folder, cause in [(mine, "newer version"), (home, "own folder"), (home / ONE, "01_one")]:
        with pytest.raises(SystemExit, match=f"Could not copy.*{cause}"):
            command.main([str(folder), "--no-lab"])


@pytest.mark.parametrize("refusals", [0, 3, 99])
def test_the_record_is_written_first_and_last_and_waits_for_a_scanner(
    home, mine, copy, monkeypatch, refusals
):
    tries, replace = [], copying.os.replace

    def held(draft, path):
        if path.name == "record.json":
            tries.append(path)
            if len(tries) <= refusals:
                raise PermissionError(13, "It is in use", str(path))
        replace(draft, path)

    monkeypatch.setattr(copying.os, "replace", held)
    monkeypatch.setattr(copying.time, "sleep", lambda _: None)
    if refusals > len(copying.PAUSES):
        with pytest.raises(SystemExit, match="It is in use.*record.json"):
            copy()
    else:
        copy()
        assert len(tries) == refusals + 2
        assert set(json.loads(tries[0].read_bytes())["last"]) == {ONE, TWO}
        assert code(mine / TWO) == "first"
    assert not list(mine.rglob("*.draft"))
