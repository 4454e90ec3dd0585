"""What programs do with the things that our functions return.

Run in an unpacked release, this prints what each use gave there. The present code must agree.
"""

import copy
import json
import pickle
import warnings

import numpy as np
import scipy.linalg
from scipy import sparse
from scipy.sparse import linalg

import npa_core as nc

RETURNS = """
nc.apply(A, [3, 1])
nc.jacobian(A, [3, 1])
nc.jacobian(S, [3, 1])
nc.jacobian(S.to_dense()[0], [3, 1])
nc.jacobian(nc.gallery.klein_gordon(np.full(3000, 10.0)).A, np.ones(3002))
nc.identity(3, 2)
nc.semisymmetrize(A)
nc.semisymmetrize(S)
nc.spectral_radius(abs(A))
nc.classify(A)
nc.solve(A, b)
nc.all_solutions(A, b)
nc.npa(A, b, [3, 3.5], max_iter=3)
nc.npa(A, b, [3, 3.5]).history[1]
nc.methods.jacobi(A, b)
nc.iterate(lambda A, b, x: x / 2, A, b, [1, 1], max_iter=3)
nc.gallery.tug_of_war()
nc.gallery.hypergraph([("a", "b", "c")])
nc.parse_system("x1^2 - x1*x2 = 0; x2^2 = 4")
nc.parse_system("x1^2 - x1*x2 = 0; x2^2 = 4").A
nc.format_system(A, b)
""".strip().splitlines()
# Of the returned `it`. The vector v and the matrix M fit it, if it is a matrix.
USES = (
    """
sparse.hstack([it, it]); sparse.vstack([it, it]); sparse.block_array([[it, None], [None, it]])
sparse.bmat([[it, it]]); sparse.block_diag([it, it]); sparse.kron(it, np.eye(2)); sparse.tril(it)
linalg.spsolve(it, v); linalg.splu(it.tocsc()).solve(v); linalg.norm(it); it.toarray()[0]
linalg.aslinearoperator(it) @ v; it.T; it[[0]][:, [0]]; it[0]; it[0, 0]; it[0, 0, 0]; len(it)
it @ v; v @ it; it @ it; it * v; v * it; v[0] * it; it + it; it / 2; -it; abs(it); it != 0
M + it; it - M; M * it; M @ it; np.multiply(2, it); np.divide(it, 2); np.add(it, it)
np.power(it, 2); np.abs(it); np.negative(it); np.square(it); np.conj(it); np.sqrt(abs(it))
np.tanh(it); np.exp(M * 0 + it); np.isfinite(it); np.maximum(it, 0); np.multiply(it, M)
np.add(it, 1); np.matmul(it, M); float(np.sum(it)); np.sum(it, axis=1); float(np.max(it))
np.transpose(it)
np.shape(it); 1 / np.ndim(it); np.asarray(it); np.array(it, dtype=float); np.allclose(it, it)
np.array([it, it], dtype=object)[0] is it; np.diag(it); np.tril(it); np.einsum("i...->i", it)
np.linalg.solve(it, v); np.linalg.solve(abs(it), v); np.linalg.inv(it); np.linalg.cond(it)
np.linalg.lstsq(it, v)[0]; scipy.linalg.lu_solve(scipy.linalg.lu_factor(it), v)
copy.deepcopy(it); pickle.loads(pickle.dumps(it)); bool(it); tuple(it)
""".replace("\n", "; ")
    .strip("; ")
    .split("; ")
)


def described(value):
    """Its kind and a few of its numbers. An array of objects is no answer."""
    if sparse.issparse(value):
        return ["sparse", *value.shape, float(value.sum()), float(abs(value).sum())]
    if isinstance(value, np.ndarray | np.number | float | int):
        if np.asarray(value).dtype == object:
            raise TypeError
        return ["dense", *np.shape(value), float(np.sum(value)), float(np.sum(np.abs(value)))]
    return [type(value).__name__]


def outcomes():
    """What each use gives, if it works. Each public attribute of our own classes is a use."""
    A, b = nc.gallery.tug_of_war()
    names = {"A": A, "b": b, "S": nc.SparseTensor.from_dense(A), "nc": nc, "np": np}
    names |= {"copy": copy, "pickle": pickle, "scipy": scipy, "sparse": sparse, "linalg": linalg}
    found = {}
    for call in RETURNS:
        try:
            it = eval(call, names)
        except AttributeError:  # a function of a later release
            continue
        n = (getattr(it, "shape", None) or [2])[0]
        more = {"it": it, "v": np.arange(1.0, n + 1), "M": np.eye(n) if n < 9 else None}
        is_ours = type(it).__module__.startswith("npa_") and not sparse.issparse(it)
        attributes = [f"it.{name}" for name in dir(it) if is_ours and name[0] != "_"]
        for use in ["it", *USES, *attributes]:
            try:
                with warnings.catch_warnings(action="ignore"):
                    found[f"{use}, for {call}"] = described(eval(use, names | more))
            except Exception:
                continue
    return found


if __name__ == "__main__":
    print(json.dumps(outcomes()))
