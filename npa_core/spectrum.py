"""The spectral radius of a nonnegative tensor, reducible or periodic too.

For x > 0 the ratios (B x^(m-1))_i / x_i^(m-1) bracket ρ(B) (Collatz and Wielandt). On an
irreducible block the bracket closes at the Perron vector, and ρ(B) is the largest block's.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError
from scipy.sparse import csgraph

from .checks.arrays import entry_name
from .kernels.inputs import TensorLike, as_tensor, find_entry
from .kernels.sparse import SparseKernel
from .kernels.tensor import Array, Tensor, Terms
from .newton_in_y.balance import Balance, Point
from .newton_in_y.linear import LinearSolver, scale_and_shift
from .supports import dependency_graph, sustained

MAX_STEPS = 500


class Blocks(NamedTuple):
    """Irreducible blocks that are worked on together. No term of `tensor` links two of them."""

    members: Array
    tensor: Tensor
    labels: Array  # for each member, the number of its block


class Bracket(NamedTuple):
    """Logarithms: no ratio is above `high`, and at `point` on `members` none is below `low`."""

    low: float
    high: float
    members: Array
    point: Point


def spectral_radius(B: TensorLike) -> float:
    """Compute ρ(B), the largest modulus of an eigenvalue of a nonnegative tensor.

    Parameters
    ----------
    B : array_like or SparseTensor
        A square tensor with no negative entry. It may be reducible or periodic.

    Returns
    -------
    float
        The largest λ for which B x^(m-1) = λ x^[m-1] has a nonzero solution x ≥ 0.

    Notes
    -----
    For x > 0 the ratios (B x^(m-1))_i / x_i^(m-1) bracket ρ(B). On each irreducible block, Newton's
    and Noda's steps close that bracket.

    Examples
    --------
    >>> import npa_core as nc
    >>> round(nc.spectral_radius([[[0, 0], [0, 9]], [[4, 0], [0, 0]]]), 10)
    6.0
    """
    tensor = as_tensor(B, "B")
    if tensor.off_diagonal_min() < 0 or tensor.diagonal.min() < 0:
        index, value = find_entry(tensor, lambda values: values < 0, diagonal=True) or ((), 0)
        raise ValueError(f"{entry_name('B', index)} = {value:g} is negative, but B must be ≥ 0.")
    radius = float(tensor.diagonal.max())
    with np.errstate(all="ignore"):
        bounds = tensor.diagonal - tensor.row_sums
        for blocks in irreducible_blocks(tensor):
            if bounds[blocks.members].max() > radius:
                *_, last = perron_brackets(blocks, tensor.diagonal, np.ones(tensor.dim))
                radius = max(radius, float(np.exp((last.low + last.high) / 2)))
    return radius


def irreducible_blocks(A: Tensor, among: Array | None = None) -> Iterator[Blocks]:
    """The strongly connected blocks of two or more indices, each without the terms that leave it.

    Dropping those terms can cut a block apart, so each piece is split again. Small blocks travel
    in batches, so that thousands of them need no Python loop.
    """
    members = np.arange(A.dim) if among is None else among
    pieces = [(members, np.zeros(len(members), dtype=int))]
    batch = 1 + A.dim // 8
    while pieces:  # every piece is smaller, or more finely split, than the one it came from
        members, labels = pieces.pop()
        block = A.restrict(members)
        if labels.min() < labels.max():  # drop the terms that link two pieces
            rows, tails, weights = block.terms(np.arange(block.dim))
            inner = (labels[tails] == labels[rows]).all(axis=0)
            block = SparseKernel(
                block.diagonal, Terms(rows[inner], tails[:, inner], weights[inner])
            )
        everyone = np.ones(block.dim, dtype=bool)
        fed = sustained(block, everyone, ~everyone)
        if not fed.all():
            if fed.any():
                pieces.append((members[fed], labels[fed]))
            continue
        count, finer = csgraph.connected_components(dependency_graph(block), connection="strong")
        if count == len(np.unique(labels)):
            yield Blocks(members, block, finer)
            continue
        batches = _batch_numbers(np.bincount(finer), batch)[finer]
        for number in np.unique(batches):
            chosen = batches == number
            pieces.append((members[chosen], finer[chosen]))


def _batch_numbers(sizes: Array, batch: int) -> Array:
    """Give each block the number of its batch.

    Small blocks share a number, about `batch` indices at a time. A large one has its own.
    """
    is_small = sizes < batch
    shared = np.cumsum(np.where(is_small, sizes, 0)) // batch
    own = -1 - np.arange(len(sizes))
    return np.where(is_small, shared, own)


class _Trial(NamedTuple):
    point: Point
    balance: Balance
    ratios: Array  # as logarithms


class _Perron:
    """Steps towards the Perron vectors of several blocks at once."""

    def __init__(self, blocks: Blocks, own: Array, divisors: Array) -> None:
        self.A = blocks.tensor
        self.labels = blocks.labels
        self.sizes = np.bincount(blocks.labels)
        self.divisors = divisors
        self.own_level = np.log(own / divisors)
        self.solver = LinearSolver(rtol=1e-6)

    def largest(self, values: Array) -> Array:
        """For each member, the largest value in its block."""
        tops = np.full(len(self.sizes), -np.inf)
        np.maximum.at(tops, self.labels, values)
        return tops[self.labels]

    def smallest(self, values: Array) -> Array:
        return -self.largest(-values)

    def centred(self, values: Array) -> Array:
        means = np.bincount(self.labels, values) / self.sizes
        return values - means[self.labels]

    def moved(self, point: Point, change: Array) -> _Trial:
        """The point whose log y is larger by `change`, up to a factor for each block."""
        point = point.times_exp(self.centred(change) / (self.A.order - 1)).centred()
        balance = Balance(self.A, self.divisors, point)
        return _Trial(point, balance, np.logaddexp(self.own_level, balance.level))

    def newton_step(self, at: _Trial, damping: Array) -> tuple[_Trial, Array]:
        """Newton's step in log y undoes bad scaling at once. Damping keeps it from overshooting.

        A block takes it only if its bracket gets no worse. Their members are returned too.
        """
        weights = np.exp(at.balance.level - at.ratios)
        matrix = scale_and_shift(at.balance.shares(weights), -1, weights + damping)
        try:
            change = self.solver.prepare(matrix)(self.centred(at.ratios))
        except LinAlgError:
            return at, np.zeros(self.A.dim, dtype=bool)
        trial = self.moved(at.point, change)
        highs = self.largest(at.ratios)
        lows = self.smallest(at.ratios)
        new_highs = self.largest(trial.ratios)
        new_lows = self.smallest(trial.ratios)
        better = (new_highs <= highs + 1e-15) & (new_highs - new_lows <= highs - lows)
        if better.all():
            return trial, better
        if better.any():
            return self.moved(at.point, np.where(better, change, 0)), better
        return at, better

    def noda_step(self, at: _Trial) -> _Trial:
        """A step of inverse iteration, shifted by the upper bound. It always lowers that bound."""
        highs = self.largest(at.ratios)
        weights = np.exp(at.balance.level - highs)
        slack = weights - np.expm1(at.ratios - highs) + 1e-14
        matrix = scale_and_shift(at.balance.shares(weights), -1, slack)
        try:
            growth = self.solver.prepare(matrix)(np.ones(self.A.dim))
        except LinAlgError:
            return at
        is_usable = self.smallest(growth) > 0
        return self.moved(at.point, np.log(np.where(is_usable, growth, 1)))


def perron_brackets(blocks: Blocks, own: Array, divisors: Array) -> Iterator[Bracket]:
    """Brackets for the largest Perron value of (own_i y_i + |inflow_i|) / (divisors_i y_i).

    `own` and `divisors` belong to the whole tensor, not to the blocks alone.
    """
    members, A, labels = blocks
    own, divisors = own[members], divisors[members]
    perron = _Perron(blocks, own, divisors)
    at = perron.moved(Point.of(np.ones(A.dim)), np.zeros(A.dim))
    best = Bracket(-np.inf, np.inf, members, at.point)
    damping = np.ones(A.dim)
    for _ in range(MAX_STEPS):
        last = best
        lows = perron.smallest(at.ratios)
        highs = perron.largest(at.ratios)
        best = best._replace(high=highs.max())
        if lows.max() >= best.low:
            top = labels == labels[lows.argmax()]
            on_top = Point(at.point.mantissas[top], at.point.exponents[top])
            best = Bracket(lows.max(), best.high, members[top], on_top)
        near = at.ratios > best.high - 1e-3
        if last.high - best.high < 1e-13 and near.mean() < 0.5:
            # The far ends of a long Perron vector settle slowly. Without them, ρ is no larger.
            for core in irreducible_blocks(A, np.flatnonzero(near)):
                *_, inner = perron_brackets(core, own, divisors)
                if inner.low > best.low:
                    best = Bracket(inner.low, best.high, members[inner.members], inner.point)
        yield best
        width = best.high - best.low
        unit = max(1, abs(best.high))
        has_stalled = last.high - last.low <= width <= 1e-12 * unit
        if width <= 2e-15 * unit or has_stalled:
            return
        at, better = perron.newton_step(at, damping)
        damping = np.clip(damping * np.where(better, 0.1, 10), 1e-12, 1)
        if not better[highs >= best.low].all():
            at = perron.noda_step(at)
            at = perron.moved(at.point, at.ratios / 2)  # half a power step: no period stalls it
    raise LinAlgError(
        f"The spectral radius of a block was not settled in {MAX_STEPS} steps. "
        f"It lies between {np.exp(best.low):.15g} and {np.exp(best.high):.15g}."
    )
