"""What a checked statement is, and the settings that the statements share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bounds.rates import rates
from acb_core.experiments.curves import Curve, Results
from acb_core.experiments.point import Point
from acb_core.paper.pictures import BARS
from acb_core.paper.published import paper_problem
from acb_core.paper.verdicts import Agreement, Check, together
from acb_core.plots.chart import Chart
from acb_core.plots.lines import Pane, lines_figure
from acb_core.problems.parameters import GROUPS, Parameter
from acb_core.problems.problem import Problem, describe_sweep
from acb_core.runs.setting import Setting

APPENDIX, EXACT, PROOF = (Method("acb", sizes) for sizes in ("appendix", "exact", "proof"))
CERTIFIER = Method("certify")


@dataclass(frozen=True)
class Finding:
    checks: Sequence[Check]
    """One for each part of the statement. The statement agrees only if they all do. With no
    check, it is undecided."""
    slack: str
    """One sentence on how far the measurement lies from the claim. For a misprint, its
    correction."""
    measured: str
    """The results in full. Each line is shown as a paragraph."""
    picture: Chart | None = None
    misprint: str = ""
    """A slip in the printed statement. The checks test the corrected statement."""

    @property
    def verdict(self) -> Agreement:
        return together(check.verdict for check in self.checks)

    @property
    def control(self) -> str | None:
        """The smallest fault that each check caught, if each caught one."""
        controls = [check.control for check in self.checks]
        return "; ".join(map(str, controls)) if controls and all(controls) else None


@dataclass(frozen=True, kw_only=True)
class Statement:
    name: str
    """As in the paper, such as "Lemma C.9". No two statements share a name."""
    claim: str
    formula: str = ""
    """In LaTeX."""
    conditions: str
    check: str
    reading: str = ""
    """What we conclude from reading the paper. It is shown apart from what is computed."""
    judge: Callable[[Results], Finding]
    points: Sequence[Point] = ()
    """The points that must be measured before `judge` is called."""
    example: Point | None = None
    """The setting that the link to Budgets opens. By default it is the first of `points`."""
    view: Mapping[str, str] = field(default_factory=dict)
    """Further keys of that link, such as the setting to vary."""
    source: Literal["paper", "this project"] = "paper"
    kind: Literal["claim", "misprint"] = "claim"

    @property
    def setting(self) -> Setting | None:
        point = self.example or next(iter(self.points), None)
        return point.setting if point else None


@dataclass(frozen=True)
class Lab:
    """The effort and the seed of a reproduction. Its points are changes to the paper's setting."""

    quick: bool
    seed: int = 0

    def runs(self, quick: int, full: int) -> int:
        return quick if self.quick else full

    def point(self, method: Method, runs: int, **changes: Any) -> Point:
        return Point(Setting(paper_problem(), method, self.seed).but(**changes), runs)

    def along(
        self, axis: Parameter, values: Iterable[float], method: Method, runs: int, **changes: Any
    ) -> Curve:
        points = {x: self.point(method, runs, **changes | {axis.name: x}) for x in values}
        return Curve(method, axis, points)

    def fault_sizes(self, *sizes: float) -> Sequence[float]:
        """A quick reproduction plants only every second size, and always the last."""
        return sizes[::-2][::-1] if self.quick else sizes

    def rng(self) -> np.random.Generator:
        return np.random.default_rng([self.seed, 1])

    def picture(self, curve: Curve, title: str, *panes: Pane, note: str = BARS) -> Chart:
        """The panes over the axis of `curve`, with its settings."""
        figure = lines_figure(curve.axis.title, panes, log_x=curve.axis is not GROUPS)
        return Chart(title, figure, note, self.describe(curve.problems, curve.axis.symbol))

    def describe(self, problems: Sequence[Problem], varied: str = "") -> str:
        """The settings of a picture, without the symbols that vary along its axis."""
        return f"{describe_sweep(problems, varied)}; seed {self.seed}"


def points_in(*curves: Curve) -> list[Point]:
    return [point for curve in curves for point in curve.points.values()]


def rate_at(point: Point, rate: str) -> float:
    return rates(point.setting.problem.task)[rate].value or 1
