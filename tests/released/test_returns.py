"""What a program could do with a returned value in any release, it can still do."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import npa_core as nc
from tests.released import uses
from tests.support.environments import run, unpack_release
from tests.support.project import RELEASES


def test_every_use_that_worked_gives_the_same_now(tmp_path):
    """Each release runs with today's libraries. Where two disagree, the earlier one counts."""
    script = Path(uses.__file__).read_text(encoding="utf-8")
    then = {}
    for release in RELEASES:
        folder = unpack_release(release, tmp_path / release)
        (folder / "uses.py").write_text(script, encoding="utf-8")
        then = json.loads(run(sys.executable, "uses.py", cwd=folder)) | then
    now = uses.outcomes()
    assert {use for use in uses.USES if not any(it.startswith(f"{use},") for it in then)} == set()
    changed = {use: (old, now.get(use)) for use, old in then.items() if now.get(use) != near(old)}
    assert changed == {}


def near(described):
    kind, *numbers = described
    return [kind, *(pytest.approx(it, rel=1e-6, abs=1e-9, nan_ok=True) for it in numbers)]


@pytest.mark.parametrize("n", [3, 3000])
def test_a_sparse_jacobian_stays_sparse_wherever_scipys_own_arrays_do(n):
    J = abs(nc.jacobian(nc.gallery.klein_gordon(np.ones(n)).A, np.full(n + 2, 0.1)))
    J, kept = J / (2 * J.max()), 0
    for function in {it for it in vars(np).values() if isinstance(it, np.ufunc)}:
        if function.nin == 1 and "O->O" in function.types and function is not np.sign:
            try:
                wanted = function(sparse.csr_array(J))
            except (TypeError, ValueError):
                continue
            assert sparse.issparse(function(J)) == sparse.issparse(wanted), function
            kept += sparse.issparse(wanted) and abs(function(J) - wanted).max() == 0
    assert kept >= 15
    assert sparse.block_array([[J, J], [None, J]]).nnz == 3 * J.nnz
