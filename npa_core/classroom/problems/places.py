"""Where to draw the unknowns of a small graph, so that no arrow can be misread."""

import random
from itertools import combinations

from ...gallery.whole import Dice, Row

GRID = [complex(1.7 * column, 1.25 * line) for column in range(6) for line in range(3)]
CLEARANCE = 0.45  # between a line and a node or a dot that is not its own
SWAPS = 1200


def places_for(rows: list[Row]) -> list[tuple[float, float]]:
    """Swap places on a grid at random, and keep a swap unless it makes the picture much worse."""
    dice, n = Dice(random.Random(0).random), len(rows)
    places = best = dice.shuffled(GRID)
    clutter = least = _clutter(rows, places[:n])
    for left in range(SWAPS, 0, -1):
        trial, i, l = list(places), dice.between(0, n - 1), dice.between(0, len(GRID) - 1)
        trial[i], trial[l] = trial[l], trial[i]
        score = _clutter(rows, trial[:n])
        if score <= clutter + 6 * left / SWAPS:
            places, clutter = trial, score
        if score < least:
            best, least = trial, score
    return [(it.real, it.imag) for it in best[:n]]


def _clutter(rows: list[Row], places: list[complex]) -> float:
    """Of the lines and dots that `plot_graph` draws. A line joins two positions in `points`."""
    points, lines = list(places), []
    for row in rows:
        for tail in row.weights:
            others = set(tail) - {row.own}
            if tail[0] == tail[1]:
                lines.append((tail[0], row.own))
            else:
                lines += [(i, len(points)) for i in (row.own, *others)]
                points.append((places[row.own] + sum(places[i] for i in others) / len(others)) / 2)
    total = 0.0
    for start, end in lines:
        a, b = points[start], points[end]
        if abs(b - a) < 0.8:  # no room for an arrow's head
            total += 20
            continue
        near = [k for k, point in enumerate(points) if _distance(point, a, b) < CLEARANCE]
        total += abs(b - a) / 2 + 20 * (len(near) - 2)
    for first, second in combinations(lines, 2):
        a, b, c, d = (points[k] for k in (*first, *second))
        total += 4 * (_separates(a, b, c, d) and _separates(c, d, a, b))
    return total


def _distance(point: complex, a: complex, b: complex) -> float:
    along = min(max(((point - a) / (b - a)).real, 0), 1)
    return abs(point - a - along * (b - a))


def _separates(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Whether c and d lie on opposite sides of the line through a and b."""
    across = (b - a).conjugate()
    return ((c - a) * across).imag * ((d - a) * across).imag < -1e-9
