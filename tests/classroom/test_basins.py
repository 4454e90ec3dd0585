"""Basin maps against single runs."""

import base64
import io
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.image import imread

import npa_classroom as cr
import npa_core as nc
from npa_classroom import runs
from npa_classroom.basins import rows, sampled
from npa_classroom.basins.grid import FAILED, NEGATIVE, UNFINISHED, UNKNOWN
from tests.support.explorer_driver import (
    assert_nothing_is_cut_off,
    assert_the_stack_is_readable,
    finish,
    tell,
)
from tests.support.reader_methods import T, raising
from tests.support.truth import product

ISLAND = nc.gallery.tug_of_war()
STRIPED = nc.parse_system("3 x1^2 - 2 x1 x2 = 0; 5 x2^2 - x1 x2 = 13")
ROOTS = np.array([(0, 3**0.5), (1, 2)])


def assert_agrees_with_npa(A, b, extent, count, **options):
    found, solutions = cr.basin_map(A, b, extent=extent, **options), nc.all_solutions(A, b)
    assert found.was_run.all() and found.outcomes.shape == (257, 257)
    rng = np.random.default_rng(0)
    for outcome in np.unique(found.outcomes):  # a thin basin gets as many tries as a wide one
        for is_thrown_away, tries in [(False, count), (True, 1)]:
            places = np.argwhere((found.outcomes == outcome) & (found.restarted == is_thrown_away))
            for i, j in rng.permutation(places)[:tries]:
                run = nc.npa(A, b, found.ticks[[j, i]], **options)
                jumps = [k for k, step in enumerate(run.history) if step.p == 0]
                assert (run.success, run.perturbed_start) == (outcome >= 0, is_thrown_away)
                assert found.jumps[i, j] == min(jumps, default=0)
                if run.success:
                    gaps = [np.abs(run.x - each.x).max() for each in solutions]
                    assert outcome == np.argmin(gaps)
    return found


