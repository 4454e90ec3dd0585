import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import npa_core as nc
from npa_core import search
from npa_core.kernels.sparse import SparseKernel
from tests.support.truth import STORAGES, brute_force, from_groups, product, rescaled, systems


@given(systems())
def test_against_brute_force(system):
    A, b, _ = system
    wanted = brute_force(*system)
    for stored in (A, nc.SparseTensor.from_dense(A)):
        listed = nc.all_solutions(stored, b)
        assert [found.support for found in listed] == sorted(wanted, key=lambda s: (len(s), s))
        for found in listed:
            assert found.success and found.backward_error < 1e-13
            np.testing.assert_allclose(found.x, wanted[found.support], rtol=1e-10)
        solutions = np.array(list(wanted.values()))
        np.testing.assert_allclose(nc.solve(stored, b).x, solutions.min(axis=0), rtol=1e-10)
        np.testing.assert_allclose(
            nc.solve(stored, b, which="maximal").x, solutions.max(axis=0), rtol=1e-10
        )


@pytest.mark.parametrize("sweeps", [0, 30], ids=["chain reaction", "sweeps"])
@pytest.mark.parametrize("seed", range(25))
def test_rich_lattices_against_brute_force(monkeypatch, sweeps, seed):
    """Half the terms lean on the source, which makes for many solutions."""
    monkeypatch.setattr(SparseKernel, "sweeps_per_loop", sweeps)
    rng, n = np.random.default_rng(seed), 7
    A, b = nc.identity(3, n), np.arange(n) == 0
    for i, j, k in rng.integers(1, n, (11, 3)):
        A[i, j, 0 if rng.random() < 0.5 or i == j == k else k] = -0.5
    A[(np.arange(n),) * 3] += -A.clip(max=0).sum(axis=(1, 2))
    listed = nc.all_solutions(nc.SparseTensor.from_dense(A), b)
    assert {found.support for found in listed} == set(brute_force(A, b, np.ones(n)))


@STORAGES
@given(systems(), st.sampled_from([3, 20, 50]))
def test_rows_and_variables_in_any_units(store, system, decades):
    A, b, _ = system
    rows, variables = 10 ** np.random.default_rng(len(b)).uniform(-decades, decades, (2, len(b)))
    found = nc.solve(store(rescaled(A, rows, variables).to_dense()), b * rows, which="maximal")
    assert found.success
    np.testing.assert_allclose(found.x * variables, nc.solve(A, b, which="maximal").x, rtol=1e-10)


@STORAGES
@pytest.mark.parametrize("a, c", [(1e250, 1e-250), (1e-250, 1e250), (1, 1e-300), (1e300, 1e300)])
def test_x_is_right_even_when_its_powers_do_not_fit(store, a, c):
    A, b = nc.gallery.tug_of_war()
    found = nc.solve(store(a * A), c * b, which="maximal")
    assert found.success
    np.testing.assert_allclose(found.x, np.array([1, 2]) * c**0.5 / a**0.5, rtol=1e-12)


@STORAGES
def test_s_within_1e_7_of_the_radius(store):
    rng = np.random.default_rng(0)
    B, x, gap = rng.integers(0, 9, (8, 8, 8)), 2.0 ** rng.integers(-3, 4, 8), 2.0**-24
    A = -B.astype(float)  # every number here is exact in floating point
    A[(np.arange(8),) * 3] += (1 + gap) * product(B, x) / x**2
    found = nc.solve(store(A), gap * product(B, x))
    assert found.success
    np.testing.assert_allclose(found.x, x, rtol=3e-9)


def test_chains_of_100_000():
    n = 100_000
    i = np.arange(n)
    by_square = from_groups(n, (i, i, i, 1), (i[1:], i[:-1], i[:-1], -1.001))
    np.testing.assert_allclose(nc.solve(by_square, i == 0).x, 1.001 ** (i / 2), rtol=1e-9)
    by_itself = from_groups(n, (i, i, i, 1), (i[1:], i[:-1], i[1:], -0.999))
    assert nc.solve(by_itself, i == 0).support == (0,)
    np.testing.assert_allclose(nc.solve(by_itself, i == 0, which="maximal").x, 0.999**i, rtol=1e-9)
    unravelling = from_groups(n, (i, i, i, 1), (i[2:], i[1:-1], 0, -1))
    assert nc.solve(unravelling, i == 0, which="maximal").support == (0,)


@pytest.mark.parametrize("factor, word", [(0.25, "underflow"), (4, "overflow")])
def test_components_out_of_range_are_reported(factor, word):
    i = np.arange(1500)
    found = nc.solve(from_groups(1500, (i, i, i, 1), (i[1:], i[:-1], i[:-1], -factor)), i == 0)
    assert not found.success and word in found.message
    np.testing.assert_allclose(found.x[:1000], factor ** (i[:1000] / 2), rtol=1e-10)


def test_a_planted_solution_where_lu_would_fill_in():
    """Random links need Krylov, and the long chain attached to them needs its preconditioner."""
    rng, n = np.random.default_rng(0), 8000
    mixed, chain, (rows, j, k) = (
        np.arange(4000),
        np.arange(4000, n),
        rng.integers(4000, size=(3, 20000)),
    )
    weights = rng.random(20000)
    diagonal = np.r_[1.1 * np.bincount(rows, weights, 4000) + 0.1, np.ones(4000)]
    each = np.r_[mixed, chain]
    A = from_groups(
        n, (each, each, each, diagonal), (rows, j, k, -weights), (chain, chain - 1, chain - 1, -1)
    )
    b = np.r_[diagonal[:4000] - np.bincount(rows, weights, 4000), np.zeros(4000)]
    variables = rng.uniform(0.5, 2, n)
    found = nc.solve(rescaled(A, np.ones(n), variables), b)
    np.testing.assert_allclose(found.x, 1 / variables, rtol=1e-9)


