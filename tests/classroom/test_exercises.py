"""The marks: slips fail with advice, right answers pass in any form, and endless loops end."""

import contextlib
import importlib
import itertools
import pickle
import re
import runpy
import sys
import threading
import time
from fractions import Fraction

import nbformat
import numpy as np
import pytest

import npa_classroom as cr
import npa_core as nc
from npa_classroom.exercises import answers, attempt, checking
from tests.support.project import NOTEBOOKS, RELEASES, ROOT

CELLS = [cell.source for path in NOTEBOOKS for cell in nbformat.read(path, as_version=4).cells]
# Each model answer that is a function: its exercise, and then its code and its name.
MODELS = {
    name: (code, function)
    for text in CELLS
    if "<details>" in text
    for code, name, function in re.findall(
        r'```python\n(def [^`]*?)cr\.check\("(\w+)", (\w+)\)', text
    )
}


def mark(name, *edits):
    """Feedback on the model answer, with each (old, new) replaced. It may call the other models."""
    namespace = {"np": np, "nc": nc, "ROUNDING": 1e-13, "F": lambda A, b, x: nc.apply(A, x) - b}
    for part in ["sort_rows", "line_search", "shrink", "newton_move"]:
        exec(MODELS[part][0], namespace)
    code, function = MODELS[name]
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in code
        code = code.replace(old, new)
    exec(code, namespace)
    with np.errstate(all="ignore"):
        return cr.check(name, namespace[function])


PRODUCT = 'np.einsum("iab,a,b->i", A, x, x)'
ACTIVE = "[i for i in range(len(values)) if i != j and values[i] > ROUNDING]"
ROWS = "F(A, b, x + step)[watched]"
TEST = f"np.all({ROWS} >= -ROUNDING)"
GIVE_UP = 'raise RuntimeError("no acceptable step")'
BLOCK = "[active][:, active]"
SOLVE = "np.linalg.solve(block, -F(A, b, x)[active])"
MOVES = "x + shrink(A, b, x, j, delta1) + newton_move(A, b, x, active, delta2)"
SHRUNK = "(y := x + shrink(A, b, x, j, delta1))"
MOVED = "(y := x + newton_move(A, b, x, active, delta2))"
ROOT_OF_A = "** (1 / (A.ndim - 1))"

