"""Systems of order 3 in whole numbers, which are solved one row after another.

The practice problems are drawn here too, and a seed must name the same one for ever. So all is
decided in integers, and the draws must stay as they are, in number and in order.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations_with_replacement
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from ..algebra import System
from ..checks.arrays import as_count
from .random import Seed

LARGEST_ROOT = 9
MOST_DRAWS = 100_000

Item = TypeVar("Item")
Point: TypeAlias = tuple[int, ...]
Tail: TypeAlias = tuple[int, ...]


class Dice:
    """Choices that need nothing but a stream of numbers in [0, 1)."""

    def __init__(self, uniform: Callable[[], float]) -> None:
        self._uniform = uniform

    def between(self, low: int, high: int) -> int:
        return low + int(self._uniform() * (high - low + 1))

    def pick(self, items: Sequence[Item]) -> Item:
        return items[self.between(0, len(items) - 1)]

    def shuffled(self, items: Iterable[Item]) -> list[Item]:
        return sorted(items, key=lambda _: self._uniform())


def first_drawn(draw: Callable[[], Item | None]) -> Item:
    """Repeat a draw that returns None when it does not suit."""
    for _ in range(MOST_DRAWS):
        if (drawn := draw()) is not None:
            return drawn
    raise RuntimeError(f"None of {MOST_DRAWS:,} draws was suitable.")


class Row(NamedTuple):
    """d x_own² = b + Σ w x_j x_l, where `weights` has the w of each tail (j, l)."""

    own: int
    d: int
    weights: dict[Tail, int]
    b: int = 0

    def F(self, x: Sequence[Any]) -> Any:
        inflow = sum(w * x[j] * x[l] for (j, l), w in self.weights.items())
        return self.d * x[self.own] ** 2 - inflow - self.b

    def derivative(self, x: Sequence[Any], i: int) -> Any:
        inflow = sum(w * (x[l] * (j == i) + x[j] * (l == i)) for (j, l), w in self.weights.items())
        return 2 * self.d * x[i] * (self.own == i) - inflow

    def quadratic(self, x: Point) -> tuple[int, int]:
        """The row as d t² − linear · t = constant, once the other unknowns are put in."""
        at_zero = replaced(x, self.own, 0)
        return -self.derivative(at_zero, self.own), -self.F(at_zero)

    def roots(self, x: Point) -> list[int] | None:
        """The nonnegative roots of that quadratic, or None unless they are whole and small."""
        linear, constant = self.quadratic(x)
        discriminant = linear**2 + 4 * self.d * constant
        root = math.isqrt(discriminant)
        largest, remainder = divmod(linear + root, 2 * self.d)
        if root**2 != discriminant or remainder or largest > LARGEST_ROOT:
            return None
        return [0, largest] if largest and not constant else [largest]


def replaced(x: Sequence[Item], i: int, value: Item) -> tuple[Item, ...]:
    return (*x[:i], value, *x[i + 1 :])


def as_system(rows: Sequence[Row]) -> System:
    A, b = np.zeros((len(rows),) * 3), np.zeros(len(rows))
    for row in rows:
        A[row.own, row.own, row.own], b[row.own] = row.d, row.b
        for tail, w in row.weights.items():
            A[row.own, *tail] = -w
    return System(A, b)


def extended(points: list[Point], row: Row) -> list[Point] | None:
    """Extend the earlier rows' solutions to solutions of this row too, the largest last."""
    longer = []
    for x in points:
        roots = row.roots(x)
        if roots is None:
            return None
        longer += [replaced(x, row.own, root) for root in roots]
    return longer


def tails_among(unknowns: Iterable[int], own: int) -> list[Tail]:
    """All but the one on the diagonal."""
    return [it for it in combinations_with_replacement(sorted(unknowns), 2) if it != (own, own)]


def source_row(dice: Dice, own: int) -> Row:
    d = dice.between(1, 3)
    return Row(own, d, {}, d * dice.between(1, 4) ** 2)


def later_row(dice: Dice, own: int, earlier: Sequence[int], points: list[Point]) -> Row:
    """A row with one or two terms, which has whole roots at each of these points."""
    tails = tails_among([*earlier, own], own)

    def draw() -> Row | None:
        weights = {dice.pick(tails): dice.between(1, 6) for _ in range(dice.between(1, 2))}
        row = Row(own, dice.between(1, 4), weights, dice.pick([0, dice.between(1, 20)]))
        is_in_lowest_terms = math.gcd(row.d, row.b, *weights.values()) == 1
        return row if is_in_lowest_terms and extended(points, row) else None

    return first_drawn(draw)


def whole_system(dice: Dice, n: int, count: int) -> tuple[list[Row], list[Point]]:
    """The rows, in the order in which they can be solved, and their `count` solutions.

    Each term has an earlier unknown in its tail. So a vector that rises steeply enough along that
    order is a certificate, and A is a nonsingular M-tensor.
    """

    def draw() -> tuple[list[Row], list[Point]] | None:
        order = dice.shuffled(range(n))
        rows: list[Row] = []
        points = [(0,) * n]
        for k, own in enumerate(order):
            rows.append(later_row(dice, own, order[:k], points) if k else source_row(dice, own))
            points = extended(points, rows[-1]) or []
        return (rows, points) if len(points) == count else None

    return first_drawn(draw)


def by_hand(n: int, solutions: int = 2, *, rng: Seed = None) -> System:
    """Draw a system of order 3 that can be solved on paper, with a chosen number of solutions.

    The coefficients are whole and at most 6, and b is whole. Every nonnegative solution is whole,
    with no component above 9. In some order, each row is a quadratic in one new unknown.

    Parameters
    ----------
    n : int
        The number of unknowns, from 2 to 4.
    solutions : int, default 2
        The exact number of nonnegative solutions, from 1 to 4. For n = 2 no system has more than 2.
    rng : int or numpy.random.Generator, optional
        A seed, or the source of random numbers.

    Returns
    -------
    System
        ``A, b``, where A is a dense nonsingular M-tensor and b ≥ 0.

    Examples
    --------
    >>> import npa_core as nc
    >>> A, b = nc.gallery.by_hand(3, solutions=4, rng=0)
    >>> len(nc.all_solutions(A, b))
    4
    """
    n, count = as_count(n, "n", least=2), as_count(solutions, "solutions", least=0)
    if n > 4:
        raise ValueError(f"n must be 2, 3 or 4, but it is {n}.")
    if count == 0:
        raise ValueError("No such system has 0 solutions: with an M-tensor, every b ≥ 0 has one.")
    if count > 2 ** (n - 1):
        raise ValueError(
            f"No system with {n} unknowns and a nonsingular M-tensor has {count} nonnegative "
            "solutions. No two share a support, and each support holds every i with b_i > 0, "
            f"so there are at most {2 ** (n - 1)}. For b = 0 there is only x = 0."
        )
    if count > 4:
        raise ValueError(f"solutions must be at most 4, but it is {count}. For 8, see switches(3).")
    rows, _ = whole_system(Dice(np.random.default_rng(rng).random), n, count)
    return as_system(rows)
