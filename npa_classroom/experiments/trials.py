"""Trials of several methods on many systems: run them, tabulate them and draw them."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Sized
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from npa_core import Result, gallery, iterate, solve
from npa_core.checks.arrays import Array
from npa_core.kernels.inputs import TensorLike
from npa_core.structure import checked_system

from ..figures.keys import short
from ..figures.output import FileName, picture
from ..figures.plots import progress
from ..figures.style import INK, SOLUTION_STYLES, Look, styles_by_name
from ..figures.tables import table
from ..runs import METHODS, PLAIN_HM, Methods, Solver, as_methods, label
from ..verdicts import own_failure

CONTESTANTS: dict[str, Solver] = {
    **METHODS,
    "HM, plain": PLAIN_HM,
    "solve": lambda A, b, *_, **__: solve(A, b),
}
KINDS = ("sparse", "some zeros", "positive", "negative")
THRESHOLD = 1e-5  # the paper's, both for a solved system and for a zero component


class Trial(NamedTuple):
    solved: bool
    kind: str
    iterations: int
    seconds: float
    smallest: float
    predictions: int = 0  # how many of the iterations were HM's Euler steps
    trouble: str = ""  # why a reader's method failed

    @property
    def restarted(self) -> bool:
        """Whether NPA threw the start away. It is no field, since programs unpack the seven."""
        return isinstance(self, RestartedTrial)


class RestartedTrial(Trial):
    """A run of NPA that began where another solver had taken it."""


def kind_of(x: Array) -> str:
    """The paper's four kinds of solution."""
    zeros = np.count_nonzero(x < THRESHOLD)
    if x.min() <= -THRESHOLD:
        return "negative"
    if 3 * zeros >= len(x):
        return "sparse"
    return "some zeros" if zeros else "positive"


def run_trials(
    n: int | None = None,
    count: int | None = None,
    *,
    reducible: bool = False,
    tol: float = 1e-8,
    methods: Methods = ("HM", "HM, plain", "NPA", "NLSQ", "solve"),
    systems: Iterable[tuple[TensorLike, ArrayLike]] | None = None,
    start: ArrayLike | Callable[[TensorLike, Array], ArrayLike] = 10,
    max_iter: int = 500,
) -> dict[str, list[Trial]]:
    """Run some methods on the paper's random systems of order 3, or on systems of your own.

    Parameters
    ----------
    n : int, optional
        The number of unknowns of the paper's systems.
    count : int, optional
        The number of those. Their seeds are 0, 1, ….
    reducible : bool, default False
        As in `gallery.random_system`.
    tol : float, default 1e-8
        The tolerance of the iterative methods.
    methods : sequence or dict of str or callable, optional
        Whatever `explore` takes, and "HM, plain" and "solve". The default is those two, "HM", "NPA"
        and "NLSQ". Every run gets a fresh copy of an object, but a closure cannot be reset.
    systems : iterable of (A, b), optional
        Your own systems, of any order and size, in the place of `n` and `count`.
    start : float, array_like or callable, default 10
        A number for every unknown, a vector, or a function ``start(A, b)`` that gives either.
    max_iter : int, default 500
        The most iterations of a run.

    Returns
    -------
    dict of {str: list of Trial}
        For each method and system: `solved`, `kind`, `iterations`, `seconds`, the `smallest`
        component, the `trouble` of your own method if it failed, and whether NPA `restarted`.
        `show_trials` shows them.

    Notes
    -----
    The paper counts a system as solved if the residual is below 1e-5, and a component below 1e-5
    as zero. Your systems may have any scale, so there a run must be a `success`, and a zero is
    below 1e-5 of the largest component.

    Examples
    --------
    >>> import npa_core as nc
    >>> import npa_classroom as cr
    >>> trials = cr.run_trials(5, 3)
    [...]...
    >>> all(trial.solved for trial in trials["NPA"])
    True
    >>> trials = cr.run_trials(systems=[nc.gallery.tug_of_war()], start=[3, 3.5], methods="NPA")
    [...]...
    >>> trials["NPA"][0].kind, trials["NPA"][0].restarted
    ('positive', False)
    """
    chosen = list(dict.fromkeys(as_methods(methods, CONTESTANTS)))
    if not chosen:
        raise ValueError("methods is empty. Name one, or pass a function step(A, b, x).")
    trials: dict[str, list[Trial]] = {method.name: [] for method in chosen}
    for A, b in _systems(n, count, reducible, systems):
        x0 = start(A, b) if callable(start) else start
        x0 = np.full(len(b), x0) if np.ndim(x0) == 0 else x0
        for method in chosen:
            step = method.fresh_step()
            ours = method.base or method.name
            solver: Solver = CONTESTANTS[ours] if step is None else partial(iterate, step)
            began = time.perf_counter()
            found = solver(A, b, x0, tol=tol, max_iter=max_iter)
            seconds = time.perf_counter() - began
            trial = _trial(found, seconds, is_papers=systems is None, is_own=step is not None)
            trials[method.name].append(trial)
    return trials


