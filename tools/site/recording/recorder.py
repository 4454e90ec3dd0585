"""Take a real explorer through a batch of states, and keep what it shows in each.

A series becomes two reels, for wide and for narrow screens. A reel has each distinct text once,
and for each state its frames: one, or one for each step of play. A frame is the numbers of its
texts, in the order view, verdict, alt text, front, and the layers of the backdrop.
"""

import base64
import gzip
import json
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from npa_classroom.explorers.browser import FullScreen
from npa_classroom.explorers.frame import Explorer
from npa_classroom.explorers.series import Batch, Series, Values, kind_of, labelled_options

SHAPES = {"wide": False, "narrow": True}
FOLD = "more"  # the toggle that shows and hides other controls


class Reel:
    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}
        self.frames: list[list[list[int]]] = []

    def add_frame(self, explorer: Explorer) -> None:
        picture = explorer.picture
        view = {key: getattr(picture, key) for key in ("aspect", "pads", "reaches", "names")}
        texts = [json.dumps(view), explorer.caption.value, picture.alt, picture.source]
        texts += picture.backdrop
        self.frames[-1].append([self.numbers.setdefault(it, len(self.numbers)) for it in texts])


def record(explorer: Explorer, batch: Batch, folder: Path, prefix: str) -> list[dict[str, Any]]:
    """Write the reels into the folder, and return each state's entry for the index."""
    entries = []
    for k, series in enumerate(batch):
        reels = {shape: Reel() for shape in SHAPES}
        for place, state in enumerate(series.states):
            entry = _record_state(explorer, series, state, reels)
            entries.append(entry | {"reel": f"{prefix}-{k}", "place": place})
        for shape, reel in reels.items():
            content = {"texts": list(reel.numbers), "frames": reel.frames}
            write_script(folder / f"{prefix}-{k}-{shape}.js", content)
    return entries


def _record_state(
    explorer: Explorer, series: Series, state: Values, reels: dict[str, Reel]
) -> dict[str, Any]:
    entry: dict[str, Any] = {"targets": {}}
    for shape, reel in reels.items():
        show(explorer, {**series.setting, **state}, narrow=SHAPES[shape])
        targets = explorer.placed(explorer.targets)
        entry["targets"][shape] = [[round(x, 4), round(y, 4), values] for x, y, values in targets]
        reel.frames.append([])
        if series.is_played:
            _record_play(explorer, reel)
        else:
            reel.add_frame(explorer)
    if explorer.played is not None:
        entry |= {"step": explorer.played.value, "last": explorer.played.max}
    entry["isPlayed"] = series.is_played
    return entry | {"values": choice_in(explorer), "layout": layout_of(explorer, explorer.box)}


def choice_in(explorer: Explorer) -> Values:
    """What the reader has chosen. A control that the player cannot show keeps its first value."""
    values = explorer.values().items()
    return {name: it for name, it in values if name != FOLD and kind_of(explorer.controls[name])}


def _record_play(explorer: Explorer, reel: Reel) -> None:
    resting = explorer.played.value
    for step in range(explorer.played.max + 1):
        explorer.played.value = step
        reel.add_frame(explorer)
    explorer.played.value = resting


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
    classes = [name for name in widget._dom_classes if name != "npa-folded"]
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
        end = 0 if widget is explorer.played else widget.max  # each state has its own last step
        about |= {"min": widget.min, "max": end, "step": widget.step}
        # Not the width that grows with the digits: a new layout would end a drag.
        about["width"] = getattr(widget, "width", widget.layout.width) or "17em"
    return about


def write_script(path: Path, content: Any) -> None:
    """A page that is opened from a folder may load a script, but may not fetch a file."""
    packed = gzip.compress(json.dumps(content, ensure_ascii=False).encode(), 6, mtime=0)
    script = f'document.currentScript.packed = "{base64.b64encode(packed).decode()}";\n'
    path.write_text(script, encoding="ascii")
