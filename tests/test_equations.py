import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from truth import product, systems

import npa_core as nc


@pytest.mark.parametrize(
    "text",
    [
        "x1^3 - 2 x1^2 x2 = 0\nx2^3 = 8",
        "x1**3 - 2*x1**2*x2 = 0; x2*x2*x2 - 8 = 0",
        "x₁³ − 2x₁²x₂ = 0\r\n\r\n  x₂³ = 2³  # the second row",
        "X_1^3 = x1 x2 x1 + 2/2 x1^2 x2;  2 x2^3 / 2 = .8e1;",
    ],
)
def test_spellings_of_the_papers_example(text):
    A, b = nc.parse_system(text)
    assert np.array_equal(A.to_dense(), nc.gallery.two_solutions().A) and b.tolist() == [0, 8]


@given(systems())
def test_a_printed_system_parses_to_the_same_map(system):
    A, b, x = system
    sides = [""] * len(b)
    for i, *tail in np.argwhere(A):
        sides[i] += f" {A[i, *tail]:+.17g} " + " ".join(f"x{j + 1}" for j in tail)
    parsed = nc.parse_system(
        "\n".join(f"{side} = {b_i:.17g}" for side, b_i in zip(sides, b, strict=True))
    )
    np.testing.assert_allclose(nc.apply(parsed.A, x), product(A, x), rtol=1e-12)
    assert np.array_equal(parsed.b, b)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("", "Type 1 to"),
        ("x1^2 = 1\nx2^3 = 1", "Line 2: a term has degree 3"),
        ("x1^999999 = 1", "limit"),
        ("x1^" + "9" * 5000 + " = 1", "limit"),
        ("x1^20 x1^20 = 1", "limit"),
        ("x1^2.5 = 1", "whole number"),
        ("x1^-2 = 1", "whole number"),
        ("x999999999999^2 = 1", "unknowns are x1 to x1"),
        ("x0^2 = 1", "x0 is unknown"),
        ("x1 2 = 1", "operator is missing"),
        ("x1^2 = 0,5", "point"),
        ("x1 (x1 - x2) = 1", "brackets"),
        ("1 / x1 = 1", "divide"),
        ("x1 = 1/0", "divide"),
        ("x1 = 1e999", "too large"),
        ("x1 = 1e-999", "too small"),
        ("x1 + = 1", "missing"),
        ("x1^2", "one '='"),
        ("1 = 1", "no unknowns"),
        ("x1 = __import__('os')", "not expected"),
        ("x1 = 1;" * 201, "Type 1 to 200"),
        ("x1 + " * 5000, "too long"),
    ],
    ids=lambda value: value[:20],
)
def test_mistakes_are_named(text, cause):
    with pytest.raises(ValueError, match=cause):
        nc.parse_system(text)


@settings(max_examples=400)
@given(
    st.lists(
        st.sampled_from(
            [
                "x1",
                "x2",
                "x",
                "2",
                "0",
                ".",
                "e",
                "^",
                "²",
                "*",
                "/",
                "-",
                "+",
                "=",
                "=",
                ";",
                " ",
                "٣",
            ]
        ),
        max_size=10,
    )
)
def test_any_text_parses_or_raises_value_error(tokens):
    with contextlib.suppress(ValueError):
        A, b = nc.parse_system("x1 " + "".join(tokens))
        assert A.dim == len(b) and np.isfinite(b).all()
