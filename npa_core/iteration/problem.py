"""A checked system as a method sees it: its scale, its starts and its residual."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..checks.arrays import as_vector
from ..kernels.inputs import TensorLike
from ..kernels.packed import packed
from ..kernels.tensor import EPS, Array
from ..structure import checked_system, find_certificate
from .known import KnownSolutions

# Without an allowance for rounding, NPA's line searches stall.
ROUNDING = 8 * EPS  # F_i counts as zero within this fraction of the size of its terms
LEFT_OVER = 1e-13  # and this much is all that rounding leaves of F_i in a computed solution


class Evaluation(NamedTuple):
    """A point x, F(x), and the size |A| x^(m-1) + b of the terms that F is summed from."""

    x: Array
    F: Array
    size: Array

    def imbalance(self) -> Array:
        """Each F_i as a fraction of the size of its terms."""
        return np.nan_to_num(self.F / np.where(self.size > 0, self.size, 1), nan=1)

    def backward_error(self) -> float:
        return float(np.abs(self.imbalance()).max())


class Problem:
    """A nonsingular M-tensor A and b ≥ 0. Residuals are divided by `kappa`."""

    def __init__(self, A: TensorLike, b: ArrayLike, scale: bool) -> None:
        self.unpacked, self.b = checked_system(A, b)
        with np.errstate(all="ignore"):
            self.A = packed(self.unpacked)  # faster for F and F′, which is all that a step needs
        self.known = KnownSolutions(self.unpacked, self.b)
        # HM and QCA compare A with I, so where κ comes from b they rescale x rather than A.
        self.kappa = self.unit_of_A = self.unit_of_x = 1.0
        if scale:
            root = 1 / (self.A.order - 1)
            self.unit_of_A = max(self.A.diagonal.max(), -self.A.off_diagonal_min())
            self.kappa = max(self.unit_of_A, self.b.max())
            self.unit_of_x = float(self.kappa**root) / float(self.unit_of_A**root)

    def evaluate(self, x: Array, inflow: Array | None = None) -> Evaluation:
        own = self.A.diagonal * x ** (self.A.order - 1)
        if inflow is None:
            inflow = self.A.inflow(x)
        return Evaluation(x, own - inflow - self.b, np.abs(own) + np.abs(inflow) + self.b)

    def start(self, x0: ArrayLike | None, default: Callable[[], Array]) -> Array:
        """A checked copy of x0, or else the method's default."""
        if x0 is not None:
            return as_vector(x0, self.A.dim, "x0", nonnegative=True)
        with np.errstate(all="ignore"):
            return default()

    def zero_start(self) -> Array:
        return np.zeros(self.A.dim)

    def diagonal_start(self) -> Array:
        """The solution of the scaled system with the identity in the place of A."""
        return (self.b / self.unit_of_A) ** (1 / (self.A.order - 1))

    def upper_start(self) -> Array:
        """A positive point with F ≥ 0: a multiple of the certificate."""
        x = find_certificate(self.unpacked)
        if x is None:
            return np.ones(self.A.dim)
        shortfall = np.max(self.b / self.unpacked.apply(x))
        if shortfall == 0:
            return x
        return x * shortfall ** (1 / (self.A.order - 1))
