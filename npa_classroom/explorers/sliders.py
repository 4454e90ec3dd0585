"""Sliders that show exactly the value in use, and change it only when the reader does."""

from decimal import Decimal
from itertools import product
from typing import Any

import ipywidgets as widgets
import traitlets

# From ipywidgets 8 on, a slider that updates continuously reports wherever its handle is put,
# rounded to a step and a few ulps off, as if the reader had moved it. So there ours do not,
# and browser/sliders.js reports what the reader's hand does.
REPORTS_BY_ITSELF = int(widgets.__version__.split(".")[0]) < 8
READOUT_LETTERS = 5  # that fit without making the slider longer


class _RangeFirst(widgets.Widget):
    """Sends `value` last, or the browser would clamp it to the old range.

    Otherwise changes that are held back would leave in the order of a set.
    """

    def get_state(self, *args: object, **kwargs: object) -> dict[str, object]:
        state = super().get_state(*args, **kwargs)
        if "value" in state:
            state["value"] = state.pop("value")  # now it is the last
        return state


class _IntSlider(_RangeFirst, widgets.IntSlider):
    pass


class _FloatSlider(widgets.FloatSlider):
    """A slider whose value may lie between two steps, if it was given or typed so."""

    def __init__(self, width: str, **traits: object) -> None:
        self.width = width
        self._cut_short: float | None = None
        super().__init__(continuous_update=REPORTS_BY_ITSELF, **traits)
        self._show_every_digit()

    def set_state(self, sync_data: dict[str, Any]) -> None:
        """Take the value that the browser meant. It goes by percentages, and is a few ulps off."""
        if "value" in sync_data:
            arrived = sync_data["value"]
            meant = [self.value, nearest_step(arrived, self.step), arrived]
            value = next(it for it in meant if abs(it - arrived) <= 1e-13 * abs(it))
            sync_data = sync_data | {"value": value}
        super().set_state(sync_data)

    def set_cut_short(self, value: float) -> None:
        """Take a long value, and end its readout in dots. To widen it would move the picture."""
        self._cut_short = value
        self.value = value

    @traitlets.observe("value")
    def _show_every_digit(self, _: object = None) -> None:
        self.readout_format = _exact_format(self.value, self.step)
        extra = max(len(format(self.value, self.readout_format)) - READOUT_LETTERS, 0)
        if self.value == self._cut_short:
            extra = 0
            self.add_class("npa-cut")
        else:
            self.remove_class("npa-cut")
        self.layout.width = f"calc({self.width} + {0.6 * extra:.1f}em)" if extra else self.width


def _exact_format(value: float, step: float) -> str:
    """The shortest format in which this value reads back unchanged, and so does every step."""
    decimals = max(-int(Decimal(repr(step)).normalize().as_tuple().exponent), 0)
    formats = [f".{k}e" for k in range(3, 17)]
    if 1e-5 <= step < 1e5:
        formats = [f".{k}f" for k in range(2 if decimals == 1 else decimals, 21)] + formats
    return next(it for it in formats if float(format(value, it)) == value)


def slider(
    label: str, value: float, low: float, high: float, step: float, width: str = "270px"
) -> widgets.IntSlider | widgets.FloatSlider:
    """A slider for an int or a float. `width` holds for text of 13px, and grows with the text."""
    if width.endswith("px"):
        width = f"{float(width.removesuffix('px')) / 13:.1f}em"
    traits = {"value": value, "min": low, "max": high, "step": step, "description": label}
    if isinstance(step, int):
        return _IntSlider(**traits, layout={"width": width})
    return _FloatSlider(width, **traits)


def nearest_step(value: float, step: float) -> float:
    """The multiple of the step, as the short decimal that it is meant to be."""
    return float(f"{round(value / step) * step:.12g}")


def round_step(most: float) -> float:
    """The largest step that is 1, 2 or 5 times a power of ten."""
    power = Decimal(most).adjusted()
    steps = (float(f"{digit}e{k}") for k, digit in product((power + 1, power), (5, 2, 1)))
    return next(step for step in steps if step <= most * (1 + 1e-12))
