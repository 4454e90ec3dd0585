"""The states of the main explorer that the book records, for whichever call opened it.

Each example is a whole product: every start with every pattern of zeros. The opening example has
the call's methods and map, and the others have NPA alone. Each list begins with its opening value.
"""

from ast import literal_eval
from collections.abc import Mapping, Sequence

import numpy as np

from ..basins.grid import BasinMap
from ..figures.basins import JUMPS
from ..runs import DELTAS, NPA
from .examples import Example
from .series import Batch, Series, Values, grid
from .sliders import nearest_step

START_MENU = "start"  # takes the place of the sliders, if they have too many combinations
MOST_SLIDERS = 3
MOST_ZEROS = 6  # components of b that can be switched
MOST_METHODS = 4  # that can be switched
BOLD_DELTA = 0.9


def worth_recording(
    examples: Mapping[str, Example],
    opening: Values,
    methods: Sequence[str],
    basins: BasinMap | None,
) -> list[Batch]:
    """`methods` names the toggle of each method, and `basins` is the opening map."""
    plain: dict[str, object] = {method: method == "NPA" for method in methods}
    plain |= {"basins": "none", "delta1": DELTAS[0], "delta2": DELTAS[1], "more": False}
    batches = []
    for name, example in examples.items():
        is_opening = name == opening["example"]
        # The example comes first, since it makes the controls for b and the start.
        setting = {"example": name} | ({it: opening[it] for it in plain} if is_opening else plain)
        if len(example.b) != 2:
            states = [{**b, **start} for b in _patterns(example) for start in _few_starts(example)]
            batches.append([Series(setting, states)])
        elif is_opening:
            batches += _opening_plane(example, setting, methods, basins)
        else:
            starts = _starts(example, _ticks(example, 16))
            batches.append([Series({**setting, **b}, starts, True) for b in _patterns(example)])
    return batches


def with_start_on_sliders(state: Values) -> Values:
    """The state, with a start from the menu given to the sliders."""
    values = dict(state)
    start = literal_eval(values.pop(START_MENU, "()"))
    return values | {f"start{i}": x for i, x in enumerate(start)}


def _opening_plane(
    example: Example, setting: Values, methods: Sequence[str], basins: BasinMap | None
) -> list[Batch]:
    """A batch for each b and δ₁, whose series share their runs and differ in the map."""
    shown = [it for it in methods if setting[it]]
    has_rivals = shown != ["NPA"]
    switched = [*shown, *(it for it in methods if it not in shown)] if has_rivals else []
    choices = grid(**{it: (setting[it], not setting[it]) for it in switched[:MOST_METHODS]})
    maps, deltas = [setting["basins"]], [setting["delta1"]]
    if basins is None:
        ticks = _ticks(example, 8 if has_rivals else 40)
    else:  # the middles of cells that were run, and so have the colour of their outcome
        ticks = basins.ticks[:: 32 if has_rivals else 16].tolist()
        maps.append(JUMPS if maps == ["NPA"] else "NPA")
        if basins.method == NPA and not has_rivals and deltas != [BOLD_DELTA]:
            deltas.append(BOLD_DELTA)
    states = [{**choice, **start} for choice in choices for start in _starts(example, ticks)]
    return [
        [Series({**setting, **b, "delta1": delta, "basins": it}, states, True) for it in maps]
        for b in _patterns(example)
        for delta in deltas
    ]


def _patterns(example: Example) -> list[Values]:
    """Every pattern of zeros in b. In a large system only some components vary, the zeros first."""
    own = [bool(size > 0) for size in example.b]
    varied = np.argsort(own, kind="stable")[:MOST_ZEROS]
    return grid(**{f"on{i}": [on, not on] if i in varied else [on] for i, on in enumerate(own)})


def _ticks(example: Example, gaps: int) -> list[float]:
    """Evenly spaced values on the steps of the sliders."""
    ticks = [nearest_step(example.extent * k / gaps, example.step) for k in range(gaps + 1)]
    return [min(tick, example.extent) for tick in ticks]


def _starts(example: Example, ticks: Sequence[float]) -> list[Values]:
    """A grid with a line through each start that the text names, and at the other ticks."""
    lines = {}
    for i, named in enumerate(zip(example.start, *example.sights, strict=True)):
        inside = [float(x) for x in named if x <= example.extent]
        apart = [it for it in ticks if np.abs(np.subtract(inside, it)).min() > 0.9 * example.step]
        lines[f"start{i}"] = dict.fromkeys([*inside, *apart])
    return grid(**lines)


def _few_starts(example: Example) -> list[Values]:
    """A coarse grid. Or a menu: the example's start, that with zeros, and the largest start."""
    n = len(example.start)
    if n <= MOST_SLIDERS:
        return _starts(example, _ticks(example, 8) if n == 1 else _ticks(example, 4)[:2])
    first_half = np.where(np.arange(n) < n / 2, example.start, 0)
    starts = [example.start, first_half, [example.extent] * n]
    labels = [", ".join(repr(float(x)).removesuffix(".0") for x in it) for it in starts]
    return [{START_MENU: f"({label})"} for label in dict.fromkeys(labels)]
