"""Systems that come from differential equations and from networks."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..algebra import System
from ..checks.arrays import (
    InputWarning,
    as_between,
    as_count,
    as_vector,
    real_array,
    require_finite,
)
from ..checks.limits import require_terms_fit
from ..coordinates import SparseTensor
from ..kernels.tensor import Array

EARTH_GM = 6.67e-11 * 5.98e24
EARTH_RADIUS = 6.37e6


def gravity(
    n: int, *, duration: float = 1, GM: float = EARTH_GM, c: float = EARTH_RADIUS
) -> System:
    """x″ = −GM / x² with x = c at both ends, on a grid in time (after Ding and Wei).

    The inner rows are 2 x_i³ − x_i² x_{i−1} − x_i² x_{i+1} = GM h², and the end rows x³ = c³.

    Parameters
    ----------
    n : int
        The number of equally spaced times, both ends included. At least 3.
    duration : float, default 1
        The time of flight, in seconds.
    GM : float, optional
        The gravitational constant times the mass, in m³/s². The default is the Earth's.
    c : float, optional
        The distance from the centre at both ends, in metres. The default is the Earth's radius.

    Returns
    -------
    System
        ``A, b``, where A is a `SparseTensor`.

    Examples
    --------
    To stay in the air for ten seconds, a stone must rise this many metres:

    >>> import npa_core as nc
    >>> x = nc.solve(*nc.gallery.gravity(101, duration=10)).x
    >>> round(x.max() - x[0])
    123
    """
    require_terms_fit(3 * as_count(n, "n", least=3), 4)
    h = as_between(duration, "duration", 0, np.inf) / (n - 1)
    source = np.full(n - 2, as_between(GM, "GM", 0, np.inf))
    return klein_gordon(source, order=4, boundary=as_between(c, "c", 0, np.inf), spacing=h)


def klein_gordon(
    source: ArrayLike, *, order: int = 4, boundary: float = 1.0, spacing: float | None = None
) -> System:
    """u^(m-2) Δu = −f on a grid of any dimension, with u given on its edge.

    Parameters
    ----------
    source : array_like
        The values of f at the inner points.
    order : int, default 4
        The order m of the tensor.
    boundary : float, default 1
        The value of u on the edge.
    spacing : float, optional
        The distance between grid points. By default the longest side has length 1.

    Returns
    -------
    System
        ``A, b``, where A is a `SparseTensor`. The unknowns are all points, edge included, in C
        order: reshape x to the shape of `source` plus 2.

    Examples
    --------
    >>> import npa_core as nc
    >>> A, b = nc.gallery.klein_gordon([[0, 0, 0], [0, 50, 0]])
    >>> u = nc.solve(A, b).x.reshape(4, 5)
    >>> bool(u[2, 2] == u.max() > 1)
    True
    """
    source = real_array(source, "source")
    m = as_count(order, "order", least=2)
    if source.ndim == 0 or source.size == 0:
        raise ValueError(
            f"source must hold a value for each inner point, but has shape {source.shape}."
        )
    require_finite(source, "source")
    require_terms_fit(source.size * (2 * source.ndim + 1), m)
    (boundary,) = as_vector([boundary], 1, "boundary", nonnegative=True)
    if spacing is None:
        h = 1 / (max(source.shape) + 1)
    else:
        h = as_between(spacing, "spacing", 0, np.inf)

    b = np.pad(source * h**2, 1, constant_values=boundary ** (m - 1))
    diagonal = np.pad(np.full(source.shape, 2.0 * source.ndim), 1, constant_values=1)
    grid = np.arange(b.size).reshape(b.shape)
    inner = (slice(1, -1),) * source.ndim
    centres = grid[inner].ravel()
    blocks = [np.tile(grid.reshape(-1, 1), m)]
    for axis in range(source.ndim):
        for side in (-1, 1):
            neighbours = np.roll(grid, side, axis)[inner].ravel()
            blocks.append(np.column_stack([centres] * (m - 1) + [neighbours]))
    values = np.r_[diagonal.ravel(), -np.ones(2 * source.ndim * len(centres))]
    return System(SparseTensor(np.concatenate(blocks), values, b.size), b.ravel())


@dataclass(frozen=True, eq=False)
class Hypergraph:
    """The tensor of a hypergraph, as `hypergraph` makes it, and the label of each unknown.

    Attributes
    ----------
    A : SparseTensor
        αI + L, where L is the Laplacian tensor.
    labels : tuple
        Unknown i belongs to the node ``labels[i]``.

    Examples
    --------
    >>> import npa_core as nc
    >>> graph = nc.gallery.hypergraph([("a", "b", "c"), ("b", "c", "d")])
    >>> [graph.labels[i] for i in nc.solve(*graph.system(["a", "b"])).support]
    ['a', 'b', 'c', 'd']
    """

    A: SparseTensor
    labels: tuple[Hashable, ...]

    def system(self, seeds: Iterable[Hashable] | Mapping[Hashable, float]) -> System:
        """Make the system in which something spreads from these seeds.

        Parameters
        ----------
        seeds : iterable or mapping
            The nodes at which b is 1, or {node: amount}. Elsewhere b is 0.

        Returns
        -------
        System
            ``A, b``, where A is a `SparseTensor`.

        Examples
        --------
        >>> import npa_core as nc
        >>> graph = nc.gallery.hypergraph([("a", "b", "c"), ("b", "c", "d")])
        >>> graph.system({"b": 2.5}).b
        array([0. , 2.5, 0. , 0. ])
        """
        amounts = seeds if isinstance(seeds, Mapping) else dict.fromkeys(_labels(seeds, "seeds"), 1)
        known = set(self.labels)
        for seed in amounts:
            if seed not in known:
                raise ValueError(f"The seed {seed!r:.60} is not a node of the hypergraph.")
        b = [amounts.get(label, 0) for label in self.labels]
        return System(self.A, as_vector(b, len(b), "b", nonnegative=True))


def hypergraph(
    edges: Iterable[Iterable[Hashable]],
    *,
    alpha: float = 1.0,
    nodes: Iterable[Hashable] = (),
    size: int | None = None,
) -> Hypergraph:
    """Make the tensor for spreading on hyperedges of equal size m.

    Row i is (α + degree_i) x_i^(m-1), minus the product of the other members of each edge at i.

    Parameters
    ----------
    edges : iterable of iterables
        The nodes of each edge, by any hashable labels. A repeated edge counts twice.
    alpha : float, default 1
        α > 0, the rate of loss at each node.
    nodes : iterable, optional
        Labels to number first. The others follow as they first appear in the edges that are kept.
    size : int, optional
        If the edges differ in size, the size m of those to keep.

    Returns
    -------
    Hypergraph
        The tensor `A`, the `labels`, and ``system(seeds)``.

    Examples
    --------
    >>> import npa_core as nc
    >>> edges = [("a", "b", "c"), ("b", "c", "d"), ("d", "e")]
    >>> A, b = nc.gallery.hypergraph(edges, size=3).system(["a"])
    >>> A, b
    (SparseTensor(order=3, dim=4, nnz=10), array([1., 0., 0., 0.]))
    """
    alpha = as_between(alpha, "alpha", 0, np.inf)
    number = {label: i for i, label in enumerate(dict.fromkeys(_labels(nodes, "nodes")))}
    numbered = []
    for edge in _edges_of_one_size(edges, size):
        for label in edge:
            if label not in number:
                number[label] = len(number)
        numbered.append([number[label] for label in edge])
    members: Array = np.sort(numbered, axis=1)
    m = members.shape[1]
    n = len(number)
    require_terms_fit(members.size + n, m)
    terms = [np.c_[members[:, k], np.delete(members, k, axis=1)] for k in range(m)]
    indices = np.concatenate([np.tile(np.arange(n)[:, None], m), *terms])
    values = np.r_[alpha + np.bincount(members.ravel(), minlength=n), -np.ones(members.size)]
    return Hypergraph(SparseTensor(indices, values, n), tuple(number))


def _edges_by_size(edges: Any) -> dict[int, dict[int, list[Hashable]]]:
    """For each size, the nodes of its edges, by the number of the edge."""
    by_size: dict[int, dict[int, list[Hashable]]] = {}
    for k, edge in enumerate(edges):
        if isinstance(edges, Mapping) and (isinstance(edge, str) or not isinstance(edge, Iterable)):
            raise ValueError("edges is a dict. If it maps names to members, pass edges.values().")
        if isinstance(edge, Mapping):
            raise ValueError(
                f"Edge {k} is a dict, {edge!r:.60}, but an edge is a list of its nodes. "
                "If these are records of one node each, group them by their edge first."
            )
        labels = _labels(edge, f"Edge {k}")
        by_size.setdefault(len(labels), {})[k] = labels
    if not by_size:
        raise ValueError("The hypergraph has no edges.")
    return by_size


def _edges_of_one_size(edges: Any, size: int | None) -> list[list[Hashable]]:
    """The edges of the chosen size, or of the only one that there is."""
    by_size = _edges_by_size(edges)
    if size is None and len(by_size) == 1:
        (size,) = by_size
    elif size is None or as_count(size, "size", least=2) not in by_size:
        common = sorted(by_size, key=lambda m: (m < 2, -len(by_size[m])))
        counts = [f"{len(by_size[m]):,} of size {m}" for m in common[:6]]
        if len(common) > 6:
            counts.append("…")
        fault = "The edges differ in size" if size is None else f"No edge has size {size}"
        raise ValueError(
            f"{fault}: there are {', '.join(counts)}. "
            f"A tensor has one order, so choose the edges to keep, as in size={max(common[0], 2)}."
        )
    for k, labels in by_size[size].items():
        if len(set(labels)) < size:
            raise ValueError(f"Edge {k} names a node twice.")
    kept = list(by_size[size].values())
    odd = [edge[-1] for edge in kept if edge and _is_padding_or_weight(edge[-1])]
    if isinstance(edges, Mapping):
        doubt = "edges is a dict: its keys are taken as the edges, and its values are ignored. "
        warnings.warn(doubt + "Pass list(edges) if that is meant.", InputWarning, stacklevel=3)
    elif odd:
        doubt = f"{odd[0]!r} is taken as a node, but it may be a weight or a table's padding. "
        warnings.warn(doubt + "Leave those out of the edges.", InputWarning, stacklevel=3)
    return kept


def _is_padding_or_weight(label: Hashable) -> bool:
    return not label.is_integer() if isinstance(label, float) else str(label) in ("", "<NA>")


def _labels(collection: Any, name: str) -> list[Hashable]:
    if isinstance(collection, str) or not isinstance(collection, Iterable):
        raise ValueError(f"{name} must be a list of labels, but it is {collection!r:.60}.")
    labels = list(collection)
    if isinstance(collection, set | frozenset):  # a set of strings has a new order in every run
        labels.sort(key=repr)
    if not all(isinstance(label, Hashable) for label in labels):
        raise ValueError(f"{name} holds a label that cannot be a dictionary key, such as a list.")
    return labels
