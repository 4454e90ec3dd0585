"""Closed and grounded sets, the explorers of notebooks 1 to 3, and the still of three unknowns."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch

import npa_classroom as cr
import npa_core as nc
from npa_classroom.conditions import conditions_of
from npa_classroom.explorers.series import every_value
from npa_classroom.figures import flow, graph, space
from npa_classroom.figures.sheet import Sheet
from npa_core.kernels.inputs import as_tensor
from tests.support.explorer_driver import (
    assert_nothing_is_cut_off,
    assert_the_stack_is_readable,
    click,
)


def sparse_system(order, seed):
    rng = np.random.default_rng(seed)
    A = 9 * nc.identity(order, 5)
    for index in rng.integers(5, size=(8, order)):
        A[tuple(index)] -= 1
    return A, 1.0 * (rng.random(5) < 0.3)


@pytest.mark.parametrize("order", [2, 3, 4])
def test_the_sets_that_pass_both_tests_are_the_supports(order):
    sets = [it for size in range(6) for it in combinations(range(5), size)]
    for seed in range(8):
        A, b = sparse_system(order, seed)
        found = {it: conditions_of(it, A, b) for it in sets}
        passing = {it for it in sets if not found[it].lacking and not found[it].stranded}
        assert passing == {it.support for it in nc.all_solutions(A, b)}
        for members, conditions in found.items():
            x = np.isin(range(5), members) * 1.0
            F = nc.apply(A, x) - b
            assert list(conditions.lacking) == [i for i in range(5) if not x[i] and F[i] < 0]
            for i, walk in conditions.walks.items():
                assert walk[0] == i and b[walk[-1]] > 0
                assert all(nc.jacobian(A, x)[step] < 0 for step in pairwise(walk))


def marks(explorer):
    """The nodes, from 1, shown as not closed and as not grounded, and the supports named."""
    explorer.draw(figure := Sheet(explorer.height, 72))
    relay, order = figure.axes
    halos = [it.get_xydata().tolist() for it in relay.lines if it.get_markersize() > 30]
    nodes = [[graph.PLACES.tolist().index(place) + 1 for place in halo] for halo in halos]
    return nodes, [it.get_text() for it in order.texts if "?" not in it.get_text()]


@pytest.mark.parametrize(
    "nodes, cut, marked, words",
    [
        ([], False, [[2], []], "It is not closed: {1} feeds 2, which it lacks. It is grounded."),
        ([1], False, [[1], []], "it lacks the source 1"),
        ([2, 4], False, [[5], [4]], "nothing in the set feeds 4."),
        ([2, 6], False, [[], [6]], "is closed. It is not grounded: from {6}"),
        ([2, 3, 4, 6], False, [[5], [4]], "from {4} no walk"),  # 6 walks by way of 3
        ([2, 4, 5], False, [[], []], "support of the solution (1, 0.5, 0, 0.5, 0.5, 0)"),
        ([2, 4, 5], True, [[], [4, 5]], "their help goes round"),
    ],
)
def test_a_set_is_put_together_by_clicks(nodes, cut, marked, words):
    explorer = cr.LatticeExplorer(choose_set=True)
    with explorer.holding():
        explorer.controls["cut"].value = cut
        for node in nodes:
            click(explorer, *graph.PLACES[node - 1])
    assert words in explorer.verdict
    assert marks(explorer) == (marked, [] if any(marked) else ["{1, 2, 4, 5}"])


def test_the_marks_of_a_set_fit_every_screen():
    explorer = cr.LatticeExplorer(choose_set=True)
    with explorer.holding():
        for node in range(5):
            click(explorer, *graph.PLACES[node])
    assert marks(explorer) == ([[1, 6], [2, 3, 4, 5]], [])
    assert_nothing_is_cut_off(explorer)
    assert_the_stack_is_readable(explorer)


def test_a_step_of_the_slider_makes_the_ratios_agree():
    explorer = cr.RatioExplorer()
    (batch,) = explorer.worth_recording()
    slider = explorer.controls["slope"]
    for series, slope in zip(batch, [1, 0.5**0.5, 0.5], strict=True):
        explorer.controls["tensor"].value = series.setting["tensor"]
        steps = every_value(slider)
        assert {state["slope"] for state in series.states} >= {*steps[1:-1], 1.3}  # and the opening
        slider.value = steps[np.abs(np.subtract(steps, slope)).argmin()]
        assert "is an eigenvector" in explorer.verdict
        slider.value += 0.01
        assert "differ" in explorer.verdict


@pytest.mark.parametrize("make", [cr.explore, cr.StepExplorer])
def test_the_island_answers_to_its_released_name(make):
    explorer = make("Tug of war")
    menu, verdict = explorer.controls["example"], explorer.verdict
    assert menu.value == "The island" and "Tug of war" not in menu.options
    for trait in ("value", "label"):
        menu.value = "The paper's example"
        setattr(menu, trait, "Tug of war")
        assert (menu.value, explorer.verdict) == ("The island", verdict)


def test_the_sections_of_the_feasible_set_are_those_found_by_hand():
    """x₁ ≥ 1, and each other unknown is zero or at least x₁."""
    A, b = nc.gallery.switches(2)
    for i, level, low, high in [(1, 0, (1, 0, 1), (2, 0, 2)), (0, 1.5, (1.5,) * 3, (1.5, 2, 2))]:
        ((points, _),) = space._section(as_tensor(A), b, 2, i, level)
        np.testing.assert_allclose([points.min(axis=0), points.max(axis=0)], [low, high], atol=0.02)
    assert space._section(as_tensor(A), b, 2, 0, 0) == []


@pytest.mark.parametrize(
    "system, extent, cause",
    [(nc.gallery.tug_of_war(), 4, "three unknowns"), (nc.gallery.switches(2), 0.5, "beyond")],
)
def test_what_cannot_be_drawn_in_space_is_named(system, extent, cause):
    with pytest.raises(ValueError, match=cause):
        cr.plot_space(*system, extent, alt="")


def test_a_flow_points_the_way_it_runs():
    axes = Sheet(3, 72).subplots()
    flow.draw_flow(axes, [[1, 1], [2, 2]], {"color": "k"})  # it stands still
    flow.draw_flow(axes, [[0, 0, 0, 0], [3, 0.1, 0, 0]], {"color": "k"})
    heads = axes.findobj(FancyArrowPatch)
    assert len(heads) == 2
    for head in heads:
        points = head.get_path().vertices[:-1]  # the last only closes the outline
        across, _ = points[points[:, 1].argmin()]
        assert abs(across) < 1e-9 < np.ptp(points[:, 0])  # the tip is lowest, and not a barb
