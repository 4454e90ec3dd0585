"""Checks that ask for all supports of a system, from its equations or from its graph."""

from collections.abc import Iterable

import npa_core as nc
from npa_core.checks.arrays import Array

from ..conditions import conditions_of
from ..notation import set_text
from .checking import Wrong, exercise, indices, require
from .systems import dense_system


def _compare(sets: Iterable[object], A: Array, b: Array) -> None:
    """Raise `Wrong` unless the sets, which count from 1, are all the supports of the system."""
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
    found = conditions_of(S, A, b)
    require(not found.lacking, f"{name} is not closed: {found.not_closed()}.")
    raise Wrong(f"{name} is not grounded: {found.not_grounded()}.")


@exercise
def new_supports(sets: Iterable[object]) -> None:
    text = "x1^2 = x1 x4 + x2 x3; x2^2 = x2 x4; x3^2 = x2^2; x4^2 = 1"
    _compare(sets, *dense_system(text))


@exercise
def read_graph(sets: Iterable[object]) -> None:
    text = "x1^2 = 1; x2^2 = x1 x2; x3^2 = x1^2; x4^2 = x2 x3; x5^2 = x4 x5"
    _compare(sets, *dense_system(text))


@exercise
def supports(sets: Iterable[object]) -> None:
    _compare(sets, *nc.gallery.relay((0, 1, 0, 1, 0, 0)))


@exercise
def seven_unknowns(sets: Iterable[object]) -> None:
    text = """x1^2 = 1; x2^2 = x1 x3 / 2; x3^2 = x2^2; x4^2 = x3 x4 + x5 x6; x5^2 = x1 x5
        x6^2 = x7^2 / 2 + x2 x5; x7^2 = x6^2"""
    _compare(sets, *dense_system(text))
