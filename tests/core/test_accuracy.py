"""`success` and `forward_error`, for every method, against solutions found another way."""

import itertools
from decimal import Decimal, getcontext
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import npa_core as nc
from npa_core import methods
from npa_core.iteration import history, known
from tests.support.truth import STORAGES, from_groups, rescaled

ITERATIVE = [nc.npa, *(getattr(methods, name) for name in methods.__all__)]
EACH = pytest.mark.parametrize("method", ITERATIVE)
ORDERS = range(2, 9)


@cache
def case(m, seed):
    """A small system in awkward units, all its solutions, and some starts."""
    rng, n = np.random.default_rng([m, seed]), 2 + seed % 3
    rows, each = rng.integers(n, size=2 * n), np.arange(n)
    # Most of a tail is one index, so that sets which feed themselves are common.
    mostly = np.where(rng.random(2 * n) < 0.5, rows, rng.integers(n, size=2 * n))
    tails = np.vstack([*[mostly] * (m - 2), rng.integers(n, size=2 * n)])
    weights = rng.uniform(0.2, 1, 2 * n) * (tails != rows).any(axis=0)
    diagonal = rng.uniform(1.3, 2, n) * np.bincount(rows, weights, n) + 0.01
    b = rng.uniform(0.5, 2, n) * (rng.random(n) < 0.5) * 10.0 ** rng.choice([0, 0, -6], n)
    solutions = by_fixed_point(rows, tails, weights, diagonal, b)
    A = from_groups(n, (*[each] * m, diagonal), (rows, *tails, -weights))
    decades = rng.choice([0, 3, 10])
    factors, units = 2.0 ** rng.integers(-decades, decades + 1, (2, n))  # exact in floating point
    starts = [None, 30 / units, rng.uniform(0, 3, n) * (rng.random(n) < 0.8) / units]
    return rescaled(A, factors, units), b * factors, [x / units for x in solutions], starts


def by_fixed_point(rows, tails, weights, diagonal, b):
    """From above on every subset, in extended precision where the machine has it."""
    masks = np.array(list(itertools.product([0, 1], repeat=len(b))), dtype=np.longdouble)
    into_rows, root = np.eye(len(b))[rows] * weights[:, None], 1 / np.longdouble(len(tails))
    X = 300 * masks
    for _ in range(300 * len(tails)):
        image = ((X[:, tails].prod(axis=1) @ into_rows + b) / diagonal) ** root
        X, before = masks * image, X
    settled = np.isclose(image, before, rtol=1e-15, atol=0).all(axis=1)
    return X[settled & ((X > 0) == masks).all(axis=1)].astype(float)


def error(x, solution):
    return np.abs(x - solution).max() / (solution.max() or 1)


def right_to(x, solution):
    return np.abs(x[solution > 0] / solution[solution > 0] - 1).max(initial=0)


def results(method, m, seeds):
    for A, b, solutions, starts in (case(m, seed) for seed in seeds):
        for x0 in starts:
            yield method(A if m > 4 else A.to_dense(), b, x0, max_iter=150), solutions


@EACH
def test_success_and_the_forward_error_are_honest(method):
    ratios = []
    for m in ORDERS:
        for found, solutions in results(method, m, range(5)):
            least = min(error(found.x, solution) for solution in solutions)
            assert found.forward_error >= least / 10
            if found.success:
                assert found.x.min() >= 0 and any(
                    right_to(found.x, it) <= 0.01 and error(found.x, it) <= 10 * found.forward_error
                    for it in solutions
                )
                ratios.append(found.forward_error / max(least, 1e-16))
            else:
                assert found.backward_error > 1e-14 or found.x.min() < 0, found.message
    assert len(ratios) >= 20 and np.mean(np.array(ratios) > 100) < 0.05


def with_unrelated(A, b, size):
    """The system with one more equation, x_n^(m-1) = size^(m-1)."""
    indices = np.vstack([A.indices, np.full(A.order, A.dim)])
    return nc.SparseTensor(indices, np.r_[A.values, 1], A.dim + 1), np.r_[b, size ** (A.order - 1)]


