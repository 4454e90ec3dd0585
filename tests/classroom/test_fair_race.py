"""A reader's methods get true figures in every tool, and an explorer agrees with itself."""

import sys
import threading
from functools import partial

import numpy as np
import pytest

import npa_classroom as cr
import npa_core as nc
from npa_classroom.basins.grid import UNFINISHED
from npa_classroom.explorers import workbench
from tests.support.explorer_driver import assert_nothing_is_cut_off, click, drawn, shown
from tests.support.reader_methods import Chord, T, chord, newton

ISLAND = nc.gallery.tug_of_war()
STARTS = [(3, 3.5), (2, 3), (1.5, 2.5)]


def damped(A, b, x, t=0.5):
    return x + t * (T(A, b, x) - x)


def with_a_list(A, b, x, seen):
    seen.append(np.linalg.inv(nc.jacobian(A, x)))
    return x - seen[0] @ (nc.apply(A, x) - b)


WITH_MEMORY = pytest.mark.parametrize(
    "make",
    [lambda: chord, Chord, lambda: Chord().__call__, lambda: partial(with_a_list, seen=[])],
    ids=["generator", "object", "method", "partial"],
)


@WITH_MEMORY
def test_each_run_of_an_explorer_begins_with_no_memory(make):
    explorer = cr.explore(methods={"mine": (method := make())})
    for start in STARTS:
        click(explorer, *start)
        assert explorer.results()["mine"].nit == nc.iterate(chord, *ISLAND, start).nit
    assert nc.iterate(method, *ISLAND, (1.1, 2.1)).nit == nc.iterate(chord, *ISLAND, (1.1, 2.1)).nit


@WITH_MEMORY
def test_each_trial_begins_with_no_memory(make):
    systems = [nc.gallery.random_system(m, n, b_density=1, rng=n) for m, n in [(3, 4), (4, 3)]]

    def near(A, b):
        return 1.5 * nc.solve(A, b).x

    found = cr.run_trials(systems=iter(systems), start=near, methods={"mine": make()})["mine"]
    wanted = [nc.iterate(chord, *it, near(*it), tol=1e-8) for it in systems]
    assert [(it.solved, it.iterations) for it in found] == [(True, it.nit) for it in wanted]


def test_a_map_and_a_students_npa_begin_each_run_with_no_memory(monkeypatch, capsys):
    found = cr.basin_map(*nc.parse_system("x = 1; 2 y - x = 1"), Chord(), extent=4)
    assert (found.outcomes == 0).all()

    class Yours(Chord):
        def __call__(self, A, b, x, *_):
            return super().__call__(A, b, x)

    for step in (Yours(), lambda A, b, x, *_: chord(A, b, x)):
        cr.plot_own_npa(step, *ISLAND, STARTS[:2], 4)
        said = capsys.readouterr().out.partition("Ours")[0]
        assert all(f"in {nc.iterate(chord, *ISLAND, it).nit} it" in said for it in STARTS[:2])


def test_an_object_that_cannot_be_copied_is_named_and_still_runs():
    method = Chord()
    method.lock = threading.Lock()
    with pytest.warns(nc.InputWarning, match="Chord cannot be copied.*generator"):
        assert "Chord found the maximal" in cr.explore(methods=method).verdict


def test_a_generator_that_never_yields_is_stopped(monkeypatch):
    def endless(A, b, x):
        with np.errstate(all="raise"):
            yield x / 2
            while True:
                pass

    monkeypatch.setattr("npa_classroom.runs.PATIENCE", 0.05)
    assert "after 1 iteration. It is too slow" in cr.explore(methods=endless).verdict


def test_the_verdict_gives_each_count_and_the_two_newtons_apart():
    explorer = cr.explore(methods={"NPA": "NPA", "old": "Jacobi", "Newton": nc.methods.newton})
    explorer.controls["Newton in x"].value = True
    runs = [nc.npa, nc.methods.newton, partial(nc.iterate, newton), nc.methods.jacobi]
    counts = "{}, {}, {} and {}".format(*(it(*ISLAND, (3, 3.5)).nit for it in runs))
    who = "NPA, Newton in y, Newton in x and old"
    assert f"{who} found the maximal solution, (1, 2), in {counts} iterations." in explorer.verdict
    assert explorer.controls["Newton"].description == "Newton in y"
    assert list(cr.explore(methods=["Newton in y", "Newton"]).results()) == ["Newton"]


def test_a_trial_in_which_the_restart_did_the_work_is_marked(capsys):
    system = nc.gallery.tug_of_war(b=(3, 24))
    trials = cr.run_trials(systems=[system], start=0.1, methods=["NPA", "Jacobi"])
    assert [(it.restarted, it.iterations > 0) for (it,) in trials.values()] == [(1, 0), (0, 1)]
    assert len(trials["NPA"][0]) == 7
    cr.show_trials(trials)
    said = capsys.readouterr().out
    assert "NPA*" in said and "In 1 of 1 trials NPA's start was not feasible" in said


def test_a_trial_on_a_readers_system_is_solved_only_if_it_is_a_success():
    tiny = nc.identity(3, 2), [1e-20, 1e-20]
    trials = cr.run_trials(systems=[tiny], start=1, methods=["Jacobi", damped], max_iter=15)
    assert [(it.solved, it.kind) for (it,) in trials.values()] == [(1, "positive"), (0, "positive")]
    for arguments, cause in [
        ({"systems": ISLAND}, "pairs"),
        ({"systems": []}, "empty"),
        ({"n": 3, "systems": [ISLAND]}, "either"),
        ({"n": 3}, "either"),
    ]:
        with pytest.raises(ValueError, match=cause):
            cr.run_trials(**arguments)


