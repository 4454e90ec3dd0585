"""How an exercise checks itself. An answer can be right, wrong or missing, and never raises."""

from __future__ import annotations

import copy
import html
import inspect
import math
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, wraps
from itertools import islice
from typing import Any, Literal

import numpy as np

from ..deadline import OutOfMemory, OutOfTime, Runaway, call_before, memory_in_use

Checker = Callable[[Any], object]

BY_HAND = 5e-3
LONGEST_INPUT = 900  # characters, of each argument that is shown
PATIENCE = 5.0  # seconds, for all calls of an answer together
ROOM = 200  # megabytes, for one call. Binder has 1 GB for everything.
LEAST_ROOM = 20
MB = 10**6
MOST_ITEMS = 100_000  # of a generator
EXERCISES: dict[str, Checker] = {}


class Wrong(Exception):
    """What is wrong with an answer, in words that help. An `exercise` raises it.

    Examples
    --------
    >>> import npa_core.classroom as cr
    >>> @cr.exercise
    ... def island_order(m):
    ...     if m != 3:
    ...         raise cr.Wrong("The order is one more than the degree.")
    >>> cr.check("island_order", 2)
    ✗ Not yet. The order is one more than the degree.
    """


class Unanswered(Exception):
    pass


@dataclass(frozen=True)
class Feedback:
    outcome: Literal["right", "wrong", "unanswered"]
    message: str

    def __bool__(self) -> bool:
        return self.outcome == "right"

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        colour = {"right": "#009E73", "wrong": "#D55E00", "unanswered": "#999999"}[self.outcome]
        style = f"border-left:5px solid {colour};padding:4px 10px;white-space:pre-wrap"
        return (
            f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">'
            f"{html.escape(self.message)}</div>"
        )


def check(name: str, answer: Any) -> Feedback:
    """Check an answer to an exercise.

    Parameters
    ----------
    name : str
        The exercise's name, which its cell gives.
    answer : object
        Numbers, a set or a function, as the exercise asks. ``...`` means no answer yet.

    Returns
    -------
    Feedback
        It is true only if the answer is right. Its `outcome` is "right", "wrong" or "unanswered",
        and its `message` helps. If a function fails, the message ends with its input.

    Notes
    -----
    A function is stopped, and is wrong, once it has run for 5 seconds in all or has taken 200 MB.
    A debugger is set aside meanwhile: to step through the function, call it on that input.

    Examples
    --------
    >>> import npa_core.classroom as cr
    >>> cr.check("threshold", 9)
    ✗ Not yet. Yours gives 9. Above the largest row sum ...
    >>> bool(cr.check("threshold", 9))
    False
    """
    if name not in EXERCISES:
        raise ValueError(
            f"There is no exercise {name!r}. If it is your lecturer's, first run the cell that "
            "defines or imports it."
        )
    return feedback_on(EXERCISES[name], answer)


def feedback_on(checker: Checker, answer: Any) -> Feedback:
    """What a checker makes of an answer. It returns if that is right, and raises `Wrong` if not."""
    attempt = _Attempt()
    try:
        returned = checker(_given(attempt.watched(answer)))
    except Unanswered:
        return Feedback("unanswered", "Not answered yet. Replace the ... and run the cell again.")
    except Wrong as error:
        complaint = f"✗ Not yet. {error}"
    except OutOfTime:
        complaint = f"✗ Yours was stopped after {PATIENCE:g} seconds. Does a loop never end?"
    except OutOfMemory:
        complaint = "✗ Yours was stopped before it filled the memory. Does a loop never end?"
    except (Exception, SystemExit) as error:
        complaint = f"✗ Trying your answer raised {described(error)}"
    else:
        if returned is not None:  # or a check that returns False would pass everything
            raise TypeError(
                f"This exercise's check returned {returned!r:.60}. It should return nothing, and "
                "raise cr.Wrong at a wrong answer, as cr.require and cr.expect do."
            )
        return Feedback("right", "✓ Correct.")
    if attempt.inputs:
        complaint += "\nIts input was:\n" + "\n".join(attempt.inputs)
    return Feedback("wrong", complaint)


