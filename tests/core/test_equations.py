import contextlib
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import npa_core as nc
from tests.support.skipping import optional
from tests.support.truth import STORAGES, product, systems


@pytest.mark.parametrize(
    "text",
    [
        "x1^3 - 2 x1^2 x2 = 0\nx2^3 = 8",
        "x1**3 - 2*x1**2*x2 = 0; x2*x2*x2 - 8 = 0",
        "x₁³ − 2x₁²x₂ = 0\r\n\r\n  x₂³ = 2³  # the second row",
        "X_1^3 = x1 x2 x1 + 2/2 x1^2 x2;  2 x2^3 / 2 = .8e1;",
        "\ufeffx^3 - 2x^2y = 0, y^3 = 8",
        "x(1).^3 - 2.*x(1).^2.*x(2) == 0;  % the first\nx(2).^3 == 8;",
        "x[0]**2 * (x[0] - 2*x[1]) == 0\nx[1]**3 == 8",
        "{x[1]^3 == 2 x[1]^2 x[2], x[2]^3 == 8}",
        "[Eq(x0**3, 2*x0**2*x1), Eq(x1**3, 8)]",
        "1. x1^3 - 2 x1^2 x2 = 0\n2. x2^3 = 8",
        "1. -2 x1^2 x2 + x1^3 = 0\n2. 8 = x2^3.",
        "(1) u1^3 - 2 u1^2 u2 = 0 and (2) u2^3 = 8",
        "x1^3 - 2 x1^2 x2 = 0 --- (1)\nx2^3 = 8 ... (2)",
        "x1^3 - 2 x1^2 x2 = 0 [1]\nx2^3 = 8 [2]",
        "x1^3 - 2 x1^2 x2 = 0(1)\nx2^3 = 8 -(2)",
        "```latex\nx_1^3 - 2 x_1^2 x_2 = 0 \\\\\nx_2^3 = 8\n```",
        "(i) x1^3 - 2 x1^2 x2 = 0\n(ii) x2^3 = Sqrt[64]",
        "eq1 := x^3 = 2*x^2*y; eq2 := y^3 = 8;",
        "a) x1^3 - 2 x1^2 x2 = 0\nb) x2^3 = 8",
        "Eq. 1: x1^3 - 2 x1^2 x2 = 0\nEq. 2: x2^3 = 8",
        "x1^3 - 2 x1^2 x2 = 0,   (3.4)\nx2^3 = 8.   (3.5)",
        "𝑥³ −\n  2𝑥²𝑦 = 0\n𝑦³ = √64",
        "8 = x2^3\n2 x1^2 x2 = x1^3",
        "(x - y)^3 + x^2 y - 3 x y^2 + y^3 = 0; y^3 + (0.3 - 0.1 - 0.2) x^3 = 8",
        r"$x^3_1 - \frac{4}{2} x_1^2 \cdot x_2 = 0$, $x_{2}^{3} = 80 \times 10^{-1}$.",
        r"\[ \left\{ \begin{array}{l} x_1^3-2x_1^2x_2=0, \\ x_2^3=8. \end{array} \right. \]",
        "\\begin{align}\n x_1^2 \\left( x_1\n - 2 x_2 \\right) &= 0 \\label{a} \\\\[2pt]\n"
        "{x_2}^3 &= 8 \\tag{2}\n\\end{align}",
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
        ("x0^2 = x1^2", "x0 is unknown"),
        ("x1 2 = 1", "operator is missing"),
        ("x1^2 = 0,5", "point"),
        ("x1 (x1 - 1 = 1", "not closed"),
        ("x1 (x1] = 1", "not closed"),
        ("x1^2 = 2 x1)", "closes no bracket"),
        ("(" * 999 + "x1" + ")" * 999 + " = 1", "limit of 30"),
        ("(" + "+".join(f"x{k}" for k in range(1, 30)) + ")^9 = 1", "limit of 200,000"),
        ("x1 = (((9^99)^9999)^9999)", "too large"),
        ("x1^(1/2) = 3", "whole number"),
        (r"\sqrt{x_1} = 3", "root of a number"),
        (r"x_1 = \sqrt[3]{8}", "square root"),
        (r"x_1 = 2\frac{1}{2}", "operator is missing"),
        ("x = sin(2)", "'sin' is not expected"),
        ("a x^2 = 1", "2 unknown.*x, a"),
        ("x2 - y2 = 0; y2 = 4", "not of one kind"),
        ("x[1] = 1; x2 = 1", "square brackets"),
        ("x1^2 = 8 (2)", "coefficient or the equation's number"),
        ("(2) x1^2 = 8", "coefficient or the equation's number"),
        ("x^2 - x y = 0\n18 : 2 = y^2", "Line 2: '18 :' may be a coefficient"),
        ("x^2 = \frac{1}{4}", r"backslash of \\frac.*r\"…\""),
        ("x^2 = \tfrac{1}{4}", r"backslash of \\tfrac"),
        ("x^2 = 2 \times 8", r"backslash of \\times"),
        ("\begin{cases} x^2 = 4", r"backslash of \\begin"),
        ("x (x\right) = 4", r"backslash of \\right"),
        ("\alpha^2 = 4", r"backslash of \\alpha"),
        ("x^2 = 4 \\ y^2 = 9", "LaTeX as r"),
        ("x1^2 = 0,5, x2^2 = 1", "point"),
        ("x1^2 = 8 % 3", "not expected"),
        ("x1^2 = 1{,}000", "point"),
        (r"x1 = \sqrt23", "operator is missing"),
        ("x1^2 <= 8", "not expected"),
        ("(x + 1)^2 = 4", "degree 1, namely x,"),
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
                *"(){}[],_y$\n",
                *[r"\frac", "sqrt", "Eq("],
            ]
        ),
        max_size=10,
    )
)
@pytest.mark.filterwarnings("ignore::npa_core.InputWarning")
def test_any_text_parses_or_raises_value_error(tokens):
    with contextlib.suppress(ValueError):
        A, b = nc.parse_system("x1 " + "".join(tokens))
        assert A.dim == len(b) and np.isfinite(b).all()


