"""What the rule for success costs each iterative method, and what a reader's method pays."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy import sparse

import npa_core as nc
from npa_core.checks.arrays import Array
from npa_core.iteration import run
from npa_core.iteration.accuracy import Comparison

from .report import table
from .timing import best_time, best_times

METHODS = [nc.npa, *(getattr(nc.methods, name) for name in nc.methods.__all__)]


def point_source(side: int) -> tuple[Any, Any]:
    """The front of positive unknowns moves one point a sweep, and x spans many decades."""
    line = sparse.diags_array([-1.0, 3.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    return sparse.kronsum(line, line), np.eye(1, side**2)[0]


def unjudged(run_method: Callable[..., nc.Result], iterations: int) -> nc.Result:
    """Run so many iterations, and compare no iterate with a solution, not even the last."""
    nothing: Any = None
    with (
        patch.object(run, "allowed_error", lambda *_: 0.0),
        patch.object(run, "judge", lambda *_: "large residual"),
        patch.object(run, "compare", lambda *_: Comparison(nothing, nothing, nothing, np.nan)),
    ):
        return run_method(max_iter=iterations)


def timed(method: Callable[..., nc.Result], A: Any, b: Any) -> list[str]:
    # By default NPA would start at the answer if b > 0, and QCA could not start unless b > 0.
    x0 = np.full(len(b), 10.0) if method in (nc.npa, nc.methods.qca) else None
    run_method = partial(method, A, b, x0)
    found = run_method()
    (judged, _), (plain, same) = best_times(
        [run_method, lambda: unjudged(run_method, found.nit)], 4, 4
    )
    if same.history[-1].residual != found.history[-1].residual:
        raise SystemExit(f"{found.method} took other steps when it was not judged.")
    outcome = f"{found.nit}" if found.success else f"{found.nit}, {found.status}"
    return [found.method, outcome, f"{1e3 * judged:.1f}", f"{1e3 * plain:.1f}"]


def rows(A: Any, b: Any) -> Iterator[list[str]]:
    for method in METHODS:
        yield timed(method, A, b)
    seconds, found = best_time(lambda: nc.solve(A, b), 5)
    yield ["`solve`", f"{found.nit}", f"{1e3 * seconds:.1f}", ""]


def jacobi(A: Any, b: Array, x: Array) -> Array:
    """Jacobi's method at order 3 as a reader would write it: each row is a quadratic in x_i."""
    i = np.arange(len(b))
    d = A[i, i, i]
    slope = (A[i, i, :] + A[i, :, i]) @ x - 2 * d * x
    rest = nc.apply(A, x) - b - d * x**2 - slope * x
    return (np.sqrt(slope**2 - 4 * d * rest) - slope) / (2 * d)


def newton_in_x(A: Any, b: Array, x: Array) -> Array:
    return x - np.linalg.solve(nc.jacobian(A, x), nc.apply(A, x) - b)


def beside_ours(A: Array, b: Array) -> Iterator[list[str]]:
    x0 = np.full(len(b), 10.0)
    pairs: dict[str, Any] = {}
    pairs |= {"`nc.apply`, beside `A @ x @ x`": (lambda: nc.apply(A, x0), lambda: A @ x0 @ x0)}
    for step in (jacobi, newton_in_x):
        runs = (
            partial(nc.iterate, step, A, b, x0),
            partial(getattr(nc.methods, step.__name__), A, b, x0),
        )
        theirs, ours = (run_method() for run_method in runs)
        if not (theirs.success and theirs.nit == ours.nit):
            raise SystemExit(f"The reader's {ours.method} is another method than ours.")
        pairs[f"{ours.method}, {ours.nit} iterations"] = runs
    for name, pair in pairs.items():
        (first, _), (second, _) = best_times(list(pair), 7, 4)
        yield [name, f"{1e3 * first:.1f}", f"{1e3 * second:.1f}", f"{first / second:.2f}"]


def main() -> None:
    header = ["method", "iterations", "judged, ms", "not judged, ms"]
    table("A point source on a 20 × 20 grid", header, rows(*point_source(20)))
    dense = nc.gallery.random_system(3, 100, b_density=1, rng=0)
    table("A dense system with (m, n) = (3, 100) and b > 0", header, rows(*dense))
    large = nc.gallery.random_system(3, 200, b_density=1, rng=0)
    header = ["", "the reader's, ms", "ours, ms", "ratio"]
    table("A reader's method beside ours, at (m, n) = (3, 200)", header, beside_ours(*large))
