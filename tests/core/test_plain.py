"""Algorithm 1 as printed: in floats, in fractions and in high precision."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import npa_classroom as cr
import npa_core as nc
from npa_core import plain
from tests.support.truth import feasible, product, systems

DELTAS = st.sampled_from([0.2, 0.5, 0.9])


@given(st.sampled_from([np.array, nc.SparseTensor.from_dense]), systems(), DELTAS, DELTAS)
def test_npa_takes_the_steps_of_the_plain_algorithm(store, system, delta1, delta2):
    """Each is made from the iterate of `npa`, and is compared unless rounding could decide it."""
    A, b, _ = system

    def F(x, rows, slack=0):
        return (product(A, x) - b + slack * (product(np.abs(A), x) + b))[rows]

    def plain_step(x, slack):
        def J(x, rows):
            return nc.jacobian(A, x)[rows][:, rows]

        return plain.iteration(lambda x, rows: F(x, rows, slack), J, x, delta1, delta2)

    x0 = 2 * feasible(*system)
    history = nc.npa(store(A), b, x0, delta1=delta1, delta2=delta2, max_iter=8).history
    for before, step in zip(history, history[1:], strict=False):
        values = np.sort(F(before.x, slice(None)))
        is_tie = len(b) > 1 and values[-2] > (1 - 1e-9) * values[-1]
        low, exact, high = (plain_step(before.x, slack) for slack in (-1e-13, 0, 1e-13))
        if not is_tie and low[1:] == high[1:]:
            assert (step.j, list(step.active), step.p, step.q) == exact[1:]
            np.testing.assert_allclose(step.x, exact.x, rtol=1e-9, atol=1e-14 * x0.max())


def test_an_iteration_in_fractions_with_a_jump_and_a_shortened_step():
    """By hand, F = (25, 16, 4) and d = (−2, −1). The full step takes row 3 to −3, half to 5/4."""

    def F(x, rows):
        return np.array([x[0] ** 2, x[1] ** 2, x[2] ** 2 - x[1] ** 2 - 80])[rows]

    def J(x, rows):
        return (2 * np.array([[1, 0, 0], [0, 1, 0], [0, -1, 1]]) * x)[rows][:, rows]

    x = np.array([Fraction(it) for it in (5, 4, 10)])
    step = plain.iteration(F, J, x, Fraction(1, 5), Fraction(1, 2))
    assert step[1:] == (0, [1, 2], 0, 1) and list(x) == [5, 4, 10]
    assert list(map(str, step.x)) == ["0", "3", "19/2"]


def test_the_unchecked_run_takes_a_sparse_tensor():
    path, ending = cr.unchecked_npa(*nc.parse_system("x1^3 = 2 x1^2 x2; x2^3 = 8"), (7, 3))
    assert ending == "converged" and np.allclose(path[-1], (0, 2))


def in_fractions(x, iterations):
    """Algorithm 1 on the tug of war, exactly."""
    F = [lambda x: 2 * x[0] ** 2 - x[0] * x[1], lambda x: 8 * x[1] ** 2 - 4 * x[0] * x[1] - 24]
    for _ in range(iterations):
        assert F[1](x) > F[0](x) > 0
        trials = ((x[0], x[1] * (1 - Fraction(1, 5) ** p)) for p in range(99))
        shrunk = next(it for it in trials if F[1](it) >= 0)
        x = (x[0] - F[0](x) / (4 * x[0] - x[1]), shrunk[1])  # row 1 is convex in x₁, so q = 0
    return x, [row(x) for row in F]


def test_high_precision_agrees_with_fractions_and_with_floats():
    island = nc.gallery.tug_of_war()
    run = cr.precise_npa(*island, (3, 3.5), 1e-30, digits=2e2)
    x, F = in_fractions((Fraction(3), Fraction(7, 2)), 9)
    assert [*run.x[9], *run.F[9]] == [float(it) for it in [*x, *F]]
    for system, start in [(nc.gallery.relay(), [2] * 6), (nc.gallery.two_solutions(), (7.2, 3))]:
        floats = [step.x for step in nc.npa(*system, start).history[:20]]
        assert np.allclose(cr.precise_npa(*system, start, 1e-12).x[:20], floats, rtol=1e-9)
    floats = [step.x for step in nc.npa(*island, (2, 3.8), delta1=0.9, delta2=0.1).history[:6]]
    other = cr.precise_npa(*island, (2, 3.8), 1e-12, delta1=0.9, delta2=0.1)
    assert np.allclose(other.x[:6], floats, rtol=1e-9)
    for start, digits, cause in [((1, 1), 200, "feasible"), ((3, 3.5), 20, "more than 20 digits")]:
        with pytest.raises(ValueError, match=cause):
            cr.precise_npa(*island, start, 1e-30, digits=digits)


@pytest.mark.parametrize("digits", [0, 0.0, -3, 2.5, True, "50", None, np.nan, np.inf, [50]])
def test_digits_must_be_a_positive_integer(digits):
    with pytest.raises(ValueError, match="digits must be an integer, at least 1"):
        cr.precise_npa(*nc.gallery.tug_of_war(), (3, 3.5), 1e-5, digits=digits)


@pytest.mark.parametrize(
    "then, cause",
    [
        ("T", "must be a function"),
        (lambda A, b, x: None, "2 nonnegative numbers"),
        (lambda A, b, x: ..., "2 nonnegative numbers"),
        (lambda A, b, x: x[:1], "2 nonnegative numbers"),
        (lambda A, b, x: -x, "2 nonnegative numbers"),
        (lambda A, b, x: [1, np.nan], "2 nonnegative numbers"),
        (lambda A, b, x: x / 2, "not feasible"),
        (lambda A, b, x: (x**2 - (nc.apply(A, x) - b) / [2, 8]) ** 0.5, "rounds to floats"),
    ],
)
def test_a_further_step_that_goes_wrong_is_named(then, cause):
    with pytest.raises(ValueError, match=cause):
        cr.precise_npa(*nc.gallery.tug_of_war(), (3, 3.5), 1e-30, then=then)
