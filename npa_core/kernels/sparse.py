"""Kernels for a sparse tensor. Time and memory are linear in the number of terms."""

from functools import cached_property

import numpy as np
from scipy import sparse

from .tensor import Array, Matrix, Tensor, Terms, products_of_others, shifted_by_row_max


class SparseKernel(Tensor):
    """A diagonal and a list of terms, sorted by row."""

    sweeps_per_loop = 30

    def __init__(self, diagonal: Array, terms: Terms) -> None:
        self.diagonal = diagonal
        self.rows, self.tails, self.weights = terms
        self.order = len(self.tails) + 1
        self.dim = len(diagonal)
        self._counts = np.bincount(self.rows, minlength=self.dim)
        self._starts = np.concatenate([[0], np.cumsum(self._counts)])
        self._fed_rows = np.flatnonzero(self._counts)
        self._latest: tuple[Array, Array] | None = None

    @classmethod
    def from_entries(cls, indices: Array, values: Array, dim: int) -> "SparseKernel":
        """Make the kernel from the sorted, distinct coordinates of a `SparseTensor`."""
        rows, *tails = indices.T
        is_term = np.logical_or.reduce([tail != rows for tail in tails])
        diagonal = np.zeros(dim)
        own = np.flatnonzero(~is_term)
        terms = np.flatnonzero(is_term)
        diagonal[rows[own]] = values[own]
        entries = indices.T.take(terms, axis=1, mode="clip")
        return cls(diagonal, Terms(entries[0], entries[1:], -values.take(terms)))

    def _term_values(self, x: Array) -> Array:
        """Each term at x, remembered: F and F′ are usually wanted at the same point."""
        if self._latest is None or (self._latest[0] != x).any():
            values = self.weights.copy()
            for tail in self.tails:
                values *= x.take(tail, mode="clip")  # the indices are checked, and this is faster
            self._latest = (x.copy(), values)
        return self._latest[1]

    def inflow(self, x: Array) -> Array:
        total = np.zeros(self.dim)
        total[self._fed_rows] = np.add.reduceat(self._term_values(x), self._starts[self._fed_rows])
        return total

    @cached_property
    def _pattern(self) -> tuple[Array, Array]:
        small = max(self.tails.size, self.dim) < 2**31
        dtype = np.int32 if small else np.int64
        columns = np.empty(self.tails.shape[::-1], dtype=dtype)
        for position, tail in enumerate(self.tails):
            columns[:, position] = tail
        return columns.ravel(), (self._starts * len(self.tails)).astype(dtype)

    def _matrix(self, by_tail_position: list[Array]) -> Matrix:
        """One entry for each member of each tail. Repeats add up, so nothing needs sorting."""
        columns, starts = self._pattern
        entries = np.stack(by_tail_position, axis=1).ravel()
        # Copies, because SciPy may sort a matrix's indices in place.
        return sparse.csr_array((entries, columns.copy(), starts.copy()), (self.dim, self.dim))

    def jacobian(self, x: Array) -> Matrix:
        derivatives = [self.weights * others for others in products_of_others(x[self.tails])]
        own = (self.order - 1) * self.diagonal * x ** (self.order - 2)
        return sparse.diags_array(own, format="csr") - self._matrix(derivatives)

    def shares(self, x: Array, row_factors: Array) -> Matrix:
        each = self._term_values(x) * (row_factors / (self.order - 1)).take(self.rows)
        return self._matrix([each] * (self.order - 1))

    def row_polynomials(self, x: Array, start: int, stop: int) -> Array:
        span = slice(self._starts[start], self._starts[stop])
        rows = self.rows[span]
        tails = self.tails[:, span]
        width = self.order - 1
        own = tails == rows
        values = self.weights[span] * np.where(own, 1.0, x[tails]).prod(axis=0)
        slots = (rows - start) * width + own.sum(axis=0)
        sums = np.bincount(slots, values, minlength=(stop - start) * width)
        return sums.astype(float).reshape(-1, width)

    def majorization(self) -> Matrix:
        pure = (self.tails == self.tails[0]).all(axis=0)
        entries = (self.weights[pure], (self.rows[pure], self.tails[0, pure]))
        return sparse.diags_array(self.diagonal) - sparse.csr_array(entries, (self.dim, self.dim))

    def restrict(self, members: Array) -> Tensor:
        if len(members) == self.dim:
            return self
        rows, tails, weights = self.terms(members)
        position = np.full(self.dim, -1)
        position[members] = np.arange(len(members))
        tails = position[tails]
        inside = (tails >= 0).all(axis=0)
        terms = Terms(position[rows[inside]], tails.compress(inside, axis=1), weights[inside])
        return SparseKernel(self.diagonal[members], terms)

    def terms(self, rows: Array) -> Terms:
        counts = self._counts[rows]
        offsets = np.repeat(self._starts[rows] - (np.cumsum(counts) - counts), counts)
        chosen = offsets + np.arange(len(offsets))
        return Terms(self.rows[chosen], self.tails.take(chosen, axis=1), self.weights[chosen])

    def rescaled(self, exponents: Array) -> tuple[Tensor, Array]:
        powers = exponents[self.tails].sum(axis=0)
        weights, shifts = shifted_by_row_max(self.weights, self.rows, powers, self.dim)
        return SparseKernel(np.zeros(self.dim), Terms(self.rows, self.tails, weights)), shifts

    def off_diagonal_max(self) -> float:
        return -float(self.weights.min(initial=0))

    def off_diagonal_min(self) -> float:
        return -float(self.weights.max(initial=0))
