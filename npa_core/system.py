"""A checked system A x^(m-1) = b: the way in to every solver."""

from typing import Any

import numpy as np
from scipy.linalg import blas

from .arrays import as_vector
from .inputs import as_tensor
from .structure import require_nonsingular_m
from .tensor import Array, Tensor


def checked_system(A: Any, b: Any) -> tuple[Tensor, Array]:
    """A nonsingular M-tensor and a nonnegative right-hand side, or a ValueError."""
    tensor = as_tensor(A)
    b = as_vector(b, tensor.dim, "b", nonnegative=True)
    require_nonsingular_m(tensor)
    return tensor, b


def norm(vector: Array) -> float:
    """The 2-norm. Unlike NumPy's it neither underflows nor overflows on the way."""
    return float(blas.dnrm2(vector)) if np.isfinite(vector).all() else np.inf
