"""A limit on the time that a reader's function may take.

It needs neither a signal nor a thread, so it works on any platform and in a widget's callback.
"""

import dis
import sys
import time
from collections.abc import Callable
from types import FrameType
from typing import Any

LIBRARIES = ("npa_core.", "numpy", "scipy")  # their loops end, and watching each line is slow
# A `while True: pass` on one line, which Python 3.11 runs without reporting the line again.
JUMP_TO_ITSELF = bytes([dis.opmap["JUMP_BACKWARD"], 1])


class OutOfTime(BaseException):
    """Not an `Exception`, so that a loop which catches those cannot swallow it."""


def call_before(deadline: float, function: Callable[..., Any], *arguments: Any) -> Any:
    """Raise `OutOfTime` at the function's first line that comes after `time.monotonic()` is due."""

    def watch(frame: FrameType, event: str, _: Any) -> Any:
        if event not in ("return", "exception") and time.monotonic() > deadline:
            raise OutOfTime
        if event != "call":
            return watch
        if str(frame.f_globals.get("__name__")).startswith(LIBRARIES):
            return None
        if JUMP_TO_ITSELF in frame.f_code.co_code:
            frame.f_trace_opcodes = True
        return watch

    if time.monotonic() > deadline:
        raise OutOfTime
    if sys.gettrace() is not None:  # a debugger is at work, and must not be displaced
        return function(*arguments)
    sys.settrace(watch)
    try:
        return function(*arguments)
    finally:
        sys.settrace(None)
