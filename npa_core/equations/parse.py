"""Typed equations, read token by token. The text is never evaluated."""

import math
import re
from collections import deque

import numpy as np

from ..algebra import System
from ..checks.limits import MAX_ORDER, MAX_TYPED_CHARACTERS, MAX_TYPED_EQUATIONS
from ..coordinates import SparseTensor

TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[xX]_?\d+|\S", re.ASCII)
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
PLAIN = str.maketrans(SUPERSCRIPTS + "₀₁₂₃₄₅₆₇₈₉−–·⋅×\xa0", "0123456789" * 2 + "--*** ")
HINTS = {",": " Write decimals with a point.", "(": " Multiply the brackets out."}

Monomial = tuple[float, list[int]]  # a coefficient, and one 0-based index for each factor


def parse_system(text: str) -> System:
    """`A, b` from one equation on each line. Equation i is the one for x_i.

    >>> A, b = parse_system("x1^3 - 2 x1^2 x2 = 0; x2^3 = 8")
    >>> A, b
    (SparseTensor(order=4, dim=2, nnz=3), array([0., 8.]))
    """
    if not isinstance(text, str):
        raise ValueError(f"The equations must be text, but they are a {type(text).__name__}.")
    if len(text) > MAX_TYPED_CHARACTERS:
        raise ValueError(f"The text is too long: the limit is {MAX_TYPED_CHARACTERS:,} characters.")
    equations = [
        (number, equation)
        for number, line in enumerate(text.splitlines(), start=1)
        for equation in line.partition("#")[0].split(";")
        if equation.strip()
    ]
    n = len(equations)
    if not 1 <= n <= MAX_TYPED_EQUATIONS:
        raise ValueError(
            f"Type 1 to {MAX_TYPED_EQUATIONS} equations, one on each line; there are {n}."
        )
    indices: list[list[int]] = []
    values, b = [], [0.0] * n
    for row, (number, equation) in enumerate(equations):
        try:
            for coefficient, factors in _left_minus_right(equation, n):
                if not factors:
                    b[row] -= coefficient
                elif indices and len(factors) != len(indices[0]) - 1:
                    degrees = (
                        f"degree {len(factors)}, but the first term has "
                        f"degree {len(indices[0]) - 1}"
                    )
                    raise ValueError(f"a term has {degrees}. All must have the same degree.")
                else:
                    indices.append([row, *sorted(factors)])
                    values.append(coefficient)
                if not math.isfinite(coefficient + b[row]):
                    raise ValueError("a number is too large for floating point.")
        except ValueError as error:
            raise ValueError(f"Line {number}: {error}") from None
    if not indices:
        raise ValueError("The equations have no unknowns. Call them x1, x2, and so on.")
    return System(SparseTensor(indices, values, n), np.array(b))


def _left_minus_right(equation: str, n: int) -> list[Monomial]:
    equation = re.sub(f"(?=[{SUPERSCRIPTS}])(?<![{SUPERSCRIPTS}])", "^", equation)
    sides = equation.translate(PLAIN).replace("**", "^").split("=")
    if len(sides) != 2:
        raise ValueError("an equation needs exactly one '='.")
    left, right = (_sum(deque(TOKEN.findall(side)), n) for side in sides)
    return left + [(-coefficient, factors) for coefficient, factors in right]


def _sum(tokens: deque[str], n: int) -> list[Monomial]:
    monomials: list[Monomial] = []
    while tokens or not monomials:  # each round takes a token, or raises
        sign = 1.0
        while tokens and tokens[0] in "+-":
            sign *= -1 if tokens.popleft() == "-" else 1
        coefficient, factors = _product(tokens, n)
        monomials.append((sign * coefficient, factors))
    return monomials


def _product(tokens: deque[str], n: int) -> Monomial:
    coefficient, factors = _factor(tokens, n)
    while tokens and tokens[0] not in "+-":
        operator = tokens.popleft() if tokens[0] in "*/" else ""
        number, more = _factor(tokens, n)
        if operator == "/" and (more or number == 0):
            raise ValueError("one can divide only by a number that is not zero.")
        if not operator and not more:
            raise ValueError(f"an operator is missing before {number:g}.")
        coefficient = coefficient / number if operator == "/" else coefficient * number
        factors += more
        if len(factors) >= MAX_ORDER:
            raise ValueError(f"the degree of a term is above the limit of {MAX_ORDER - 1}.")
    return coefficient, factors


def _factor(tokens: deque[str], n: int) -> Monomial:
    if not tokens:
        raise ValueError("a number or an unknown is missing at the end of a side.")
    token, power = tokens.popleft(), 1
    if not re.search("[0-9]", token):
        hint = HINTS.get(token, " Use numbers, the unknowns x1, x2, …, and + - * / ^.")
        raise ValueError(f"{token!r} is not expected here.{hint}")
    if tokens and tokens[0] == "^":
        tokens.popleft()
        exponent = tokens.popleft() if tokens else ""
        if not re.fullmatch("[0-9]+", exponent) or float(exponent) >= MAX_ORDER:
            raise ValueError(
                f"the power {exponent[:20]!r} must be a whole number, "
                f"within the limit of {MAX_ORDER - 1}."
            )
        power = int(float(exponent))
    if token[0] in "xX":
        index = float(token.lstrip("xX_"))
        if not 1 <= index <= n:
            raise ValueError(
                f"{token[:20]} is unknown: with {n} equation(s) the unknowns are x1 to x{n}."
            )
        return 1.0, [int(index) - 1] * power
    if float(token) == 0 and re.match(r"[0.]*[1-9]", token):
        raise ValueError(f"{token[:20]} is too small for floating point.")
    return math.prod([float(token)] * power, start=1.0), []
