"""Checks for notebooks 1 to 3: tensors, certificates and the first systems."""

from collections.abc import Callable
from typing import Any

import numpy as np

import npa_core as nc
from npa_core.checks.arrays import Array

from ..notation import vector_text
from . import slips
from .checking import Wrong, call, exercise, expect, numbers, require
from .systems import small_system


@exercise
def product(apply3: Callable[..., object]) -> None:
    rng = np.random.default_rng(0)
    for n in (2, 3, 5):
        A = rng.uniform(-3, 3, (n, n, n)).round(1)
        x = rng.uniform(-2, 4, n).round(1)
        mistakes = {
            "You kept the last index. The first one names the row.": np.einsum("abi,a,b", A, x, x),
            "You kept the middle index. The first one names the row.": np.einsum(
                "aib,a,b", A, x, x
            ),
            "You left out the mixed products, such as x₁x₂.": np.einsum("iaa,a", A, x**2),
            "Each entry is multiplied by two components of x, not one.": A.sum(axis=1) @ x,
            "That is the last term alone. Add them up, with +=.": A[:, -1, -1] * x[-1] ** 2,
            "Both x₁x₂ and x₂x₁ have an entry, so sum over every pair.": np.triu(A) @ x @ x,
            "An array of integers drops the fractions. Start from np.zeros(n).": np.trunc(
                nc.apply(A, x)
            ),
        }
        hint = "Work out row 1 of the input by hand, and compare."
        case = f"For a random A with n = {n}, yours"
        expect(call(apply3, A, x), nc.apply(A, x), hint, mistakes, case=case)


@exercise
def jacobian(J: object) -> None:
    A = nc.gallery.two_solutions().A
    x = np.array([1.0, 2])
    mistakes = {
        "That is the transpose: row i holds the derivatives of component i.": nc.jacobian(A, x).T,
        "That is 3 A x², which is the Jacobian only for a semi-symmetric A.": 3 * A @ x @ x,
    }
    expect(J, nc.jacobian(A, x), "Differentiate x₁³ − 2x₁²x₂ and x₂³, then put in x.", mistakes)