# The exercise, words that the feedback must have, and the edits to its model answer.
SLIPS = [
    ("product", "+=", PRODUCT, "A[:, -1, -1] * x[-1] * x[-1]"),
    ("product", "every pair", PRODUCT, "np.triu(A) @ x @ x"),
    ("product", "by hand", PRODUCT, "A[:, :2, :2] @ x[:2] @ x[:2]"),
    ("product", "real", PRODUCT, f"{PRODUCT} + 1j"),
    ("bracket", "brackets", "(B.ndim - 1)", "B.ndim - 1"),
    ("bracket", "order 4", "(B.ndim - 1)", "2"),
    ("bracket", "Proposition", "ratios.min(), ratios.max()", "sorted(ratios[[0, -1]])"),
    ("bracket", "smallest", "ratios.min(), ratios.max()", "ratios"),
    ("monotone_map", "brackets", ROOT_OF_A, "** 1 / (A.ndim - 1)"),
    ("monotone_map", "brackets", ROOT_OF_A, "** (1 / A.ndim - 1)"),
    ("monotone_map", "is a tensor", " * nc.identity(A.ndim, len(b))", ""),
    ("monotone_map", "np.eye", "nc.identity(A.ndim, len(b))", "np.eye(len(b))"),
    ("monotone_map", "Add b", " + b)", ")"),
    ("monotone_map", "Divide by s", " / s)", ")"),
    ("sort_rows", "rounding", "values[i] > ROUNDING", "values[i] > 0"),
    ("sort_rows", "rounding", "values[i] > ROUNDING", "not -1e-20 < values[i] < ROUNDING"),
    ("sort_rows", "leaves out", "values[i] > ROUNDING", "not np.isclose(values[i], 0)"),
    ("sort_rows", "first largest", "argmax", "max"),
    ("sort_rows", "j first", f"j, {ACTIVE}", f"{ACTIVE}, j"),
    ("sort_rows", "whole numbers", "[i for", "[i + 0.5 for"),
    ("sort_rows", "real", "return j,", "return j + 0j,"),
    *(
        ("line_search", "every one", "[watched]", f"[watched{some}]")
        for some in ("[:1]", "[-1:]", "[:2]", "[::2]", "[-2:]")
    ),
    ("line_search", "every one", TEST, f"not watched or np.any({ROWS} >= -ROUNDING)"),
    ("line_search", "every one", TEST, f"{ROWS}.sum() >= -ROUNDING"),
    ("line_search", "No row is watched", TEST, f"{ROWS}.min() >= -ROUNDING"),
    ("line_search", "No row is watched", "[watched]", "[np.array(watched)]"),
    ("line_search", "No row is watched", TEST, f"watched and {TEST}"),
    *(("line_search", "give up", "1000", str(count)) for count in (10, 20, 30)),
    ("line_search", "give up", "1000", "10", GIVE_UP, "return None"),
    ("line_search", "give up", "1000", "10", GIVE_UP, "return 0 * x"),
    ("line_search", "search on", "1000", "10", GIVE_UP, "return step"),
    ("line_search", "F = 0", ">= -ROUNDING", "> 0"),
    ("line_search", "length 1", "range(1000)", "range(1, 1000)"),
    ("line_search", "in turn", "delta**power", "0.5**power"),
    ("line_search", "in turn", "step = delta", "step = proposal = delta"),
    ("line_search", "not its length", "return step", "return delta**power"),
    ("line_search", "changes x", "return step", "x += step; return step"),
    ("shrink", "not 1", "-x[j]", "-1"),
    ("shrink", "negative", "-x[j]", "x[j]"),
    ("shrink", "Only x[j]", "proposal[j] = -x[j]", "proposal = -x"),
    ("shrink", "step to it", "np.zeros(len(x))", "x.copy()", "-x[j]", "0"),
    ("shrink", "changes x", "return line", "x[j] = 0; return line", "[j], delta1", "[], delta1"),
    ("shrink", "whole vector", "[j], delta1)", "[j], delta1)[j]"),
    ("shrink", "is removed", "[j], delta1)", "[j], 1 - delta1)"),
    ("shrink", "with δ₁", "[j], delta1)", "[j], 0.2)"),
    ("shrink", "shorten", "[j], delta1)", "[], delta1)"),
    ("newton_move", "only the diagonal", BLOCK, "[active, active]"),
    ("newton_move", "only the diagonal", SOLVE, "-F(A, b, x)[active] / np.diag(block)"),
    ("newton_move", "transpose", BLOCK, f"{BLOCK}.T"),
    ("newton_move", "−F", "-F(", "F("),
    ("newton_move", "held fixed", SOLVE, "np.linalg.solve(nc.jacobian(A, x), -F(A, b, x))[active]"),
    ("newton_move", "Search along", "proposal, active,", "proposal, active[:1],"),
    ("newton_move", "Search along", "proposal, active,", "proposal, active[-1:],"),
    ("newton_move", "length n", "proposal, active, delta2)", "proposal, active, delta2)[active]"),
    ("npa_step", "first move ends", MOVES, f"{SHRUNK} + newton_move(A, b, y, active, delta2)"),
    ("npa_step", "Newton move ends", MOVES, f"{MOVED} + shrink(A, b, y, j, delta1)"),
    ("npa_step", "δ₁ shrinks", "j, delta1", "j, delta2", "active, delta2", "active, delta1"),
    ("npa_step", "flat list", "j, active = sort", "j, *active = sort"),  # as np.where wraps it
    ("npa_step", "flat list", "x, active, delta2", "x, set(active), delta2"),
    ("npa_step", "own δ", "active, delta2", "active, delta1"),
    ("feasible_start", "brackets", ROOT_OF_A, "** 1 / (A.ndim - 1)"),
    ("feasible_start", "largest", "np.max", "np.min"),
    ("feasible_start", "not the factor", "v * np", "np"),
    ("feasible_start", "multiple of v", "np.max", ""),
    ("feasible_start", "largest ratio", "(b / nc.apply(A, v))", "((b / nc.apply(A, v))[0])"),
    ("npa_limit", "Its input", "all(", "not zeros or any("),
    ("npa_limit", "larger", "max(allowed, key=sum)", "allowed[-1]"),
    ("npa_limit", "Its input", "key=sum", "key=max"),
    ("npa_limit", "IndexError", "all(z[i] == 0 for i in zeros)", "not z[zeros].any()"),
    ("jacobi_sweep", "negative roots", "+ np.sqrt", "- np.sqrt"),
    ("jacobi_sweep", "Gauss", "(x[0] + np.sqrt(x[0]", "(first + np.sqrt(first"),
    ("jacobi_sweep", "quadratic", "8 * b[0]", "0"),
    ("homotopy_step", "old t", "nc.jacobian(old", "nc.jacobian(new"),
    ("homotopy_step", "sign", "-nc.apply(A - I", "nc.apply(A - I"),
    ("homotopy_step", "t_new − t", "(t_new - t) * tangent", "t_new * tangent"),
    ("homotopy_step", "Predict with", "nc.jacobian(new, guess)", "nc.jacobian(new, x)"),
    ("zero_size", "brackets", "(1 / (m - 1))", "1 / (m - 1)"),
    ("zero_size", "order 4", "(1 / (m - 1))", "0.5"),
    ("zero_size", "divide by d", " / d)", ")"),
    ("repair", "changes A", "A.copy()", "A"),
    ("repair", "tail outside", "inside[first] and inside[second]", "inside[first]"),
    ("repair", "row inside", " and not inside[row]", ""),
    ("repair", "must be 0", "if inside", "if first <= second and inside"),
    ("close", "Repeat", "for _ in terms", "for _ in range(30)"),
    ("close", "whole tail", "tail <= inside", "tail & inside"),
    ("close", "Add the row", "tail <= inside", "tail < inside"),
    ("close", "sources themselves", "set(sources)", "{min(sources)}"),
    ("prune", "repeat", "range(n):\n        usable", "range(10):\n        usable"),
    ("prune", "can walk", "range(n):\n            walkers", "range(10):\n            walkers"),
    ("prune", "closure", "tail & walkers", "tail <= walkers"),
    ("prune", "whole tail", "tail <= inside", "tail & inside"),
    ("prune", "one member", "tail & walkers", "min(tail) in walkers"),
    ("newton_in_y", "brackets", "(1 / (m - 1))", "1 / (m - 1)"),
    ("newton_in_y", "columns", "(m - 2))", "(m - 2))[:, None]"),
    ("newton_in_y", "G y must", "x ** (m - 2)", "x"),
    ("rate", "brackets", "(1 / (len(residuals) - 1))", "1 / (len(residuals) - 1)"),
    ("rate", "may rise", "residuals[-1] / residuals[0]", "min(residuals) / max(residuals)"),
    ("accepted_power", "too few", "np.ceil", "np.round"),
    ("accepted_power", "whole number", "int(np.ceil(", "(("),
    ("accepted_power", "negative number", "int(", "(", "1 - root / x", "root / x - 1"),
    ("rate_constant", "not its columns", "d @ np.linalg.inv(G)", "np.linalg.inv(G) @ d"),
    ("rate_constant", "not its columns", "d @ np", "d * np"),
    ("rate_constant", "factor m − 1", "(m - 1) * x", "x"),
    ("rate_constant", "Add up", "np.sum", ""),
    ("extra_step", "square root", " ** 0.5", ""),
    ("extra_step", "division by 2", "** 0.5", "** 1 / 2"),
    ("extra_step", "Divide each", ") / d", ")"),
    ("extra_step", "with the b", " - b)", ")"),
    ("extra_step", "subtract", "x**2 -", "x**2 +"),
    ("extra_step", "not the move", "** 0.5", "** 0.5 - x"),
    ("extra_step", "T alone", "    d =", "    x = nc.npa(A, b, x, max_iter=1).x\n    d ="),
    ("extra_step", "keep the digits", "A @ x @ x", "nc.apply(A, x)"),
    ("extra_step", "keep the digits", "(y, 0)", "(y, 0).astype(float)"),
]
OTHER_FORMS = [
    ("product", PRODUCT, "[x @ row @ x for row in A]"),
    ("bracket", "ratios.min(), ratios.max()", "np.sort(ratios)[[0, -1]]"),
    *(
        ("sort_rows", ACTIVE, f"np.{find}((values > ROUNDING) & (np.arange(len(values)) != j))")
        for find in ("where", "argwhere", "flatnonzero")
    ),
    ("sort_rows", ACTIVE, f"iter({ACTIVE})"),
    ("sort_rows", ACTIVE, f"set({ACTIVE})"),
    ("line_search", "[watched]", ""),  # the other rows stay nonnegative, by the touching lemma
    ("line_search", "-ROUNDING", "0"),
    ("line_search", "1000", "50"),
    (
        "line_search",
        "step = delta**power * proposal",
        "step = proposal; step *= delta ** bool(power)",
    ),
    ("shrink", "[j], delta1", "list(range(len(x))), delta1"),
    ("newton_move", BLOCK, "[np.ix_(active, active)]"),
    ("npa_step", f"return {MOVES}", f"x += {MOVES[4:]}; return x"),
    ("npa_limit", "max(allowed, key=sum)", "np.max(allowed, axis=0)"),
    ("npa_limit", "key=sum", "key=np.count_nonzero"),
    ("repair", "return A", "return A.tolist()"),
    ("close", "set(sources)", "sources"),
    ("close", "return inside", "return np.where(np.bincount(list(inside)))"),
    ("prune", "return inside", "yield from inside"),
    ("accepted_power", "np.log(1 - root / x)", "(np.log(x - root) - np.log(x))"),
    ("accepted_power", "np.log", "np.log10"),
    ("accepted_power", "int(", "float("),
    ("extra_step", "np.maximum(y, 0) ** 0.5", "np.sqrt(y)"),
    ("extra_step", "np.maximum(y, 0) ** 0.5", "[it**0.5 for it in y.clip(min=0)]"),
    ("extra_step", "A @ x @ x", 'np.einsum("iab,a,b->i", A, x, x)'),
]


