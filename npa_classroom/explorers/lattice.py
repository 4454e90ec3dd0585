"""An explorer for the relay: its sources, the tests for a support, and the lattice of solutions."""

from __future__ import annotations

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from npa_core import all_solutions, gallery, npa
from npa_core.checks.arrays import Array

from ..conditions import conditions_of
from ..figures import graph, keys, lattice
from ..figures.column import Stack, bare, key_rows
from ..figures.style import ALERT, INK, PAPER, SOLUTION_STYLES
from ..notation import indexed, set_text, solution_kinds, vector_text
from ..runs import NPA
from ..verdicts import conditions_text, count_text, outcome_text
from .controls import chooser, row, toggle
from .frame import Explorer, Target
from .layers import Layer
from .series import Batch, Series, grid

STARTS = {
    "(2, 2, 2, 2, 2, 2)": (2, 2, 2, 2, 2, 2),
    "(2, 2, 3, 1.2, 1.2, 3)": (2, 2, 3, 1.2, 1.2, 3),
    "(2, 2, 0, 0, 0, 0)": (2, 2, 0, 0, 0, 0),
}
NOT_CLOSED: keys.Look = {"marker": "o", "mfc": (ALERT, 0.4), "mec": ALERT, "mew": 2, "ls": ""}
NOT_GROUNDED: keys.Look = NOT_CLOSED | {"marker": "D", "mfc": ("#E69F00", 0.5), "mec": "#E69F00"}


