"""The main explorer: pick a start and the zeros of b, and see which solution each method finds."""

from __future__ import annotations

import os
import time
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.inputs import TensorLike
from ...result import Result
from ..figures.basins import BasinMap
from ..figures.charts import room_for
from ..figures.column import Stack
from ..notation import deltas_text, indexed
from ..runs import DELTAS, METHODS, run_method
from ..verdicts import count_text, outcome_text
from . import main_series, views
from .controls import chooser, close, row, slider, toggle
from .examples import EXAMPLES, Example, own_example
from .frame import Explorer, Output
from .layers import Layer
from .series import Batch, Values

# Seconds of work on a basin map.
FIRST_SLICE = 0.06  # before the map is first shown
LONG_SLICE = 0.15  # wastes little time on messages, but a click must wait for its end
SHORT_SLICE = 0.02  # so slices are short for a while after the reader has done something
A_WHILE = 1.5
MAP_REDRAW = 1.0  # between two pictures of a growing map


def explore(
    example: str | TensorLike = "Tug of war",
    b: ArrayLike | None = None,
    *,
    methods: Sequence[str] = ("NPA",),
    basins: str | None = None,
) -> MainExplorer:
    """Pick a start and the zeros of b, and see which solution each method finds.

    Parameters
    ----------
    example : str, array_like or SparseTensor, default "Tug of war"
        "Tug of war", "The paper's example", "Three unknowns" or "Relay of six". Or your own
        nonsingular M-tensor, with up to 30 unknowns.
    b : array_like, optional
        The right-hand side of your own system.
    methods : sequence of str, default ("NPA",)
        Those that are switched on at first, from "NPA", "HM", "QCA", "NLSQ", "Jacobi",
        "Gauss–Seidel", "Newton" and "Increasing".
    basins : str, optional
        The method whose basin map colours the plane, if there are two unknowns.

    Returns
    -------
    MainExplorer
        As the last line of a cell, it shows itself.

    Examples
    --------
    >>> import npa_core.classroom as cr
    >>> print(cr.explore("The paper's example").verdict)
    There are 2 nonnegative solutions. NPA found the minimal solution, (0, 2), ...
    """
    for name in [*methods, basins or "NPA"]:
        if name not in METHODS:
            raise ValueError(f"There is no method {name!r}. Choose from {', '.join(METHODS)}.")
    if not isinstance(example, str):
        return MainExplorer(
            {"Your system": own_example(example, b)}, "Your system", methods, basins
        )
    if example not in EXAMPLES or b is not None:
        raise ValueError(
            f"Pass a tensor and b, or one of these names alone: {', '.join(EXAMPLES)}."
        )
    return MainExplorer(EXAMPLES, example, methods, basins)


