"""Newton's method as every course on nonlinear systems has it."""

from __future__ import annotations

from numpy.typing import ArrayLike

from ..iteration.problem import Problem
from ..iteration.run import Run
from ..kernels.inputs import TensorLike
from ..newton_in_y.linear import LinearSolver
from ..result import Callback, Result


def newton_in_x(
    A: TensorLike,
    b: ArrayLike,
    x0: ArrayLike | None = None,
    *,
    tol: float = 1e-10,
    max_iter: int = 2000,
    scale: bool = True,
    callback: Callback = None,
) -> Result:
    """Solve A x^(m-1) = b by the ordinary Newton method. `newton` is the one in y = x^[m-1].

    Parameters
    ----------
    A : array_like or SparseTensor
        A nonsingular M-tensor of shape (n, …, n) and order m ≥ 2.
    b : array_like of shape (n,)
        The right-hand side, b ≥ 0.
    x0 : array_like of shape (n,), optional
        The start, x0 ≥ 0. The default is a positive point with F ≥ 0.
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
    The iteration is x₊ = x − F′(x)⁻¹ F(x), with no damping. Near a positive solution it converges
    quadratically. Nothing keeps it nonnegative or feasible, and at a zero F′ may be singular.

    References
    ----------
    Notebook 4 of the course races it against NPA.

    Examples
    --------
    >>> import npa_core as nc
    >>> A, b = nc.gallery.tug_of_war(b=(3, 24))
    >>> nc.methods.newton_in_x(A, b).x.round(4)
    array([1.9199, 2.2773])
    """
    problem = Problem(A, b, scale)
    run = Run("Newton in x", problem, tol, max_iter, callback)
    x = problem.start(x0, problem.upper_start)
    solver = LinearSolver(rtol=1e-12, m_matrix=False)
    with run.guard():
        while run.continues(x):
            x = x - solver.prepare(problem.A.jacobian(x))(run.last.F)
    return run.result()
