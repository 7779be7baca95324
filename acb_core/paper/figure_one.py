"""The paper's Figure 1, recomputed, beside its published points."""

from acb_core.experiments.curves import Results
from acb_core.paper import published
from acb_core.paper.reproduction import APPENDIX, PUBLISHED, Reproduction
from acb_core.plots import palette
from acb_core.plots.budgets import describe
from acb_core.plots.parts import Figure, axis, figure, line, log_axis, measured
from acb_core.problems.parameters import GROUPS

_BESIDE = 0.25
"""Published points stand this far to the right, so that their bars can be told apart."""


def figure_one(study: Reproduction, results: Results) -> Figure:
    data = []
    for method, points in study.figure.items():
        colour, hindsight = palette.method_colour(method), points[0].hindsight
        found = {p.setting.problem.n_groups: results[p] for p in points if p in results}
        bars = [
            (s.budget_mean - 2 * s.budget_sd, s.budget_mean + 2 * s.budget_sd)
            for s in found.values()
        ]
        hover = [
            f"{method.title}, K = {n_groups}<br>{describe(s)}" for n_groups, s in found.items()
        ]
        name = f"{method.title} ({'found with hindsight' if hindsight else 'measured'})"
        data.append(
            measured(
                name, found, [s.budget_mean for s in found.values()], bars, hover, colour, hindsight
            )
        )
        if method in PUBLISHED:
            label, budgets = PUBLISHED[method]
            marks = line(
                f"{label} (published)", [k + _BESIDE for k in published.GROUPS], budgets, colour
            )
            marks |= {
                "mode": "markers",
                "marker": {"symbol": "diamond", "size": 11, "color": colour},
            }
            marks["hovertemplate"] = f"{label}, as published: %{{y:,}}<extra></extra>"
            if method == APPENDIX:
                marks["error_y"] = {
                    "array": list(published.ACB_ERROR_BAR),
                    "thickness": 1.2,
                    "width": 3,
                }
            data.append(marks)
    heights = [20_000, *(y for trace in data for y in trace["y"])]
    x = axis(GROUPS.title, tickvals=list(published.GROUPS), range=[9, 26])
    legend = {"orientation": "v", "x": 1.02, "y": 0.5}
    return figure(data, x, log_axis("budget (pulls)", heights), 420, legend=legend)
