"""Take a real explorer through a batch of states, and keep what it shows in each.

A series becomes two reels, for wide and for narrow screens. A reel has each distinct text once,
and for each state its frames: one, or one for each step of play. A frame has the numbers of its
texts: the view, the targets, the verdict, the layers of the backdrop, and the front or the runs.
"""

import base64
import gzip
import html
import json
import re
from itertools import groupby
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from npa_classroom.explorers.browser import FullScreen
from npa_classroom.explorers.frame import Explorer
from npa_classroom.explorers.main import MainExplorer
from npa_classroom.explorers.series import Batch, Series, Values, kind_of, labelled_options

from .paths import Plane, Runs

SHAPES = {"wide": False, "narrow": True}
Frame = dict[str, Any]  # each of its values is a text, or a list of texts
Reels = dict[str, list[list[Frame]]]  # for each shape, the frames of each state


def record(explorer: Explorer, batch: Batch, folder: Path, prefix: str) -> dict[str, Any]:
    """Write the reels into the folder. Returns the layout, and the longest verdict."""
    verdicts = set()
    for k, reels in enumerate(_reels(explorer, batch)):
        for shape, states in reels.items():
            write_script(folder / f"{prefix}-{k}-{shape}.js", _numbered(states))
            verdicts |= {frame["verdict"] for frames in states for frame in frames}
    words = [html.unescape(re.sub("<[^>]*>", "", it)) for it in sorted(verdicts)]
    return {"layout": layout_of(explorer, explorer.box), "longest": max(words, key=len)}


def _reels(explorer: Explorer, batch: Batch) -> list[Reels]:
    if isinstance(explorer, MainExplorer):
        runs = Runs()
        explorer._result = runs  # its own memory is short, and shares no run
        if batch[0].is_played:
            plane = Plane(explorer, runs)
            with explorer.holding():  # or it would draw each setting too
                return [_plane_reels(plane, series) for series in batch]
    return [_drawn_reels(explorer, series) for series in batch]


def _plane_reels(plane: Plane, series: Series) -> Reels:
    def without_start(state: Values) -> Values:
        return {name: it for name, it in state.items() if name not in ("start0", "start1")}

    reels: Reels = {shape: [] for shape in SHAPES}
    for choice, states in groupby(series.states, without_start):
        show(plane.explorer, {**series.setting, **choice}, narrow=False)
        starts = [(it["start0"], it["start1"]) for it in states]
        for shape, narrow in SHAPES.items():
            reels[shape] += [[frame] for frame in plane.frames(starts, narrow=narrow)]
    return reels


def _drawn_reels(explorer: Explorer, series: Series) -> Reels:
    stand_ins = [explorer._stand_in({**series.setting, **state}) for state in series.states]
    drawn = {}
    for key, values in {str(it): it for it in stand_ins}.items():
        for shape, narrow in SHAPES.items():
            show(explorer, values, narrow=narrow)
            drawn[shape, key] = _played_frames(explorer) if series.is_played else [_frame(explorer)]
    if explorer.draggable:
        _pool_targets([frame for frames in drawn.values() for frame in frames])
    return {shape: [drawn[shape, str(it)] for it in stand_ins] for shape in SHAPES}


def _frame(explorer: Explorer) -> Frame:
    picture = explorer.picture
    view = {key: getattr(picture, key) for key in ("aspect", "pads", "reaches", "names")}
    targets = [[round(x, 4), round(y, 4), it] for x, y, it in explorer.placed(explorer.targets)]
    return {
        "view": json.dumps(view),
        "targets": json.dumps(targets),
        "verdict": explorer.caption.value,
        "backdrop": list(picture.backdrop),
        "front": picture.source,
    }


def _played_frames(explorer: Explorer) -> list[Frame]:
    frames = []
    for step in range(explorer.played.max + 1):
        explorer.played.value = step
        frames.append(_frame(explorer))
    return frames


def _pool_targets(frames: list[Frame]) -> None:
    """Give each frame the targets of all that have its view: a drag may go to any of them."""
    pools: dict[str, set[str]] = {frame["view"]: set() for frame in frames}
    for frame in frames:
        pools[frame["view"]].update(map(json.dumps, json.loads(frame["targets"])))
    for frame in frames:
        frame["targets"] = f"[{', '.join(sorted(pools[frame['view']]))}]"


def _numbered(states: list[list[Frame]]) -> dict[str, Any]:
    """A reel as it is stored: the distinct texts, and the states with a number for each text."""
    parts = [part for frames in states for frame in frames for part in frame.values()]
    # Sorted, texts that are alike stand together, where gzip finds what they share.
    texts = sorted({it for part in parts for it in ([part] if isinstance(part, str) else part)})
    numbers = {text: k for k, text in enumerate(texts)}

    def numbered(part: Any) -> Any:
        if isinstance(part, str):
            return numbers[part]
        if isinstance(part, dict):
            return {name: numbered(it) for name, it in part.items()}
        return [numbered(it) for it in part]

    return {"states": numbered(states), "texts": texts}


def show(explorer: Explorer, values: Values, *, narrow: bool) -> None:
    with explorer.holding():
        explorer.picture.narrow = narrow
        for name, value in values.items():
            explorer.controls[name].value = value
    explorer.finish()


def layout_of(explorer: Explorer, widget: Any) -> dict[str, Any] | None:
    """What the player needs to make a widget's likeness. None if it has no use for the widget."""
    if widget is explorer.picture:
        return {"kind": "picture"}
    if widget is explorer.caption:
        return {"kind": "verdict"}
    if isinstance(widget, FullScreen):
        return {"kind": "screen"}
    if widget.layout.display == "none":
        return None
    classes = [name for name in widget._dom_classes if name not in ("npa-folded", "npa-more")]
    if isinstance(widget, widgets.Box):
        children = [layout_of(explorer, child) for child in widget.children]
        return {"kind": "row", "classes": classes, "children": list(filter(None, children))}
    names = {control: name for name, control in explorer.controls.items()}
    if explorer.played is not None:
        names |= {explorer.play: "play", explorer.played: "step"}
    kind = kind_of(widget)
    if widget not in names or kind is None:
        return None
    about = {"kind": kind, "name": names[widget], "label": widget.description, "classes": classes}
    if kind == "menu":
        about["options"] = [{"label": text, "value": it} for text, it in labelled_options(widget)]
    if kind == "slider":
        about |= {"min": widget.min, "max": widget.max, "step": widget.step}
        about["width"] = getattr(widget, "width", widget.layout.width) or "17em"
    return about


def write_script(path: Path, content: Any) -> None:
    """A page that is opened from a folder may load a script, but may not fetch a file."""
    packed = gzip.compress(json.dumps(content, ensure_ascii=False).encode(), 6, mtime=0)
    script = f'document.currentScript.packed = "{base64.b64encode(packed).decode()}";\n'
    path.write_text(script, encoding="ascii")
