"""What every solver returns."""

from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import Literal, TypeAlias

import numpy as np

from .kernels.tensor import Array

Status = Literal[
    "converged",
    "negative",
    "left_orthant",
    "singular",
    "stalled",
    "max_iter",
    "out_of_range",
    "error",
]


@dataclass(frozen=True, eq=False)
class Step:
    """An iterate, and how the method got there from the one before.

    Indices count from 0. What a method does not use is None.

    Attributes
    ----------
    x : ndarray
        The iterate.
    residual : float
        As in `Result`.
    j : int or None
        NPA: the row that had the largest F_j.
    active : ndarray or None
        NPA: the other rows with F_i > 0, the paper's I_k.
    settled : ndarray or None
        NPA: the rows with F_i = 0, the paper's Ī_k.
    p : int or None
        NPA: x_j shrank by the fraction δ1^p.
    q : int or None
        NPA: the Newton step had length δ2^q.
    direction : ndarray or None
        NPA: the Newton direction.
    t : float or None
        HM and QCA: their parameter.
    predicted : bool
        HM: whether this is an Euler prediction, and not a Newton correction.

    Examples
    --------
    >>> import npa_core as nc
    >>> step = nc.npa(*nc.gallery.tug_of_war(), x0=[3, 3.5]).history[1]
    >>> step.x.round(3), step.j, step.p
    (array([2.118, 2.8  ]), 1, 1)
    """

    x: Array
    residual: float
    j: int | None = None
    active: Array | None = None
    settled: Array | None = None
    p: int | None = None
    q: int | None = None
    direction: Array | None = None
    t: float | None = None
    predicted: bool = False


Callback: TypeAlias = Callable[[Step], object] | None


def checked_callback(callback: Callback) -> Callback:
    if callback is not None and not callable(callback):
        raise ValueError(f"callback must be a function, but it is {callback!r:.60}.")
    return callback


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The outcome of a solver. Look at `success` before you use `x`.

    Attributes
    ----------
    x : ndarray of shape (n,)
        The last iterate.
    success : bool
        Whether x is a nonnegative solution, with each positive component right to 1% or better.
    status : str
        "converged", or else "negative" (a small residual, but negative components), "left_orthant"
        (Newton made y negative), "singular", "stalled", "max_iter", "out_of_range" (underflow or
        overflow) or "error" (a step given to `iterate` raised, or did not return n real numbers).
    message : str
        What happened, in words.
    support : tuple of int
        The indices at which x is not exactly zero.
    residual : float
        ‖F(x)‖₂ for F(x) = A x^(m-1) − b, divided by κ if the method ran with ``scale=True``.
    backward_error : float
        The largest |F_i| / (|A| x^(m-1) + b)_i. So x solves exactly a system whose entries differ
        from ours by at most that fraction. It is near 1 while an unknown only tends to zero.
    forward_error : float
        An estimate of max |x − x*| / max |x*|, where x* is the nonnegative solution that x points
        to. It includes what rounding can hide. It is NaN in a result that was pickled without one.
    nit : int
        The number of iterations.
    history : tuple of Step
        The real start, and then each iterate. It holds about 100 MB at most. Beyond that, the steps
        before the last three have an empty `x`, and the message says so.
    method : str
        The method's name.
    perturbed_start : bool
        Whether NPA replaced the start.

    Examples
    --------
    >>> import npa_core as nc
    >>> found = nc.solve(*nc.gallery.two_solutions())
    >>> found.success, found.x, found.support
    (True, array([0., 2.]), (1,))
    """

    x: Array
    status: Status
    message: str
    residual: float
    backward_error: float
    history: tuple[Step, ...]
    method: str
    perturbed_start: bool = False
    forward_error: float = np.nan

    @property
    def success(self) -> bool:
        return self.status == "converged"

    @property
    def nit(self) -> int:
        return len(self.history) - 1

    @property
    def support(self) -> tuple[int, ...]:
        """The indices at which x is not exactly zero."""
        return tuple(np.flatnonzero(self.x).tolist())

    def _short_x(self) -> str:
        return np.array2string(self.x, precision=6, threshold=8, separator=", ")

    def _digits(self) -> str:
        if not np.isfinite(self.forward_error):
            return "unknown"
        digits = np.clip(-np.log10(self.forward_error or 1e-16), 0, 16)
        return (
            f"{self.forward_error:.1e} (about {digits:.0f} correct digits in the largest component)"
        )

    def __repr__(self) -> str:
        return (
            f"Result(method={self.method!r}, success={self.success}, x={self._short_x()}, "
            f"nit={self.nit}, residual={self.residual:.1e})"
        )

    def _repr_html_(self) -> str:
        rows = {
            "method": self.method,
            "x": self._short_x(),
            "success": str(self.success),
            "nit": str(self.nit),
            "residual": f"{self.residual:.1e}",
            "backward error": f"{self.backward_error:.1e}",
            "forward error": self._digits(),
            "message": self.message,
        }
        body = "".join(
            f'<tr><th>{name}</th><td style="text-align:left">{escape(text)}</td></tr>'
            for name, text in rows.items()
        )
        return f'<table style="margin-left:0">{body}</table>'


def name_components(indices: Array) -> str:
    """For a message: 'x[0], x[3], x[4] and 7 more'."""
    names = ", ".join(f"x[{i}]" for i in indices[:3])
    return names if len(indices) <= 3 else f"{names} and {len(indices) - 3:,} more"
