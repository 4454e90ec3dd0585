"""The explorers on a reader's own system and method, and what the reader can keep of them."""

import html
import inspect
import re
import sys
from functools import partial
from xml.etree import ElementTree

import ipywidgets as widgets
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.image import imread

import npa_classroom as cr
import npa_core as nc
from npa_classroom import runs
from npa_classroom.experiments import trials
from npa_classroom.explorers.sliders import round_step, slider
from npa_classroom.notation import given_text
from tests.support.explorer_driver import (
    assert_nothing_is_cut_off,
    assert_the_stack_is_readable,
    click,
    drawn,
    shown,
    upload,
)
from tests.support.reader_methods import FAULTY, T, newton, raising
from tests.support.truth import product, systems

TYPED = "3x^2 - xy = 0; 2y^2 - xy = 15"
SYSTEM = nc.parse_system(TYPED)
ISLAND = nc.gallery.tug_of_war()


def readouts(explorer):
    sliders = {k: it for k, it in explorer.controls.items() if isinstance(it, widgets.FloatSlider)}
    return {name: float(format(it.value, it.readout_format)) for name, it in sliders.items()}


@given(st.floats(1e-200, 1e200), st.floats(0, 1), st.integers(0, 200))
def test_a_slider_shows_its_value_exactly_and_ignores_the_browsers_ulps(top, fraction, k):
    step = round_step(top / 200)
    control = slider("x", fraction * top, 0, top, step)
    assert top / 500.1 < step < top / 199.9 and f"{step:.3e}"[:5] in ("1.000", "2.000", "5.000")
    control.set_state({"value": np.nextafter(control.value, top)})
    assert control.value == fraction * top or not 1e-300 < control.value
    assert float(format(control.value, control.readout_format)) == control.value
    control.value = top / 3
    control.set_state({"value": k * step * (1 + 4e-16)})
    assert control.value == min(float(f"{k * step:.5g}"), top)
    assert float(format(control.value, control.readout_format)) == control.value


@pytest.mark.parametrize(
    "value, text",
    [
        (15, "15"),
        (0.025, "0.025"),
        (1234567.5, "1234567.5"),
        (2 / 3, "0.6666…"),
        (-1e-20 / 3, "−3.333…e−21"),
    ],
)
def test_a_given_number_is_never_rounded(value, text):
    assert given_text(value) == text


@settings(max_examples=8, phases=["generate"])  # shrinking would take minutes
@given(systems(), st.integers(-12, 12))
def test_the_explorer_runs_what_it_is_given_and_what_it_shows(system, power):
    A, b, certificate = system
    b, n = b * 10.0**power, len(b)
    start = 3.3 * certificate * 10.0 ** (power / (A.ndim - 1))
    explorer = cr.explore(A, b, start=start, delta1=1 / 3)
    assert explorer.b == tuple(b) and explorer.start == tuple(start)
    for _ in range(2):
        seen = readouts(explorer)
        right = [seen[f"size{i}"] * explorer[f"on{i}"] for i in range(n)]
        run = nc.npa(A, right, [seen[f"start{i}"] for i in range(n)], delta1=seen["delta1"])
        assert np.array_equal(run.x, explorer.results()["NPA"].x)
        assert "not marked" not in explorer.verdict
        click(explorer, 0.51 * explorer.example.extent if n == 2 else 1, 0.77 * start[0])
        explorer.controls["size0"].value *= 0.7
    assert_nothing_is_cut_off(explorer)
    assert_the_stack_is_readable(explorer)


@settings(max_examples=5, phases=["generate"])
@given(systems())
def test_the_stepper_takes_any_system_and_opens_on_a_feasible_start(system):
    A, b, certificate = system
    stepper = cr.StepExplorer(A, b)
    assert (product(A, stepper.result.history[0].x) > b).all() and stepper.result.nit > 0
    for start in (0 * b, certificate * 7):
        stepper, run = cr.StepExplorer(A, b, start=start), nc.npa(A, b, start)
        stepper.controls["k"].value = run.nit
        assert np.array_equal(stepper.result.x, run.x)
        assert ("restart" in stepper.verdict) == run.perturbed_start
        assert ("no iteration" in stepper.verdict) == (run.nit == 0)
    assert_nothing_is_cut_off(stepper)


def test_unknowns_of_unlike_sizes_do_not_confuse_the_verdict():
    A, b = nc.parse_system("x1^2 = 1e-12 x1 x2; x2^2 = 1e12")

    def slow_in_x2(A, b, x):
        return [1e-6, (x[1] + 1e6) / 2]

    explorer = cr.explore(A, b, methods=slow_in_x2, start=[1, 2e6])
    assert "slow_in_x2 found the maximal" in explorer.verdict


