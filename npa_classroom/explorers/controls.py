"""The kinds of control that the explorers use, in ipywidgets 7 and 8 alike."""

from collections.abc import Iterable, Iterator

import ipywidgets as widgets


def toggle(label: str, value: bool) -> widgets.ToggleButton:
    return widgets.ToggleButton(value=value, description=label, layout={"flex": "none"})


def chooser(label: str, options: Iterable[object], value: object = None) -> widgets.Dropdown:
    chosen = {} if value is None else {"value": value}
    return widgets.Dropdown(
        options=options, description=label, layout={"width": "max-content"}, **chosen
    )


def row(*controls: widgets.Widget) -> widgets.HBox:
    return widgets.HBox(controls, layout={"flex_flow": "row wrap"}).add_class("npa-row")


def within(widget: widgets.Widget) -> Iterator[widgets.Widget]:
    """A widget and all that it holds."""
    yield widget
    for child in getattr(widget, "children", ()):
        yield from within(child)


def close(widget: widgets.Widget) -> None:
    """Free a widget and all within it, in the kernel and in the browser."""
    parts = [getattr(widget, name, None) for name in ("layout", "style")]
    for part in filter(None, [*getattr(widget, "children", ()), *parts]):
        close(part)
    widget.close()
