"""The states of the main explorer that the book records, for whichever call opened it.

Each example of the menu is recorded with NPA alone. The opening example is also recorded as it
opens, from many more starts, and with each setting changed in turn. Every run and map costs time in
each build. The first state of an example is where it opens.

The starts form grids, so that each slider can move while the others stay. Every setting has the
starts that the text names, so that the reader can keep one of those and change the rest.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product

from ..figures.basins import JUMPS
from ..runs import DELTAS, METHODS
from .examples import Example
from .series import Batch, Series, Values
from .sliders import nearest_step

Start = Sequence[float]
SLOW_MAPS = ("HM", "NLSQ")  # recorded only where the call asks for them
BOLD_DELTA = 0.9
MOST_COMBINATIONS = 64
MOST_ON_OPENING = 3**6


def worth_recording(examples: Mapping[str, Example], opening: Values) -> list[Batch]:
    batches = [it for name, example in examples.items() for it in _npa_alone(name, example)]
    return batches + _around(opening, examples[opening["example"]])


def _npa_alone(name: str, example: Example) -> list[Batch]:
    plain = _plain(name, example)
    batches = [_with_play(plain, _named(example), _some(example))]
    others = _other_patterns(plain, len(example.b))
    if len(example.b) == 2:
        return batches + [_with_play(it, [example.start], _some(example)) for it in others]
    return [*batches, [_series(others, _few(example) if len(others) < 8 else _named(example))]]


def _around(opening: Values, example: Example) -> list[Batch]:
    plain = _plain(opening["example"], example)
    setting = _changed(plain, **{name: opening[name] for name in plain})
    named, few = _named(example), _few(example)
    methods = [_changed(setting, **{it: not setting[it]}) for it in METHODS]
    methods.append(_changed(setting, **dict.fromkeys(METHODS, True)))
    bold = _changed(setting, delta1=BOLD_DELTA)
    batches = [[*_with_play(bold, named[:1], few), _series(methods, few)]]
    if setting == plain:
        done = {*named, *_some(example)}
        if more := [start for start in _many(example, 40) if start not in done]:
            batches.append([_series([plain], more)])
    else:
        batches[0] += _with_play(setting, named, _many(example, 16))  # they share a rival's map
        batches += [[_series([it], few)] for it in _other_patterns(setting, len(example.b))[:7]]
    if len(example.b) == 2:
        maps = [_changed(setting, basins=it) for it in ("none", "NPA", JUMPS)]
        has_rivals = any(setting[it] for it in METHODS if it != "NPA")
        starts = few if has_rivals else _some(example)
        batches += [[_series([it], starts)] for it in maps if it not in (setting, plain)]
    if len(example.b) == 2 and setting == plain:
        for rival in METHODS:
            if rival not in ("NPA", *SLOW_MAPS):
                batches.append([_series([_changed(setting, **{rival: True}, basins=rival)], few)])
    return batches


def _plain(name: str, example: Example) -> Values:
    return {
        "example": name,  # first, since it makes the controls for b and the start
        **{f"on{i}": bool(size > 0) for i, size in enumerate(example.b)},
        **{method: method == "NPA" for method in METHODS},
        "basins": "none",
        "delta1": DELTAS[0],
        "delta2": DELTAS[1],
        "more": False,
    }


def _changed(setting: Values, **changes: object) -> Values:
    """`more` is on as soon as a control that it unfolds has been moved."""
    new = {**setting, **changes}
    methods = [method for method in METHODS if new[method]]
    unfolded = (methods, new["basins"], (new["delta1"], new["delta2"]))
    return new | {"more": unfolded != (["NPA"], "none", DELTAS)}


def _other_patterns(setting: Values, n: int) -> list[Values]:
    """Every other pattern of zeros in b. If those are many, the ones that differ in one place."""
    own = tuple(setting[f"on{i}"] for i in range(n))
    if 2**n <= MOST_COMBINATIONS:
        patterns = [it for it in product((False, True), repeat=n) if it != own]
    else:
        patterns = [(*own[:i], not own[i], *own[i + 1 :]) for i in range(n)]
    return [{**setting, **{f"on{i}": on for i, on in enumerate(it)}} for it in patterns]


def _series(settings: list[Values], starts: Iterable[Start], *, is_played: bool = False) -> Series:
    """Each setting from each start."""
    places = [{f"start{i}": float(x) for i, x in enumerate(it)} for it in dict.fromkeys(starts)]
    return Series({}, [{**it, **place} for it in settings for place in places], is_played)


def _with_play(setting: Values, played: Sequence[Start], others: Iterable[Start]) -> Batch:
    """A played start costs as much as thirty others."""
    played = [tuple(start) for start in played]
    rest = [start for start in others if start not in played]
    return [_series([setting], played, is_played=True), _series([setting], rest)]


def _ticks(example: Example, gaps: int) -> list[float]:
    """On the steps of the sliders."""
    ticks = [nearest_step(example.extent * k / gaps, example.step) for k in range(gaps + 1)]
    return [min(tick, example.extent) for tick in ticks]


def _named(example: Example) -> list[Start]:
    return [tuple(start) for start in [example.start, *example.sights]]


def _grid(example: Example, ticks: Sequence[float], through: Sequence[Start]) -> list[Start]:
    """The named starts, and a grid with a line at each tick and `through` each of some starts."""
    lines = [sorted({*ticks, *coordinates}) for coordinates in zip(*through, strict=True)]
    return [*_named(example), *product(*lines)]


def _few(example: Example) -> list[Start]:
    start = tuple(example.start)
    if len(start) <= 2:
        return _grid(example, _ticks(example, 4)[1:4], [start])
    return _named(example) + [(*start[:i], 0, *start[i + 1 :]) for i in range(len(start))]


def _some(example: Example, most: int = MOST_COMBINATIONS) -> list[Start]:
    """With more than two unknowns, each gets as many values as `most` starts allow."""
    n = len(example.start)
    if n <= 2:
        return _grid(example, _ticks(example, 8), [example.start])
    quarters = _ticks(example, 4)
    for ticks in ([0, quarters[1], quarters[4]], [0, quarters[3]], [0]):
        if (len(ticks) + 1) ** n <= most:
            return _grid(example, ticks, [example.start])
    return _few(example)


def _many(example: Example, gaps: int) -> list[Start]:
    if len(example.start) <= 2:
        return _grid(example, _ticks(example, gaps), _named(example))
    return _some(example, MOST_ON_OPENING)