def is_near(x, solution):
    """To 1%: a positive component of itself, a zero of the largest, or of 1 if all are zero."""
    return right_to(x, solution) <= 0.01 and error(x, solution) <= 0.01


@settings(max_examples=150)
@given(
    st.sampled_from(ITERATIVE),
    st.tuples(st.integers(2, 5), st.integers(0, 8)),
    st.integers(-12, 30),
    st.lists(st.sampled_from([0, 0.3, 0.975, 1, 1.03, 4]), min_size=4, max_size=4),
    st.sampled_from([1e-2, 1e-6, 1e-10]),
)
def test_an_unrelated_unknown_of_any_size_never_excuses_a_wrong_x(
    method, which, decades, factors, tol
):
    A, b, solutions, starts = case(*which)
    maximal = np.max(solutions, axis=0)
    start = np.where(maximal > 0, maximal, starts[1]) * factors[: len(b)]
    size = 10.0**decades
    found = method(*with_unrelated(A, b, size), np.r_[start, size], tol=tol, max_iter=40)
    assert not found.success or any(is_near(found.x[:-1], it) for it in solutions)


@EACH
@pytest.mark.parametrize("last", ["x3^3 = 1e12", "x3^3 - 1e11 x2^3 = 2e11"])
@pytest.mark.parametrize("start", [[1, 1, 1], [3.9, 2, 1e4], [0.1, 2, 1e4]])
def test_a_rising_unknown_is_not_taken_for_a_zero(method, last, start):
    found = method(*nc.parse_system(f"x1^3 - 2 x1^2 x2 = 0; x2^3 = 8; {last}"), start)
    assert not found.success or min(abs(found.x[0]), abs(found.x[0] - 4)) < 0.04
    assert found.success or method not in (nc.npa, methods.jacobi, methods.increasing)


@EACH
@pytest.mark.parametrize("tol", [1e3, 1e-2, 1e-6])
def test_a_success_is_right_to_one_percent_at_every_tol(method, tol):
    A = [[1.02, -1], [-1, 1.02]]  # slow, so that every size of error is passed on the way
    found = method(A, [0.02, 0.02], [3, 2], tol=tol)
    assert found.success and np.abs(found.x - 1).max() <= 0.01


@pytest.mark.parametrize("method", [methods.jacobi, methods.increasing, nc.npa])
def test_judging_solves_once_for_each_support(method, monkeypatch):
    supports, solve = [], known.solve_on_support

    def counted(A, b, support, guess):
        supports.append(tuple(support))
        return solve(A, b, support, guess)

    monkeypatch.setattr(known, "solve_on_support", counted)
    chain = sparse.diags_array([-1.0, 4.0, -1.0], offsets=[-1, 0, 1], shape=(60, 60))
    assert method(chain, np.eye(60)[0]).success
    assert supports == [tuple(range(60))]


@pytest.mark.parametrize("method", [methods.newton, methods.increasing])
def test_a_solution_that_underflows_is_named_so(method):
    chain = sparse.diags_array([-1.0, 4.0, -1.0], offsets=[-1, 0, 1], shape=(700, 700))
    found = method(chain, np.eye(700)[0])
    np.testing.assert_allclose(found.x[:500], (2 - 3**0.5) ** np.arange(1, 501), rtol=1e-9)
    assert found.status == "out_of_range" and "underflow in x[537]" in found.message


def test_only_a_zero_of_the_solution_is_called_one():
    A, b = nc.parse_system("x1^2 - 0.5 x2^2 = 1e-3; x2^2 - 0.5 x1^2 = 1e-3")
    assert "zeros" not in nc.npa(A, b, [1, 1], tol=1e-4).message
    fading = nc.npa(A, [0, 0], [1, 1])
    assert "only small: x[0], x[1]; nc.solve has exact zeros" in fading.message


