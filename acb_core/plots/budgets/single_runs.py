"""The budgets of single runs at one setting, and where they lie among the bounds."""

from math import log10

from acb_core.bounds import compute_bounds
from acb_core.experiments.summary import Summary
from acb_core.plots import palette
from acb_core.plots.chart import Chart
from acb_core.plots.measured import name_of
from acb_core.plots.parts import PlotlyTrace, axis, figure, log_axis, remark, upright
from acb_core.runs.setting import Setting
from acb_core.support.phrases import compact, number

_RULER, _BARS = [0.8, 1], [0, 0.62]


def distribution_chart(setting: Setting, summary: Summary) -> Chart:
    """An axis with every bound, and under it a histogram of the runs."""
    colour = palette.method_colour(setting.method)
    (middles, counts) = zip(*summary.histogram, strict=True)
    bounds = compute_bounds(setting.problem, setting.method.sizes)
    lower_bound = max(bounds.lower_for(setting.method), key=lambda bound: bound.value or 0)
    above = [each for each in bounds.about(setting.method) if each.name in bounds.upper]
    marks = [
        (b.value, f"{b.label}<br>({b.kind}) {compact(b.value)}")
        for b in (lower_bound, *above)
        if b.value and b.kind == "proved"
    ]
    span = [max(middles[0], 1), max(summary.budget_max, 1)]
    on_ruler = {"type": "scatter", "xaxis": "x2", "yaxis": "y2", "showlegend": False}
    data: list[PlotlyTrace] = [
        {
            "type": "bar",
            "name": "runs",
            "x": middles,
            "y": counts,
            "marker": {"color": colour},
            "showlegend": False,
            "hovertemplate": "about %{x:,.0f} pulls: %{y} runs<extra></extra>",
        },
        on_ruler
        | {
            "name": "least and most",
            "mode": "lines+markers",
            "x": span,
            "y": [0, 0],
            "hoverinfo": "x",
            "line": {"color": colour, "width": 10},
            "marker": {"size": 10},
        },
        on_ruler
        | {
            "name": "bounds",
            "mode": "markers",
            "x": [x for x, _ in marks],
            "y": [0] * len(marks),
            "hoverinfo": "x",
            "marker": {"symbol": "line-ns-open", "size": 16, "color": palette.INK},
        },
    ]
    ruler = log_axis("", [*span, *(x for x, _ in marks)], 0.1) | {"anchor": "y2", "showgrid": False}
    labels = [
        remark(
            text,
            log10(x),
            0,
            xref="x2",
            yref="y2",
            yanchor="bottom",
            yshift=8,
            xanchor="right" if index < len(marks) - 1 and index else "center",
        )
        for index, (x, text) in enumerate(marks)
    ]
    within = [(summary.budget_mean, "mean (measured)", "left")]
    within += [
        (b.value, "predicted", "right")
        for b in above
        if b.kind == "predicted" and b.value and span[0] <= b.value <= span[1]
    ]
    if len(within) == 2 and within[1][0] > within[0][0]:
        within = [(x, text, "left" if side == "right" else "right") for x, text, side in within]
    labels += [remark(f" {text} ", x, 1, yref="y domain", xanchor=side) for x, text, side in within]
    low, high = summary.budget_spread
    return Chart(
        f"Nine runs in ten of {name_of(setting.method)} take between {number(low)} and "
        f"{number(high)} pulls",
        figure(
            data,
            axis("pulls in one run", showgrid=False),
            axis("runs", domain=_BARS, range=[0, 1.2 * max(counts)]),
            360,
            xaxis2=ruler | {"showline": True, "linecolor": palette.GREY, "ticks": "outside"},
            yaxis2={
                "domain": _RULER,
                "range": [-0.3, 2],
                "visible": False,
                "fixedrange": True,
                "anchor": "x2",
            },
            annotations=labels,
            shapes=[
                upright(x, palette.INK, "solid" if not i else "dash", yref="y domain")
                for i, (x, _, _) in enumerate(within)
            ],
            bargap=0.08,
        ),
        "The upper line shows where the runs lie between the bounds, on a log scale. The histogram "
        "enlarges that range. A single run may exceed a bound on the mean, but not a hard cap.",
        f"{setting.problem.describe()}; {summary.trials:,} runs; seed {setting.seed}",
    )
