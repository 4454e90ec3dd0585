"""Reading an answer, comparing it with the right one, and saying what is wrong."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from npa_core.checks.arrays import Array

BY_HAND = 5e-3  # a relative error that lets three digits do


class Wrong(Exception):
    """What is wrong with an answer, in words that help. An `exercise` raises it.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> @cr.exercise
    ... def island_order(m):
    ...     if m != 3:
    ...         raise cr.Wrong("The order is one more than the degree.")
    >>> cr.check("island_order", 2)
    ✗ Not yet. The order is one more than the degree.
    """


class Unanswered(Exception):
    pass


def answered(answer: object) -> object:
    parts = answer if isinstance(answer, tuple | list | set) else [answer]
    if answer is None or any(part is ... for part in parts):
        raise Unanswered
    return answer


def require(condition: object, complaint: str) -> None:
    """In an `exercise`, raise `Wrong` unless a condition holds.

    Parameters
    ----------
    condition : bool
        What a right answer satisfies.
    complaint : str
        What the student reads if it does not hold.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> @cr.exercise
    ... def positive_vector(x):
    ...     cr.require(cr.numbers(x).min() > 0, "Every component must be positive.")
    >>> cr.check("positive_vector", (1, 0))
    ✗ Not yet. Every component must be positive.
    """
    if not condition:
        raise Wrong(complaint)


def numbers(answer: object) -> Array:
    """Read an answer as real numbers, whether it came as a tuple, a list, a column or a scalar.

    Parameters
    ----------
    answer : object
        What the student gave.

    Returns
    -------
    ndarray
        Floats, without any axis of length 1.

    Raises
    ------
    Wrong
        If it holds anything but finite real numbers.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> cr.numbers([[1], [2]])
    array([1., 2.])
    """
    try:
        items = np.asarray(answer, dtype=object)
        for item in items.flat:
            if np.iscomplexobj(item):
                raise Wrong(f"The answer should be real, but yours is {answer!r:.60}.")
            if item is None or isinstance(item, str | bytes):  # which NumPy would convert
                raise TypeError
        values = np.squeeze(items.astype(float))
    except (TypeError, ValueError, OverflowError):
        raise Wrong(f"The answer should be numbers, but yours is {answer!r:.60}.") from None
    if not np.isfinite(values).all():
        raise Wrong(
            f"Yours gives {values.tolist()!r:.60}. Look for a division by zero, or a root or a "
            "logarithm of a negative number."
        )
    return values


def indices(answer: Any) -> set[int]:
    """Read an answer as a set of indices, whether it came as a set, a list or from `np.where`.

    Parameters
    ----------
    answer : object
        What the student gave.

    Returns
    -------
    set of int
        The same numbers. Whether they count from 0 or from 1 is for the exercise to say.

    Raises
    ------
    Wrong
        If it is not a collection of whole numbers.

    Examples
    --------
    >>> import numpy as np
    >>> import npa_classroom as cr
    >>> cr.indices(np.where([0, 5, 0, 1]))
    {1, 3}
    """
    try:
        items = list(answer)
        values = np.atleast_1d(numbers(items))
    except (TypeError, Wrong):
        raise Wrong(f"Give a set of indices, not {answer!r:.60}.") from None
    require(np.asarray(items).dtype != bool, "Give the indices, not True and False.")
    is_flat = values.ndim == 1 and not isinstance(answer, bytes)
    require(is_flat, f"Give one set of indices, not {answer!r:.60}.")
    require((values % 1 == 0).all(), f"Indices are whole numbers, but yours are {answer!r:.60}.")
    return {int(i) for i in values}


def expect(
    got: Any,
    wanted: ArrayLike,
    hint: str,
    mistakes: Mapping[str, ArrayLike] | None = None,
    rtol: float = 1e-6,
    case: str = "",
) -> None:
    """In an `exercise`, compare numbers, and raise `Wrong` with advice that fits the mistake.

    Parameters
    ----------
    got : object
        What the student gave. It is read as by `numbers`.
    wanted : array_like
        The right answer.
    hint : str
        The advice for a mistake that you have not foreseen.
    mistakes : dict, optional
        Maps a piece of advice to the wrong value that calls for it. The first match is taken.
    rtol : float, default 1e-6
        The relative error that is allowed. For work by hand, 5e-3 lets three digits do. A zero
        may be off by 1e-10 of the largest wanted number, or by 1e-12 if all are zero.
    case : str, optional
        Words to stand for "Yours" in "Yours gives …", such as "At order 4, yours".

    Examples
    --------
    >>> import npa_classroom as cr
    >>> @cr.exercise
    ... def two_lakes(x):
    ...     cr.expect(x, (2**0.5, 1), "Begin with row 2.", {"Give x₁ first.": (1, 2**0.5)}, 5e-3)
    >>> cr.check("two_lakes", (1, 1.41))
    ✗ Not yet. Yours gives [1.  , 1.41]. Give x₁ first.
    """
    if not np.isfinite(np.asarray(wanted, dtype=float)).all():
        raise ValueError(f"The wanted answer should be finite numbers, but it is {wanted!r:.60}.")
    given, got = got, numbers(got)
    atol = 1e-10 * (np.abs(wanted).max(initial=0) or 0.01)

    def matches(value: ArrayLike) -> bool:
        value = np.squeeze(value)
        return got.shape == value.shape and np.allclose(got, value, rtol=rtol, atol=atol)

    if matches(wanted):
        return
    known = [advice for advice, value in (mistakes or {}).items() if matches(value)]
    shape = np.shape(np.squeeze(wanted))
    if got.shape != shape and not known:
        raise Wrong(f"The answer should have shape {shape}, but yours has {np.shape(given)}.")
    shown = np.array2string(got, precision=4, separator=", ", threshold=12).removesuffix(".")
    raise Wrong(f"{case or 'Yours'} gives {shown}. {known[0] if known else hint}")
