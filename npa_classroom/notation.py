"""How numbers, vectors and sets are written on the screen, which counts from 1."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import SupportsFloat, TypeAlias, TypeVar

import numpy as np

from npa_core import SparseTensor
from npa_core.checks.arrays import Array
from npa_core.equations.spelling import Notation, exact_text, sum_text

GIVEN_DIGITS = 8

Vector: TypeAlias = Array | Sequence[float]
Numbers = TypeVar("Numbers", float, Array)  # for a formula that takes one number or many


def solution_kinds(count: int) -> list[str]:
    """The kinds in a list from `all_solutions`."""
    return ["only"] if count == 1 else ["minimal", *["intermediate"] * (count - 2), "maximal"]


def indexed(letter: str, i: int) -> str:
    """x₁ for ("x", 0): the screen counts from 1."""
    return letter + str(i + 1).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


def number_text(value: float) -> str:
    return f"{value:.4g}".replace("-", "−")


def vector_text(x: Array | Sequence[float | Fraction]) -> str:
    shown = [number_text(value + 0.0) for value in x[:12]]
    if len(x) > 12:
        shown.append("…")
    return f"({', '.join(shown)})"


def given_text(value: SupportsFloat) -> str:
    """A number that is put in, and not computed. It is never rounded: if long, it ends in dots."""
    digits, e, exponent = exact_text(float(value)).partition("e")
    whole, _, fraction = digits.partition(".")
    significant = (whole + fraction).lstrip("-0")
    if fraction and len(significant) > GIVEN_DIGITS:
        dropped = min(len(significant) - 4, len(fraction) - 1)
        digits = digits[:-dropped] + "…" if dropped else digits
    return (digits + e + exponent).replace("-", "−")


def given_vector_text(x: Vector) -> str:
    """A vector that is put in, cut short enough for a title."""
    shown: list[str] = []
    for value in x:
        if len(", ".join(shown)) > 40:
            return f"({', '.join(shown)}, …)"
        shown.append(given_text(value))
    return f"({', '.join(shown)})"


def set_text(indices: Iterable[int]) -> str:
    return "{" + ", ".join(str(i + 1) for i in indices) + "}"


def deltas_text(delta1: float, delta2: float) -> str:
    return f"δ₁ = {given_text(delta1)}, δ₂ = {given_text(delta2)}"


def raised(exponent: int) -> str:
    return str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


SCREEN = Notation(lambda i: indexed("x", i), raised, given_text, times="", minus="−")


def listing(items: Iterable[str]) -> str:
    """Join the items as in "a, b and c"."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def equations_text(
    A: Array | SparseTensor, b: Vector, *, by_name: bool = False, most_terms: int = 6
) -> str:
    """One equation for each entry of b, with its pure power first. `by_name` writes b₁ for it."""
    equations = []
    for i, right in enumerate(b):
        tails, values = _row(A, i)
        shown = np.argsort((tails != i).any(axis=1), kind="stable")[:most_terms]
        left = sum_text([(tails[k].tolist(), values[k]) for k in shown], SCREEN)
        if len(values) > most_terms:
            left += " + …"
        equations.append(f"{left} = {indexed('b', i) if by_name else given_text(right)}")
    return ",   ".join(equations)


def _row(A: Array | SparseTensor, i: int) -> tuple[Array, Array]:
    """The tails and the values of the nonzero entries in row i."""
    if isinstance(A, SparseTensor):
        own = A.indices[:, 0] == i
        return A.indices[own, 1:], A.values[own]
    return np.argwhere(A[i]), A[i][A[i] != 0]
