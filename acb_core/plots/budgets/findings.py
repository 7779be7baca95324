"""What a comparison's results show, in words. Nothing here draws."""

from collections.abc import Callable, Sequence
from math import inf

from acb_core.algorithms.method import Method
from acb_core.bounds import compute_bounds
from acb_core.bounds.formula import Formula
from acb_core.bounds.rates import unmet_for_lower_rate
from acb_core.experiments.curves import (
    Curve,
    Results,
)
from acb_core.experiments.summary import Summary, binomial_interval
from acb_core.plots.budgets.comparison import Comparison
from acb_core.problems.parameters import SHRINK
from acb_core.problems.problem import describe_sweep
from acb_core.support.phrases import number

FLAT = 2
"""A ratio that varies by less than this factor is called steady."""


def finding(comparison: Comparison, results: Results) -> str:
    """The first of these that applies: a broken promise, rivals against ACB, or the bounds."""
    own = comparison.own
    name = comparison.style(own).name
    if not own.measured(results):
        return f"The budget of {name} against {own.axis.symbol}"
    return (
        _broken_promise(own, name, results)
        or _against_acb(comparison, results)
        or _against_the_bounds(own, name, results)
    )


def _broken_promise(curve: Curve, name: str, results: Results) -> str:
    found = curve.measured(results)
    deltas = {x: point.setting.problem.delta for x, point in curve.points.items()}
    broken = [x for x, summary in found.items() if _least_error(curve.method, summary) > deltas[x]]
    kept = [x for x, summary in found.items() if summary.error_interval[1] <= deltas[x]]
    if not broken:
        return ""
    if curve.axis is SHRINK and kept and kept[0] < broken[0]:
        most = max(x for x in kept if x < broken[0])
        return f"The proof sizes keep δ when divided by {most:g}, and break it at {broken[0]:g}"
    places = " to ".join(dict.fromkeys(map(number, (broken[0], broken[-1]))))
    return f"{name} fails more often than δ allows, at {curve.axis.symbol} = {places}"


def _least_error(method: Method, summary: Summary) -> float:
    """The paper puts no cap on the appendix sizes, so runs that ours stops do not count."""
    excused = summary.unfinished if method.sizes == "appendix" and not method.max_budget else 0
    return binomial_interval(summary.errors - excused, summary.trials)[0]


def _against_acb(comparison: Comparison, results: Results) -> str:
    """Up to two other methods against ACB, unless the only ACB has proof sizes."""
    acb = next((each for each in comparison.curves if each.method.tags.follows_acb_plan), None)
    if not acb or (acb.method.sizes == "proof" and acb is not comparison.own):
        return ""
    theirs, found = acb.measured(results), []
    for curve in (each for each in comparison.curves if not each.method.tags.follows_acb_plan):
        own = curve.measured(results)
        if ratios := [own[x].budget_mean / theirs[x].budget_mean for x in own if x in theirs]:
            # The comma in a name such as "BOC, proven" would break the sentence.
            name, *details = comparison.style(curve).name.split(", ")
            if any(summary.hindsight for summary in own.values()):
                details.append("with hindsight")
            found.append((f"{name} ({', '.join(details)})" if details else name, span(ratios)))
    if not found:
        return ""
    (name, times), *more = found
    second = f"; {more[0][0]} takes {more[0][1]} times" if more else ""
    return f"{name} takes {times} times the pulls of {comparison.style(acb).name}{second}"


def _against_the_bounds(curve: Curve, name: str, results: Results) -> str:
    paper = {x: compute_bounds(p.setting.problem, "proof") for x, p in curve.points.items()}
    lows = {x: bounds.worst_case_lower for x, bounds in paper.items()}
    highs = {x: bounds.upper["mean"].value for x, bounds in paper.items()}
    inside = any(highs.values()) and all(
        (lows[x] or 0) <= summary.budget_mean <= (highs[x] or inf)
        for x, summary in curve.measured(results).items()
    )
    where = "stays between the paper's bounds" if inside else "is measured"
    ratios = list(curve.over_rate("lower", results).values())
    steady = "a steady " if max(ratios) < FLAT * min(ratios) else ""
    return f"{name} {where}, at {steady}{span(ratios)} times the lower rate"


def span(values: Sequence[float], spell: Callable[[float], str] = number) -> str:
    """From the least to the greatest, to two digits."""
    low, high = (spell(float(f"{value:.2g}")) for value in (min(values), max(values)))
    return low if low == high else f"{low} to {high}"


def meaning_of_flat(curve: Curve) -> str:
    """What a flat ratio to the lower rate shows. Optimality needs Theorem 3.1 at every point."""
    if any(unmet_for_lower_rate(problem.true_task) for problem in curve.problems):
        return "a flat line means that the budget grows like this rate"
    return "a flat line means optimal, up to a constant"


def caption(comparison: Comparison) -> str:
    if "bounds" in comparison.leave_out:
        return "Bars are 95% intervals."
    return (
        "No δ-correct method beats the lower bound on its hardest instance. The dotted lower rate "
        f"is that bound without its constants. {_outside_the_theorem(comparison.own)}The upper "
        "bound is for proof sizes, which are the paper's numbers of pulls. Exact sizes are this "
        "project's. Bars are 95% intervals."
    )


def _outside_the_theorem(curve: Curve) -> str:
    unmet = [unmet_for_lower_rate(problem.true_task) for problem in curve.problems]
    if not any(unmet):
        return ""
    which = "these points" if all(unmet) else "some of these points"
    needs = " and ".join(dict.fromkeys(need for each in unmet for need in each))
    return (
        f"The bound holds where it is drawn, but Theorem 3.1 states the rate only for {needs}, so "
        f"it does not cover {which}. "
    )


def settings(comparison: Comparison, results: Results) -> str:
    """The settings that do not vary, any caps, the runs made so far, and each typed bound."""
    base = comparison.base
    fixed = describe_sweep(comparison.own.problems or [base.problem], comparison.axis.symbol)
    found = (summary for curve in comparison.curves for summary in curve.measured(results).values())
    runs = sorted({summary.trials for summary in found}) or [0]
    counts = f"{runs[0]:,} to {runs[-1]:,}" if len(runs) > 1 else f"{runs[0]:,}"
    formulas = "".join(
        f"; {each.name} = {each.function.printed}"
        for each in comparison.conjectures
        if isinstance(each.function, Formula)
    )
    caps = "".join(
        f"; {comparison.style(curve).name} may use {cap:,} pulls"
        for curve in comparison.curves
        if (cap := curve.method.max_budget)
    )
    return f"{fixed}{caps}; {counts} runs per point; seed {base.seed}{formulas}"
