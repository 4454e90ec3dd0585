import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import npa_core as nc
from npa_core.kernels.inputs import as_tensor
from npa_core.kernels.packed import packed
from tests.support.skipping import optional
from tests.support.truth import STORAGES, dense, product

SHAPES = given(st.integers(2, 5), st.integers(1, 4), st.integers(0, 99))


def general(m, n, seed):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(n,) * m) * (rng.random((n,) * m) < 0.6), rng.integers(-2, 3, n) / 1.5


@STORAGES
@SHAPES
def test_product_and_jacobian_match_their_definitions(store, m, n, seed):
    A, x = general(m, n, seed)
    image, slopes = np.zeros(n), np.zeros((n, n))
    for (i, *tail), value in np.ndenumerate(A):
        image[i] += value * np.prod(x[tail])
        for place, j in enumerate(tail):
            slopes[i, j] += value * np.prod(np.delete(x[tail], place))
    J = nc.jacobian(store(A), x)
    np.testing.assert_allclose(nc.apply(store(A), x), image, atol=1e-12)
    np.testing.assert_allclose(sparse.csr_array(J).toarray(), slopes, atol=1e-12)
    assert sparse.issparse(J) == (store is not np.array)


@STORAGES
@SHAPES
def test_semisymmetrize_averages_all_permutations(store, m, n, seed):
    A, _ = general(m, n, seed)
    mean = np.mean([A.transpose(0, *p) for p in itertools.permutations(range(1, m))], axis=0)
    found = nc.semisymmetrize(store(A))
    assert type(found) is type(store(A))
    np.testing.assert_allclose(dense(found), mean, atol=1e-14)


@pytest.mark.parametrize("m, n", [(3, 82), (4, 28), (5, 16)])
def test_packed_kernels_agree_with_the_plain_ones(m, n):
    A, _ = nc.gallery.random_system(m, n, rng=1)
    plain, rng = as_tensor(A), np.random.default_rng(0)
    fast, x, d = packed(plain), 1 + rng.random(n), -rng.random(n) / 4
    assert fast is not plain
    np.testing.assert_allclose(fast.inflow_along(x, d)(0.5), plain.inflow(x + d / 2), rtol=1e-12)
    x = x + d / 2
    for factor in (0.9, 0):  # NPA's other move changes one component
        x[3] *= factor
        np.testing.assert_allclose(fast.jacobian(x), plain.jacobian(x), rtol=1e-12, atol=1e-10)
        np.testing.assert_allclose(fast.apply(x), product(A, x), rtol=1e-10)


def test_identity():
    assert nc.apply(nc.identity(4, 3), [1, 2, -3]).tolist() == [1, 8, -27]


def test_duplicates_add_up_and_cancel():
    A = nc.SparseTensor(
        [[1, 0, 1], [0, 1, 1], [1, 0, 1], [0, 0, 1], [0, 0, 1]], [2, 5, 3, 1, -1], 2
    )
    assert A.indices.tolist() == [[0, 1, 1], [1, 0, 1]]
    assert A.values.tolist() == [5, 5]


def test_a_sparse_tensor_keeps_its_own_frozen_copy():
    indices, values = np.array([[0, 1]]), np.array([2.0])
    A = nc.SparseTensor(indices, values, 2)
    indices[0, 0], values[0] = 1, 7
    assert A.to_dense().tolist() == [[0, 2], [0, 0]]
    with pytest.raises(ValueError, match="read-only"):
        A.values[0] = 1


def test_small_integers_do_not_wrap():
    indices = np.array([[255, 254, 200], [255, 254, 200]], dtype=np.uint8)
    A = nc.SparseTensor(indices, np.array([200, 100], dtype=np.uint8), np.uint16(256))
    assert nc.apply(A, np.arange(256, dtype=np.uint8))[255] == 300 * 254 * 200
    M = np.array([[127, -128], [0, 2]], dtype=np.int8)
    np.testing.assert_allclose(nc.solve(M, np.array([254, 254], dtype=np.uint8)).x, [130, 127])
    assert nc.spectral_radius(np.array([[0, 200], [50, 0]], dtype=np.uint8)) == pytest.approx(100)


