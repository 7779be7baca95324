"""Summaries of runs as lines."""

from collections.abc import Mapping

from acb_core.algorithms.method import Method
from acb_core.experiments.summary import Summary
from acb_core.plots import palette
from acb_core.plots.lines import Line


def describe(summary: Summary) -> str:
    """A summary's exact values, for a hover label."""
    errors = (
        f"{summary.errors:,} of {summary.trials:,} runs failed, and {summary.unfinished:,} of "
        "those did not finish"
    )
    if summary.hindsight:
        return f"{summary.budget_mean:,.0f} pulls, found with hindsight<br>{errors}"
    low, high = summary.budget_interval
    return f"mean {summary.budget_mean:,.0f} pulls (95%: {low:,.0f} to {high:,.0f})<br>{errors}"


def name_of(method: Method) -> str:
    """As the subject of a sentence."""
    if not method.sizes or method.shrink != 1:
        return method.title
    return f"{method.entry.title} with {method.sizes} sizes"


def budget_line(method: Method, found: Mapping[float, Summary]) -> Line:
    summaries = found.values()
    hover = ["<br>".join([method.title, describe(s), *_shares(s)]) for s in summaries]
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
    spent = summary.spent.items()
    return [f"{palette.PURPOSES[why].label}: {n / summary.budget_mean:.0%}" for why, n in spent]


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
