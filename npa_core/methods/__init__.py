"""NPA's rivals. Each is called as `method(A, b, x0=None, *, tol, max_iter, scale, callback)`.

They share NPA's stopping test and its `Result`. A breakdown gives `success=False` and the reason.
"""

from .gauss_seidel import gauss_seidel
from .homotopy import homotopy
from .increasing import increasing
from .jacobi import jacobi
from .newton import newton
from .newton_in_x import newton_in_x
from .nlsq import nlsq
from .qca import qca

__all__ = [
    "gauss_seidel",
    "homotopy",
    "increasing",
    "jacobi",
    "newton",
    "newton_in_x",
    "nlsq",
    "qca",
]
