"""Nonnegative solutions of multilinear systems A x^(m-1) = b with M-tensors.

To read the mathematics on one page, open `npa_core.plain`. The other modules are the same
mathematics, checked and tuned. `npa_files` reads files, and `npa_classroom` draws.
"""

import typing

from . import gallery, methods
from .algebra import apply, identity, jacobian, semisymmetrize
from .checks.arrays import InputWarning
from .coordinates import SparseTensor
from .equations import format_system, parse_system
from .iterate import iterate
from .npa import npa
from .result import Result, Step
from .search import TooManySolutions
from .solve import all_solutions, solve
from .spectrum import spectral_radius
from .structure import Classification, classify

if typing.TYPE_CHECKING:
    from npa_files import load_tensor, load_vector, save_tensor

__all__ = [
    "Classification",
    "InputWarning",
    "Result",
    "SparseTensor",
    "Step",
    "TooManySolutions",
    "all_solutions",
    "apply",
    "classify",
    "format_system",
    "gallery",
    "identity",
    "iterate",
    "jacobian",
    "load_tensor",
    "load_vector",
    "methods",
    "npa",
    "parse_system",
    "save_tensor",
    "semisymmetrize",
    "solve",
    "spectral_radius",
]


def __getattr__(name: str) -> typing.Any:
    """Fetch the functions for files on first use, since `npa_files` imports this package."""
    if name in ("files", "load_tensor", "load_vector", "save_tensor"):
        import npa_files

        return npa_files if name == "files" else getattr(npa_files, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    """List those functions too, for Tab and for `help`."""
    return sorted({*globals(), *__all__})
