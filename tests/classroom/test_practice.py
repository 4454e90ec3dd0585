"""The practice problems, read as a student reads them and held to independent answers."""

import ast
import hashlib
import html
import itertools
import re
from fractions import Fraction

import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter

import npa_classroom as cr
import npa_core as nc
from tests.support.truth import brute_force, product

KINDS = ["certificate", "solutions", "supports", "step", "limit"]
SEEDS = pytest.mark.parametrize(
    "seeds", [range(12), pytest.param(range(12, 70), marks=pytest.mark.thorough)], ids=str
)
# Marks depend on these. If one changes, mend the code, and never the pin.
PINS = {
    ("certificate", 7): "x1^2 - 3 x1 x3 = 0; 3 x2^2 - x1 x2 = 0; 5 x3^2 - 3 x2 x3 = 0",
    ("certificate", "Zoë"): "x1^2 - 3 x1 x3 = 0; 6 x2^2 - 5 x1 x2 = 0; 4 x3^2 - x2 x3 = 0",
    ("solutions", 7): (
        "4 x1^2 - 5 x1 x2 - 6 x2^2 = 0; x2^2 = 16; 2 x3^2 - 3 x2 x3 = 0; 4 x4^2 - 3 x2 x4 = 0"
    ),
    ("solutions", "Zoë"): ("x1^2 - x1 x4 = 4; 3 x2^2 - 4 x2 x4 = 0; x3^2 - 2 x3 x4 = 0; x4^2 = 9"),
    ("supports", 7): (
        "x1^2 = 1; 2 x2^2 - x3 x5 = 0; 2 x3^2 - x1 x3 = 0; "
        "3 x4^2 - x1 x5 - x2 x4 = 0; 2 x5^2 - x4^2 = 0"
    ),
    ("supports", "Zoë"): (
        "2 x1^2 - x2 x5 = 0; 3 x2^2 - x1 x2 - x4^2 = 0; "
        "2 x3^2 - x3 x4 = 0; 2 x4^2 - x4 x5 = 0; x5^2 = 1"
    ),
    ("step", 7): ("3 x1^2 - x1 x2 = 2; 2 x2^2 - 3 x1^2 = 21; 3 x3^2 - 3 x1 x3 = 9 from (3, 5, 6)"),
    ("step", "Zoë"): (
        "4 x1^2 - x2 x3 = 10; 2 x2^2 - 3 x3^2 = 39; 3 x3^2 - x1 x3 = 1 from (4, 6, 3)"
    ),
    ("limit", 7): (
        "4 x1^2 - x2^2 - 3 x2 x5 = 0; x2^2 - x1^2 = 0; 4 x3^2 - 3 x3 x5 - x5^2 = 0; "
        "2 x4^2 = 32; 4 x5^2 - 6 x4 x5 = 0 from (9, 9, 9, 5, 9)"
    ),
    ("limit", "Zoë"): (
        "3 x1^2 - 3 x1 x4 = 0; x2^2 - x5^2 = 0; x3^2 - 3 x1 x5 - x2^2 = 0; "
        "x4^2 = 1; 3 x5^2 - x2^2 - 2 x2 x4 = 0 from (5, 2, 6, 1, 2)"
    ),
}
DIGESTS = {
    "certificate": "0a74b1785ed06286",
    "solutions": "ccd25fb652d807ff",
    "supports": "c1c2c441407960aa",
    "step": "cd9b9f3d5a03dd0a",
    "limit": "3c004dedfac62fc6",
}


def given(problem):
    """All that makes it this problem, apart from the wording."""
    rows = nc.format_system(problem.A, problem.b).replace("\n", "; ")
    return f"{rows} from {problem.start}" if hasattr(problem, "start") else rows


def worked_answer(problem):
    return ast.literal_eval(str(problem.solution()).rpartition("Answer: ")[2])


def advice(problem, answer):
    feedback = problem.check(answer)
    assert feedback.outcome == "wrong" and not feedback and "raised" not in feedback.message
    return feedback.message


def every_solution(problem):
    certificate = nc.classify(problem.A).certificate
    assert certificate.min() > 0 and product(problem.A, certificate).min() > 0
    return brute_force(problem.A, problem.b, certificate)


@pytest.mark.parametrize("kind, seed", PINS)
def test_a_seed_names_the_same_problem_for_ever(kind, seed):
    assert given(cr.practice(kind, seed)) == PINS[kind, seed]


