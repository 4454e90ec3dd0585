"""Each exercise in the notebooks: its stub, its model answer, and wrong answers."""

import ast
import re

import numpy as np
import pytest

import npa_classroom as cr
import npa_core as nc
from npa_classroom.exercises.checking import EXERCISES
from tests.support.saved_notebooks import BOOKS, names_in, sources


def exercise_name(code):
    return re.search(r'cr\.check\(\s*"(\w+)"', code)[1]


MODELS = {
    exercise_name(code): code
    for name in BOOKS
    for text in sources(name, "markdown")
    if "<details>" in text
    for code in re.findall(r"```python\n(.*?)```", text, re.S)
}
STUBS = {
    exercise_name(code): code
    for name in BOOKS
    for code in sources(name, "code")
    if re.search(r"(?m)^cr\.check\(", code)
}


def given_for(parts):
    """What the notebook of these exercises defines, outside them, for their solutions to use."""
    (cells,) = [sources(it, "code") for it in BOOKS if STUBS[parts[0]] in sources(it, "code")]
    before = [it for it in cells[: cells.index(STUBS[parts[-1]])] if it not in STUBS.values()]
    wanted = {name for part in parts for name, *_ in names_in(ast.parse(MODELS[part]))}
    given = []
    for node in reversed(ast.parse("\n".join(before)).body):
        names = list(names_in(node))
        if any(is_bound and name in wanted for name, is_bound, _ in names):
            given.insert(0, ast.unparse(node))
            wanted |= {name for name, *_ in names}
    return "\n".join(given)


PARTS = ["sort_rows", "line_search", "shrink", "newton_move", "npa_step"]
GIVEN = given_for(PARTS)
OWN = {"np": np, "nc": nc, "cr": cr}
exec("\n".join([GIVEN, *(MODELS[part] for part in PARTS)]), OWN)

# Checks that students' copies of earlier notebooks still call.
RETIRED = {
    "kind": lambda x: (
        "negative"
        if x.min() <= -1e-5
        else ["positive", "some zeros", "sparse"][
            int(x.min() < 1e-5) + int(3 * sum(x < 1e-5) >= len(x))
        ]
    ),
    "standard_error": lambda s: np.std(s, ddof=1) / len(s) ** 0.5,
    "observed_order": lambda h, e: np.diff(np.log(e)) / np.diff(np.log(h)),
}


def passes(count, reverse=False):
    def closure(terms, sources):
        inside = set(sources)
        for row, tail in (terms[::-1] if reverse else terms) * count:
            inside |= {row} if tail <= inside else set()
        return inside

    return closure


def walkers(terms, sources, n, rounds):
    inside = set(range(n))
    for _ in range(rounds):
        usable, inside = [term for term in terms if term[1] <= inside], set(sources)
        for _ in range(n):
            inside |= {row for row, tail in usable if tail & inside}
    return inside


def fitted(x=(2.0, 3, 7)):
    """A diagonal tensor with the right product at one point."""
    values = nc.apply(nc.gallery.not_sparsest().A, x) / np.square(x)
    return nc.SparseTensor([[i] * 3 for i in range(3)], values, 3)


def with_exactly(solutions, zeros):
    return (z for z in solutions if set(np.flatnonzero(z == 0)) == zeros)


def step_with(sort, A, b, x, delta1, delta2):
    j, active = sort(x, nc.apply(A, x) - b)
    return x + OWN["shrink"](A, b, x, j, delta1) + OWN["newton_move"](A, b, x, active, delta2)


def every_other_row(x, F):
    return F.argmax(), [i for i in range(len(x)) if i != F.argmax()]


def every_other_positive_row(x, F):
    return F.argmax(), [i for i in np.flatnonzero(x) if i != F.argmax()]


