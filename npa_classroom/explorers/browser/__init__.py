"""Our own widgets, each with its code for the browser in a file beside this one."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import anywidget
import ipywidgets as widgets
import traitlets
from IPython import get_ipython
from traitlets.utils.bunch import Bunch

from ...figures.style import IN_THE_DARK
from ..controls import within
from .bundle import bundle, read

MAX_UPLOAD_BYTES = 8 * 2**20  # at 10 MiB the server would drop the connection

Message: TypeAlias = dict[str, Any]  # JSON from the browser


class Lifeline(anywidget.AnyWidget):
    """Keeps the controls beside it in step with the kernel, and says when that is away.

    Each message from the browser has an "event" and a "number". If an answer is overdue, the
    browser sends the event "sync", and gets the state of every widget again.
    """

    _esm = bundle("lifeline.js")
    _css = read("explorer.css")
    answered = traitlets.Int(0).tag(sync=True)  # the number of the last message
    cost = traitlets.Int(0).tag(sync=True)  # and the milliseconds of work on it
    controls: Any = traitlets.List().tag(sync=True)  # their model ids

    def watch(self, box: widgets.Widget) -> None:
        self.controls = [it.model_id for it in within(box) if it.has_trait("disabled")]

    @contextmanager
    def answering(self, message: Message, box: widgets.Widget) -> Iterator[None]:
        began = time.perf_counter()
        try:
            yield
        finally:
            with self.hold_sync():
                self.cost = round(1000 * (time.perf_counter() - began))
                self.answered = message.get("number", self.answered + 1)
                if message["event"] == "sync":
                    for widget in within(box):
                        widget.send_state()


class Picture(Lifeline):
    """Layers of SVG. Places on it are fractions of its width and height, from the lower left.

    Its further events are "press", "drag" and "release", each "at" a place, "wake" and "resize".
    Every message says whether the screen is "narrow".
    """

    _esm = bundle("picture.js")
    source = traitlets.Unicode().tag(sync=True)  # the front layer
    depth = traitlets.Int(0).tag(sync=True)  # of the backdrop: layer0, layer1, …
    alt = traitlets.Unicode().tag(sync=True)
    aspect = traitlets.Float(2).tag(sync=True)
    narrow = traitlets.Bool(False).tag(sync=True)
    dark = traitlets.Dict(IN_THE_DARK).tag(sync=True)
    pads: Any = traitlets.List().tag(sync=True)  # [left, bottom, right, top] of what takes clicks
    reaches: Any = traitlets.List().tag(sync=True)  # and of where a drag in each can go
    draggable = traitlets.Bool(False).tag(sync=True)
    names: Any = traitlets.List().tag(sync=True)  # [across, up, text], shown under the pointer
    wake_in = traitlets.Int(None, allow_none=True).tag(sync=True)  # milliseconds
    run = traitlets.Int().tag(sync=True)  # the execution count of the cell that made it

    @traitlets.default("run")
    def _current_run(self) -> int:
        shell = get_ipython()
        return len(shell.user_ns.get("_ih", "")) - 1 if shell else 0

    @property
    def backdrop(self) -> list[str]:
        return [getattr(self, f"layer{k}") for k in range(self.depth)]

    @backdrop.setter
    def backdrop(self, layers: list[str]) -> None:
        """Set each layer as a trait of its own, so that it is sent only when it has changed."""
        for k, svg in enumerate(layers):
            if not self.has_trait(f"layer{k}"):
                self.add_traits(**{f"layer{k}": traitlets.Unicode().tag(sync=True)})
            setattr(self, f"layer{k}", svg)
        self.depth = len(layers)


class FullScreen(anywidget.AnyWidget):
    """A button that gives the whole screen to the explorer around it."""

    _esm = bundle("full_screen.js")


class Upload(anywidget.AnyWidget):
    """Like `FileUpload`, but a file that is too large arrives as its name and size alone."""

    _esm, _css = bundle("upload.js"), read("explorer.css")
    description = traitlets.Unicode().tag(sync=True)
    limit = traitlets.Int(MAX_UPLOAD_BYTES).tag(sync=True)
    chosen = traitlets.Unicode().tag(sync=True)
    value: Any = traitlets.Any(())

    def __init__(self, description: str) -> None:
        super().__init__(description=description)
        self.on_msg(self._receive)

    def _receive(self, _: object, file: Message, buffers: list[memoryview]) -> None:
        self.value = ()  # so that the same file counts again
        self.value = ({**file, "content": buffers[0] if buffers else b""},)

    @traitlets.observe("value")
    def _show_name(self, change: Bunch) -> None:
        self.chosen = change.new[0]["name"] if change.new else ""
