"""The map of one method's budget over d and one of K or N."""

from collections.abc import Mapping
from math import log10

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bounds import lower
from acb_core.experiments import maps
from acb_core.experiments.curves import Results
from acb_core.experiments.maps import Cell, Doubling, Grid, MapPlan
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.plots import palette
from acb_core.plots.chart import Chart
from acb_core.plots.measured import describe, missing_runs, name_of
from acb_core.plots.parts import PlotlyTrace
from acb_core.plots.regimes import code, findings
from acb_core.plots.regimes.tiles import boundary_line, map_settings, tiled
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.support.phrases import compact, counted, number

_CAPTION = (
    "High dimension begins at the dots, where the measured budget is twice that at d = 1. The "
    "band is an approximate 95% interval. On the dashed line, the lower bound's two terms are "
    "equal without their constants, so it can be off by a factor. Exact sizes are this project's "
    "numbers of pulls. Proof sizes are the paper's, and their large constants hide the cost of "
    "dimension for longer."
)


def _found(points: Mapping[Cell, Point], results: Results) -> dict[Cell, Summary]:
    return {cell: s for cell, p in points.items() if (s := results.get(p)) and s.budget_mean}


def budget_map(
    plan: MapPlan, results: Results, show: str, here: Problem, on_a_page: bool = True
) -> Chart:
    grid, points = plan.grid, plan.points
    found = _found(points, results)
    finished = len(found) == len(points)
    predicted = {} if finished else maps.predicted(grid, points)
    means = predicted | {cell: summary.budget_mean for cell, summary in found.items()}
    values = maps.filled(grid.shape, means if show == "price" else _over_the_bound(points, means))
    if show == "price":
        values = values / values[:, :1]
    meaning = "budget ÷ budget at d = 1" if show == "price" else "budget ÷ lower bound"
    hover = {
        cell: f"{meaning}: {number(values[cell])}<br>{describe(s)}" for cell, s in found.items()
    }
    known = values[np.isfinite(values)]
    ticks = [
        d * 10**e
        for e in range(12)
        for d in (1, 2, 5)
        if known.size and 0.9 * known.min() <= d * 10**e <= known.max()
    ]
    style = {
        "name": meaning,
        "meta": {"logarithms": True},
        "colorscale": [[at / 3, shade] for at, shade in enumerate(palette.SHADES)],
        "colorbar": {
            "title": {"text": meaning, "side": "right"},
            "tickvals": [log10(tick) for tick in ticks],
            "ticktext": [f"{compact(tick)}×" for tick in ticks],
            "thickness": 14,
            "outlinewidth": 0,
        },
    }
    method = grid.base.method
    lines = {method: maps.doublings(grid, found)}
    if others := maps.doublings(plan.other_grid, _found(plan.other_points, results)):
        lines[plan.other_grid.base.method] = others
    over = [trace for each, line in lines.items() for trace in _boundary(each, line)]
    runs = max((p.trials for p in points.values()), default=1)
    rest = "predicted or interpolated" if predicted else "interpolated"
    title, interval = f"The map is being measured. For now, the other cells are {rest}", ""
    missing = missing_runs(plan.every_point, results)
    if not finished:
        missing += f". Cells with no runs are {rest}"
    else:
        finding, interval = findings.finding(grid, lines, here)
        title = f"So far: {finding}" if missing else finding
    return Chart(
        title,
        tiled(grid, np.log10(values), hover, style, [*over, _here(grid, here)], 440),
        f"Click a cell to play it. {_CAPTION}" if on_a_page else _CAPTION,
        f"{name_of(method)}; {map_settings(grid)}; {counted(runs, 'run')} per cell{interval}",
        code.of_budget_map(Setting(here, grid.base.asked, grid.base.seed), grid.rows, show, runs),
        missing,
    )


def _boundary(method: Method, line: Mapping[int, Doubling]) -> list[PlotlyTrace]:
    colour = palette.RED if method.sizes == "proof" else palette.PURPLE  # blue would not show
    levels, found = list(line), list(line.values())
    kind = "measured" if method.entry.stops_itself else "with hindsight"
    name = f"Budget doubles for {name_of(method)} ({kind})"
    band = {
        "type": "scatter",
        "mode": "none",
        "name": f"{name}, 95% band",
        "x": [each.low for each in found] + [each.high for each in found[::-1]],
        "y": levels + levels[::-1],
        "fill": "toself",
        "fillcolor": colour,
        "opacity": 0.3,
        "showlegend": False,
        "hoverinfo": "skip",
    }
    middle = boundary_line(name, [each.dim for each in found], levels, colour, "solid")
    return [middle | {"mode": "lines+markers", "marker": {"size": 7, "color": colour}}, band]


def _over_the_bound(points: Mapping[Cell, Point], means: Mapping[Cell, float]) -> dict[Cell, float]:
    bounds = {cell: lower.worst_case(points[cell].setting.problem.true_task) for cell in means}
    return {cell: means[cell] / bound for cell, bound in bounds.items() if bound}


def _here(grid: Grid, problem: Problem) -> PlotlyTrace:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "The sidebar's setting",
        "x": [problem.dim],
        "y": [getattr(problem, grid.rows.name)],
        "marker": {"size": 12, "color": "#fff", "line": {"color": "#111", "width": 2}},
        "hoverinfo": "skip",
        "meta": {"screen": True},
    }
