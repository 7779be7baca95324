"""What a checked statement is. Verdicts come from the numbers alone."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.experiments.curves import Results
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.paper.published import paper_problem
from acb_core.plots.chart import Chart
from acb_core.runs.setting import Setting
from acb_core.support.phrases import number

Verdict = Literal["agrees", "contradicts", "undecided"]
Series = Mapping[float, Point]
"""Points by their place on an axis."""

APPENDIX, EXACT, PROOF = (Method("acb", sizes) for sizes in ("appendix", "exact", "proof"))
CERTIFIER = Method("certify")


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    slack: str
    """How much room is left, in a few words."""
    measured: str
    picture: Chart | None = None


@dataclass(frozen=True, kw_only=True)
class Statement:
    name: str
    """As the paper has it, such as "Lemma C.9"."""
    claim: str
    formula: str = ""
    """In LaTeX."""
    conditions: str
    check: str
    judge: Callable[[Results], Finding]
    points: Sequence[Point] = ()
    """All that `judge` needs measured. The first is the setting that a reader is sent to."""
    view: Mapping[str, str] = field(default_factory=dict)
    """The keys of a link that make the Budgets page show it."""
    source: Literal["paper", "this project"] = "paper"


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

    def rng(self) -> np.random.Generator:
        return np.random.default_rng([self.seed, 1])


def found_along(series: Series, results: Results) -> dict[float, Summary]:
    return {x: results[point] for x, point in series.items()}


def points_in(*many: Series) -> list[Point]:
    return [point for series in many for point in series.values()]


def within(interval: tuple[float, float], low: float, high: float) -> Verdict:
    """Agrees if the whole interval lies in [low, high], and contradicts if none of it does."""
    if low <= interval[0] and interval[1] <= high:
        return "agrees"
    return "contradicts" if interval[1] < low or interval[0] > high else "undecided"


def together(verdicts: Iterable[Verdict]) -> Verdict:
    """The worst of them."""
    found = set(verdicts)
    if "contradicts" in found:
        return "contradicts"
    return "undecided" if "undecided" in found else "agrees"


def holds(shown: bool | np.bool_) -> Verdict:
    return "agrees" if shown else "contradicts"


def refuted(shown: bool) -> Verdict:
    """For a computation that is meant to show a fault."""
    return "contradicts" if shown else "undecided"


def times(ratios: Iterable[float]) -> str:
    """For example "5.9 to 6.1 times"."""
    values = sorted(float(f"{ratio:.2g}") for ratio in ratios)
    return f"{' to '.join(dict.fromkeys(map(number, (values[0], values[-1]))))} times"


def errors_of(summary: Summary) -> str:
    low, high = summary.error_interval
    return (
        f"{summary.errors - summary.unfinished:,} wrong and {summary.unfinished:,} unfinished in "
        f"{summary.trials:,} runs ({low:.2%} to {high:.2%})"
    )
