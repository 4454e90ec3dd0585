"""Figures, explorers and exercise checks for the notebooks. Needs the `course` extra."""

import gc

from .applications import NetworkExplorer, SourceExplorer, les_miserables
from .basics import RatioExplorer, ShiftExplorer, VanishingExplorer
from .exercises import check
from .explorer import explore
from .homotopy import HomotopyExplorer
from .lattice import LatticeExplorer, plot_sets
from .plots import (
    plot_basins,
    plot_lines,
    plot_planes,
    plot_recovery,
    plot_residuals,
    plot_slices,
    progress,
    table,
)
from .published import compare_with_paper
from .stepper import StepExplorer
from .theory import HypothesisExplorer, RateExplorer, measured_rate, plot_rates
from .trials import run_trials, show_trials
from .unchecked import unchecked_npa
from .workbench import Workbench

__all__ = [
    "HomotopyExplorer",
    "HypothesisExplorer",
    "LatticeExplorer",
    "NetworkExplorer",
    "RateExplorer",
    "RatioExplorer",
    "ShiftExplorer",
    "SourceExplorer",
    "StepExplorer",
    "VanishingExplorer",
    "Workbench",
    "check",
    "compare_with_paper",
    "explore",
    "les_miserables",
    "measured_rate",
    "plot_basins",
    "plot_lines",
    "plot_planes",
    "plot_rates",
    "plot_recovery",
    "plot_residuals",
    "plot_sets",
    "plot_slices",
    "progress",
    "run_trials",
    "show_trials",
    "table",
    "unchecked_npa",
]

# Otherwise every few redraws stall for a quarter of a second, while the garbage collector
# walks through all that Matplotlib, SciPy and Jupyter have imported.
gc.collect()
gc.freeze()