# Wrong answers, and a word that the feedback on each must have.
MISTAKES = [
    ("product", lambda A, x: np.einsum("ijk,i,j->k", A, x, x), "last index"),
    ("jacobian", [[-5, 0], [-2, 12]], "transpose"),
    ("certificate", (1, 1), "row 1"),
    ("certificate", (5**0.5, 1), "strictly"),
    ("certificate", (3, 1), "row 2 is zero"),
    ("threshold", 9, "row sum"),
    ("threshold", 36, "square root"),
    ("by_hand", [(6, 2)], "divide"),
    ("by_hand", [(0, 2), (6, 2), (3, 2)], "(3, 2) does not satisfy equation 1"),
    ("by_hand", [(0, 2), (6, 2), (0, -2)], "nonnegative"),
    ("four_solutions", nc.gallery.not_sparsest(), "has 2"),
    ("first_step", (2 - 3.2 / 5.6, 2.4), "old x"),
    ("first_step", (1.6, 0.6), "removed"),
    ("first_step", (1.8, 2.4), "earlier trial"),
    ("first_step", (1.75, 2.4), "x₂ is right. Check F₁"),
    ("second_step", (7.2, 5.2), "It gives F₁ = 0"),
    ("second_step", (0, 3.25), "old x"),
    ("second_step", (0, 6), "Newton step too"),
    ("second_step", (9 - 108 / 30, 4.8), "largest F"),
    ("third_step", (3, 5, 8), "The full step"),
    ("third_step", (3, 5.5, 8), "the whole step"),
    ("third_step", (4.6, 5.8, 8), "not by δ₁"),
    ("third_step", (1.5, 2.5, 8), "not the point"),
    ("third_step", (3, 5.83, 8), "diagonal"),
    ("third_step", (2.83, 5.83, 8), "transpose"),
    ("third_step", (4, 5.5, 0), "p = 0, which makes F₃ negative"),
    ("feasible_start", lambda A, b, v: 100 * v, "smaller"),
    ("feasible_start", lambda A, b, v: v * np.max(b / nc.apply(A, v)) ** 0.5, "order 4"),
    ("rate", lambda r: (r[-1] / r[0]) ** (1 / len(r)), "one step fewer"),
    ("rate", lambda r: r[1] / r[0], "first step"),
    ("rate", lambda r: r[-1] / r[-2], "last step"),
    (
        "accepted_power",
        lambda x, root, delta: int(np.log(1 - root / x) / np.log(delta)),
        "one too few",
    ),
    ("accepted_power", lambda x, root, d: np.ceil(np.log(x / root - 1) / np.log(d)), "against x"),
    ("npa_limit", lambda solutions, zeros: max(solutions, key=sum), "maximal"),
    ("npa_limit", lambda solutions, zeros: min(solutions, key=sum), "larger"),
    ("jacobi_sweep", lambda x, b: x, "quadratic"),
    ("tangent", (-4 / 3, 0), "sign"),
    ("homotopy_step", lambda A, b, x, t, goal: x, "Predict"),
    ("zero_size", lambda m, d, kappa, tol: (tol / d) ** (1 / (m - 1)), "κ · tol"),
    ("repair", lambda A, inside: A, "must be 0"),
    ("repair", lambda A, inside: A * inside[:, None, None], "may stay"),
    ("kind", lambda x: RETIRED["kind"](x[:1]), "but it is"),
    ("kind", lambda x: RETIRED["kind"](x * 3), "but it is"),
    ("standard_error", lambda s: s.std() / len(s) ** 0.5, "ddof"),
    ("standard_error", lambda s: 1.3038, "√N"),
    ("close", passes(2), "Repeat"),
    ("close", passes(1, reverse=True), "Repeat"),
    ("close", lambda terms, sources: sources, "Add the row"),
    ("close", lambda terms, sources: walkers(terms, sources, 40, 1), "whole tail"),
    ("close", lambda terms, sources: set(), "sources themselves"),
    ("prune", lambda *given: walkers(*given, 1), "repeat"),
    ("prune", lambda *given: walkers(*given, 0), "no walk"),
    ("prune", lambda terms, sources, n: passes(n)(terms, sources), "the closure"),
    ("supports", [{2, 4}, {2, 3, 4}], "not closed: {3, 4} feeds 6"),
    ("supports", [{2, 4}, {2, 4, 5}], "not grounded: from {5}"),
    ("supports", [{2}], "lacks the source 4"),
    ("supports", [{1, 3}, {1, 2, 3, 5}], "Count from 1"),
    ("newton_in_y", lambda A, b, x: np.linalg.solve(nc.jacobian(A, x), b) ** 0.5, "chain rule"),
    ("equilibrium", {1, 2, 4, 5, 6}, "Species 6"),
    ("observed_order", lambda h, e: np.log(e[0] / e[1]) / np.log(2), "not always 2"),
    ("observed_order", lambda h, e: -RETIRED["observed_order"](h, e), "sign"),
    ("observed_order", lambda h, e: RETIRED["observed_order"](h, e).round(), "round"),
    ("seeds", ("Myriel", "Napoleon"), "only 2"),
    ("typed", "x1^2 = 36; x2^2 = 9", "(6, 3)"),
    ("coordinates", fitted(), "coefficient of x₁x₁"),
    ("threshold", 6.01, "Yours gives 6.01. "),
    ("four_solutions", (nc.identity(3, 3), [0, 0, 0]), "source"),
    ("feasible_start", lambda A, b, v: v * np.max(b / (A @ v @ v)) ** 0.5, "nc.apply"),
    ("accepted_power", lambda x, r, d: int(np.log(1 - r / x) / np.log(d)) + 1, "x = 2.0\nr = 1.0"),
    ("npa_limit", lambda given, zeros: next(with_exactly(given, zeros)), "only tend to zero"),
    ("npa_limit", lambda given, zeros: next(with_exactly(given, zeros), None), "zeros = "),
    ("bracket", lambda B, x: sorted(nc.apply(B, x) / x)[:: len(x) - 1], "for a matrix"),
    ("refutation", (2.1, 1, 1), "row 3"),
    ("refutation", (0, 0, 0), "not zero"),
    ("monotone_map", lambda A, b, s, x: x**2 - (nc.apply(A, x) - b) / s, "root"),
    ("read_graph", [{1, 3}, {1, 2, 3}], "{2, 3} feeds 4"),
    ("read_graph", [{1, 3}, {1, 3, 5}], "not grounded: from {5}"),
    ("read_graph", [{0, 2}], "Count from 1"),
    ("new_supports", [{4}, {1, 2, 3, 4}], "not found them all"),
    ("seven_unknowns", [{1}, {1, 6, 7}], "not grounded: from {6, 7}"),
    ("sort_rows", lambda F: (F.argmax(), np.flatnonzero(F > 1e-13)), "worst row"),
    ("sort_rows", lambda F: (F.argmax(), np.flatnonzero((F > 0) & (F < F.max()))), "rounding"),
    ("line_search", lambda A, b, x, proposal, watched, delta: proposal, "negative"),
    (
        "line_search",
        lambda A, b, x, d, rows, t: OWN["line_search"](A, b, x, t * d, rows, t),
        "F = 0",
    ),
    ("shrink", lambda A, b, x, j, delta: x + OWN["shrink"](A, b, x, j, delta), "not the point"),
    ("newton_move", lambda A, b, x, N, delta: OWN["newton_move"](A, b, x, N, 0.5), "all its rows"),
    ("npa_step", lambda *given: OWN["npa_step"](*given) - given[2], "not the step"),
    ("npa_step", lambda A, b, x, d1, d2: OWN["npa_step"](A, b, x, d2, d1), "its own δ"),
    ("npa_step", lambda A, b, x, d1, d2: x + ..., "may still return the ..."),
    ("npa_step", lambda *given: step_with(lambda x, F: OWN["sort_rows"](x), *given), "sort by F"),
    ("npa_step", lambda *given: step_with(every_other_row, *given), "Singular"),
    ("npa_step", lambda *given: step_with(every_other_positive_row, *given), "sort by F"),
    ("sort_rows", lambda F: (F.argmax(), np.flatnonzero((F > 1e-9) & (F < F.max()))), "rows [1]"),
    ("sort_rows", lambda F: (F.argmax(), F < F.max()), "True and False"),
    ("lowest_point", (1, 0.5, 0, 0, 0, 0), "larger solution"),
    ("upper_bounds", ((2, 0, 0), (2, 0, 0)), "no zero"),
    ("upper_bounds", ((2, 6, 3), (3, 6, 0)), "positive wherever z is"),
    ("upper_bounds", ((4, 8, 5), (3, 6, 0)), "component by component"),
    ("upper_bounds", ((4, 6, 5), (3, 6, 5)), "w₃ exactly"),
    ("upper_bounds", ((4, 6, 5), (4, 6, 0)), "all points that lie above w"),
    ("upper_bounds", ((4, 6, 5), (2, 6, 0)), "positive wherever w is"),
    ("always_maximal", 2, "Step 2 is sound"),
    ("always_linear", 7, "1 to 4"),
    ("rate_constant", lambda A, b: 1, "G y must equal b"),
    ("extra_step", lambda A, b, x: nc.npa(A, b, x, max_iter=1).x, "In every row"),
]
# Right answers in another form than the model's.
VARIANTS = [
    *RETIRED.items(),
    ("by_hand", {(6, 2), (0, 2)}),
    ("certificate", np.array([[2.5e-9], [1e-9]])),
    (
        "feasible_start",
        lambda A, b, v: list(v * (1 + 1e-12) * max(b / nc.apply(A, v)) ** (1 / (A.ndim - 1))),
    ),
    ("tangent", (1.33, 0)),
    ("jacobi_sweep", lambda x, b: (x[::-1] + np.sqrt(x[::-1] ** 2 + b * [8, 2])) / 4),
    ("close", lambda terms, sources: sorted(passes(99)(terms, sources))),
    ("supports", ((6, 4, 3, 2), [4, 2])),
    ("typed", "x2^2 = 9; x1^2 = 2 x1 x2"),
    ("typed", "2 x1 x2 = x1^2; 9 = x2^2"),
    ("coordinates", nc.SparseTensor.from_dense(nc.semisymmetrize(nc.gallery.not_sparsest().A))),
]


