"""The saved notebooks, their exercises and the docs. nbval runs the notebooks themselves."""

import ast
import json
import os
import re
import subprocess
import sys
from fractions import Fraction

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from truth import ALL_NOTEBOOKS, NOTEBOOKS, ROOT, optional

import npa_core as nc
import npa_core.classroom as cr
from npa_core.classroom.exercises.checking import EXERCISES
from npa_course.links import with_links
from npa_course.save_hook import WIDGET
from tools import refresh

BOOKS = {path.stem: nbformat.read(path, as_version=4) for path in NOTEBOOKS}
EACH = pytest.mark.parametrize("name", BOOKS)


def sources(name, kind):
    return [cell.source for cell in BOOKS[name].cells if cell.cell_type == kind]


def exercise_name(code):
    return re.search(r'cr\.check\(\s*"(\w+)"', code)[1]


def names_in(node, deferred=False):
    """(name, whether it is bound here, whether it is read only when a function is called)."""
    if isinstance(node, ast.Name):
        yield node.id, isinstance(node.ctx, ast.Store), deferred
    elif isinstance(
        node,
        ast.FunctionDef | ast.Lambda | ast.ListComp | ast.DictComp | ast.SetComp | ast.GeneratorExp,
    ):
        later = deferred or isinstance(node, ast.FunctionDef | ast.Lambda)
        inner = [it for child in ast.iter_child_nodes(node) for it in names_in(child, later)]
        own = {name for name, bound, _ in inner if bound}
        own |= {it.arg for it in ast.walk(node) if isinstance(it, ast.arg)}
        yield from (it for it in inner if it[0] not in own)
        yield from [(node.name, True, deferred)] if isinstance(node, ast.FunctionDef) else []
    else:
        for child in ast.iter_child_nodes(node):
            yield from names_in(child, deferred)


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
    if "cr.check(" in code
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
    ("read_graph", [{1, 3}, {1, 3, 5}], "{5} help from outside"),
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
    ("always_maximal", 2, "Step 2 is sound"),
    ("always_linear", 7, "1 to 4"),
    ("rate_constant", lambda A, b: 1, "G y must equal b"),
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
    run = cr.precise_npa(*island, (3, 3.5), 1e-30)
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


@EACH
def test_a_notebook_has_its_parts(name):
    *texts, last = sources(name, "markdown")
    assert "You will learn" in texts[0] and "ADDRESS" not in "".join(texts)
    assert (
        BOOKS[name].cells[-1].id == "installing" and '%pip install "npa-core[classroom] @' in last
    )
    assert texts[-1].startswith("## Summary") and "](" in texts[-1]
    folded = [text for text in texts if "<summary>Hint" in text and "<summary>Solution" in text]
    assert len(folded) >= 3 or name.startswith("00")
    assert max(code.count("\n") for code in sources(name, "code")) < 16


