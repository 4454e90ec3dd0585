"""Practice problems. `seeds` turns a seed into dice, and each kind draws its problem with them.

A mark depends on a seed naming the same problem in every release. So a kind decides everything in
integers or fractions, and its draws must never change. For other problems, add another kind.
"""

from .kinds import practice

__all__ = ["practice"]
