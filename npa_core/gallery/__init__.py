"""Named example systems. Each unpacks as `A, b`; the random ones take `rng`."""

from ..algebra import System
from .applications import Hypergraph, gravity, hypergraph, klein_gordon
from .random import planted, random_sparse, random_system
from .small import not_sparsest, relay, switches, tug_of_war, two_solutions
from .whole import by_hand

__all__ = [
    "Hypergraph",
    "System",
    "by_hand",
    "gravity",
    "hypergraph",
    "klein_gordon",
    "not_sparsest",
    "planted",
    "random_sparse",
    "random_system",
    "relay",
    "switches",
    "tug_of_war",
    "two_solutions",
]
