"""Checks for notebooks 6 and 7: the rivals and the experiments."""

from collections.abc import Callable

import numpy as np

import npa_core as nc
from npa_core.checks.arrays import Array

from . import slips
from .checking import Wrong, call, exercise, expect, numbers, require
from .systems import small_system


@exercise
def jacobi_sweep(sweep: Callable[..., object]) -> None:
    A = nc.gallery.tug_of_war().A
    for b, x in np.random.default_rng(0).uniform(0.5, [[[30], [4]]], (4, 2, 2)).round(1):
        newest = nc.methods.gauss_seidel(A, b, x, max_iter=1).x
        mistakes = {
            "You used the new x₁ for x₂. That is Gauss–Seidel.": newest,
            "Those are the negative roots. Take the larger of each.": (
                x[::-1] / 2 - nc.methods.jacobi(A, b, x, max_iter=1).x
            ),
            "That is the map T, which leaves the old xᵢ inside the help.": np.sqrt(
                (b + x.prod() * np.array([1, 4])) / [2, 8]
            ),
        }
        wanted = nc.methods.jacobi(A, b, x, max_iter=1).x
        hint = "Write each row as a quadratic in its own unknown, and check its larger root."
        expect(call(sweep, x, b), wanted, hint, mistakes)


@exercise
def tangent(slope: object) -> None:
    A = nc.gallery.two_solutions().A
    identity = nc.identity(4, 2)
    x = np.full(2, 2.0)
    pull = nc.apply(identity - A, x)
    wanted = np.linalg.solve(nc.jacobian(identity, x), pull)
    hint = "Differentiate x₁³ − 2t x₁²x₂ = 8 with respect to t, at t = 0 and x = (2, 2)."
    mistakes = {
        "The sign is wrong: x₁ grows with t.": -wanted,
        "Divide by the derivative of x₁³.": pull,
    }
    expect(slope, wanted, hint, mistakes, rtol=0.03)


@exercise
def homotopy_step(stage: Callable[..., object]) -> None:
    rng = np.random.default_rng(0)
    for m, n, t, goal in [(3, 2, 0.1, 0.5), (4, 2, 0.35, 0.8), (3, 4, 0.0, 0.6)]:
        A, b = small_system(m, n, rng)
        identity = nc.identity(m, n)
        now, then = (when * A + (1 - when) * identity for when in (t, goal))
        x = nc.solve(now, b).x
        slope = np.linalg.solve(nc.jacobian(now, x), nc.apply(identity - A, x))

        def corrected(guess: Array, blend: Array = then, b: Array = b) -> Array:
            return guess - np.linalg.solve(nc.jacobian(blend, guess), nc.apply(blend, guess) - b)

        guess = x + (goal - t) * slope
        mistakes = {
            "That is the prediction. Now correct it with one Newton step.": guess,
            "You corrected the old x. Predict first.": corrected(x),
            "The tangent has the wrong sign.": corrected(x - (goal - t) * slope),
            "The correction must use the blend at the new t.": corrected(guess, now),
            "The step along the tangent has length t_new − t.": corrected(x + goal * slope),
            "The tangent must use the blend at the old t.": corrected(
                x + (goal - t) * np.linalg.solve(nc.jacobian(then, x), nc.apply(identity - A, x))
            ),
            "That is the point on the path. Take just one correction.": nc.solve(then, b).x,
        }
        hint = "Predict with the blend at t, and correct with the blend at t_new."
        got = call(stage, A, b, x, t, goal)
        case = f"At order {m}, from t = {t} to {goal}, yours"
        expect(got, corrected(guess), hint, mistakes, case=case)


@exercise
def zero_size(size: Callable[..., object]) -> None:
    for m, d, kappa, tol in [(3, 2.5, 40.0, 1e-8), (4, 0.7, 3.0, 1e-10), (6, 9.0, 11.0, 3e-7)]:
        mistakes = {
            "That is the bound on xᵐ⁻¹. Take its root.": tol * kappa / d,
            "The residual is divided by κ, so F may be as large as κ · tol.": (tol / d)
            ** (1 / (m - 1)),
            **slips.in_the_root(tol * kappa / d, m),
            "F is d xᵐ⁻¹, so divide by d.": (tol * kappa) ** (1 / (m - 1)),
        }
        wanted = (tol * kappa / d) ** (1 / (m - 1))
        case = f"For m = {m}, d = {d}, κ = {kappa} and tol = {tol}, yours"
        hint = "Put your x into the row, and work out the residual."
        expect(call(size, m, d, kappa, tol), wanted, hint, mistakes, case=case)


@exercise
def repair(repaired: Callable[..., object]) -> None:
    rng = np.random.default_rng(0)
    for inside in ([True, False, True], [False, True, True, False, True]):
        S = np.array(inside)
        A = -rng.integers(1, 9, (len(S),) * 3) + 200 * nc.identity(3, len(S))
        row = S[:, None, None]
        first = S[:, None]
        second = S
        got = numbers(call(repaired, A, S, keep=A))
        require(got.shape == A.shape, f"Return a tensor of A's shape, {A.shape}.")
        must_go = ~row & first & second
        faults = np.argwhere(got != np.where(must_go, 0, A)).tolist()
        if not faults:
            continue
        index = faults[0]
        if must_go[*index]:
            reason = "feeds a row outside from a tail inside, so it must be 0"
        elif S[index[0]]:
            reason = "has its row inside, so it may stay"
        else:
            reason = "has a member of its tail outside, so it may stay"
        raise Wrong(f"With inside = {inside}, the entry A{index} {reason}.")
