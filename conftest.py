"""Settings for all tests, the notebooks and the doctests among them."""

import atexit
import gc
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the cores are busy with other tests
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A lecturer's modules and scripts are for the notebooks, which nbval runs.
collect_ignore_glob = ["notebooks/*.py", "notebooks/*.md", "notebooks/*.txt"]
collect_ignore = ["npa_core/classroom.py", "npa_core/files.py"]  # importing one gives another

# A long group that starts last keeps one core busy while the others have nothing to do.
LONGEST_FIRST = ["binder", "test_site", "test_browser", "test_hosts", "test_notebooks"]


@pytest.fixture(autouse=True)
def only_our_exercises() -> Iterator[None]:
    """An exercise that a test or a docstring defines must not reach the next test."""
    known = getattr(sys.modules.get("npa_classroom.exercises.checking"), "EXERCISES", {})
    before = dict(known)
    yield
    known.clear()
    known.update(before)


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--thorough", action="store_true", help="also run the tests marked thorough")


@pytest.hookimpl(tryfirst=True)  # xdist reads the groups in its own hook
def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    if not config.getoption("--thorough"):
        config.hook.pytest_deselected(items=[it for it in items if "thorough" in it.keywords])
        items[:] = [it for it in items if "thorough" not in it.keywords]
    if config.pluginmanager.hasplugin("xdist"):
        for item in items:
            item.add_marker(pytest.mark.xdist_group(_group_of(item)))
        items.sort(key=_place_in_queue)


def pytest_collection_finish() -> None:
    """Or the garbage collector would go through all the libraries and tests again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


def _group_of(item: pytest.Item) -> str:
    """A group runs in one process, and so shares a kernel, a browser or an environment."""
    if "binder" in item.name:
        return "binder"
    return "test_site" if item.path.stem in ("test_player", "test_decks") else item.path.stem


def _place_in_queue(item: pytest.Item) -> int:
    group = _group_of(item)
    return LONGEST_FIRST.index(group) if group in LONGEST_FIRST else len(LONGEST_FIRST)


@pytest.hookimpl(tryfirst=True)  # nbval starts a kernel in its own hook
def pytest_runtest_setup(item: pytest.Item) -> None:
    """Only an exception fails a lecturer's notebook."""
    from tests.support.project import NOTEBOOKS

    is_lecturers = item.path.suffix == ".ipynb" and item.path.resolve() not in NOTEBOOKS
    os.environ["NPA_WARNINGS"] = "default" if is_lecturers else "error"


def pytest_configure(config: pytest.Config) -> None:
    config.option.loadscopereorder = False  # xdist would start with the group of most tests

    # Kernels are other processes, so give them a profile that makes our warnings errors.
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    atexit.register(folder.cleanup)  # after IPython, which a displayed figure starts in here
    startup = Path(folder.name, "profile_default", "startup")
    startup.mkdir(parents=True)
    action = '__import__("os").environ.get("NPA_WARNINGS", "error")'
    strict = f'import warnings; warnings.filterwarnings({action}, module="npa_|__main__")'
    (startup / "strict.py").write_text(strict, encoding="utf-8")
    os.environ["IPYTHONDIR"] = folder.name
