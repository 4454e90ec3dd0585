"""Checks that ask for all supports of a system, from its equations or from its graph."""

from typing import Any

import numpy as np

import npa_core as nc

from ..notation import set_text
from .checking import Wrong, exercise, indices, require
from .systems import dense_system


def _compare(sets: Any, A: Any, b: Any, *, knows_theorem: bool) -> None:
    """The sets count from 1. Before Theorem 8.1 a reader has not met "closed" and "grounded"."""
    wanted = {frozenset(found.support) for found in nc.all_solutions(A, b)}
    given = {frozenset(i - 1 for i in indices(each)) for each in sets}
    require(given, "Give a list of sets, such as [{1}, {1, 2}].")
    if not given - wanted:
        require(given == wanted, "All of those are supports, but you have not found them all.")
        return
    S = min(given - wanted, key=sorted)
    name = set_text(sorted(S))
    require(S <= set(range(len(b))), f"Count from 1 to {len(b)} here.")
    shifted = {frozenset(i + 1 for i in each) for each in given}
    require(not shifted <= wanted, f"Count from 1 to {len(b)} here.")
    unclosed = f"{name} is not closed" if knows_theorem else f"{name} is not a support"
    for source in np.flatnonzero(b):
        require(source in S, f"{unclosed}: it lacks the source {source + 1}.")
    for row, *tail in np.argwhere(A < 0).tolist():
        if set(tail) <= S and row not in S:
            raise Wrong(
                f"{unclosed}: {set_text(sorted(set(tail)))} feeds {row + 1}, which it lacks."
            )
    stranded = set_text(sorted(S - max((it for it in wanted if it <= S), key=len)))
    if knows_theorem:
        raise Wrong(f"{name} is not grounded: from {stranded} no walk reaches a source.")
    raise Wrong(
        f"{name} is not a support: no live term brings {stranded} help from outside. "
        "A term is live only if its whole tail is in the set."
    )


@exercise
def new_supports(sets: Any) -> None:
    text = "x1^2 = x1 x4 + x2 x3; x2^2 = x2 x4; x3^2 = x2^2; x4^2 = 1"
    _compare(sets, *dense_system(text), knows_theorem=False)


@exercise
def read_graph(sets: Any) -> None:
    text = "x1^2 = 1; x2^2 = x1 x2; x3^2 = x1^2; x4^2 = x2 x3; x5^2 = x4 x5"
    _compare(sets, *dense_system(text), knows_theorem=False)


@exercise
def supports(sets: Any) -> None:
    _compare(sets, *nc.gallery.relay((0, 1, 0, 1, 0, 0)), knows_theorem=True)


@exercise
def seven_unknowns(sets: Any) -> None:
    text = """x1^2 = 1; x2^2 = x1 x3 / 2; x3^2 = x2^2; x4^2 = x3 x4 + x5 x6; x5^2 = x1 x5
        x6^2 = x7^2 / 2 + x2 x5; x7^2 = x6^2"""
    _compare(sets, *dense_system(text), knows_theorem=True)
