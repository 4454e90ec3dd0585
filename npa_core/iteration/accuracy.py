"""How far an iterate is from the solution that it approaches.

A small residual cannot tell. So we read the support of that solution off the iterate, finish the
job there with Newton's method, and compare. The iterate itself is never changed.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.tensor import TINY, Array
from .known import KnownSolutions, Solution
from .problem import Evaluation, Problem

BALANCED = 0.01  # of the size of its terms, for a row that is near a positive root


class Comparison(NamedTuple):
    solution: Solution
    errors: Array  # of each unknown, as a fraction of its own scale
    scales: Array
    forward_error: float  # max |x − x*| / max |x*|, or max |x| if x* = 0


def compare(problem: Problem, at: Evaluation) -> Comparison:
    solution = _solution_approached(problem, at)
    gaps = np.abs(at.x - solution.x)
    forward_error = gaps.max() / (solution.x.max() or 1.0) + solution.forward_error
    scales = np.maximum(solution.x, TINY)
    if not np.isfinite(forward_error):
        return Comparison(solution, np.full(len(gaps), np.inf), scales, np.inf)
    zeros = ~solution.support
    if at.x[zeros].any():
        scales[zeros] = _scales_of_zeros(problem.known, solution, at.x)[zeros]
    errors = gaps / scales + solution.forward_error
    return Comparison(solution, errors, scales, float(forward_error))


def _solution_approached(problem: Problem, at: Evaluation) -> Solution:
    """A feasible point lies above the largest solution within its support.

    An unknown whose row has F_i clearly negative is instead below its positive root. We try it
    as a zero, and `_scales_of_zeros` makes sure that it then has to be near one.
    """
    if at.x.min() < 0:  # a negative term in a row would make its unknown look feasible
        at = problem.evaluate(at.x.clip(min=0))
    imbalance = at.imbalance()
    staying = (at.x > 0) & (imbalance > -BALANCED)
    support = problem.known.support_from(staying)
    is_near = (staying & (imbalance < BALANCED))[support].all()
    return problem.known.solution_on(support, guess=at.x if is_near else None)


def _scales_of_zeros(known: KnownSolutions, solution: Solution, x: Array) -> Array:
    """What each zero of the solution is measured against.

    A zero has no size of its own. What it is measured against must not be unrelated to it.
    """
    # The largest unknown in its own part of the system.
    largest = np.zeros(known.parts.max() + 1)
    np.maximum.at(largest, known.parts, solution.x)
    # A part that is all zero has no unit. It takes the strictest of the others', or 1.
    largest[largest == 0] = largest[largest > 0].min(initial=1.0)
    # Or the positive value that it might take instead, if that is smaller.
    other = known.solution_on(known.support_from(solution.support | (x != 0))).x
    return np.minimum(largest[known.parts], np.where(other > 0, other, np.inf))
