"""How an exercise checks itself. An answer can be right, wrong or missing, and never raises."""

from __future__ import annotations

import copy
import html
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ...equations import parse_system
from ...kernels.tensor import Array

BY_HAND = 5e-3
LONGEST_INPUT = 900  # characters, of each argument that is shown
EXERCISES: dict[str, Callable[[Any], None]] = {}


class Wrong(Exception):
    """What is wrong with an answer, in words that help."""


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
        Its `outcome` is "right", "wrong" or "unanswered", and its `message` helps. If a function
        fails, the message ends with the input that it was given.

    Examples
    --------
    >>> import npa_core.classroom as cr
    >>> cr.check("threshold", 9)
    ✗ Not yet. Yours gives 9. Above the largest row sum ...
    """
    if name not in EXERCISES:
        raise ValueError(f"There is no exercise {name!r}.")
    return feedback_on(EXERCISES[name], answer)


def feedback_on(checker: Callable[[Any], None], answer: Any) -> Feedback:
    """What a checker makes of an answer. It returns if that is right, and raises `Wrong` if not."""
    inputs: list[str] = []  # of the latest call
    try:
        checker(_watched(answer, inputs) if callable(answer) else _given(answer))
    except Unanswered:
        return Feedback("unanswered", "Not answered yet. Replace the ... and run the cell again.")
    except Wrong as error:
        complaint = f"✗ Not yet. {error}"
    except Exception as error:
        complaint = f"✗ Trying your answer raised {described(error)}"
    else:
        return Feedback("right", "✓ Correct.")
    if inputs:
        complaint += "\nIts input was:\n" + "\n".join(inputs)
    return Feedback("wrong", complaint)


def described(error: Exception) -> str:
    words = f"{type(error).__name__}: {error}" if str(error) else f"{type(error).__name__}."
    if "ellipsis" in str(error):
        words += "\nA function that it calls may still return the ... of its exercise."
    return words


def _watched(function: Any, inputs: list[str]) -> Callable[..., Any]:
    """The same function, which first writes its arguments into `inputs`, under their own names."""

    def watched(*arguments: Any) -> Any:
        try:
            names = list(inspect.signature(function).bind(*arguments).arguments)
        except (TypeError, ValueError):
            names = []
        if len(names) != len(arguments):
            names = [f"argument {k + 1}" for k in range(len(arguments))]
        inputs[:] = [f"{name} = {_typed(it)}" for name, it in zip(names, arguments, strict=True)]
        return function(*arguments)

    return watched


def _typed(value: Any) -> str:
    """As it could be pasted into a cell."""
    if isinstance(value, np.ndarray):
        text = f"np.array({value.tolist()})"
    elif isinstance(value, list):
        text = f"[{', '.join(map(_typed, value))}]"
    else:
        text = str(value)
    return text if len(text) <= LONGEST_INPUT else f"{text[:LONGEST_INPUT]} …"


def exercise(checker: Callable[[Any], None]) -> Callable[[Any], None]:
    EXERCISES[checker.__name__] = checker
    return checker


def _given(answer: Any) -> Any:
    parts = answer if isinstance(answer, tuple | list | set) else [answer]
    if answer is None or any(part is ... for part in parts):
        raise Unanswered
    return answer


def call(function: Any, *arguments: Any) -> Any:
    """The reader's function, on copies so that it cannot spoil the check."""
    if not callable(function):
        raise Wrong("Pass the function itself, without calling it.")
    outcome = function(*copy.deepcopy(arguments))
    if outcome is None:
        raise Wrong("Your function returns None. Is a return missing?")
    return _given(outcome)


def require(condition: Any, complaint: str) -> None:
    if not condition:
        raise Wrong(complaint)


def numbers(answer: Any) -> Any:
    """An answer as an array of floats, whether it came as a tuple, a list, a column or a scalar."""
    try:
        return np.squeeze(np.asarray(answer, dtype=float))
    except (TypeError, ValueError):
        raise Wrong(f"The answer should be numbers, but yours is {answer!r:.60}.") from None


def expect(
    got: Any,
    wanted: Any,
    hint: str,
    mistakes: Mapping[str, Any] | None = None,
    rtol: float = 1e-6,
    case: str = "",
) -> None:
    """Compare numbers. `mistakes` maps a piece of advice to the wrong value that calls for it.

    Answers that are worked out by hand should pass `rtol=BY_HAND`, so that three digits will do.
    """
    given, got = got, numbers(got)
    shape = np.shape(np.squeeze(wanted))
    if got.shape != shape:
        raise Wrong(f"The answer should have shape {shape}, but yours has {np.shape(given)}.")

    def matches(value: Any) -> bool:
        return np.allclose(got, np.squeeze(value), rtol=rtol, atol=1e-10 * np.abs(wanted).max())

    if not matches(wanted):
        known = [advice for advice, value in (mistakes or {}).items() if matches(value)]
        shown = np.array2string(got, precision=4, separator=", ", threshold=12).removesuffix(".")
        raise Wrong(f"{case or 'Yours'} gives {shown}. {known[0] if known else hint}")


def faulty_step(answer: Any, faulty: int, defences: Mapping[int, str]) -> None:
    """For a proof with one wrong step. `defences` says why each of the others holds."""
    count = len(defences) + 1
    step = numbers(answer)
    require(step.shape == () and step in range(1, count + 1), f"Give one number, 1 to {count}.")
    if step != faulty:
        raise Wrong(f"Step {int(step)} is sound. {defences[int(step)]}")


def small_system(m: int, n: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """With short numbers, since a reader may have to try them. The ones are a certificate."""
    A = (-rng.integers(0, 3, (n,) * m)).astype(float)  # in this order, so that no −0.0 is shown
    diagonal = (np.arange(n),) * m
    A[diagonal] = 0
    A[diagonal] = rng.integers(2, 5, n) - A.reshape(n, -1).sum(axis=1)
    return A, rng.integers(1, 9, n).astype(float)


def dense_system(text: str) -> tuple[Array, Array]:
    A, b = parse_system(text)
    return A.to_dense(), b
