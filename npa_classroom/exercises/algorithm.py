"""Checks for notebook 4, where the reader builds NPA. The truth comes from `nc.npa`."""

from collections.abc import Callable

import numpy as np

import npa_core as nc
from npa_core.checks.arrays import Array

from ..notation import Vector
from ..runs import DELTAS, NpaStep
from .checking import Wrong, call, exercise, expect, indices, numbers, require
from .slips import in_the_root, newton_direction, searched, to_zero
from .systems import dense_system, small_system

Case = tuple[Array, Array, Array, float, float, NpaStep]

RING = "2 x1^2 - x2^2 = 2; 2 x2^2 - x3^2 = 2; 2 x3^2 - x1^2 = 2"
MANY_TRIALS = 10
NARROW = 2e-11  # a search that lets a row be this negative keeps NPA from its tolerance
TOO_LAX = (
    "That trial leaves a watched row just below zero, but by more than rounding. Allow only "
    "ROUNDING: with more, as in np.isclose, NPA stalls before it has converged."
)
KEPT = "δ₁ is the fraction of x[j] that is removed, not the one that is kept."
HELD_FIXED = "Solve with the active block alone: the other unknowns are held fixed."
ONLY_DIAGONAL = (
    "J[active, active] is only the diagonal of the block. The block is J[np.ix_(active, active)]."
)
ONLY_ACTIVE = "Only the active rows take the Newton step, and not the settled ones."
FLAT_LIST = (
    "See what sort_rows hands on: the moves need j and a flat list. A set will not do, and "
    "np.where wraps its list in a tuple."
)


def _iterations() -> list[Case]:
    """A, b, x, δ1, δ2 and the step that NPA takes, the simplest first."""
    ring = dense_system(RING)
    fed = dense_system("x1^2 - x2 x3 = 1; x2^2 = 1; x3^2 = 1")
    cases: list[tuple[tuple[Array, Array], Vector, float, float]] = [
        (nc.gallery.tug_of_war(), (3, 3.5), 0.2, 0.5),
        (nc.gallery.tug_of_war(), (3.8, 3.1), 0.2, 0.5),  # a jump
        (nc.gallery.tug_of_war(), (0, 1.75), 0.5, 0.5),  # no active row
        (nc.gallery.tug_of_war(), (3.3, 3.2), 0.2, 0.5),  # the worst row has the smaller unknown
        (nc.gallery.two_solutions(), (0, 3), 0.2, 0.5),  # the settled row's derivative is zero
        (fed, (3, 2, 4), 0.2, 0.5),  # a settled row depends on an active unknown
        (ring, (2.05, 2.52, 2.56), 0.3, 0.6),  # the full Newton step is rejected
        (nc.gallery.two_solutions((8, 8)), (7, 3), 0.7, 0.5),
    ]
    # Of three active rows, only one rejects the full Newton step: the last, middle or first.
    A, b = dense_system("x1^2 = 1; x2^2 = 1; x3^2 = 1; 2 x4^2 - x3^2 = 14")
    for order in ([0, 1, 2, 3], [1, 0, 3, 2], [3, 2, 1, 0]):
        system = A[np.ix_(order, order, order)], b[order]
        cases.append((system, np.array([9, 2, 4, 4])[order], 0.2, 0.8))
    # Each search in turn takes over thirty trials.
    cases += [((A, b), (1.0005, 1, 1, 2.73862), 0.8, 0.5), ((A, b), (9, 2, 4, 3.873), 0.2, 0.88)]
    # In each search, a trial fails by a little more than rounding.
    A, b = dense_system("x1^2 = 16; x2^2 = 8; 4 x3^2 - x2^2 = 16")
    cases.append(((A, b + [NARROW, 0, 0]), (5, 3, 2.6), 0.2, 0.5))
    cases.append(((A, b + [0, 0, 6 * NARROW]), (9, 4, 3), 0.2, 0.5))  # Newton's step takes up 5
    made = []
    for (A, b), x, delta1, delta2 in cases:
        step = nc.npa(A, b, x, delta1=delta1, delta2=delta2, max_iter=1).history[1]
        made.append((A, b, np.array(x, dtype=float), delta1, delta2, NpaStep.of(step)))
    return made


def _in_the_length(
    A: Array, b: Array, x: Array, proposal: Array, delta: float, power: int
) -> dict[str, Array]:
    """Mistakes of a line search, whose right answer is `delta**power * proposal`."""
    wanted = delta**power * proposal
    is_narrow = -2 * NARROW < min(nc.apply(A, x + wanted / delta) - b) < -NARROW / 2
    too_long = "That trial makes a watched row negative. Test every one of them."
    mistakes = {
        TOO_LAX if is_narrow else too_long: wanted / delta,
        "An earlier trial is acceptable. The first has length 1, and F = 0 will do.": wanted
        * delta,
    }
    for earlier in range(power - 1):
        advice = f"Trial {earlier + 1} makes a watched row negative. Test every one of them"
        mistakes[f"{advice}, and search on until all pass."] = delta**earlier * proposal
    return mistakes


