"""Damage one cell or token of a clean input: the result is right, or warned of, or refused."""

import re
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import npa_core as nc
from tests.support.truth import dense

B = [5, 0, 2.5, 8]
M = [[4, -1, 0], [-2.5, 5, -1], [0, -1, 3]]
ENTRIES = [[1, 1, 1, 2.5], [1, 1, 2, -1.25], [2, 1, 2, -4], [2, 2, 2, 8], [2, 2, 1, -1]]
T = nc.SparseTensor(np.array(ENTRIES)[:, :3] - 1, np.array(ENTRIES)[:, 3], 2).to_dense()
LISTED = [[i + 1, j + 1, M[i][j]] for i, j in np.argwhere(M).tolist()]
WORDS, CODES = ["farm", "mill", "shop", "mine"], ["x1", "x2", "x3", "x4"]
SLIPS = ["", "1/2", "n/a", "?", "-", "1O", "l.5", "8 kg", "$5", "1..2", "(5)", "#DIV/0!", "None"]
RESPELLINGS = ["{:+}", "{:.1f}0", "{:e}", "{:.3E}"]


def beside(labels, values):
    return [
        [label, *np.atleast_1d(row).tolist()] for label, row in zip(labels, values, strict=False)
    ]


# The value, the lines above it, and its cells.
TABLES = [
    (B, [], [[it] for it in B]),
    (B, [["b"]], [[it] for it in B]),
    (B, [["Demand"]], [[it] for it in B]),
    (B, [], [B]),
    (B, [], beside(WORDS, B)),
    (B, [], beside(CODES, B)),
    (B, [["name", "b"]], beside(WORDS, B)),
    (B, [["Sector", "Demand"]], beside(WORDS, B)),
    (B, [["What the island needs", ""], ["Sector", "Demand"]], beside(WORDS, B)),
    (B, [["i", "value"]], beside([1, 2, 3, 4], B)),
    (B, [["value", "name"]], [row[::-1] for row in beside(WORDS, B)]),
    (B, [["value", "i"]], [row[::-1] for row in beside([1, 2, 3, 4], B)]),
    (M, [], M),
    (M, [WORDS[:3]], M),
    (M, [], beside(WORDS, M)),
    (M, [["Sector", *WORDS[:3]]], beside(WORDS, M)),
    ([[4, -1], [-2, 5]], [], [[4, -1], [-2, 5]]),
    (T, [], ENTRIES),
    (T, [["i", "j", "k", "value"]], ENTRIES),
    (T, [["i", "j", "k", "value", "note"]], [[*row, "seen"] for row in ENTRIES]),
    (T, [], [[3, 5], [2, 2, 2], *ENTRIES]),
    (T, [["sptensor"]], [[3], [2, 2, 2], [5], *ENTRIES]),
    (M, [["%%MatrixMarket matrix coordinate real general"]], [[3, 3, len(LISTED)], *LISTED]),
    (M, [["%%MatrixMarket matrix array real general"]], [[3, 3], *np.transpose([M]).reshape(9, 1)]),
]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged") / "file.csv"


def outcome(read, *given):
    """The value, or None if there was a warning or a refusal."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", nc.InputWarning)
        try:
            return read(*given)
        except (ValueError, nc.InputWarning):
            return None


def from_table(path, value, lines, separator):
    text = "".join(separator.join(map(str, cells)) + "\n" for cells in lines)
    path.write_text(text, encoding="utf-8")
    return outcome(nc.load_vector if value is B else nc.load_tensor, path)


def is_unnoticeable(above, rows, i, j, slip, separator):
    """What is left is a clean file too: a shorter b, or a b under a header."""
    if len(rows) == 1:
        return not slip and (separator == " " or j == len(rows[0]) - 1)
    if slip == "abc":
        return not above and i == 0 and (len(rows[0]) == 1 or rows[0][0] == "farm")
    return not slip and len(rows[i]) == 1 and i in (0, len(rows) - 1)


@pytest.mark.parametrize("value, above, rows", TABLES)
@settings(max_examples=80)
@given(data=st.data(), separator=st.sampled_from([",", ";", "\t", " "]))
def test_a_slip_in_one_cell(path, value, above, rows, data, separator):
    assert np.array_equal(dense(from_table(path, value, [*above, *rows], separator)), value)
    i = data.draw(st.just(0) | st.integers(0, len(rows) - 1))  # the first line is most at risk
    j = data.draw(st.integers(0, len(rows[i]) - 1))
    slip = data.draw(st.sampled_from([*SLIPS, "abc"]))
    damaged = [list(row) for row in rows]
    damaged[i][j] = slip
    found = from_table(path, value, [*above, *damaged], separator)
    if found is not None and not is_unnoticeable(above, rows, i, j, slip, separator):
        assert np.array_equal(dense(found), value), path.read_text(encoding="utf-8")


@given(st.sampled_from(TABLES), st.sampled_from(RESPELLINGS), st.data())
def test_a_number_in_another_spelling_is_the_same_number(path, table, spelling, data):
    value, above, rows = table
    places = [(i, j) for i, row in enumerate(rows) for j, it in enumerate(row) if it not in WORDS]
    i, j = data.draw(st.sampled_from(places))
    rows = [list(row) for row in rows]
    if not isinstance(rows[i][j], str) and float(spelling.format(rows[i][j])) == rows[i][j]:
        rows[i][j] = spelling.format(rows[i][j])
    found = from_table(path, value, [*above, *rows], " ")
    assert np.array_equal(dense(found), value), path.read_text(encoding="utf-8")


SYSTEM = ["{} 3 x^2 - 2 x y = 6 {}", "{} 8 = 2 y^2 - x y {}"]
NUMBERINGS = ["|", "{}.|", "({})|", "[{}]|", "{}:|", "{})|", "Eq. {}:|", "|({})", "|, (3.{})"]


def as_arrays(text):
    A, b = nc.parse_system(text)
    return A.to_dense().tolist(), b.tolist()


def numbered(numbering):
    return [line.format(*numbering.format(k).split("|")) for k, line in enumerate(SYSTEM, 1)]


@settings(max_examples=300)
@given(st.sampled_from(NUMBERINGS), st.integers(0, 1), st.integers(2, 9), st.data())
def test_a_factor_that_looks_like_a_label_is_never_dropped_in_silence(numbering, k, factor, data):
    """One coefficient is written as a product or a quotient, which leaves the system as it was."""
    lines = numbered(numbering)
    right = as_arrays("\n".join(lines))
    assert right == as_arrays("\n".join(numbered("|")))
    token = data.draw(st.sampled_from(list(re.finditer(r"(?<= )\d(?= )", lines[k]))))
    part, whole = repr(int(token[0]) / factor), int(token[0]) * factor
    spellings = [f"{part}({factor})", f"{part} ({factor})", f"{part}[{factor}]"]
    spellings += [f"({factor})({part})", f"[{factor}]({part})", f"{whole} : {factor}"]
    spellings += [f"{whole}:{factor}", f"{whole}: {factor}"]
    spelling = data.draw(st.sampled_from(spellings))
    lines[k] = lines[k][: token.start()] + spelling + lines[k][token.end() :]
    if found := outcome(as_arrays, "\n".join(lines)):
        assert np.allclose(found[0], right[0]) and np.allclose(found[1], right[1]), lines