@st.composite
def planes(draw):
    """Of any order and scale. Most have a zero in b, and two solutions."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    m, certificate = rng.choice([2, 3, 3, 3, 4, 6]), rng.uniform(0.5, 2, 2)
    B = rng.uniform(0.2, 1, (2,) * m) * (rng.random((2,) * m) < 0.7)
    B[(0,) * m] = B[(1,) * m] = 0
    b = rng.uniform(0.5, 20, 2) * (rng.random(2) < 0.85) * 10.0 ** rng.integers(-9, 9)
    if rng.random() < 0.8:
        i = rng.integers(2)
        b[i] = B[(i,) + (1 - i,) * (m - 1)] = 0
    A = -B
    A[(np.arange(2),) * m] = (1.3 * product(B, certificate) + 0.3) / certificate ** (m - 1)
    deltas = dict(zip(("delta1", "delta2"), rng.uniform(0.1, 0.95, 2), strict=True))
    stored = nc.SparseTensor.from_dense(A) if rng.random() < 0.5 else A
    return stored, b, deltas | {"tol": 10.0 ** -rng.integers(1, 12)}


@settings(max_examples=20)
@given(planes())
def test_npas_map_is_that_of_single_runs(case):
    A, b, options = case
    extent = 3 * (nc.solve(A, b, which="maximal").x.max() or 1)
    assert_agrees_with_npa(A, b, extent, 5, **options)


@pytest.mark.parametrize("tol, share", [(1e-4, 31), (1e-10, 15)])
def test_the_stripes_are_there_and_depend_on_tol(tol, share):
    found = assert_agrees_with_npa(*STRIPED, 5.6, 15, tol=tol)
    assert round(100 * found.outcomes[~found.restarted].mean()) == share
    assert f"{share}%" in repr(found) and np.count_nonzero(np.diff(found.outcomes[:, 200])) > 20


def test_a_start_that_is_a_solution_stays_and_a_slow_run_is_unfinished():
    found = cr.basin_map(*ISLAND, extent=4, tol=0.5)
    x1, x2 = np.meshgrid(found.ticks, found.ticks)
    kept = ~found.restarted & (8 * x2**2 - 4 * x1 * x2 < 24)
    assert set(found.outcomes[kept]) == {0, 1}
    for i, j in np.argwhere(kept):
        assert nc.npa(*ISLAND, found.ticks[[j, i]], tol=0.5).nit == 0
    seesaw = nc.parse_system("2.01 x1^2 - 4 x2^2 = 1; 2.01 x2^2 - x1^2 = 1")
    assert UNFINISHED in assert_agrees_with_npa(*seesaw, 100, 1).outcomes


def image_in(explorer):
    (png,) = re.findall(r"base64,\s*([^\"]+)", "".join(explorer.picture.backdrop))
    return imread(io.BytesIO(base64.b64decode(png)))


def test_the_picture_has_a_pixel_for_each_start_and_follows_the_sliders():
    explorer = cr.explore(*STRIPED, basins="NPA", extent=5.6)
    explorer.controls["delta1"].value = 0.35
    explorer.controls["size1"].value = 11
    explorer.finish()
    found = cr.basin_map(STRIPED.A, (0, 11), extent=5.6, delta1=0.35)
    image = image_in(explorer)
    _, colours = np.unique(image.reshape(-1, 4), axis=0, return_inverse=True)
    kinds = 2 * found.outcomes + found.restarted
    assert len(set(zip(colours.flat, kinds.flat, strict=True))) == 3 == colours.max() + 1
    assert 2 * image[found.restarted, 3].max() < image[~found.restarted, 3].min()

    explorer.controls["basins"].value = "NPA's jumps"
    shades = image_in(explorer)[~found.restarted]
    assert len(np.unique(shades, axis=0)) == len(np.unique(found.jumps[~found.restarted])) > 20
    assert sum(map(len, explorer.picture.backdrop)) < 200_000
    assert_nothing_is_cut_off(explorer)
    assert_the_stack_is_readable(explorer)


def by_rule(rule):
    def rule_step(A, b, x):
        return ROOTS[int(rule(*x))]

    return rule_step


def test_a_sampled_map_finds_a_smooth_border_and_says_what_it_ran():
    starts = []

    def is_inside(x1, x2):
        starts.append((x1, x2))
        return np.hypot(x1 - 2.5, x2 - 1.5) < 0.5

    found = cr.basin_map(*ISLAND, by_rule(is_inside), extent=4)
    ran = {(found.ticks[j], found.ticks[i]) for i, j in np.argwhere(found.was_run)}
    assert ran == set(starts) and f"from {len(starts):,} of" in repr(found)
    assert np.array_equal(found.outcomes, is_inside(*np.meshgrid(found.ticks, found.ticks)))
    assert len(ran) < 2000 and "Warning" not in repr(found)


@pytest.mark.parametrize(
    "rule",
    [
        lambda x1, x2: x1 > 3.4 and x2 > 3 and np.sin(170 * x2) > 0,
        lambda x1, x2: (x2 * 257 / 4) % 16 > 11,  # between the rows of the grid
    ],
)
def test_a_sampled_map_warns_where_it_is_striped(rule):
    explorer = cr.explore(basins=by_rule(rule))
    finish(explorer)
    found = explorer.basin_map()
    truth = np.vectorize(rule)(*np.meshgrid(found.ticks, found.ticks))
    assert "keep disagreeing" in explorer.verdict and "disagree" in explorer.picture.backdrop[3]
    assert truth[found.doubtful].mean() > 0.15
    assert np.array_equal(found.outcomes[found.was_run], truth[found.was_run])


@pytest.mark.thorough
def test_a_rivals_map_agrees_with_fresh_runs():
    found = cr.basin_map(*ISLAND, "NLSQ", extent=4)
    assert {0, 1, NEGATIVE} <= set(found.outcomes.flat) and not found.doubtful.any()
    right = 0
    for row, column in np.random.default_rng(0).integers(257, size=(200, 2)):
        run = nc.methods.nlsq(*ISLAND, found.ticks[[column, row]])
        outcome = int(run.x[0] > 0.5) if run.success else NEGATIVE if run.x.min() < 0 else FAILED
        right += outcome == found.outcomes[row, column]
    assert right >= 198


def interrupt_once(monkeypatch, owner, name, after):
    original, calls = getattr(owner, name), []

    def interrupted(*arguments, **options):
        calls.append(0)
        if len(calls) == after:
            raise KeyboardInterrupt
        return original(*arguments, **options)

    monkeypatch.setattr(owner, name, interrupted)


@pytest.mark.parametrize("method", ["NPA", "QCA"])
def test_after_an_interrupt_a_map_says_so_and_goes_on(method, monkeypatch):
    whole = cr.basin_map(*STRIPED, method, extent=5.6)
    for name in ("WHOLE_MAP", "SLICE", "LONG_SLICE"):
        monkeypatch.setattr(f"npa_classroom.explorers.main.{name}", 0)
    explorer = cr.explore(*STRIPED, basins=method, extent=5.6)
    where = (rows.Row, "shrunk") if method == "NPA" else (sampled, "run_method")
    interrupt_once(monkeypatch, *where, after=30)
    with pytest.raises(KeyboardInterrupt):
        finish(explorer)
    assert "interrupt stopped" in explorer.caption.value and explorer.unfinished()
    explorer.controls["step"].value = 0
    assert "being refined" in explorer.verdict
    finish(explorer)
    for name in ("outcomes", "was_run", "jumps"):
        assert np.array_equal(getattr(explorer.basin_map(), name), getattr(whole, name))
    assert explorer.verdict.endswith(repr(whole))


def test_a_map_of_a_faulty_or_a_slow_step_says_why(monkeypatch, capsys):
    found = cr.basin_map(*ISLAND, raising(KeyError("mine")), extent=4)
    assert (found.outcomes == FAILED).all() and "KeyError: 'mine'" in repr(found)
    monkeypatch.setattr(sampled, "LONGEST", 0)
    found = cr.basin_map(*ISLAND, T, extent=4)
    assert found.runs == 1 and "stopped early" in repr(found)
    monkeypatch.setattr(runs, "PATIENCE", -1)
    explorer = cr.explore(basins=T)
    tell(explorer, "wake")
    assert (explorer.basin_map().outcomes == UNKNOWN).all() and "too slow" in explorer.verdict
    cr.plot_basins(*ISLAND, T, 4, alt="Nothing.")
    assert "too slow" in capsys.readouterr().out


@pytest.mark.parametrize(
    "changes, cause",
    [
        (dict(zip("Ab", nc.gallery.relay(), strict=True)), "two unknowns"),
        ({"method": "npa"}, "no method 'npa'"),
        ({"extent": 0}, "extent"),
        ({"delta2": 1}, "delta2"),
        ({"tol": -1}, "tol"),
        ({"b": (-1, 1)}, "negative"),
    ],
)
def test_bad_input_is_named(changes, cause):
    with pytest.raises(ValueError, match=cause):
        cr.basin_map(**{"A": ISLAND.A, "b": ISLAND.b, "extent": 4} | changes)