@exercise
def sort_rows(sort: Callable[..., object]) -> None:
    cases: list[tuple[list[float], int, set[int]]]
    cases = [([7.5, 32], 1, {0}), ([0, 5, 9, 1], 2, {1, 3}), ([4, 2e-16, 1e-6], 0, {2})]
    cases += [([0, 3], 1, set()), ([3, 3, 0, 2], 0, {1, 3}), ([-4e-16, 2, 1e-10, 5], 3, {1, 2})]
    cases += [([5, 5], 0, {1}), ([0, 4, 4], 1, {2}), ([2, 0, 2, 2, 2], 0, {2, 3, 4})]
    cases += [([1e-10, 3e-10, -1e-12], 1, {0})]  # near a solution, every row is small
    for values, worst, wanted in cases:
        outcome = call(sort, np.array(values, dtype=float))
        require(isinstance(outcome, tuple | list) and len(outcome) == 2, "Return j and a list.")
        require(np.iterable(outcome[1]), "Return j first, and then the list.")
        j, active = numbers(outcome[0]), indices(outcome[1])
        advice = "It is the index of the first largest, from 0."
        require(j.shape == () and j == worst, f"Yours gives j = {outcome[0]}. {advice}")
        require(worst not in active, f"Yours has {worst} as active, but that is the worst row.")
        require(active <= set(range(len(values))), "Return the rows' indices, counted from 0.")
        if extra := active - wanted:
            i = extra.pop()
            raise Wrong(f"Yours has {i} as active. A row that is zero up to rounding is settled.")
        require(active == wanted, f"Yours leaves out the active rows {sorted(wanted - active)}.")


@exercise
def line_search(search: Callable[..., object]) -> None:
    for A, b, x, delta1, delta2, step in _iterations():
        for proposal, watched, delta, power in [
            (to_zero(x, step.j), [step.j], delta1, step.p),
            (step.direction, step.active.tolist(), delta2, step.q),
            (delta1**step.p * to_zero(x, step.j), [], delta1, 0),
        ]:
            wanted = delta**power * proposal
            mistakes = {
                "Return the step, not the point that it leads to.": x + wanted,
                "Return the shortened vector, not its length.": delta**power,
                **_in_the_length(A, b, x, proposal, delta, power),
            }
            hint = "Try the lengths 1, δ, δ², … in turn, until every watched row is nonnegative."
            if not watched:
                hint = "No row is watched here, so the first trial is accepted. np.all([]) is True."
            if power >= MANY_TRIALS:
                hint = f"This search needs {power + 1} trials. Does yours give up sooner?"
            try:
                got = call(search, A, b, x, proposal, watched, delta, keep=x)
            except Exception as error:
                if watched and power < MANY_TRIALS:
                    raise
                raise Wrong(f"Yours returns no step. {hint}") from error
            expect(got, wanted, hint, mistakes)


@exercise
def shrink(move: Callable[..., object]) -> None:
    for A, b, x, delta1, _, step in _iterations():
        j, proposal = step.j, to_zero(x, step.j)
        wanted = delta1**step.p * proposal
        mistakes = {
            "Return the step, not the point that it leads to.": x + wanted,
            "Return a whole vector, which is zero except at j.": wanted[j],
            "The step lowers x[j], so it is negative.": -wanted,
            "The proposal lowers x[j], so it is negative.": -proposal,
            "That is the proposal. Now shorten it until row j is nonnegative.": proposal,
            "The proposal takes x[j] all the way to zero, so its size is x[j], not 1.": searched(
                A, b, x, proposal / x[j], [j], delta1
            ),
            "That is the first trial's point. The proposal is the step to it.": searched(
                A, b, x, x + proposal, [j], delta1
            ),
            KEPT: (1 - delta1) * proposal,
            f"{KEPT} Search with δ₁ itself.": searched(A, b, x, proposal, [j], 1 - delta1),
            **_in_the_length(A, b, x, proposal, delta1, step.p),
        }
        got = numbers(call(move, A, b, x, j, delta1, keep=x))
        hint = "The first trial takes x[j] to zero. Search from there with δ₁, and watch row j."
        if got.shape == x.shape and np.delete(got, j).any():
            hint = "Only x[j] moves, so the step is zero elsewhere."
        expect(got, wanted, hint, mistakes)


