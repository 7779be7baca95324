"""The chart of the computation-information gap."""

from dataclasses import replace

from acb_core.algorithms.method import Method
from acb_core.experiments.computation_gap.curves import GapCurve, curves, opens_at
from acb_core.experiments.computation_gap.measuring import Report
from acb_core.plots import palette
from acb_core.plots.chart import Chart
from acb_core.plots.lines import Line, Pane, lines_figure
from acb_core.plots.parts import PlotlyTrace
from acb_core.problems.parameters import GROUPS


def gap_chart(report: Report) -> Chart:
    found = curves(report)

    def line(key: str, colour: str, label: str | None = None) -> Line:
        curve = found[key]
        hover = [
            f"{curve.name} ({curve.kind})<br>K = {k}: {pulls:,.0f} pulls"
            for k, pulls in curve.pulls.items()
        ]
        xs, ys = list(curve.over_rate), list(curve.over_rate.values())
        return Line(curve.name, curve.kind, xs, ys, colour, hover=hover, label=label)

    lines = [
        line("acb", palette.method_colour(Method("acb", "exact"))),
        line("spectral", palette.PINK),
        line("told", palette.GREEN),
        line("gibbs", palette.RED),
        replace(line("lower", palette.INK), shade="below"),
    ]
    if len(found["spectral_predicted"].pulls) > 1:
        lines.insert(2, line("spectral_predicted", palette.PINK, label="Spectral (predicted)"))
    figure = lines_figure(GROUPS.title, [Pane("pulls ÷ the paper's rate", lines, height=380)])
    opened = [key for key in ("spectral", "gibbs") if opens_at(report, key)]
    figure["data"][:0] = [_band(found["told"], found[key]) for key in opened]
    figure["layout"]["xaxis"]["tickvals"] = list(found["told"].pulls)
    return Chart(
        _finding(report),
        figure,
        "In an orange band, the groups are in the data, but the method at its upper edge does not "
        "find them exactly. The green line is told the group of every other arm, and the other "
        "lines hide it where they need no more pulls. No method can be in the grey area. ACB stops "
        "by itself. The other budgets are found with hindsight, so no user could know them in "
        "advance.",
        f"{report['arms_per_group']} arms per group, d = {report['dim']:,}, Δ = σ = 1, "
        f"δ = {report['delta']:g}; seed {report['seed']}",
    )


def _band(low: GapCurve, high: GapCurve) -> PlotlyTrace:
    groups = list(high.over_rate)
    return {
        "type": "scatter",
        "mode": "none",
        "x": groups + groups[::-1],
        "y": [high.over_rate[k] for k in groups] + [low.over_rate[k] for k in groups[::-1]],
        "fill": "toself",
        "fillcolor": palette.translucent(palette.ORANGE, 0.22),
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _finding(report: Report) -> str:
    spectral, gibbs = opens_at(report, "spectral"), opens_at(report, "gibbs")
    if not spectral:
        return "Spectral clustering keeps up with what the data allow"
    title = f"Spectral clustering falls behind what the data allow from K = {spectral}"
    if gibbs:
        return f"{title}, and Gibbs sampling from K = {gibbs}"
    return f"{title}, but Gibbs sampling nearly keeps up"
