"""Linear systems with a Jacobian: LU where it stays sparse, and Krylov iterations elsewhere."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError
from scipy import sparse
from scipy.sparse import csgraph, linalg

from ..kernels.tensor import Array, Matrix

Solve = Callable[[Array], Array]

ALWAYS_LU = 500  # up to this size LU is the fastest, even if it fills in completely
# Bounds on size · bandwidth², the work of a banded LU. A 2-D grid's LU is far below that estimate.
CHEAP_LU = 3e9  # worth trying before a long Krylov iteration
AFFORDABLE_LU = 1e11  # the last resort


class LinearSolver:
    """Solves a sequence of similar systems, and remembers if LU suits them.

    `rtol` is the accuracy of a Krylov solve. A sparse M-matrix is not pivoted: the substitutions
    then only add positive numbers, so that tiny components keep their digits.
    """

    def __init__(self, rtol: float = 1e-10, *, m_matrix: bool = True) -> None:
        self.rtol, self.m_matrix = rtol, m_matrix
        self.lu_suits: bool | None = None

    def prepare(self, matrix: Matrix, shift: float = 0.0, *, reused: bool = False) -> Solve:
        """The function rhs ↦ (matrix + shift·I)⁻¹ rhs, which raises LinAlgError if it fails."""
        if sparse.issparse(matrix):
            if self.lu_suits is None:
                self.lu_suits = matrix.shape[0] <= ALWAYS_LU or _is_narrow(matrix)
            return _SparseSystem(self, matrix, shift).solve
        if shift:
            matrix = matrix + shift * np.eye(len(matrix))
        # Keeping the factors would need SciPy's LAPACK, whose threads fight with NumPy's.
        if not reused:
            return lambda rhs: _finite(np.linalg.solve(matrix, rhs))
        inverse = np.linalg.inv(matrix)
        return lambda rhs: _finite(inverse @ rhs)


class _SparseSystem:
    """One sparse matrix, and the ways to solve with it that have not yet failed."""

    def __init__(self, solver: LinearSolver, matrix: Matrix, shift: float) -> None:
        self.solver = solver
        self.matrix = matrix
        self.shift = shift
        self.ways = ["short BiCGSTAB", "cheap LU", "long BiCGSTAB", "GMRES", "costly LU"]

    def solve(self, rhs: Array) -> Array:
        while len(self.ways) > 1 and not self.solver.lu_suits:
            try:
                return self._solve_by(self.ways[0], rhs)
            except LinAlgError:
                del self.ways[0]
        return self._lu_if_it_fits(rhs, AFFORDABLE_LU)

    def _solve_by(self, way: str, rhs: Array) -> Array:
        if way == "short BiCGSTAB":  # enough when the unknowns are well mixed
            return self._bicgstab(rhs, 40)
        if way == "cheap LU":
            return self._lu_if_it_fits(rhs, CHEAP_LU)
        if way == "long BiCGSTAB":  # enough for a 3-D grid
            return self._bicgstab(rhs, 15 * round(len(rhs) ** (1 / 3)))
        return self._tree_gmres(rhs)

    @cached_property
    def _whole(self) -> Matrix:
        whole = sparse.csc_array(self.matrix + self.shift * sparse.eye_array(self.matrix.shape[0]))
        _finite(whole.data)
        return whole

    @cached_property
    def _factors(self) -> Solve:
        return self._lu(self._whole, "MMD_AT_PLUS_A")

    @cached_property
    def _tree(self) -> tuple[Matrix, Solve]:
        """The matrix with a unit diagonal, and the inverse of its strongest links that form a tree.

        A tree never fills in.
        """
        scaled = sparse.csr_array(
            sparse.diags_array(_finite(1 / self._whole.diagonal())) @ self._whole
        )
        tree = csgraph.minimum_spanning_tree(-abs(scaled) - abs(scaled.T))
        kept = (tree + tree.T + sparse.eye_array(scaled.shape[0])) != 0
        return scaled, self._lu(sparse.csc_array(scaled.multiply(kept)), "COLAMD")

    def _lu_if_it_fits(self, rhs: Array, most_work: float) -> Array:
        if not self.solver.lu_suits:
            self.solver.lu_suits = _lu_fits(self._whole, most_work)
        if not self.solver.lu_suits:
            raise LinAlgError("the Krylov iteration did not converge, and LU would fill in")
        return _finite(self._factors(rhs))

    def _lu(self, matrix: Matrix, ordering: str) -> Solve:
        # SuperLU can crash the whole process on a matrix whose pattern alone makes it singular.
        if not matrix.diagonal().all() and csgraph.structural_rank(matrix) < matrix.shape[0]:
            raise LinAlgError("singular matrix")
        threshold = 0.0 if self.solver.m_matrix else 0.1
        try:
            return linalg.splu(matrix, ordering, threshold, options={"SymmetricMode": True}).solve
        except RuntimeError as error:
            raise LinAlgError("singular matrix") from error

    def _bicgstab(self, rhs: Array, steps: int) -> Array:
        rows = 1.0 if self.shift else self.matrix.diagonal()  # a shifted matrix comes scaled

        def product(v: Array) -> Array:
            return (self.matrix @ v + self.shift * v) / rows

        return self._krylov(linalg.bicgstab, product, rhs / rows, maxiter=steps)

    def _tree_gmres(self, rhs: Array) -> Array:
        scaled, inverse = self._tree

        def product(v: Array) -> Array:
            return scaled @ inverse(v)

        rhs = rhs / self._whole.diagonal()
        return _finite(inverse(self._krylov(linalg.gmres, product, rhs, restart=50, maxiter=20)))

    def _krylov(self, method: Any, product: Solve, rhs: Array, **limits: int) -> Array:
        unit = np.abs(_finite(rhs)).max() or 1.0
        operator = linalg.LinearOperator((len(rhs), len(rhs)), product, dtype=float)
        solution, failed = method(operator, rhs / unit, rtol=self.solver.rtol, **limits)
        if failed:
            raise LinAlgError("the Krylov iteration did not converge")
        return _finite(solution * unit)


def _is_narrow(matrix: Matrix) -> bool:
    """Whether the matrix is banded like a 2-D grid. Its first rows usually say no, and cheaply."""
    each = np.arange(matrix.shape[0])
    widest = 3 * len(each) ** 0.5
    return _bandwidth(matrix[:99], each) <= widest and _bandwidth(matrix, each) <= widest


def _lu_fits(matrix: Matrix, most_work: float) -> bool:
    order = csgraph.reverse_cuthill_mckee(abs(matrix) + abs(matrix.T), symmetric_mode=True)
    size = len(order)
    width = _bandwidth(matrix, np.argsort(order))
    return width <= 3 * size**0.5 or size * width**2 <= most_work


def _bandwidth(matrix: Matrix, position: Array) -> float:
    """The bandwidth with the unknowns at these positions. A 2-D grid's is about √n."""
    links = matrix.tocoo(copy=False)
    return float(np.abs(position.take(links.row) - position.take(links.col)).max(initial=0))


def _finite(values: Array) -> Array:
    if not np.isfinite(values).all():
        raise LinAlgError("singular matrix")
    return values


def scale_and_shift(matrix: Matrix, factor: float, diagonal: Array) -> Matrix:
    """Factor · matrix + diag(diagonal), dense or sparse like the matrix."""
    if sparse.issparse(matrix):
        return factor * matrix + sparse.diags_array(diagonal)
    return factor * matrix + np.diag(diagonal)
