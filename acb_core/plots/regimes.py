"""Maps over d and one of K or N, with the theory's boundary between the regimes."""

from collections.abc import Mapping, Sequence
from math import log10
from typing import Any

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bounds import lower
from acb_core.bounds.rates import boundary
from acb_core.experiments import batch, maps
from acb_core.experiments.curves import Results
from acb_core.experiments.maps import Cell, Grid
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.experiments.trials import measure
from acb_core.plots import palette
from acb_core.plots.chart import Chart, Figure
from acb_core.plots.measured import describe, name_of
from acb_core.plots.parts import Trace, figure, log_axis
from acb_core.problems.parameters import ARMS, DIM, GROUPS, Parameter
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.support.arrays import Floats
from acb_core.support.errors import InputError
from acb_core.support.phrases import compact, number

ROWS = {"groups": GROUPS, "arms": ARMS}
_GRID_NOTE = "Where d < K−1, equidistant centres give way to a grid."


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
    doubled = _boundary(
        "The budget has doubled (measured)", crossings, grid.levels, palette.RED, "solid"
    )
    method = grid.base.method.suited(grid.base.problem.noise == "gaussian")
    runs = max((p.trials for p in points.values()), default=1)
    return Chart(
        _finding(grid, method, crossings)
        if len(found) == len(points)
        else f"Where dimension starts to cost {name_of(method)}",
        _map(grid, np.log10(values), hover, style, [doubled, *_here(grid, here)]),
        "Left of the lines, dimension is nearly free; right of them the budget grows as √d. "
        f"The theory's line is where the lower rate's two terms are equal. {_GRID_NOTE}",
        f"{_settings(grid)}; {runs} runs a cell",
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


def winner_map(
    grid: Grid, rankings: Mapping[Cell, list[tuple[Method, Summary]]], title: str, caption: str
) -> Chart:
    """The cheapest method of each cell, with its budget."""
    best = {cell: ranking[0] for cell, ranking in rankings.items() if ranking}
    winners = list(dict.fromkeys(method for method, _ in best.values()))
    values, texts = np.full(grid.shape, np.nan), np.full(grid.shape, "", dtype=object)
    for cell, (method, summary) in best.items():
        values[cell], texts[cell] = winners.index(method) + 0.5, compact(summary.budget_mean)
    hover = {
        cell: "<br>".join(
            f"{m.title}: {s.budget_mean:,.0f} ({s.errors} errors in {s.trials})" for m, s in ranking
        )
        for cell, ranking in rankings.items()
    }
    colours = [palette.translucent(palette.method_colour(each), 0.55) for each in winners] or [
        palette.GREY
    ]
    key = [
        {"type": "scatter", "mode": "markers", "name": method.title, "x": [None], "y": [None],
         "marker": {"symbol": "square", "size": 12, "color": colour}}
        for method, colour in zip(winners, colours, strict=False)
    ]  # fmt: skip
    style = {
        "name": "cheapest",
        "colorscale": [
            [(i + edge) / len(colours), each] for i, each in enumerate(colours) for edge in (0, 1)
        ],
        **{"zmin": 0, "zmax": len(colours), "showscale": False, "xgap": 2, "ygap": 2},
        **{"text": texts.tolist(), "texttemplate": "%{text}", "textfont": {"color": palette.INK}},
    }
    return Chart(
        title,
        _map(grid, values, hover, style, key, 380),
        f"{caption} {_GRID_NOTE}",
        _settings(grid),
    )


def _settings(grid: Grid) -> str:
    problem = grid.base.problem.but(dim=int(DIM.stops[-1]))
    return (
        f"{problem.describe(without='d' + grid.rows.symbol)}; balanced groups; seed "
        f"{grid.base.seed}"
    )


def _map(
    grid: Grid,
    values: Floats,
    hover: Mapping[Cell, str],
    style: Trace,
    over: list[Trace],
    height: int = 500,
) -> Figure:
    xs, ys = _edges(grid.dims), _edges(grid.levels)
    tiles = {
        "type": "heatmap",
        "x": xs,
        "y": ys,
        "z": np.where(np.isfinite(values), values.round(4), None).tolist(),  # type: ignore[call-overload]
        "hovertext": [
            [
                f"{grid.rows.symbol} = {level:,}, d = "
                f"{dim:,}<br>{hover.get((row, column), 'not measured yet')}"
                for column, dim in enumerate(grid.dims)
            ]
            for row, level in enumerate(grid.levels)
        ],
        "hoverinfo": "text",
        "meta": {"clickable": True, "levels": grid.levels, "dims": grid.dims},
        **style,
    }
    problems = [grid.setting((row, 0)).problem for row in range(len(grid.levels))]
    crossings = [boundary(each.n_arms, each.n_groups, each.delta) for each in problems]
    theory = _boundary("d = N·log(N/δ)/K (theory)", crossings, grid.levels, palette.ORANGE, "dash")
    x, y = (
        log_axis(title, edges, 0)
        | {"showgrid": False, "range": [log10(edges[0]), log10(edges[-1])]}
        for title, edges in ((DIM.title, xs), (grid.rows.title, ys))
    )
    return figure([tiles, theory, *over], x, y | {"dtick": "D2"}, height, showlegend=True)


def _edges(values: Sequence[int]) -> list[float]:
    """Half way between neighbours, on a log scale."""
    logs = np.log(values)
    step = np.diff(logs)[[0, -1]] if len(logs) > 1 else (1, 1)
    padded = np.concatenate([[logs[0] - step[0]], logs, [logs[-1] + step[1]]])
    edges: list[float] = np.exp((padded[1:] + padded[:-1]) / 2).tolist()
    return edges


def _boundary(
    name: str, dims: Sequence[float | None], levels: Sequence[int], colour: str, dash: str
) -> Trace:
    line = {"color": colour, "width": 3, "dash": dash}
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": dims,
        "y": levels,
        "line": line,
        "hoverinfo": "skip",
    }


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
