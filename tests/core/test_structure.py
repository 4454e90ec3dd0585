import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import eigvalsh_tridiagonal

import npa_core as nc
from tests.support.truth import STORAGES, from_groups, product, rescaled, systems


@STORAGES
@given(st.integers(1, 8), st.integers(0, 999), st.integers(2, 4))
def test_radius_of_a_matrix_in_disguise(store, n, seed, m):
    """With tails (j, …, j) only, B is a matrix acting on y, and LAPACK knows the answer."""
    rng = np.random.default_rng(seed)
    M = rng.random((n, n)) * (rng.random((n, n)) < 0.3)
    B = np.zeros((n,) * m)
    B[:, *[np.arange(n)] * (m - 1)] = M
    assert nc.spectral_radius(store(B)) == pytest.approx(
        np.abs(np.linalg.eigvals(M)).max(), rel=1e-10
    )


@STORAGES
@given(st.integers(1, 5), st.integers(0, 999), st.integers(3, 4))
def test_radius_with_a_planted_eigenvector(store, n, seed, m):
    rng = np.random.default_rng(seed)
    B, x = rng.random((n,) * m) * (rng.random((n,) * m) < 0.2), 10 ** rng.uniform(-8, 8, n)
    B[np.arange(n), *rng.integers(n, size=(m - 1, n))] = 1
    B = (B.T * 2.5 * x ** (m - 1) / product(B, x)).T
    assert nc.spectral_radius(store(B)) == pytest.approx(2.5, rel=1e-11)


@STORAGES
def test_radius_when_terms_leave_their_block(store):
    A, _ = nc.gallery.two_solutions()
    assert nc.spectral_radius(store(nc.identity(4, 2) - A)) == 0
    B = np.zeros((3, 3, 3))
    B[0, 1, 2] = B[1, 0, 2] = 9  # a cycle, but only with the help of index 2
    B[2, 2, 2] = 0.5
    assert nc.spectral_radius(store(B)) == 0.5


def test_radius_of_long_structures():
    rng, i = np.random.default_rng(0), np.arange(2000)
    weights = rng.uniform(0.5, 2, 2000)
    cycle = from_groups(2000, (i, np.roll(i, 1), np.roll(i, 1), weights))
    assert nc.spectral_radius(cycle) == pytest.approx(np.exp(np.log(weights).mean()), rel=1e-11)
    links = rng.random(1999)
    band = from_groups(2000, (i, i, weights), (i[1:], i[:-1], links), (i[:-1], i[1:], links))
    assert nc.spectral_radius(band) == pytest.approx(
        eigvalsh_tridiagonal(weights, links)[-1], rel=1e-11
    )


def test_radius_refuses_a_negative_entry():
    with pytest.raises(ValueError, match=r"B\[1, 0\] = -3"):
        nc.spectral_radius([[1, 2], [-3, 1]])


@STORAGES
@given(systems(), st.integers(0, 30))
def test_a_nonsingular_m_tensor_has_a_certificate_in_any_units(store, system, decades):
    A, b, _ = system
    rows, variables = 10 ** np.random.default_rng(decades).uniform(-decades, decades, (2, len(b)))
    A = rescaled(A, rows, variables).to_dense()
    found = nc.classify(store(A))
    assert found.kind == "nonsingular M"
    assert found.certificate.min() > 0 and product(A, found.certificate).min() > 0


@STORAGES
@pytest.mark.parametrize(
    "gap, kind",
    [
        (1, "nonsingular M"),
        (1e-9, "nonsingular M"),
        (0, "singular M"),
        (-1e-9, "Z"),
        (-1, "Z"),
        (-2, "Z"),
    ],
)
def test_s_across_the_radius(store, gap, kind):
    B = np.zeros((3, 3, 3))
    B[0, 1, 1], B[1, 0, 0], B[2, 0, 2] = 9, 4, 50  # ρ = 6
    A = 6 * (1 + gap) * nc.identity(3, 3) - B
    found = nc.classify(store(A))
    x, image = found.certificate, product(A, found.certificate)
    assert found.kind == kind and x.min() >= 0 and x.any()
    signs = np.sign(np.where(np.abs(image) < 1e-12, 0, image))
    assert np.all(signs[x > 0] == np.sign(gap)) and np.all(signs[x == 0] <= 0)


@STORAGES
def test_other_kinds(store):
    found = nc.classify(store([[[1, -1], [0, 0]], [[0, 0], [3, 1]]]))
    assert (found.kind, found.entry) == ("not Z", (1, 1, 0))
    assert nc.classify(store(np.zeros((2, 2, 2)))).kind == "singular M"
    assert nc.classify(store([[0, -1], [0, 1]])).kind == "singular M"


def test_a_certificate_beyond_floating_point_is_not_invented():
    i = np.arange(3000)
    found = nc.classify(from_groups(3000, (i, i, 1), (i[1:], i[:-1], -4)))
    assert (found.kind, found.certificate) == ("nonsingular M", None)
    assert "No certificate fits" in found.message


@pytest.mark.parametrize("m", [2, 3])
def test_radius_when_the_perron_vector_spans_thousands_of_decades(m):
    i, own = np.arange(20_000), np.random.default_rng(0).random(20_000)
    links = [(i[1:], *[i[:-1]] * (m - 1), 1), (i[:-1], *[i[1:]] * (m - 1), 1)]
    (wanted,) = eigvalsh_tridiagonal(own, np.ones(19_999), select="i", select_range=(19_999,) * 2)
    assert nc.spectral_radius(from_groups(20_000, (*[i] * m, own), *links)) == pytest.approx(
        wanted, rel=1e-12
    )


@STORAGES
def test_many_small_blocks_that_feed_one_another(store):
    """Pairs and triples, each a cycle with the geometric mean of its weights as its radius."""
    rng, i = np.random.default_rng(0), np.arange(1500)
    after = i + np.tile([1, -1, 1, 1, -2], 300)
    block, weights = np.cumsum(np.tile([1, 0, 1, 0, 0], 300)) - 1, 10 ** rng.uniform(-3, 3, 1500)
    radii = np.exp(np.bincount(block, np.log(weights)) / np.bincount(block))
    B = from_groups(1500, (i, after, weights), (i[5:], i[:-5], 1)).to_dense()
    assert nc.spectral_radius(store(B)) == pytest.approx(radii.max(), rel=1e-12)
    for factor, kind in [(1.001, "nonsingular M"), (1, "singular M"), (0.999, "Z")]:
        found = nc.classify(store(factor * radii.max() * np.eye(1500) - B))
        assert found.kind == kind
    assert set(block[found.certificate > 0]) == {radii.argmax()}