@EACH
def test_a_notebook_is_saved_executed_and_tidy(name):
    book = BOOKS[name]
    nbformat.validate(book)
    assert "widgets" not in book.metadata
    assert all(cell.metadata["slideshow"]["slide_type"] for cell in book.cells)
    code = [cell for cell in book.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for output in (output for cell in code for output in cell.outputs):
        assert output.output_type != "error" and output.get("name") != "stderr"
        assert WIDGET not in output.get("data", {})
        page = BeautifulSoup(output.get("data", {}).get("text/html", ""), "html.parser")
        for image in page("img"):
            assert len(image["alt"]) > 20
            assert image["src"].partition(",")[2] == output.data["image/png"]


def shared_names(cells):
    """Names that several cells bind, and that some cell reads without having bound them itself."""
    uses = [set(names_in(ast.parse(cell))) for cell in cells]
    bound = [{name for name, is_bound, _ in cell if is_bound} for cell in uses]
    return {
        name
        for cell, own in zip(uses, bound, strict=True)
        for name, _, deferred in cell
        if sum(name in names for names in bound) > 1 and (deferred or name not in own)
    }


@EACH
def test_no_cell_leans_on_a_name_that_another_rebinds(name):
    assert shared_names(["n = 1", "print(n)", "for n in []: pass", "[k for k in []]", "k = 1"]) == {
        "n"
    }
    assert shared_names(sources(name, "code")) == set()


@pytest.mark.thorough
@EACH
def test_any_cell_can_be_run_again_with_the_same_result(name):
    cells = [cell for cell in BOOKS[name].cells if cell.cell_type == "code"]
    twice = [nbformat.v4.new_code_cell(cell.source) for cell in [*cells, *cells[::-1]]]
    client = NotebookClient(nbformat.v4.new_notebook(cells=twice), coalesce_streams=True)
    client.execute(env=os.environ | {"NPA_FINISH_STILLS": "1"})

    def shown(cell):
        return [
            out.get("text") or out.data.get("text/html") or out.data["text/plain"]
            for out in cell.outputs
        ]

    for cell, first, again in zip(cells, twice, twice[::-1], strict=False):
        if "timing" not in cell.metadata.get("tags", []):
            assert shown(first) == shown(again), cell.source


@pytest.mark.thorough
@pytest.mark.parametrize("command", ["check", "format --check"])
def test_our_notebooks_pass_the_linter(command):
    optional("ruff")
    subprocess.run([sys.executable, "-m", "ruff", *command.split(), *NOTEBOOKS], check=True)


def test_the_notebooks_total_under_10_mb():
    assert sum(path.stat().st_size for path in NOTEBOOKS) < 10**7


def test_links_lead_somewhere():
    paths = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    pages = [(path, path.read_text(encoding="utf-8")) for path in paths]
    for path in ALL_NOTEBOOKS:
        cells = nbformat.read(path, as_version=4).cells
        pages += [(path, cell.source) for cell in cells if cell.cell_type == "markdown"]
    links = []
    for path, text in pages:
        name = path.relative_to(ROOT).as_posix()
        with_links(text, lambda link, name=name: links.append((name, link.target(name))))
    assert len(links) > 50
    assert [(name, target) for name, target in links if not (ROOT / target).exists()] == []


def test_a_link_to_a_result_lands_on_it():
    texts = [text for name in BOOKS for text in sources(name, "markdown")]
    texts += [path.read_text(encoding="utf-8") for path in ROOT.glob("docs/*.md")]
    link = r"\[([^\]\n]+)\]\((?:\.\./notebooks/)?(\w+)\.ipynb(?:#cell-id=([\w-]+))?\)"
    links = [it for it in re.findall(link, "\n".join(texts)) if it[1] in BOOKS]
    assert sum(bool(cell) for *_, cell in links) > 60
    for words, name, cell in links:
        if not cell:
            assert re.match(r"\d+\. |Notebook \d", words), words
            continue
        (source,) = [it.source for it in BOOKS[name].cells if it.id == cell]
        if re.fullmatch(r"\w+ \d+\.\d+", words):
            assert source.startswith(f"**{words}")


def test_the_api_page_names_everything_public():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert [
        name for name in [*nc.__all__, *nc.methods.__all__, *nc.gallery.__all__] if name not in page
    ] == []


@pytest.mark.thorough
def test_refresh_names_a_notebook_that_is_not_there():
    with pytest.raises(SystemExit, match="no notebook 01_tensor"):
        refresh.main(["01_tensor"])


@pytest.mark.thorough
def test_refresh_is_stable_and_spares_a_failing_notebook(tmp_path):
    path, good = tmp_path / "n.ipynb", "import npa_core.classroom as cr\ncr.VanishingExplorer()"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(good)]), path)
    refresh.refresh(path)
    first = path.read_text(encoding="utf-8")
    refresh.refresh(path)
    assert (
        path.read_text(encoding="utf-8") == first
        and first.count('"image/png": "') == 1
        and WIDGET not in first
    )
    path.write_text(broken := first.replace("VanishingExplorer", "missing"), encoding="utf-8")
    with pytest.raises(Exception, match="missing"):
        refresh.refresh(path)
    assert path.read_text(encoding="utf-8") == broken


def test_the_core_loads_no_plotting_or_foreign_library():
    code = "import sys, npa_core; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").split())
    assert not loaded & {"matplotlib", "ipywidgets", "IPython", "networkx", "pyttb", "sparse"}


def test_the_save_hook_loads_no_numpy():
    settings = json.loads((ROOT / "npa_course/jupyter/server.json").read_text(encoding="utf-8"))
    (hook,) = settings["ServerApp"]["jpserver_extensions"]
    code = f"import sys, {hook}; print('numpy' in sys.modules)"
    assert (
        subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "False"
    )


LAYERS = {
    "npa_core": """checks coordinates kernels algebra newton_in_y supports search spectrum structure
        result solve iteration iterate npa methods gallery files equations saving classroom""",
    "npa_core/classroom": """extra notation deadline runs verdicts basins figures experiments
        exercises problems explorers""",
}


@pytest.mark.parametrize("package", LAYERS)
def test_imports_run_one_way(package):
    rank = {name: k for k, name in enumerate(LAYERS[package].split())}
    for path in (ROOT / package).rglob("*.py"):
        own, *inner = path.relative_to(ROOT / package).with_suffix("").parts
        if own != "__init__":
            dots = r"\." * (1 + len(inner))
            for other in re.findall(rf"^from {dots}(\w+)", path.read_text(encoding="utf-8"), re.M):
                assert rank[other] < rank[own], f"{path.name} imports {other}"


def test_a_deprecation_warning_in_a_notebook_is_an_error():
    cell = nbformat.v4.new_code_cell("import warnings; warnings.warn('old', DeprecationWarning)")
    with pytest.raises(CellExecutionError, match="DeprecationWarning"):
        NotebookClient(nbformat.v4.new_notebook(cells=[cell])).execute()


def test_a_deprecation_warning_from_our_code_is_an_error():
    with pytest.raises(DeprecationWarning):
        exec(
            "import warnings; warnings.warn('old', DeprecationWarning)",
            {"__name__": "npa_core.npa"},
        )


@pytest.mark.parametrize(
    "third, costs",
    [("x3^2 = x1^2 / 2 + 1", [28, 54, 106, 209]), ("x3^2 = x1 x3 / 2 + 1", [26, 45, 76, 144])],
)
def test_the_jam_needs_both_rows_as_exercise_11_5_says(third, costs):
    system = nc.parse_system(f"x1^2 = x2^2 / 2; x2^2 = x1^2 / 2; {third}")
    run = cr.precise_npa(*system, (2, 2, 2), 1e-40)
    assert [np.argmax(run.F.max(axis=1) <= 10.0**-digits) for digits in (5, 10, 20, 40)] == costs
    assert not run.q.any() and run.j.any() == ("x1 x3" in third)
