"""An explorer for the sources of the relay, and the lattice of its solutions."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ... import gallery
from ...npa import npa
from ...solve import all_solutions
from ..figures import graph, keys, lattice
from ..figures.column import Stack, bare, key_rows
from ..figures.style import INK, PAPER, SOLUTION_STYLES
from ..notation import indexed, solution_kinds
from ..runs import NPA
from ..verdicts import count_text, outcome_text
from .controls import chooser, row, toggle
from .frame import Explorer
from .layers import Layer
from .series import Values

STARTS = {
    "(2, 2, 2, 2, 2, 2)": (2, 2, 2, 2, 2, 2),
    "(2, 2, 3, 1.2, 1.2, 3)": (2, 2, 3, 1.2, 1.2, 3),
    "(2, 2, 0, 0, 0, 0)": (2, 2, 0, 0, 0, 0),
}


class LatticeExplorer(Explorer):
    """Switch the sources of the relay, and see the lattice of its solutions.

    The solution that NPA finds is ringed. As the last line of a cell, it shows itself.

    Examples
    --------
    >>> import npa_core.classroom as cr
    >>> explorer = cr.LatticeExplorer()
    >>> explorer.controls["on2"].value = True
    >>> print(explorer.verdict)
    There are 2 nonnegative solutions. F ≥ 0 fails...
    """

    pads = (0,)
    subject = (
        "The dependency graph with the minimal and maximal supports, and the lattice of solutions."
    )

    def __init__(self) -> None:
        super().__init__()
        toggles = [self.add(f"on{i}", toggle(f"{indexed('b', i)} > 0", i == 0)) for i in range(6)]
        self.arrange([row(*toggles, self.add("start", chooser("NPA's start", list(STARTS))))])

    def clicked(self, x: float, y: float) -> None:
        distances = np.linalg.norm(graph.PLACES - [x, y], axis=1)
        if distances.min() < 0.3:
            source = self.controls[f"on{distances.argmin()}"]
            source.value = not source.value

    def targets(self, *axes: Any) -> list[tuple[Any, Any, Values]]:
        nodes = enumerate(graph.PLACES)
        return [(axes[0], place, {f"on{i}": not self[f"on{i}"]}) for i, place in nodes]

    def _sources(self) -> tuple[bool, ...]:
        return tuple(self[f"on{i}"] for i in range(6))

    def backdrop(self) -> list[Layer]:
        return [(self._axes,), (self._solutions, self._sources())]

    def stack(self) -> Stack:
        return (bare(2.2), key_rows(2), bare(2.4))

    def _axes(self, figure: Figure) -> None:
        graph.frame_relay(figure.add_axes((0.02, 0.11, 0.5, 0.8), title="The relay"))
        lattice.frame_lattice(figure.add_axes((0.56, 0.03, 0.42, 0.88), title="Its supports"))

    def _solutions(self, relay: Axes, order: Axes, sources: tuple[bool, ...]) -> None:
        solutions = all_solutions(*gallery.relay(sources))
        fills = [SOLUTION_STYLES[kind][0] for kind in solution_kinds(len(solutions))]
        colours = dict.fromkeys(solutions[-1].support, fills[-1])
        colours.update(dict.fromkeys(solutions[0].support, fills[0]))
        graph.draw_relay(relay, colours, np.flatnonzero(sources).tolist())
        lattice.draw_lattice(order, solutions)
        nodes = [("bᵢ > 0", "s", PAPER), ("in every support", "o", fills[0])]
        if len(solutions) > 1:
            nodes.append(("in some", "o", fills[-1]))
        handles = [
            keys.line(label, marker=shape, mfc=fill, mec=INK, ms=10, ls="")
            for label, shape, fill in nodes
        ]
        relay.figure.legend(handles=handles, loc="lower left", ncols=3)

    def draw_front(self, _: Axes, order: Axes) -> str:
        A, b = gallery.relay(self._sources())
        solutions = all_solutions(A, b)
        result = npa(A, b, STARTS[self["start"]])
        lattice.mark_reached(order, solutions, {NPA: result})
        return f"{count_text(len(solutions))} {outcome_text([result], solutions)}"
