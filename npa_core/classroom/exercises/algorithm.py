"""Checks for notebook 4, where the reader builds NPA. The truth comes from `nc.npa`."""

from typing import Any

import numpy as np

import npa_core as nc

from .checking import (
    BY_HAND,
    Wrong,
    call,
    dense_system,
    exercise,
    expect,
    indices,
    numbers,
    require,
    small_system,
)

Case = tuple[Any, Any, Any, float, float, Any]


def _iterations() -> list[Case]:
    """A, b, x, δ1, δ2 and the step that NPA takes, the simplest first."""
    ring = dense_system("2 x1^2 - x2^2 = 2; 2 x2^2 - x3^2 = 2; 2 x3^2 - x1^2 = 2")
    fed = dense_system("x1^2 - x2 x3 = 1; x2^2 = 1; x3^2 = 1")
    cases = [
        (nc.gallery.tug_of_war(), (3, 3.5), 0.2, 0.5),
        (nc.gallery.tug_of_war(), (3.8, 3.1), 0.2, 0.5),  # a jump
        (nc.gallery.tug_of_war(), (0, 1.75), 0.5, 0.5),  # no active row
        (nc.gallery.tug_of_war(), (3.3, 3.2), 0.2, 0.5),  # the worst row has the smaller unknown
        (nc.gallery.two_solutions(), (0, 3), 0.2, 0.5),  # the settled row's derivative is zero
        (fed, (3, 2, 4), 0.2, 0.5),  # a settled row depends on an active unknown
        (ring, (2.05, 2.52, 2.56), 0.3, 0.6),  # the full Newton step is rejected
        (nc.gallery.two_solutions((8, 8)), (7, 3), 0.7, 0.5),
    ]
    made = []
    for (A, b), x, delta1, delta2 in cases:
        step = nc.npa(A, b, x, delta1=delta1, delta2=delta2, max_iter=1).history[1]
        made.append((A, b, np.array(x, dtype=float), delta1, delta2, step))
    return made


def _to_zero(x: Any, j: int) -> Any:
    return np.where(np.arange(len(x)) == j, -x, 0)


@exercise
def sort_rows(sort: Any) -> None:
    cases = [([7.5, 32], 1, {0}), ([0, 5, 9, 1], 2, {1, 3}), ([4, 2e-16, 1e-6], 0, {2})]
    for values, worst, wanted in [*cases, ([0, 3], 1, set()), ([3, 3, 0, 2], 0, {1, 3})]:
        outcome = call(sort, np.array(values, dtype=float))
        require(isinstance(outcome, tuple | list) and len(outcome) == 2, "Return j and a list.")
        is_mask = np.asarray(outcome[1]).dtype == bool
        require(not is_mask, "Return the indices of the active rows, not True and False.")
        j, active = outcome[0], indices(outcome[1])
        require(j == worst, f"Yours gives j = {j}. It is the index of the first largest, from 0.")
        require(worst not in active, f"Yours has {worst} as active, but that is the worst row.")
        for i in active - wanted:
            raise Wrong(f"Yours has {i} as active. A row that is zero up to rounding is settled.")
        require(active == wanted, f"Yours leaves out the active rows {sorted(wanted - active)}.")


@exercise
def line_search(search: Any) -> None:
    for A, b, x, delta1, delta2, step in _iterations():
        searches = [(_to_zero(x, step.j), [step.j], delta1, step.p)]
        if len(step.active):
            searches.append((step.direction, step.active.tolist(), delta2, step.q))
        for proposal, watched, delta, power in searches:
            wanted = delta**power * proposal
            mistakes = {
                "Return the step, not the point that it leads to.": x + wanted,
                "That trial makes a watched row negative.": wanted / delta,
                "An earlier trial is acceptable. The first has length 1, and F = 0 will do.": (
                    wanted * delta
                ),
            }
            hint = "Try the lengths 1, δ, δ², … in turn, and test the watched rows only."
            expect(call(search, A, b, x, proposal, watched, delta), wanted, hint, mistakes)


