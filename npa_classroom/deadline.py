"""A limit on the time and the memory that a reader's function may take.

It needs neither a signal nor a thread, so it works on any platform and in a widget's callback.
It acts between lines of Python, so one long call of compiled code, or of `sleep`, ends first.
"""

import dis
import math
import sys
import time
from collections.abc import Callable
from contextvars import copy_context
from types import FrameType
from typing import TypeAlias, TypeVar

import psutil

# Their loops end, and watching each line is slow.
OURS = {"npa_classroom", "npa_core", "npa_files"}
LIBRARIES = {*OURS, "numpy", "scipy", "ipykernel", "IPython", *sys.stdlib_module_names}
# A `while True: pass` on one line, which Python 3.11 runs without reporting the line again.
JUMP_TO_ITSELF = bytes([dis.opmap["JUMP_BACKWARD"], 1])
BETWEEN_WEIGHINGS = 0.005  # seconds. Asking for the memory costs as much as a hundred lines.
HEADROOM = 100  # frames, for the watcher itself and for a library

Returned = TypeVar("Returned")
Tracer: TypeAlias = Callable[[FrameType, str, object], "Tracer | None"]


class Runaway(BaseException):
    """Not an `Exception`, so that most loops let it through at once."""


class OutOfTime(Runaway):
    pass


class OutOfMemory(Runaway):
    pass


def memory_in_use() -> int:
    return psutil.Process().memory_info().rss


def call_before(
    deadline: float,
    function: Callable[..., Returned],
    *arguments: object,
    ceiling: float = math.inf,
) -> Returned:
    """Stop the function once `time.monotonic()` passes `deadline`, or `memory_in_use()` `ceiling`.

    Imports do not count. A debugger, or any other tracer, is set aside until the function ends.
    """
    if time.monotonic() > deadline:
        raise OutOfTime
    watcher, other = _Watcher(deadline, ceiling), sys.gettrace()
    sys.settrace(watcher.trace)
    try:
        return copy_context().run(function, *arguments)  # or an np.errstate could outlive it
    finally:
        sys.settrace(other)
        if watcher.verdict and watcher.has_raised:  # even if a library has swallowed it
            raise watcher.verdict


class _Watcher:
    """Once a limit is passed, each line of the reader's raises, even one in an `except:`."""

    def __init__(self, deadline: float, ceiling: float) -> None:
        self.deadline, self.ceiling = deadline, ceiling
        self.next_weighing = time.monotonic() + BETWEEN_WEIGHINGS
        self.verdict: type[Runaway] | None = None
        self.has_raised = False
        self.is_importing = False

    def trace(self, frame: FrameType, event: str, _: object) -> Tracer | None:
        try:
            if self.is_importing:
                return None
            if frame.f_code.co_name == "_find_and_load":
                return self._excuse_import()
            self.verdict = self.verdict or self._passed_limit()
            if self.verdict and self._can_stop(frame, event):
                self.has_raised = True
                raise self.verdict
            if event == "call":
                if str(frame.f_globals.get("__name__")).partition(".")[0] in LIBRARIES:
                    return None
                _leave_headroom()
                if JUMP_TO_ITSELF in frame.f_code.co_code:
                    frame.f_trace_opcodes = True
            return self.trace
        except BaseException:
            frame.f_trace = _Comeback(frame, self.trace)  # type: ignore[assignment]
            raise

    def _excuse_import(self) -> Tracer:
        """A first import can take seconds on a slow machine, through no fault of the reader's."""
        began, used = time.monotonic(), memory_in_use()
        self.is_importing = True

        def wait(frame: FrameType, event: str, module: object) -> Tracer:
            if event == "return":
                self.is_importing = False
                if module is not None:  # a failing import could be repeated for ever
                    self.deadline += time.monotonic() - began
                    self.ceiling += memory_in_use() - used
            return wait

        return wait

    def _passed_limit(self) -> type[Runaway] | None:
        now = time.monotonic()
        if now > self.deadline:
            return OutOfTime
        if now > self.next_weighing:
            self.next_weighing = now + BETWEEN_WEIGHINGS
            if memory_in_use() > self.ceiling:
                return OutOfMemory
        return None

    def _can_stop(self, frame: FrameType, event: str) -> bool:
        """A library is interrupted only once, and a handler never while Python enters it."""
        instruction = dis.opname[frame.f_code.co_code[frame.f_lasti]]
        if event == "call":
            return not self.has_raised
        if event == "opcode":
            return instruction == "JUMP_BACKWARD"
        return event == "line" and instruction != "PUSH_EXC_INFO"


class _Comeback:
    """Python removes a tracer that raises, and then drops `frame.f_trace`. This puts both back."""

    def __init__(self, frame: FrameType, trace: Tracer) -> None:
        self.frame, self.trace = frame, trace

    def __del__(self) -> None:
        sys.settrace(self.trace)
        self.frame.f_trace = self.trace


def _leave_headroom() -> None:
    """At Python's own limit the watcher would be the one to overflow, and could not come back."""
    try:
        sys._getframe(sys.getrecursionlimit() - HEADROOM)
    except ValueError:  # the stack is not that deep
        return
    raise RecursionError("maximum recursion depth exceeded")
