"""The paper's claims, each with a check that could fail. Verdicts come from the numbers alone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import exp
from typing import Literal

from acb_core.bounds import compute_bounds
from acb_core.bounds.rates import rates, terms_of_a
from acb_core.experiments.curves import Results
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary, log_slope, log_slope_margin
from acb_core.sizes import appendix, exact
from acb_core.support.phrases import number

Verdict = Literal["holds", "fails", "undecided"]
Finding = tuple[Verdict, str]

SLOPE_TOLERANCE = 0.15


@dataclass(frozen=True)
class Claim:
    text: str
    source: str
    """Whose claim it is."""
    check: str
    points: tuple[Point, ...]
    """The first is the setting that a reader is sent to."""
    judge: Callable[[list[Summary]], Finding]
    axis: str = "dim"
    """The key of the setting along which the Budgets page shows it."""

    def finding(self, results: Results) -> Finding | None:
        """None until every point is measured in full."""
        summaries = [results[point] for point in self.points if point in results]
        whole = [summary.trials for summary in summaries] == [point.trials for point in self.points]
        return self.judge(summaries) if whole else None


def within(interval: tuple[float, float], low: float, high: float) -> Verdict:
    """Holds if the whole interval lies in [low, high], and fails if none of it does."""
    if low <= interval[0] and interval[1] <= high:
        return "holds"
    return "fails" if interval[1] < low or interval[0] > high else "undecided"


def _together(verdicts: Sequence[Verdict]) -> Verdict:
    return "fails" if "fails" in verdicts else "undecided" if "undecided" in verdicts else "holds"


def _mean(summary: Summary) -> str:
    low, high = summary.budget_interval
    return f"{number(summary.budget_mean)} ± {number((high - low) / 2)}"


def _errors(summary: Summary) -> str:
    low, high = summary.error_interval
    return (
        f"{summary.errors - summary.unfinished:,} wrong and {summary.unfinished:,} unfinished in "
        f"{summary.trials:,} runs: {summary.error_rate:.1%} ({low:.1%} to {high:.1%})."
    )


def correct(text: str, source: str, point: Point, remark: str = "") -> Claim:
    delta = point.setting.problem.delta

    def judge(found: list[Summary]) -> Finding:
        return within(found[0].error_interval, 0, delta), f"{_errors(found[0])} {remark}".strip()

    return Claim(
        text, source, f"The 95% interval of the error rate is under δ = {delta:g}.", (point,), judge
    )


def appendix_remark(point: Point) -> str:
    task = point.setting.problem.task
    plans = [appendix.adc_plan(task, power) for power in (1, 2)]
    risks = [exp(exact.log_adc_risk(task, plan.arm_pulls, plan.centre_pulls)) for plan in plans]
    return (
        f"Computed union bound on ADC's error: {risks[0]:.2g} with 16β as printed, {risks[1]:.2g} "
        "with 16β². This tests the text; the authors' code was not available."
    )


def between_bounds(point: Point) -> Claim:
    def judge(found: list[Summary]) -> Finding:
        bounds = compute_bounds(point.setting.problem, point.setting.method.sizes)
        low, cap = bounds.worst_case_lower or 0, bounds.upper["hard_cap"].value or 0
        high = bounds.upper["mean"].value or cap
        capped: Verdict = "holds" if found[0].budget_max <= cap else "fails"
        return _together([within(found[0].budget_interval, low, high), capped]), (
            f"{number(low)} ≤ {_mean(found[0])} ≤ {number(high)}; the costliest run took "
            f"{number(found[0].budget_max)}, against a cap of {number(cap)}."
        )

    return Claim(
        f"With {point.setting.method.sizes} sizes, the mean budget lies between the bounds.",
        "paper" if point.setting.method.sizes == "proof" else "this project",
        "The mean's interval is between the explicit bounds, and no run passes the hard cap.",
        (point,),
        judge,
    )


def growth(symbol: str, axis: str, points: Sequence[Point], xs: Sequence[float]) -> Claim:
    def judge(found: list[Summary]) -> Finding:
        tasks = [point.setting.problem.true_task for point in points]
        theory = log_slope(xs, [rates(task)["acb_mean"].value or 0 for task in tasks])
        terms = [log_slope(xs, term) for term in zip(*map(terms_of_a, tasks), strict=True)]
        slope = log_slope(xs, [summary.budget_mean for summary in found])
        margin = log_slope_margin(xs, found)
        verdict = within(
            (slope - margin - theory, slope + margin - theory), -SLOPE_TOLERANCE, SLOPE_TOLERANCE
        )
        span = f"{symbol} from {number(xs[0])} to {number(xs[-1])}"
        text = f"Slope {slope:.2f} ± {margin:.2f}, against the rate's {theory:.2f}, for {span}."
        if verdict != "holds" and min(terms) <= slope <= max(terms):
            text += (
                f" The rate's terms have slopes from {min(terms):z.2f} to "
                f"{max(terms):.2f}, and the "
                "theorem leaves their weights open, so this does not contradict it."
            )
        return verdict, text

    return Claim(
        f"Exact ACB's budget grows with {symbol} as the rate does, taken literally.",
        "a strict reading; the paper proves only an upper bound, up to constants",
        f"The log-log slope is within {SLOPE_TOLERANCE} of the rate's.",
        tuple(points),
        judge,
        axis,
    )


def price_of_adapting(adaptive: Point, informed: Point) -> Claim:
    """The constant is unknown, so a ratio above L·log²L at one setting decides nothing."""
    sizes = adaptive.setting.method.sizes

    def judge(found: list[Summary]) -> Finding:
        shapes = rates(adaptive.setting.problem.true_task)
        allowed = (shapes["acb_star"].value or 0) / (shapes["acb_worst"].value or 1)
        (low, high), (base_low, base_high) = (summary.budget_interval for summary in found)
        ratio = found[0].budget_mean / found[1].budget_mean
        verdict = within((low / base_high, high / base_low), 0, allowed)
        return "undecided" if verdict == "fails" and sizes == "proof" else verdict, (
            f"ACB* takes {_mean(found[0])} and ACB {_mean(found[1])}: {ratio:.2f} times as many, "
            f"where L·log²L is {allowed:.1f}."
        )

    return Claim(
        f"With {sizes} sizes, not knowing Δ and θ costs only a logarithmic factor.",
        "paper" if sizes == "proof" else "this project",
        "ACB* costs under L·log²L times ACB, taking the unknown constant as 1.",
        (adaptive, informed),
        judge,
        "gap",
    )


def cheaper(text: str, source: str, ours: Sequence[Point], rivals: Sequence[Point]) -> Claim:
    def judge(found: list[Summary]) -> Finding:
        pairs = list(zip(ours, found[: len(ours)], found[len(ours) :], strict=True))
        verdicts = [within(own.budget_interval, 0, rival.budget_mean) for _, own, rival in pairs]
        return _together(verdicts), "; ".join(
            f"K = {point.setting.problem.n_groups}: {_mean(own)} against "
            f"{number(rival.budget_mean)}"
            for point, own, rival in pairs
        ) + "."

    check = f"The mean of {ours[0].setting.method.title} is under the rival's hindsight budget."
    return Claim(text, source, check, (*ours, *rivals), judge, "groups")


def matches(
    text: str,
    source: str,
    points: Sequence[Point],
    published: Sequence[float],
    tolerance: float,
    axis: str,
) -> Claim:
    def judge(found: list[Summary]) -> Finding:
        pairs = list(zip(found, published, strict=True))
        bands = [
            within(s.budget_interval, x * (1 - tolerance), x * (1 + tolerance)) for s, x in pairs
        ]
        return _together(bands), "; ".join(
            f"{_mean(s)} against {number(x)}" for s, x in pairs
        ) + "."

    check = f"Each mean's interval is within {tolerance:.0%} of the published one."
    return Claim(text, source, check, tuple(points), judge, axis)
