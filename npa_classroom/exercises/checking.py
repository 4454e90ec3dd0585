"""How an exercise checks itself. An answer can be right, wrong or missing, and never raises."""

from __future__ import annotations

import html
import inspect
import traceback
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from ..deadline import OutOfMemory, OutOfTime
from .answers import BY_HAND, Unanswered, Wrong, answered, expect, indices, numbers, require
from .attempt import PATIENCE, Attempt, call, waiting_for

# All that it takes to write an exercise, so that one import will do.
__all__ = ["BY_HAND", "Wrong", "call", "exercise", "expect", "indices", "numbers", "require"]

Checker = Callable[[Any], object]

EXERCISES: dict[str, Checker] = {}


@dataclass(frozen=True)
class Feedback:
    outcome: Literal["right", "wrong", "unanswered", "unchecked"]
    message: str

    def __bool__(self) -> bool:
        return self.outcome == "right"

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        colour = {"right": "#009E73", "wrong": "#D55E00"}.get(self.outcome, "#999999")
        style = f"border-left:5px solid {colour};padding:4px 10px;white-space:pre-wrap"
        return (
            f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">'
            f"{html.escape(self.message)}</div>"
        )


def check(name: str, answer: object) -> Feedback:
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
        or "unchecked" if a lecturer's check has itself failed. Its `message` helps. If a function
        fails, the message ends with its input.

    Notes
    -----
    A function is stopped, and is wrong, once it has run for 8 seconds in all or has taken 200 MB.
    Waiting for a busy machine or a debugger does not count. To step through the function, call it
    on that input.

    Examples
    --------
    >>> import npa_classroom as cr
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


def feedback_on(checker: Checker, answer: object) -> Feedback:
    """What a checker makes of an answer. It returns if that is right, and raises `Wrong` if not."""
    feedback = _tried(checker, answer)
    if not feedback and (words := waiting_for(answer)):
        return Feedback("unanswered", f"Not checked yet. {words}")
    return feedback


def _tried(checker: Checker, answer: object) -> Feedback:
    attempt = Attempt()
    try:
        with attempt.allowance:
            returned = checker(answered(attempt.watched(answer)))
    except Unanswered:
        return Feedback("unanswered", "Not answered yet. Replace the ... and run the cell again.")
    except Wrong as error:
        complaint = f"✗ Not yet. {error}"
    except OutOfTime:
        complaint = f"✗ Yours was stopped after {PATIENCE:g} seconds. Does a loop never end?"
    except OutOfMemory:
        complaint = "✗ Yours was stopped before it filled the memory. Does a loop never end?"
    except (Exception, SystemExit) as error:
        is_a_verdict = error is attempt.error or isinstance(error, AssertionError)
        if not (is_a_verdict or _is_ours(checker)):
            return _unchecked(error)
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


def _is_ours(checker: Checker) -> bool:
    """Whether the check is the course's. Those are tested, and raise only at an odd answer."""
    return str(checker.__module__).startswith("npa_classroom.")


def _unchecked(error: BaseException) -> Feedback:
    """The feedback for an error in a lecturer's check, whose cause may be the answer or not."""
    place = traceback.extract_tb(error.__traceback__)[:2][-1]  # the checker's, which we called
    return Feedback(
        "unchecked",
        f"No verdict: the check itself failed, in line {place.lineno} of {place.name}, with "
        f"{described(error)}\nIf your answer has the form that the exercise asks for, the fault is "
        "in the check. Show this to your lecturer.",
    )


def described(error: BaseException) -> str:
    words = f"{type(error).__name__}: {error}" if str(error) else f"{type(error).__name__}."
    # NumPy names the ellipsis whenever it refuses an index.
    if "ellipsis" in str(error) and not isinstance(error, IndexError):
        words += "\nA function that it calls may still return the ... of its exercise."
    return words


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
    >>> import npa_classroom as cr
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
        if _is_ours(EXERCISES[name]):
            raise ValueError(f"The course has an exercise {name!r}. Give yours another name.")
        warnings.warn(f"This replaces the exercise {name!r} of {home}.", stacklevel=2)
    EXERCISES[name] = checker
    return checker
