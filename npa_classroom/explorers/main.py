"""The main explorer: pick a start and the zeros of b, and see which solution each method finds."""

from __future__ import annotations

import os
import re
import time
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from npa_core import Result
from npa_core.checks.arrays import as_between, as_count
from npa_core.kernels.inputs import TensorLike

from ..basins.grid import BasinMap
from ..basins.maps import new_map
from ..figures.basins import JUMPS, shows_jumps
from ..figures.charts import room_for
from ..figures.column import Stack
from ..figures.output import Output
from ..notation import Vector, deltas_text, indexed
from ..runs import (
    DELTAS,
    METHODS,
    NPA,
    TOL,
    Method,
    MethodLike,
    Methods,
    as_methods,
    label,
    named_methods,
    run_method,
    with_names,
)
from ..verdicts import count_text, outcome_text
from . import calls, main_series, views
from .controls import chooser, close, row, toggle
from .examples import EXAMPLES, OWN, Example, ExampleMenu, menu_for
from .frame import Explorer, Target
from .layers import Layer
from .series import Batch, Values
from .sliders import nearest_step, round_step, slider

# Seconds of work on a basin map.
SLICE = 0.06  # a click must wait for the end of one
LONG_SLICE = 0.2  # once the reader has rested for A_WHILE, since each slice costs messages
A_WHILE = 1.5
WHOLE_MAP = 1.0  # NPA's first slice. A reader's system with very long runs can take seconds.
MAP_REDRAW = 1.0  # between two pictures of a growing map

FOR_A_COMPONENT = re.compile(r"(on|size|start)\d+")
OTHER_CONTROLS = ("step", "example", "more", "basins", "delta1", "delta2")
KEEP = "To open this again, paste into a cell:"


def explore(
    example: str | TensorLike = "Tug of war",
    b: ArrayLike | None = None,
    *,
    start: ArrayLike | None = None,
    methods: Methods = ("NPA",),
    basins: MethodLike | None = None,
    delta1: float = 0.2,
    delta2: float = 0.5,
    extent: float | None = None,
    iteration: int | None = None,
    sizes: ArrayLike | None = None,
) -> MainExplorer:
    """Pick a start and the zeros of b, and see which solution each method finds.

    Parameters
    ----------
    example : str, array_like or SparseTensor, default "Tug of war"
        "The island" (for which "Tug of war" is another name), "The paper's example",
        "Three unknowns", "Relay of six", "A ring of three" or "Five unknowns, random". Or your own
        nonsingular M-tensor, with up to 30 unknowns.
    b : array_like, optional
        The right-hand side. Your own tensor needs one.
    start : array_like, optional
        The start, which is used as it is. For your own system the default is a feasible one.
    methods : sequence or dict of str or callable, default ("NPA",)
        Those that are switched on at first, from "NPA", "HM", "QCA", "NLSQ", "Jacobi",
        "Gauss–Seidel", "Newton" (which is in y), "Newton in x" and "Increasing". A step or a
        generator of your own joins them, and is run as by `iterate`, for up to three seconds. A
        dict gives each its name. Every run gets a fresh copy of an object, but a closure cannot be
        reset.
    basins : str or callable, optional
        The method whose basin map colours the plane, if there are two unknowns. "NPA's jumps"
        colours it by the iteration of NPA's first jump.
    delta1, delta2 : float, default 0.2 and 0.5
        NPA's parameters.
    extent : float, optional
        The largest start that the controls offer, in each unknown.
    iteration : int, optional
        The iteration to show at first. The default is the last.
    sizes : array_like, optional
        What each zero of b becomes when it is switched on.

    Returns
    -------
    MainExplorer
        As the last line of a cell, it shows itself. Its `call` is the code that opens it again as
        it now stands, and ``save(path)`` writes its picture to a .svg, .pdf or .png file.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> explorer = cr.explore("The paper's example")
    >>> print(explorer.verdict)
    There are 2 nonnegative solutions. NPA found the minimal solution, (0, 2), ...
    >>> print(explorer.call)
    cr.explore("The paper's example", b=[0, 8], start=[7.2, 3])
    """
    examples, first = menu_for(example, b, start, extent, sizes)
    deltas = as_between(delta1, "delta1", 0, 1), as_between(delta2, "delta2", 0, 1)
    if iteration is not None:
        iteration = as_count(iteration, "iteration", least=0)
    if basins is None or shows_jumps(basins):
        shown, mapped, map_name = as_methods(methods), NPA, str(basins or "none")
    else:  # named together, since one function may be in both
        *shown, mapped = named_methods([*with_names(methods), ("", basins)])
        map_name = mapped.name
    offered = [*map(Method, METHODS), *shown, mapped]
    explorer = MainExplorer(examples, first, offered, shown, map_name, deltas)
    if iteration is not None:
        explorer.controls["step"].value = iteration
    return explorer


