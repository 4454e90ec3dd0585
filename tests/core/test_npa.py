from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import npa_core as nc
from npa_classroom import unchecked_npa
from tests.support.truth import STORAGES, brute_force, feasible, product, systems

DELTAS = st.sampled_from([0.2, 0.5, 0.9])


@STORAGES
@pytest.mark.parametrize(
    "b, x0, count, solution, perturbed",
    [
        ((0, 8), (0, 20), 40, (0, 2), False),
        ((0, 8), (20, 0.001), 1, (0, 2), True),
        ((0, 8), (20, 20), 1, (0, 2), True),
        ((8, 0), (0.001, 20), 30, (2, 0), True),
        ((8, 0), (20, 0), 40, (2, 0), False),
        ((8, 0), (20, 20), 30, (2, 0), True),
    ],
)
def test_published_counts(store, b, x0, count, solution, perturbed):
    found = nc.npa(store(nc.gallery.two_solutions().A), b, x0, scale=False)
    assert (found.success, found.nit, found.perturbed_start) == (True, count, perturbed)
    assert ("restart" in found.message) == perturbed
    np.testing.assert_allclose(found.x, solution, atol=5e-4)


@STORAGES
@given(systems(), DELTAS, DELTAS, st.booleans())
def test_the_lemmas_hold(store, system, delta1, delta2, from_above):
    A, b, certificate = system
    x0 = feasible(A, b, certificate) if from_above else certificate / 9
    found = nc.npa(store(A), b, x0, delta1=delta1, delta2=delta2)
    assert found.success and np.all(found.x[b > 0] > 0)
    assert np.linalg.norm(product(A, found.x) - b) <= 1.01e-10 * max(np.abs(A).max(), b.max())
    for before, step in pairwise(found.history):
        x, F = step.x, product(A, step.x) - b
        assert np.all((x >= 0) & (x <= before.x))
        assert np.all(-1e-14 * (product(np.abs(A), x) + b) <= F)
        assert np.all(F[before.x == 0] == 0)
        assert sorted([step.j, *step.active, *step.settled]) == list(range(len(b)))
        rebuilt = before.x + delta2**step.q * step.direction
        rebuilt[step.j] *= 1 - delta1**step.p
        np.testing.assert_allclose(x, rebuilt, rtol=1e-14)


def self_feeding(system):
    """The same kind of system, with terms through which an unknown feeds itself."""
    A, b, certificate = system
    A, each = A.copy(), np.arange(len(b))
    if A.ndim > 2:
        A[(b == 0) & (each % 2 == 1)] = 0
        A[*[each[b == 0]] * (A.ndim - 1), b.argmax()] = -0.4
        A[(each,) * A.ndim] = 0
        A[(each,) * A.ndim] = (0.3 - 1.3 * product(A, certificate)) / certificate ** (A.ndim - 1)
    return A, b, certificate


@given(systems().map(self_feeding), DELTAS, st.integers(0, 31))
def test_npa_ends_at_the_largest_solution_that_its_zeros_allow(system, delta1, pattern):
    A, b, certificate = system
    x0 = feasible(*system) * ((b > 0) | (pattern >> np.arange(len(b)) & 1))
    found = nc.npa(A, b, x0, delta1=delta1)
    allowed = [z for z in brute_force(*system).values() if not z[found.x == 0].any()]
    largest = np.max(allowed, axis=0)
    assert all(np.all(step.x >= largest * (1 - 1e-9)) for step in found.history)
    np.testing.assert_allclose(found.x, largest, atol=4e-3 * (largest.max() or 1))
    if A.ndim > 2:
        jumped = {step.j for step in found.history if step.p == 0}
        assert set(np.flatnonzero((found.x == 0) & (found.history[0].x > 0))) == jumped