@exercise
def shrink(move: Any) -> None:
    for A, b, x, delta1, _, step in _iterations():
        wanted = delta1**step.p * _to_zero(x, step.j)
        mistakes = {
            "Return the step, not the point that it leads to.": x + wanted,
            "The step lowers x[j], so it is negative.": -wanted,
            "That is the proposal. Now shorten it until row j is nonnegative.": _to_zero(x, step.j),
        }
        hint = "The first trial takes x[j] to zero, and only row j is watched."
        expect(call(move, A, b, x, step.j, delta1), wanted, hint, mistakes)


@exercise
def newton_move(move: Any) -> None:
    for A, b, x, _, delta2, step in _iterations():
        wanted = delta2**step.q * step.direction
        J, F = nc.jacobian(A, x), nc.apply(A, x) - b
        is_active = np.isin(np.arange(len(x)), step.active)
        mistakes = {
            "Return the step, not the point that it leads to.": x + wanted,
            "The right side of Newton's equation is −F.": -step.direction,
            "The full step makes an active row negative. Search along it.": step.direction,
            "Solve with the active block alone: the other unknowns are held fixed.": (
                is_active * np.linalg.lstsq(J, -F)[0]
            ),
        }
        hint = "Solve with the whole block of active rows and columns, and watch all its rows."
        expect(call(move, A, b, x, step.active.tolist(), delta2), wanted, hint, mistakes)


@exercise
def npa_step(iterate: Any) -> None:
    for A, b, x, delta1, delta2, step in _iterations():
        shrunk = x + delta1**step.p * _to_zero(x, step.j)
        mistakes = {
            "Return the next iterate, not the step.": step.x - x,
            "The active rows take a Newton step too.": shrunk,
            "The worst row moves too.": x + delta2**step.q * step.direction,
        }
        hint = (
            "If your four parts pass: sort by F, and make both moves from x, each with its own δ."
        )
        expect(call(iterate, A, b, x, delta1, delta2), step.x, hint, mistakes)


@exercise
def first_step(x: Any) -> None:
    first, second = nc.npa(*nc.gallery.tug_of_war(), [2, 3], max_iter=1).x
    mistakes = {
        "That is the first trial for x₂, which makes F₂ negative.": (first, 0),
        "δ₁ is the fraction of x₂ that is removed, not the one that is kept.": (first, 0.6),
        "Both moves are computed from the old x, not one after the other.": (2 - 3.2 / 5.6, second),
        "The full Newton step keeps F₁ ≥ 0, so it need not be halved.": (1.8, second),
        "The trial p = 1 already keeps F₂ ≥ 0.": (first, 2.88),
        "Row 1 is active, so x₁ takes a Newton step too.": (2, second),
        "The Newton step is −F₁ over its derivative: mind the sign.": (2.4, second),
    }
    hint = "Row 2 is the worst. Check its accepted trial, and then the Newton step for x₁."
    expect(x, (first, second), hint, mistakes, BY_HAND)


@exercise
def feasible_start(start: Any) -> None:
    rng = np.random.default_rng(0)
    for m, n in [(3, 2), (4, 2), (3, 4), (5, 2)]:
        A, b = small_system(m, n, rng)
        b, v = 50 * b, (rng.uniform(1, 1.01, n) * rng.uniform(1.5, 3)).round(2)
        ratios = b / nc.apply(A, v)
        x = numbers(call(start, A, b, v))
        require(x.shape == v.shape and np.allclose(x / v, x[0] / v[0]), "Return a multiple of v.")
        factor = ratios.max() ** (1 / (m - 1))
        mistakes = {
            "That is cᵐ⁻¹. Take its root.": ratios.max() * v,
            f"A square root is right only at order 3, and this is order {m}.": ratios.max() ** 0.5
            * v,
            "Every row must be satisfied, so take the largest ratio.": ratios.min() ** (1 / (m - 1))
            * v,
        }
        if m > 3:
            short = np.max(b / (A @ v @ v))
            advice = "A @ v @ v is A vᵐ⁻¹ only at order 3. Use nc.apply"
            mistakes[f"{advice}."] = short ** (1 / (m - 1)) * v
            mistakes[f"{advice}, and the root of degree m − 1."] = short**0.5 * v
        hint = "A smaller multiple would do." if x[0] > factor * v[0] else "It is not yet feasible."
        expect(x, factor * v, hint, mistakes, case=f"At order {m}, yours")
