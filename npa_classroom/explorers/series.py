"""How an explorer says which of its states are worth recording for the book."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, product
from typing import Any, NamedTuple

import ipywidgets as widgets

Values = Mapping[str, Any]  # of controls, by their names

MOST_STATES = 3000  # in one grid; they take a few minutes to record
TOO_MANY = (
    f"That is more than {MOST_STATES} states to record for the book. Give the explorer a "
    "`worth_recording` that chooses a few values for each control."
)


class Series(NamedTuple):
    """States that share a `setting`, and that a reader's browser loads together.

    All the series of one example must together hold every combination of their values. The first
    state is where that example opens. A control with only one value is not shown.
    """

    setting: Values
    states: Sequence[Values]
    is_played: bool = False  # then every step of play is recorded, in each state


# One process records a batch, so series that share a basin map belong in the same one.
Batch = list[Series]


def grid(**choices: Iterable[object]) -> list[Values]:
    """Every combination of these values."""
    combinations = _at_most(product(*map(_at_most, choices.values())))
    return [dict(zip(choices, values, strict=True)) for values in combinations]


def _at_most(many: Iterable[Any]) -> list[Any]:
    some = list(islice(many, MOST_STATES + 1))
    if len(some) > MOST_STATES:
        raise ValueError(TOO_MANY)
    return some


def kind_of(widget: widgets.Widget) -> str | None:
    """A "menu", "toggle" or "slider", whatever it looks like. None if it cannot be recorded."""
    value = getattr(widget, "value", None)
    if hasattr(widget, "options"):
        return "menu" if isinstance(value, str | int | float | None) else None
    if isinstance(value, bool):
        return "toggle"
    is_linear = hasattr(widget, "step") and hasattr(widget, "max") and not hasattr(widget, "base")
    return "slider" if is_linear and isinstance(value, int | float) else None


def labelled_options(menu: widgets.Dropdown) -> list[tuple[str, object]]:
    options = menu.options.items() if isinstance(menu.options, Mapping) else menu.options
    pairs = [it if isinstance(it, list | tuple) else (it, it) for it in options]
    return [(str(label), value) for label, value in pairs]


def every_value(control: widgets.Widget) -> list[Any]:
    kind = kind_of(control)
    if kind == "menu":
        return [value for _, value in labelled_options(control)]
    if kind == "toggle":
        return [False, True]
    if kind == "slider":
        count = round((control.max - control.min) / control.step)
        return _at_most(round(control.min + k * control.step, 10) for k in range(count + 1))
    return [control.value]