def _control_for(method: Method) -> str:
    """The name of a method's toggle. It gets "()" if another control has it, as `step` does."""
    is_taken = method.name in OTHER_CONTROLS or FOR_A_COMPONENT.fullmatch(method.name)
    return f"{method.name}()" if is_taken else method.name


class MainExplorer(Explorer):
    height = 3.7
    subject = "The solutions, the iterates from the chosen start, and their residuals."
    pads = (0,)
    draggable = True

    def __init__(
        self,
        examples: Mapping[str, Example],
        first: str,
        offered: Sequence[Method],
        shown: Sequence[Method],
        basins: str,
        deltas: tuple[float, float],
    ) -> None:
        super().__init__()
        self.examples = examples
        self.methods = {method.name: method for method in offered}
        has_only_ours = examples is EXAMPLES and len(self.methods) == len(METHODS)
        self.only_controls_were_set = has_only_ours and deltas == DELTAS
        self.keeper = calls.keeper()
        self._scene = lru_cache(64)(lambda name, b: views.Scene.of(examples[name], b))
        self._with_limit = lru_cache(16)(views.Scene.with_largest_within)
        self._result: Callable[..., Result] = lru_cache(64)(self._run)
        self._basin_map = lru_cache(32)(self._new_basin_map)
        self._tensor_code = calls.code_for_tensor(examples[OWN].A) if OWN in examples else None
        self._room, self._map_shown, self._moved = 0, 0.0, 0.0
        self._moving_start = False  # a click moves two sliders, and the point between needs no run

        steps = self.add("step", slider("iteration", 0, 0, 0, 1, "270px"))
        menu = self.add("example", ExampleMenu(examples, first))
        is_plain = list(shown) == [NPA] and basins == "none" and deltas == DELTAS
        more = self.add("more", toggle("more", not is_plain))
        more.tooltip = "Rival methods, basin maps, the size of b and NPA's parameters"
        menus = [menu] if len(examples) > 1 else []
        above = row(*menus, self.add_player(steps), steps, more)
        self._components = row().add_class("npa-components")
        toggles = [
            self.add(_control_for(it), toggle(label(it.name), it in shown))
            for it in self.methods.values()
        ]
        names = ["none", *self.methods]
        names.insert(names.index("NPA") + 1, JUMPS)
        maps = [(label(name), name) for name in names]
        basin = self.add("basins", chooser("basin map", maps, basins))
        settings = [row(*toggles), basin, row(*self.add_deltas("200px", deltas))]
        self._settings = row(*settings).add_class("npa-more")
        with self.holding():
            self.adapt("example")
            self.adapt("more")
            self.arrange([above, self._components, self._settings], [self.keeper])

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
        return {method.name: result for method, result in self._runs().items()}

    def _shown(self) -> list[Method]:
        return [method for method in self.methods.values() if self[_control_for(method)]]

    def _runs(self) -> dict[Method, Result]:
        return {
            method: self._result(method, self.scene, self.start, self._deltas_for(method))
            for method in self._shown()
        }

    def _deltas_for(self, method: Method) -> tuple[float, float]:
        """The δs to run a method with. A rival's are fixed, so that its cached runs stay good."""
        return self.deltas if "NPA" in (method.name, method.base) else DELTAS

    @staticmethod
    def _run(
        method: Method, scene: views.Scene, start: Vector, deltas: tuple[float, float]
    ) -> Result:
        return run_method(method, scene.example.A, scene.b, start, deltas)

    def arguments(self) -> str:
        """All that `explore` needs, after the tensor or its name, to open as we now stand."""
        given: dict[str, Any] = {"b": self.b, "start": self.start}
        shown, mapped = self._shown(), self.methods.get(self["basins"])
        if mapped and mapped in shown and not calls.has_its_usual_name(mapped):
            given["basins"] = mapped.name
        elif self["basins"] != "none":
            given["basins"] = mapped or JUMPS
        sizes = [self[f"size{i}"] for i in range(len(self.b))]
        usual = self.scene.sizes if self["example"] == OWN else EXAMPLES[self["example"]].sizes
        if sizes != np.where(self.b, self.b, usual).tolist():
            given["sizes"] = sizes
        for name, default in zip(("delta1", "delta2"), DELTAS, strict=True):
            if self[name] != default:
                given[name] = self[name]
        if self["example"] == OWN or self.example.extent != EXAMPLES[self["example"]].extent:
            given["extent"] = self.example.extent
        if self["step"] != self.played.max:
            given["iteration"] = self["step"]
        words = [f"{name}={calls.code_for(value)}" for name, value in given.items()]
        if shown != [NPA]:
            words.insert(2, f"methods={calls.code_for_methods(shown)}")
        return ", ".join(words)

    @property
    def call(self) -> str:
        """The code that opens this explorer again as it now stands."""
        system = calls.code_for(self["example"]) if self["example"] != OWN else self._tensor_code
        return f"cr.explore({system or 'A'}, {self.arguments()})"

    def rendered(self) -> None:
        if self.dragging or self.play.value:  # a long call would slow those down
            return
        is_whole = self["example"] != OWN or self._tensor_code
        advice = KEEP if is_whole else f"Your tensor is too long to write out, so call it A. {KEEP}"
        self.keeper.value = calls.keeper_html(advice, self.call)

    def adapt(self, name: str) -> None:
        self._moved = time.monotonic()
        if name == "more":
            for part in (self._components, self._settings):
                if self["more"]:
                    part.remove_class("npa-folded")
                else:
                    part.add_class("npa-folded")
        if re.fullmatch(r"size\d+", name):  # a size would mean nothing while b_i is off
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
        for name in [name for name in self.controls if FOR_A_COMPONENT.fullmatch(name)]:
            del self.controls[name]
        for i, (size, start) in enumerate(zip(example.sizes, example.start, strict=True)):
            on = toggle(f"{indexed('b', i)} > 0", bool(example.b[i] > 0))
            step = round_step(size / 20)
            sizes = slider("size", size, step, nearest_step(2 * size, step), step, "150px")
            sizes.tooltip = f"size of {indexed('b', i)}"  # which a screen reader takes as its name
            starts = slider(
                f"start {indexed('x', i)}", start, 0, example.extent, example.step, "200px"
            )
            parts = {"on": on, "size": sizes.add_class("npa-more"), "start": starts}
            cells.append(row(*(self.add(f"{name}{i}", part) for name, part in parts.items())))
        self._components.children = cells
        self.controls["basins"].disabled = len(cells) != 2
        for cell in old:
            close(cell)

    def clicked(self, x: float, y: float) -> None:
        n = len(self.start)
        moves = {0: x, 1: y} if n == 2 else {int(np.clip(round(x) - 1, 0, n - 1)): y}
        basins = self.basin_map()
        self._moving_start = True
        try:
            for i, value in moves.items():
                if basins and 0 < value < basins.extent:  # the start that has the cell's colour
                    self.controls[f"start{i}"].set_cut_short(basins.start_of_the_cell_at(value))
                else:
                    self.slide(f"start{i}", value)
        finally:
            self._moving_start = False
        self._show_whole_run()

    def _marked_scene(self) -> views.Scene:
        """The scene to draw. Of solutions too many to list, it has the extremes and NPA's."""
        run = self.results().get("NPA")
        if self.scene.complete or run is None or not run.success:
            return self.scene
        return self._with_limit(self.scene, tuple(run.x > 0))

    def backdrop(self) -> list[Layer]:
        return self._backdrop_for(self._runs())

    def _backdrop_for(self, results: Mapping[Method, Result]) -> list[Layer]:
        """The layers under these runs."""
        if not self.dragging:  # the axes hold still under the hand
            self._room = room_for([it.nit for it in results.values()], 80 if self["NPA"] else 20)
        plain = not self["more"] and self.deltas == DELTAS
        note = "" if plain else deltas_text(*self.deltas)
        scene, shading = self._marked_scene(), self._shading()
        return views.backdrop(scene, tuple(results), shading, self._room, note, results.get(NPA))

    def stack(self) -> Stack:
        return views.stack(self._marked_scene(), tuple(self._shown()), self._shading())

    def draw_front(self, *axes: Axes, **_: object) -> str:
        results = self._runs()
        scene = self._marked_scene()
        views.draw_runs(axes, scene, results, self.start, self["step"], self.dragging)
        return " ".join([self._words_on_runs(results), *self._words_on_setting()])

    def _words_on_runs(self, results: Mapping[Method, Result]) -> str:
        """The verdict's first sentences: how many solutions there are, and where the runs end."""
        scene = self._marked_scene()
        many = "There are too many solutions to show them all."
        words = [
            count_text(len(scene.solutions)) if scene.complete else many,
            outcome_text(results.values(), scene.solutions) or "Switch on a method.",
        ]
        never_shortens = NPA in results and not any(step.q for step in results[NPA].history)
        if never_shortens and self["delta2"] != DELTAS[1]:
            words.append("δ₂ plays no part here: no Newton step is shortened.")
        return " ".join(words)

    def _words_on_setting(self) -> list[str]:
        """The rest of the verdict, which is the same from every start."""
        basins = self.basin_map()
        return list(filter(None, [basins.summary() if basins else "", self.example.advice]))

    def basin_map(self) -> BasinMap | None:
        if self["basins"] == "none" or len(self.b) != 2:
            return None
        method = self.methods.get(self["basins"], NPA)
        return self._basin_map(method, self.scene, self._deltas_for(method))

    @staticmethod
    def _new_basin_map(method: Method, scene: views.Scene, deltas: tuple[float, float]) -> BasinMap:
        found = new_map(method, scene.example.A, scene.b, scene.example.extent, TOL, deltas)
        return found.advance(WHOLE_MAP if method == NPA else SLICE)

    def _shading(self) -> views.Shading | None:
        found = self.basin_map()
        if found is None:
            return None
        return views.Shading(found, self["basins"] == JUMPS, (found.runs, found.finished))

    def unfinished(self) -> bool:
        basins = self.basin_map()
        return basins is not None and not basins.finished

    def work(self) -> None:
        basins = self.basin_map()
        if basins is None:
            return
        basins.advance(SLICE if time.monotonic() < self._moved + A_WHILE else LONG_SLICE)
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
        toggles = [_control_for(method) for method in self.methods.values()]
        return main_series.worth_recording(self.examples, self.values(), toggles, self.basin_map())

    def _stand_in(self, state: Values) -> Values:
        return main_series.with_start_on_sliders(state)

    def targets(self, *axes: Axes) -> list[Target]:
        if len(self.start) == 2:
            return [(axes[0], self.start, {name: self[name] for name in ("start0", "start1")})]
        return [(axes[0], (i + 1, x), {f"start{i}": x}) for i, x in enumerate(self.start)]