@pytest.mark.parametrize("seed", range(4))
def test_rounding_below_zero_is_not_called_a_negative_solution(seed):
    A, b, x = nc.gallery.planted(3, 20, repair="minimal", rng=seed)
    found = methods.nlsq(A, b, 10.0 * (b > 0))
    assert found.success and found.x.min() >= 0 and error(found.x, x) < 1e-6


def test_a_small_residual_far_from_the_solution_is_explained():
    found = methods.jacobi(np.diag([1, 1e-14]), [1, 1e-14], [1, 5], max_iter=0)
    assert not found.success and "x[1] is 5, and the solution" in found.message
    assert "has 1 there" in found.message


@pytest.mark.parametrize("m", ORDERS)
def test_every_listed_solution_is_right_and_is_a_fixed_point_of_every_method(m):
    for A, b, solutions, _ in (case(m, seed) for seed in range(5)):
        listed = nc.all_solutions(A, b)
        assert len(listed) == len(solutions)
        for found in listed:
            assert min(error(found.x, it) for it in solutions) <= 10 * found.forward_error < 1e-12
            for method in ITERATIVE:
                again = method(A, b * 1e30, found.x * 1e30 ** (1 / (m - 1)), scale=False)
                assert again.success and again.nit == 0 and not again.perturbed_start


def test_npa_stays_at_the_answer_of_solve_and_of_a_rival():
    for seed in range(60):
        rng, A = np.random.default_rng(seed), nc.identity(3, 5)
        B = rng.random((3, 3, 3))
        A[:3, :3, :3] = 1.01 * B.sum((1, 2)).max() * nc.identity(3, 3) - B
        A[3, 4, 2] = A[4, 3, 2] = -0.5
        b = np.r_[rng.random(3), 0, 0]
        for x in [nc.solve(A, b).x, methods.increasing(A, b).x][: 1 + (seed < 5)]:
            assert np.array_equal(nc.npa(A, b, x).x, x)


@EACH
@pytest.mark.parametrize("m, weight", [(4, 1000), (6, 100), (8, 100)])
def test_an_unknown_fed_by_one_that_only_tends_to_zero(method, m, weight):
    A = nc.identity(m, 3)
    A[1, *[2] * (m - 1)] = A[2, *[1] * (m - 1)] = -0.5
    A[*[0] * (m - 1), 1] = -weight
    A = nc.SparseTensor.from_dense(A)
    found = method(A, [1, 0, 0], [2 * weight, 1, 1], max_iter=300)
    assert found.success or method not in (nc.npa, methods.jacobi)
    assert not found.success or abs(found.x[0] - 1) < 0.01
    assert found.forward_error == pytest.approx(error(found.x, np.array([1, 0, 0])), abs=1e-14)


@EACH
def test_with_b_zero_a_weak_row_is_not_excused(method):
    found = method(np.diag([1, 1e-11]), [0, 0], [0, 5])
    assert not found.success or found.x.max() < 0.01
    assert found.success or method is not nc.npa


@pytest.mark.parametrize("method", [nc.npa, methods.newton, methods.increasing, nc.solve])
def test_a_solution_to_rounding_is_a_success(method):
    n = 1000
    ones, i = np.ones(n), np.arange(1, n + 1)
    found = method(sparse.diags_array([-ones[1:], 2 * ones, -ones[1:]], offsets=[-1, 0, 1]), ones)
    assert found.success and found.nit < 10
    assert error(found.x, i * (n + 1 - i) / 2) / 10 <= found.forward_error < 1e-9


def test_the_forward_error_warns_of_a_poor_gravity_arc():
    c, GM, t = 6.37e6, 6.67e-11 * 5.98e24, np.linspace(0, 1, 10_000)
    arc = c + GM / c**2 * t * (1 - t) / 2  # right to a micrometre
    A, b = nc.gallery.gravity(10_000)
    for found in (nc.solve(A, b), methods.qca(A, b)):
        assert 0.1 <= found.forward_error / error(found.x, arc) <= 100
    assert 1e-6 < found.forward_error < 1e-5 and "about 6 correct" in found._repr_html_()