def test_every_code_exercise_has_slips():
    homes = {name: checker.__module__ for name, checker in checking.EXERCISES.items()}
    ours = {name for name, home in homes.items() if home.startswith(checking.__package__)}
    assert {name for name, *_ in SLIPS} == set(MODELS) & ours


@pytest.mark.parametrize("slip", SLIPS, ids=lambda slip: slip[0])
def test_a_slip_fails_with_fitting_advice(slip):
    name, advice, *edits = slip
    feedback = mark(name, *edits)
    assert feedback.outcome == "wrong" and advice in feedback.message


@pytest.mark.parametrize("form", OTHER_FORMS, ids=lambda form: form[0])
def test_a_right_answer_passes_in_another_form(form):
    assert mark(*form).message == "✓ Correct."


@pytest.mark.parametrize(
    "name, answer, advice",
    [
        ("supports", [{2.9, 4.2}, {2, 3, 4, 6}], "whole numbers"),
        ("supports", ["24", "2346"], "set of indices"),
        ("equilibrium", np.array([1, 2, 4, 5]) + 0j, "set of indices"),
        ("equilibrium", [[1, 2], [4, 5]], "one set"),
        ("equilibrium", [True, True, False, True, True, False], "True and False"),
        ("threshold", np.complex128(6 + 1j), "real"),
        ("threshold", "6", "numbers"),
        ("certificate", np.array([2.5, 1]) + 1j, "real"),
        ("certificate", (Fraction(5, 2), np.complex128(1 + 1j)), "real"),
        ("refutation", (np.inf, 1, 0), "inf"),
        ("refutation", (1e-200, 1e-200, 1e-200), "row 3"),
        ("four_solutions", (-nc.identity(3, 3), [1, 0, 0]), "nonsingular M-tensor and b ≥ 0"),
        ("rate", lambda _: sys.exit(), "SystemExit"),
    ],
)
def test_what_only_looks_like_an_answer_is_refused(name, answer, advice):
    feedback = cr.check(name, answer)
    assert feedback.outcome == "wrong" and advice in feedback.message


