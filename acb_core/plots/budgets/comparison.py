"""What a chart of budgets is asked to show, by the page or by `plot_budgets`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from acb_core.bounds.rates import rates
from acb_core.experiments.conjecture import Conjecture, Fit, Probes
from acb_core.experiments.curves import GROUPS_AND_ARMS, Curve, Results
from acb_core.experiments.point import Point
from acb_core.plots.measured import Style, styles_of
from acb_core.problems.parameters import Parameter
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.support.phrases import number

RATES = {name: rate.label for name, rate in rates(Problem().task).items()}
OTHER_BOUNDS = {
    "dimension_free": "Lower bound, any d",
    "high_dimensional": "Lower bound, high d",
    "instance": "Instance lower bound",
    "hard_cap": "Hard cap on every run",
    "predicted_mean": "Predicted mean",
    **RATES,
}
"""What can be drawn beside the usual bounds."""
PARTS = ("bounds", "ratio", "errors")
"""What can be left out. The last two are the low panels of the overview."""
VIEWS = {
    "curves": "Budget",
    "ratio": "Ratio",
    "pulls": "Where pulls go",
    "failures": "Failures",
    "fixed": "Fixed budget",
    "runs": "Single runs",
}
OVERVIEW = "overview"
"""The views Budget, Ratio and Failures in one figure. Only the library draws it."""
DIVISORS = {
    "lower": "the lower rate",
    "acb_mean": "ACB's rate",
    "sharp": "our lower bound",
    "bound": "your bound",
}
"""What the view Ratio can divide by."""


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
    """Some of `PARTS`."""
    show: str = "curves"
    """A key of `VIEWS`, or `OVERVIEW`."""
    over: str | None = None
    """A key of `DIVISORS`. By default the first conjecture, or else the lower rate."""
    probes: Probes = field(default_factory=dict)
    """Finished curves along other settings, on which the conjectures are also tested."""

    @property
    def own(self) -> Curve:
        """The first curve. The bounds are drawn at its points, and the finding is about it."""
        return self.curves[0]

    @property
    def axis(self) -> Parameter:
        return self.own.axis

    @property
    def axis_title(self) -> str:
        if self.axis is not GROUPS_AND_ARMS:
            return self.axis.title
        problem = self.base.problem
        return f"{self.axis.title}, with N = {number(problem.n_arms / problem.n_groups)}·K"

    def fit(self, conjecture: Conjecture, results: Results) -> Fit:
        return conjecture.fit(self.own, self.probes, results)

    def style(self, curve: Curve) -> Style:
        """No two curves have the same name or the same colour."""
        return next(style for each, style in self._styles if each is curve)

    @cached_property
    def _styles(self) -> list[tuple[Curve, Style]]:
        return list(zip(self.curves, styles_of([each.method for each in self.curves]), strict=True))

    @property
    def points(self) -> list[Point]:
        return [point for curve in self.curves for point in curve.points.values()]
