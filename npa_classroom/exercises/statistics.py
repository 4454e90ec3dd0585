"""Checks of general tools. No notebook sets these now, but students' copies still call them."""

from collections.abc import Callable

import numpy as np

from ..experiments.trials import kind_of
from .checking import call, exercise, expect, require


@exercise
def kind(classify: Callable[..., object]) -> None:
    near = [2e-5, 0.9e-5, -0.9e-5, -2e-5, 0, -3]  # either side of both thresholds
    cases = [[1, 2, 3], *([1, 2, it] for it in near), *([4, it, 2, 1] for it in near)]
    for x in [*cases, [0, 1, 0, 1, 1, 1], [1, 0, 1, 0, 1, 1, 1], [0, 0, -1]]:
        got = call(classify, np.array(x, dtype=float))
        wanted = kind_of(np.array(x))
        require(str(got).lower() == wanted, f"For x = {x} you say {got!r}, but it is {wanted!r}.")


@exercise
def standard_error(error_of: Callable[..., object]) -> None:
    rng = np.random.default_rng(0)
    for count in (5, 12, 31):
        sample = rng.normal(45, count, count)
        spread = sample.std(ddof=1)
        mistakes = {
            "That is the standard deviation. Divide by the square root of the count.": spread,
            "Use the sample standard deviation: ddof=1.": sample.std() / count**0.5,
        }
        expect(call(error_of, sample), spread / count**0.5, "It is s / √N.", mistakes)


@exercise
def observed_order(order_of: Callable[..., object]) -> None:
    for order, h in [(2.13, [0.1, 0.05]), (2.87, [0.3, 0.1]), (0.64, [0.02, 0.07])]:
        errors = 5 * np.array(h) ** order
        mistakes = {
            "The sign is wrong: take both ratios the same way round.": -order,
            "Do not round: an observed order is seldom whole.": round(order),
            "The ratio of the steps is not always 2.": np.log2(errors[0] / errors[1]),
        }
        hint = f"These errors are 5·h^{order}, for h = {h}."
        expect(call(order_of, np.array(h), errors), order, hint, mistakes)