@exercise
def bracket(bounds: Callable[..., object]) -> None:
    rng = np.random.default_rng(0)
    for m, n in [(3, 2), (4, 2), (3, 4)]:
        B = rng.integers(0, 5, (n,) * m).astype(float)
        x = np.roll(np.arange(n) + 2.0, n // 2)  # so that the extremes are not first and last
        image = nc.apply(B, x)

        def ends(values: Array) -> list[float]:
            return [values.min(), values.max()]

        wanted = ends(image / x ** (m - 1))
        mistakes = {
            "Return the smallest ratio, and then the largest.": wanted[::-1],
            "Those are ratios for a matrix. Scaling x must change nothing.": ends(image / x),
            f"A square is right only at order 3, and this is order {m}.": ends(image / x**2),
            "The degree is m − 1, not m.": ends(image / x**m),
            "Put the exponent in brackets: ** (m - 1).": ends(image / x**m - 1),
            "Each ratio divides B xᵐ⁻¹ by the power of x, not the reverse.": ends(
                x ** (m - 1) / image
            ),
            "Return only the smallest and the largest ratio.": image / x ** (m - 1),
        }
        hint = f"Use the ratios of Proposition 1.2 at this x. The order here is {m}."
        expect(call(bounds, B, x), wanted, hint, mistakes)


@exercise
def certificate(answer: object) -> None:
    x = numbers(answer)
    A = nc.parse_system("x1^3 - 5 x1 x2^2 = 0; 27 x2^3 - x1^3 = 0").A
    require(x.shape == (2,), "Give one pair of numbers.")
    require(x.min() > 0, "A certificate is positive in every component.")
    shares = nc.apply(A, x / x.max()) / (x / x.max()) ** 3
    row = shares.argmin() + 1
    require(
        abs(shares.min()) > 1e-9, f"At your x, row {row} is zero. It must be strictly positive."
    )
    image = vector_text(nc.apply(A, x))
    require(shares.min() > 0, f"Your x gives A x³ = {image}: row {row} is not positive.")


@exercise
def threshold(s: object) -> None:
    rho = nc.spectral_radius(nc.parse_system("9 x2^2 = 0; 4 x1^2 = 0").A)
    mistakes = {
        "Above the largest row sum x = (1, 1) works, but another x works sooner.": 9,
        "That is the smallest row sum, which is only a lower bound.": 4,
        "That is the bound on s². Take its square root.": rho**2,
    }
    expect(s, rho, "For which s can one x satisfy both inequalities?", mistakes)


@exercise
def refutation(answer: object) -> None:
    x = numbers(answer)
    A = np.zeros((3, 3, 3))
    A[0, 0, 0], A[0, 1, 1], A[1, 1, 1], A[1, 0, 1], A[1, 0, 2], A[2, 2, 2] = 1, -5, 2, -1, -1, 1
    require(x.shape == (3,), "Give three numbers.")
    require(x.min() >= 0 and x.any(), "Test 4 asks for an x ≥ 0 that is not zero.")
    image, direction = nc.apply(A, x), x / x.max()  # the squares of a tiny x would vanish
    over = nc.apply(A, direction) > 1e-12 * nc.apply(abs(A), direction)
    require(
        not over.any(),
        f"Your x gives A x² = {vector_text(image)}: row {over.argmax() + 1} is positive.",
    )


@exercise
def monotone_map(T: Callable[..., object]) -> None:
    rng = np.random.default_rng(0)
    for m, n in [(3, 2), (4, 2), (3, 4)]:
        A, b = small_system(m, n, rng)
        s = A.max() + 1
        B, x = s * nc.identity(m, n) - A, rng.permutation(n) + 2.0
        inside = (s * x ** (m - 1) - nc.apply(A, x) + b) / s
        root = 1 / (m - 1)
        mistakes = {
            "That is T(x) to the power m − 1. Take the root.": inside,
            **slips.in_the_root(inside, m),
            "Add b before you divide by s.": (nc.apply(B, x) / s) ** root,
            "Divide by s before you take the root.": (s * inside) ** root,
            "The root covers the division by s too.": (s * inside) ** root / s,
            "Divide b by s too.": (nc.apply(B, x) / s + b) ** root,
            "That uses A where T has B.": np.abs((nc.apply(A, x) + b) / s) ** root,
            "In B = sI − A, the I is a tensor, nc.identity(m, n).": ((nc.apply(s - A, x) + b) / s)
            ** root,
            "np.eye is a matrix. The I of B = sI − A is nc.identity(m, n).": (
                (nc.apply(s * np.eye(n) - A, x) + b) / s
            )
            ** root,
        }
        hint = "Test the parts in turn: B = sI − A, then (B xᵐ⁻¹ + b) / s, and then its root."
        expect(call(T, A, b, s, x), inside**root, hint, mistakes)


@exercise
def by_hand(answer: object) -> None:
    A, b = nc.parse_system("x1^2 - 3 x1 x2 = 0; x2^2 = 4")
    pairs = np.atleast_2d(numbers(list(answer) if isinstance(answer, set) else answer))
    require(pairs.shape[1:] == (2,), "Give a list of pairs, such as [(1, 2), (3, 4)].")
    for x in pairs:
        wrong_rows = np.flatnonzero(~np.isclose(nc.apply(A, x), b, atol=1e-6)) + 1
        if len(wrong_rows):
            raise Wrong(f"{vector_text(x)} does not satisfy equation {wrong_rows[0]}.")
        require(
            x.min() >= 0, f"{vector_text(x)} solves both, but only nonnegative solutions count."
        )
    for found in nc.all_solutions(A, b):
        advice = (
            "Did you divide by x₁?" if found.x[0] == 0 else "The first equation has two factors."
        )
        is_given = np.isclose(pairs, found.x, atol=1e-3).all(axis=1).any()
        require(is_given, f"One is missing. {advice}")


@exercise
def four_solutions(system: Any) -> None:
    require(isinstance(system, tuple | list) and len(system) == 2, "Give the pair (A, b).")
    A, b = system
    require(np.size(b) == 3, f"Use three unknowns; your b has {np.size(b)}.")
    require(numbers(b).any(), "With b = 0 the only solution is x = 0. You need a source.")
    try:
        count = len(nc.all_solutions(A, numbers(b)))
    except ValueError as error:
        raise Wrong(
            f"As everywhere here, we need a nonsingular M-tensor and b ≥ 0. {error}"
        ) from None
    advice = "Which of your unknowns can be either zero or positive?"
    require(count == 4, f"Your system has {count} nonnegative solution(s). {advice}")
