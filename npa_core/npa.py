"""The nonnegativity preserving algorithm: Algorithm 1 of Bai, He, Ling and Zhou.

    F(x)      A x^(m-1) − b, which stays ≥ 0 while x decreases
    j         the row with the largest F_j; x_j shrinks by the fraction δ1^p
    active    I_k, the other rows with F_i > 0; they take a Newton step d of length δ2^q
    settled   Ī_k, the rows with F_i = 0; they stay where they are

The step numbers in the comments are the paper's.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .checks.arrays import as_between
from .iteration.problem import LEFT_OVER, ROUNDING, Evaluation, Problem
from .iteration.run import Breakdown, Run, step_lengths
from .iteration.success import judge
from .kernels.inputs import TensorLike
from .kernels.tensor import Array
from .newton_in_y.linear import LinearSolver
from .result import Callback, Result
from .solve import solve_on_support

PERTURBATION = 1e-3  # the ε of the paper's first remark


def npa(
    A: TensorLike,
    b: ArrayLike,
    x0: ArrayLike | None = None,
    *,
    delta1: float = 0.2,
    delta2: float = 0.5,
    tol: float = 1e-10,
    max_iter: int = 2000,
    scale: bool = True,
    callback: Callback = None,
) -> Result:
    """Find a nonnegative solution of A x^(m-1) = b by the nonnegativity preserving algorithm.

    Parameters
    ----------
    A : array_like or SparseTensor
        A nonsingular M-tensor of shape (n, …, n) and order m ≥ 2.
    b : array_like of shape (n,)
        The right-hand side, b ≥ 0.
    x0 : array_like of shape (n,), optional
        The start, x0 ≥ 0. It should be feasible: F(x0) ≥ 0. If it is not, or is left out, NPA
        begins from the positive solution of the system whose zeros in b / κ are raised to 0.001,
        and sets `perturbed_start`.
    delta1 : float in (0, 1), default 0.2
        δ1, for the search in the worst row j. It tries to remove the fractions 1, δ1, δ1², … of
        x_j.
    delta2 : float in (0, 1), default 0.5
        δ2, for the search along the Newton step. It tries the lengths 1, δ2, δ2², ….
    tol : float, default 1e-10
        The run stops when ‖F(x)‖₂ / κ ≤ tol, where F(x) = A x^(m-1) − b, and x is also near a
        solution: within tol^(1/4), and within 1%.
    max_iter : int, default 2000
        The most iterations to take.
    scale : bool, default True
        Whether κ is the largest magnitude in A and b. Otherwise κ = 1.
    callback : callable, optional
        Called as ``callback(step)`` after each iteration, with its `Step`.

    Returns
    -------
    Result
        The last iterate `x`, whether it is a `success`, a `message`, and the `history`.

    Raises
    ------
    ValueError
        If A is not a nonsingular M-tensor, b has a negative entry, or an argument is malformed.

    Notes
    -----
    Each iteration makes two moves from the same x, and keeps F ≥ 0:

    - In the row j with the largest F_j, x_j becomes (1 − δ1^p) x_j, for the first p = 0, 1, … that
      keeps F_j ≥ 0. So p = 0 is a jump to zero. Among rows that tie, the first is taken.
    - On the set I of the other rows with F_i > 0, x_I becomes x_I + δ2^q d, where F′(x)_II d =
      −F_I, for the first q = 0, 1, … that keeps F_I ≥ 0.

    The iterates fall to the largest solution that has their zeros, which need not be the sparsest.
    `solve` finds that one, and is faster.

    `npa_core.plain.npa` is the algorithm as the paper prints it, without the checks and the tuning.
    To read it in Jupyter, run ``from npa_core import plain`` and then ``plain??``.

    References
    ----------
    X. Bai, H. He, C. Ling and G. Zhou, A nonnegativity preserving algorithm for multilinear systems
    with nonsingular M-tensors. Algorithm 1 of the preprint, arXiv:1811.09917.

    Examples
    --------
    >>> import npa_core as nc
    >>> A, b = nc.gallery.two_solutions()
    >>> found = nc.npa(A, b, x0=[0, 20], scale=False)
    >>> found.x.round(6), found.nit
    (array([0., 2.]), 40)
    """
    delta1 = as_between(delta1, "delta1", 0, 1)
    delta2 = as_between(delta2, "delta2", 0, 1)
    problem = Problem(A, b, scale)
    run = Run("NPA", problem, tol, max_iter, callback)
    x = problem.start(x0, problem.zero_start)
    solver = LinearSolver()
    perturbed = False
    step: dict[str, Any] = {}
    with run.guard():
        at_start = problem.evaluate(x)
        is_feasible = not (at_start.F < -LEFT_OVER * at_start.size).any()
        if not is_feasible and judge(problem, at_start, tol) != "solution":  # step 1
            x = _perturbed_start(problem)
            perturbed = True
        while run.continues(x, **step):  # step 2
            F = run.last.F
            is_perturbed_start = perturbed and run.history.iterations() == 0
            noise = LEFT_OVER if is_perturbed_start else ROUNDING
            positive = F > noise * run.last.size
            if not positive.any():
                raise Breakdown("stalled", "No row has F_i > 0 beyond rounding.")
            j = _worst_row(run.last, positive, noise)  # step 3
            active, settled = np.flatnonzero(positive), np.flatnonzero(~positive)
            active = active[active != j]

            p = _search_coordinate(problem, x, j, delta1)  # steps 5 to 9
            d = _newton_direction(problem, x, F, active, solver)  # step 10
            q = _search_newton(problem, x, d, active, delta2)  # steps 11 to 14

            following = x + delta2**q * d  # d is zero on the settled rows: step 4
            following[j] = x[j] - delta1**p * x[j]
            x = following
            step = dict(j=j, active=active, settled=settled, p=p, q=q, direction=d)
    note = ""
    if perturbed:
        reason = "No x0 was given" if x0 is None else "F(x0) ≥ 0 fails"
        note = f"{reason}, so NPA began from its restart. "
    cause = _cause_of_slowness(run, delta1, delta2)
    return run.result(perturbed_start=perturbed, note=note, cause=cause)


def _perturbed_start(problem: Problem) -> Array:
    raised = np.where(problem.b > 0, problem.b, PERTURBATION * problem.kappa)
    return solve_on_support(problem.unpacked, raised, np.arange(problem.A.dim)).x


def _worst_row(at: Evaluation, positive: Array, noise: float) -> int:
    """The row with the largest F_j. The lowest index wins a tie, so that rounding has no say."""
    top = np.where(positive, at.F, 0).argmax()
    margin = np.minimum(noise * (at.size + at.size[top]), at.F[top] / 2)
    tied = positive & (at.F >= at.F[top] - margin)
    return int(tied.argmax())  # the first that is True


def _search_coordinate(problem: Problem, x: Array, j: int, delta1: float) -> int:
    """The first p for which F_j is still ≥ 0 when x_j alone shrinks by the fraction δ1^p."""
    # Row j is a polynomial in x_j. In plain floats a trial costs less than any NumPy call.
    coefficients = problem.A.row_polynomials(x, j, j + 1)[0].tolist()
    power = problem.A.order - 1
    d_j = float(problem.A.diagonal[j])
    b_j = float(problem.b[j])
    x_j = float(x[j])
    for p, fraction in enumerate(step_lengths(delta1)):
        trial = x_j - fraction * x_j
        own = d_j * trial**power
        rest = b_j + sum(c * trial**k for k, c in enumerate(coefficients))
        if own - rest >= -ROUNDING * (own + rest):
            break
    return p


def _newton_direction(
    problem: Problem, x: Array, F: Array, active: Array, solver: LinearSolver
) -> Array:
    d = np.zeros(len(x))
    if len(active):
        d[active] = solver.prepare(problem.A.jacobian(x)[active][:, active])(-F[active])
    return np.clip(d, -x, 0)  # exact arithmetic gives −x ≤ d ≤ 0; rounding must not undo that


def _search_newton(problem: Problem, x: Array, d: Array, active: Array, delta2: float) -> int:
    """The first q for which F is still ≥ 0 on the active rows at x + δ2^q d."""
    if not len(active):
        return 0
    inflow = problem.A.inflow_along(x, d)
    for q, length in enumerate(step_lengths(delta2)):
        trial = problem.evaluate(x + length * d, inflow(length))
        if (trial.F >= -ROUNDING * trial.size)[active].all():
            break
    return q


def _cause_of_slowness(run: Run, delta1: float, delta2: float) -> str:
    late = [step.q or 0 for step in run.history.second_half()]
    if 2 * sum(q > 1 and delta2**q < 0.15 for q in late) > len(late):
        return " The likely cause: a few rows keep cutting the Newton step short for all."
    if not run.history.observed_rate() > 0.97:
        return ""
    if min(delta1, delta2) < 0.05:
        return " The likely cause: delta1 or delta2 is very small."
    A, x = run.problem.A, run.last.x
    if A.inflow(x).sum() > 0.9 * (A.diagonal @ x ** (A.order - 1)):
        return " The likely cause: the terms off the diagonal nearly cancel those on it."
    return ""