def test_a_later_change_of_the_tensor_does_not_reach_the_explorer():
    A = ISLAND.A.copy()
    explorer = cr.explore(A, ISLAND.b)
    A[0, 0, 1] = 0
    explorer.controls["size1"].value = 6
    assert "(0.5, 1)" in explorer.verdict


@pytest.mark.parametrize(
    "arguments, options, cause",
    [
        (["island"], {}, "no example 'island'"),
        ([ISLAND.A], {}, "needs its right side"),
        ([], {"start": (1, 2, 3)}, "start must have shape"),
        ([], {"start": (-1, 2)}, "negative"),
        ([], {"start": (1, 9), "extent": 8}, "beyond extent"),
        ([], {"methods": ["NPA", 3]}, "no method 3"),
        ([], {"basins": "T"}, "no method 'T'"),
        ([], {"delta1": 1}, "delta1"),
    ],
)
def test_bad_input_is_named(arguments, options, cause):
    with pytest.raises(ValueError, match=cause):
        cr.explore(*arguments, **options)


@pytest.mark.parametrize("example", ["Tug of war", "Three unknowns"])
def test_own_methods_have_their_own_names_and_colours(example):
    def step(A, b, x):
        return T(A, b, x)

    def NPA(A, b, x):
        return newton(A, b, x)

    explorer = cr.explore(methods=["NPA", step, NPA, partial(step), step, nc.methods.qca])
    explorer.controls["example"].value = example
    names = ["NPA", "QCA", "step", "NPA (2)", "step (2)"]
    assert list(explorer.results()) == names and all(it in explorer.verdict for it in names)
    alone = nc.iterate(T, explorer.example.A, explorer.b, explorer.start)
    assert explorer.results()["step"].nit == alone.nit
    assert len({line.get_color() for line in drawn(explorer).axes[-1].lines}) == 5
    assert_nothing_is_cut_off(explorer)
    assert_the_stack_is_readable(explorer)


def test_a_faulty_step_is_named_and_the_explorer_lives():
    explorer = cr.explore(methods=["NPA", *(step for step, *_ in FAULTY)])
    for k, (name, result) in enumerate(list(explorer.results().items())[1:]):
        assert f"{name} stopped after" in explorer.verdict and not result.success
        assert FAULTY[k][2] in explorer.verdict
    assert "<b>" not in explorer.caption.value
    explorer.controls["example"].value = "Three unknowns"
    assert "NPA found the maximal" in explorer.verdict and explorer.still()


def test_a_step_that_never_returns_is_stopped(monkeypatch):
    def endless(A, b, x):
        while True:
            try:
                x = nc.apply(A, x) * 0
            except Exception:
                continue

    def idle(A, b, x):
        while True: pass  # fmt: skip  # noqa: E701

    monkeypatch.setattr(runs, "PATIENCE", 0.05)
    explorer = cr.explore(methods=["NPA", endless, idle])
    assert explorer.verdict.count("too slow") == 2 and sys.gettrace() is None


def test_trials_take_own_methods(capsys):
    trials = cr.run_trials(5, 2, methods=["Jacobi", T, raising(KeyError("$x"))])
    assert list(trials) == ["Jacobi", "T", "faulty"]
    for seed, trial in enumerate(trials["T"]):
        run = nc.iterate(T, *nc.gallery.random_system(3, 5, rng=seed), [10] * 5, tol=1e-8)
        assert trial.solved and trial.iterations == run.nit
    cr.show_trials(trials, alt="Three methods.")
    assert (
        "faulty did not finish 2 of 2 trials. The step raised KeyError" in capsys.readouterr().out
    )


def pasted(it):
    """What the call on the screen opens."""
    (call,) = re.findall(r"<code[^>]*>(.*)</code>", it.keeper.value, re.S)
    assert html.unescape(call) == it.call
    return eval(it.call, {"cr": cr, "nc": nc, "T": T, "halved": halved})


halved = lambda A, b, x: (x + T(A, b, x)) / 2  # noqa: E731


@pytest.mark.parametrize(
    "arguments",
    [["The paper's example"], ["Relay of six"], SYSTEM, nc.gallery.random_system(3, 4, rng=0)],
)
def test_the_call_opens_the_explorer_as_it_stands(arguments):
    explorer = cr.explore(*arguments, methods=["NPA", T, halved], basins="NPA's jumps")
    with explorer.holding():
        for name, value in {"size1": 1 / 3, "start0": 0.1 + 0.2, "delta1": 0.9, "HM": True}.items():
            explorer.controls[name].value = value
    explorer.controls["step"].value = 3
    again = pasted(explorer)
    for each in (explorer, again):
        each.finish()
    assert shown(again) == shown(explorer) and again.call == explorer.call
    assert (again.b, again.start) == (explorer.b, explorer.start)