def feedback_from(code, before=()):
    """The parts of NPA call one another, so the exercises that come before are run too."""
    namespace = {"np": np, "nc": nc, "cr": cr}
    exec(GIVEN, namespace)
    for earlier in before:
        exec(earlier, namespace)
    *body, last = code.strip().rpartition("cr.check(")
    exec(body[0], namespace)
    return eval(body[1] + last, namespace)


def test_every_exercise_has_a_stub_a_model_and_a_mistake():
    assert set(EXERCISES) - set(RETIRED) == set(STUBS) == set(MODELS)
    assert set(EXERCISES) == {name for name, *_ in MISTAKES}


@pytest.mark.parametrize("name, answer, advice", MISTAKES)
def test_a_mistake_is_diagnosed(name, answer, advice):
    feedback = cr.check(name, answer)
    assert feedback.outcome == "wrong" and advice in feedback.message


@pytest.mark.parametrize("name, answer", VARIANTS)
def test_another_form_of_a_right_answer_is_accepted(name, answer):
    assert cr.check(name, answer).message == "✓ Correct."


@pytest.mark.parametrize("name", MODELS)
def test_exercise(name):
    assert feedback_from(MODELS[name], [MODELS[it] for it in PARTS]).message == "✓ Correct."
    assert feedback_from(STUBS[name]).outcome == "unanswered"
    for nonsense in ["<b>", [], lambda *_: 1 / 0]:
        feedback = cr.check(name, nonsense)
        assert feedback.outcome == "wrong" and "<b>" not in feedback._repr_html_()


