"""Checks for notebooks 5 and 11: where NPA ends, and how fast."""

from collections.abc import Callable, Mapping

import mpmath
import numpy as np

import npa_core as nc
from npa_core.checks.arrays import Array

from ..experiments.precise import as_precise
from ..runs import NpaStep
from .checking import BY_HAND, Wrong, call, exercise, expect, numbers, require
from .systems import small_system

NO_SUCH_SOLUTION = (
    "Yours finds nothing here, where no solution has exactly these zeros. The limit can have "
    "more, since an unknown may only tend to zero."
)


def _faulty_step(answer: object, faulty: int, defences: Mapping[int, str]) -> None:
    """Check which step of a proof is called wrong. `defences` says why each other one holds."""
    count = len(defences) + 1
    step = numbers(answer)
    require(step.shape == () and step in range(1, count + 1), f"Give one number, 1 to {count}.")
    if step != faulty:
        raise Wrong(f"Step {int(step)} is sound. {defences[int(step)]}")


@exercise
def npa_limit(limit: Callable[..., object]) -> None:
    rng = np.random.default_rng(0)
    systems = [nc.gallery.relay(), nc.gallery.switches(3), nc.gallery.relay((0, 1, 0, 1, 0, 0))]
    cases = []
    for A, b in systems * 6:
        solutions = [found.x.round(6) for found in nc.all_solutions(A, b)]
        zeros = {i for i in range(len(b)) if not solutions[0][i] and rng.random() < 0.4}
        allowed = np.array([x for x in solutions if not x[list(zeros)].any()])
        if not (allowed == allowed.max(axis=0)).all(axis=1).any():
            continue  # no run has these zeros, since they allow no largest solution
        is_exact = set(np.flatnonzero(allowed.max(axis=0) == 0).tolist()) == zeros
        cases.append((is_exact, solutions, zeros, allowed))
    # The plain cases come first, so that a slip of another kind is not blamed on the zeros.
    for is_exact, solutions, zeros, allowed in sorted(cases, key=lambda case: not case[0]):
        largest = allowed.max(axis=0)
        top = solutions[-1]
        mistakes = {
            "That is the maximal solution, but it is positive at one of the zeros.": top,
            "Those zeros allow a larger solution too.": allowed.min(axis=0),
            "Setting components to zero does not leave a solution.": top
            * ~np.isin(range(len(top)), list(zeros)),
        }
        shuffled = [solutions[k] for k in rng.permutation(len(solutions))]
        hint = "Which solutions do these zeros allow, and which of those does NPA reach?"
        try:
            got = call(limit, shuffled, zeros)
        except (Wrong, StopIteration, LookupError, ValueError):
            require(is_exact, NO_SUCH_SOLUTION)
            raise
        expect(got, largest, hint, mistakes)


@exercise
def lowest_point(x: object) -> None:
    solutions = {found.support: found.x for found in nc.all_solutions(*nc.gallery.relay())}
    mistakes = {
        "That bound holds, but a larger solution has its support inside too.": solutions[0, 1],
        "That solution is positive at 4 and 5, so it does not block.": solutions[tuple(range(6))],
        "Without x₄, nothing holds x₆ up.": solutions[0, 1, 2] + [0, 0, 0, 0, 0, 0.5],
    }
    hint = "List the relay's solutions. Which have their support within {1, 2, 3, 6}?"
    expect(x, solutions[0, 1, 2], hint, mistakes, BY_HAND)


@exercise
def always_maximal(step: object) -> None:
    defences = {
        1: "The start has every index in its support, so Lemma 5.9 applies to it.",
        2: "That is Lemma 5.4.",
        4: "Inequalities with ≥ survive a limit.",
        5: "The limit is a solution by Theorem 5.8, and none lies above the maximal one.",
    }
    _faulty_step(step, 3, defences)


@exercise
def rate(estimate: Callable[..., object]) -> None:
    rng = np.random.default_rng(0)
    falling = [np.cumprod(rng.uniform(0.3, 0.95, count)) for count in (6, 11, 30)]
    for residuals in [*falling, np.array([4, 9, 2, 0.25, 0.5])]:
        r, count = np.array([float(f"{it:.3g}") for it in residuals]), len(residuals)
        ratios, wanted = r[1:] / r[:-1], (r[-1] / r[0]) ** (1 / (count - 1))
        mistakes = {
            "That is the reciprocal: the factor is below 1.": 1 / wanted,
            "There is one step fewer than there are residuals.": wanted ** ((count - 1) / count),
            "That is the first step alone, and the steps differ.": ratios[0],
            "That is the last step alone, and the steps differ.": ratios[-1],
            "Factors multiply, so their ordinary mean is too large.": ratios.mean(),
            "That is the factor for the whole run. Take its root.": r[-1] / r[0],
            "Put the whole exponent in brackets.": r[-1] / r[0] / (count - 1),
            "Residuals may rise, so take the first and the last, not the extremes.": (
                (r.min() / r.max()) ** (1 / (count - 1))
            ),
        }
        hint = "Multiply the first residual by your factor, step by step. Where does it end?"
        case = f"For {count} uneven residuals, yours"
        expect(call(estimate, r), wanted, hint, mistakes, case=case)


