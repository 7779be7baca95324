"""The map of one method's budget over d and one of K or N."""

from collections.abc import Mapping, Sequence
from math import log10
from typing import Any

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bounds import lower
from acb_core.experiments import batch, maps
from acb_core.experiments.curves import Results
from acb_core.experiments.maps import Cell, Grid
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.experiments.trials import measure
from acb_core.plots import palette
from acb_core.plots.chart import Chart
from acb_core.plots.measured import describe, name_of
from acb_core.plots.parts import Trace
from acb_core.plots.tiles import GRID_NOTE, boundary_line, map_settings, tiled
from acb_core.problems.parameters import ARMS, GROUPS, Parameter
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError
from acb_core.support.phrases import compact, number

ROWS = {"groups": GROUPS, "arms": ARMS}


def plot_regimes(
    problem: Problem,
    method: Method | None = None,
    rows: str = "groups",
    show: str = "price",
    trials: int = 10,
    seed: int = 0,
) -> Any:
    """Measure `method` over d and one of "groups" and "arms", and return the Plotly figure.

    It shows the "price" of dimension, or the "ratio" of the budget to the lower bound.
    """
    if rows not in ROWS or show not in ("price", "ratio") or getattr(problem, "data", None):
        raise InputError(
            "A map needs made-up centres, rows groups or arms, and show price or ratio."
        )
    grid = grid_for(Setting(problem, method or Method(), seed), ROWS[rows])
    points = maps.points_of(grid, grid.base.method, trials)
    results = dict(zip(points.values(), list(measure(list(points.values()))), strict=True))
    return budget_map(grid, points, results, show).as_plotly()


def grid_for(setting: Setting, rows: Parameter) -> Grid:
    fine = Grid.around(setting, rows, maps.FINE)
    quick = batch.applies(
        fine.base.problem, fine.base.method.suited(setting.problem.noise == "gaussian")
    )
    return fine if quick else Grid.around(setting, rows, maps.COARSE)


def budget_map(
    grid: Grid,
    points: Mapping[Cell, Point],
    results: Results,
    show: str,
    here: Problem | None = None,
) -> Chart:
    found = {
        cell: results[p] for cell, p in points.items() if p in results and results[p].budget_mean
    }
    budgets = maps.filled(
        grid.shape, {cell: summary.budget_mean for cell, summary in found.items()}
    )
    prices = budgets / budgets[:, :1]
    crossings = [maps.crossing(grid.dims, row) for row in prices]
    values = prices if show == "price" else maps.filled(grid.shape, _over_the_bound(points, found))
    meaning = "pulls ÷ those at d = 1" if show == "price" else "pulls ÷ the lower bound"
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
        "colorscale": [[at / 3, shade] for at, shade in enumerate(palette.SHADES)],
        "colorbar": {
            "title": {"text": meaning, "side": "right"},
            "tickvals": [log10(tick) for tick in ticks],
            "ticktext": [f"{compact(tick)}×" for tick in ticks],
            "thickness": 14,
            "outlinewidth": 0,
        },
    }
    doubled = boundary_line(
        "The budget has doubled (measured)", crossings, grid.levels, palette.RED, "solid"
    )
    method = grid.base.method.suited(grid.base.problem.noise == "gaussian")
    runs = max((p.trials for p in points.values()), default=1)
    return Chart(
        _finding(grid, method, crossings)
        if len(found) == len(points)
        else f"Where dimension starts to cost {name_of(method)}",
        tiled(grid, np.log10(values), hover, style, [doubled, *_here(grid, here)]),
        "Left of the lines, dimension is nearly free; right of them the budget grows as √d. "
        f"The theory's line is where the lower rate's two terms are equal. {GRID_NOTE}",
        f"{map_settings(grid)}; {runs} runs a cell",
        f"import acb_core\n\nproblem = {grid.base.problem_code()}\nmethod = "
        f"{grid.base.method_code()}\n"
        f"figure = acb_core.plot_regimes(problem, method, {grid.rows.key!r}, {show!r}, "
        f"trials={runs}, seed={grid.base.seed})\nfigure.show()\n",
    )


def _over_the_bound(
    points: Mapping[Cell, Point], found: Mapping[Cell, Summary]
) -> dict[Cell, float]:
    floors = {cell: lower.worst_case(points[cell].setting.problem.true_task) for cell in found}
    return {cell: found[cell].budget_mean / floor for cell, floor in floors.items() if floor}


def _finding(grid: Grid, method: Method, crossings: Sequence[float | None]) -> str:
    known = [(level, dim) for level, dim in zip(grid.levels, crossings, strict=True) if dim]
    if not known:
        return f"Dimension never doubles the budget of {name_of(method)} here"
    ends = (
        f"d ≈ {number(float(f'{dim:.2g}'))} for {grid.rows.symbol} = {level:,}"
        for level, dim in dict.fromkeys((known[0], known[-1]))
    )
    return f"{name_of(method)}: dimension has doubled the budget by {', and by '.join(ends)}"


def _here(grid: Grid, problem: Problem | None) -> list[Trace]:
    if not problem:
        return []
    marker = {"size": 12, "color": "#fff", "line": {"color": "#111", "width": 2}}
    at = {"x": [problem.dim], "y": [getattr(problem, grid.rows.name)], "hoverinfo": "skip"}
    return [
        {
            "type": "scatter",
            "mode": "markers",
            "name": "The sidebar's setting",
            "marker": marker,
            "meta": {"screen": True},
            **at,
        }
    ]
