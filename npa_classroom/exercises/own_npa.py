"""The reader's NPA, drawn beside ours."""

import textwrap
from collections.abc import Callable, Generator, Sequence
from functools import partial
from itertools import cycle

from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from npa_core import Result, SparseTensor, all_solutions
from npa_core.checks.arrays import Array
from npa_core.kernels.inputs import TensorLike

from ..figures import keys, plane
from ..figures.output import FileName, picture
from ..figures.style import ALERT, BLUE, GREY, label_style
from ..notation import solution_kinds, vector_text
from ..runs import DELTAS, NPA, as_methods, run_method
from ..verdicts import own_failure
from .answers import Unanswered, Wrong, numbers
from .attempt import call, waiting_for


def plot_own_npa(
    step: Callable[..., object],
    A: TensorLike,
    b: Array,
    starts: Sequence[ArrayLike],
    extent: float,
    *,
    save: FileName | None = None,
) -> None:
    """Run your own iteration on a system with two unknowns, and draw it beside `npa`.

    Parameters
    ----------
    step : callable
        ``step(A, b, x, delta1, delta2)`` returns the next iterate. It is repeated as by `iterate`.
        If it fails, its panel says how.
    A : ndarray or SparseTensor
        A nonsingular M-tensor with two unknowns.
    b : ndarray of shape (2,)
        The right-hand side.
    starts : sequence of pairs
        Feasible points.
    extent : float
        The largest x1 and x2 to show.
    save : str or path-like, optional
        A file to write the picture to as well: .svg, .pdf or .png.

    Examples
    --------
    >>> import npa_core as nc
    >>> import npa_classroom as cr
    >>> def stay(A, b, x, delta1, delta2):
    ...     return x
    >>> cr.plot_own_npa(stay, *nc.gallery.tug_of_war(), [(3, 3.5)], extent=4)
    Your NPA beside ours. The iteration stalled: its steps no longer change x. Ours, ...
    """
    solutions = all_solutions(A, b)
    if len(b) != 2:
        raise ValueError(f"The picture is for two unknowns, but this system has {len(b)}.")
    if isinstance(A, SparseTensor):
        A = A.to_dense()
    ours = [run_method(NPA, A, b, start) for start in starts]
    if any(run.perturbed_start for run in ours):
        raise ValueError("Every start must be feasible: your step has no restart.")
    yours, trouble = _your_runs(step, A, b, starts)
    outcomes = [[_outcome(run) for run in runs] for runs in (yours, ours)]
    about_yours = trouble or f"Yours, {'; '.join(outcomes[0])}."
    alt = f"Your NPA beside ours. {about_yours} Ours, {'; '.join(outcomes[1])}."
    with picture(alt, 3.8, save) as figure:
        left, right = figure.subplots(1, 2)
        for axes, title in [(left, "Yours"), (right, "Ours")]:
            plane.frame_plane(axes, extent)
            plane.draw_system(axes, A, b)
            plane.draw_solutions(axes, solutions)
            axes.set_title(title)
        _draw_paths(left, yours, outcomes[0])
        _draw_paths(right, ours, outcomes[1])
        if trouble and yours:  # below the plane, where it hides nothing
            left.set_xlabel(f"x₁\n{textwrap.fill(trouble, 48, max_lines=4)}")
        elif trouble:
            words = textwrap.fill(trouble, 36, max_lines=6)
            look = {"ha": "center", "va": "center", "parse_math": False, **label_style(11)}
            left.text(0.5, 0.2, words, transform=left.transAxes, **look)
        handles = [keys.start(), *keys.solutions(solution_kinds(len(solutions)))]
        figure.legend(handles=handles, loc="outside lower center", ncols=4)


def _your_runs(
    step: Callable[..., object], A: TensorLike, b: Array, starts: Sequence[ArrayLike]
) -> tuple[list[Result], str]:
    """The runs, and what went wrong in the first that failed."""
    complaints = []

    def with_deltas(step: Callable[..., object], A: Array, b: Array, x: Array) -> object:
        try:
            outcome = call(step, A, b, x, *DELTAS)
            return outcome if isinstance(outcome, Generator) else numbers(outcome)
        except Unanswered:
            complaints.append("Your NPA will run here, once you have written its step.")
            raise
        except Wrong as error:
            complaints.append(str(error))
            raise

    (yours,) = as_methods({"yours": partial(with_deltas, step)})
    runs = [run_method(yours, A, b, start) for start in starts]
    if not all(run.success for run in runs) and (words := waiting_for(step)):
        complaints.insert(0, words)
    complaints += [own_failure(run) for run in runs if not run.success]
    return [run for run in runs if run.success or run.nit], complaints[0] if complaints else ""


def _outcome(run: Result) -> str:
    ending = vector_text(run.x.round(3) + 0.0) if run.success else "no solution"
    return f"from {vector_text(run.history[0].x)}: {ending} in {run.nit} iterations"


def _draw_paths(axes: Axes, runs: list[Result], labels: list[str]) -> None:
    for run, label, colour in zip(runs, labels, cycle([BLUE, ALERT, GREY])):
        path = plane.path_of(run, axes)
        axes.plot(
            *path.T, color=colour, marker="o", label=label, zorder=5, scalex=False, scaley=False
        )
        plane.draw_start(axes, *path[0])
    if runs:
        axes.legend(loc="lower right", fontsize=9)
