import numpy as np
import pytest
from hypothesis import given, settings

import npa_core as nc
from npa_core import methods
from tests.support.truth import STORAGES, brute_force, product, systems

ITERATIVE = [nc.npa, *(getattr(methods, name) for name in methods.__all__)]
EACH = pytest.mark.parametrize("method", ITERATIVE)
EXAMPLE = nc.gallery.two_solutions().A


@EACH
@settings(max_examples=25)
@given(systems(positive=True))
def test_defaults_find_the_positive_solution(method, system):
    A, b, _ = system
    wanted = nc.solve(A, b).x
    for stored in (A, nc.SparseTensor.from_dense(A)):
        found = method(stored, b)
        assert found.success, found.message
        np.testing.assert_allclose(found.x, wanted, rtol=1e-6)


@EACH
@settings(max_examples=25)
@given(systems())
def test_success_is_never_false_comfort(method, system):
    A, b, certificate = system
    found = method(A, b, certificate * (certificate > 0.7), max_iter=200)
    assert found.message and found.nit <= 200
    if found.success:
        last = found.history[-1].x  # before its negative components were set to zero
        assert np.array_equal(found.x, last.clip(min=0)) and last.min() >= -0.01 * last.max(
            initial=1
        )
        assert np.linalg.norm(product(A, last) - b) <= 1.01e-10 * max(np.abs(A).max(), b.max())


@pytest.mark.parametrize("method", [methods.jacobi, methods.gauss_seidel, methods.increasing])
@settings(max_examples=15)
@given(systems())
def test_monotone_methods_rise_to_the_minimal_solution(method, system):
    found = method(*system[:2])
    assert np.all(np.diff([step.x for step in found.history], axis=0) >= -1e-14)
    np.testing.assert_allclose(
        found.x, np.min(list(brute_force(*system).values()), axis=0), rtol=1e-5
    )


@pytest.mark.parametrize(
    "b, y0, count",
    [((0, 8), (0, 20), None), ((0, 8), (20, 0.001), 51), ((0, 8), (20, 20), 42)]
    + [((8, 0), y0, None) for y0 in [(0.001, 20), (20, 0), (20, 20)]],
)
def test_qca_gives_its_published_entries(b, y0, count):
    found = methods.qca(EXAMPLE, b, np.array(y0) ** 0.25, scale=False)
    assert (found.nit if found.success else None) == count
    if count:
        np.testing.assert_allclose(found.x, [4, 2])


def test_the_homotopy_stays_on_its_path():
    steps = methods.homotopy(EXAMPLE, (8, 8), scale=False).history
    corrected = {step.t: step.x for step in steps}
    assert len(corrected) > 3
    for t, (x1, x2) in corrected.items():
        assert (x1**3 - 2 * t * x1**2 * x2, x2) == pytest.approx((8, 2), rel=1e-4)


@EACH
def test_defaults_cope_when_b_dwarfs_a(method):
    A, b = nc.gallery.gravity(7)
    found = method(A, b)
    assert found.success
    np.testing.assert_allclose(found.x, nc.solve(A, b).x, rtol=1e-8)


def test_newton_is_quadratic():
    errors = [step.residual for step in methods.newton(EXAMPLE, (8, 8), (9, 1)).history]
    pairs = [(a, b) for a, b in zip(errors, errors[1:], strict=False) if 1e-7 < a < 0.1]
    assert pairs and all(b < a**2 for a, b in pairs)


@STORAGES
@pytest.mark.parametrize("method", [methods.homotopy, methods.qca, methods.newton])
def test_a_singular_jacobian_is_a_result(store, method):
    found = method(store(EXAMPLE), (0, 8), (0, 20))
    assert not found.success and found.status == "singular"


def test_a_negative_solution_is_reported():
    found = methods.nlsq(*nc.gallery.tug_of_war(), (3, 0.3))
    assert not found.success and "negative" in found.message
    assert found.x.min() < -1 and found.residual < 1e-10


@EACH
def test_the_iteration_limit_and_the_callback(method):
    seen = []
    found = method(*nc.gallery.tug_of_war((3, 24)), (3, 3.5), max_iter=2, callback=seen.append)
    assert (found.success, found.status, found.nit) == (False, "max_iter", 2)
    assert seen == list(found.history[1:]) and found.history[0].x.tolist() == [3, 3.5]

    with pytest.raises(np.linalg.LinAlgError, match="Singular matrix"):
        method(*nc.gallery.tug_of_war((3, 24)), (3, 3.5), callback=lambda _: np.linalg.inv([[0]]))


@EACH
@STORAGES
@pytest.mark.parametrize(
    "x0", [(1e200, 1e200), (1e100, 1), (1e40, 1), (1e-60, 0), (1e-200, 1e-200), (0, 0), (0, 2)]
)
def test_wild_starts_neither_raise_nor_warn(method, store, x0):
    found = method(store(EXAMPLE), (8, 8), x0, max_iter=300)
    assert not found.success or np.allclose(product(EXAMPLE, found.x), 8)


@EACH
@pytest.mark.parametrize("x0", [None, (1, 1), (3e-12, 3.5e-12)])
def test_a_tiny_solution_is_not_mistaken(method, x0):
    A, _ = nc.gallery.tug_of_war()
    wanted = np.array([1.5e-12, 2e-12])
    found = method(A, product(A, wanted), x0)
    assert found.success or (x0 is not None and method is methods.qca)
    if found.success:
        np.testing.assert_allclose(found.x, wanted, rtol=1e-6)