def described(error: BaseException) -> str:
    words = f"{type(error).__name__}: {error}" if str(error) else f"{type(error).__name__}."
    if "ellipsis" in str(error):
        words += "\nA function that it calls may still return the ... of its exercise."
    return words


class _Attempt:
    """Runs the reader's code within the limits. The checker's own time does not count."""

    # Python seldom gives back what a loop has hoarded, so each new try would get ROOM on top of it.
    used_before_hoard = math.inf

    def __init__(self) -> None:
        self.inputs: list[str] = []  # of the latest call
        self.time_left = PATIENCE

    def watched(self, answer: Any) -> Any:
        if type(answer) in (tuple, list) and any(map(callable, answer)):
            return type(answer)(self.watched(it) if callable(it) else it for it in answer)
        if not callable(answer):
            return self._run(lambda: answer)

        @wraps(answer, updated=())
        def function(*arguments: Any, **named: Any) -> Any:
            shown = [*zip(_names(answer, arguments), arguments, strict=True), *named.items()]
            self.inputs = [f"{name} = {_typed(it)}" for name, it in shown]
            return self._run(partial(answer, *arguments, **named))

        return function

    def _run(self, work: Callable[[], Any]) -> Any:
        deadline, used, modules = (
            time.monotonic() + self.time_left,
            memory_in_use(),
            len(sys.modules),
        )
        ceiling = max(min(used, _Attempt.used_before_hoard) + ROOM * MB, used + LEAST_ROOM * MB)
        try:
            return call_before(deadline, lambda: _unrolled(work()), ceiling=ceiling)
        except Runaway:
            if memory_in_use() > used + LEAST_ROOM * MB:
                _Attempt.used_before_hoard = min(used, _Attempt.used_before_hoard)
            raise
        finally:
            if len(sys.modules) == modules:  # an import is free
                self.time_left = deadline - time.monotonic()


def _unrolled(value: Any) -> Any:
    """A generator runs only when it is read, which must be within the limits too."""
    if type(value) is tuple:
        return tuple(map(_unrolled, value))
    if not isinstance(value, Iterator):
        return value
    items = list(islice(value, MOST_ITEMS))
    require(len(items) < MOST_ITEMS, "Yours yields items without end. Does a loop never end?")
    return items


def _names(function: Any, arguments: Sequence[Any]) -> list[str]:
    """What the reader calls each argument."""
    try:
        names = list(inspect.signature(function).bind_partial(*arguments).arguments)
    except (TypeError, ValueError):
        names = []
    numbered = [f"argument {k + 1}" for k in range(len(arguments))]
    return names if len(names) == len(arguments) else numbered


def _typed(value: Any) -> str:
    """As it could be pasted into a cell."""
    if isinstance(value, np.ndarray):
        text = f"np.array({value.tolist()})"
    elif isinstance(value, list):
        text = f"[{', '.join(map(_typed, value))}]"
    else:
        text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= LONGEST_INPUT else f"{text[:LONGEST_INPUT]} …"


def _given(answer: Any) -> Any:
    parts = answer if isinstance(answer, tuple | list | set) else [answer]
    if answer is None or any(part is ... for part in parts):
        raise Unanswered
    return answer


