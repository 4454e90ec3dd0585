"""The two tables of the paper's preprint, and our runs of the same cases beside them."""

from __future__ import annotations

from functools import cache, partial

import numpy as np

from npa_core import Result, gallery, solve

from ..figures.tables import table
from ..notation import Vector, vector_text
from ..runs import METHODS, PLAIN_HM, Solver
from ..verdicts import FAILURES

Entry = tuple[int, Vector] | None  # the iterations and the solution, or None for a failure

STARTS: dict[tuple[int, int], list[Vector]] = {
    (0, 8): [(0, 20), (20, 0.001), (20, 20)],
    (8, 0): [(0.001, 20), (20, 0), (20, 20)],
}

# Tables 1 and 2 of arXiv:1811.09917.
PUBLISHED: dict[tuple[int, int], dict[str, list[Entry]]] = {
    (0, 8): {
        "HM": [None, (27, (4, 2)), (13, (4, 2))],
        "QCA": [None, (51, (4, 2)), (42, (4, 2))],
        "NPA": [(40, (0, 2)), (1, (0, 2)), (1, (0, 2))],
        "NLSQ": [(10, (0, 2)), (9, (4, 2)), (17, (0, 2))],
    },
    (8, 0): {
        "HM": [(13, (2, 0)), None, (13, (2, 0))],
        "QCA": [None, None, None],
        "NPA": [(30, (2, 0)), (40, (2, 0)), (30, (2, 0))],
        "NLSQ": [(22, (2.002, 0.003)), (19, (2.001, 0.002)), None],
    },
}

# Where the paper leaves a detail open, both readings are run against the same preprint's entry.
VARIANTS: dict[str, Solver] = {
    "HM": METHODS["HM"],
    "HM, plain": PLAIN_HM,
    "QCA": METHODS["QCA"],
    "NPA": METHODS["NPA"],
    "NLSQ, trf": METHODS["NLSQ"],
    "NLSQ, dogbox": partial(METHODS["NLSQ"], region="dogbox"),
}


@cache  # the runs that fail use all their 2000 iterations
def table_cases(b: tuple[int, int]) -> list[tuple[str, Vector, Entry, Result]]:
    """The method, the start, the preprint's entry and our run, for each entry of one table."""
    system, cases = gallery.two_solutions(b), []
    for method, run in VARIANTS.items():
        for start, entry in zip(STARTS[b], PUBLISHED[b][method.partition(",")[0]], strict=True):
            # QCA's unknown is y = x^[4], and the preprint's counts take the start as y.
            x0 = np.array(start) ** (1 / 4 if method == "QCA" else 1)
            cases.append((method, start, entry, run(*system, x0, scale=False)))
    return cases


def _agreement(entry: Entry, ours: Result) -> str:
    if entry is None:
        return "differs" if ours.success else "agrees"
    iterations, solution = entry
    if not (ours.success and np.allclose(ours.x, solution, atol=0.01)):
        return "differs"
    return "agrees" if ours.nit == iterations else "same solution"


def compare_with_paper(b: tuple[int, int]) -> None:
    """Show one of the preprint's two tables, with our runs of the same cases beside it.

    Parameters
    ----------
    b : {(0, 8), (8, 0)}
        The right-hand side of Table 1, or of Table 2.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> cr.compare_with_paper((0, 8))
    method   start     preprint: iterations  ours: iterations                comparison
    HM       (0, 20)   fails                 fails: met a singular Jacobian  agrees
    HM ...
    """
    rows = []
    for method, start, entry, ours in table_cases(b):
        theirs = f"{entry[0]} to {vector_text(entry[1])}" if entry else "fails"
        euler = sum(step.predicted for step in ours.history)
        count = f"{euler} + {ours.nit - euler}" if euler else ours.nit
        mine = (
            f"{count} to {vector_text(ours.x.round(3) + 0.0)}"
            if ours.success
            else f"fails: {FAILURES[ours.status]}"
        )
        agreement = _agreement(entry, ours)
        rows.append([method, vector_text(start), theirs, mine, agreement])
    exact = solve(*gallery.two_solutions(b))
    rows.append(["solve", "needs none", "", f"{exact.nit} to {vector_text(exact.x)}", ""])
    table(["method", "start", "preprint: iterations", "ours: iterations", "comparison"], rows)
