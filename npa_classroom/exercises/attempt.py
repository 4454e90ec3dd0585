"""Running a reader's code: on copies, within limits, and with a note of its input."""

from __future__ import annotations

import copy
import inspect
from collections.abc import Callable, Iterator, Sequence
from functools import partial, wraps
from itertools import islice
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from ..deadline import Allowance
from .answers import Wrong, answered, require

LONGEST_INPUT = 900  # characters, of each argument that is shown
PATIENCE = 8.0  # seconds of its own running, for all calls of an answer together
MOST_ITEMS = 100_000  # of a generator


def call(function: Callable[..., object], *arguments: Any, keep: Any = None) -> Any:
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
    >>> import npa_classroom as cr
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
    answered(outcome)
    for name, before, after in zip(_names(function, copies), arguments, copies, strict=True):
        if before is keep and not np.array_equal(before, after):
            raise Wrong(f"Your function changes {name}, which its caller still needs. Use a copy.")
    return outcome


class Attempt:
    """Runs the reader's code within the limits. The checker's own time does not count."""

    def __init__(self) -> None:
        self.allowance = Allowance(PATIENCE)
        self.inputs: list[str] = []  # of the latest call
        self.error: BaseException | None = None  # the latest that the reader's code has raised

    def watched(self, answer: Any) -> object:
        if type(answer) in (tuple, list) and any(map(callable, answer)):
            return type(answer)(self.watched(it) if callable(it) else it for it in answer)
        if not callable(answer):
            return self._run(lambda: answer)

        @wraps(answer, updated=())
        def function(*arguments: object, **named: object) -> object:
            shown = [*zip(_names(answer, arguments), arguments, strict=True), *named.items()]
            self.inputs = [f"{name} = {_typed(it)}" for name, it in shown]
            return self._run(partial(answer, *arguments, **named))

        return function

    def _run(self, work: Callable[[], object]) -> object:
        try:
            return self.allowance.call(lambda: _unrolled(work()))
        except (Exception, SystemExit) as error:
            self.error = error
            raise


def waiting_for(answer: object) -> str:
    """Words for an answer that calls a function which still returns its `...`. Else nothing."""
    functions = [answer] if inspect.isfunction(answer) and not _is_a_stub(answer) else []
    for function in functions:  # each joins the list at most once
        for name in _names_read_by(function.__code__):
            called = function.__globals__.get(name)
            if not inspect.isfunction(called) or called.__globals__ is not function.__globals__:
                continue
            if _is_a_stub(called):
                return f"Yours needs {name}, which is not answered yet. Write that first."
            if called not in functions:
                functions.append(called)
    return ""


def _is_a_stub(function: FunctionType) -> bool:
    """Whether it holds a `...` and calls nothing, as it does in its exercise's cell."""
    return ... in function.__code__.co_consts and not function.__code__.co_names


def _names_read_by(code: CodeType) -> list[str]:
    """The global names that code may read, in its inner functions too."""
    inner = [it for it in code.co_consts if isinstance(it, CodeType)]
    return [*code.co_names, *(name for it in inner for name in _names_read_by(it))]


def _unrolled(value: object) -> object:
    """A generator runs only when it is read, which must be within the limits too."""
    if type(value) is tuple:
        return tuple(map(_unrolled, value))
    if not isinstance(value, Iterator):
        return value
    items = list(islice(value, MOST_ITEMS))
    require(len(items) < MOST_ITEMS, "Yours yields items without end. Does a loop never end?")
    return items


def _names(function: Callable[..., object], arguments: Sequence[object]) -> list[str]:
    """What the reader calls each argument."""
    try:
        names = list(inspect.signature(function).bind_partial(*arguments).arguments)
    except (TypeError, ValueError):
        names = []
    numbered = [f"argument {k + 1}" for k in range(len(arguments))]
    return names if len(names) == len(arguments) else numbered


def _typed(value: object) -> str:
    """As it could be pasted into a cell."""
    if isinstance(value, np.ndarray):
        text = f"np.array({value.tolist()})"
    elif isinstance(value, list):
        text = f"[{', '.join(map(_typed, value))}]"
    else:
        text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= LONGEST_INPUT else f"{text[:LONGEST_INPUT]} …"
