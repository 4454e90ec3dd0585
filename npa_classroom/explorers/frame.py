"""What every explorer is made of: controls, one picture and a verdict in words."""

import html
import os
import re
import textwrap
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from npa_core.checks.arrays import Array
from npa_course.save_hook import STILL, WIDGET, with_hint

from ..figures.column import Stack
from ..figures.output import DPI, FileName, Output, check_file_name, image_output, save_figure
from ..figures.sheet import WIDTH, Sheet
from ..notation import Vector
from ..runs import DELTAS
from . import server
from .browser import FullScreen, Message, Picture
from .controls import row, toggle
from .layers import Easel, Layer, draw_all, overlay
from .series import Batch, Series, Values, every_value, grid, kind_of
from .sliders import nearest_step, slider

Target = tuple[Axes, Vector, Values]  # a click at this point gives controls these values

NEEDS = (
    '<p class="npa-hint" style="border-left:4px solid #E69F00;padding-left:0.5em">'
    "<b>This is a still, because the Jupyter server lacks {}.</b> Installing it in the kernel does "
    "not help. Ask the administrator to install the course in the server's own environment too.</p>"
)
INTERRUPTED = (
    "An interrupt stopped the work, so the picture is not up to date. Move a control to go on."
)


class Explorer:
    """Controls, a picture and a verdict, which are kept in step with one another.

    A subclass makes its controls with `add`, and ends with `arrange`. Its picture is the layers of
    `backdrop`, which are drawn once and kept, under `draw_front`.
    """

    height = 3.5
    figure_layout: str | None = None  # fixed margins keep the axes still under the hand
    subject = ""  # what the picture shows, for its alt text
    pads: tuple[int, ...] = ()  # which axes take clicks
    draggable = False
    pace = 125  # milliseconds for each step of play
    keeps_step = False  # whether the played slider stays where it is when another one moves
    # Whether the arguments that opened it did nothing that a reader could not do with the controls.
    # Equal controls then mean an equal picture, so the book may share recordings between calls.
    only_controls_were_set = False

    def __init__(self) -> None:
        self.controls: dict[str, widgets.Widget] = {}
        self.picture = Picture(aspect=WIDTH / self.height, draggable=self.draggable)
        self.picture.on_msg(self._on_message)
        self.verdict = ""
        self.caption = widgets.HTML().add_class("npa-verdict")
        self.box = widgets.VBox().add_class("npa-explorer")
        self.click_axes: Axes | None = None  # the pad that was last pressed
        self.dragging = False
        self._figure: Figure | None = None
        self._pads: list[Axes] = []
        self._easel = Easel(self.height, self.figure_layout)
        self.played: Any = None  # the slider that play moves, if there is one
        self._holds = 0
        # We start no thread: play and long jobs advance only when the browser sends a "wake".
        # But JupyterLab may call us while a cell does too.
        self._turn = threading.RLock()

    def backdrop(self) -> list[Layer]:
        """The layers that seldom change. The first makes the axes."""
        raise NotImplementedError

    def draw_front(self, *axes: Any, **_: Any) -> str:
        """Draw what changes with every move, and return the verdict as plain text."""
        raise NotImplementedError

    def stack(self) -> Stack:
        """The room for each part of the picture on a narrow screen, from top to bottom."""
        return ()

    def named_places(self, *axes: Axes) -> list[tuple[Axes, Vector, str]]:
        """(axes, point, name) for each name to show under the pointer."""
        return []

    def clicked(self, x: float, y: float) -> None:
        """Move some controls. Clicks do nothing else, so the keyboard can do all they can."""

    def adapt(self, name: str) -> None:
        """Bring the other controls into line after this one changed."""

    def rendered(self) -> None:
        """Bring into line whatever else shows the present state."""

    def unfinished(self) -> bool:
        """Whether a long job is under way. The browser then calls for one `work` after another."""
        return False

    def work(self) -> None:
        """Do a short slice of that job."""

    def finish(self) -> None:
        """Do all the rest of that job."""

    def worth_recording(self) -> list[Batch]:
        """The states that the book can show with no kernel. By default, all of them."""
        choices = {
            name: dict.fromkeys([*every_value(self.controls[name]), value])
            for name, value in self.values().items()
            if kind_of(self.controls[name])
        }
        return [[Series({}, grid(**choices), is_played=self.played is not None)]]

    def _stand_in(self, state: Values) -> Values:
        """The values that give a recorded state its picture. States may share them."""
        return state

    def targets(self, *axes: Axes) -> list[Target]:
        """(axes, point, values) for a recording: a click at the point gives controls the values.

        What is dragged gives the place where it is now. Anything else gives every click.
        """
        return []

    def __getitem__(self, name: str) -> Any:
        return self.controls[name].value

    def values(self) -> dict[str, Any]:
        """The value of every control but the slider that play moves."""
        return {name: it.value for name, it in self.controls.items() if it is not self.played}

    def add(self, name: str, control: widgets.Widget) -> widgets.Widget:
        self.controls[name] = control
        control.observe(lambda _: self._changed(name), "value")
        return control

    def add_deltas(
        self, width: str = "270px", values: tuple[float, float] = DELTAS
    ) -> list[widgets.Widget]:
        """Sliders for NPA's δ1 and δ2, whose values are `deltas`."""
        names = [("delta1", "δ₁"), ("delta2", "δ₂")]
        return [
            self.add(name, slider(label, value, min(value, 0.05), max(value, 0.95), 0.05, width))
            for (name, label), value in zip(names, values, strict=True)
        ]

    def add_player(self, steps: widgets.IntSlider) -> widgets.ToggleButton:
        """A button that moves this slider on, one step at a time."""
        self.played = steps
        self.play = toggle("play", False)
        self.play.icon, self.play.layout.width = "play", "5.6em"
        self.play.observe(lambda _: self._start_or_pause(), "value")
        return self.play

    @property
    def deltas(self) -> tuple[float, float]:
        return self["delta1"], self["delta2"]

    def slide(self, name: str, value: float) -> None:
        """Move a slider to its step nearest a value."""
        control = self.controls[name]
        control.value = nearest_step(value, control.step)

    def arrange(
        self, above: list[widgets.Widget], below: list[widgets.Widget] | None = None
    ) -> None:
        first, *others = above
        first = first if isinstance(first, widgets.HBox) else row(first)
        first.children += (FullScreen(),)
        self.box.children = [first, *others, self.picture, self.caption, *(below or [])]
        self.redraw()

    @contextmanager
    def holding(self) -> Iterator[None]:
        """Change any number of controls, and redraw once at the end."""
        with self._guarded():
            self._holds += 1
            try:
                yield
                if self._holds == 1:
                    self._render()
            finally:
                self._holds -= 1

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        # Held back, all changes reach the browser together, the picture first, and it paints once.
        with self._turn, ExitStack() as held:
            if not self._holds:
                for widget in [*self.controls.values(), self.caption, self.picture]:
                    held.enter_context(widget.hold_sync())
            try:
                yield
            except Exception as error:
                # Jupyter sends a callback's error to a log that nobody has open.
                self.caption.value = f"<b>Something went wrong:</b> {html.escape(repr(error))}"
                self.picture.wake_in = None
                raise
            except KeyboardInterrupt:
                self.verdict = self.caption.value = INTERRUPTED
                self.picture.wake_in = None
                raise

    def redraw(self) -> None:
        with self.holding():
            pass

    def _changed(self, name: str) -> None:
        with self.holding():
            self.adapt(name)

    def _render(self) -> None:
        base, *layers = self.backdrop()
        stack = self.stack() if self.picture.narrow else ()
        figure, axes = self._easel.base(base, stack)
        self.picture.backdrop = [axes, *(self._easel.layer(base, stack, it) for it in layers)]
        self.picture.source, self.verdict = overlay(figure, self.draw_front)
        self.picture.alt = f"{self.subject} {self.verdict}"
        self.picture.watch(self.box)
        if figure is not self._figure:
            self._take_places_from(figure)
        if self._playing:
            self.picture.wake_in = self.pace
        elif self.unfinished():
            self.picture.wake_in = 0
        else:
            self.picture.wake_in = None
        self.caption.value = caption_of(self.verdict)
        self.rendered()

    def _take_places_from(self, figure: Figure) -> None:
        self._figure = figure
        self._pads = [figure.axes[k] for k in self.pads]
        self.picture.aspect = figure.get_figwidth() / figure.get_figheight()
        self.picture.pads = [_with_margin(pad) for pad in self._pads]
        self.picture.reaches = [_nonnegative_part(pad) for pad in self._pads]
        self.picture.names = self.placed(self.named_places)

    def placed(
        self, points: Callable[..., Sequence[tuple[Axes, Vector, object]]]
    ) -> list[list[Any]]:
        """`named_places` or `targets`, with each point as fractions of the present picture."""
        on_axes = points(*self._figure.axes) if self._figure else []
        return [[*_place_of(axes, point), what] for axes, point, what in on_axes]

    def _on_message(self, _: object, message: Message, buffers: object = None) -> None:
        event = message["event"]
        with self._guarded(), self.picture.answering(message, self.box):
            if event in ("press", "drag", "release"):
                self._follow_pointer(event, np.array(message["at"]))
            elif event == "wake":
                self._wake()
            elif event == "sync":  # the end of a drag may be among what was lost
                self.dragging = False
                self.redraw()
            if message.get("narrow", self.picture.narrow) != self.picture.narrow:
                self.picture.narrow = message["narrow"]
                self.redraw()

    def _wake(self) -> None:
        if self._playing:
            with self.holding():
                self.played.value += 1
                self.play.value = self.played.value < self.played.max
        elif self.unfinished():  # wakes are sent ahead, so one may come too late
            self.work()

    def _follow_pointer(self, event: str, place: Array) -> None:
        if event == "press" or self.click_axes is None:
            self.click_axes = min(self._pads, key=lambda pad: _distance(pad, place))
        axes = self.click_axes
        self.dragging = event == "drag"
        with self.holding():
            self.clicked(*axes.transData.inverted().transform(axes.figure.bbox.size * place))

    @property
    def _playing(self) -> bool:
        return self.played is not None and self.play.value

    def _start_or_pause(self) -> None:
        with self.holding():
            self.play.description = self.play.icon = "pause" if self._playing else "play"
            if self._playing and self.played.value == self.played.max:
                self.played.value = self.played.min

    def draw(self, figure: Figure) -> str:
        """Draw the present state on an empty figure, and return the verdict."""
        with self._turn:
            return str(draw_all(figure, [*self.backdrop(), (self.draw_front,)]))

    def _with_verdict(self) -> tuple[Figure, str, float]:
        """The picture, the verdict, and how many inches that takes beneath it."""
        figure = Sheet(self.height, DPI, self.figure_layout)
        verdict = self.draw(figure)
        lines = textwrap.wrap(verdict.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"), 105)
        figure.text(0.01, -0.06 / self.height, "\n".join(lines), va="top")
        return figure, verdict, 0.2 * len(lines) + 0.1

    def still(self) -> Output:
        """The picture and the verdict as an image, for wherever there is no kernel."""
        figure, verdict, below = self._with_verdict()
        return image_output(figure, f"{self.subject} {verdict}", below)

    def save(self, path: FileName) -> None:
        """Write the present picture, with its verdict beneath, to a .svg, .pdf or .png file."""
        check_file_name(os.fspath(path))
        self.finish()
        figure, _, below = self._with_verdict()
        save_figure(figure, path, below)

    def _repr_mimebundle_(self, **_: object) -> Output:
        return live_output(self.box, self.picture, self.still())


def caption_of(verdict: str) -> str:
    """A verdict as HTML, in which no line ends within a short vector or equation."""
    unbroken = r'<span style="white-space:nowrap">\g<0></span>'  # what fits a phone's line
    text = re.sub(r"\([^()]{1,30}\)|\b\w+( = [\w.]+)+", unbroken, html.escape(verdict))
    return f'<div class="tex2jax_ignore mathjax_ignore">{text}</div>'


def live_output(box: widgets.Box, ours: widgets.Widget, still: Output) -> Output:
    """An output that shows the box while there is a kernel, and is saved as the still.

    In ipywidgets 7 a box cannot describe itself. One of our own widgets can, and its metadata
    tells Colab to load them.
    """
    if missing := server.missing_packages():
        needs = NEEDS.format(" and ".join(missing))
        return still[0] | {"text/html": needs + still[0]["text/html"]}, still[1]
    view, metadata = ours._repr_mimebundle_()
    data = {WIDGET: {**view[WIDGET], "model_id": box.model_id}}
    hinted = {"text/html": with_hint(still[0]["text/html"])}
    return data | still[0] | hinted, metadata | still[1] | {STILL: True}


def _distance(axes: Axes, place: Array) -> float:
    box = axes.get_position()
    return float(np.abs(place - np.clip(place, box.min, box.max)).sum())


def _place_of(axes: Axes, point: Vector) -> list[float]:
    return (axes.transData.transform(point) / axes.figure.bbox.size).tolist()


def _with_margin(axes: Axes) -> list[float]:
    return np.asarray(axes.get_position().padded(0.01).extents).tolist()


def _nonnegative_part(axes: Axes) -> list[float]:
    return [*_place_of(axes, np.maximum(axes.viewLim.min, 0)), *_place_of(axes, axes.viewLim.max)]
