"""How numbers, vectors and sets are written on the screen, which counts from 1."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..coordinates import SparseTensor


def solution_kinds(count: int) -> list[str]:
    """The kinds in a list from `all_solutions`."""
    return ["only"] if count == 1 else ["minimal", *["intermediate"] * (count - 2), "maximal"]


def indexed(letter: str, i: int) -> str:
    """x₁ for ("x", 0): the screen counts from 1."""
    return letter + str(i + 1).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


def vector_text(x: Any) -> str:
    shown = [f"{value + 0.0:.4g}".replace("-", "−") for value in x[:12]]
    return f"({', '.join(shown + ['…'] * (len(x) > 12))})"


def set_text(indices: Iterable[int]) -> str:
    return "{" + ", ".join(str(i + 1) for i in indices) + "}"


def deltas_text(delta1: float, delta2: float) -> str:
    return f"δ₁ = {delta1:.2g}, δ₂ = {delta2:.2g}"


def raised(exponent: int) -> str:
    return str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def listing(items: Iterable[str]) -> str:
    """a, b and c"""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def equations_text(A: Any, b: Any, most_terms: int = 6) -> str:
    """One equation for each entry of b, written out with its pure power first."""
    A = A if isinstance(A, SparseTensor) else SparseTensor.from_dense(A)
    equations = []
    for i, right in enumerate(b):
        own = np.flatnonzero(A.indices[:, 0] == i)
        own = own[np.argsort((A.indices[own] != i).any(axis=1), kind="stable")]
        left = ""
        for k in own[:most_terms]:
            value, powers = A.values[k], Counter(sorted(A.indices[k, 1:].tolist()))
            left += f" {'−' if value < 0 else '+'} " + f"{abs(value):g}" * bool(abs(value) != 1)
            left += "".join(indexed("x", j) + raised(p) * (p > 1) for j, p in powers.items())
        left = (left.removeprefix(" +").strip() or "0") + " + …" * (len(own) > most_terms)
        equations.append(f"{left} = {right:g}".replace("-", "−"))
    return ",   ".join(equations)
