"""Whether a set of indices is closed and grounded, and where it fails to be."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from npa_core.checks.arrays import Array
from npa_core.kernels.inputs import TensorLike, as_tensor

from .notation import listing, set_text


class Conditions(NamedTuple):
    """What the two conditions say about one set. Indices count from 0."""

    lacking: dict[int, list[int]]  # each outsider that should be in, and a tail that feeds it
    walks: dict[int, list[int]]  # a shortest one, from each member that has a walk to a source
    stranded: list[int]  # the other members
    fed: set[int]

    def not_closed(self) -> str:
        """Why not, or nothing if it is closed."""
        return "; ".join(
            f"{set_text(tail)} feeds {i + 1}, which it lacks"
            if tail
            else f"it lacks the source {i + 1}"
            for i, tail in self.lacking.items()
        )

    def not_grounded(self) -> str:
        """Why not, or nothing if it is grounded."""
        if not self.stranded:
            return ""
        unfed = [str(i + 1) for i in self.stranded if i not in self.fed]
        cause = f"nothing in the set feeds {listing(unfed)}" if unfed else "their help goes round"
        return f"from {set_text(self.stranded)} no walk reaches a source, since {cause}"


def conditions_of(members: Collection[int], A: TensorLike, b: Array) -> Conditions:
    inside, sources = set(members), np.flatnonzero(b).tolist()
    rows, tails, _ = as_tensor(A).terms(np.arange(len(b)))
    terms = zip(rows.tolist(), tails.T.tolist(), strict=True)
    live = [(row, sorted(set(tail))) for row, tail in terms if inside.issuperset(tail)]

    needed: dict[int, list[int]] = dict(live) | {source: [] for source in sources}
    lacking = {i: needed[i] for i in sorted(needed) if i not in inside}

    walks = {source: [source] for source in sources if source in inside}
    queue = list(walks)
    for reached in queue:  # each member joins the queue at most once
        for row, tail in live:
            if reached in tail and row in inside and row not in walks:
                walks[row] = [row, *walks[reached]]
                queue.append(row)
    return Conditions(lacking, walks, sorted(inside - set(walks)), {row for row, _ in live})
