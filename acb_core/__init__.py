"""Active clustering with bandit feedback: see it, check it, use it.

The names below are the public interface; everything else may change. docs/library.md shows
them in use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from acb_core.algorithms.method import Method
from acb_core.bounds import compute_bounds
from acb_core.experiments.checking import check
from acb_core.experiments.summary import Summary
from acb_core.experiments.sweep import sweep
from acb_core.experiments.trials import simulate
from acb_core.measurements.function.clustering import cluster
from acb_core.measurements.study import Study
from acb_core.problems.problem import Problem
from acb_core.runs.result import Result
from acb_core.runs.simulation import run
from acb_core.support.errors import GuaranteeWarning, InputError

if TYPE_CHECKING:
    from acb_core.measurements.table.classes import read_classes
    from acb_core.measurements.table.cluster_file import cluster_file
    from acb_core.player.notebook import play
    from acb_core.plots.budgets import plot_budgets
    from acb_core.plots.regimes import plot_regimes
    from acb_core.plots.saving import save_figure

__all__ = [
    "GuaranteeWarning",
    "InputError",
    "Method",
    "Problem",
    "Result",
    "Study",
    "Summary",
    "check",
    "cluster",
    "cluster_file",
    "compute_bounds",
    "play",
    "plot_budgets",
    "plot_regimes",
    "read_classes",
    "run",
    "save_figure",
    "simulate",
    "sweep",
]

_ON_FIRST_USE = {  # these bring Plotly and Arrow, which a simulation should not wait for
    "cluster_file": "measurements.table.cluster_file",
    "read_classes": "measurements.table.classes",
    "play": "player.notebook",
    "save_figure": "plots.saving",
    "plot_budgets": "plots.budgets",
    "plot_regimes": "plots.regimes",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _ON_FIRST_USE:
            raise AttributeError(f"module 'acb_core' has no attribute {name!r}")
        return getattr(import_module(f"acb_core.{_ON_FIRST_USE[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