def test_numbers_and_indices_come_in_many_forms():
    assert cr.check("certificate", (Fraction(5, 2), np.int8(1)))
    assert cr.check("equilibrium", np.where([0, 1, 1, 0, 1, 1]))
    assert cr.check("equilibrium", np.array([1.0, 2, 4, 5]))
    assert cr.check("supports", (np.where(np.bincount(it)) for it in [[2, 4], [2, 3, 4, 6]]))


def test_a_bad_index_is_not_blamed_on_an_unanswered_exercise():
    assert "still return" in cr.check("rate", lambda residuals: residuals[0] + ...).message
    assert "still return" not in cr.check("rate", lambda residuals: residuals[0.5]).message


def test_feedback_is_true_only_when_it_is_right():
    feedback = [cr.check("threshold", answer) for answer in (6, 9, ...)]
    assert list(map(bool, feedback)) == [True, False, False]
    for module in (b"npa_core.classroom.checking", b"npa_core.classroom.exercises.checking"):
        stored = pickle.dumps(feedback, protocol=0).replace(checking.__name__.encode(), module)
        assert list(map(bool, pickle.loads(stored))) == [True, False, False]
    for release in RELEASES:
        old = pickle.loads((ROOT / "tests/released" / release / "objects.pickle").read_bytes())
        assert bool(old["feedback"]) is True


