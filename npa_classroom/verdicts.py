"""The outcome of a run, or of the tests for a support, in words."""

from collections.abc import Collection, Sequence

import numpy as np

from npa_core import Result

from .conditions import Conditions
from .notation import indexed, listing, solution_kinds, vector_text
from .runs import METHODS, jumps, label, solution_reached

MAX_NAMED = 4  # unknowns in one sentence
RESTARTS = "F ≥ 0 fails at the start, so NPA restarts where it holds"
RESTART_IS_SOLUTION = (
    "F ≥ 0 fails at the start, so another solver finds NPA a new one, and that is the solution"
)
FAILURES = {
    "negative": "converged to a point with a negative component",
    "left_orthant": "stepped to a negative y",
    "singular": "met a singular Jacobian",
    "stalled": "stalled",
    "max_iter": "had not converged",
    "out_of_range": "overflowed",
}


def _outcome(result: Result, solutions: Sequence[Result]) -> str:
    if result.status == "max_iter":
        return f"{FAILURES[result.status]} after {_iterations(result)}"
    if not result.success:
        return FAILURES[result.status]
    k = solution_reached(result, solutions)
    if k is None:
        return f"stopped at {vector_text(result.x)}, which is not marked"
    kind = solution_kinds(len(solutions))[k]
    article = "an" if kind == "intermediate" else "the"
    return f"found {article} {kind} solution, {vector_text(solutions[k].x)}"


def _reason(result: Result, choices: int) -> str:
    """Why NPA ended where it did, when it had this many solutions to choose from."""
    at_start = np.flatnonzero(result.history[0].x == 0).tolist()
    made = jumps(result)
    zeros = [indexed("x", i) for i in sorted(at_start + [j for _, j in made])]
    if not zeros and choices > 1 and result.nit > 0:
        return "no unknown jumped to zero, so it ends at the largest solution"
    if not zeros:
        return ""
    causes = []
    if at_start:
        causes.append(f"{_unknowns(at_start)} started at zero")
    if made:
        cause = f"{_unknowns([j for _, j in made])} jumped to zero"
        if len(made) <= MAX_NAMED:
            cause += f" at k = {listing(str(k) for k, _ in made)}"
        causes.append(cause)
    if choices > 1:
        condition = " = ".join([*zeros, "0"]) if len(zeros) <= MAX_NAMED else "those zeros"
        causes.append(f"and this is the largest solution with {condition}")
    return ", ".join(causes)


def _unknowns(indices: Sequence[int]) -> str:
    if len(indices) > MAX_NAMED:
        return f"{len(indices)} unknowns"
    return listing(indexed("x", i) for i in indices)


def outcome_text(results: Collection[Result], solutions: Sequence[Result]) -> str:
    """One sentence for each outcome, naming the methods that share it, and NPA's reason."""
    own_failures = [it for it in results if it.method not in METHODS and not it.success]
    groups: dict[str, list[Result]] = {}
    for result in results:
        if result not in own_failures:
            groups.setdefault(_outcome(result, solutions), []).append(result)

    restarted = [it for it in results if it.perturbed_start]
    sentences = [RESTART_IS_SOLUTION if it.nit == 0 else RESTARTS for it in restarted]
    for outcome, group in groups.items():
        sentences.append(f"{listing(label(it.method) for it in group)} {outcome}{_lengths(group)}")
        sentences += _npa_reasons(group, len(solutions))
    for result in own_failures:
        message = own_failure(result).removesuffix(".")
        sentences.append(f"{result.method} stopped after {_iterations(result)}. {message}")
    return " ".join(f"{sentence}." for sentence in sentences)


def _lengths(group: Sequence[Result]) -> str:
    """How long each of these runs took, to follow their outcome, unless that has said so."""
    first, *others = group
    counts = f"{listing(str(it.nit) for it in group)} iterations" if others else _iterations(first)
    if first.success:
        return f", in {counts}"
    return "" if first.status == "max_iter" else f" after {counts}"


def _npa_reasons(group: Sequence[Result], choices: int) -> list[str]:
    """A sentence on why NPA ended where it did, if it is among these runs and has a reason."""
    whose = "its" if len(group) == 1 else "NPA's"
    reasons = [_reason(it, choices) for it in group if it.method == "NPA" and it.success]
    return [f"In {whose} run {reason}" for reason in reasons if reason]


def own_failure(result: Result) -> str:
    """Why a reader's method failed: the whole message, but for advice on an argument."""
    return result.message.partition(" Raise max_iter")[0]


def conditions_text(found: Conditions) -> str:
    """A sentence for each condition. Where a set is grounded, it gives the walks."""
    closed = f"not closed: {found.not_closed()}" if found.lacking else "closed"
    step = "\N{NO-BREAK SPACE}→\N{NO-BREAK SPACE}"
    walks = [step.join(str(i + 1) for i in it) for it in found.walks.values() if len(it) > 1]
    if found.stranded:
        grounded = f"not grounded: {found.not_grounded()}"
    elif walks:
        grounded = f"grounded: we can walk {listing(walks)}"
    else:
        grounded = "grounded"
    return f"It is {closed}. It is {grounded}."


def _iterations(result: Result) -> str:
    return "1 iteration" if result.nit == 1 else f"{result.nit} iterations"


def _count(count: int) -> str:
    if count == 1:
        return "There is 1 nonnegative solution"
    return f"There are {count} nonnegative solutions"


def count_text(count: int) -> str:
    return f"{_count(count)}."


def list_text(solutions: Sequence[Result]) -> str:
    return f"{_count(len(solutions))}: {' and '.join(vector_text(each.x) for each in solutions)}."
