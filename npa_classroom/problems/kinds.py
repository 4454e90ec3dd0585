"""`practice`, and the kinds that it offers."""

from .certificate import Certificate
from .limit import Limit
from .problem import Problem
from .seeds import as_seed
from .solutions import Solutions
from .step import Step
from .supports import Supports

KINDS: dict[str, type[Problem]] = {
    it.kind: it for it in (Certificate, Solutions, Supports, Step, Limit)
}


def practice(kind: str, seed: int | float | str | None = None) -> Problem:
    """Make a problem that can be done on paper in a few minutes.

    Parameters
    ----------
    kind : {"certificate", "solutions", "supports", "step", "limit"}
        Find a certificate or show that there is none; list the nonnegative solutions; list the
        supports, from the graph; do one iteration of NPA; or say where a run ends, given its jumps.
    seed : number or str, optional
        It names the same problem on every machine and in every release. 7, 7.0 and "7" are one
        seed. In text, capitals and spaces count, but not how an accent is encoded. With no seed the
        problem is new, and shows the seed that gives it again.

    Returns
    -------
    Problem
        It shows itself as the last line of a cell, or through `display` or `print`. It has `A`,
        `b` and `seed`, and for "step" and "limit" a `start`. ``check(answer)`` gives feedback as
        `check` does, and ``solution()`` shows the working.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> problem = cr.practice("step", seed="Ada")
    >>> problem.check(problem.start)
    ✗ Not yet. ... is the worst, and its unknown moves too.
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise ValueError(f"kind must be one of {', '.join(map(repr, KINDS))}, not {kind!r:.60}.")
    return KINDS[kind](as_seed(seed))