def test_a_click_on_a_map_runs_the_start_of_its_cell():
    system = nc.parse_system("0.7 x^2 - 0.35 x y = 0; 1.3 y^2 - 0.2 x y = 4.1")
    explorer = cr.explore(*system, basins="NPA")
    found, ends = explorer.basin_map(), set()
    assert "stripes are finer" in explorer.verdict
    for row, column in [
        *np.argwhere(found.outcomes == 0)[::8000],
        *np.argwhere(found.outcomes)[::300],
    ]:
        click(explorer, *(np.array([column + 0.9, row + 0.1]) / 257 * found.extent))
        assert explorer.start == (found.ticks[column], found.ticks[row])
        end = nc.npa(*system, explorer.start).x
        ends.add(outcome := found.outcomes[row, column])
        assert np.allclose(end, found.solutions[outcome].x, atol=1e-3)
    assert ends == {0, 1} and "calc" not in explorer.controls["start0"].layout.width
    assert "stripes" not in repr(cr.basin_map(*ISLAND, extent=4))


@pytest.mark.thorough
def test_a_map_names_the_share_that_is_unfinished():
    found = cr.basin_map(*ISLAND, extent=4, delta1=0.001)
    share = np.mean(found.outcomes[~found.restarted] == UNFINISHED)
    assert share > 0.1 and f"From {share:.0%} of the feasible ones it runs out" in repr(found)


@pytest.fixture
def notebook(monkeypatch):
    """Gives names to the notebook, and returns them."""

    def define(**names):
        for name, value in {"cr": cr, "nc": nc, **names}.items():
            monkeypatch.setattr(sys.modules["__main__"], name, value, raising=False)
        return vars(sys.modules["__main__"])

    return define


def test_the_call_names_the_same_method_or_cannot_run(notebook):
    whole = partial(damped, t=1.0)
    for method, names in [(whole, notebook(damped=damped)), (T, notebook(T=newton))]:
        with pytest.raises(SyntaxError):
            eval(cr.explore(methods=[method]).call, names)
    explorer = cr.explore(methods={"t = 1": whole, "t = ½": damped, "J": "Jacobi"}, basins="t = 1")
    names = notebook(whole=whole)
    again = eval(explorer.call, names)
    assert again.call == explorer.call and again["basins"] == "t = 1"
    assert again.verdict.partition("was run")[0] == explorer.verdict.partition("was run")[0]


def test_the_call_keeps_the_size_of_a_component_that_is_off(notebook):
    bench, named = cr.Workbench("3 x^2 - x y = 0.2; 2 y^2 - x y = 15"), cr.explore()
    assert "sizes" not in bench.call + named.call
    named.controls["size0"].value = 0.2
    for opened, explorer in [(bench, bench.explorer), (named, named)]:
        explorer.controls["on0"].value = False
        again = eval(opened.call, notebook())
        again = getattr(again, "explorer", again)
        assert again.b[0] == 0 and shown(again) == shown(explorer)
        again.controls["on0"].value = True
        assert again.b[0] == 0.2
    assert "For b = (0.2, 15), as read: There is 1 " in bench.report.value


@pytest.mark.parametrize("factors", [(1e-3, 1), (1, 1e-3), (1e6, 1e-6)])
def test_scaling_an_equation_does_not_change_the_plane(factors):
    A, b = nc.parse_system("x^2 - 0.5 x y = 0; 2 y^2 - x y = 600")
    plain, scaled = cr.explore(A, b), cr.explore(np.reshape(factors, (2, 1, 1)) * A, factors * b)
    assert scaled.start == plain.start and scaled.scene.extent == plain.scene.extent
    assert 20 < plain.example.extent < 60 and "rescale" not in plain.verdict


def test_unknowns_of_very_different_sizes_get_advice_that_works():
    explorer = cr.explore(*nc.parse_system("x^2 - 0.001 x y = 0; y^2 = 4"))
    assert "write (0.001 x₁) for x₁" in explorer.verdict
    better = cr.explore(*nc.parse_system("(0.001 x)^2 - 0.001 (0.001 x) y = 0; y^2 = 4"))
    assert "rescale" not in better.verdict


def test_the_workbench_keeps_a_map_and_says_when_it_is_interrupted(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    bench = cr.Workbench(basins=T)
    bench.text.value = "x^2 = 4; y^2 = 9"
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(workbench, "listed_solutions", interrupt)
        bench.button.click()
    assert "An interrupt" in bench.report.value and "x₂² = 9" in bench.report.value
    assert bench.explorer is None and not bench._stage.children
    bench.button.click()
    assert bench.explorer["basins"] == "T"


def test_no_name_or_equation_is_cut_where_there_is_room():
    typed = "1.25 x^2 - 0.35 x y - 0.125 y^2 = 0; 13.5 y^2 - 0.225 x y - 0.75 x^2 = 4.1"
    explorer = cr.explore(*nc.parse_system(typed), methods={"Anderson with depth five": T})
    figure = drawn(explorer)
    assert "0.75x₁² = b₂" in figure.texts[0].get_text().replace("− 0.225x₁x₂ ", "")
    assert "Anderson with\ndepth five" in [it.get_text() for it in figure.legends[0].get_texts()]
    assert_nothing_is_cut_off(explorer)