def _systems(
    n: int | None,
    count: int | None,
    reducible: bool,
    own: Iterable[tuple[TensorLike, ArrayLike]] | None,
) -> Iterator[tuple[TensorLike, Array]]:
    """The systems, one at a time since each may be large, with a bar if their number is known."""
    if own is None and n is not None and count is not None:
        for seed in progress(range(count)):
            yield gallery.random_system(3, n, reducible=reducible, rng=seed)
        return
    if own is None or (n, count, reducible) != (None, None, False):
        raise ValueError("Give either n and count, for the paper's systems, or systems.")
    number = 0
    for number, system in enumerate(progress(own) if isinstance(own, Sized) else own, start=1):
        if not isinstance(system, tuple | list) or len(system) != 2:
            raise ValueError(
                f"systems must hold pairs (A, b), but item {number} is {system!r:.60}."
            )
        try:
            b = checked_system(*system)[1]
        except ValueError as error:
            raise ValueError(f"In item {number} of systems: {error}") from None
        yield system[0], b
    if not number:
        raise ValueError("systems is empty. If it is a generator, it may have been used up.")


def _trial(found: Result, seconds: float, *, is_papers: bool, is_own: bool) -> Trial:
    is_solved = found.success
    unit = 1.0 if is_papers else np.abs(found.x).max() or 1.0
    if is_papers and (is_own or found.method != "solve"):  # whose residual is not scaled
        is_solved = found.residual < THRESHOLD
    return (RestartedTrial if found.perturbed_start else Trial)(
        solved=is_solved,
        kind=kind_of(found.x / unit),
        iterations=found.nit,
        seconds=seconds,
        smallest=found.x.min(),
        predictions=sum(step.predicted for step in found.history),
        trouble=own_failure(found) if is_own and not found.success else "",
    )


def _marked(name: str, runs: list[Trial]) -> str:
    return label(name) + "*" * any(run.restarted for run in runs)


def _kind_counts(runs: list[Trial]) -> list[int]:
    return [sum(run.solved and run.kind == kind for run in runs) for kind in KINDS]


def _mean_and_error(values: list[float]) -> tuple[float, float]:
    error = np.std(values, ddof=1) / len(values) ** 0.5 if len(values) > 1 else 0.0
    return float(np.mean(values)), float(error)


def _euler_and_newton(runs: list[Trial]) -> str:
    euler, total = np.mean([(run.predictions, run.iterations) for run in runs], axis=0)
    return f"{euler:.1f} + {total - euler:.1f}" if euler else ""


def trial_rows(trials: dict[str, list[Trial]]) -> list[list[object]]:
    return [
        [
            _marked(name, runs),
            f"{sum(run.solved for run in runs)}/{len(runs)}",
            *_kind_counts(runs),
            f"{np.median([run.smallest for run in runs]):.2g}",
            "{:.1f} ± {:.1f}".format(*_mean_and_error([run.iterations for run in runs])),
            _euler_and_newton(runs),
            "{:.1f} ± {:.1f}".format(*_mean_and_error([1000 * run.seconds for run in runs])),
        ]
        for name, runs in trials.items()
    ]


def show_trials(
    trials: dict[str, list[Trial]], *, alt: str = "", save: FileName | None = None
) -> None:
    """Show a table, and bars for the kinds of solution, the iterations and the time.

    Parameters
    ----------
    trials : dict
        What `run_trials` returned.
    alt : str, optional
        What the picture shows, for a reader who cannot see it.
    save : str or path-like, optional
        A file to write the picture to as well: .svg, .pdf or .png.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> trials = cr.run_trials(5, 3)
    [...]...
    >>> cr.show_trials(trials, alt="Three small trials.")
    method ... time, ms
    ...
    Three small trials.
    """
    table(
        ["method", "solved", *KINDS, "median min x", "iterations", "Euler + Newton", "time, ms"],
        trial_rows(trials),
    )
    for name, runs in trials.items():
        if troubles := [run.trouble for run in runs if run.trouble]:
            print(f"{name} did not finish {len(troubles)} of {len(runs)} trials. {troubles[0]}")
        if restarts := sum(run.restarted for run in runs):
            print(
                f"* In {restarts} of {len(runs)} trials {name}'s start was not feasible, so "
                "another solver found it a new one, and its iterations leave out that work."
            )
    with picture(alt, save=save) as figure:
        kinds, iterations, times = figure.subplots(1, 3)
        shares = 100 * np.array(
            [np.array(_kind_counts(runs)) / len(runs) for runs in trials.values()]
        )
        looks = [(SOLUTION_STYLES[it][0], "") for it in ("minimal", "intermediate", "maximal")]
        looks.append(("white", "xx"))
        for k, (kind, (colour, hatch)) in enumerate(zip(KINDS, looks, strict=True)):
            look = {"fc": colour, "ec": INK, "hatch": hatch, "label": kind}
            kinds.bar(list(trials), shares[:, k], bottom=shares[:, :k].sum(axis=1), **look)
        kinds.set(title="solved, % of trials", ylim=(0, 105))
        colours = [style["color"] for style in styles_by_name(trials)]
        for axes, field in [(iterations, "iterations"), (times, "seconds")]:
            means, errors = np.transpose(
                [_mean_and_error([getattr(run, field) for run in runs]) for runs in trials.values()]
            )
            axes.bar(list(trials), means, yerr=errors, color=colours, capsize=4)
            axes.set_title(f"{field} ± standard error")
        labels = [short(_marked(*it)).replace(", ", ",\n") for it in trials.items()]
        longest = max(len(line) for it in labels for line in it.splitlines())
        slant: Look = {"rotation": 45, "ha": "right"} if longest * len(labels) > 28 else {}
        for axes in figure.axes:
            axes.set_xticks(range(len(trials)), labels, size=9, parse_math=False, **slant)
        figure.legend(loc="outside lower left", ncols=4)