@exercise
def newton_move(move: Callable[..., object]) -> None:
    for A, b, x, _, delta2, step in _iterations():
        wanted, active = delta2**step.q * step.direction, step.active.tolist()
        J, F = nc.jacobian(A, x), nc.apply(A, x) - b
        whole = np.linalg.lstsq(J, -F)[0]
        proposals = {
            "The right side of Newton's equation is −F.": -step.direction,
            HELD_FIXED: np.isin(np.arange(len(x)), active) * whole,
            f"{HELD_FIXED} Their step is zero.": whole,
            ONLY_DIAGONAL: newton_direction(np.diag(np.diag(J)), F, active),
            "That uses the transpose of the block.": newton_direction(J.T, F, active),
        }
        mistakes = {
            "Return the step, not the point that it leads to.": x + wanted,
            "Return a vector of length n, which is zero outside the active rows.": wanted[active],
            "The full step makes an active row negative. Search along it.": step.direction,
            **{advice: searched(A, b, x, it, active, delta2) for advice, it in proposals.items()},
            **_in_the_length(A, b, x, step.direction, delta2, step.q),
        }
        try:
            got = call(move, A, b, x, active, delta2, keep=x)
        except np.linalg.LinAlgError as error:
            advice = HELD_FIXED if "ingular" in str(error) else ONLY_DIAGONAL
            raise Wrong(f"Yours raised LinAlgError: {error}. {advice}") from None
        hint = "Solve with the whole block of active rows and columns, and watch all its rows."
        expect(got, wanted, hint, mistakes)


@exercise
def npa_step(iterate: Callable[..., object]) -> None:
    for A, b, x, delta1, delta2, step in _iterations():
        proposal, active = to_zero(x, step.j), step.active
        shrunk, moved = x + delta1**step.p * proposal, x + delta2**step.q * step.direction
        late = newton_direction(nc.jacobian(A, shrunk), nc.apply(A, shrunk) - b, active)
        mistakes = {
            "Return the next iterate, not the step.": step.x - x,
            "The active rows take a Newton step too.": shrunk,
            "The worst row moves too.": moved,
            "Work out the Newton move from x, not from where the first move ends.": (
                shrunk + searched(A, b, shrunk, late, active, delta2)
            ),
            "Work out the shrinking from x, not from where the Newton move ends.": (
                moved + searched(A, b, moved, proposal, [step.j], delta1)
            ),
            "Each move has its own δ: δ₁ shrinks, and δ₂ shortens Newton's step.": (
                x
                + searched(A, b, x, proposal, [step.j], delta2)
                + searched(A, b, x, step.direction, active, delta1)
            ),
        }
        hint = (
            "If your four parts pass: sort by F, and make both moves from x, each with its own δ."
        )
        try:
            got = call(iterate, A, b, x, delta1, delta2)
        except (IndexError, np.linalg.LinAlgError) as error:
            advice = ONLY_ACTIVE if "ingular" in str(error) else FLAT_LIST
            raise Wrong(f"Yours raised {type(error).__name__}: {error}. {advice}") from None
        expect(got, step.x, hint, mistakes)
    _require_convergence(iterate)


def _require_convergence(iterate: Callable[..., object]) -> None:
    """Follow whole runs, since single steps far from a solution do not show a stall near it."""
    for (A, b), start in [
        (nc.gallery.tug_of_war(), (3, 3.5)),
        (nc.gallery.two_solutions(), (0, 20)),
        (dense_system(RING), (3, 3, 4)),
    ]:
        x = np.array(start, dtype=float)
        for _ in range(2 * nc.npa(A, b, start, scale=False).nit):
            if np.linalg.norm(nc.apply(A, x) - b) <= 1e-10:
                break
            x = numbers(call(iterate, A, b, x, *DELTAS))
        else:
            raise Wrong(
                f"Its first steps are right, but from {start} yours does not reach ‖F‖ ≤ 1e-10. "
                "Does it round, stop early, or use another allowance than ROUNDING?"
            )


@exercise
def feasible_start(start: Callable[..., object]) -> None:
    rng = np.random.default_rng(0)
    for m, n in [(3, 2), (4, 2), (3, 4), (5, 2)]:
        A, b = small_system(m, n, rng)
        b, v = 50 * b, (rng.uniform(1, 1.01, n) * rng.uniform(1.5, 3)).round(2)
        ratios = b / nc.apply(A, v)
        x = numbers(call(start, A, b, v))
        require(x.shape == v.shape, "Return the vector c v, not the factor c.")
        require(np.allclose(x / v, x[0] / v[0]), "Return a multiple of v.")
        factor = ratios.max() ** (1 / (m - 1))
        mistakes = {
            "That is cᵐ⁻¹. Take its root.": ratios.max() * v,
            **in_the_root(ratios.max(), m, v),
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
