"""Reading a million lines, against `np.loadtxt` on the same file."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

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


PADDED: dict[str, tuple[Any, str, str]] = {  # the blank space goes in the place of {}
    "A column, and blank lines": (nc.load_vector, "5\n0\n7\n{}", "\n"),
    "Labelled values, and spaces": (nc.load_vector, "name,b\nfarm,{}5\nmill,0\n", " "),
    "Entries, and empty rows": (nc.load_tensor, "i,j,value\n1,1,4\n{}2,2,5\n", ",,\n"),
    "Matrix Market": (nc.load_tensor, "%%MatrixMarket matrix array real general\n{}1 1\n4", "\n"),
    "Tensor Toolbox": (nc.load_tensor, "sptensor\n2\n2 2\n1\n{}1 1 4\n", "\n"),
    "Octave": (nc.load_vector, "# name: b\n# type: scalar\n4\n{}", "\n"),
    "JSON": (nc.load_vector, "[5,{}0]", " "),
}


def padded_rows(folder: Path) -> Iterator[list[str]]:
    for label, (load, text, blank) in PADDED.items():
        calls = []
        for count in (10_000, 100_000):
            (path := folder / f"{count}.txt").write_text(text.format(blank * count), "utf-8")
            calls.append(partial(load, path))
        yield [label, *_milliseconds(calls)]
    texts = [f"x^2 ={' ' * count}1; y^2 = 4" for count in (1_900, 19_000)]  # within its limit
    yield ["Equations", *_milliseconds([partial(nc.parse_system, text) for text in texts])]


def _milliseconds(calls: list[Any]) -> list[str]:
    return [f"{1000 * seconds:.1f}" for seconds, _ in best_times(calls, rounds=3, repeats=1)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        header = ["file", "lines", "ours, s", "`np.loadtxt`, s", "ratio"]
        table("Reading text", header, rows(Path(folder)))
        header = ["text", "with blank space, ms", "with ten times as much, ms"]
        table("Blank space", header, padded_rows(Path(folder)))
