"""Methods as a reader would write them, sound and faulty."""

import numpy as np

import npa_core as nc


def newton(A, b, x):
    return x - np.linalg.solve(nc.jacobian(A, x), nc.apply(A, x) - b)


def T(A, b, x):
    diagonal = np.array([A[(i,) * A.ndim] for i in range(len(b))])
    balanced = x ** (A.ndim - 1) - (nc.apply(A, x) - b) / diagonal
    return balanced.clip(min=0) ** (1 / (A.ndim - 1))


def chord(A, b, x):
    inverse = np.linalg.inv(nc.jacobian(A, x))
    while True:
        x -= inverse @ (nc.apply(A, x) - b)  # in place, so the caller must copy
        yield x


class Chord:
    """The same method as an object with memory."""

    inverse = None

    def __call__(self, A, b, x):
        if self.inverse is None:
            self.inverse = np.linalg.inv(nc.jacobian(A, x))
        return x - self.inverse @ (nc.apply(A, x) - b)


def raising(error):
    def faulty(A, b, x):
        raise error

    return faulty


# A step, the status of its run, and words of the message.
FAULTY = [
    (raising(KeyError("<b>$x$")), "error", "raised KeyError: '<b>$x$'"),
    (raising(np.linalg.LinAlgError("mine")), "error", "raised LinAlgError: mine"),
    (raising(SystemExit()), "error", "raised SystemExit."),
    (lambda x: x, "error", "TypeError"),
    (lambda A, b, x: None, "error", "Is a return missing?"),
    (lambda A, b, x: x[:, None], "error", "shape (2, 1), but x has shape (2,)"),
    (lambda A, b, x: 1.0, "error", "shape ()"),
    (lambda A, b, x: x + 1j, "error", "complex"),
    (lambda A, b, x: "x", "error", "real numbers"),
    (lambda A, b, x: np.sqrt(x * [1, -1]), "error", "NaN in x[1]"),
    (lambda A, b, x: (it for it in []), "stalled", "generator ended"),
    (lambda A, b, x: (x / it[0] for it in [[2], []]), "error", "IndexError"),
    (lambda A, b, x: x, "stalled", "no longer change x"),
    (lambda A, b, x: x / 0, "out_of_range", "diverges"),
    (lambda A, b, x: -1e30 * x, "out_of_range", "diverges"),
    (lambda A, b, x: x + 1, "max_iter", "diverges"),
    (lambda A, b, x: x[::-1], "max_iter", "No convergence"),
]
