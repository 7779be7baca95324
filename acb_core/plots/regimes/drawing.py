"""The map of one method's budget over d and one of K or N."""

from collections.abc import Callable, Mapping
from math import log10

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bounds import lower
from acb_core.bounds.sharp import sharp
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
from acb_core.problems.problem import Problem, Task
from acb_core.runs.setting import Setting
from acb_core.support.phrases import compact, counted, number

_CAPTION = (
    "High dimension begins at the dots, where the measured budget is twice that at d = 1. The "
    "band is an approximate 95% interval. On the dashed line, the lower rate's two terms are "
    "equal without their constants, so it can be off by a factor. Exact sizes are this project's "
    "numbers of pulls. Proof sizes are the paper's, and their large constants hide the cost of "
    "dimension for longer."
)
_CAPTION_OF_RATIOS = (
    "Our lower bound and the paper's both hold for any δ-correct method on its hardest instance. "
    "Point at a cell to see both. At the dots, the measured budget is twice that at d = 1, and the "
    "band is an approximate 95% interval. On the dashed line, the lower rate's two terms are equal."
)
_BOUNDS: dict[str, tuple[str, Callable[[Task], float | None]]] = {
    "sharp": ("our lower bound", lambda task: sharp(task).value),
    "ratio": ("the paper's lower bound", lower.worst_case),
}
"""What a map can divide the budget by. Both are proved."""
SHOWN = ("price", *_BOUNDS)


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
    if show == "price":
        values, meaning = maps.filled(grid.shape, means), "budget ÷ budget at d = 1"
        values, bounds = values / values[:, :1], {}
    else:
        bounds = {key: _at_each_cell(bound, points) for key, (_, bound) in _BOUNDS.items()}
        ratios = {cell: means[cell] / by for cell, by in bounds[show].items() if cell in means}
        values, meaning = maps.filled(grid.shape, ratios), f"budget ÷ {_BOUNDS[show][0]} (proved)"
    hover = {
        cell: "<br>".join([f"{meaning}: {number(values[cell])}", describe(s), *_said(bounds, cell)])
        for cell, s in found.items()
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
        "colorscale": [[at / 3, shade] for at, shade in enumerate(palette.SANDS)],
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
    if bounds:
        over.append(_where_our_bound_doubles(grid, bounds["sharp"]))
    runs = max((p.trials for p in points.values()), default=1)
    rest = "predicted or interpolated" if predicted else "interpolated"
    title, interval = f"The map is being measured. For now, the other cells are {rest}", ""
    missing = missing_runs(plan.every_point, results)
    if not finished:
        missing += f". Cells with no runs are {rest}"
    else:
        finding, interval = findings.finding(grid, lines, here)
        if bounds and known.size:
            finding = findings.ratios(grid, values, _BOUNDS[show][0])
        title = f"So far: {finding}" if missing else finding
    caption = _CAPTION_OF_RATIOS if bounds else _CAPTION
    return Chart(
        title,
        tiled(grid, np.log10(values), hover, style, [*over, _here(grid, here)], 390),
        f"Click a cell to play it. {caption}" if on_a_page else caption,
        f"{name_of(method)}; {map_settings(grid)}; {counted(runs, 'run')} per cell{interval}",
        code.of_budget_map(Setting(here, grid.base.asked, grid.base.seed), grid.rows, show, runs),
        missing,
    )


def _boundary(method: Method, line: Mapping[int, Doubling]) -> list[PlotlyTrace]:
    colour = palette.method_colour(method)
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


def _at_each_cell(
    bound: Callable[[Task], float | None], points: Mapping[Cell, Point]
) -> dict[Cell, float]:
    return {cell: by for cell, p in points.items() if (by := bound(p.setting.problem.true_task))}


def _said(bounds: Mapping[str, Mapping[Cell, float]], cell: Cell) -> list[str]:
    return [f"{_BOUNDS[key][0]}: {by[cell]:,.0f} pulls" for key, by in bounds.items() if cell in by]


def _where_our_bound_doubles(grid: Grid, bounds: Mapping[Cell, float]) -> PlotlyTrace:
    values = maps.filled(grid.shape, bounds)
    dims = [maps.crossing(grid.dims, row / row[0]) for row in values]
    name = "Our lower bound doubles (proved)"
    return boundary_line(name, dims, grid.levels, palette.MAP_INK, "solid")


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
