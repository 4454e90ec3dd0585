"""The proofs of notebook 11, inequality by inequality, on runs other than its own."""

import re
from fractions import Fraction
from itertools import count, pairwise

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings

import npa_classroom as cr
import npa_core as nc
from npa_core import plain
from tests.support.saved_notebooks import sources
from tests.support.truth import brute_force, feasible, product, systems

PAIR = "x1^2 = x2^2 / 2; x2^2 = x1^2 / 2"
IN_THE_THEOREM = "1e-8 1e-8 1.7320508075688773 2 2"
# These begin with a drop, of x2 and of x1, and with σ just below a fifth.
BEFORE_A_DROP = [
    "0.84e-8 1e-8 1.7320508075688773 1.4142135713064284195 1.4142135718397617517",
    "0.85e-8 0.61e-8 1.7320508075688773 1.4142135700730950736 1.414213569273095075",
]


def F(x, rows=slice(None)):
    x1, x2, x3, x4, x5 = x
    pair = [x1**2 - x2**2 / 2, x2**2 - x1**2 / 2]
    other_pair = [x4**2 - x5**2 / 2 - x1 * x5 - 1, x5**2 - x4**2 / 2 - x2 * x4 - 1]
    return np.array([*pair, x3**2 - x1**2 / 8 - 3, *other_pair])[rows]


def J(x, rows):
    """A central difference is exact for a quadratic."""
    return np.column_stack(
        [(F(x + e, rows) - F(x - e, rows)) / 2 for e in np.eye(5, dtype=int)[rows]]
    )


def state(x):
    return max(x[:2]), F(x)[2] / x[0] ** 2, max(F(x)[3:])


def checked_steps(start, number, iterations):
    """Run the five equations, check Lemmas 11.5 and 11.6, and yield w for a drop or else None."""
    x, slack = np.array([number(it) for it in start.split()]), 1 + number("1e-60")
    assert min(F(x)) >= 0 and state(x)[0] <= number("1e-8") and 5 * state(x)[1] <= 1
    for _ in range(iterations):
        step = plain.iteration(F, J, x, number("0.2"), number("0.5"))
        (w, sigma, M), (_, next_sigma, next_M) = state(x), state(step.x)
        theta, kept = number("0.5") ** step.q, step.x[:2] / x[:2]
        assert min(F(x)[:3]) > 0 and min(x[2:]) >= 1 and step.j != 2
        assert w**2 / 2 <= max(F(x)[:2]) * slack and max(F(x)[:2]) <= w**2
        if step.j > 2:
            loss = ((1 - theta) * F(x)[2] - F(step.x)[2]) / theta**2
            assert 2 * sigma < 1 and 36 * loss >= x[0] ** 2
            assert max(abs(kept - (1 - theta / 2))) <= slack - 1
            assert 2 * theta <= 1 and theta**2 <= 36 * sigma
            assert 9 * next_sigma <= 8 * sigma and 10 * next_M >= M
        else:
            assert 5 * sigma <= 1 and step.p == 1 and x[step.j] * slack >= w and 4 * min(kept) >= 3
            assert 72 * next_sigma <= 128 * sigma + 7 and 5 * next_M >= w
        yield w if step.j < 2 else None
        x = step.x


@pytest.mark.parametrize("start", [IN_THE_THEOREM, *BEFORE_A_DROP])
def test_the_lemmas_of_the_jam_hold_exactly_in_the_first_steps(start):
    assert len(list(checked_steps(start, Fraction, 5))) == 5


@pytest.mark.thorough
@pytest.mark.parametrize("start", BEFORE_A_DROP)
def test_each_drop_is_followed_by_its_waits(start):
    with mpmath.workdps(160):
        drops = [(k, w) for k, w in enumerate(checked_steps(start, mpmath.mpf, 150)) if w]
    assert len(drops) >= 2
    for (k, w), (later, _) in pairwise(drops):
        assert later - k - 1 >= mpmath.log10(1 / (5 * w)) > 7


def test_the_constants_in_the_count():
    assert Fraction(16, 9) * (Fraction(1, 5) + Fraction(1, 8)) - Fraction(1, 8) == Fraction(
        163, 360
    )
    assert (8 / 9) ** 8 / 2 < 1 / 5 and 6 * 0.5**0.5 / (1 - (8 / 9) ** 0.5) < 75
    assert np.log10(5 / 4) / 2 > 1 / 21 and np.log10(1 / (5 * 2**0.25 * 1e-8)) > 7


def T(A, b, x):
    return np.maximum(x**2 - (A @ x @ x - b) / np.einsum("iii->i", A), 0) ** 0.5


@settings(max_examples=10)
@given(systems(largest=4).filter(lambda system: system[0].ndim == 3))
def test_npa_and_then_t_is_fair_and_ends_at_the_largest_solution_allowed(system):
    A, b, _ = system
    run = cr.precise_npa(A, b, 2 * feasible(*system), 1e-24, digits=80, then=T)
    crowding = np.einsum("iii->i", A) * run.x**2
    assert np.all(-np.diff(crowding, axis=0) >= run.F[:-1] - 1e-14 * crowding[:-1])
    assert run.F.min() > -1e-70
    np.testing.assert_allclose(run.F[0], product(A, run.x[0]) - b, atol=1e-12 * crowding.max())
    allowed = [z for z in brute_force(*system).values() if not z[run.x[-1] == 0].any()]
    np.testing.assert_allclose(run.x[-1], np.max(allowed, axis=0), atol=1e-5)


@pytest.mark.parametrize(
    "rest, start, costs",
    [
        ("x3^2 = x1^2 / 8 + 3", (1, 1, 2), [19, 39, 74]),
        ("x3^2 = x4^2 / 2 + x1 x4 + 1; x4^2 = x3^2 / 2 + x2 x3 + 1", (1, 1, 4, 4), [41, 71, 146]),
    ],
)
def test_the_jam_needs_both_parts_as_exercise_11_5_says(rest, start, costs):
    run = cr.precise_npa(*nc.parse_system(f"{PAIR}; {rest}"), start, 1e-20)
    assert [np.argmax(run.F.max(axis=1) <= 10.0**-digits) for digits in (5, 10, 20)] == costs
    assert not run.q.any() and run.j.min() >= 2


def model_answer(name):
    (text,) = [it for it in sources("11_how_fast", "markdown") if f"def {name}(" in it]
    namespace = {"np": np, "nc": nc}
    exec(re.search(r"```python\n(.*?)cr\.check", text, re.S)[1], namespace)
    return namespace[name]


@pytest.mark.parametrize("delta", [Fraction(k, 10) for k in range(1, 10)])
def test_the_answer_to_exercise_11_2_is_right_at_ties_and_far_from_the_root(delta):
    accepted_power, x = model_answer("accepted_power"), Fraction(5, 4)
    for root in [Fraction(1, 10**11), *((1 - delta**p) * x for p in range(1, 6))]:
        wanted = next(p for p in count() if (1 - delta**p) * x >= root)
        assert accepted_power(float(x), float(root), float(delta)) == wanted


def test_the_constant_grows_without_bound_as_exercise_11_4_says():
    rest = "x3^2 = x1^2/8 + 3; x4^2 = x5^2/2 + x1 x5 + 1; x5^2 = x4^2/2 + x2 x4 + 1"
    A, b = nc.parse_system(f"{PAIR}; {rest}")
    small, smaller = (model_answer("rate_constant")(A.to_dense(), b + it) for it in (1e-6, 1e-8))
    assert 9 < smaller / small < 10
