"""Figures, explorers and exercise checks for the notebooks. Needs the `classroom` extra."""

from . import extra  # noqa: F401  first, so that a missing library is named with its remedy
from .basins.maps import basin_map
from .exercises import check
from .exercises.checking import Wrong, call, exercise, expect, indices, numbers, require
from .exercises.own_npa import plot_own_npa
from .experiments.novel import les_miserables
from .experiments.precise import precise_npa
from .experiments.published import compare_with_paper
from .experiments.rates import measured_rate, plot_rates
from .experiments.trials import run_trials, show_trials
from .experiments.unchecked import unchecked_npa
from .explorers.basics import RatioExplorer, ShiftExplorer, VanishingExplorer
from .explorers.blocking import BlockingExplorer
from .explorers.field import SourceExplorer
from .explorers.homotopy import HomotopyExplorer
from .explorers.lattice import LatticeExplorer
from .explorers.main import explore
from .explorers.network import NetworkExplorer
from .explorers.stepper import StepExplorer
from .explorers.theory import HypothesisExplorer, RateExplorer
from .explorers.workbench import Workbench
from .figures.atlas import plot_basins
from .figures.descent import plot_descent, plot_unknowns
from .figures.graph import plot_graph, plot_sets
from .figures.plots import (
    plot_lines,
    plot_planes,
    plot_recovery,
    plot_residuals,
    plot_slices,
    plot_touching,
    progress,
)
from .figures.space import plot_space
from .figures.stacked import plot_stacked
from .figures.tables import table
from .problems import practice

__all__ = [
    "BlockingExplorer",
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
    "Wrong",
    "basin_map",
    "call",
    "check",
    "compare_with_paper",
    "exercise",
    "expect",
    "explore",
    "indices",
    "les_miserables",
    "measured_rate",
    "numbers",
    "plot_basins",
    "plot_descent",
    "plot_graph",
    "plot_lines",
    "plot_own_npa",
    "plot_planes",
    "plot_rates",
    "plot_recovery",
    "plot_residuals",
    "plot_sets",
    "plot_slices",
    "plot_stacked",
    "plot_space",
    "plot_touching",
    "plot_unknowns",
    "practice",
    "precise_npa",
    "progress",
    "require",
    "run_trials",
    "show_trials",
    "table",
    "unchecked_npa",
]
