"""What a chart of budgets is asked to show, by the page or by `plot_budgets`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from acb_core.bounds.rates import rates
from acb_core.experiments.conjecture import Conjecture
from acb_core.experiments.curves import (
    Curve,
)
from acb_core.experiments.point import Point
from acb_core.plots.measured import Style, styles_of
from acb_core.problems.parameters import Parameter
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting

RATES = {name: rate.label for name, rate in rates(Problem().task).items()}
OTHER_BOUNDS = {
    "dimension_free": "Lower bound, any d",
    "high_dimensional": "Lower bound, high d",
    "instance": "Instance lower bound",
    "hard_cap": "Hard cap on every run",
    "predicted_mean": "Predicted mean",
    **RATES,
}
"""What can be drawn beside the corridor."""
PARTS = {
    "bounds": "The paper's bounds",
    "ratio": "The panel of ratios",
    "errors": "The panel of error rates",
}
"""What can be left out of the chart."""


@dataclass(frozen=True)
class Comparison:
    """Methods and bounds along one axis. It holds no results."""

    base: Setting
    """It gives the settings that do not vary."""
    curves: Sequence[Curve]
    also: Sequence[str] = ()
    """Keys of `OTHER_BOUNDS`."""
    conjectures: Sequence[Conjecture] = ()
    leave_out: Sequence[str] = ()
    """Keys of `PARTS`."""

    @property
    def own(self) -> Curve:
        """The first curve. The bounds are drawn at its points, and the finding is about it."""
        return self.curves[0]

    @property
    def axis(self) -> Parameter:
        return self.own.axis

    def style(self, curve: Curve) -> Style:
        """No two curves have the same name or the same colour."""
        return next(style for each, style in self._styles if each is curve)

    @cached_property
    def _styles(self) -> list[tuple[Curve, Style]]:
        return list(zip(self.curves, styles_of([each.method for each in self.curves]), strict=True))

    @property
    def points(self) -> list[Point]:
        return [point for curve in self.curves for point in curve.points.values()]