class LatticeExplorer(Explorer):
    """Switch the sources of the relay, and see the lattice of its solutions.

    The solution that NPA finds is ringed. As the last line of a cell, it shows itself.

    Parameters
    ----------
    choose_set : bool, default False
        If true, a click puts an index into a set S, or takes it out. The explorer then says
        whether S is closed and grounded, and at which indices it fails. The lattice hides its
        supports, for the reader to find.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> explorer = cr.LatticeExplorer()
    >>> explorer.controls["on2"].value = True
    >>> print(explorer.verdict)
    There are 2 nonnegative solutions. F ≥ 0 fails...
    >>> print(cr.LatticeExplorer(choose_set=True).verdict)
    S = {1} is not a support. It is not closed: {1} feeds 2, which it lacks. It is grounded.
    """

    pads = (0,)
    subject = (
        "The dependency graph with the minimal and maximal supports, and the lattice of solutions."
    )

    def __init__(self, *, choose_set: bool = False) -> None:
        super().__init__()
        self._chooses_set = choose_set
        sources = [self.add(f"on{i}", toggle(f"{indexed('b', i)} > 0", i == 0)) for i in range(6)]
        if choose_set:
            self.subject = "The dependency graph with a set S shaded, and the lattice of solutions."
            members = [self.add(f"in{i}", toggle(f"{i + 1} in S", i == 0)) for i in range(6)]
            cut = self.add("cut", toggle("cut off 4 and 5", False))
            self.arrange([row(*members, cut), row(*sources)])
        else:
            self.arrange([row(*sources, self.add("start", chooser("NPA's start", list(STARTS))))])

    def _toggle_of(self, node: int) -> str:
        return f"in{node}" if self._chooses_set else f"on{node}"

    def clicked(self, x: float, y: float) -> None:
        distances = np.linalg.norm(graph.PLACES - [x, y], axis=1)
        if distances.min() < 0.3:
            control = self.controls[self._toggle_of(int(distances.argmin()))]
            control.value = not control.value

    def targets(self, *axes: Axes) -> list[Target]:
        nodes = zip(map(self._toggle_of, range(6)), graph.PLACES, strict=True)
        return [(axes[0], place, {name: not self[name]}) for name, place in nodes]

    def worth_recording(self) -> list[Batch]:
        if not self._chooses_set:
            return super().worth_recording()
        every_set = grid(**{f"in{i}": (False, True) for i in range(6)})
        return [[Series({"cut": cut}, every_set)] for cut in (False, True)]

    def _setting(self) -> tuple[tuple[bool, ...], bool]:
        return tuple(self[f"on{i}"] for i in range(6)), self._chooses_set and self["cut"]

    def _members(self) -> tuple[int, ...]:
        return tuple(i for i in range(6) if self[f"in{i}"])

    def backdrop(self) -> list[Layer]:
        setting = self._setting()
        if not self._chooses_set:
            return [(self._axes,), (self._solutions, *setting)]
        the_set = (self._shaded_set, *setting, self._members())
        return [(self._axes,), (self._hidden_solutions, *setting), the_set]

    def stack(self) -> Stack:
        return (bare(2.2, below=0.2), key_rows(2), bare(2.4))

    def _axes(self, figure: Figure) -> None:
        graph.frame_relay(figure.add_axes((0.02, 0.11, 0.5, 0.8), title="The relay"))
        lattice.frame_lattice(figure.add_axes((0.56, 0.03, 0.42, 0.88), title="Its supports"))

    def _solutions(self, relay: Axes, order: Axes, sources: tuple[bool, ...], cut: bool) -> None:
        A, b = _relay(sources, cut)
        solutions = all_solutions(A, b)
        fills = [SOLUTION_STYLES[kind][0] for kind in solution_kinds(len(solutions))]
        colours = dict.fromkeys(solutions[-1].support, fills[-1])
        colours.update(dict.fromkeys(solutions[0].support, fills[0]))
        graph.draw_relay(relay, A, b, colours)
        lattice.draw_lattice(order, solutions)
        shades = {"in every support": fills[0]}
        if len(solutions) > 1:
            shades["in some"] = fills[-1]
        _draw_keys(relay, shades)

    def _hidden_solutions(
        self, relay: Axes, order: Axes, sources: tuple[bool, ...], cut: bool
    ) -> None:
        lattice.draw_lattice(order, all_solutions(*_relay(sources, cut)), named=False)
        faults = [
            keys.line("not closed here", **NOT_CLOSED, ms=11),
            keys.line("not grounded here", **NOT_GROUNDED, ms=9),
        ]
        _draw_keys(relay, {"in S": graph.SHADE}, *faults)

    def _shaded_set(
        self, relay: Axes, _: Axes, sources: tuple[bool, ...], cut: bool, members: tuple[int, ...]
    ) -> None:
        A, b = _relay(sources, cut)
        found = conditions_of(members, A, b)
        graph.draw_relay(relay, A, b, dict.fromkeys(members, graph.SHADE))
        for nodes, halo in [(list(found.lacking), NOT_CLOSED), (found.stranded, NOT_GROUNDED)]:
            relay.plot(*graph.PLACES[nodes].T, **halo, ms=32, zorder=0.5, clip_on=False)

    def draw_front(self, _: Axes, order: Axes) -> str:
        A, b = _relay(*self._setting())
        if self._chooses_set:
            return self._judge_set(order, A, b)
        solutions = all_solutions(A, b)
        result = npa(A, b, STARTS[self["start"]])
        lattice.mark_reached(order, solutions, {NPA: result})
        return f"{count_text(len(solutions))} {outcome_text([result], solutions)}"

    def _judge_set(self, order: Axes, A: Array, b: Array) -> str:
        members = self._members()
        found = conditions_of(members, A, b)
        name, reasons = f"S = {set_text(members)}", conditions_text(found)
        if found.lacking or found.stranded:
            return f"{name} is not a support. {reasons}"
        solutions = all_solutions(A, b)
        k = [solution.support for solution in solutions].index(members)
        lattice.mark_chosen(order, solutions, k)
        return f"{name} is the support of the solution {vector_text(solutions[k].x)}. {reasons}"


def _relay(sources: tuple[bool, ...], cut: bool) -> tuple[Array, Array]:
    """The relay. Cut off, 4 and 5 still feed each other: x₄² = b₄ + x₅² / 2, and so for x₅."""
    A, b = gallery.relay(sources)
    if cut:
        A[3, 0, 4] = A[4, 0, 3] = 0
        A[3, 4, 4] = A[4, 3, 3] = -0.5
    return A, b


def _draw_keys(relay: Axes, shades: dict[str, str], *others: Artist) -> None:
    look: keys.Look = {"mec": INK, "ms": 10, "ls": ""}
    handles = [keys.line("bᵢ > 0", marker="s", mfc=PAPER, **look)]
    handles += [keys.line(label, marker="o", mfc=fill, **look) for label, fill in shades.items()]
    relay.figure.legend(handles=[*handles, *others], loc="lower left", ncols=4)