@pytest.mark.parametrize(
    "text, x, doubt",
    [
        ("x1^1/2 = 3", [6], "a root may be meant"),
        ("x1^3/2 = 4", [2], "a root may be meant"),
        ("x1**1/2 = 3", [6], "a root may be meant"),
        ("x1 = 9^1/2", [4.5], "a root may be meant"),
        ("2. x1^2 = 8", [2], "coefficient or the equation's number"),
        ("1. - x1^2 = 0", [1], "coefficient or the equation's number"),
        ("1. x1^2 - 1. x1 x2 = 2\n2. x2^2 = 2", [2, 1], "coefficient or the equation's number"),
        ("1 x1^2 = 4\n2 x2^2 = 2", [2, 1], "may number the equations"),
        ("1 - x = 0\n2 - y = 0", [1, 2], "may number the equations"),
        ("x^2 = 4(5)\ny^2 = 9(6)", [2, 3], "coefficient or the equation's number"),
        ("d = 2e+1; e = 1", [20, 1], "e is an unknown too"),
        ("x = 1\n+ y\n+ y = 2", [3, 2], "may begin the one below"),
        ("w = 3; x = 1; y = 2", [1, 2, 3], "unknowns='x y w'"),
    ],
)
def test_a_doubtful_text_is_read_with_a_warning(text, x, doubt):
    with pytest.warns(nc.InputWarning, match=doubt):
        assert np.allclose(nc.solve(*nc.parse_system(text)).x, x)


def test_what_settles_a_doubt():
    for text, unknowns, x in [
        ("w = 3; x = 1; y = 2", "w, x, y", [3, 1, 2]),
        ("u1 = 3; v1 = 1", ["v1", "u1"], [1, 3]),
        ("(x1^3)/2 = 4", None, [2]),
        ("x1^3/2 - x1 x2^2 = 2; x2^3 = 1", None, [2, 1]),
        ("2* x1^2 = 8", None, [2]),
        ("x1^3/2 - x2^3/4 = 2; x2^3/2 = 4", None, [2, 2]),
    ]:
        assert np.allclose(nc.solve(*nc.parse_system(text, unknowns=unknowns)).x, x)


@pytest.mark.parametrize(
    "text, trouble, b",
    [
        ("y^2 = 4; x^2 + x y = 1", r"equation 2 \(x\^2 \+ x y = 1\), x y has the same", [4, 1]),
        ("x(1)^2 = -4", r"right side is -4 once x\(1\)\^2", [-4]),
        ("x y = 1; y^2 = 1", r"equation 1 .* pure power such as x\^2", [1, 1]),
        ("x^2 = 1; x^2 = y^2 + 2", r"1 \(.* and 2 \(.* none is left for y\^2", [1, 2]),
        ("z = 5; y - 2x = 1; x - 2y = 3", r"equations 2 \(.* and 3 \(.*not an M-tensor", [5, 1, 3]),
    ],
)
def test_a_system_of_another_form_stays_as_typed_and_the_trouble_is_named(text, trouble, b):
    with pytest.warns(nc.InputWarning, match=trouble):
        assert nc.parse_system(text).b.tolist() == b


def test_of_two_arrangements_the_m_tensor_is_taken():
    A, _ = nc.parse_system("x^2 = 2 y^2; y^2 = 3 x^2; z^2 = 1")
    assert nc.apply(A, [1, 10, 0]).tolist() == [3 - 100, 200 - 1, 0]


