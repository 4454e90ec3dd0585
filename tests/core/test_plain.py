"""The plain page against independent truth, and the tuned functions against the plain page."""

import ast
import inspect
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import npa_classroom as cr
import npa_core as nc
from npa_core import plain
from tests.support.saved_notebooks import BOOKS, sources
from tests.support.truth import STORAGES, brute_force, dense, feasible, product, rescaled, systems

DELTAS = st.sampled_from([0.2, 0.5, 0.9])


@STORAGES
@given(systems())
def test_the_product_and_its_derivative(store, system):
    A, _, x = system
    letters = "jkl"[: A.ndim - 1]
    summed = np.einsum(f"i{letters},{','.join(letters)}", A, *[x] * len(letters))
    by_complex_step = np.array(
        [plain.apply(A, x + 1e-30j * e).imag / 1e-30 for e in np.eye(len(x))]
    )
    J = nc.jacobian(store(A), x)
    for found, wanted in [
        (plain.apply(A, x), summed),
        (nc.apply(store(A), x), plain.apply(A, x)),
        (plain.jacobian(A, x), by_complex_step.T),
        (J if isinstance(J, np.ndarray) else J.toarray(), plain.jacobian(A, x)),
    ]:
        np.testing.assert_allclose(found, wanted, rtol=1e-12, atol=1e-12)


@given(systems(), st.sampled_from([1, 1e-2, 1e-6, 0, -1e-6, -0.5]), st.sampled_from([0, 3]))
def test_a_certificate_is_found_where_classify_finds_one(system, gap, digits):
    A, _, v = system
    identity = nc.identity(A.ndim, len(A))
    B = -A * (1 - identity)
    A = nc.spectral_radius(B) * (1 + gap) * identity - B
    A = dense(rescaled(A, v[::-1] ** (10 * digits), v ** (10 * digits)))
    found = plain.certificate(A)
    assert (found is not None) == (nc.classify(A).kind == "nonsingular M")
    assert found is None or (found.min() > 0 and product(A, found).min() > 0)


@STORAGES
@given(systems())
def test_all_solutions_are_those_of_brute_force(store, system):
    A, b, _ = system
    found, wanted = plain.all_solutions(A, b), brute_force(*system)
    assert len(found) == len(wanted)
    for x, tuned in zip(found, nc.all_solutions(store(A), b), strict=True):
        np.testing.assert_allclose(x, wanted[tuned.support], rtol=1e-6)
        np.testing.assert_allclose(tuned.x, x, rtol=1e-11)
    np.testing.assert_allclose(nc.solve(store(A), b).x, found[0], rtol=1e-11)
    np.testing.assert_allclose(nc.solve(store(A), b, which="maximal").x, found[-1], rtol=1e-11)


@given(systems(largest=4))
def test_npa_ends_where_the_plain_one_does(system):
    A, b, _ = system
    x0 = 2 * feasible(*system)
    x = plain.npa(A, b, x0, max_iter=20_000)
    assert np.linalg.norm(product(A, x) - b) <= 1.01e-10
    np.testing.assert_allclose(nc.npa(A, b, x0, scale=False, max_iter=20_000).x, x, atol=5e-3)


@pytest.mark.parametrize("b, x0, count", [((0, 8), (0, 20), 40), ((8, 0), (20, 0), 40)])
def test_the_plain_npa_takes_the_published_number_of_iterations(b, x0, count):
    A, _ = nc.gallery.two_solutions()
    assert max(plain.npa(A, b, x0, max_iter=count)) == pytest.approx(2)
    with pytest.raises(ValueError, match=f"not converged in {count - 1} iterations"):
        plain.npa(A, b, x0, max_iter=count - 1)


def test_the_plain_page_takes_typed_equations_and_changes_no_argument():
    A, b = nc.parse_system("x^2 - 3 x y = 0; y^2 = 4")
    np.testing.assert_allclose(plain.all_solutions(A, b), [(0, 2), (6, 2)])
    np.testing.assert_allclose(plain.all_solutions(A, [0, 0]), [(0, 0)])
    A, x0 = A.to_dense(), np.array([20.0, 3])
    for array in (A, b, x0):
        array.flags.writeable = False
    assert len(plain.all_solutions(A, b)) == 2 and plain.npa(A, b, x0)[1] == pytest.approx(2)


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: plain.certificate([[1, 1], [0, 1]]), "not a Z-tensor"),
        (lambda: plain.all_solutions([[1, -1], [-1, 1]], [1, 1]), "nonsingular M-tensor"),
        (lambda: plain.all_solutions(np.eye(2), [1, -1]), "b ≥ 0"),
        (lambda: plain.npa(*nc.gallery.tug_of_war(), (1, 1)), r"F\(x0\) ≥ 0"),
    ],
)
def test_the_plain_page_stops_where_its_hypotheses_fail(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_the_plain_page_imports_numpy_alone():
    nodes = list(ast.walk(ast.parse(inspect.getsource(plain))))
    modules = {it.module for it in nodes if isinstance(it, ast.ImportFrom)}
    modules |= {it.names[0].name for it in nodes if isinstance(it, ast.Import)}
    assert modules == {"collections.abc", "itertools", "typing", "numpy", "numpy.typing"}


@pytest.mark.parametrize(
    "tuned, twin, notebook",
    [
        (nc.apply, "apply", 1),
        (nc.jacobian, "jacobian", 1),
        (nc.classify, "certificate", 2),
        (nc.npa, "npa", 4),
        (nc.solve, "all_solutions", 8),
        (nc.all_solutions, "all_solutions", 8),
    ],
)
def test_the_help_and_the_notebook_point_to_the_plain_twin(tuned, twin, notebook):
    assert f"`npa_core.plain.{twin}`" in tuned.__doc__
    assert f"`plain.{twin}" in "".join(sources(list(BOOKS)[notebook], "markdown"))


@given(st.sampled_from([np.array, nc.SparseTensor.from_dense]), systems(), DELTAS, DELTAS)
def test_npa_takes_the_steps_of_the_plain_algorithm(store, system, delta1, delta2):
    """Each is made from the iterate of `npa`, and is compared unless rounding could decide it."""
    A, b, _ = system

    def F(x, rows, slack=0):
        return (product(A, x) - b + slack)[rows]

    def plain_step(x, slack):
        def J(x, rows):
            return nc.jacobian(A, x)[rows][:, rows]

        # Only the tests get the slack. Newton's step would aim at it, and land on rounding again.
        allowed = slack * (product(np.abs(A), x) + b).max()

        def search(_, *given):
            return plain.line_search(lambda x, rows: F(x, rows, allowed), *given)

        return plain.iteration(F, J, x, delta1, delta2, zero=max(-allowed, 0), search=search)

    x0 = 2 * feasible(*system)
    history = nc.npa(store(A), b, x0, delta1=delta1, delta2=delta2, max_iter=8).history
    for before, step in zip(history, history[1:], strict=False):
        values = np.sort(F(before.x, slice(None)))
        is_tie = len(b) > 1 and values[-2] > (1 - 1e-9) * values[-1]
        low, exact, high = (plain_step(before.x, slack) for slack in (-1e-13, 0, 1e-13))
        if not is_tie and low[1:] == exact[1:] == high[1:]:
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