def idle(residuals):
    while True: pass  # fmt: skip  # noqa: E701


def in_a_helper(residuals):
    return idle(residuals)


def catching(residuals):
    while True:
        try:
            nc.apply(nc.identity(3, 2), [1, 1])
        except Exception:
            continue


def catching_everything(residuals):
    caught = []
    while True:
        try:
            while True:
                try:
                    idle(residuals)
                except:  # noqa: E722
                    continue
        except BaseException as error:
            caught.append(error)


def answering_when_stopped(residuals):
    try:
        idle(residuals)
    except:  # noqa: E722
        return (residuals[-1] / residuals[0]) ** (1 / (len(residuals) - 1))


def overflowing(residuals):
    def deeper():
        return deeper()

    while True:
        try:
            deeper()
        except Exception:
            continue


def sleeping(residuals):
    while True:
        with np.errstate(all="raise"):
            time.sleep(0.02)


def searching(residuals):
    return next(p for p in itertools.count() if p < 0)


def lazy(residuals):
    return (p for p in itertools.count() if p < 0)


def importing(residuals):
    while True:
        with contextlib.suppress(ImportError):
            import npa_core.absent  # noqa: F401


LOOPS = [idle, in_a_helper, catching, catching_everything, answering_when_stopped, overflowing]


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(attempt, "PATIENCE", 0.05)


@pytest.mark.parametrize("loop", [*LOOPS, sleeping, searching, lazy, importing])
def test_an_endless_loop_is_wrong_and_is_shown_its_input(loop, impatient):
    before = sys.gettrace(), np.geterr()
    feedback = cr.check("rate", loop)
    assert feedback.outcome == "wrong" and "never end" in feedback.message
    assert "residuals = np.array([0." in feedback.message
    assert (sys.gettrace(), np.geterr()) == before and sys.exception() is None


