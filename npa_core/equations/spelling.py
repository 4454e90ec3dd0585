"""Writing a sum of terms, in one notation or another."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple


class Notation(NamedTuple):
    unknown: Callable[[int], str]  # from its position, which counts from 0
    power: Callable[[int], str]
    number: Callable[[float], str]
    times: str = " "
    minus: str = "-"


def exact_text(value: float) -> str:
    """The fewest digits that give the number back, as Python reads them."""
    return repr(float(value) + 0.0).removesuffix(".0")


def _latex_number(value: float) -> str:
    digits, _, exponent = exact_text(value).partition("e")
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits


def _braced(number: int) -> str:
    return str(number) if number < 10 else f"{{{number}}}"


PLAIN = Notation(lambda i: f"x{i + 1}", lambda power: f"^{power}", exact_text)
LATEX = Notation(lambda i: f"x_{_braced(i + 1)}", lambda power: f"^{_braced(power)}", _latex_number)


def product_text(tail: Sequence[int], notation: Notation) -> str:
    return notation.times.join(
        notation.unknown(i) + (notation.power(power) if power > 1 else "")
        for i, power in Counter(sorted(tail)).items()
    )


def sum_text(terms: Iterable[tuple[Sequence[int], float]], notation: Notation) -> str:
    """Write a sum of terms, each of which is a tail and its coefficient."""
    parts = []
    for tail, coefficient in terms:
        factor = "" if abs(coefficient) == 1 else notation.number(abs(coefficient)) + notation.times
        parts += [notation.minus if coefficient < 0 else "+", factor + product_text(tail, notation)]
    return " ".join(parts).removeprefix("+ ") or "0"
