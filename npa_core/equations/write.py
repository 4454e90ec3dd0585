"""`format_system`: from A and b back to equations."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from numpy.typing import ArrayLike

from ..checks.arrays import InputWarning, as_vector
from ..checks.limits import MAX_TYPED_CHARACTERS, MAX_TYPED_EQUATIONS
from ..coordinates import SparseTensor
from ..kernels.inputs import TensorLike, as_data
from .parse import AS_WRITTEN, read_typed
from .spelling import LATEX, PLAIN, Notation, sum_text


def format_system(A: TensorLike, b: ArrayLike, *, latex: bool = False) -> str:
    r"""Write A x^(m-1) = b as equations, which `parse_system` reads back to the last digit.

    Like terms are collected: A[0, 0, 1] and A[0, 1, 0] both multiply x1 x2, so their sum is
    written, and comes back in A[0, 0, 1]. If `parse_system` would reorder the equations or change
    their signs, the plain text begins with the comment "# rows as written", which forbids that.

    Parameters
    ----------
    A : array_like or SparseTensor
        Any square tensor.
    b : array_like of shape (n,)
        Any right-hand side.
    latex : bool, default False
        Whether to write an ``aligned`` environment of amsmath, to go inside a displayed formula.

    Returns
    -------
    str
        One equation on each line, in the unknowns x1 to xn.

    Warns
    -----
    InputWarning
        If the plain text is more than `parse_system` takes: 200 equations or 20,000 characters.

    Examples
    --------
    >>> import npa_core as nc
    >>> print(nc.format_system(*nc.gallery.tug_of_war()))
    2 x1^2 - x1 x2 = 0
    8 x2^2 - 4 x1 x2 = 24
    >>> print(nc.format_system(*nc.gallery.two_solutions(), latex=True))
    \begin{aligned}
    x_1^3 - 2 x_1^2 x_2 &= 0 \\
    x_2^3 &= 8
    \end{aligned}
    """
    data = as_data(A)
    tensor = data if isinstance(data, SparseTensor) else SparseTensor.from_dense(data)
    right = as_vector(b, tensor.dim, "b")
    if latex:
        return aligned(zip(left_sides(tensor, LATEX), map(LATEX.number, right), strict=True))
    sides = zip(left_sides(tensor, PLAIN), map(PLAIN.number, right), strict=True)
    text = "\n".join(map(" = ".join, sides))
    if _can_be_read(text) and read_typed(text).is_rearranged:
        text = f"{AS_WRITTEN}\n{text}"
    if not _can_be_read(text):
        warnings.warn(
            f"parse_system cannot read this back: it takes {MAX_TYPED_EQUATIONS} equations and "
            f"{MAX_TYPED_CHARACTERS:,} characters at most. To store the system, use save_tensor.",
            InputWarning,
            stacklevel=2,
        )
    return text


def left_sides(A: SparseTensor, notation: Notation) -> list[str]:
    """The rows of A x^(m-1), each with its pure power first."""
    rows: list[dict[tuple[int, ...], Fraction]] = [defaultdict(Fraction) for _ in range(A.dim)]
    for (i, *tail), value in zip(A.indices.tolist(), A.values.tolist(), strict=True):
        rows[i][tuple(sorted(tail))] += Fraction(value)  # so that the sum is rounded only once
    sides = []
    for i, row in enumerate(rows):
        own = (i,) * (A.order - 1)
        tails = [own, *sorted(row.keys() - {own})]
        try:
            terms = [(tail, float(row[tail])) for tail in tails if row[tail]]
        except OverflowError:
            raise ValueError(f"Like terms of equation {i + 1} overflow when added.") from None
        sides.append(sum_text(terms or [(own, 0.0)], notation))  # an empty row still has an order
    return sides


def aligned(equations: Iterable[tuple[str, str]]) -> str:
    """LaTeX for these left and right sides."""
    lines = " \\\\\n".join(f"{left} &= {right}" for left, right in equations)
    return f"\\begin{{aligned}}\n{lines}\n\\end{{aligned}}"


def _can_be_read(text: str) -> bool:
    return len(text) <= MAX_TYPED_CHARACTERS and text.count("=") <= MAX_TYPED_EQUATIONS
