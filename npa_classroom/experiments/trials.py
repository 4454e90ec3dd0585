"""The paper's random trials: run them, tabulate them and draw them."""

from __future__ import annotations

import time
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from npa_core import gallery, iterate, solve
from npa_core.checks.arrays import Array

from ..figures.keys import short
from ..figures.output import FileName, picture
from ..figures.plots import progress
from ..figures.style import INK, SOLUTION_STYLES, Look, styles_by_name
from ..figures.tables import table
from ..runs import METHODS, PLAIN_HM, MethodLike, Solver, as_methods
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


def kind_of(x: Array) -> str:
    """The paper's four kinds of solution."""
    zeros = np.count_nonzero(x < THRESHOLD)
    if x.min() <= -THRESHOLD:
        return "negative"
    if 3 * zeros >= len(x):
        return "sparse"
    return "some zeros" if zeros else "positive"


def run_trials(
    n: int,
    count: int,
    *,
    reducible: bool = False,
    tol: float = 1e-8,
    methods: Sequence[MethodLike] = ("HM", "HM, plain", "NPA", "NLSQ", "solve"),
) -> dict[str, list[Trial]]:
    """Run some methods on the paper's random systems of order 3, from x = 10.

    Parameters
    ----------
    n : int
        The number of unknowns.
    count : int
        The number of systems. Their seeds are 0, 1, ….
    reducible : bool, default False
        As in `gallery.random_system`.
    tol : float, default 1e-8
        The tolerance of the iterative methods, which get 500 iterations.
    methods : sequence of str or callable, default ("HM", "HM, plain", "NPA", "NLSQ", "solve")
        Any of these, the names that `explore` takes, and functions ``step(A, b, x)`` of your own.

    Returns
    -------
    dict of {str: list of Trial}
        For each method and system: `solved`, `kind`, `iterations`, `seconds`, the `smallest`
        component, and the `trouble` of your own method if it failed. `show_trials` shows them.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> trials = cr.run_trials(5, 3)
    [...]...
    >>> all(trial.solved for trial in trials["NPA"])
    True
    """
    chosen = list(dict.fromkeys(as_methods(methods, CONTESTANTS)))
    if not chosen:
        raise ValueError("methods is empty. Name one, or pass a function step(A, b, x).")
    trials: dict[str, list[Trial]] = {method.name: [] for method in chosen}
    for seed in progress(range(count)):
        A, b = gallery.random_system(3, n, reducible=reducible, rng=seed)
        kappa = max(A.max(), b.max())
        for method in chosen:
            is_own = method.step is not None
            solver: Solver = (
                partial(iterate, method.step) if method.step else CONTESTANTS[method.name]
            )
            began = time.perf_counter()
            found = solver(A, b, np.full(n, 10.0), tol=tol, max_iter=500)
            seconds = time.perf_counter() - began
            solved = found.residual / (kappa if method.name == "solve" else 1) < THRESHOLD
            euler = sum(step.predicted for step in found.history)
            trouble = own_failure(found) if is_own and not found.success else ""
            trials[method.name].append(
                Trial(solved, kind_of(found.x), found.nit, seconds, found.x.min(), euler, trouble)
            )
    return trials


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
            name,
            f"{sum(run.solved for run in runs)}/{len(runs)}",
            *_kind_counts(runs),
            f"{np.median([run.smallest for run in runs]):.2g}",
            "{:.1f} ± {:.1f}".format(*_mean_and_error([run.iterations for run in runs])),
            _euler_and_newton(runs),
            "{:.1f} ± {:.1f}".format(*_mean_and_error([1000 * run.seconds for run in runs])),
        ]
        for name, runs in trials.items()
    ]


def show_trials(trials: dict[str, list[Trial]], *, alt: str, save: FileName | None = None) -> None:
    """Show a table, and bars for the kinds of solution, the iterations and the time.

    Parameters
    ----------
    trials : dict
        What `run_trials` returned.
    alt : str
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
        labels = [short(name).replace(", ", ",\n") for name in trials]
        longest = max(len(line) for label in labels for line in label.splitlines())
        slant: Look = {"rotation": 45, "ha": "right"} if longest * len(labels) > 28 else {}
        for axes in figure.axes:
            axes.set_xticks(range(len(trials)), labels, size=9, parse_math=False, **slant)
        figure.legend(loc="outside lower left", ncols=4)
