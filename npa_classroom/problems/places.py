"""Where to draw the nodes and the dots of a small graph, so that its arrows are easy to follow."""

import random
from itertools import combinations

from npa_core.gallery.whole import Dice, Row

from ..figures.graph import BEND, Place, Term

GRID = [complex(1.1 * column, line) for column in range(7) for line in range(4)]
CLEARANCE = 0.4  # between a line and a node or a dot that is not its own
SWAPS = 3000


def places_for(rows: list[Row]) -> tuple[list[Place], dict[Term, Place]]:
    """Swap places on a grid at random, and keep a swap unless it makes the picture much worse."""
    terms = [(row.own, *tail) for row in rows for tail in row.weights]
    dotted = [term for term in terms if term[1] != term[2]]
    n, count = len(rows), len(rows) + len(dotted)
    # A line joins two of the first `count` places. The dots come after the nodes.
    lines = [(row, first) for row, first, second in terms if first == second]
    lines += [(i, k) for k, term in enumerate(dotted, n) for i in sorted(set(term))]
    loops = [(row, k) for k, (row, *tail) in enumerate(dotted, n) if row in tail]

    dice = Dice(random.Random(0).random)
    places = dice.shuffled(GRID)
    clutter = _clutter(places[:count], lines, loops)
    for left in range(SWAPS, 0, -1):
        trial, i, l = list(places), dice.between(0, count - 1), dice.between(0, len(GRID) - 1)
        trial[i], trial[l] = trial[l], trial[i]
        score = _clutter(trial[:count], lines, loops)
        if score <= clutter + 8 * (left / SWAPS) ** 2:
            places, clutter = trial, score
    found = [(it.real, it.imag) for it in places]
    return found[:n], dict(zip(dotted, found[n:], strict=False))


def _clutter(
    points: list[complex], lines: list[tuple[int, int]], loops: list[tuple[int, int]]
) -> float:
    """A score: long lines are bad, crossings are worse, and a line through a node is the worst."""
    segments = [(points[i], points[l]) for i, l in lines]
    total = 0.0
    for i, l in loops:  # a curved arrow is near enough to two straight ones
        a, b = points[i], points[l]
        apex = (a + b) / 2 - 0.5j * BEND * (b - a)
        segments += [(a, apex), (b, apex)]
        total += 10 * abs(b - a)  # a long one would swing over a node, or out of the picture
    for a, b in segments:
        for point in points:
            seen = (point - a) / (b - a)  # as if the line led from 0 to 1
            if 0.01 < seen.real < 0.99 and abs(seen.imag * (b - a)) < CLEARANCE:
                total += 8
        total += abs(b - a)
    for (a, b), (c, d) in combinations(segments, 2):
        if _separates(a, b, c, d) and _separates(c, d, a, b):
            total += 3
    return total


def _separates(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Whether c and d lie on opposite sides of the line through a and b."""
    across = (b - a).conjugate()
    return ((c - a) * across).imag * ((d - a) * across).imag < -1e-9
