"""A method of the reader's own."""

import itertools
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import sparse
from scipy.sparse.linalg import spsolve

import npa_core as nc
from tests.support.reader_methods import FAULTY, Chord, T, chord, newton, raising
from tests.support.truth import STORAGES, brute_force, dense, feasible, systems

ISLAND = nc.gallery.tug_of_war()


def test_the_history_is_the_closed_form_and_the_callback_sees_it():
    seen = []
    found = nc.iterate(T, [[2, -1], [-1, 2]], [1, 1], [0, 0], tol=1e-6, callback=seen.append)
    assert [step.x[0] for step in found.history] == [1 - 0.5**k for k in range(found.nit + 1)]
    assert found.success and found.method == "T" and seen == list(found.history[1:])
    assert found.history[-2].residual > 1e-6 >= found.residual == 2**0.5 * 0.5**found.nit / 2


@STORAGES
@settings(max_examples=15)
@given(systems())
def test_t_goes_to_the_extreme_solutions_or_admits_failure(store, system):
    A, b, _ = system
    solutions = list(brute_force(*system).values())
    rising = nc.iterate(T, store(A), b, 0 * b)
    assert rising.success and np.allclose(rising.x, np.min(solutions, axis=0), rtol=1e-5)
    falling = nc.iterate(T, store(A), b, feasible(*system))
    assert falling.success and np.allclose(falling.x, np.max(solutions, axis=0), atol=0.01)


@pytest.mark.parametrize("start", [(3, 3.5), (1, 2), (0, 9)])
def test_one_of_our_methods_as_a_step_is_judged_alike(start):
    def jacobi(A, b, x):
        return nc.methods.jacobi(A, b, x, max_iter=1, tol=1e-300).x

    ours, own = nc.methods.jacobi(*ISLAND, start), nc.iterate(jacobi, *ISLAND, start)
    assert (own.nit, own.message, own.residual) == (ours.nit, ours.message, ours.residual)


def test_a_small_residual_is_not_enough():
    found = nc.iterate(lambda A, b, x: x, np.diag([1, 1e-12]), [1, 1e-12], [1, 2])
    assert found.residual < 1e-10 and not found.success


def test_a_run_ends_at_a_negative_root_though_its_zero_is_negative_by_rounding():
    found = nc.iterate(lambda A, b, x: [-abs(x[0]) * 1e-30, -(3**0.5)], *ISLAND, (3, 0.5))
    assert (found.status, found.nit) == ("negative", 1)


@pytest.mark.parametrize("step, status, words", FAULTY)
def test_a_faulty_step_is_an_outcome(step, status, words):
    found = nc.iterate(step, *ISLAND, (3, 3.5), max_iter=300)
    assert (found.success, found.status) == (False, status) and words in found.message
    assert np.isfinite(found.x).all() and "<b>" not in found._repr_html_()
    assert ("diverges" in found.message) == (words == "diverges")


def test_an_interrupt_and_bad_input_are_raised():
    with pytest.raises(KeyboardInterrupt):
        nc.iterate(raising(KeyboardInterrupt()), *ISLAND, (3, 3.5))
    for arguments, cause in [
        (("T", *ISLAND, (1, 1)), "must be a function"),
        ((T, *ISLAND, (1, -1)), "negative"),
        ((T, *ISLAND, None), "x0"),
        ((T, np.ones((2, 2)), (1, 1), (1, 1)), "Z-tensor"),
    ]:
        with pytest.raises(ValueError, match=cause):
            nc.iterate(*arguments)


@STORAGES
def test_the_step_sees_the_system_as_given_and_cannot_spoil_it(store):
    A, b, start = store(1e6 * ISLAND.A), 1e6 * ISLAND.b, np.array([3, 3.5])
    buffer = np.zeros(2)

    def careless(seen_A, seen_b, x):
        assert type(seen_A) is type(A) and np.array_equal(dense(seen_A), 1e6 * ISLAND.A)
        assert np.array_equal(seen_b, 1e6 * ISLAND.b)
        buffer[:] = T(seen_A, seen_b, x)
        seen_b[:] = x[:] = -1
        with pytest.raises((ValueError, TypeError)):
            seen_A[0, 0, 0] = 0
        return buffer

    found, tidy = nc.iterate(careless, A, b, start), nc.iterate(T, A, b, start)
    assert found.success, found.message
    assert np.array_equal([it.x for it in found.history], [it.x for it in tidy.history])
    assert start.tolist() == [3, 3.5] and b[1] == 24e6 and start.flags.writeable


def by_einsum(A, b, x):
    return np.sqrt(x**2 - (np.einsum("ijk,j,k->i", A, x, x) - b) / np.abs(A).max())