def test_the_limit():
    assert len(nc.all_solutions(*nc.gallery.switches(4), limit=16)) == 16
    for k, limit in [(4, 15), (500, 1000)]:
        with pytest.raises(nc.TooManySolutions, match=f"limit = {limit}"):
            nc.all_solutions(*nc.gallery.switches(k), limit=limit)


def test_nested_solutions_and_a_search_that_runs_out(monkeypatch):
    i = np.arange(200)
    A = from_groups(200, (i, i, i, 1), (i[1:], i[:-1], i[1:], -1))
    assert [len(found.support) for found in nc.all_solutions(A, i == 0)] == list(range(1, 201))
    with pytest.raises(nc.TooManySolutions, match="limit = 199"):
        nc.all_solutions(A, i == 0, limit=199)
    monkeypatch.setattr(search, "WORK_PER_SOLUTION", 1)
    with pytest.raises(nc.TooManySolutions, match="work limit"):
        nc.all_solutions(A, i == 0)


@pytest.mark.parametrize("m, n", [(3, 150), (4, 40)])
def test_dense_work_takes_under_half_of_a_again(m, n):
    A, b = nc.gallery.random_system(m, n, b_density=0.95, reducible=True, rng=0)
    A[0] *= 1e-3
    A[..., 1] *= 100  # no longer diagonally dominant, in other units of x[1]
    A[:, 1] *= 100
    if m == 4:
        A[:, :, 1] *= 100
    tracemalloc.start()
    found = nc.solve(A, b, which="maximal")
    nc.npa(A, b, max_iter=3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < A.nbytes / 2
    assert found.support == tuple(np.flatnonzero(b))
    np.testing.assert_allclose(product(A, found.x), b, atol=1e-10)


def test_bad_options():
    with pytest.raises(ValueError, match="which"):
        nc.solve([[1]], [1], which="sparsest")
    with pytest.raises(ValueError, match="limit"):
        nc.all_solutions([[1]], [1], limit=0)


@pytest.mark.parametrize("side, shift", [(22, 1e-6), (36, 1e-3)])
def test_a_nearly_singular_grid_in_three_dimensions(side, shift):
    links, middle = -np.ones(side - 1), np.r_[1, np.full(side - 2, 2), 1]
    T = sparse.diags_array([links, 1.0 * middle, links], offsets=[-1, 0, 1])
    A = sparse.kronsum(sparse.kronsum(T, T), T) + shift * sparse.eye_array(side**3)
    x = 1 + shift / 20 * np.random.default_rng(0).random(side**3)
    found = nc.solve(A, A @ x)
    assert found.success and found.nit < 8
    np.testing.assert_allclose(found.x, x, rtol=1e-14 / shift)


@pytest.mark.parametrize("n, gap", [(300, 1e-11), (1000, 1e-10), (1000, 1e-12)])
def test_near_singularity_it_goes_as_far_as_rounding_allows(n, gap):
    rng, i = np.random.default_rng(0), np.arange(n)
    rows = np.repeat(i, 4)
    last = (rows + rng.integers(1, n, 4 * n)) % n
    first, weights = np.where(rng.random(4 * n) < 0.5, rows, last), rng.uniform(0.5, 1.5, 4 * n)
    x = 1.01 ** rng.uniform(-1, 1, n)
    inflow = np.bincount(rows, weights * x[first] * x[last])
    b = gap * inflow * rng.uniform(0.5, 1.5, n)
    found = nc.solve(
        from_groups(n, (i, i, i, (inflow + b) / x**2), (rows, first, last, -weights)), b
    )
    assert found.success
    np.testing.assert_allclose(found.x, x, rtol=1e-16 / gap)


@pytest.mark.parametrize("shape", [(2, 1), (1, 2)])
@pytest.mark.parametrize("kind", [np.array, np.ndarray.tolist, sparse.csc_array])
def test_b_and_x0_as_a_row_or_a_column(shape, kind):
    A = nc.gallery.two_solutions().A
    b, x0 = (kind(np.reshape(vector, shape)) for vector in ([0, 8], [5, 3]))
    assert nc.solve(A, b).x.tolist() == [0, 2]
    assert np.allclose(nc.methods.qca(A, b, x0).x, [4, 2])
    with pytest.raises(ValueError, match=r"shape \(2, 2\)"):
        nc.solve(np.eye(4), np.ones((2, 2)))


def test_the_callback_sees_each_iteration_as_it_happens():
    A, b = nc.gallery.klein_gordon(np.full((8, 8), 10.0))
    seen = []
    found = nc.solve(A, b, callback=seen.append)
    assert found.nit > 2 and seen == list(found.history[1:])
    assert np.array_equal(found.x, nc.solve(A, b).x) and found.x.flags.writeable
    with pytest.raises(ValueError, match="read-only"):
        nc.solve(A, b, callback=lambda step: step.x.fill(0))
    with pytest.raises(ValueError, match="callback must be a function"):
        nc.solve(A, b, callback=3)