@pytest.mark.thorough
@pytest.mark.parametrize("kind", KINDS)
def test_many_seeds_are_pinned_and_seldom_repeat(kind):
    count = 60 if kind == "limit" else 200  # it takes ten times as long to draw
    problems = [given(cr.practice(kind, seed)) for seed in range(count)]
    assert len(set(problems)) >= 0.99 * count
    assert hashlib.sha256("\n".join(problems).encode()).hexdigest()[:16] == DIGESTS[kind]


def test_what_counts_as_one_seed():
    def count(*seeds):
        return len({given(cr.practice("solutions", seed)) for seed in seeds})

    assert count(7, "7", 7.0, np.int8(7), np.float32(7), np.str_("7")) == 1
    assert count("Zo\u00eb", "Zoe\u0308") == count(2.5, "2.5", Fraction(5, 2)) == 1
    assert count("Ada", "ada", "", "007", 7, -7, 2**64, 2**64 + 1) == 8


@pytest.mark.parametrize("seed", [..., True, float("nan"), float("inf"), [1], b"Ada"])
def test_another_seed_is_refused(seed):
    with pytest.raises(ValueError, match="The seed must be"):
        cr.practice("step", seed)


def test_another_kind_is_refused_with_the_list():
    with pytest.raises(ValueError, match="'supports', 'step', 'limit', not 'steps'"):
        cr.practice("steps")


def test_a_new_problem_shows_the_call_that_gives_it_again():
    problems = [cr.practice("step") for _ in range(3)]
    assert len({it.seed for it in problems}) > 1
    call = str(problems[0]).splitlines()[0].removeprefix("Problem: ")
    assert given(eval(call)) == given(problems[0])


def test_a_seed_stays_text():
    seed = "<b>O'Neil</b> $x$ `a`\n*b*"
    problem = cr.practice("solutions", seed)
    for shown in (problem, problem.solution()):
        forms, _ = DisplayFormatter().format(shown)
        assert html.escape(repr(seed)) in forms["text/html"] and "<b>O" not in forms["text/html"]
        assert f"\n\n    cr.practice('solutions', seed={seed!r})\n\n" in forms["text/markdown"]


def test_the_formula_on_the_screen_is_the_system():
    problem = cr.practice("solutions", 0)
    forms, _ = DisplayFormatter().format(problem)
    for text in [
        html.unescape(re.search(r"\\\[(.*)\\\]", forms["text/html"], re.S)[1]),
        forms["text/markdown"].split("$$")[1],
        forms["text/plain"].split("\n\n")[2],
    ]:
        A, b = nc.parse_system(text)
        assert np.array_equal(A, problem.A) and np.array_equal(b, problem.b)


def test_the_supports_come_with_their_graph(capsys):
    cr.practice("supports", 7)._ipython_display_()
    assert re.search(r"counting from 1.*The source is \d, and \{", capsys.readouterr().out, re.S)


@pytest.mark.parametrize("kind", KINDS)
def test_no_answer_and_nonsense_get_no_mark(kind):
    problem = cr.practice(kind, 0)
    problem.A[:], problem.b[:] = 0, 0
    assert problem.check(worked_answer(problem))
    assert problem.check(...).outcome == "unanswered" and not problem.check(...)
    for nonsense in ["none", False, [], [()], (1, 2), [(1, 2), (3,)], [np.nan] * len(problem.b)]:
        assert "✗ Not yet" in advice(problem, nonsense)


@SEEDS
def test_evidence_is_right_exactly_when_it_proves_something(seeds):
    verdicts = set()
    for problem in (cr.practice("certificate", seed) for seed in seeds):
        found = nc.classify(problem.A)
        verdicts.add(found.kind)
        x = np.array(worked_answer(problem))
        assert (product(problem.A, x).min() > 0) == (found.kind == "nonsingular M")
        assert ("So x is a certificate" in str(problem.solution())) == (found.kind != "Z")
        assert all(problem.check(it) for it in (found.certificate, x, x / 7, 1e-200 * x, 1e200 * x))
        assert "Your x gives" in advice(problem, (1, 1, 1))
        assert "Scaled" in advice(problem, (1e200,) * 3)
        assert "positive in every component" in advice(problem, -x)
        for x in itertools.product([0, 1, 2, 5], repeat=3):
            image = product(problem.A, np.array(x))
            assert bool(problem.check(x)) == (any(x) and (image.min() > 0 or image.max() <= 0))
    assert verdicts == {"nonsingular M", "Z"}