@STORAGES
@pytest.mark.parametrize("gap", [1e-4, 1e-8, 1e-12])
def test_the_forward_error_of_solve_near_singularity(store, gap):
    """x1² − c x1 x2 = b1 and x2² − c x1 x2 = b1 have x1 = x2 = √(b1 / (1 − c))."""
    getcontext().prec = 40
    for b1 in np.random.default_rng(0).uniform(1, 9, 10):
        A = nc.identity(3, 2)
        A[0, 0, 1] = A[1, 0, 1] = gap - 1
        exact = float((Decimal(b1) / (1 + Decimal(gap - 1))).sqrt())
        found = nc.solve(store(A), [b1, b1])
        assert found.success
        assert error(found.x, np.full(2, exact)) / 10 <= found.forward_error < 1e-15 / gap


def test_a_slow_run_gives_its_rate_its_cause_and_the_way_out():
    A = np.array([[2.002, -4], [-1, 2.002]])
    found = nc.npa(A, [1, 1], [4000, 2000], max_iter=300)
    rate = (found.history[-1].residual / found.history[150].residual) ** (1 / 150)
    assert f"{rate:.6g} per iteration" in found.message and rate > 0.99
    assert "nearly cancel" in found.message and "nc.solve" in found.message
    assert "Raise max_iter" in nc.npa(*nc.gallery.tug_of_war(), [3, 3.5], max_iter=9).message


def test_slowness_is_not_blamed_on_a_gap_that_the_diagonal_of_b_narrows():
    """A = sI − B with B x² = (2 x1² + x2², x2²), so ρ(B) = 2."""
    A, b = nc.parse_system("0.001 x1^2 - x2^2 = 1; 1.001 x2^2 = 1")
    assert nc.npa(A, b, [1000, 10]).nit < 60
    timid = nc.npa([[[1]]], [1], [1.5], delta1=1e-3, max_iter=50)
    assert "delta1 or delta2 is very small" in timid.message


def test_a_long_run_on_a_large_system_forgets_its_middle(monkeypatch):
    A, b = nc.gallery.random_sparse(3, 100, 500, b_density=1, rng=0)
    whole, seen = nc.npa(A, b, np.ones(100)), []
    monkeypatch.setattr(history, "HISTORY_BYTES", 10 * 24 * 100)
    short = nc.npa(A, b, np.ones(100), callback=seen.append)
    assert [step.residual for step in short.history] == [step.residual for step in whole.history]
    assert [step.x.size for step in short.history] == [100] * 11 + [0] * (whole.nit - 13) + [
        100
    ] * 3
    assert np.array_equal(short.x, whole.x) and "first 11 steps" in short.message
    assert all(step.x.size == step.direction.size == 100 for step in seen)


def test_a_zero_that_is_approached_from_below():
    """The solution is (2, 0). Zeroing x2 = −4e-4, where tol is first met, would spoil row 1."""
    A, b = nc.gallery.two_solutions((8, 0))
    found = methods.nlsq(A, b, (0.001, 20), scale=False, region="dogbox")
    assert found.success and found.x[1] == 0 and "from below" in found.message
    assert found.x[0] == pytest.approx(2, rel=1e-6) and found.residual < 1e-5


def test_a_jam_on_a_graph_with_hubs_is_named():
    rng, n = np.random.default_rng(0), 3000
    i, newcomers = np.arange(n), np.repeat(np.arange(1, n), 2)
    hubs = (newcomers * rng.random(len(newcomers)) ** 3).astype(int)
    rows, others = np.tile(np.r_[newcomers, hubs], 2), np.tile(np.r_[hubs, newcomers], 2)
    firsts, weights = (
        np.r_[others[: len(rows) // 2], rows[len(rows) // 2 :]],
        rng.uniform(0.5, 1.5, len(rows)),
    )
    A = from_groups(
        n, (i, i, i, 1.1 * np.bincount(rows, weights)), (rows, firsts, others, -weights)
    )
    found = nc.npa(A, rng.random(n) * (rng.random(n) < 0.5), max_iter=90)
    assert found.status == "max_iter" and "cutting the Newton step short" in found.message
