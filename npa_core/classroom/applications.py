"""Explorers for a field with a movable source, and for spreading among characters of a novel."""

from functools import cache
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from .. import gallery
from ..npa import npa
from ..solve import solve
from ..tensor import Array
from .frame import Explorer, chooser, row, slider
from .style import GREY, INK, METHOD_STYLES, PALE, SOLUTION_STYLES
from .trials import THRESHOLD

NOBODY = "(nobody)"


class SourceExplorer(Explorer):
    """u² Δu = −f on the unit square, with u = 0.1 on its edge and f > 0 on a small disc."""

    subject = "The field u on the unit square, and its profile along the line through the source."
    POINTS = 41

    def __init__(self) -> None:
        super().__init__()
        across, up = (
            self.add("across", slider("across", 0.3, 0.1, 0.9, 0.05)),
            self.add("up", slider("up", 0.6, 0.1, 0.9, 0.05)),
        )
        self.arrange([row(across, up, self.add("strength", slider("f", 20, 2, 60, 2, "240px")))])

    def clicked(self, x: float, y: float) -> None:
        self.slide("across", x)
        self.slide("up", y)

    def draw(self, figure: Figure) -> str:
        line = np.linspace(0, 1, self.POINTS)
        on_disc = np.hypot(line[1:-1] - self["across"], line[1:-1, None] - self["up"]) < 0.09
        A, b = gallery.klein_gordon(self["strength"] * on_disc, boundary=0.1)
        low, high = (
            solve(A, b, which=which).x.reshape(self.POINTS, -1) for which in ("minimal", "maximal")
        )
        left, right, profile = figure.subplots(1, 3)
        for axes, u, kind in [(left, low, "minimal"), (right, high, "maximal")]:
            image = axes.pcolormesh(
                line, line, np.ma.masked_equal(u, 0), cmap="cividis", vmin=0, vmax=0.9
            )
            axes.axhline(self["up"], color=GREY, lw=1.2, ls=":")
            axes.set(title=f"{kind} solution", xticks=[0, 1], yticks=[0, 1], aspect="equal")
            cut = u[round(self["up"] * (self.POINTS - 1))]
            profile.fill_between(
                line, cut, fc=SOLUTION_STYLES[kind][0], ec=INK, label=kind, zorder=2 + (u is low)
            )
        figure.colorbar(image, ax=right, shrink=0.7)
        profile.set(title="u along the dotted line", ylim=(0, 1.15))
        profile.legend(loc="upper center", ncols=2, columnspacing=0.8, handlelength=0.8)
        self.click_axes = right
        return (
            f"Of {b.size:,} grid points, the minimal solution is positive at "
            f"{np.count_nonzero(low):,} (white is zero) "
            f"and the maximal one at {np.count_nonzero(high):,}. "
            f"The maximal one peaks at u = {high.max():.3f}."
        )


def les_miserables() -> tuple[list[str], list[tuple[str, ...]]]:
    """The characters, and the triples in which every two share a chapter.

    Data: D. E. Knuth, The Stanford GraphBase (1993), as shipped with NetworkX.
    """
    graph = nx.les_miserables_graph()
    triples = [
        (a, b, c)
        for a in graph
        for b, c in combinations(sorted(graph[a]), 2)
        if a < b and graph.has_edge(b, c)
    ]
    return sorted(graph), sorted(triples)


@cache
def _network_drawing() -> tuple[Array, Array]:
    """Where each character is drawn, and the segments between those who meet."""
    graph = nx.les_miserables_graph()
    places = nx.kamada_kawai_layout(graph, weight=None)
    return np.array([places[name] for name in sorted(graph)]), np.array(
        [[places[a], places[b]] for a, b in graph.edges]
    )


class NetworkExplorer(Explorer):
    """Pick up to three seed characters, and see who is reached in each solution."""

    height = 3.3
    figure_layout = None
    subject = (
        "The network of Les Misérables three times: the minimal, NPA's and the maximal solution."
    )

    def __init__(self) -> None:
        super().__init__()
        self.names, triples = les_miserables()
        self.network = gallery.hypergraph(triples, nodes=self.names)
        first = ["Myriel", "MlleBaptistine", NOBODY]
        self.arrange(
            [
                row(
                    *(
                        self.add(
                            f"seed{k}", chooser(f"seed {k + 1}", [NOBODY, *self.names], first[k])
                        )
                        for k in range(3)
                    )
                )
            ]
        )

    def draw(self, figure: Figure) -> str:
        seeds = sorted({self[f"seed{k}"] for k in range(3)} - {NOBODY})
        A, b = self.network.system(seeds)
        low, high = solve(A, b), solve(A, b, which="maximal")
        found = npa(A, b, np.ones(len(b)), tol=1e-8, max_iter=500)
        visible = np.where(found.x > THRESHOLD, found.x, 0)  # NPA may only tend to a true zero
        panels: list[tuple[str, Any, str]] = [
            ("minimal", low.x, SOLUTION_STYLES["minimal"][0]),
            ("NPA", visible, METHOD_STYLES["NPA"][0]),
            ("maximal", high.x, SOLUTION_STYLES["maximal"][0]),
        ]
        places, links = _network_drawing()
        for k, (name, x, colour) in enumerate(panels):
            axes: Any = figure.add_axes((k / 3 + 0.005, 0.02, 0.32, 0.88))
            axes.add_collection(LineCollection(list(links), colors=PALE, linewidths=0.7, zorder=0))
            axes.scatter(*places[x == 0].T, s=10, fc="white", ec="#999999")
            axes.scatter(
                *places[x > 0].T,
                s=14 + 150 * x[x > 0] / (high.x.max() or 1),
                fc=colour,
                ec=INK,
                lw=0.6,
            )
            axes.scatter(*places[b > 0].T, s=230, marker="s", fc="none", ec=INK, lw=1.4)
            axes.set_title(f"{name}: {np.count_nonzero(x)} positive")
            axes.axis("off")
        outcome = (
            f"after {found.nit} iterations"
            if found.success
            else f"unfinished after {found.nit} iterations"
        )
        return (
            f"Seeds (in squares): {', '.join(seeds) or 'none'}. Of {len(b)} characters, "
            "the minimal solution "
            f"reaches {len(low.support)} and the maximal one {len(high.support)}. NPA, "
            "from x = 1, is within "
            f"{np.abs(found.x - high.x).max():.0e} of the maximal one {outcome}."
        )
