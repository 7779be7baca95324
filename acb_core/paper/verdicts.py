"""How numbers become a verdict. A check can agree only if it was seen to catch a planted fault."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from math import inf, sqrt
from typing import Literal, TypeVar

from scipy.special import stdtrit

from acb_core.experiments.curves import Results
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.support.arrays import Floats, Ints

Agreement = Literal["agrees", "contradicts", "undecided"]
Interval = tuple[float, float]
Case = TypeVar("Case")


@dataclass(frozen=True)
class Check:
    """What one judge said of the real case, and of the same case with a fault planted in it."""

    outcome: Agreement
    """The verdict on the real case."""
    planted: Mapping[str, bool] = field(default_factory=dict)
    """Each fault that was tried, smallest first, and whether the judge caught it."""

    @classmethod
    def controlled(
        cls, judge: Callable[[Case], Agreement], real: Case, faults: Mapping[str, Case]
    ) -> "Check":
        """Judge the real case, and then ever larger `faults` until one is contradicted."""
        planted = {}
        for words, case in faults.items():
            planted[words] = judge(case) == "contradicts"
            if planted[words]:
                break
        return cls(judge(real), planted)

    @property
    def control(self) -> str | None:
        """The smallest fault that was caught."""
        return next((words for words, caught in self.planted.items() if caught), None)

    @property
    def verdict(self) -> Agreement:
        if self.outcome == "agrees" and not self.control:
            return "undecided"
        return self.outcome


def within(interval: Interval, low: float, high: float) -> Agreement:
    """Agrees if the whole interval lies in [low, high], and contradicts if none of it does."""
    if low <= interval[0] and interval[1] <= high:
        return "agrees"
    return "contradicts" if interval[1] < low or interval[0] > high else "undecided"


def together(verdicts: Iterable[Agreement]) -> Agreement:
    """One contradiction is enough to contradict, but all must agree for the whole to agree."""
    found = set(verdicts)
    if "contradicts" in found:
        return "contradicts"
    return "agrees" if found == {"agrees"} else "undecided"


def close_to(intervals: Iterable[Interval], values: Iterable[float], tolerance: float) -> Agreement:
    """Whether each interval lies within the share `tolerance` of its value."""
    pairs = zip(intervals, values, strict=True)
    return together(within(each, x * (1 - tolerance), x * (1 + tolerance)) for each, x in pairs)


def delta_correct(points: Iterable[Point], results: Results) -> Agreement:
    """Whether each point's error rate is under its δ."""
    return together(within(results[p].error_interval, 0, p.setting.problem.delta) for p in points)


def refuted(shown: bool) -> Check:
    """For a computation that can show a statement to be false, but cannot confirm it."""
    return Check("contradicts" if shown else "undecided")


def mean_interval(values: Floats | Ints) -> Interval:
    """Student's 95% interval for a mean."""
    margin = float(stdtrit(len(values) - 1, 0.975) * values.std(ddof=1)) / sqrt(len(values))
    return float(values.mean()) - margin, float(values.mean()) + margin


def budget_interval(summary: Summary) -> Interval:
    """The interval of the mean budget. One run shows no spread, and so decides nothing."""
    return summary.budget_interval if summary.trials > 1 else (0, inf)