def test_a_loop_is_stopped_in_any_thread_and_a_tracer_gets_its_place_back(impatient):
    seen = []

    def tracer(frame, event, _):
        seen.append(frame.f_code.co_name)

    def afterwards():
        pass

    def work():
        sys.settrace(tracer)
        seen.append(cr.check("rate", catching_everything).outcome)
        afterwards()

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    thread.join(30)
    assert "wrong" in seen and "afterwards" in seen


@pytest.fixture
def own_exercises(monkeypatch):
    monkeypatch.setattr(checking, "EXERCISES", dict(checking.EXERCISES))


LAKE = """
import npa_classroom as cr

@cr.exercise
def lake(level):
    cr.expect(cr.call(level, 18), 3, "Solve 2x² = b.", {"Take the root.": 9})
"""


def test_a_lecturers_exercise_in_a_cell_that_is_run_again(own_exercises):
    cell = {"__name__": "__main__"}
    exec(LAKE, cell)
    assert cr.check("lake", lambda b: (b / 2) ** 0.5)
    exec(LAKE.replace("the root", "its root"), cell)
    assert cr.check("lake", lambda b: b / 2).message.endswith("its root.\nIts input was:\nb = 18")
    assert cr.check("lake", lambda b: ...).outcome == "unanswered"


def test_a_lecturers_exercise_in_a_file_that_is_reloaded(own_exercises, tmp_path, monkeypatch):
    (tmp_path / "week3_checks.py").write_text(LAKE, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    importlib.reload(importlib.import_module("week3_checks"))
    del sys.modules["week3_checks"]
    assert cr.check("lake", lambda b: 3) and not cr.check("lake", lambda b: 9)


def test_no_exercise_is_replaced_in_silence(own_exercises, tmp_path):
    with pytest.raises(ValueError, match="course has an exercise 'rate'"):
        exec(LAKE.replace("lake", "rate"), {"__name__": "__main__"})
    assert mark("rate")
    (path := tmp_path / "week.py").write_text(LAKE, encoding="utf-8")
    runpy.run_path(path, run_name="week3")
    with pytest.warns(UserWarning, match="'lake' of week3"):
        runpy.run_path(path, run_name="week4")


def test_a_check_that_is_written_wrongly_says_so(own_exercises):
    def returning(answer):
        return answer == 3

    with pytest.raises(TypeError, match="should return nothing"):
        cr.check(cr.exercise(returning).__name__, 4)
    for checker, cause in [("lake", "above a def"), (lambda x: 1, "above a def"), (pow, "one arg")]:
        with pytest.raises(TypeError, match=cause):
            cr.exercise(checker)


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("18), 3", "18), three", "line 6 of lake, with NameError"),
        ("18), 3", "18), None", "wanted answer should be finite"),
        ("18), 3", "18), 3 / 0", "ZeroDivisionError"),
        ("cr.expect", "cr.except_", "AttributeError"),
    ],
)
def test_a_fault_in_a_lecturers_check_is_not_blamed_on_the_student(own_exercises, old, new, words):
    exec(LAKE.replace(old, new), {"__name__": "__main__"})
    feedback = cr.check("lake", lambda b: 3)
    assert not feedback and feedback.outcome == "unchecked" and feedback._repr_html_()
    assert words in feedback.message and "your lecturer" in feedback.message


def test_an_error_in_the_answer_and_a_failed_assert_are_verdicts(own_exercises):
    exec(LAKE + "    assert level(2) == 1", {"__name__": "__main__"})
    assert {cr.check("lake", it).outcome for it in (lambda b: b / 0, lambda b: 3)} == {"wrong"}


def test_our_checks_use_only_the_public_names():
    machinery = {it.__name__ for it in (answers, attempt, checking)}
    for checker in checking.EXERCISES.values():
        if checker.__module__.startswith(checking.__package__):
            used = vars(sys.modules[checker.__module__]).items()
            home = {name for name, it in used if getattr(it, "__module__", "") in machinery}
            assert home <= set(cr.__all__)
