"""The systems that the main explorer and the stepper offer. A reader's own becomes one of them."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import ipywidgets as widgets
import numpy as np
import traitlets
from numpy.typing import ArrayLike
from scipy import sparse

from npa_core import gallery, parse_system, solve
from npa_core.checks.arrays import Array, as_between, as_vector
from npa_core.kernels.inputs import TensorLike, as_data
from npa_core.kernels.tensor import Tensor
from npa_core.structure import checked_system

from ..notation import equations_text, indexed
from .sliders import nearest_step, round_step

MAX_UNKNOWNS = 30  # each has its own controls
MOST_UNLIKE = 30  # the ratio of two unknowns that one scale can show
LONGEST_EQUATIONS = 100  # letters, in a title
RANGE = (1e-305, 1e305)  # of what a slider or an axis can span
OWN = "Your system"
OTHER_NAMES = {"Tug of war": "The island"}  # released programs pass and set these


class Example(NamedTuple):
    A: TensorLike
    b: Array
    sizes: Sequence[float]  # what b_i is when it is switched on
    start: Sequence[float]
    extent: float  # the largest start that the controls offer
    equations: str = ""
    sights: Sequence[Sequence[float]] = ()  # other starts that the text names
    advice: str = ""  # on a system that the picture does not suit

    @property
    def step(self) -> float:
        """The gap between two starts that a click or a slider gives."""
        return round_step(self.extent / 200)


_random = gallery.random_system(3, 5, rng=1)
EXAMPLES = {
    "The island": Example(
        *gallery.tug_of_war(),
        (3, 24),
        (3, 3.5),
        4,
        "2x₁² − x₁x₂ = b₁,   8x₂² − 4x₁x₂ = b₂",
        [(3.8, 3.1), (3, 0.5), (1.32, 2.62), (2, 3.8), (2, 3)],
    ),
    "The paper's example": Example(
        *gallery.two_solutions(), (8, 8), (7.2, 3), 8, "x₁³ − 2x₁²x₂ = b₁,   x₂³ = b₂"
    ),
    "Three unknowns": Example(
        *gallery.not_sparsest(),
        (0.5, 0.5, 1),
        (2, 2.5, 3),
        4,
        "x₁² − x₂x₃/2 = b₁,  x₂² − x₁x₃/2 = b₂,  x₃² = b₃",
        [(0, 0, 3)],
    ),
    "Relay of six": Example(
        *gallery.relay(), (1,) * 6, (2,) * 6, 4, "Six unknowns that feed one another"
    ),
    # Here Newton's search too rejects some trials.
    "A ring of three": Example(
        *parse_system("2 x1^2 - x2^2 = 2; 2 x2^2 - x3^2 = 2; 2 x3^2 - x1^2 = 2"),
        (2, 2, 2),
        (3, 3, 4),
        4,
        "2x₁² − x₂² = b₁,  2x₂² − x₃² = b₂,  2x₃² − x₁² = b₃",
    ),
    "Five unknowns, random": Example(
        *_random, np.where(_random.b > 0, _random.b, 0.5).tolist(), (2,) * 5, 4, "A random tensor"
    ),
}


class _ExampleName(traitlets.Any):
    def validate(self, _: object, name: object) -> object:
        return OTHER_NAMES.get(name, name) if isinstance(name, str) else name


class ExampleMenu(widgets.Dropdown):
    """A menu that shows one name for each example, and can be set by any of its names."""

    value = _ExampleName()
    label = _ExampleName()

    def __init__(self, names: Iterable[str], first: str) -> None:
        layout = {"width": "max-content"}
        super().__init__(options=list(names), value=first, description="example", layout=layout)


def menu_for(
    given: str | TensorLike,
    b: ArrayLike | None,
    start: ArrayLike | None,
    extent: float | None = None,
    sizes: ArrayLike | None = None,
) -> tuple[dict[str, Example], str]:
    """The examples to offer for a name or a tensor, and the one to open."""
    if not isinstance(given, str):
        return {OWN: _placed(_own_example(given, b), start, extent, sizes)}, OWN
    given = OTHER_NAMES.get(given, given)
    if given not in EXAMPLES:
        raise ValueError(
            f"There is no example {given!r:.60}. Choose from {'; '.join(EXAMPLES)}. Or pass A and "
            "b, which nc.parse_system makes from typed equations."
        )
    if all(it is None for it in (b, start, extent, sizes)):
        return EXAMPLES, given
    example = EXAMPLES[given]
    if b is not None:
        b = as_vector(b, len(example.b), "b", nonnegative=True)
        example = example._replace(b=b, sizes=np.where(b > 0, b, example.sizes).tolist())
    return EXAMPLES | {given: _placed(example, start, extent, sizes)}, given


def _own_example(A: Any, b: ArrayLike | None) -> Example:
    if b is None:
        raise ValueError("Your tensor needs its right side b. For a system, write *system.")
    data = as_data(A)
    tensor, b = checked_system(data, b)
    if tensor.dim > MAX_UNKNOWNS:
        raise ValueError(
            f"The explorer shows up to {MAX_UNKNOWNS} unknowns, but this system has {tensor.dim}."
        )
    largest = solve(data, b, which="maximal")
    if largest.success:
        sizes = sizes_for(tensor, b, largest.x)
        _require_in_range(sizes)
        largest = solve(data, sizes)
    if not largest.success:
        raise ValueError(f"The explorer cannot draw this system. {largest.message}")
    extent = float(f"{2 * largest.x.max():.2g}")
    equations = equations_text(data, b, by_name=True, most_terms=20) if tensor.dim <= 6 else ""
    # What the reader does to A later on must not reach the explorer.
    kept = A.copy() if sparse.issparse(A) or isinstance(A, np.ndarray) else data
    return Example(
        kept,
        b,
        np.where(b > 0, b, rounded(sizes)).tolist(),
        _feasible_start(tensor, b, largest.x, extent),
        extent,
        equations if len(equations) <= LONGEST_EQUATIONS else "",
        advice=_advice_on_units(largest.x),
    )


@np.errstate(all="ignore")
def sizes_for(A: Tensor, b: Array, maximal: Array) -> Array:
    """What each b_i is when it is switched on: for a zero, half of its row's diagonal term.

    That is taken at the maximal solution, so it does not depend on how the equations are scaled.
    """
    x = np.where(maximal > 0, maximal, maximal.max() or 1.0)
    return np.where(b > 0, b, A.diagonal * x ** (A.order - 1) / 2)


def rounded(sizes: Array) -> list[float]:
    return [float(f"{size:.2g}") for size in sizes]


def _advice_on_units(x: Array) -> str:
    """Words for a system whose smallest unknown is lost on a scale that suits its largest."""
    if x.max() < MOST_UNLIKE * x.min():
        return ""
    small, large = indexed("x", int(x.argmin())), indexed("x", int(x.argmax()))
    unit = 10.0 ** np.round(np.log10(x.min()) - np.log10(x.max()))
    return (
        f"{small} is far smaller than {large}, so the picture and the sliders are too coarse for "
        f"it. To see it, rescale: write ({unit:g} {small}) for {small} in your equations."
    )


def _require_in_range(sizes: Iterable[float]) -> None:
    if not all(RANGE[0] < size < RANGE[1] for size in sizes):
        raise ValueError("The explorer cannot draw numbers so large or so small. Rescale them.")


@np.errstate(all="ignore")
def _feasible_start(A: Tensor, b: Array, above: Array, extent: float) -> list[float]:
    """A start in short numbers that NPA follows. `above` solves the system for a larger b."""
    diagonal = [nearest_step(0.75 * extent, round_step(extent / 200))] * A.dim
    near = [[float(f"{1.5 * x:.{digits}g}") for x in above] for digits in range(2, 18)]
    return next((it for it in [diagonal, *near] if (A.apply(np.array(it)) > b).all()), diagonal)


def _placed(
    example: Example, start: ArrayLike | None, extent: float | None, sizes: ArrayLike | None
) -> Example:
    """The example with the reader's start and extent. The extent gives way, never that start."""
    if extent is not None:
        extent = as_between(extent, "extent", 0, np.inf)
    if start is not None:
        start = as_vector(start, len(example.b), "start", nonnegative=True).tolist()
        if extent is not None and max(start) > extent:
            raise ValueError(
                f"The start reaches {max(start):g}, which is beyond extent={extent:g}."
            )
    elif extent is not None and max(example.start) > extent:
        start = [float(f"{0.75 * extent * x / max(example.start):.3g}") for x in example.start]
    else:
        start = example.start
    if extent is None:
        is_within = max(start) <= example.extent
        extent = example.extent if is_within else float(f"{1.25 * max(start):.2g}")
    if sizes is not None:
        sizes = as_vector(sizes, len(example.b), "sizes")
        if sizes.min() <= 0:
            raise ValueError(f"sizes must be positive, but one is {sizes.min():g}.")
        example = example._replace(sizes=np.where(example.b > 0, example.b, sizes).tolist())
    _require_in_range([*example.sizes, extent])
    return example._replace(start=start, extent=extent)