def by_matmul(A, b, x):
    return np.sqrt(x**2 - (A @ x @ x - b) / 8)


def by_spsolve(A, b, x):
    return x - spsolve(nc.jacobian(A, x), nc.apply(A, x) - b)


@pytest.mark.parametrize("step", [newton, T, by_einsum, by_matmul, by_spsolve])
def test_typed_equations_take_code_for_arrays_and_for_sparse_matrices(step):
    found = nc.iterate(step, *nc.parse_system("2 x^2 = x y; 8 y^2 - 4 x y = 24"), (3, 3.5))
    assert found.success and np.allclose(found.x, (1, 2)), found.message


def test_a_large_sparse_system_is_never_made_dense():
    A, b = nc.gallery.klein_gordon(np.full(3000, 10.0))
    start = 1.001 * nc.solve(A, b).x
    assert nc.iterate(by_spsolve, A, b, start).success
    assert "scipy.sparse.linalg" in nc.iterate(newton, A, b, start).message
    assert "too large" in nc.iterate(lambda A, b, x: np.abs(A), A, b, start).message
    assert "to_dense" in nc.iterate(lambda A, b, x: A.reshape(-1), A, b, start).message
    matrix = sparse.diags_array([-1.0, 3, -1], offsets=[-1, 0, 1], shape=(3002, 3002)).tocsr()
    assert nc.iterate(lambda A, b, x: spsolve(A, b), matrix, b, start).nit == 1


@given(systems())
def test_an_entry_of_a_sparse_tensor(system):
    A = system[0]
    stored = nc.SparseTensor.from_dense(A)
    assert all(stored[index] == value for index, value in np.ndenumerate(A))
    assert stored[(-1,) * stored.ndim] == A.flat[-1]
    with pytest.raises(IndexError):
        stored[A.shape]
    with pytest.raises(TypeError, match="to_dense"):
        stored[0]


def test_anything_callable_has_a_name():
    class Damped:
        def __call__(self, A, b, x):
            return x

    steps = [partial(T), Damped(), lambda A, b, x: x]
    names = [nc.iterate(step, *ISLAND, (1, 2)).method for step in steps]
    assert names == ["T", "Damped", "lambda"]


def test_a_generator_takes_the_steps_of_the_same_method_with_memory():
    A, b = nc.gallery.tug_of_war()
    x, inverse = np.array([3, 3.5]), np.linalg.inv([[8.5, -3], [-14, 44]])
    for method in (chord, Chord(), partial(chord)):
        found = nc.iterate(method, A, b, x)
        assert found.success and x.tolist() == [3, 3.5]
        for before, after in pairwise(found.history):
            np.testing.assert_allclose(after.x, before.x - inverse @ (A @ before.x @ before.x - b))


def test_a_generator_is_closed_when_its_run_ends():
    closed = []

    def tidy(A, b, x):
        try:
            yield from chord(A, b, x)
        finally:
            closed.append(True)

    assert nc.iterate(tidy, *nc.gallery.tug_of_war(), (3, 3.5)).success and closed == [True]


@pytest.mark.parametrize("n", [3, 12])
def test_a_step_that_visits_one_row_at_a_time_gets_its_turn(n):
    rows = itertools.cycle(range(n))

    def one_row(A, b, x):
        i = next(rows)
        x[i] = b[i] ** 0.5
        return x

    found = nc.iterate(one_row, nc.identity(3, n), [1] * (n - 1) + [4], np.ones(n))
    assert found.success and found.nit == n


@given(systems(positive=True))
def test_ordinary_newton_is_the_textbooks(system):
    start = 2 * feasible(*system)
    ours = nc.methods.newton_in_x(*system[:2], start, max_iter=4).history
    theirs = nc.iterate(newton, *system[:2], start, max_iter=4).history
    np.testing.assert_allclose([it.x for it in ours], [it.x for it in theirs], rtol=1e-9)


@pytest.mark.parametrize("function", [nc.apply, nc.jacobian])
@pytest.mark.parametrize("m, n", [(2, 3), (3, 3), (4, 2), (3, 40)])
def test_every_entry_that_is_not_finite_is_refused_even_where_x_is_zero(function, m, n):
    A = nc.identity(m, n)
    for index in list(np.ndindex(A.shape))[:: 1 if n < 9 else 1601]:
        for value, x in itertools.product([np.nan, np.inf], [np.zeros(n), np.ones(n)]):
            spoiled = A.copy()
            spoiled[index] = value
            with pytest.raises(ValueError, match="must be finite"):
                function(spoiled, x)
