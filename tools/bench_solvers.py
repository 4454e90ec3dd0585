"""Our solvers beside SciPy's, on the same problems. Run `python start.py bench` on a quiet machine.

The peers get our kernels, ready built, the exact Jacobian and an informed start, for which they are
charged. Our times include the input checks.
"""

import platform
import tracemalloc
from functools import partial
from typing import Any

import numpy as np
import scipy
from scipy import optimize, sparse
from scipy.sparse.linalg import cg, splu, spsolve

import npa_core as nc
from npa_core.kernels.inputs import as_tensor
from npa_core.kernels.packed import packed

from .report import table
from .timing import best_time, best_times

DENSE_SIZES = [(3, 200), (3, 400), (4, 50), (5, 20)]
SPARSE_PEERS = [("df-sane", 1e-10), ("df-sane", 1e-14), ("krylov", 1e-10)]
SPARSE_SIZES = [(10**4, 10**5, 1), (10**5, 10**6, 1), (10**5, 10**7, 1), (10**5, 10**6, 0.4)]


def peak_bytes(work: Any) -> Any:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def peer_problem(tensor: Any, b: Any, kappa: float = 1.0) -> tuple[Any, Any]:
    return lambda x: (tensor.apply(x) - b) / kappa, lambda x: tensor.jacobian(x) / kappa


def informed_start(tensor: Any, b: Any) -> Any:
    """The solution if every term saw the same y = x^[m-1], with that y chosen to balance Σ F."""
    g, d = tensor.apply(np.ones(tensor.dim)), tensor.diagonal
    return ((b + (d - g) * b.sum() / g.sum()) / d) ** (1 / (tensor.order - 1))


def difference(ours: Any, theirs: Any, allowed: float) -> Any:
    """The largest difference between two answers, relative to their size."""
    if not ours.success:
        raise SystemExit(f"We failed: {ours.message}")
    gap = np.abs(ours.x - theirs).max() / ours.x.max()
    if not gap <= allowed:
        raise SystemExit(f"The answers differ by {gap:.1e}.")
    return f"{gap:.0e}"


def dense_problem(m: int, n: int) -> Any:
    A, b = nc.gallery.random_system(m, n, rng=0)
    x0 = np.full(n, 10.0)
    return A, b, x0, lambda: A.reshape(-1, n) @ x0, *peer_problem(as_tensor(A), b, np.abs(A).max())


def dense_solve(m: int, n: int) -> Any:
    A, b, _, a_pass, F, J = dense_problem(m, n)
    tensor = as_tensor(A)
    contestants = [
        a_pass,
        lambda: nc.solve(A, b),
        lambda: optimize.root(F, informed_start(tensor, b), jac=J, method="hybr"),
    ]
    (one_pass, _), (ours, result), (theirs, peer) = best_times(contestants, 6, 4)
    memory = peak_bytes(lambda: nc.solve(A, b)) / A.nbytes
    passes = f"{ours / one_pass:.1f}", f"{theirs / one_pass:.0f}"
    ratio, gap = f"{theirs / ours:.1f}×", difference(result, peer.x, 1e-6)
    return (m, n), f"{one_pass * 1e3:.2f}", *passes, ratio, gap, f"{memory:.0%}"


class Reached(Exception):
    """Stops `least_squares` at NPA's tolerance, which none of its own tests measures."""


def least_squares_to(tol: float, F: Any, J: Any, x0: Any) -> Any:
    def watched(x: Any) -> Any:
        values = F(x)
        if np.linalg.norm(values) <= tol:
            raise Reached(x)
        return values

    try:
        optimize.least_squares(watched, x0, J, gtol=None)
    except Reached as reached:
        return reached.args[0]
    raise SystemExit("least_squares did not reach the tolerance.")


def dense_npa(m: int, n: int) -> Any:
    A, b, x0, a_pass, F, J = dense_problem(m, n)
    tensor, kappa = as_tensor(A), np.abs(A).max()
    contestants = [
        a_pass,
        lambda: nc.npa(A, b, x0, tol=1e-8),
        lambda: least_squares_to(1e-8, F, J, x0),
        lambda: least_squares_to(1e-8, *peer_problem(packed(tensor), b, kappa), x0),
    ]
    (one_pass, _), (ours, result), (plain, x), (tuned, _) = best_times(contestants, 3, 3)
    memory = peak_bytes(lambda: nc.npa(A, b, x0, tol=1e-8)) / A.nbytes
    peers = [f"{peer / one_pass:.0f} ({peer / ours:.1f}×)" for peer in (plain, tuned)]
    return (
        (m, n),
        result.nit,
        f"{ours / one_pass:.0f}",
        *peers,
        difference(result, x, 1e-3),
        f"{memory:.0%}",
    )


