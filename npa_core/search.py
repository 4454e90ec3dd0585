"""The search for every closed and grounded set."""

from itertools import product

import numpy as np
from scipy.sparse import csgraph

from .kernels.sparse import SparseKernel
from .kernels.tensor import Array, Tensor, Terms
from .supports import closure, dependency_graph, largest_grounded

# The search may visit about this many terms for each solution that the limit allows.
WORK_PER_SOLUTION = 3000
WORK_PER_BRANCH = 400  # what a branch costs however few terms there are


class TooManySolutions(ValueError):
    """The list of solutions would pass `limit`, or the search for them is too long.

    Examples
    --------
    >>> import npa_core as nc
    >>> try:
    ...     nc.all_solutions(*nc.gallery.switches(20))
    ... except nc.TooManySolutions as error:
    ...     print(error)
    The system has more than limit = 1000 nonnegative solutions. ...
    """


def all_supports(A: Tensor, sources: Array, limit: int) -> list[Array]:
    """The supports of all nonnegative solutions, as sorted indices, sparsest first."""
    smallest = closure(A, sources)
    largest = largest_grounded(A, np.ones(A.dim, dtype=bool), smallest)
    undecided = np.flatnonzero(largest & ~smallest)
    supports = [np.flatnonzero(smallest)]
    if not len(undecided):
        return supports
    pattern = _open_questions(A, undecided, largest)
    # Parts that do not touch are decided independently, and each has at least two choices.
    count, part_of = csgraph.connected_components(dependency_graph(pattern)[1:, 1:], directed=False)
    total = 2**count
    choices = []
    for part in range(count):
        if total > limit:
            break
        members = np.flatnonzero(part_of == part)
        found = _branch(pattern.restrict(np.r_[0, members + 1]), limit)
        choices.append([undecided[members[inside[1:]]] for inside in found])
        total = total // 2 * len(found)
    if total > limit:
        raise TooManySolutions(
            f"The system has more than limit = {limit} nonnegative solutions. Raise the limit, "
            "or use nc.solve for the minimal and the maximal one."
        )
    supports = [np.sort(np.concatenate(parts)) for parts in product(supports, *choices)]
    return sorted(supports, key=lambda support: (len(support), support.tolist()))


def _pattern(entries: Array, dim: int) -> Tensor:
    """The tensor with a term for each distinct column (row, tail) of `entries`."""
    entries = np.ascontiguousarray(np.unique(entries, axis=1))
    return SparseKernel(np.ones(dim), Terms(entries[0], entries[1:], np.ones(entries.shape[1])))


def _open_questions(A: Tensor, undecided: Array, largest: Array) -> Tensor:
    """The terms among the undecided indices, with all the certain ones merged into index 0."""
    renamed = np.zeros(A.dim, dtype=int)
    renamed[undecided] = np.arange(1, len(undecided) + 1)
    rows, tails, _ = A.terms(undecided)
    entries = np.vstack([renamed[rows], np.sort(renamed[tails], axis=0)])
    return _pattern(entries[:, largest[tails].all(axis=0)], len(undecided) + 1)


def _with_requirements(A: Tensor) -> Tensor:
    """Add a term from i to j wherever j is in every tail of row i, since i then needs j."""
    rows, tails, _ = A.terms(np.arange(A.dim))
    distinct = np.diff(tails, axis=0, prepend=-1) != 0  # the tails are sorted
    pairs, counts = np.unique((rows * A.dim + tails)[distinct], return_counts=True)
    i, j = np.divmod(pairs, A.dim)
    in_every_tail = counts == np.bincount(rows)[i]
    i, j = i[in_every_tail], j[in_every_tail]
    needs = np.vstack([j] + [i] * len(tails))[:, i != j]
    return _pattern(np.hstack([np.vstack([rows, tails]), needs]), A.dim)


def _branch(A: Tensor, limit: int) -> list[Array]:
    """The closed sets that are grounded in index 0; or some of them, if more than `limit`."""
    rules = _with_requirements(A)
    found = {}
    source = np.arange(A.dim) == 0
    everything = np.ones(A.dim, dtype=bool)
    stack = [(source, everything)]  # a closed set that must be in, a grounded set that may be
    work = WORK_PER_BRANCH + len(A.terms(np.arange(A.dim)).rows)
    for _ in range(10 + max(limit, 1000) * WORK_PER_SOLUTION // work):
        needed, allowed = stack.pop()
        # Either end may be a solution already. Counting it now reaches the limit sooner.
        if (closure(A, allowed) == allowed).all():
            found[np.packbits(allowed).tobytes()] = allowed
        if (largest_grounded(A, needed, source) == needed).all():
            found[np.packbits(needed).tobytes()] = needed
        open_indices = np.flatnonzero(allowed & ~needed)
        if len(open_indices) > 1:  # take one in, or leave it out
            chosen = np.arange(A.dim) == open_indices[len(open_indices) // 2]
            taken = (closure(rules, needed | chosen), allowed)
            left = (needed, largest_grounded(A, allowed & ~chosen, source))
            for low, high in (taken, left):
                if (low <= high).all():
                    stack.append((low, high))
        if not stack or len(found) > limit:
            return list(found.values())
    raise TooManySolutions(
        f"The search for all solutions reached its work limit, with {len(found)} found so far. "
        "A larger limit allows a longer search; nc.solve gives the minimal and the maximal one."
    )
