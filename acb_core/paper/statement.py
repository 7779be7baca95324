"""What a checked statement is, and the settings and words that the statements share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bounds.rates import rates
from acb_core.experiments.curves import Results
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.paper.published import paper_problem
from acb_core.paper.verdicts import Check, Verdict, together
from acb_core.plots.chart import Chart
from acb_core.runs.setting import Setting
from acb_core.support.phrases import number

Series = Mapping[float, Point]
"""Points by their place on an axis."""

APPENDIX, EXACT, PROOF = (Method("acb", sizes) for sizes in ("appendix", "exact", "proof"))
CERTIFIER = Method("certify")


@dataclass(frozen=True)
class Finding:
    checks: Sequence[Check]
    """One for each part of the statement. It agrees only if they all do, and with none it is
    undecided."""
    slack: str
    """How much room is left, in a few words. For a misprint, its correction."""
    measured: str
    picture: Chart | None = None
    misprint: str = ""
    """A slip in the way that the statement is printed, which the checks leave aside."""

    @property
    def verdict(self) -> Verdict:
        return together(check.verdict for check in self.checks)

    @property
    def control(self) -> str | None:
        """The smallest fault that each check caught, if each caught one."""
        controls = [check.control for check in self.checks]
        return "; ".join(map(str, controls)) if controls and all(controls) else None


@dataclass(frozen=True, kw_only=True)
class Statement:
    name: str
    """As the paper has it, such as "Lemma C.9". No two statements share a name."""
    claim: str
    formula: str = ""
    """In LaTeX."""
    conditions: str
    check: str
    reading: str = ""
    """What we conclude from reading the paper. It is shown apart from what is computed."""
    judge: Callable[[Results], Finding]
    points: Sequence[Point] = ()
    """All that `judge` needs measured."""
    example: Point | None = None
    """Where a reader is sent, if not to the first of `points`. It is not measured."""
    view: Mapping[str, str] = field(default_factory=dict)
    """The keys of a link that make the Budgets page show it."""
    source: Literal["paper", "this project"] = "paper"
    kind: Literal["claim", "misprint"] = "claim"

    @property
    def setting(self) -> Setting | None:
        point = self.example or next(iter(self.points), None)
        return point.setting if point else None


@dataclass(frozen=True)
class Lab:
    """How hard to look. Settings are the paper's, except as changed."""

    quick: bool
    seed: int = 0

    def runs(self, quick: int, full: int) -> int:
        return quick if self.quick else full

    def point(self, method: Method, runs: int, **changes: Any) -> Point:
        return Point(Setting(paper_problem(), method, self.seed).but(**changes), runs)

    def along(
        self, name: str, values: Iterable[float], method: Method, runs: int, **changes: Any
    ) -> Series:
        return {x: self.point(method, runs, **changes | {name: x}) for x in values}

    def ladder(self, *sizes: float) -> Sequence[float]:
        """Sizes of a fault that is costly to plant. A quick look takes every second one."""
        return sizes[::-2][::-1] if self.quick else sizes

    def rng(self) -> np.random.Generator:
        return np.random.default_rng([self.seed, 1])


def found_along(series: Series, results: Results) -> dict[float, Summary]:
    return {x: results[point] for x, point in series.items()}


def points_in(*many: Series) -> list[Point]:
    return [point for series in many for point in series.values()]


def rate_at(point: Point, rate: str) -> float:
    return rates(point.setting.problem.task)[rate].value or 1


def over_rate(series: Series, results: Results, rate: str) -> list[float]:
    return [results[p].budget_mean / rate_at(p, rate) for p in series.values()]


def times(ratios: Iterable[float]) -> str:
    """For example "5.9 to 6.1 times"."""
    values = sorted(float(f"{ratio:.2g}") for ratio in ratios)
    return f"{' to '.join(dict.fromkeys(map(number, (values[0], values[-1]))))} times"


def errors_of(summary: Summary) -> str:
    low, high = summary.error_interval
    return (
        f"{summary.errors - summary.unfinished:,} of {summary.trials:,} runs were wrong and "
        f"{summary.unfinished:,} were unfinished (error rate {low:.2%} to {high:.2%})"
    )
