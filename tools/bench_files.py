"""Reading a million lines, against `np.loadtxt` on the same file."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import npa_core as nc

from .report import table
from .timing import best_times


def rows(folder: Path) -> Iterator[list[str]]:
    A, rng = nc.gallery.random_sparse(3, 100_000, 900_000, rng=0).A, np.random.default_rng(0)
    entries = rng.permutation(np.column_stack([A.indices + 1, A.values]))
    whole, column = np.ceil(entries), rng.random(10**6)
    header = {"header": "i,j,k,value", "comments": ""}
    for label, name, numbers, form, written, read in [
        ("FROSTT, shuffled", "a.tns", entries, "%d %d %d %.17g", {}, {}),
        ("FROSTT, whole values", "b.tns", whole, "%d", {}, {}),
        ("CSV with a header", "a.csv", entries, "%d,%d,%d,%.17g", header, {"delimiter": ","}),
        ("FROSTT, gzip", "a.tns.gz", entries, "%d %d %d %.17g", {}, {}),
        ("A column for b", "b.csv", column, "%.17g", {}, {}),
    ]:
        np.savetxt(path := folder / name, numbers, form, **written)  # type: ignore[arg-type]
        load = nc.load_vector if numbers is column else nc.load_tensor
        peer = partial(np.loadtxt, path, skiprows=int(bool(written)), **read)  # type: ignore[arg-type]
        (ours, _), (theirs, _) = best_times([partial(load, path), peer], rounds=3, repeats=1)
        yield [label, f"{len(numbers):,}", f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.1f}"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        header = ["file", "lines", "ours, s", "`np.loadtxt`, s", "ratio"]
        table("Reading text", header, rows(Path(folder)))
