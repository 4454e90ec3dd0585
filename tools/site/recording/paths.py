"""The main explorer's plane, recorded as its factors: backdrops, verdicts and single runs.

A run is kept as its places in the picture, which `player/paths.js` joins up. That takes far less
time and room than an SVG, and serves every step of play, with any other methods and any map.
"""

import json
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D

from npa_classroom.explorers.frame import caption_of
from npa_classroom.explorers.layers import Easel, Layer
from npa_classroom.explorers.main import MainExplorer
from npa_classroom.explorers.views import Scene
from npa_classroom.figures import charts, plane
from npa_classroom.figures.style import method_style
from npa_classroom.runs import NPA, Method, jumps, run_method
from npa_core import Result
from npa_core.kernels.inputs import as_tensor

Start = tuple[float, ...]
CLEARLY = 1e-6  # how far below zero F must be, beside its terms, for rounding to have no say


class Runs:
    """Real runs, each made once. NPA throws away an infeasible start, so those share one run."""

    def __init__(self) -> None:
        self._kept: dict[tuple[Any, ...], Result] = {}

    def __call__(
        self, method: Method, scene: Scene, start: Start, deltas: tuple[float, float]
    ) -> Result:
        own, shared = (method, scene, deltas, start), (method, scene, deltas)
        if own not in self._kept:
            is_shared = method == NPA and _is_infeasible(scene, start)
            run = self._kept.get(shared) if is_shared else None
            self._kept[own] = run or run_method(method, scene.example.A, scene.b, start, deltas)
            if is_shared and self._kept[own].perturbed_start:
                self._kept[shared] = self._kept[own]
        return self._kept[own]


class Plane:
    """Makes frames from any start, for the explorer's present setting. Nothing is done twice."""

    def __init__(self, explorer: MainExplorer, runs: Runs) -> None:
        self.explorer, self.runs = explorer, runs
        self.easel = Easel(explorer.height, explorer.figure_layout)
        self.easel.base = cache(self.easel.base.__wrapped__)
        self.easel.layer = cache(self.easel.layer.__wrapped__)
        self._bases: dict[tuple[Any, ...], Layer] = {}
        self._sketches: dict[int, str] = {}  # by the id of a run
        self._words: dict[tuple[Any, ...], str] = {}

    def frames(self, starts: Sequence[Start], *, narrow: bool) -> list[dict[str, Any]]:
        explorer = self.explorer
        methods = [explorer.methods[name] for name in explorer.results()]
        stack = explorer.stack() if narrow else ()
        scene, ending = explorer.scene, explorer._words_on_setting()

        def frame_of(results: dict[Method, Result], key: tuple[Any, ...]) -> dict[str, Any]:
            base, *layers = explorer._backdrop_for(results)
            figure, axes = self.easel.base(base, stack)
            # Bases differ only in the axis of iterations, on which no later layer depends.
            first = self._bases.setdefault((scene, stack), base)
            if key not in self._words:
                self._words[key] = explorer._words_on_runs(results)
            return {
                "view": _view(figure),
                "targets": _targets(figure, tuple(starts)),
                "verdict": caption_of(" ".join([self._words[key], *ending])),
                "backdrop": [axes, *(self.easel.layer(first, stack, it) for it in layers)],
                "runs": [self._sketch(figure, *it) for it in results.items()],
            }

        frames: dict[tuple[Any, ...], dict[str, Any]] = {}
        keys = []
        for start in starts:
            results = {
                method: self.runs(method, scene, start, explorer.deltas) for method in methods
            }
            keys.append((scene, *map(id, results.values())))
            if keys[-1] not in frames:
                frames[keys[-1]] = frame_of(results, keys[-1])
        return [frames[key] for key in keys]

    def _sketch(self, figure: Figure, method: Method, result: Result) -> str:
        if id(result) not in self._sketches:
            self._sketches[id(result)] = json.dumps(_sketch(figure, method, result))
        return self._sketches[id(result)]


def _is_infeasible(scene: Scene, start: Start) -> bool:
    tensor, b = as_tensor(scene.example.A), scene.b
    size = max(tensor.diagonal.max() * max(1, *start) ** (tensor.order - 1), *b)
    return bool((tensor.apply(np.array(start)) - b).min() < -CLEARLY * size)


def _sketch(figure: Figure, method: Method, result: Result) -> dict[str, Any]:
    """What `views.draw_runs` draws of one run, in fractions of the two panels."""
    axes, chart = figure.axes
    path, style = plane.path_of(result, axes), method_style(method)
    low, high = chart.get_ylim()
    heights = np.log(charts.residuals_of(result).clip(min=2 * low) / low) / np.log(high / low)
    return {
        "colour": style["color"].lower(),  # as in an SVG, where a dark theme replaces it
        "marker": _outline(style["marker"]),
        "hasCasing": method != NPA,
        "restarts": result.perturbed_start,
        "points": np.nan_to_num(axes.transLimits.transform(path)).round(4).tolist(),
        "heights": np.nan_to_num(heights).round(3).tolist(),
        "jumps": [(k, *plane.jump_label(axes, path[k - 1], path[k], j)) for k, j in jumps(result)],
    }


@cache
def _outline(marker: Any) -> list[list[float]]:
    """The corners of a marker of size 1."""
    style = MarkerStyle(marker)
    (corners,) = style.get_path().to_polygons(style.get_transform() + Affine2D().scale(20))
    return (np.asarray(corners) / 20).round(2).tolist()


@cache
def _view(figure: Figure) -> str:
    axes, chart = figure.axes
    pad = list(axes.get_position().padded(0.01).extents)
    view = {"aspect": figure.get_figwidth() / figure.get_figheight(), "names": []}
    view |= {"pads": [pad], "reaches": [pad], "size": list(figure.bbox.size)}
    view |= {"panels": [axes.bbox.bounds, chart.bbox.bounds], "iterations": chart.get_xlim()}
    return json.dumps(view)


@cache
def _targets(figure: Figure, starts: tuple[Start, ...]) -> str:
    places = (figure.axes[0].transData.transform(starts) / figure.bbox.size).round(4).tolist()
    values = [{"start0": x1, "start1": x2} for x1, x2 in starts]
    return json.dumps([[*place, it] for place, it in zip(places, values, strict=True)])