def test_a_text_with_b_zero_can_spell_a_tensor():
    assert nc.spectral_radius(nc.parse_system("9 x2^2 = 0; 4 x1^2 = 0").A) == pytest.approx(6)
    assert nc.classify(nc.parse_system("x^2 - 2 y^2 = 0; y^2 - 3 x^2 = 0").A).kind == "Z"
    assert nc.solve(*nc.parse_system("x y = y^2; x^2 = 0")).x.tolist() == [0, 0]


@settings(max_examples=15)
@given(
    systems(),
    st.randoms(use_true_random=True),
    st.sampled_from(["x1:9", "x0:8", "p q r s t u v w"]),
)
def test_what_sympy_prints_in_any_order_and_sign(system, random, names):
    sympy, (A, b, x) = optional("sympy"), system
    unknowns = np.array(sympy.symbols(names)[: len(b)])
    b = b if b.any() else b + 1
    A = np.ceil(16 * A) / 16  # short fractions, and no further from an M-tensor
    sides = np.vectorize(sympy.Rational)(A)
    for _ in range(A.ndim - 1):
        sides = np.vectorize(sympy.expand)(sides @ unknowns)
    pairs = [
        (random.choice([sympy.expand, sympy.factor_terms])(it), v)
        for it, v in zip(sides, b, strict=True)
    ]
    equations = [sympy.Eq(*random.sample(pair, 2), evaluate=False) for pair in pairs]
    random.shuffle(equations)
    columns = [sympy.Matrix([equation.args[k] for equation in equations]) for k in (0, 1)]
    for text in [str(equations), sympy.latex(equations), " = ".join(map(sympy.latex, columns))]:
        parsed = nc.parse_system(text)
        np.testing.assert_allclose(nc.apply(parsed.A, x), product(A, x), rtol=1e-12)
        np.testing.assert_allclose(parsed.b, b, rtol=1e-12)


def read_back(text):
    with warnings.catch_warnings(action="ignore", category=nc.InputWarning):
        return nc.parse_system(text)


@settings(max_examples=150)
@given(st.data())
def test_any_written_system_is_read_back_to_the_last_bit(data):
    m, n = data.draw(st.integers(2, 4)), data.draw(st.sampled_from([1, 2, 2, 3, 11]))
    number = st.floats(allow_nan=False, allow_infinity=False) | st.integers(-3, 3)
    index = st.tuples(*[st.integers(0, n - 1)] * m).map(lambda it: (it[0], *sorted(it[1:])))
    entries = data.draw(st.dictionaries(index, number, max_size=8))
    A = nc.SparseTensor(np.reshape(list(entries), (-1, m)), list(entries.values()), n)
    b = data.draw(st.lists(number, min_size=n, max_size=n))
    back = read_back(nc.format_system(A, b))
    assert np.array_equal(back.A.to_dense(), A.to_dense()) and back.b.tolist() == b


@STORAGES
@pytest.mark.parametrize("latex", [False, True])
@settings(max_examples=15)
@given(systems(), st.sampled_from([1, 1e-30, 1e30]))
def test_a_written_system_of_our_form_is_read_back_with_no_doubt(store, latex, system, scale):
    A, b, x = scale * system[0], scale * system[1], system[2]
    with warnings.catch_warnings(action="error"):
        text = nc.format_system(store(A), b, latex=latex)
        back = nc.parse_system(text)
    assert "#" not in text and np.array_equal(back.b, b)
    np.testing.assert_allclose(product(back.A, x), product(A, x), rtol=1e-11)


def test_rows_in_another_order_or_sign_stay_as_they_were_written():
    text = nc.format_system([[0, 1], [-2, 0]], [3, -4])
    assert text.splitlines() == ["# rows as written", "x2 = 3", "- 2 x1 = -4"]
    with pytest.warns(nc.InputWarning, match="As written"):
        assert nc.parse_system(text).b.tolist() == [3, -4]
    assert nc.parse_system(text.partition("\n")[2]).b.tolist() == [4, 3]


def test_like_terms_are_collected():
    A = nc.identity(3, 2)
    A[0, 0, 1], A[0, 1, 0], A[1, 0, 1], A[1, 1, 0] = -1, -2, 5, -5
    assert nc.format_system(A, [0, 1]) == "x1^2 - 3 x1 x2 = 0\nx2^2 = 1"
    A[0, 0, 1] = A[0, 1, 0] = -1e308
    with pytest.raises(ValueError, match="equation 1 overflow"):
        nc.format_system(A, [0, 1])


def test_latex_braces_what_has_two_digits():
    A = nc.SparseTensor([[9] * 11], [2.5e-7], 10)
    assert r"2.5 \cdot 10^{-7} x_{10}^{10} &= 0" in nc.format_system(A, np.zeros(10), latex=True)


def test_a_text_that_is_too_long_to_read_back_comes_with_a_warning():
    with pytest.warns(nc.InputWarning, match="save_tensor"):
        assert nc.format_system(np.eye(201), np.ones(201)).endswith("x201 = 1")
