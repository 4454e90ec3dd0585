"""Is A a Z-tensor, and is it an M-tensor? Every answer comes with its evidence."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from html import escape
from typing import Any, Literal

import numpy as np
from numpy.linalg import LinAlgError

from .checks.arrays import as_vector, entry_name
from .kernels.inputs import TensorLike, as_tensor, find_entry
from .kernels.tensor import Array, Tensor
from .newton_in_y.balance import Balance
from .newton_in_y.linear import LinearSolver
from .newton_in_y.positive import FAR, positive_iterates
from .spectrum import irreducible_blocks, perron_brackets

MARGIN = 1e-13  # a relative gap between s and ρ(B) below this could be rounding


@dataclass(frozen=True, eq=False)
class Classification:
    """What kind of tensor A is, and how to check it.

    Attributes
    ----------
    kind : {"not Z", "Z", "singular M", "nonsingular M"}
        "Z" means a Z-tensor that is not an M-tensor.
    message : str
        The finding in a sentence.
    certificate : ndarray or None
        For "nonsingular M", an x > 0 with A x^(m-1) > 0. For "singular M" and "Z", a nonzero x ≥ 0
        with A x^(m-1) = 0, or < 0, wherever x > 0. It is None for "not Z", and if no such x fits in
        floating point.
    entry : tuple of int or None
        For "not Z", the index of a positive entry off the diagonal.

    Examples
    --------
    >>> import npa_core as nc
    >>> found = nc.classify([[2, 1], [-1, 2]])
    >>> found.kind, found.entry
    ('not Z', (0, 1))
    """

    kind: Literal["not Z", "Z", "singular M", "nonsingular M"]
    message: str
    certificate: Array | None = None
    entry: tuple[int, ...] | None = None

    def _repr_html_(self) -> str:
        if self.certificate is None:
            return f"<p>{escape(self.message)}</p>"
        x = np.array2string(self.certificate, precision=6, threshold=12)
        return f"<p>{escape(self.message)} Certificate: <code>x = {x}</code></p>"


def classify(A: TensorLike) -> Classification:
    """Tell whether A is not Z, only Z, a singular M-tensor or a nonsingular one.

    Parameters
    ----------
    A : array_like or SparseTensor
        A square tensor of shape (n, …, n) and order m ≥ 2.

    Returns
    -------
    Classification
        The `kind`, a `message`, and the evidence: a `certificate` or an `entry`.

    Notes
    -----
    A Z-tensor is sI − B with B ≥ 0. It is an M-tensor if s ≥ ρ(B), and nonsingular if s > ρ(B). A
    relative gap below 1e-13 counts as singular.

    `npa_core.plain.certificate` looks for a certificate in a few lines of NumPy.

    Examples
    --------
    >>> import npa_core as nc
    >>> found = nc.classify([[2, -1], [-1, 2]])
    >>> found.kind, found.certificate
    ('nonsingular M', array([1., 1.]))
    """
    tensor = as_tensor(A)
    found = diagnose(tensor)
    if found.kind != "nonsingular M" or found.certificate is not None:
        return found
    x = find_certificate(tensor)
    if x is None:
        return replace(found, message=f"{found.message} No certificate fits in floating point.")
    return replace(found, certificate=x)


def require_nonsingular_m(A: Tensor) -> None:
    found = diagnose(A)
    if found.kind != "nonsingular M":
        raise ValueError(f"{found.message} The solvers need a nonsingular M-tensor.")


def diagnose(A: Tensor) -> Classification:
    """`classify`, with a certificate for a nonsingular M-tensor only if one turns up."""
    if A.off_diagonal_max() > 0:
        index, value = find_entry(A, lambda values: values > 0, diagonal=False) or ((), 0)
        message = f"A is not a Z-tensor: {entry_name('A', index)} = {value:g} is positive"
        return Classification("not Z", f"{message} and off the diagonal.", entry=index)
    nonsingular = "A is a nonsingular M-tensor: s > ρ(B)."
    with np.errstate(all="ignore"):
        x = _quick_certificate(A) if A.diagonal.min() > 0 else None
        if x is not None:
            return Classification("nonsingular M", nonsingular, x)
        return _find_obstacle(A) or Classification("nonsingular M", nonsingular)


def find_certificate(A: Tensor) -> Array | None:
    """An x > 0 with A x^(m-1) > 0, for a nonsingular M-tensor."""
    with np.errstate(all="ignore"):
        x = _quick_certificate(A)
        if x is not None:
            return x
        # Solve with a slightly smaller diagonal, so that rounding cannot eat the surplus.
        for slack in (1e-9, 2 * MARGIN):
            for iterate in positive_iterates(A, A.diagonal, (1 - slack) * A.diagonal):
                if Balance(A, A.diagonal, iterate.point).level.max() < -MARGIN:
                    x = iterate.point.centred().to_floats()
                    return x if np.all((x > 0) & (x < np.inf)) else None
    return None


def _quick_certificate(A: Tensor) -> Array | None:
    """X = 1 or y = J(1)⁻¹ d, if one is a certificate. For y > 0, convexity gives g(y) ≥ d."""
    x = np.ones(A.dim)
    if np.all(A.row_sums < (1 - MARGIN) * A.diagonal):
        return x
    if np.any(A.row_sums > FAR * A.diagonal):
        return None
    with suppress(LinAlgError):
        y = LinearSolver(rtol=1e-6).prepare(A.shares(x, -1 / A.diagonal), shift=1)(x)
        x = y ** (1 / (A.order - 1))
        if y.min() > 0 and np.all(A.inflow(x) / y < (1 - MARGIN) * A.diagonal):
            return x
    return None


def _find_obstacle(A: Tensor) -> Classification | None:
    """The evidence of a diagonal entry or an irreducible block against A. None if it has none."""
    worst = None
    i = int(A.diagonal.argmin())
    if A.diagonal[i] <= 0:
        cause = f"the diagonal entry {entry_name('A', [i] * A.order)} is {A.diagonal[i]:g}"
        worst = _obstacle(A, "singular M" if A.diagonal[i] == 0 else "Z", cause, [i], 1)
        if worst.kind == "Z":
            return worst
    # A zero on the diagonal already rules a block out; a tiny stand-in finds the evidence.
    divisors = np.where(A.diagonal > 0, A.diagonal, 1e-150 * A.row_sums)
    for blocks in irreducible_blocks(A):
        for bracket in perron_brackets(blocks, np.zeros(A.dim), divisors):
            if bracket.high < -MARGIN or bracket.low > MARGIN:
                break
        x = bracket.point.centred().to_floats()
        if bracket.low > MARGIN or blocks.tensor.diagonal.min() == 0:
            return _obstacle(A, "Z", "s < ρ(B)", bracket.members, x)
        if bracket.high >= -MARGIN:
            worst = _obstacle(A, "singular M", "s = ρ(B), to rounding", bracket.members, x)
    return worst


def _obstacle(
    A: Tensor, kind: Literal["Z", "singular M"], cause: str, members: Any, values: Any
) -> Classification:
    """A finding whose evidence has these values on these members, and is zero elsewhere."""
    x = np.zeros(A.dim)
    x[members] = values
    what = "a Z-tensor but not an M-tensor" if kind == "Z" else "a singular M-tensor"
    if np.all((x[members] > 0) & (x[members] < np.inf)):
        return Classification(kind, f"A is {what}: {cause}.", x)
    return Classification(kind, f"A is {what}: {cause}. No certificate fits in floating point.")


def checked_system(A: Any, b: Any) -> tuple[Tensor, Array]:
    """A nonsingular M-tensor and a nonnegative right-hand side, or a ValueError."""
    tensor = as_tensor(A)
    b = as_vector(b, tensor.dim, "b", nonnegative=True)
    require_nonsingular_m(tensor)
    return tensor, b
