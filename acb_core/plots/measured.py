"""Summaries of runs as lines."""

from collections.abc import Collection, Mapping

from acb_core.algorithms.method import Method
from acb_core.experiments.curves import Results
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.plots import palette
from acb_core.plots.lines import Line
from acb_core.support.phrases import counted, number


def describe(summary: Summary) -> str:
    """A summary's exact values, for a hover label."""
    errors = f"{summary.errors:,} of {counted(summary.trials, 'run')} failed"
    if summary.unfinished:
        errors += f", and {summary.unfinished:,} of those did not finish"
    if summary.hindsight:
        return f"{summary.budget_mean:,.0f} pulls, found with hindsight<br>{errors}"
    if summary.trials == 1:
        return f"{summary.budget_mean:,.0f} pulls (one run gives no interval)<br>{errors}"
    low, high = summary.budget_interval
    return f"mean {summary.budget_mean:,.0f} pulls (95%: {low:,.0f} to {high:,.0f})<br>{errors}"


def missing_runs(points: Collection[Point], results: Results) -> str:
    """The text for `Chart.missing`, so that a figure that is saved too early says so."""
    short = sum(point not in results or results[point].trials < point.trials for point in points)
    return f"; runs are missing at {short:,} of {counted(len(points), 'point')}" if short else ""


def name_of(method: Method) -> str:
    """As the subject of a sentence."""
    if not method.sizes or method.shrink != 1:
        return method.title
    return f"{method.entry.title} with {method.sizes} sizes"


def budget_line(method: Method, found: Mapping[float, Summary], symbol: str = "") -> Line:
    """`symbol` names the horizontal axis in the hover labels."""
    summaries, hover = found.values(), []
    for x, summary in found.items():
        heading = f"{method.title} at {symbol} = {number(x)}" if symbol else method.title
        hover.append("<br>".join([heading, describe(summary), *_shares(summary)]))
    return Line(
        name_of(method),
        "found with hindsight" if any(s.hindsight for s in summaries) else "measured",
        list(found),
        [s.budget_mean for s in summaries],
        palette.method_colour(method),
        [s.budget_interval for s in summaries],
        hover,
    )


def _shares(summary: Summary) -> list[str]:
    return [
        f"{palette.PURPOSES[why].label}: {pulls / summary.budget_mean:.0%} of the pulls"
        for why, pulls in summary.spent.items()
    ]


def error_line(method: Method, found: Mapping[float, Summary], label: str | None = None) -> Line:
    summaries = found.values()
    return Line(
        f"Errors of {name_of(method)}",
        "measured",
        list(found),
        [s.error_rate for s in summaries],
        palette.method_colour(method),
        [s.error_interval for s in summaries],
        [f"{method.title}: {s.error_rate:.2%}<br>{describe(s)}" for s in summaries],
        label=label,
    )
