"""Summaries of runs as lines."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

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


@dataclass(frozen=True)
class Style:
    """How a figure tells one method from the others."""

    name: str
    """As the subject of a sentence, such as "ACB with exact sizes"."""
    title: str
    """For a label, such as "ACB, exact"."""
    colour: str


def styles_of(methods: Sequence[Method]) -> list[Style]:
    """Methods with the same title, such as two lambdas, are numbered in their order."""
    titles, styles = [method.title for method in methods], []
    for at, colour in enumerate(palette.distinct_colours(methods)):
        title = titles[at]
        mark = f" #{titles[: at + 1].count(title)}" if titles.count(title) > 1 else ""
        styles.append(Style(name_of(methods[at]) + mark, title + mark, colour))
    return styles


def style_of(method: Method) -> Style:
    return styles_of([method])[0]


def budget_line(style: Style, found: Mapping[float, Summary], symbol: str = "") -> Line:
    """`symbol` names the horizontal axis in the hover labels."""
    summaries, hover = found.values(), []
    for x, summary in found.items():
        heading = f"{style.title} at {symbol} = {number(x)}" if symbol else style.title
        hover.append("<br>".join([heading, describe(summary), *_shares(summary)]))
    return Line(
        style.name,
        "found with hindsight" if any(s.hindsight for s in summaries) else "measured",
        list(found),
        [s.budget_mean for s in summaries],
        style.colour,
        [s.budget_interval for s in summaries],
        hover,
    )


def _shares(summary: Summary) -> list[str]:
    return [
        f"{palette.PURPOSES[why].label}: {pulls / summary.budget_mean:.0%} of the pulls"
        for why, pulls in summary.spent.items()
    ]


def error_line(style: Style, found: Mapping[float, Summary], label: str | None = None) -> Line:
    summaries = found.values()
    return Line(
        f"Errors of {style.name}",
        "measured",
        list(found),
        [s.error_rate for s in summaries],
        style.colour,
        [s.error_interval for s in summaries],
        [f"{style.title}: {s.error_rate:.2%}<br>{describe(s)}" for s in summaries],
        label=label,
    )
