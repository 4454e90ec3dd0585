"""Whatever passes exercises 4.2 to 4.6 is a working NPA."""

import numpy as np
import pytest

import npa_classroom as cr
import npa_core as nc
from tests.classroom.test_exercises import MODELS
from tests.support.saved_notebooks import sources
from tests.support.skipping import thorough_after_first

PARTS = ["sort_rows", "line_search", "shrink", "newton_move", "npa_step"]
ACCEPTS = "np.all(F(A, b, x + step)[watched] >= -ROUNDING)"
ALLOWANCES = ["0", "1e-15", "1e-14", "1e-12", "1e-11", "1e-10", "1e-8", "1e-5"]
# For each piece of the model answers, other things that a student may write there.
VARIANTS = {
    ACCEPTS: [
        *(ACCEPTS.replace("ROUNDING", it) for it in ALLOWANCES),
        "all(v > 0 or np.isclose(v, 0) for v in F(A, b, x + step)[watched])",
        "np.all(F(A, b, x + step)[watched].round(6) >= 0)",
        "np.all(F(A, b, x + step) >= -ROUNDING)",
        "np.all(F(A, b, x + step)[watched] >= -1e-9 * b[watched])",
        "np.all(F(A, b, x + step)[watched] >= -ROUNDING) or abs(step).max() < 1e-6",
        "np.all(F(A, b, x + step)[watched] > ROUNDING)",
    ],
    "values[i] > ROUNDING": [
        *(f"values[i] > {it}" for it in ALLOWANCES),
        "not np.isclose(values[i], 0)",
        "abs(values[i]) > ROUNDING",
        "values[i] > 1e-12 * values[j]",
    ],
    "int(np.argmax(values))": ["np.argsort(values)[-1]", "int(np.argmax(values.round(8)))"],
    "range(1000)": ["range(12)", "range(40)"],
    "    for power": ["    if not watched:\n        return 0 * proposal\n    for power"],
    "    block =": ["    if F(A, b, x).max() < 1e-6:\n        return proposal\n    block ="],
    "    j, active =": ["    if F(A, b, x).max() < 1e-6:\n        return x\n    j, active ="],
    "    return x + shrink": ["    x = x.round(8)\n    return x + shrink"],
}
EDITS = [(old, new) for old, news in VARIANTS.items() for new in news]


def written(*edits):
    names = {"np": np, "nc": nc, "ROUNDING": 1e-13, "F": lambda A, b, x: nc.apply(A, x) - b}
    code = "\n".join(MODELS[part][0] for part in PARTS)
    for old, new in edits:
        assert code.count(old) == 1
        code = code.replace(old, new)
    exec(code, names)
    return names


def failed_parts(names):
    return [part for part in PARTS if not cr.check(part, names[part])]


def lost_races(names):
    names["A"], names["b"] = nc.gallery.tug_of_war()
    exec(next(it for it in sources("04_npa_step_by_step", "code") if "contests = " in it), names)
    return [
        name
        for name, contest in names["contests"].items()
        if not nc.iterate(lambda A, b, x: names["npa_step"](A, b, x, 0.2, 0.5), *contest).success
    ]


@pytest.mark.thorough
@pytest.mark.parametrize("edit", EDITS, ids=[new.strip()[-45:] for _, new in EDITS])
def test_a_variant_is_refused_or_finishes_every_race(edit):
    names = written(edit)
    assert failed_parts(names) or lost_races(names) == []


@pytest.mark.parametrize("pair", thorough_after_first([("1e-11", "1e-15"), ("1e-15", "1e-11")]))
def test_any_sensible_allowance_for_rounding_passes_and_works(pair):
    names = written(("-ROUNDING", f"-{pair[0]}"), ("> ROUNDING", f"> {pair[1]}"))
    assert failed_parts(names) == lost_races(names) == []


@pytest.mark.parametrize(
    "old, new, part, advice",
    [
        (ACCEPTS, VARIANTS[ACCEPTS][8], "line_search", "more than rounding"),
        ("-ROUNDING", "-1e-5", "line_search", "more than rounding"),
        ("int(np.argmax(values))", "np.argsort(values)[-1]", "sort_rows", "first largest"),
        ("    for power", *VARIANTS["    for power"], "line_search", "No row is watched"),
        ("    j, active =", *VARIANTS["    j, active ="], "npa_step", "does not reach"),
    ],
)
def test_the_part_that_is_wrong_is_the_one_that_says_so(old, new, part, advice):
    names = written((old, new))
    assert failed_parts(names)[0] == part and advice in cr.check(part, names[part]).message


@pytest.mark.parametrize("missing", ["sort_rows", "line_search", "shrink"])
def test_a_right_answer_that_waits_for_an_earlier_one_is_told_which(missing, capsys):
    names = written()
    exec(f'def {missing}(*given):\n    """To do."""\n    return ...', names)
    assert "Replace the ..." in cr.check(missing, names[missing]).message
    for part in ["npa_step", *["shrink", "newton_move"] * (missing == "line_search")]:
        feedback = cr.check(part, names[part])
        assert feedback.outcome == "unanswered" and f"needs {missing}," in feedback.message
    cr.plot_own_npa(names["npa_step"], *nc.gallery.tug_of_war(), [(3, 3.5)], 4)
    assert f"needs {missing}," in capsys.readouterr().out
