"""The checks behind `cr.check`. Importing a file registers its own."""

from . import (  # noqa: F401
    algorithm,
    blocking,
    convergence,
    foundations,
    methods,
    on_paper,
    solutions,
    statistics,
    supports,
)
from .checking import check

__all__ = ["check"]
