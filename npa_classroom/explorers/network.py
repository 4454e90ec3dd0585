"""An explorer for spreading among the characters of a novel."""

from __future__ import annotations

from functools import cache, lru_cache
from itertools import groupby

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox
from matplotlib.typing import ColorType

from npa_core import Result, gallery, npa, solve
from npa_core.checks.arrays import Array

from ..experiments.novel import les_miserables
from ..experiments.trials import THRESHOLD
from ..figures import keys
from ..figures.column import Stack, bare, key_rows
from ..figures.style import BLUE, GREY, INK, PAPER, SOLUTION_STYLES, label_style
from ..notation import Vector
from .controls import chooser, row
from .frame import Explorer, Target
from .layers import Layer
from .series import Batch, Series, Values, grid

NOBODY = "(nobody)"
LANDMARKS = ("Valjean", "Gavroche", "Fantine")  # named in the first panel, seeds or not
RECORDED = ("Myriel", "MlleBaptistine", "Valjean", "Javert", "Cosette", "Marius")  # for the book
REACH = 0.021  # of a click, over the picture's longer side: just beyond where a name shows
SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (0.7, 1), (0.7, -1), (-0.7, 1), (-0.7, -1)])
PANELS = {
    "minimal": SOLUTION_STYLES["minimal"][0],
    "NPA": BLUE,
    "maximal": SOLUTION_STYLES["maximal"][0],
}
SEED: keys.Look = {"marker": "s", "ls": "", "ms": 14, "mfc": "none", "mec": INK, "mew": 1.4}
ZERO: keys.Look = {"marker": "o", "ls": "", "ms": 3.5, "mfc": PAPER, "mec": GREY, "mew": 0.8}


@cache
def _network_drawing() -> tuple[Array, Array]:
    """Where each character is drawn, in the unit square, and the pairs of those who meet."""
    graph = nx.convert_node_labels_to_integers(nx.les_miserables_graph(), ordering="sorted")
    layout = nx.kamada_kawai_layout(graph, weight=None)
    places = np.array([layout[i] for i in range(len(graph))])
    return (places - places.min(axis=0)) / np.ptp(places, axis=0), np.array(graph.edges)


def _in_menus(seeds: list[str]) -> Values:
    return {f"seed{k}": seeds[k] if k < len(seeds) else NOBODY for k in range(3)}


