"""A method of your own is a step(A, b, x), or a generator. `iterate` makes a run of it."""

from __future__ import annotations

import textwrap
import traceback
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .checks.arrays import as_vector, real_array
from .coordinates import SparseTensor
from .iteration.problem import Problem
from .iteration.run import Breakdown, Run
from .kernels.inputs import TensorLike, as_data
from .kernels.tensor import Array
from .result import Callback, Result, name_components

StepFunction: TypeAlias = Callable[[Any, Array, Array], Any]

TURNS = 10  # for each unknown, steps that may change nothing. A step may visit one row at a time.
RUNAWAY = 1000  # a run whose residual has grown by this factor, and still grows, diverges


def iterate(
    step: StepFunction,
    A: TensorLike,
    b: ArrayLike,
    x0: ArrayLike,
    *,
    tol: float = 1e-10,
    max_iter: int = 2000,
    callback: Callback = None,
) -> Result:
    """Repeat a step of your own, and judge the run as our methods are judged.

    Parameters
    ----------
    step : callable
        ``step(A, b, x)`` returns the next x. Or it is a generator function, which is called once,
        with x0, and yields each later iterate. It gets your system, unscaled: A as a read-only
        array or as the sparse tensor or matrix that you gave, and copies of b and x.
    A : array_like or SparseTensor
        A nonsingular M-tensor of shape (n, …, n) and order m ≥ 2.
    b : array_like of shape (n,)
        The right-hand side, b ≥ 0.
    x0 : array_like of shape (n,)
        The start, x0 ≥ 0. It need not be feasible.
    tol : float, default 1e-10
        The run stops when ‖F(x)‖₂ / κ ≤ tol, where F(x) = A x^(m-1) − b and κ is the largest
        magnitude in A and b, and x is also near a solution: within tol^(1/4), and within 1%.
    max_iter : int, default 2000
        The most iterations to take.
    callback : callable, optional
        Called as ``callback(step)`` after each iteration, with its `Step`.

    Returns
    -------
    Result
        The last iterate `x`, whether it is a `success`, a `message`, and the `history`. Its
        `method` is the name of your function.

    Raises
    ------
    ValueError
        If A is not a nonsingular M-tensor, b has a negative entry, or an argument is malformed.

    Notes
    -----
    The iterates are x0, step(A, b, x0), and so on. A step that raises, or returns anything but n
    real numbers, ends the run with the status "error", and the message says what happened. For the
    traceback, call ``step(A, b, result.x)`` yourself. The run has stalled when 10 n steps in a row
    change nothing.

    Write a method with memory as a generator, and set its parameters with `functools.partial`. A
    callable object is used as it is here, but the explorers, the maps and the trials give each run
    a fresh copy of it. A closure or a global cannot be reset, so its memory reaches the next run.

    References
    ----------
    Notebook 4 of the course writes Newton's method and the map T in this form, and notebook 10
    studies a method with memory.

    Examples
    --------
    >>> import numpy as np
    >>> import npa_core as nc
    >>> def newton(A, b, x):
    ...     return x - np.linalg.solve(nc.jacobian(A, x), nc.apply(A, x) - b)
    >>> A, b = nc.parse_system("2 x1^2 = x1 x2; 8 x2^2 - 4 x1 x2 = 24")
    >>> found = nc.iterate(newton, A, b, [3, 3.5])
    >>> found.method, found.success, found.x.round(6), found.nit
    ('newton', True, array([1., 2.]), 6)
    >>> print(nc.iterate(newton, A, b, [0, 0]).message)
    The step raised LinAlgError: Singular matrix.
    >>> def chord(A, b, x):
    ...     inverse = np.linalg.inv(nc.jacobian(A, x))  # once for each run
    ...     while True:
    ...         x = x - inverse @ (nc.apply(A, x) - b)
    ...         yield x
    >>> nc.iterate(chord, A, b, [3, 3.5]).x.round(6)
    array([1., 2.])
    """
    if not callable(step):
        raise ValueError(f"step must be a function step(A, b, x), but it is {step!r:.60}.")
    data = as_data(A)
    problem = Problem(data, b, scale=True)
    run = Run(name_of(step), problem, tol, max_iter, callback)
    run.history.patience = TURNS * problem.A.dim
    x = as_vector(x0, problem.A.dim, "x0", nonnegative=True)
    iterates = iterates_of(step, A if sparse.issparse(A) else data, problem.b, x)
    with run.guard(), closing(iterates):
        while run.continues(x):
            x = _checked(_next_of(iterates, data), x.shape)
    return _with_divergence(run.result())


def iterates_of(method: StepFunction, A: Any, b: Array, x: Array) -> Generator[Any, None, None]:
    """What a generator function yields from x, or what a step gives when it is repeated."""
    following = method(_protected(A), b.copy(), x.copy())
    if isinstance(following, Generator):
        yield from following
        return
    while True:  # for as long as the caller asks
        yield following
        following = method(_protected(A), b.copy(), np.array(following, dtype=float))


def name_of(step: Any) -> str:
    while isinstance(step, partial) and not hasattr(step, "__name__"):
        step = step.func
    return str(getattr(step, "__name__", type(step).__name__)).replace("<lambda>", "lambda")


def _next_of(iterates: Generator[Any, None, None], A: Any) -> Any:
    """The next iterate. If the method raises or ends, a `Breakdown` says how."""
    try:
        return next(iterates)
    except StopIteration:
        raise Breakdown("stalled", "The generator ended before it reached a solution.") from None
    except Breakdown:  # from a wrapper of ours, which has its own words
        raise
    except (Exception, SystemExit) as error:
        # Unlike str(error), this cannot itself fail.
        said = str(traceback.TracebackException.from_exception(error, lookup_lines=False))
        words = f"{type(error).__name__}: {said}" if said else type(error).__name__
        words = textwrap.shorten(words[:1000], 300, placeholder=" …")
        message = f"The step raised {words.removesuffix('.')}."
        if isinstance(A, SparseTensor) and "SparseTensor" in said and "to_dense" not in said:
            message += " A.to_dense() makes an array of it."
        raise Breakdown("error", message) from None


def _protected(A: Any) -> Any:
    """A in a form that a step cannot change. A copy of an array would cost more than the step."""
    if isinstance(A, np.ndarray):
        view = A.view()
        view.flags.writeable = False
        return view
    return A.copy() if sparse.issparse(A) else A


def _checked(following: Any, shape: tuple[int, ...]) -> Array:
    if following is None:
        raise Breakdown("error", "The step returned None. Is a return missing?")
    try:
        x = real_array(following, "The step's result")
    except (ValueError, TypeError) as error:
        raise Breakdown("error", str(error)) from None
    if x.shape != shape:
        raise Breakdown("error", f"The step returned shape {x.shape}, but x has shape {shape}.")
    if np.isnan(x).any():
        where = name_components(np.flatnonzero(np.isnan(x)))
        raise Breakdown("error", f"The step returned NaN in {where}.")
    if np.isinf(x).any():
        raise Breakdown("out_of_range", "The iteration diverges: the step returned inf.")
    return x


def _with_divergence(result: Result) -> Result:
    """Reword the message of a run that diverges, which more iterations would not help."""
    first, *later = [step.residual for step in result.history]
    if result.status not in ("max_iter", "out_of_range") or not later:
        return result
    if later[-1] < max(later) or later[-1] < RUNAWAY * first:
        return result
    growth = f"the residual grew from {first:.2g} to {later[-1]:.2g}"
    return replace(result, message=f"The iteration diverges: {growth}.")