@exercise
def accepted_power(power: Callable[..., object]) -> None:
    rng = np.random.default_rng(0)
    drawn = rng.uniform((0.5, -3, 0.1), (9, 1, 0.95), (25, 3)).round(2)
    cases = [(round(root * (1 + 10**excess), 4), root, delta) for root, excess, delta in drawn]
    for x, root, delta in [*cases, (2.0, 1.0, 0.5), (4.0, 3.0, 0.5)]:
        run = nc.npa(nc.identity(3, 1), [root**2], [x], delta1=delta, max_iter=1)
        p = NpaStep.of(run.history[1]).p
        mistakes = {
            "The fraction removed is measured against x, not the root.": np.ceil(
                np.log(x / root - 1) / np.log(delta)
            ),
            "p is a whole number.": np.log(1 - root / x) / np.log(delta),
            "That is one too few: its trial passes the root.": p - 1,
            "The trial before yours is accepted already. Landing on the root is allowed.": p + 1,
        }
        expect(call(power, x, root, delta), p, f"NPA takes p = {p}.", mistakes)


@exercise
def rate_constant(constant: Callable[..., object]) -> None:
    rng = np.random.default_rng(1)
    for m, n in [(3, 2), (4, 2), (3, 4)]:
        A, b = small_system(m, n, rng)
        x = nc.solve(A, b).x
        J, d = nc.jacobian(A, x), A[(np.arange(n),) * m]
        inverse = np.linalg.inv(J / ((m - 1) * x ** (m - 2)))
        mistakes = {
            "That uses J, the derivative in x. G is the one in y.": (d @ np.linalg.inv(J)).sum(),
            "The weights d go with the rows of the inverse, not its columns.": (inverse @ d).sum(),
            "Weigh row i of the inverse by its diagonal entry of A.": inverse.sum(),
            "The derivative of xᵐ⁻¹ has a factor m − 1.": (d @ inverse).sum() / (m - 1),
            "Add up all the weighted entries.": d @ inverse,
        }
        hint = "Test your matrix G first: at the solution, G y must equal b."
        expect(call(constant, A, b), (d @ inverse).sum(), hint, mistakes)


@exercise
def always_linear(step: object) -> None:
    defences = {
        1: "That is Corollary 2.5.",
        2: "That is Theorem 11.3, which holds for each b > 0.",
        3: "The solutions fall with ε by Theorem 2.4, so they converge, and F is continuous.",
    }
    _faulty_step(step, 4, defences)


@exercise
def extra_step(step: Callable[..., object]) -> None:
    rng = np.random.default_rng(2)
    for n in (3, 4):
        A, b = small_system(3, n, rng)
        x = rng.integers(600, 620, n) / 100
        d, F = np.einsum("iii->i", A), nc.apply(A, x) - b
        power = x**2 - F / d
        worst_only = np.where(F.max() == F, power**0.5, x)
        mistakes = {
            "That is the new y. Take its square root.": power,
            "Python reads ** 1 / 2 as a division by 2.": power / 2,
            "Divide each Fᵢ by the diagonal entry dᵢ of its row.": np.maximum(x**2 - F, 0) ** 0.5,
            "Each row has its own dᵢ.": (x**2 - F / d.max()) ** 0.5,
            "F is A @ x @ x − b, with the b.": (power - b / d) ** 0.5,
            "The crowding falls by Fᵢ, so subtract it.": (x**2 + F / d) ** 0.5,
            "It is xᵢ² that falls by Fᵢ / dᵢ, not xᵢ.": x - F / d,
            "Return the new point, not the move to it.": power**0.5 - x,
            "Every row gets its share, not only the worst.": worst_only,
            "Take the step of T alone. The next cell puts NPA's before it.": _after_npa(A, b, x),
        }
        hint = "In every row, dᵢ xᵢ² should fall by exactly Fᵢ(x)."
        expect(call(step, A, b, x), power**0.5, hint, mistakes)
    _keeps_digits(step, A, b, x)


def _after_npa(A: Array, b: Array, x: Array) -> Array:
    x = nc.npa(A, b, x, max_iter=1).x
    return (x**2 - (nc.apply(A, x) - b) / np.einsum("iii->i", A)) ** 0.5


def _keeps_digits(step: Callable[..., object], *floats: Array) -> None:
    advice = (
        "Yours is right in floats, but does not keep the digits of mpmath's numbers. Use "
        "A @ x @ x for nc.apply, and store nothing in an array of floats."
    )
    with mpmath.workdps(50):
        A, b, x = map(as_precise, floats)
        try:
            got = as_precise(np.ravel(call(step, A, b, x)))
        except (TypeError, AttributeError):
            raise Wrong(advice) from None
        fall = (x**2 - got**2) * A[(np.arange(len(b)),) * 3]
        require(max(abs(fall - (A @ x @ x - b))) < 1e-40, advice)