@EACH
def test_a_tiny_component_beside_a_large_one_is_not_mistaken(method):
    found = method(nc.identity(4, 2), [8, 1e-36], [3, 1])
    assert not found.success or np.allclose(found.x, [2, 1e-12], rtol=1e-4, atol=0)


def changed(index, value):
    A = EXAMPLE.astype(type(value))
    A[index] = value
    return A


@pytest.mark.parametrize("solver", [*ITERATIVE, nc.solve, nc.all_solutions])
@pytest.mark.parametrize(
    "A, b, cause",
    [
        (np.ones((2, 3, 2)), (1, 1), r"\(2, 3, 2\)"),
        (EXAMPLE, (1, 1, 1), r"shape \(2,\)"),
        ((1, 1), EXAMPLE, "order at least 2"),
        (changed((0, 1, 0, 1), np.nan), (1, 1), r"A\[0, 1, 0, 1\] is NaN"),
        (changed((0, 1, 0, 1), -np.inf), (1, 1), r"A\[0, 1, 0, 1\] is -inf"),
        (changed((1, 1, 1, 1), np.inf), (1, 1), r"A\[1, 1, 1, 1\] is inf"),
        (changed((0, 1, 0, 1), 1j), (1, 1), "complex"),
        (EXAMPLE, (1, np.nan), r"b\[1\] is NaN"),
        (EXAMPLE, (1, -2), r"b\[1\] = -2 is negative"),
        (changed((1, 0, 0, 1), 3.0), (1, 1), r"not a Z-tensor: A\[1, 0, 0, 1\] = 3"),
        (changed((1, 0, 0, 0), -1.0), (1, 1), "not an M-tensor"),
        ([[1, -1], [-1, 1]], (1, 1), "a singular M-tensor"),
    ],
)
def test_bad_systems_name_their_cause(solver, A, b, cause):
    with pytest.raises(ValueError, match=cause):
        solver(A, b)


@EACH
@pytest.mark.parametrize(
    "name, value", [("x0", (1, -1)), ("x0", (1,)), ("tol", 0), ("max_iter", 2.5), ("callback", 3)]
)
def test_bad_options_name_themselves(method, name, value):
    with pytest.raises(ValueError, match=name):
        method(EXAMPLE, (8, 8), **{name: value})


@EACH
def test_the_callers_arrays_are_never_written_to(method):
    A, b, x0 = EXAMPLE.copy(), np.array([8.0, 8]), np.array([9.0, 3])
    A.flags.writeable = b.flags.writeable = x0.flags.writeable = False
    found = method(A, b, x0)
    assert found.success and not np.shares_memory(found.history[0].x, x0)


@EACH
def test_a_sparse_tensor_is_never_made_dense(method):
    """Dense, this one would need 2·10¹³ entries."""
    A, b = nc.gallery.random_sparse(5, 450, 900, b_density=1, rng=0)
    np.testing.assert_allclose(method(A, b).x, nc.solve(A, b).x, rtol=1e-5)


@pytest.mark.parametrize("n", [1, 2, 150])
@pytest.mark.parametrize("start", [0, 1e-170, 1, 1e60])
def test_sparse_least_squares_gives_a_result_from_any_start(n, start):
    A, b = nc.gallery.random_sparse(3, n, 2 * n, b_density=1, rng=0)
    found = methods.nlsq(A, b, np.full(n, start), max_iter=40)
    assert found.message and (found.success or start != 1)


@pytest.mark.parametrize("corrector", ["step", "residual"])
def test_the_homotopy_counts_one_prediction_for_each_stage(corrector):
    A, b = nc.gallery.random_system(3, 8, b_density=1, rng=0)
    found = methods.homotopy(A, b, corrector=corrector, scale=False)
    corrected = {step.t: step.x for step in found.history}
    assert found.success and sum(step.predicted for step in found.history) == len(corrected) - 1
    for t, x in corrected.items():
        assert np.linalg.norm(t * product(A, x) + (1 - t) * x**2 - b) < 1e-5


def test_dogbox_has_the_published_outcomes():
    for b, start, wanted in [((0, 8), (20, 0.001), (4, 2)), ((8, 0), (20, 0), (2, 0))]:
        found = methods.nlsq(EXAMPLE, b, start, scale=False, region="dogbox")
        assert found.success and np.allclose(found.x, wanted, atol=1e-3)
    for method, option in [(methods.nlsq, "region"), (methods.homotopy, "corrector")]:
        with pytest.raises(ValueError, match=option):
            method(EXAMPLE, (8, 8), **{option: "other"})


@pytest.mark.parametrize("method", [methods.newton, methods.homotopy])
def test_a_sparse_jacobian_with_empty_rows_is_reported_as_singular(method):
    """SuperLU, if it is handed some of these, takes the interpreter down with it."""
    A, b = nc.gallery.gravity(20)
    for seed in range(50):
        rng = np.random.default_rng(seed)
        start = rng.uniform(0, 3, 20) * (rng.random(20) < 0.7)
        start[0] = 0
        assert method(A, b, start).status == "singular"