@pytest.mark.parametrize("name", [it for it in STUBS if re.search("(?m)^def ", STUBS[it])])
def test_a_failing_function_is_shown_its_input_ready_to_paste(name):
    calls = []
    message = cr.check(name, lambda *given: calls.append(given) or 1 / 0).message
    shown = [line.partition(" = ")[2] for line in message.split("input was:\n")[1].splitlines()]
    np.testing.assert_equal([eval(text) for text in shown], list(calls[-1]))


def test_the_readers_npa_joins_the_race_once_it_is_right():
    cells = sources("04_npa_step_by_step", "code")
    racing, showing = (next(it for it in cells if part in it) for part in ("race = {}", "outcome("))

    def yours_and_ours(npa_step):
        contests = {"island": (*nc.gallery.tug_of_war(), (3.8, 3.1))}
        namespace = OWN | {"npa_step": npa_step, "contests": contests}
        for code in [next(it for it in cells if "def newton(" in it), racing, showing]:
            exec(code, namespace)
        return namespace["rows"][0][4:]

    assert yours_and_ours(OWN["npa_step"]) == ["32, minimal"] * 2
    assert yours_and_ours(lambda A, b, x, *_: x) == ["32, minimal"]


@pytest.mark.parametrize(
    "step, words",
    [
        (
            OWN["npa_step"],
            "Yours, from (3.8, 3.1): (0, 1.732) in 32 iterations. Ours",
        ),
        (lambda *_: ..., "once you have written"),
        (lambda A, b, x, *_: 10 * x, "diverges"),
        (lambda A, b, x, *_: x[:1], "shape ()"),
        (lambda *_: None, "Is a return missing?"),
        (lambda *_: float("$<b>\\bad$"), "raised ValueError"),
    ],
)
def test_the_readers_npa_is_drawn_whatever_it_does(step, words, capsys):
    cr.plot_own_npa(step, *nc.gallery.tug_of_war(), [(3.8, 3.1)], 4)
    assert words in capsys.readouterr().out
