"""The budgets of single runs at one setting, and where they lie among the bounds."""

from dataclasses import replace
from math import log10
from typing import Any

from acb_core.bounds import compute_bounds
from acb_core.bounds.bound import Bound
from acb_core.experiments.curves import predicted_budget
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.plots import palette
from acb_core.plots.budgets import code
from acb_core.plots.chart import Chart
from acb_core.plots.measured import style_of
from acb_core.plots.parts import PlotlyTrace, axis, figure, log_axis, remark
from acb_core.problems.problem import describe_sweep
from acb_core.runs.setting import Setting
from acb_core.support.phrases import compact, counted, number

_RULER, _BARS = [0.7, 1], [0, 0.56]
"""The parts of the figure's height."""
_ON_THE_RULER = {"type": "scatter", "xaxis": "x2", "yaxis": "y2"}
_MARKERS = ("triangle-right-open", "triangle-right", "triangle-left", "square")
"""Of a published lower bound, ours, an upper bound on the mean, and a hard cap."""
_LABEL_ROW = 17


def single_runs_chart(point: Point, summary: Summary) -> Chart:
    """A ruler with the proved bounds, and under it a histogram of the runs."""
    setting, style = point.setting, style_of(point.setting.method)
    proved, predicted = _bounds(setting)
    ends = [max(summary.budget_min, 1), max(summary.budget_max, 1)]
    top = 1.2 * max(count for _, count in summary.histogram)
    means = {"measured": summary.budget_mean}
    if predicted and ends[0] <= predicted <= ends[1]:
        means["predicted"] = predicted
    data = [
        _histogram(summary, style.colour),
        _range_of_the_runs(ends, style.colour),
        *(_mark(bound, marker) for bound, marker in proved),
        *(_mean_line(kind, x, top) for kind, x in means.items()),
    ]
    ruler = log_axis("", [*ends, *(bound.value or 1 for bound, _ in proved)], 0.06)
    ruler |= {"anchor": "y2", "showgrid": False, "showline": True, "linecolor": palette.GREY}
    middle = sum(ruler["range"]) / 2
    outwards = sorted((each for each, _ in proved), key=lambda b: abs(log10(b.value or 1) - middle))
    labels = [_label(bound, row, middle) for row, bound in enumerate(outwards)]
    for kind, x in means.items():
        side = "left" if x == max(means.values()) else "right"
        labels.append(remark(f" {kind} mean ", x, 1, yref="y domain", xanchor=side, name="end"))
    low, high = summary.budget_spread
    finding = (
        f"Nine runs in ten of {style.name} take between {number(low)} and {number(high)} pulls"
    )
    missing = ""
    if summary.trials < point.trials:
        missing = f"; {point.trials - summary.trials:,} of the {point.trials:,} runs are missing"
    failed = f", of which {summary.errors:,} failed" if summary.errors else ""
    cap = f", capped at {setting.method.max_budget:,} pulls" if setting.method.max_budget else ""
    return Chart(
        f"So far: {finding}" if missing else finding,
        figure(
            data,
            axis("pulls in one run", showgrid=False),
            axis("runs", domain=_BARS, range=[0, top]),
            360,
            xaxis2=ruler | {"ticks": "outside"},
            yaxis2={
                "domain": _RULER,
                "range": [-0.3, 2.6],
                "visible": False,
                "fixedrange": True,
                "anchor": "x2",
            },
            annotations=labels,
            bargap=0.08,
            showlegend=False,
        ),
        "The upper line shows where the runs lie between the bounds, on a log scale. The histogram "
        "enlarges that range. A single run may exceed a bound on the mean, but not a hard cap.",
        f"{style.name}{cap}; {describe_sweep([setting.problem], '')}; "
        f"{counted(summary.trials, 'run')}{failed}; seed {setting.seed}",
        code.of_single_runs(point),
        missing,
    )


def _bounds(setting: Setting) -> tuple[list[tuple[Bound, str]], float | None]:
    """The proved bounds that apply, each with its marker, and the predicted mean."""
    bounds = compute_bounds(setting.problem, setting.method.sizes)
    ours = bounds.lower["sharp"]
    others = (bound for bound in bounds.lower_for(setting.method) if bound is not ours)
    published = max(others, key=lambda bound: bound.value or 0)
    if published.source == "paper":
        published = replace(published, label="The paper's lower bound")
    about = {bound.name: bound for bound in bounds.about(setting.method)}
    marked = zip((published, ours, about.get("mean"), about.get("hard_cap")), _MARKERS, strict=True)
    proved = [(bound, marker) for bound, marker in marked if bound and bound.value]
    return proved, predicted_budget(setting)


def _histogram(summary: Summary, colour: str) -> PlotlyTrace:
    middles, counts = zip(*summary.histogram, strict=True)
    half = middles[0] - summary.budget_min
    ranges = [f"{x - half:,.0f} to {x + half:,.0f}" if half else f"{x:,.0f}" for x in middles]
    return {
        "type": "bar",
        "name": "runs",
        "x": middles,
        "y": counts,
        "marker": {"color": colour},
        "showlegend": False,
        "hovertext": [
            f"{counted(count, 'run')} took {pulls} pulls"
            for count, pulls in zip(counts, ranges, strict=True)
        ],
        "hoverinfo": "text",
    }


def _range_of_the_runs(ends: list[int], colour: str) -> PlotlyTrace:
    return _ON_THE_RULER | {
        "name": "The runs, from the fewest pulls to the most",
        "mode": "lines+markers",
        "x": ends,
        "y": [0, 0],
        "hovertext": [f"The fewest pulls: {ends[0]:,}", f"The most pulls: {ends[1]:,}"],
        "hoverinfo": "text",
        "line": {"color": colour, "width": 10},
        "marker": {"size": 10},
        "showlegend": True,
    }


def _mark(bound: Bound, marker: str) -> PlotlyTrace:
    return _ON_THE_RULER | {
        "name": f"{bound.label} ({bound.kind})",
        "mode": "markers",
        "x": [bound.value],
        "y": [0],
        "hovertext": [f"{bound.label}: {bound.value:,.0f} pulls"],
        "hoverinfo": "text",
        "marker": {"symbol": marker, "size": 9, "color": palette.INK},
        "showlegend": True,
    }


def _label(bound: Bound, row: int, middle: float) -> dict[str, Any]:
    """In a row of its own, and reaching towards the middle, so that it is not cut or covered."""
    x = log10(bound.value or 1)
    pointer = {"showarrow": True, "arrowhead": 0, "arrowwidth": 1, "arrowcolor": palette.GREY}
    return remark(
        f"{bound.label} ({bound.kind}): {compact(bound.value or 1)}",
        x,
        0,
        **pointer | {"ax": 0, "ay": -_LABEL_ROW * (row + 1), "standoff": 5},
        xref="x2",
        yref="y2",
        xanchor="left" if x < middle else "right",
        name="end",
    )


def _mean_line(kind: str, x: float, top: float) -> PlotlyTrace:
    name, dash = f"Mean budget ({kind})", "solid" if kind == "measured" else "dash"
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": [x, x],
        "y": [0, top],
        "hovertext": [f"{name}: {x:,.0f} pulls"] * 2,
        "hoverinfo": "text",
        "line": {"color": palette.INK, "width": 1.2, "dash": dash},
        "showlegend": True,
    }