def exercise(checker: Checker) -> Checker:
    """Make a function the check of an exercise, which `check` then knows by the function's name.

    Parameters
    ----------
    checker : callable
        ``checker(answer)`` raises `Wrong` if the answer is wrong, and otherwise returns nothing.
        It may stand in a cell or in a module. Defining it again replaces it.

    Returns
    -------
    callable
        The same function.

    Raises
    ------
    ValueError
        If one of the course's own exercises has that name.

    Examples
    --------
    >>> import npa_core.classroom as cr
    >>> @cr.exercise
    ... def lake_level(x):
    ...     cr.expect(x, 3, "Solve 2x² = 18.", {"That is x². Take its root.": 9})
    >>> cr.check("lake_level", 9)
    ✗ Not yet. Yours gives 9. That is x². Take its root.
    >>> cr.check("lake_level", 3)
    ✓ Correct.
    """
    name = getattr(checker, "__name__", "")
    if not callable(checker) or not name.isidentifier():
        raise TypeError("Write @cr.exercise, with no brackets, above a def. That names it.")
    try:
        inspect.signature(checker).bind("answer")
    except TypeError:
        raise TypeError(f"{name} should take one argument, the answer.") from None
    home = EXERCISES.get(name, checker).__module__
    if home != checker.__module__:
        if str(home).startswith(f"{__package__}."):
            raise ValueError(f"The course has an exercise {name!r}. Give yours another name.")
        warnings.warn(f"This replaces the exercise {name!r} of {home}.", stacklevel=2)
    EXERCISES[name] = checker
    return checker


def call(function: Any, *arguments: Any, keep: Any = None) -> Any:
    """Call a student's function, on copies so that it cannot spoil the check.

    Parameters
    ----------
    function : callable
        The answer that your `exercise` was given.
    *arguments : object
        Its input, which the feedback shows if the check then fails.
    keep : ndarray, optional
        One of the arguments, which the function must not change.

    Returns
    -------
    object
        What it returns. If that is None the answer is wrong, and if ``...`` it is missing.

    Examples
    --------
    >>> import npa_core.classroom as cr
    >>> @cr.exercise
    ... def degree(function):
    ...     for m in (3, 4):
    ...         cr.expect(cr.call(function, m), m - 1, "Count the factors of a term.")
    >>> cr.check("degree", lambda m: 2)
    ✗ Not yet. Yours gives 2. Count the factors of a term.
    Its input was:
    m = 4
    """
    require(callable(function), "Pass the function itself, without calling it.")
    copies = copy.deepcopy(arguments)
    outcome = function(*copies)
    require(outcome is not None, "Your function returns None. Is a return missing?")
    _given(outcome)
    for name, before, after in zip(_names(function, copies), arguments, copies, strict=True):
        if before is keep and not np.array_equal(before, after):
            raise Wrong(f"Your function changes {name}, which its caller still needs. Use a copy.")
    return outcome


def require(condition: Any, complaint: str) -> None:
    """In an `exercise`, raise `Wrong` unless a condition holds.

    Parameters
    ----------
    condition : bool
        What a right answer satisfies.
    complaint : str
        What the student reads if it does not hold.

    Examples
    --------
    >>> import npa_core.classroom as cr
    >>> @cr.exercise
    ... def positive_vector(x):
    ...     cr.require(cr.numbers(x).min() > 0, "Every component must be positive.")
    >>> cr.check("positive_vector", (1, 0))
    ✗ Not yet. Every component must be positive.
    """
    if not condition:
        raise Wrong(complaint)


def numbers(answer: Any) -> Any:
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
    >>> import npa_core.classroom as cr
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
    >>> import npa_core.classroom as cr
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
    wanted: Any,
    hint: str,
    mistakes: Mapping[str, Any] | None = None,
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
    >>> import npa_core.classroom as cr
    >>> @cr.exercise
    ... def two_lakes(x):
    ...     cr.expect(x, (2**0.5, 1), "Begin with row 2.", {"Give x₁ first.": (1, 2**0.5)}, 5e-3)
    >>> cr.check("two_lakes", (1, 1.41))
    ✗ Not yet. Yours gives [1.  , 1.41]. Give x₁ first.
    """
    given, got = got, numbers(got)
    atol = 1e-10 * (np.abs(wanted).max(initial=0) or 0.01)

    def matches(value: Any) -> bool:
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