def sparse_solve(n: int, entries: int, b_density: float) -> Any:
    A, b = nc.gallery.random_sparse(3, n, entries, b_density=b_density, rng=0)
    tensor = as_tensor(A)

    def peer(method: str, tol: float) -> Any:
        """Run a solver of SciPy's.

        It stops when a Jacobi step would move no x_i by `tol` times the largest.
        """
        x0 = informed_start(tensor, b)
        options = {"fatol": tol * x0.max()}
        if method == "df-sane":
            options |= {"ftol": 0, "fnorm": lambda F: np.abs(F).max()}
        return optimize.root(step, x0, method=method, options=options).x

    def step(x: Any) -> Any:
        return (tensor.apply(x) - b) / (2 * tensor.diagonal * np.maximum(x, 1e-100))

    contestants = [partial(nc.solve, A, b), *(partial(peer, *each) for each in SPARSE_PEERS)]
    (ours, result), *peers = best_times(contestants, 3, 2)
    memory = peak_bytes(lambda: nc.solve(A, b)) / A.nnz
    # A peer may reach a true zero only to the square root of its tolerance.
    gap = max((difference(result, x, 1e-4) for _, x in peers), key=float)
    ratios = [f"{theirs:.3f} ({theirs / ours:.1f}×)" for theirs, _ in peers]
    return (
        f"{n:,}",
        f"{entries:,}",
        f"{b_density:.0%}",
        f"{ours:.3f}",
        *ratios,
        gap,
        f"{memory:.0f}",
    )


def cube_solve(side: int, shift: float) -> Any:
    """The Neumann Laplacian plus a multiple of I, against the best direct and iterative solvers."""
    links, middle = -np.ones(side - 1), np.r_[1.0, np.full(side - 2, 2), 1]
    T = sparse.diags_array([links, middle, links], offsets=[-1, 0, 1])
    A = sparse.csc_array(
        sparse.kronsum(sparse.kronsum(T, T), T) + shift * sparse.eye_array(side**3)
    )
    b = np.random.default_rng(0).random(side**3)
    (ours, result), (theirs, (x, _)) = best_times(
        [lambda: nc.solve(A, b), lambda: cg(A, b, rtol=1e-10)], 2, 1
    )
    direct = best_time(lambda: spsolve(A, b, "MMD_AT_PLUS_A"), 1)[0] if side < 30 else None
    peers = [f"{it:.3f} ({it / ours:.2f}×)" if it else "not run" for it in (direct, theirs)]
    return f"{side}³", f"{shift:g}", f"{ours:.3f}", *peers, difference(result, x, 1e-6)


def grid_solve(side: int) -> Any:
    A, b = nc.gallery.klein_gordon(np.full((side - 2, side - 2), 10.0))
    ours, result = best_time(lambda: nc.solve(A, b), 3)
    J = sparse.csc_array(nc.jacobian(A, result.x))
    lu, factors = best_time(lambda: splu(J), 3)
    tuned, _ = best_time(lambda: splu(J, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}), 3)
    gap = difference(result, result.x - factors.solve(nc.apply(A, result.x) - b), 1e-10)
    return (
        f"{side} × {side}",
        result.nit,
        f"{ours:.2f}",
        f"{ours / lu:.1f}",
        f"{ours / tuned:.1f}",
        gap,
    )


def chain_solve(n: int) -> Any:
    i = np.arange(n)
    indices = np.r_[np.c_[i, i, i], np.c_[i[1:], i[:-1], i[:-1]]]
    A = nc.SparseTensor(indices, np.r_[np.ones(n), np.full(n - 1, -0.9999)], n)
    ours, result = best_time(lambda: nc.solve(A, i == 0), 3)
    return f"{n:,}", f"{ours:.3f}", difference(result, 0.9999 ** (i / 2), 1e-10)


def main() -> None:
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}")
    table(
        "Dense `solve` against `root` (hybr)",
        [
            "(m, n)",
            "pass, ms",
            "`solve`, passes",
            "hybr, passes",
            "speed-up",
            "difference",
            "memory / A",
        ],
        (dense_solve(*size) for size in DENSE_SIZES),
    )
    table(
        "Dense `npa` against `least_squares`",
        [
            "(m, n)",
            "iterations",
            "`npa`, passes",
            "peer, plain kernels",
            "peer, packed kernels",
            "difference",
            "memory / A",
        ],
        (dense_npa(*size) for size in DENSE_SIZES),
    )
    table(
        "Sparse `solve` against `root`, order 3",
        [
            "n",
            "entries",
            "b > 0",
            "`solve`, s",
            *(f"{method} to {tol:g}, s" for method, tol in SPARSE_PEERS),
            "difference",
            "bytes / entry",
        ],
        (sparse_solve(*size) for size in SPARSE_SIZES),
    )
    table(
        "`solve` on a 2-D grid, order 4",
        ["grid", "steps", "`solve`, s", "in default LUs", "in tuned LUs", "next Newton step"],
        (grid_solve(side) for side in [300]),
    )
    table(
        "`solve` on a 3-D grid, order 2",
        ["grid", "shift", "`solve`, s", "`spsolve`, s", "`cg`, s", "difference"],
        (cube_solve(*size) for size in [(22, 1e-6), (50, 1e-2), (50, 1e-6)]),
    )
    table(
        "`solve` on a dependency chain, order 3",
        ["n", "`solve`, s", "error"],
        (chain_solve(n) for n in [10**4, 10**5, 10**6]),
    )


if __name__ == "__main__":
    main()
