"""The network of the characters in Les Misérables."""

from __future__ import annotations

from itertools import combinations

import networkx as nx


def les_miserables() -> tuple[list[str], list[tuple[str, ...]]]:
    """List the characters of Les Misérables, and the triples who all meet.

    Returns
    -------
    names : list of str
        The characters, in alphabetical order.
    triples : list of tuple of str
        The triples in which every two share a chapter.

    References
    ----------
    D. E. Knuth, The Stanford GraphBase (1993), as shipped with NetworkX.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> names, triples = cr.les_miserables()
    >>> len(names), len(triples)
    (77, 467)
    """
    graph = nx.les_miserables_graph()
    triples = [
        (a, b, c)
        for a in graph
        for b, c in combinations(sorted(graph[a]), 2)
        if a < b and graph.has_edge(b, c)
    ]
    return sorted(graph), sorted(triples)
