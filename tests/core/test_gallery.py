import numpy as np
import pytest
from scipy.integrate import solve_bvp

import npa_core as nc
from npa_classroom import les_miserables
from npa_core import gallery


@pytest.mark.parametrize(
    "system, solutions",
    [
        (gallery.two_solutions(), [(0, 2), (4, 2)]),
        (gallery.two_solutions((8, 0)), [(2, 0)]),
        (gallery.tug_of_war(), [(0, 3**0.5), (1, 2)]),
        (gallery.not_sparsest(), [(0, 0, 1), (0.5, 0.5, 1)]),
        (gallery.switches(2), [(1, 0, 0), (1, 1, 0), (1, 0, 1), (1, 1, 1)]),
    ],
)
def test_closed_forms(system, solutions):
    np.testing.assert_allclose(
        [found.x for found in nc.all_solutions(*system)], solutions, rtol=1e-13
    )


def test_the_papers_recipe():
    A, b = gallery.random_system(3, 50, rng=3)
    off_diagonal = A[nc.identity(3, 50) == 0]
    assert np.mean(off_diagonal < 0) == pytest.approx(0.4, abs=0.01) and off_diagonal.min() > -1
    assert np.count_nonzero(b) == 20
    sums = A.sum(axis=(1, 2))
    assert sums.min() / A.max() == pytest.approx(1 - 1 / 1.1, abs=0.005)
    assert np.array_equal(A, gallery.random_system(3, 50, rng=np.random.default_rng(3)).A)


def test_planted_solutions():
    assert gallery.planted(3, 20, rng=0)[1].min() < 0
    for repair, count in [("minimal", 2), ("unique", 1)]:
        A, b, x = gallery.planted(3, 20, repair=repair, rng=0)
        listed = nc.all_solutions(A, b)
        assert len(listed) == count
        np.testing.assert_allclose(listed[0].x, x, rtol=1e-12)


def test_gravity_converges_to_scipys_answer_with_order_two():
    mesh = np.linspace(0, 1, 30)
    exact = solve_bvp(
        lambda t, z: [z[1], -1 / z[0] ** 2],
        lambda a, b: [a[0] - 1, b[0] - 1],
        mesh,
        [1 + 0 * mesh, 0 * mesh],
        tol=1e-9,
    )
    errors = [
        np.abs(
            nc.solve(*gallery.gravity(n, GM=1, c=1)).x - exact.sol(np.linspace(0, 1, n))[0]
        ).max()
        for n in (21, 41)
    ]
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.01)


def test_a_second_of_flight_is_a_parabola():
    height = nc.solve(*gallery.gravity(101)).x.max() - 6.37e6
    assert height == pytest.approx(6.67e-11 * 5.98e24 / 6.37e6**2 / 8, rel=1e-5)


def test_klein_gordon_with_a_manufactured_solution():
    across, up = np.meshgrid(np.arange(42) / 41, np.arange(27) / 41)
    p, q = across * (1 - across), up * (26 / 41 - up)
    u = 1 + 9 * p * q  # the five-point formula is exact for it
    source = (u**2 * 18 * (p + q))[1:-1, 1:-1]
    np.testing.assert_allclose(nc.solve(*gallery.klein_gordon(source)).x, u.ravel(), rtol=1e-11)


@pytest.mark.parametrize(
    "seeds, smallest",
    [(["Valjean"], 1), (["Myriel", "MlleBaptistine"], 4), (["Valjean", "Javert"], 52)],
)
def test_les_miserables(seeds, smallest):
    names, triangles = les_miserables()
    assert (len(names), len(triangles)) == (77, 467)
    system = gallery.hypergraph(triangles, nodes=names).system(seeds)
    assert len(nc.solve(*system).support) == smallest
    assert len(nc.solve(*system, which="maximal").support) == 57


