"""Algorithm 1 as printed, in floats and in high precision."""

from fractions import Fraction

import numpy as np
import pytest

import npa_core as nc
import npa_core.classroom as cr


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
    run = cr.precise_npa(*island, (3, 3.5), 1e-30)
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


@pytest.mark.parametrize(
    "third, costs",
    [("x3^2 = x1^2 / 2 + 1", [28, 54, 106, 209]), ("x3^2 = x1 x3 / 2 + 1", [26, 45, 76, 144])],
)
def test_the_jam_needs_both_rows_as_exercise_11_5_says(third, costs):
    system = nc.parse_system(f"x1^2 = x2^2 / 2; x2^2 = x1^2 / 2; {third}")
    run = cr.precise_npa(*system, (2, 2, 2), 1e-40)
    assert [np.argmax(run.F.max(axis=1) <= 10.0**-digits) for digits in (5, 10, 20, 40)] == costs
    assert not run.q.any() and run.j.any() == ("x1 x3" in third)