@given(systems(), DELTAS, DELTAS)
def test_the_descent_inequality_and_the_linear_rate(system, delta1, delta2):
    A, b, _ = system
    d, power = A[(np.arange(len(b)),) * A.ndim], A.ndim - 1
    history = nc.npa(A, b, feasible(*system), delta1=delta1, delta2=delta2).history
    crowding = np.array([d @ step.x**power for step in history])
    worst, rounding = (
        np.array([(product(A, step.x) - b).max() for step in history]),
        1e-13 * crowding[:-1],
    )
    assert np.all(-np.diff(crowding) >= delta1 * worst[:-1] - rounding)
    limit = brute_force(*system).get(tuple(range(len(b))))
    if limit is not None and history[-1].x.all():
        G = nc.jacobian(A, limit) / (power * limit ** (power - 1))
        C, excess = d @ np.linalg.solve(G, np.ones(len(b))), crowding - d @ limit**power
        assert np.linalg.inv(G).min() > -1e-12
        assert np.all(excess[1:] <= (1 - delta1 / C) * excess[:-1] + rounding)


@pytest.mark.parametrize("m, n", [(3, 6), (3, 90), (4, 28)])
def test_the_tuned_code_takes_the_steps_of_the_plain_algorithm(m, n):
    A, b = nc.gallery.random_system(m, n, rng=0)
    found = nc.npa(A, b, np.full(n, 10), tol=1e-8)
    plain, _ = unchecked_npa(A, b, np.full(n, 10))
    np.testing.assert_allclose([step.x for step in found.history[:45]], plain[:45], rtol=1e-9)


def test_a_large_sparse_system():
    A, b = nc.gallery.random_sparse(3, 2000, 10000, b_density=1, rng=0)
    np.testing.assert_allclose(nc.npa(A, b, np.ones(2000)).x, nc.solve(A, b).x, rtol=1e-6)


def test_one_unknown_and_zero_b():
    assert nc.npa([[[2]]], [18], [10]).x == pytest.approx([3])
    assert nc.npa([[[2]]], [0], [10]).x.tolist() == [0]
    assert nc.npa(nc.gallery.relay().A, np.zeros(6)).x.tolist() == [0] * 6


def test_a_row_that_only_tends_to_zero_is_named():
    found = nc.npa(*nc.gallery.random_system(3, 5, density=1, reducible=True, rng=0), np.ones(5))
    assert found.success and "only small" in found.message


def test_the_start_changes_the_answer():
    A, b = nc.gallery.tug_of_war()
    np.testing.assert_allclose(nc.npa(A, b, [3, 3.5]).x, [1, 2])
    np.testing.assert_allclose(nc.npa(A, b, [3.8, 3.1]).x, [0, 3**0.5])


def test_a_tolerance_below_rounding_is_reported():
    found = nc.npa(*nc.gallery.tug_of_war((3e20, 7e20)), [9e10, 9e10], scale=False)
    assert found.success and "to rounding" in found.message


@pytest.mark.parametrize("name", ["delta1", "delta2"])
@pytest.mark.parametrize("value", [0, 1, -0.5, np.nan, "0.5", None])
def test_delta_outside_the_unit_interval(name, value):
    with pytest.raises(ValueError, match=name):
        nc.npa(*nc.gallery.two_solutions(), **{name: value})


def test_the_result_is_short_and_its_html_is_escaped():
    found = nc.npa(*nc.gallery.random_system(3, 40, rng=0))
    assert len(repr(found)) < 200
    marked = nc.Result(found.x, "stalled", "<b>", 0, 0, found.history, "<i>")._repr_html_()
    assert "&lt;b&gt;" in marked and "<i>" not in marked


@pytest.mark.parametrize("pattern", [1, 3, 9, 10, 11, 18, 25, 26, 27, 33])
def test_rounding_in_b_does_not_choose_the_solution(pattern):
    A, b = nc.gallery.relay(pattern >> np.arange(6) & 1)
    wanted = nc.npa(A, b)
    assert wanted.history[1].j == np.flatnonzero(b == 0)[0]
    for ulps in np.random.default_rng(0).integers(-4, 5, (12, 6)):
        found = nc.npa(A, b * (1 + ulps * 2.0**-52))
        assert (found.support, found.nit) == (wanted.support, wanted.nit)


def test_a_row_that_is_worse_beyond_rounding_is_no_tie():
    for excess, worst in [(1e-15, 0), (1e-9, 1)]:
        assert nc.npa(np.eye(2), [1, 1], [2, 2 + excess]).history[1].j == worst
