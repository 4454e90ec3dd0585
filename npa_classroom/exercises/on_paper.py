"""One iteration of NPA that was done on paper: in notebook 4, or in a practice problem."""

import numpy as np

import npa_core as nc
from npa_core.checks.arrays import Array

from ..notation import Vector, indexed, listing
from ..runs import NpaStep
from .checking import BY_HAND, exercise, expect, numbers, require
from .slips import newton_direction, searched, to_zero
from .systems import dense_system

DELTA1, DELTA2 = 0.2, 0.5

Slips = dict[str, Array]  # advice, and the next iterate that calls for it


@exercise
def first_step(x: object) -> None:
    mark_iteration(x, *nc.gallery.tug_of_war(), (2, 3))


@exercise
def second_step(x: object) -> None:
    mark_iteration(x, *nc.gallery.tug_of_war(), (9, 6))


@exercise
def third_step(x: object) -> None:
    A, b = dense_system("x1^2 = 5; 2 x2^2 - x1^2 = 43; x3^2 - x1 x2 = 30")
    mark_iteration(x, A, b, (5, 6, 10))


def mark_iteration(answer: object, A: Array, b: Array, start: Vector) -> None:
    """Mark the two moves in turn, so that the advice is about the first that went wrong."""
    x = np.array(start, dtype=float)
    got = as_point(answer, len(x))
    step = NpaStep.of(nc.npa(A, b, x, delta1=DELTA1, delta2=DELTA2, max_iter=1).history[1])
    require(
        not np.allclose(got, step.x - x, rtol=BY_HAND),
        "That is the step. Give the next iterate, to which it leads.",
    )
    j, active = step.j, step.active.tolist()
    first = f"Row {j + 1} is the worst. Try p = 0, 1, 2, … in turn, and watch {indexed('F', j)}."
    if len(active) == 1:
        second = f"Check {indexed('F', active[0])}, and its derivative by {_names(active)}."
    else:
        second = "Solve with the block of the active rows and columns, and watch all those rows."
    for unknowns, hint, slips in [
        ([j], first, _slips_in_shrinking(A, b, x, step)),
        (active, f"Your {_names([j])} is right. {second}", _slips_in_newton(A, b, x, step)),
    ]:
        values = {advice: following[unknowns] for advice, following in slips.items()}
        case = f"For {_names(unknowns)}, yours"
        expect(got[unknowns], step.x[unknowns], hint, values, BY_HAND, case)


def as_point(answer: object, n: int) -> Array:
    require(not isinstance(answer, set | frozenset), "A set has no order. Use round brackets.")
    x = numbers(answer)
    require(x.shape == (n,), f"Give one tuple of {n} numbers, {tuple_form(n)}.")
    return np.asarray(x)


def tuple_form(n: int) -> str:
    return f"({', '.join(indexed('x', i) for i in range(n))})"


def _names(unknowns: list[int]) -> str:
    return listing(indexed("x", i) for i in unknowns)


def _slips_in_shrinking(A: Array, b: Array, x: Array, step: NpaStep) -> Slips:
    j, p, jump = step.j, step.p, to_zero(x, step.j)
    x_j, F_j = indexed("x", j), indexed("F", j)
    J, F = nc.jacobian(A, x), nc.apply(A, x) - b
    slips = {f"Row {j + 1} is the worst, and its unknown moves too.": x}
    for k in range(p):
        slips[f"That is the trial p = {k}, which makes {F_j} negative."] = x + DELTA1**k * jump
    if p == 0:
        too_late = f"Begin with p = 0, the jump. It gives {F_j} = 0, and that is enough."
    else:
        too_late = f"An earlier trial is accepted: {F_j} ≥ 0 is all that it needs."
    slips[too_late] = x + DELTA1 ** (p + 1) * jump
    kept = f"The fraction that is tried is removed from {x_j}, not kept."
    slips[kept] = x + (1 - DELTA1 ** max(p, 1)) * jump
    no_newton = f"Row {j + 1} has the largest F, so it is the worst, and takes no Newton step"
    slips[f"{no_newton}."] = x + newton_direction(J, F, [j])
    slips[f"{no_newton} with the others."] = x + newton_direction(J, F, range(len(x)))
    return slips


def _slips_in_newton(A: Array, b: Array, x: Array, step: NpaStep) -> Slips:
    active, direction, length = step.active, step.direction, DELTA2**step.q
    J, F = nc.jacobian(A, x), nc.apply(A, x) - b
    slips = {
        "The active rows take a Newton step too.": x,
        "The full step makes an active row negative. Search along it.": x + direction,
        "An earlier trial already keeps every active row ≥ 0.": x + length * DELTA2 * direction,
        "Newton's step is shortened by δ₂, not by δ₁.": x + DELTA1**step.q * direction,
        "Shorten the step Δ, not the point x + Δ.": length * (x + direction),
        "Shorten the whole step, and not only the part whose row turns negative.": np.where(
            nc.apply(A, x + direction) < b, x + length * direction, x + direction
        ),
        "The right side of Newton's equation is −F.": x - direction,
    }
    shrunk = x + DELTA1**step.p * to_zero(x, step.j)
    late = newton_direction(nc.jacobian(A, shrunk), nc.apply(A, shrunk) - b, active)
    slips["Both moves are computed from the old x, not one after the other."] = shrunk + searched(
        A, b, shrunk, late, active, DELTA2
    )
    slips["Solve with the active block alone: the other unknown is held fixed."] = (
        x + newton_direction(J, F, range(len(x)))
    )
    for advice, matrix in [
        ("Solve with the whole active block, not with its diagonal.", np.diag(np.diag(J))),
        ("Row i of the block holds the derivatives of Fᵢ. Yours is its transpose.", J.T),
    ]:
        slips[advice] = x + searched(A, b, x, newton_direction(matrix, F, active), active, DELTA2)
    return slips