def test_the_workbench_shows_how_to_keep_what_was_typed():
    bench = cr.Workbench(methods=["NPA", T])
    for text in ["\\frac{x^2}{2} = x y\ny^2 = 4", 'it\'s <b>"wrong"', TYPED]:
        bench.text.value = text
        assert pasted(bench).text.value == text  # even before it is solved
        bench.button.click()
        assert pasted(bench).report.value == bench.report.value
    click(bench.explorer, 2.856, 4.256)
    bench.explorer.controls["on0"].value = True
    assert shown(pasted(bench).explorer) == shown(bench.explorer) and "T]" in bench.call
    upload(bench.tensor_file, "a.csv", "1,1,1,4\n")
    assert shown(pasted(bench)) == shown(bench.explorer)
    with pytest.raises(TypeError, match="strat"):
        cr.Workbench(TYPED, strat=(1, 1))


def test_a_long_tensor_is_not_written_out():
    explorer = cr.explore(*nc.gallery.random_system(3, 15, rng=0))
    assert explorer.call.startswith("cr.explore(A, b=[") and "call it A" in explorer.keeper.value


RUN = nc.npa(*ISLAND, (3, 3.5))
FIGURES = {
    "plot_basins": (*ISLAND, ["NPA"], 4),
    "plot_descent": (*ISLAND, (3, 3.5)),
    "plot_graph": (*ISLAND, [(0, 0), (2, 1)]),
    "plot_lines": ({"a": ([0, 1], [0, 1])}, "x", "y"),
    "plot_own_npa": (lambda A, b, x, *_: T(A, b, x), *ISLAND, [(3, 3.5)], 4),
    "plot_planes": ({"island": ISLAND}, 4),
    "plot_rates": ([0.2, 0.8], [[0.9, 0.8], [0.7, 0.6]]),
    "plot_recovery": ({"case": ([0, 1], {"NPA": np.array([0, 1.0])})},),
    "plot_residuals": ({"NPA": RUN},),
    "plot_sets": ({"minimal": {0, 1}},),
    "plot_slices": ({"A": ISLAND.A},),
    "plot_space": (*nc.gallery.switches(2), 2),
    "plot_stacked": ([0, 1], {"panel": {"curve": [1, 0.1]}}),
    "plot_touching": ([1, 3], [2, 2]),
    "plot_unknowns": (RUN,),
    "show_trials": ({"NPA": [trials.Trial(True, "sparse", 3, 0.1, 0.0)]},),
}


def images_in(svg):
    return len(ElementTree.parse(svg).findall(".//{*}image"))


@pytest.mark.parametrize("name", [it for it in cr.__all__ if it.startswith(("plot_", "show_"))])
def test_every_figure_is_saved_as_vectors_but_for_a_map(name, tmp_path):
    function = getattr(cr, name)
    alt = {"alt": "A picture."} if "alt" in inspect.signature(function).parameters else {}
    function(*FIGURES[name], **alt, save=tmp_path / "a.svg")
    assert images_in(tmp_path / "a.svg") == (name == "plot_basins")
    with pytest.raises(ValueError, match=r"\.svg, \.pdf or \.png"):
        function(*FIGURES[name], **alt, save=tmp_path / "work.ipynb")
    assert [path.name for path in tmp_path.iterdir()] == ["a.svg"]


def test_an_explorer_saves_its_present_state(tmp_path):
    bench = cr.Workbench(TYPED, basins="NPA")
    before = shown(bench.explorer)
    for name in ("a.svg", "a.PDF", "a.png"):
        bench.save(str(tmp_path / name))
    assert images_in(tmp_path / "a.svg") == 1 and imread(tmp_path / "a.png").shape[1] == 2580
    assert (tmp_path / "a.PDF").read_bytes().count(b"/Width 257") == 2  # the map and its opacity
    assert shown(bench.explorer) == before
    bench.explorer.controls["on0"].value = True
    bench.save(tmp_path / "a.svg")
    assert "the only solution" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    cr.StepExplorer(*SYSTEM).save(tmp_path / "b.svg")
    assert images_in(tmp_path / "b.svg") == 0
    with pytest.raises(FileNotFoundError, match="no folder"):
        bench.save(tmp_path / "missing/a.svg")
