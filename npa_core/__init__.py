"""Nonnegative solutions of multilinear systems A x^(m-1) = b with M-tensors."""

from . import gallery, methods
from .algebra import apply, identity, jacobian, semisymmetrize
from .checks.arrays import InputWarning
from .coordinates import SparseTensor
from .equations import format_system, parse_system
from .files import load_tensor, load_vector, save_tensor
from .iterate import iterate
from .npa import npa
from .result import Result, Step
from .search import TooManySolutions
from .solve import all_solutions, solve
from .spectrum import spectral_radius
from .structure import Classification, classify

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