class NetworkExplorer(Explorer):
    """Pick up to three seed characters, and see who is reached in each solution.

    The network is that of `les_miserables`. As the last line of a cell, it shows itself.

    Examples
    --------
    >>> import npa_classroom as cr
    >>> explorer = cr.NetworkExplorer()
    >>> explorer.controls["seed2"].value = "Valjean"
    >>> print(explorer.verdict)
    Seeds: Myriel, MlleBaptistine, Valjean. Of 77 characters, the minimal...
    """

    height = 3.7
    pads = (0, 1, 2)
    subject = (
        "The network of Les Misérables three times: the minimal, NPA's and the maximal solution."
    )

    def __init__(self) -> None:
        super().__init__()
        self.names, triples = les_miserables()
        self._order = list(nx.les_miserables_graph())
        self.network = gallery.hypergraph(triples, nodes=self.names)
        self._solved = lru_cache(16)(self._solve)
        self._places, self._links = _network_drawing()
        triangles = np.searchsorted(self.names, triples)
        # All run the same way round, so that one outline can hold them without leaving holes.
        clockwise = np.linalg.det(np.diff(self._places[triangles], axis=1)) < 0
        self._triangles = np.where(clockwise[:, None], triangles[:, ::-1], triangles)
        menus = [
            self.add(f"seed{k}", chooser(f"seed {k + 1}", [NOBODY, *self.names], first))
            for k, first in enumerate(["Myriel", "MlleBaptistine", NOBODY])
        ]
        # The class tells the book's player that it does not matter which menu holds which seed.
        self.arrange([row(*(menu.add_class("npa-unordered") for menu in menus))])

    def named_places(self, *axes: Axes) -> list[tuple[Axes, Vector, str]]:
        characters = list(zip(self._places, self.names, strict=True))
        return [(panel, place, name) for panel in axes for place, name in characters]

    def clicked(self, x: float, y: float) -> None:
        # Measured on the screen, as the name under the pointer is. The panels are not square.
        on_screen = (self.click_axes or self._pads[0]).transData.transform
        distances = np.linalg.norm(on_screen(self._places) - on_screen((x, y)), axis=1)
        if distances.min() <= REACH * max(self._pads[0].figure.bbox.size):
            for menu, seed in self._toggled(self.names[distances.argmin()]).items():
                self.controls[menu].value = seed

    def _toggled(self, name: str) -> Values:
        """Make the character a seed, or a seed no longer. A fourth seed replaces the first."""
        seeds = self._seeds()
        if name in seeds:
            return _in_menus([seed for seed in seeds if seed != name])
        return _in_menus([*seeds, name][-3:])

    def targets(self, *axes: Axes) -> list[Target]:
        characters = self.named_places(*axes)
        return [(panel, place, self._toggled(name)) for panel, place, name in characters]

    def worth_recording(self) -> list[Batch]:
        def first_seed(state: Values) -> str:
            return str(self._stand_in(state)["seed0"])

        states = grid(**{f"seed{k}": [NOBODY, *RECORDED] for k in range(3)})
        groups = groupby(sorted(states, key=first_seed), first_seed)
        return [[Series({}, list(group))] for _, group in groups]

    def _stand_in(self, state: Values) -> Values:
        return _in_menus([name for name in RECORDED if name in state.values()])

    def _seeds(self) -> list[str]:
        return [
            seed for seed in dict.fromkeys(self[f"seed{k}"] for k in range(3)) if seed != NOBODY
        ]

    def backdrop(self) -> list[Layer]:
        return [(self._axes,)]

    def stack(self) -> Stack:
        return (bare(2.9), bare(2.9), bare(2.9), key_rows(3))

    def _axes(self, figure: Figure) -> None:
        links = np.pad(self._places[self._links], [(0, 0), (0, 1), (0, 0)], constant_values=np.nan)
        for k in range(3):
            axes = figure.add_axes((k / 3 + 0.005, 0.08, 0.323, 0.83))
            axes.set(xlim=(-0.05, 1.05), ylim=(-0.04, 1.04))
            axes.axis("off")
            self._shade(axes, self._triangles, (GREY, 0.18))
            axes.plot(*links.reshape(-1, 2).T, color=GREY, alpha=0.35, lw=0.5)
            axes.plot(*self._places.T, **ZERO)
        handles = [keys.line("seed", **SEED | {"ms": 10}), keys.line("xᵢ = 0", **ZERO)]
        shaded = keys.area("triangles, in colour if all three are positive", (GREY, 0.3))
        figure.legend(handles=[*handles, shaded], loc="lower center", ncols=3, borderaxespad=0)

    def _shade(self, axes: Axes, triangles: Array, colour: ColorType) -> None:
        outline = Path.make_compound_path_from_polys(self._places[triangles])
        axes.add_artist(PathPatch(outline, fc=colour, ec="none", lw=0))

    def _solve(self, seeds: tuple[str, ...]) -> tuple[Array, Result, Result, Result]:
        """b, and what each panel shows."""
        A, b = self.network.system(list(seeds))
        found = npa(A, b, np.ones(len(b)), tol=1e-8, max_iter=500)
        return b, solve(A, b), found, solve(A, b, which="maximal")

    def draw_front(self, *all_axes: Axes) -> str:
        # In the data's order, so that the same seeds give the same picture from any of the menus.
        seeds = sorted(self._seeds(), key=self._order.index)
        b, low, found, high = self._solved(tuple(seeds))
        visible = np.where(found.x > THRESHOLD, found.x, 0)  # NPA may only tend to a true zero
        labels = self._place_names(seeds)
        for axes, name, x in zip(all_axes, PANELS, [low.x, visible, high.x], strict=True):
            self._shade(axes, self._triangles[x[self._triangles].all(axis=1)], (PANELS[name], 0.35))
            areas = 14 + 130 * x[x > 0] / (high.x.max() or 1)
            x1, x2 = self._places[x > 0].T
            axes.scatter(x1, x2, s=areas, marker="o", fc=PANELS[name], ec=INK, lw=0.6)
            axes.plot(*self._places[b > 0].T, **SEED)
            axes.text(0.5, 1.07, f"{name}: {np.count_nonzero(x)} positive", ha="center", size=11)
            named = labels if name == "minimal" else labels[: len(seeds)]
            for who, across, up in named:
                weight = "bold" if who in seeds else "normal"
                axes.text(
                    across, up, who, ha="center", va="center", weight=weight, **label_style(8.5)
                )
        return (
            f"Seeds: {', '.join(seeds) or 'none'}. Of {len(b)} characters, the minimal solution "
            f"reaches {len(low.support)} and the maximal one {len(high.support)}. "
            f"NPA, from x = 1, is within {np.abs(found.x - high.x).max():.0e} of the maximal one "
            f"{'' if found.success else 'unfinished '}after {found.nit} iterations."
        )

    def _place_names(self, seeds: list[str]) -> list[tuple[str, float, float]]:
        """Each name and its place, on the side of its character where it hides the least."""
        placed: list[tuple[str, float, float]] = []
        taken: list[Bbox] = []
        in_triangle = np.isin(np.arange(len(self.names)), self._triangles)
        for name in dict.fromkeys([*seeds, *LANDMARKS]):
            half = np.array([0.0135 * len(name), 0.025])
            gap = 0.04 if name in seeds else 0.02
            centres = self._places[self.names.index(name)] + SIDES * (half + gap)
            centres = np.clip(centres, half - 0.05, 1.05 - half)
            boxes = [Bbox([centre - half, centre + half]) for centre in centres]
            hidden = (np.abs(self._places - centres[:, None]) < half + 0.012).all(axis=2)
            overlaps = np.array([box.count_overlaps(taken) for box in boxes])
            costs = hidden @ np.where(in_triangle, 5, 1) + 99 * overlaps
            across, up = centres[costs.argmin()]
            placed.append((name, across, up))
            taken.append(boxes[costs.argmin()])
        return placed
