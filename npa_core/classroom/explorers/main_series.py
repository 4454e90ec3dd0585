"""The states of the main explorer that the book records, for whichever call opened it.

Each example of the menu is recorded with NPA alone, from many starts. The opening example is also
recorded as it opens, and with each setting changed in turn. Every run and map costs time in each
build. The first series of an example is where it opens.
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


def worth_recording(examples: Mapping[str, Example], opening: Values) -> list[Batch]:
    batches = [it for name, example in examples.items() for it in _npa_alone(name, example)]
    return batches + _around(opening, examples[opening["example"]])


def _npa_alone(name: str, example: Example) -> list[Batch]:
    plain = _plain(name, example)
    batches = [_with_play(plain, [example.start, *example.sights], _starts(example, 16))]
    others = _other_patterns(plain, len(example.b))
    if len(example.b) == 2:
        return batches + [_with_play(it, [example.start], _starts(example, 8)) for it in others]
    return [
        *batches,
        [_series(it, _few(example) if len(others) < 8 else [example.start]) for it in others],
    ]


def _around(opening: Values, example: Example) -> list[Batch]:
    plain = _plain(opening["example"], example)
    setting = _changed(plain, **{name: opening[name] for name in plain})
    is_plane = len(example.b) == 2
    named, few = [example.start, *example.sights], _few(example)
    batches = []
    if setting == plain and is_plane:
        batches.append([_series(setting, _starts(example, 40))])
    elif setting != plain:
        batches.append(_with_play(setting, named, _starts(example, 16)))
        for other in _other_patterns(setting, len(example.b))[:7]:
            batches.append([_series(other, few)])
    batches.append(_with_play(_changed(setting, delta1=BOLD_DELTA), named[:1], few))
    batches.append([_series(_changed(setting, **{it: not setting[it]}), few) for it in METHODS])
    batches.append([_series(_changed(setting, **dict.fromkeys(METHODS, True)), few)])
    if is_plane:
        for basins in ("none", "NPA", JUMPS):
            batches.append([_series(_changed(setting, basins=basins), _starts(example, 8) + few)])
    if is_plane and setting == plain:
        for rival in METHODS:
            if rival not in ("NPA", *SLOW_MAPS):
                batches.append([_series(_changed(setting, **{rival: True}, basins=rival), few)])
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


def _series(setting: Values, starts: Iterable[Start], *, is_played: bool = False) -> Series:
    different = dict.fromkeys(tuple(map(float, start)) for start in starts)
    states = [{f"start{i}": value for i, value in enumerate(start)} for start in different]
    return Series(setting, states, is_played)


def _with_play(setting: Values, played: Iterable[Start], others: Iterable[Start]) -> Batch:
    """A played start costs as much as thirty others."""
    return [_series(setting, played, is_played=True), _series(setting, others)]


def _ticks(example: Example, gaps: int) -> list[float]:
    """On the steps of the sliders."""
    ticks = [nearest_step(example.extent * k / gaps, example.step) for k in range(gaps + 1)]
    return [min(tick, example.extent) for tick in ticks]


def _starts(example: Example, gaps: int) -> list[Start]:
    """A square grid in the plane. With more unknowns, each moves alone, and then all together."""
    n = len(example.start)
    if n <= 2:
        return list(product(_ticks(example, gaps), repeat=n))
    ticks = _ticks(example, 4)
    starts = _one_moved(example.start, ticks)
    for levels in ([0, ticks[1], ticks[-1]], [0]):
        if (len(levels) + 1) ** n <= MOST_COMBINATIONS:
            return starts + list(product(*([x, *levels] for x in example.start)))
    return starts


def _few(example: Example) -> list[Start]:
    named = [example.start, *example.sights]
    if len(example.start) == 2:
        return named + list(product(_ticks(example, 4)[1:4], repeat=2))
    return named + _one_moved(example.start, [0])


def _one_moved(start: Start, values: Sequence[float]) -> list[Start]:
    return [(*start[:i], value, *start[i + 1 :]) for i in range(len(start)) for value in values]