@SEEDS
def test_the_solutions_are_those_of_brute_force(seeds):
    for problem in (cr.practice("solutions", seed) for seed in seeds):
        truth = list(every_solution(problem).values())
        whole = [tuple(x.round().astype(int).tolist()) for x in truth]
        assert len(truth) in (3, 4) and np.allclose(truth, whole)
        assert sorted(worked_answer(problem)) == sorted(whole)
        assert problem.check(truth) and problem.check(set(whole)) and problem.check(whole[::-1])
        for k, x in enumerate(whole):
            assert "One is missing" in advice(problem, whole[:k] + whole[k + 1 :])
            assert "only nonnegative" in advice(problem, [*whole, np.negative(x)])
        assert "Did you divide" in advice(problem, [max(whole, key=sum)])
        assert "two factors" in advice(problem, [min(whole, key=sum)])
        off = np.add(whole[0], 0.01)
        row = int(re.search(r"not satisfy equation (\d)", advice(problem, [off, *whole[1:]]))[1])
        assert product(problem.A, off)[row - 1] != pytest.approx(problem.b[row - 1])


@SEEDS
def test_the_supports_are_those_of_brute_force(seeds):
    for problem in (cr.practice("supports", seed) for seed in seeds[::2]):
        n = len(problem.b)
        truth = [{i + 1 for i in support} for support in every_solution(problem)]
        assert 5 <= n <= 7 and len(truth) in (4, 5)
        assert sorted(map(sorted, worked_answer(problem))) == sorted(map(sorted, truth))
        assert problem.check(truth)
        assert "not found them all" in advice(problem, truth[1:])
        other = next(it for i in range(1, n + 1) if (it := truth[0] ^ {i}) not in truth)
        assert re.search("not closed|not grounded|set of", advice(problem, [*truth, other]))


@SEEDS
def test_the_step_is_that_of_npa(seeds):
    trials = set()
    for problem in (cr.practice("step", seed) for seed in seeds):
        x = np.array(problem.start)
        assert f"from x = {problem.start}" in str(problem)
        run = nc.npa(problem.A, problem.b, x, max_iter=1)
        step = run.history[1]
        trials.add((step.p, step.q))
        assert not run.perturbed_start and problem.check(step.x)
        np.testing.assert_allclose(worked_answer(problem), step.x, atol=1e-12)
        accepted = re.findall(r"trial ([pq]) = (\d) is [^:]*: accepted", str(problem.solution()))
        assert accepted == [("p", str(step.p)), ("q", str(step.q))]

        is_worst = np.arange(3) == step.j
        assert "That is the step" in advice(problem, step.x - x)
        assert "its unknown moves too" in advice(problem, np.where(is_worst, x, step.x))
        assert "take a Newton step too" in advice(problem, np.where(is_worst, step.x, x))
        slip = "makes F" if step.p else "Begin with p = 0"
        assert slip in advice(problem, np.where(is_worst, 0 if step.p else 0.8 * x, step.x))
        other = np.where(is_worst, step.x, x + step.direction * (1 if step.q else 0.5))
        assert ("The full step" if step.q else "An earlier trial") in advice(problem, other)
    assert {p == 0 for p, _ in trials} == {q > 0 for _, q in trials} == {True, False}


@SEEDS
def test_the_limit_and_its_jumps_are_those_of_npa(seeds):
    for problem in (cr.practice("limit", seed) for seed in seeds):
        run = nc.npa(problem.A, problem.b, problem.start)
        assert run.success and not run.perturbed_start and min(problem.start) > 0
        jumps = [("₁₂₃₄₅"[it.j], str(k)) for k, it in enumerate(run.history) if it.p == 0]
        assert re.findall(r"x(.) jumps to zero at k = (\d)", str(problem)) == jumps
        assert problem.check(run.x) and np.allclose(worked_answer(problem), run.x, atol=5e-3)
        solutions = sorted(every_solution(problem).values(), key=sum)
        assert [bool(problem.check(x)) for x in solutions].count(True) == 1
        assert "That is the maximal solution" in advice(problem, solutions[-1])
        assert "does not leave a solution" in advice(problem, solutions[-1] * (run.x > 0))
        if not problem.check(solutions[0]):
            assert "allows a larger one" in advice(problem, solutions[0])


def test_a_missing_combination_is_not_blamed_on_a_missing_root():
    problem = cr.practice("solutions", seed=2)
    assert "each of your cases" in problem.check([(0, 6, 2, 0), (8, 6, 2, 4)]).message