def test_a_shape_whose_size_overflows_int64():
    n = 2**20  # n^5 = 2^100, and these two entries have equal linear indices modulo 2^64
    A = nc.SparseTensor([[1, 5, 6, 7, 8], [2, 5, 6, 7, 8]], [1, 10], n)
    assert nc.apply(A, np.arange(n))[1:3].tolist() == [1680, 16800]
    with pytest.raises(ValueError, match="too large"):
        A.to_dense()


def test_memory_order_does_not_matter():
    A, x = general(3, 4, 0)[0], np.arange(1.0, 5)
    for view in [np.asfortranarray(A), A.transpose(1, 2, 0), A[::-1, ::-1, ::-1]]:
        np.testing.assert_allclose(nc.apply(view, x), product(view, x))


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: nc.SparseTensor([[0, 2]], [1], 2), r"indices\[0, 1\] = 2 is out of range"),
        (lambda: nc.SparseTensor([[0, -1]], [1], 2), "out of range"),
        (lambda: nc.SparseTensor([[0, 0.5]], [1], 2), "not an integer"),
        (lambda: nc.SparseTensor([1.0, 2.0], [[0, 0], [1, 1]], 2), r"shape \(nnz, m\)"),
        (lambda: nc.SparseTensor([[0, 0]], [1, 2], 2), "one for each row"),
        (lambda: nc.SparseTensor([[0, 0]], [np.nan], 2), "NaN"),
        (lambda: nc.SparseTensor([[0, 0]] * 2, [1e308] * 2, 2), "overflow"),
        (lambda: nc.apply([1, 2], np.eye(2)), "vector in the tensor's place"),
        (lambda: nc.apply([[1, 2], [3]], [1, 1]), "ragged"),
        (lambda: nc.apply([["1", "2"], ["3", "4"]], [1, 1]), "real numbers"),
        (lambda: nc.apply(nc.SparseTensor([[0, 0]], [1], 10**12), [1]), "limit"),
        (lambda: nc.identity(3, 10**6), "too large"),
        (lambda: nc.identity(10**9, 1), "order"),
        (lambda: nc.identity(3, 2.5), "integer"),
        (lambda: nc.semisymmetrize(np.zeros((2,) * 15)), "order 15"),
        (lambda: nc.semisymmetrize(nc.SparseTensor([range(15)], [1], 15)), "order 15"),
        (
            lambda: nc.semisymmetrize(
                nc.SparseTensor([[i, *range(9)] for i in range(99)], [1] * 99, 99)
            ),
            "too large",
        ),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def foreign_tensors(A):
    ttb, pydata = optional("pyttb"), optional("sparse")
    coo = pydata.COO.from_numpy(A)
    return [
        ttb.tensor(A),
        ttb.tensor(A).to_sptensor(),
        coo,
        coo.asformat("gcxs"),
        coo.asformat("dok"),
    ]


def test_tensors_of_other_libraries():
    A, b = nc.gallery.relay()
    for foreign in foreign_tensors(A):
        np.testing.assert_allclose(nc.apply(foreign, np.arange(6)), product(A, np.arange(6)))
        np.testing.assert_allclose(nc.solve(foreign, b, which="maximal").x, [1] + [0.5] * 5)
    for foreign in foreign_tensors(np.ones((2, 3, 2))):
        with pytest.raises(ValueError, match=r"\(2, 3, 2\)"):
            nc.classify(foreign)
    with pytest.raises(ValueError, match="fill value"):
        nc.classify(optional("sparse").COO.from_numpy(A, fill_value=1))
    assert not nc.apply(optional("pyttb").sptensor(shape=(2, 2, 2)), [1, 1]).any()


def test_a_scipy_matrix():
    np.testing.assert_allclose(nc.solve(sparse.csr_matrix([[2, -1], [0, 1]]), [1, 3]).x, [2, 3])