class MainExplorer(Explorer):
    height = 3.7
    subject = "The solutions, the iterates from the chosen start, and their residuals."
    pads = (0,)
    draggable = True

    def __init__(
        self,
        examples: Mapping[str, Example],
        first: str,
        methods: Sequence[str],
        basins: str | None,
    ) -> None:
        super().__init__()
        self.examples = examples
        self._scene = lru_cache(64)(lambda name, b: views.Scene.of(examples[name], b))
        self._with_limit = lru_cache(16)(views.Scene.with_largest_within)
        self._result = lru_cache(64)(self._run)
        self._basin_map = lru_cache(32)(self._new_basin_map)
        self._room, self._map_shown, self._moved = 0, 0.0, 0.0
        self._moving_start = False  # a click moves two sliders, and the point between needs no run

        steps = self.add("step", slider("iteration", 0, 0, 0, 1, "270px"))
        menu = self.add("example", chooser("example", list(examples), first))
        more = self.add("more", toggle("more", list(methods) != ["NPA"] or basins is not None))
        more.tooltip = "Rival methods, basin maps, the size of b and NPA's parameters"
        menus = [menu] if len(examples) > 1 else []
        above = row(*menus, self.add_player(steps), steps, more)
        self._components = row().add_class("npa-components")
        shown = [self.add(name, toggle(name, name in methods)) for name in METHODS]
        basin = self.add("basins", chooser("basin map", ["none", *METHODS], basins))
        settings = [row(*shown), basin, row(*self.add_deltas("200px"))]
        self._settings = row(*settings).add_class("npa-more")
        with self.holding():
            self.adapt("example")
            self.adapt("more")
            self.arrange([above, self._components, self._settings])

    @property
    def example(self) -> Example:
        return self.examples[self["example"]]

    @property
    def b(self) -> tuple[float, ...]:
        return tuple(
            self[f"size{i}"] if self[f"on{i}"] else 0.0 for i in range(len(self.example.b))
        )

    @property
    def start(self) -> tuple[float, ...]:
        return tuple(self[f"start{i}"] for i in range(len(self.example.b)))

    @property
    def scene(self) -> views.Scene:
        return self._scene(self["example"], self.b)

    def results(self) -> dict[str, Result]:
        return {
            name: self._result(name, self.scene, self.start, self._deltas_for(name))
            for name in METHODS
            if self[name]
        }

    def _deltas_for(self, method: str) -> tuple[float, float]:
        """Only NPA depends on them, so a rival's cached runs outlive a change of δ."""
        return self.deltas if method == "NPA" else DELTAS

    @staticmethod
    def _run(method: str, scene: views.Scene, start: Any, deltas: tuple[float, float]) -> Result:
        return run_method(method, scene.example.A, scene.b, start, deltas)

    def adapt(self, name: str) -> None:
        self._moved = time.monotonic() if name.startswith(("start", "step")) else 0.0
        if name == "more":
            for part in (self._components, self._settings):
                if self["more"]:
                    part.remove_class("npa-folded")
                else:
                    part.add_class("npa-folded")
        if name.startswith("size"):  # a size would mean nothing while b_i is off
            self.controls[name.replace("size", "on")].value = True
        if name == "example":
            self._make_component_controls()
        if name not in ("step", "more", "basins") and not self._moving_start:
            self._show_whole_run()

    def _show_whole_run(self) -> None:
        steps = self.controls["step"]
        self.play.value = False
        steps.max = max((result.nit for result in self.results().values()), default=0)
        steps.value = steps.max

    def _make_component_controls(self) -> None:
        example = self.example
        cells = []
        old = self._components.children
        for name in [name for name in self.controls if name.startswith(("on", "size", "start"))]:
            del self.controls[name]
        for i, (size, start) in enumerate(zip(example.sizes, example.start, strict=True)):
            on = toggle(f"{indexed('b', i)} > 0", bool(example.b[i] > 0))
            sizes = slider("size", size, size / 20, 2 * size, size / 20, "150px")
            top = example.extent
            starts = slider(f"start {indexed('x', i)}", start, 0, top, top / 200, "200px")
            parts = {"on": on, "size": sizes.add_class("npa-more"), "start": starts}
            cells.append(row(*(self.add(f"{name}{i}", part) for name, part in parts.items())))
        self._components.children = cells
        self.controls["basins"].disabled = len(cells) != 2
        for cell in old:
            close(cell)

    def clicked(self, x: float, y: float) -> None:
        n = len(self.start)
        moves = {0: x, 1: y} if n == 2 else {int(np.clip(round(x) - 1, 0, n - 1)): y}
        self._moving_start = True
        try:
            for i, value in moves.items():
                self.slide(f"start{i}", value)
        finally:
            self._moving_start = False
        self._show_whole_run()

    def _marked_scene(self) -> views.Scene:
        """Of solutions too many to list, the one that NPA reaches is shown with the extremes."""
        run = self.results().get("NPA")
        if self.scene.complete or run is None or not run.success:
            return self.scene
        return self._with_limit(self.scene, tuple(run.x > 0))

    def backdrop(self) -> list[Layer]:
        results = self.results()
        if not self.dragging:  # the axes hold still under the hand
            self._room = room_for([it.nit for it in results.values()], 80 if self["NPA"] else 20)
        plain = not self["more"] and self.deltas == DELTAS
        note = "" if plain else deltas_text(*self.deltas)
        return views.backdrop(
            self._marked_scene(), tuple(results), self.basin_map(), self._room, note
        )

    def stack(self) -> Stack:
        return views.stack(self._marked_scene(), tuple(self.results()), self.basin_map())

    def draw_front(self, *axes: Any, **_: Any) -> str:
        scene = self._marked_scene()
        results = self.results()
        views.draw_runs(axes, scene, results, self.start, self["step"], self.dragging)
        many = "There are too many solutions to show them all."
        words = [
            count_text(len(scene.solutions)) if scene.complete else many,
            outcome_text(results.values(), scene.solutions) or "Switch on a method.",
        ]
        if (
            "NPA" in results
            and self["delta2"] != DELTAS[1]
            and not any(step.q for step in results["NPA"].history)
        ):
            words.append("δ₂ plays no part here: no Newton step is shortened.")
        if self.unfinished():
            words.append("(The basin map is being refined.)")
        return " ".join(words)

    def basin_map(self) -> BasinMap | None:
        if self["basins"] == "none" or len(self.b) != 2:
            return None
        return self._basin_map(self["basins"], self.scene, self._deltas_for(self["basins"]))

    @staticmethod
    def _new_basin_map(method: str, scene: views.Scene, deltas: tuple[float, float]) -> BasinMap:
        A, extent = scene.example.A, scene.example.extent
        return BasinMap(method, A, scene.b, scene.solutions, extent, deltas).advance(FIRST_SLICE)

    def unfinished(self) -> bool:
        basins = self.basin_map()
        return basins is not None and not basins.finished

    def work(self) -> None:
        basins = self.basin_map()
        if basins is None:
            return
        basins.advance(SHORT_SLICE if time.monotonic() < self._moved + A_WHILE else LONG_SLICE)
        if basins.finished or time.monotonic() > self._map_shown + MAP_REDRAW:
            self.redraw()
            self._map_shown = time.monotonic()

    def finish(self) -> None:
        basins = self.basin_map()
        if basins is not None and not basins.finished:
            with self.holding():
                basins.advance()

    def still(self) -> Output:
        # A reader wants the explorer at once. A notebook that is run to be stored can wait.
        if os.environ.get("NPA_FINISH_STILLS"):
            self.finish()
        return super().still()

    def worth_recording(self) -> list[Batch]:
        return main_series.worth_recording()

    def targets(self, *axes: Any) -> list[tuple[Any, Any, Values]]:
        if len(self.start) == 2:
            return [(axes[0], self.start, {name: self[name] for name in ("start0", "start1")})]
        return [(axes[0], (i + 1, x), {f"start{i}": x}) for i, x in enumerate(self.start)]
