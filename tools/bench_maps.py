"""NPA's basin map beside a loop over `nc.npa`, which also checks it."""

import time
from typing import Any

import numpy as np

import npa_classroom as cr
import npa_core as nc

from .report import table
from .timing import best_time

SAMPLE = 100  # starts for the loop, of each kind; all of them would take minutes
STRIPED = nc.parse_system("3 x1^2 - 2 x1 x2 = 0; 5 x2^2 - x1 x2 = 13")
SEESAW = nc.parse_system("2.1 x1^2 - 4 x2^2 = 1; 2.1 x2^2 - x1^2 = 1")
CASES: list[tuple[str, Any, float, dict[str, Any]]] = [
    ("island", nc.gallery.tug_of_war(), 4, {}),
    ("island, δ₁ = 0.05", nc.gallery.tug_of_war(), 4, {"delta1": 0.05}),
    ("island, δ₁ = 0.95", nc.gallery.tug_of_war(), 4, {"delta1": 0.95}),
    ("paper's example", nc.gallery.two_solutions(), 8, {}),
    ("striped", STRIPED, 5.6, {}),
    ("striped, `tol` = 1e-13", STRIPED, 5.6, {"tol": 1e-13}),
    ("order 8", nc.parse_system("3 x^7 = x^6 y + x^2 y^5; 4 y^7 - x^3 y^4 = 9"), 4, {}),
    ("seesaw", SEESAW, 20, {}),
]


def compared(name: str, system: Any, extent: float, options: dict[str, Any]) -> list[str]:
    seconds, found = best_time(lambda: cr.basin_map(*system, extent=extent, **options), 3)
    rng = np.random.default_rng(0)
    loop, agreeing = 0.0, 0
    for kind in (found.restarted, ~found.restarted):
        places = rng.choice(np.argwhere(kind), SAMPLE)
        began = time.perf_counter()
        runs = [nc.npa(system.A, system.b, found.ticks[[j, i]], **options) for i, j in places]
        loop += (time.perf_counter() - began) * kind.sum() / SAMPLE
        for run, (i, j) in zip(runs, places, strict=True):
            agreeing += found.outcome_of(run) == found.outcomes[i, j]
    feasible = f"{np.mean(~found.restarted):.0%}"
    return [name, feasible, f"{seconds:.2f}", f"{loop:.0f}", f"{agreeing} of {2 * SAMPLE}"]


def main() -> None:
    header = ["system", "feasible starts", "map, s", "loop, s", "same outcome"]
    table("NPA from 257 × 257 starts", header, (compared(*case) for case in CASES))
