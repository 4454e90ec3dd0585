"""Independent answers and random systems for the tests. Nothing here calls our solvers."""

import itertools

import numpy as np
import pytest
from hypothesis import strategies as st

import npa_core as nc

STORAGES = pytest.mark.parametrize(
    "store", [np.array, nc.SparseTensor.from_dense], ids=["dense", "sparse"]
)


def product(A, x):
    A = np.asarray(A, dtype=float)
    for _ in range(A.ndim - 1):
        A = A @ x
    return A


def dense(A):
    return A.to_dense() if isinstance(A, nc.SparseTensor) else A


def from_groups(n, *groups):
    """A sparse tensor from groups (row indices, tail indices…, values), broadcast together."""
    blocks = [np.column_stack(np.broadcast_arrays(*group)) for group in groups]
    entries = np.vstack(blocks)
    return nc.SparseTensor(entries[:, :-1], entries[:, -1], n)


def rescaled(A, rows, variables):
    """The tensor whose system, with b · rows, is solved by x / variables."""
    A = A if isinstance(A, nc.SparseTensor) else nc.SparseTensor.from_dense(A)
    factors = rows[A.indices[:, 0]] * variables[A.indices[:, 1:]].prod(axis=1)
    return nc.SparseTensor(A.indices, A.values * factors, A.dim)


@st.composite
def systems(draw, *, positive=False, largest=5):
    """A, b and a certificate: reducible or not, never symmetric, seldom diagonally dominant."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    m, n = rng.choice([2, 3, 3, 4]), rng.integers(1, largest + 1)
    shape, terms = (n,) * m, rng.choice([n, 2 * n, 3 * n, n**m])
    B = rng.uniform(0.2, 1, shape) * (rng.random(shape) < terms / n**m)
    diagonal = (np.arange(n),) * m
    B[diagonal] = 0
    certificate = rng.uniform(0.5, 2, n)
    A = -B
    A[diagonal] = (1.3 * product(B, certificate) + 0.3) / certificate ** (m - 1)
    b = rng.uniform(0.5, 2, n) * (positive | (rng.random(n) < 0.4))
    return A, b, certificate


def feasible(A, b, certificate):
    return certificate * (1 + np.max(b / product(A, certificate))) ** (1 / (A.ndim - 1))


def brute_force(A, b, certificate):
    """Every solution, by a fixed-point iteration from above on each subset of the unknowns."""
    m, n = A.ndim, len(b)
    d = A[(np.arange(n),) * m]
    B = -A
    B[(np.arange(n),) * m] = 0
    masks = np.array(list(itertools.product([False, True], repeat=n)))
    X = masks * feasible(A, b, certificate)
    letters = "jkl"[: m - 1]
    formula = f"i{letters}," + ",".join(f"s{letter}" for letter in letters) + "->si"
    for _ in range(1500):
        image = ((np.einsum(formula, B, *[X] * (m - 1)) + b) / d) ** (1 / (m - 1))
        X = masks * image
    return {
        tuple(np.flatnonzero(mask).tolist()): x
        for mask, x, y in zip(masks, X, image, strict=True)
        if np.all(x[mask] > 1e-7) and not y[~mask].any()
    }
