"""A sparse Jacobian that code for dense arrays can use too."""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse

from .checks.arrays import Array, as_one_object
from .checks.limits import is_small, require_small

REMEDY = "Use scipy.sparse.linalg, or else toarray()."
# The functions of NumPy that give a sparse result for any of SciPy's sparse arrays.
KEEP_SPARSE = {np.add, np.subtract, np.multiply, np.divide, np.power, np.negative, np.absolute}
KEEP_SPARSE |= {np.conjugate, np.square, np.sqrt, np.rint, np.expm1, np.log1p, np.deg2rad}
KEEP_SPARSE |= {np.sin, np.sinh, np.arcsin, np.arcsinh, np.tan, np.tanh, np.arctan, np.arctanh}
KEEP_SPARSE |= {np.rad2deg}


class SparseJacobian(sparse.csr_array):
    """A `csr_array` in every way. Where NumPy would refuse one, a small one acts as an array.

    Typed equations are sparse, and a Newton step that was written for arrays should run on them.
    """

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        """The dense matrix, unless it is too large or is wanted as an object, as for `hstack`."""
        if dtype == np.dtype(object) or (dtype is None and not is_small(self.shape)):
            return as_one_object(self)
        require_small(self.shape, REMEDY)
        return np.asarray(self.toarray(), dtype=dtype)

    def __array_wrap__(self, result: Array, context: Any = None, is_scalar: bool = False) -> Any:
        """The result of a function such as `np.abs`: sparse, if it is so for a `csr_array`."""
        function, operands, _ = context or (None, (), 0)
        has_array = any(np.ndim(it) and not sparse.issparse(it) for it in operands)
        if function in KEEP_SPARSE and not has_array and result.ndim:
            plain = [sparse.csr_array(it) if sparse.issparse(it) else it for it in operands]
            with suppress(NotImplementedError, TypeError):  # as for J + 1
                if sparse.issparse(kept := function(*plain)):
                    return SparseJacobian(kept)
        return result[()] if is_scalar else result

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        """Call the function as usual, but say why `np.linalg` cannot take a large matrix."""
        if function.__module__.startswith("numpy.linalg"):
            require_small(self.shape, REMEDY)
        return np.empty(0).__array_function__(function, (np.ndarray,), args, kwargs)
