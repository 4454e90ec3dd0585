"""`parse_system`, and the fuller account of a text that the workbench shows."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable
from typing import NamedTuple

from ..algebra import System
from ..checks.arrays import InputWarning
from ..checks.limits import MAX_TYPED_CHARACTERS, MAX_TYPED_EQUATIONS
from ..structure import classify
from .form import NotOurForm, Placed, Row, arrange, assemble, spell
from .layout import equations_in
from .numbering import Equation
from .polynomial import Expander
from .unknowns import in_order

AS_WRITTEN = "# rows as written"
FRACTION_POWER = re.compile(r"(\w*[)\]}]?)(\^|\*\*)([0-9]{1,9})(/| / )([0-9]{1,9})")


class Typed(NamedTuple):
    system: System
    as_typed: System
    unknowns: list[str]  # as the reader spells them
    places: list[Placed]  # for each row, the equation that it came from
    doubts: list[str]
    trouble: str  # why the system is not of our form, or nothing

    @property
    def is_rearranged(self) -> bool:
        return any(place != (i, 1) for i, place in enumerate(self.places))


def parse_system(text: str, *, unknowns: str | Iterable[str] | None = None) -> System:
    """Read A and b from equations as people write them, in plain text or LaTeX.

    The equations are reordered, and their signs changed, if that gives a nonsingular M-tensor and b
    ≥ 0. If nothing does, they stay as typed, with a warning. They also stay as typed if the text
    begins with the comment "# rows as written". The text is never evaluated.

    Parameters
    ----------
    text : str
        One equation on each line, or with semicolons between. All terms with unknowns have the same
        degree, m − 1. Write LaTeX as r"…".
    unknowns : str or iterable of str, optional
        The unknowns in their order, such as "w x y z".

    Returns
    -------
    System
        ``A, b``, where A is a `SparseTensor`.

    Warns
    -----
    InputWarning
        If the text has two plausible readings, or the system is not of our form.

    Examples
    --------
    >>> import npa_core as nc
    >>> A, b = nc.parse_system("8 = y^3, x^2 (x - 2y) = 0")
    >>> A, b
    (SparseTensor(order=4, dim=2, nnz=3), array([0., 8.]))
    """
    typed = read_typed(text, unknowns)
    # With b = 0 there is nothing to solve, and the text may only spell a tensor such as B ≥ 0.
    A, b = typed.as_typed
    is_tensor = not b.any() and (A.values.min(initial=0) >= 0 or classify(A).kind != "not Z")
    for doubt in typed.doubts:
        warnings.warn(doubt, InputWarning, stacklevel=2)
    if typed.trouble and not is_tensor:
        warnings.warn(typed.trouble, InputWarning, stacklevel=2)
    return typed.as_typed if is_tensor else typed.system


def read_typed(text: str, unknowns: str | Iterable[str] | None = None) -> Typed:
    if not isinstance(text, str):
        raise ValueError(f"The equations must be text, but they are a {type(text).__name__}.")
    if len(text) > MAX_TYPED_CHARACTERS:
        raise ValueError(f"The text is too long: the limit is {MAX_TYPED_CHARACTERS:,} characters.")
    if not isinstance(unknowns, Iterable | None):
        raise ValueError(f"unknowns must be names, as in 'x y z', but it is {unknowns!r:.60}.")
    if isinstance(unknowns, str):
        unknowns = unknowns.replace(",", " ").split()
    doubts: list[str] = []
    equations = equations_in(text, doubts)
    if not 1 <= len(equations) <= MAX_TYPED_EQUATIONS:
        raise ValueError(
            f"Type 1 to {MAX_TYPED_EQUATIONS} equations, one on each line; "
            f"there are {len(equations)}."
        )
    given = None if unknowns is None else list(map(str, unknowns))
    rows, names, degree = _as_rows(equations, given, doubts)
    doubts += _possible_roots(equations, sum(len(row.terms) for row in rows))
    number = re.search(r"[\d.]+[eE][+-]\d+", text)
    if number and "e" in map(str.lower, names):
        doubts.append(
            f"{number[0]} was read as one number, but e is an unknown too. "
            "Write a * before the e, or the number in full."
        )
    places = in_place = [Placed(k, 1) for k in range(len(rows))]
    trouble = ""
    system = as_typed = assemble(rows, places, degree)
    try:
        system, places = arrange(rows, names, degree)
    except NotOurForm as error:
        trouble = str(error)
        if len(rows) > 1 and all(it.text.startswith("- ") for it in equations):
            trouble += " If the dashes only make a list, remove them."
    typed = Typed(system, as_typed, names, places, doubts, trouble)
    if typed.is_rearranged and text.lstrip().startswith(AS_WRITTEN):
        trouble = (
            "As written, A is not a nonsingular M-tensor or b has a negative entry. Remove "
            f"{AS_WRITTEN!r}, and the order and the signs of the equations will be mended."
        )
        return Typed(as_typed, as_typed, names, in_place, doubts, trouble)
    return typed


def _as_rows(
    equations: list[Equation], given: list[str] | None, doubts: list[str]
) -> tuple[list[Row], list[str], int]:
    """The rows, the names of the unknowns, and the degree that all terms share."""
    expander = Expander()
    polynomials = []
    for line, text in equations:
        try:
            polynomials.append(expander.left_minus_right(text, line))
        except ValueError as error:
            raise ValueError(f"Line {line}: {error}") from None
    # Terms that cancel have a say in the degree only if all do.
    present = [term for it in polynomials for term in it if term]
    remaining = [term for it in polynomials for term in it if term and it[term]]
    if not present:
        raise ValueError("The equations have no unknowns. Call them x1, x2, and so on.")
    degree = len(remaining[0] if remaining else present[0])
    spelled = in_order(expander.seen, len(equations), given, doubts)
    names = list(spelled.values())
    position = {name: i for i, name in enumerate(spelled)}
    rows = []
    for k, ((line, text), polynomial) in enumerate(zip(equations, polynomials, strict=True), 1):
        b = -polynomial.pop((), 0.0)
        terms = {
            tuple(sorted(position[name] for name in term)): value
            for term, value in polynomial.items()
            if value
        }
        for term in terms:
            if len(term) != degree:
                raise ValueError(
                    f"Line {line}: a term has degree {len(term)}, namely {spell(term, names)}, but "
                    f"the first term has degree {degree}. All must have the same degree."
                )
        rows.append(Row(f"{k} ({text if len(text) <= 60 else text[:59] + '…'})", terms, b))
    return rows, names, degree


def _possible_roots(equations: list[Equation], count: int) -> list[str]:
    """A doubt for each power that may be meant as a fraction.

    x^3/2 may mean a root, if every term would then have that degree. Nobody writes x^1.
    """
    found = [(line, it) for line, text in equations for it in FRACTION_POWER.finditer(text)]
    fractions = {match.group(3, 5) for _, match in found}
    could_be_degree = len(found) >= count and len(fractions) == 1
    doubts = []
    for line, match in found:
        base, operator, top, slash, bottom = match.groups()
        is_tight = operator + slash == "^/" and (base.isdigit() or could_be_degree)
        if int(top) % max(int(bottom), 1) and (top == "1" or is_tight):
            doubts.append(
                f"Line {line}: {match[0]} was read as ({base}^{top})/{bottom}, but a root may be "
                "meant. Write brackets to settle it; only a number can have a fractional power."
            )
    return doubts
