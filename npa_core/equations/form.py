"""Our form: row i has one positive term, a pure power of x_i, and b_i ≥ 0."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..algebra import System
from ..coordinates import SparseTensor
from ..structure import classify
from .spelling import PLAIN, product_text

IMPOSSIBLE = 1e9  # a cost above any sum of logarithms


class Row(NamedTuple):
    """An equation with its unknowns on the left, where each is a position from 0."""

    label: str  # how to point the reader to it
    terms: dict[tuple[int, ...], float]
    b: float

    def positive_terms(self, sign: int) -> list[tuple[int, ...]]:
        return [term for term, coefficient in self.terms.items() if sign * coefficient > 0]

    def leaders(self) -> dict[int, int]:
        """The unknowns whose row this could be, each with the sign that it would take."""
        signs = {}
        for sign in (1, -1):
            positive = self.positive_terms(sign)
            if sign * self.b >= 0 and len(positive) == 1 and _is_pure(positive[0]):
                signs[positive[0][0]] = sign
        return signs


class Placed(NamedTuple):
    equation: int
    sign: int


class NotOurForm(Exception):
    pass


def assemble(rows: list[Row], places: list[Placed], degree: int) -> System:
    entries = [
        ([i, *term], sign * coefficient)
        for i, (k, sign) in enumerate(places)
        for term, coefficient in rows[k].terms.items()
    ]
    indices = np.reshape([index for index, _ in entries], (-1, degree + 1))
    A = SparseTensor(indices, [value for _, value in entries], len(rows))
    return System(A, np.array([sign * rows[k].b + 0.0 for k, sign in places]))


def arrange(rows: list[Row], names: list[str], degree: int) -> tuple[System, list[Placed]]:
    """The system with a nonsingular M-tensor and b ≥ 0, and the order and signs that give it."""
    leaders = [row.leaders() for row in rows]
    # x² = 2y² can be the row of x or of y. An M-tensor's diagonal has the largest product.
    cost = np.full((len(rows), len(rows)), IMPOSSIBLE)
    for k, row in enumerate(rows):
        if not leaders[k]:
            raise NotOurForm(f"In equation {row.label}, {_fault(row, k, names, degree)}")
        for i in leaders[k]:
            cost[i, k] = -math.log(abs(row.terms[(i,) * degree]))
    equations = linear_sum_assignment(cost)[1].tolist()
    for i, k in enumerate(equations):
        if i not in leaders[k]:
            taken = min(leaders[k])
            first, second = (rows[j].label for j in sorted([k, equations[taken]]))
            raise NotOurForm(
                f"Equations {first} and {second} both have {spell((taken,) * degree, names)} as "
                f"their positive term, and none is left for {spell((i,) * degree, names)}. "
                "So A is not a nonsingular M-tensor, in any order of the equations."
            )
    places = [Placed(k, leaders[k][i]) for i, k in enumerate(equations)]
    system = assemble(rows, places, degree)
    found = classify(system.A)
    if found.kind != "nonsingular M":
        x = np.ones(len(rows)) if found.certificate is None else found.certificate
        guilty = np.flatnonzero(x)[:4]
        labels = [rows[k].label for k in sorted(equations[i] for i in guilty)]
        point = ", ".join(f"{names[i]} = {x[i]:.4g}" for i in guilty)
        more = ", …" if np.count_nonzero(x) > 4 else ""
        evidence = ""
        if found.certificate is not None:
            evidence = f": at {point}{more} none of their left sides is positive"
        raise NotOurForm(
            f"In equations {' and '.join(labels)}{more}, the pure powers cannot all outweigh "
            f"the other terms{evidence}. {found.message}"
        )
    return system, places


def spell(term: tuple[int, ...], names: list[str]) -> str:
    return product_text(term, PLAIN._replace(unknown=lambda i: names[i]))


def _is_pure(term: tuple[int, ...]) -> bool:
    return len(set(term)) == 1


def _fault(row: Row, own: int, names: list[str], degree: int) -> str:
    pure = [term for term in row.terms if _is_pure(term)]
    if not pure:
        example = spell((own,) * degree, names)
        return f"no term is a pure power such as {example}, so A is not a nonsingular M-tensor."

    def alike(term: tuple[int, ...]) -> list[tuple[int, ...]]:
        return [it for it in row.positive_terms(1 if row.terms[term] > 0 else -1) if it != term]

    leader = min(pure, key=lambda term: (len(alike(term)), term[0] != own))
    if not alike(leader):
        return (
            f"the right side is {-abs(row.b):g} once {spell(leader, names)} stands on the left "
            "with a plus, but b must be ≥ 0."
        )
    return (
        f"{spell(alike(leader)[0], names)} has the same sign as {spell(leader, names)} once both "
        "stand on the left. All other terms must have the opposite sign, so A is not a Z-tensor."
    )
