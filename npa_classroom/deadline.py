"""A limit on the time and the memory that a reader's function may take.

The function runs at full speed while a thread watches it. What counts is its own use of the
processor, so a busy machine or a debugger changes no verdict. It is stopped between two steps of
Python, so one long call of compiled code, or of `sleep`, ends first.
"""

import ctypes
import dis
import gc
import sys
import threading
import time
from collections.abc import Callable
from contextvars import Context, copy_context
from itertools import takewhile
from traceback import walk_stack
from types import FrameType
from typing import Any, NamedTuple, Self, TypeVar

import psutil

ROOM = 200 * 10**6  # bytes. Binder has 1 GB for everything.
GLANCE = 0.005  # seconds between two looks at the function
SPELL = 0.25  # seconds over which we tell working from waiting
LEAST_SHARE = 0.03  # of a core. With less, the function is waiting, and not sharing it.
DEBUGGERS = ("pydevd", "_pydev", "debugpy", "bdb", "pdb")
# Their handlers tidy up and let an exception go on, so they are left to run.
OURS = {"npa_classroom", "npa_core", "npa_files"}
LIBRARIES = {*OURS, "numpy", "scipy", "ipykernel", "IPython", *sys.stdlib_module_names}

Returned = TypeVar("Returned")


class Runaway(BaseException):
    """Not an `Exception`, so that most loops let it through at once."""


class OutOfTime(Runaway):
    pass


class OutOfMemory(Runaway):
    pass


def memory_in_use() -> int:
    return int(psutil.Process().memory_info().rss)


class _Reading(NamedTuple):
    processor: float
    wall: float
    memory: int
    modules: int


class Allowance:
    """So many seconds, and `ROOM`, for all the calls within one `with` block. Imports are free."""

    def __init__(self, seconds: float) -> None:
        self.seconds_left = seconds
        self._thread = threading.get_ident()
        self._verdict: type[Runaway] | None = None
        self._is_in_call = False
        self._context: Context | None = None
        self._turn = threading.Lock()
        self._is_over = threading.Event()

    def __enter__(self) -> Self:
        self._ceiling = memory_in_use() + ROOM
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_over.set()
        self._watcher.join()

    def call(self, function: Callable[..., Returned], *arguments: object) -> Returned:
        """Return what the function does, or raise a `Runaway`. A tracer is set aside meanwhile."""
        if self._is_in_call:  # one function of the reader's calls another that we watch
            return function(*arguments)
        if self.seconds_left < 0:
            raise OutOfTime
        # In a context of its own, or an np.errstate that was cut short would outlive it.
        if self._context is None:
            self._context = copy_context()
        tracer = sys.gettrace()
        sys.settrace(None)
        try:
            try:
                self._is_in_call = True
                returned = self._context.run(function, *arguments)
            finally:
                self._is_in_call = False
                with self._turn:  # an interrupt that is on its way arrives in this call at latest
                    _do_nothing()
        except BaseException:
            if not self._verdict:
                raise
        finally:
            sys.settrace(tracer)
        if self._verdict:  # even if the function has caught the interrupt
            _give_back_memory()
            raise self._verdict
        return returned

    def _watch(self) -> None:
        """Charge the function for its time, and interrupt it for as long as it is over a limit."""
        last = self._reading()
        worked = passed = 0.0  # in the present spell
        while not self._is_over.wait(GLANCE):
            now = self._reading()
            if now.modules > last.modules:  # a first import is slow, and no fault of the reader's
                self._ceiling += now.memory - last.memory
            elif self._is_in_call and not self._is_in_a_debugger():
                worked += now.processor - last.processor
                passed += now.wall - last.wall
                if passed > SPELL:
                    self.seconds_left -= _charge(worked, passed)
                    worked = passed = 0.0
                if self.seconds_left < 0:
                    self._interrupt(OutOfTime)
                elif now.memory > self._ceiling:
                    self._interrupt(OutOfMemory)
            last = now

    def _reading(self) -> _Reading:
        processor = _processor_time(self._thread)
        return _Reading(processor, time.monotonic(), memory_in_use(), len(sys.modules))

    def _is_in_a_debugger(self) -> bool:
        frames = _frames_of_the_call(sys._current_frames()[self._thread])
        return any(_package_of(frame).startswith(DEBUGGERS) for frame in frames)

    def _interrupt(self, verdict: type[Runaway]) -> None:
        with self._turn:
            if self._is_in_call:
                self._verdict = self._verdict or verdict
                thread, error = ctypes.c_ulong(self._thread), ctypes.py_object(_Interrupt)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)


def _charge(worked: float, passed: float) -> float:
    """The seconds that a spell counts for. A loop that only sleeps must end too."""
    if worked > LEAST_SHARE * passed:
        return worked
    passed = min(passed, 4 * SPELL)  # for any more, the whole process has been stopped
    return passed if worked > 0 else passed / 10  # one long wait is no sign of a loop


def _processor_time(thread: int) -> float:
    """What a thread has used. Where the system does not say, what all but this one have."""
    if hasattr(time, "pthread_getcpuclockid"):
        return time.clock_gettime(time.pthread_getcpuclockid(thread))
    return time.process_time() - time.thread_time()


def _frames_of_the_call(innermost: FrameType) -> list[FrameType]:
    frames = (frame for frame, _ in walk_stack(innermost))
    return list(takewhile(lambda frame: frame.f_code is not Allowance.call.__code__, frames))


def _package_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def _give_back_memory() -> None:
    """Free what a loop has hoarded, or each new try would take `ROOM` on top of it."""
    gc.collect()
    if sys.platform == "linux" and hasattr(library := ctypes.CDLL(None), "malloc_trim"):
        library.malloc_trim(0)


def _do_nothing() -> None:
    pass


class _Interrupt(Runaway):
    """Python makes it in the reader's thread. From then on, each line of the reader's raises."""

    def __init__(self) -> None:
        for frame in _frames_of_the_call(sys._getframe()):
            if _package_of(frame) not in LIBRARIES:
                frame.f_trace = _raise_at_a_line
        sys.settrace(lambda *_: None)


def _raise_at_a_line(frame: FrameType, event: str, _: object) -> Any:
    """A tracer, for a loop that catches everything. It waits until a handler has been entered."""
    if event == "line" and dis.opname[frame.f_code.co_code[frame.f_lasti]] != "PUSH_EXC_INFO":
        frame.f_trace = _Comeback(frame)  # type: ignore[assignment]
        raise Runaway
    return _raise_at_a_line


class _Comeback:
    """Python removes a tracer that raises, and then drops `frame.f_trace`. This puts both back."""

    def __init__(self, frame: FrameType) -> None:
        self.frame = frame

    def __del__(self) -> None:
        sys.settrace(lambda *_: None)
        self.frame.f_trace = _raise_at_a_line