def test_a_size_chooses_among_mixed_edges():
    edges = [("p",), ("q", "q"), ("a", "b", "c"), ("a", "z"), ("b", "c", "d"), tuple("abcde")]
    graph = gallery.hypergraph(iter(edges), size=3, nodes=["z"])
    assert graph.labels == tuple("zabcd")
    a, b, c, d = x = np.array([2.0, 3, 5, 7])
    by_hand = np.array([2, 3, 3, 2]) * x**2 - [b * c, a * c + c * d, a * b + b * d, b * c]
    assert nc.apply(graph.A, [1, *x]).tolist() == [1, *by_hand]


def test_the_weights_in_a_dict_of_edges_are_not_dropped_in_silence():
    with pytest.warns(nc.InputWarning, match="values are ignored"):
        assert gallery.hypergraph({("a", "b"): 5}).labels == ("a", "b")
    for last in (0.5, np.nan, ""):
        with pytest.warns(nc.InputWarning, match="weight or a table's padding"):
            gallery.hypergraph([("a", "b", "c"), ("c", "d", last)])


def test_a_hypergraph_with_mixed_labels():
    graph = gallery.hypergraph([(7, "b", (0, 1), None), (7, "b", (0, 1), "e")], alpha=0.5)
    assert graph.labels == (7, "b", (0, 1), None, "e")
    rows = nc.apply(graph.A, [1, 2, 3, 4, 5])
    assert rows[[0, 3]].tolist() == [2.5 - 24 - 30, 1.5 * 64 - 6]
    assert graph.system({"e": 3}).b.tolist() == [0, 0, 0, 0, 3]


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: gallery.hypergraph([(1, 2, 3), (1, 2)]), "1 of size 3, 1 of size 2.*size=3"),
        (lambda: gallery.hypergraph([(1,), (2,), (1, 2)], size=3), "No edge has size 3.*size=2"),
        (lambda: gallery.hypergraph([(1, 2)], size=2.0), "size must be an integer"),
        (lambda: gallery.hypergraph([{"edge": "e1", "node": "a"}]), "Edge 0 is a dict"),
        (lambda: gallery.hypergraph({"e1": ["a", "b"]}), r"edges.values\(\)"),
        (lambda: gallery.hypergraph([(1, 2, 2)]), "twice"),
        (lambda: gallery.hypergraph([]), "no edges"),
        (lambda: gallery.hypergraph([(1, 2)], alpha=0), "alpha"),
        (lambda: gallery.hypergraph([(1, 2)]).system([3]), "seed 3"),
        (lambda: gallery.hypergraph([("a", "b")]).system("ab"), "list of labels"),
        (lambda: gallery.gravity(10**10), "too large"),
        (lambda: gallery.random_system(4, 1000), "too large"),
        (lambda: gallery.random_system(3, 4, density=2), "density"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize(
    "n, count", [(2, 1), (2, 2), *((n, count) for n in (3, 4) for count in (1, 2, 3, 4))]
)
def test_a_system_by_hand_has_exactly_its_count_of_whole_solutions(n, count):
    grid = np.indices((10,) * n).reshape(n, -1).T
    for seed in range(10):
        A, b = gallery.by_hand(n, solutions=count, rng=seed)
        assert np.all(A % 1 == 0) and np.all(b % 1 == 0) and abs(A).max() <= 6
        whole = grid[(np.einsum("ijk,sj,sk->si", A, grid, grid) == b).all(axis=1)]
        assert len(whole) == len(nc.all_solutions(A, b)) == count


def test_a_system_by_hand_follows_its_rng():
    rng = np.random.default_rng(5)
    first, second, again = (gallery.by_hand(4, rng=it).A for it in (rng, rng, 5))
    assert np.array_equal(first, again) and not np.array_equal(first, second)


@pytest.mark.parametrize(
    "n, count, reason",
    [
        (2, 3, "at most 2"),
        (2, 4, "at most 2"),
        (3, 5, "No two share a support"),
        (3, 0, "every b ≥ 0 has one"),
        (4, 5, "must be at most 4"),
        (1, 1, "n must be"),
        (5, 2, "n must be"),
        (3, 2.5, "must be an integer"),
    ],
)
def test_a_system_by_hand_is_refused_with_the_reason(n, count, reason):
    with pytest.raises(ValueError, match=reason):
        gallery.by_hand(n, solutions=count)
