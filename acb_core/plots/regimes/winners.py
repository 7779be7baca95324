"""The map of the cheapest method."""

from collections.abc import Mapping

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.experiments.curves import Results
from acb_core.experiments.maps import BASELINE_RUNS, CONTEST_RUNS, Cell, Contest, Grid, ranking
from acb_core.experiments.point import Point
from acb_core.plots import palette
from acb_core.plots.chart import Chart
from acb_core.plots.measured import missing_runs
from acb_core.plots.parts import PlotlyTrace
from acb_core.plots.regimes import code
from acb_core.plots.regimes.tiles import map_settings, tiled
from acb_core.problems.problem import Problem
from acb_core.runs.simulation import caveat_for
from acb_core.support.phrases import compact, counted

_OPACITY = 0.55


def winner_map(contest: Contest, results: Results, here: Problem) -> Chart:
    """The cheapest method of each cell, with its budget."""
    grid = contest.grid
    if contest.hindsight:
        title = "The cheapest baseline, found with hindsight"
        meaning = f"the least budget that met δ on {BASELINE_RUNS} runs, found with hindsight"
        caption = "Nobody could know these budgets in advance."
    else:
        title = "The cheapest method that stops by itself"
        meaning = f"the least mean budget over {CONTEST_RUNS} runs of a method that stops by itself"
        caption = "Point at a cell to see the other methods."
    if missing := missing_runs(contest.every_point, results):
        title = f"So far: {title}"
        missing += ", so the winner may change in the cells with a question mark"
    ranked = {cell: ranking(contest.entrants(cell), results) for cell in grid.cells}
    best = {cell: points[0] for cell, points in ranked.items() if points}
    winners = {point.setting.method: _name(point) for point in best.values()}

    places = np.full(grid.shape, np.nan)  # on the scale of colours
    texts = dict.fromkeys(grid.cells, "")
    cells: list[list[tuple[str, float | None]]]
    cells = [[("no winner", None) for _ in grid.dims] for _ in grid.levels]
    for cell in grid.cells:
        if point := best.get(cell):
            method, budget = point.setting.method, results[point].budget_mean
            places[cell] = list(winners).index(method) + 0.5
            texts[cell] = compact(budget)
            cells[cell[0]][cell[1]] = winners[method], budget
        if missing_runs(contest.entrants(cell), results):
            texts[cell] += "?"
    hover = {cell: _standings(contest, cell, ranked[cell], results) for cell in grid.cells}
    style = _coloured_by(list(winners)) | {"meta": {"cells": cells}}
    over = [_written(grid, texts), *map(_legend_entry, winners, winners.values())]
    figure = tiled(grid, places, hover, style, over, 380)
    figure["layout"]["yaxis"] |= {"tickvals": grid.levels, "tickformat": ","}
    return Chart(
        title,
        figure,
        f"{caption} A question mark means that some of a cell's runs are missing.",
        f"Each cell gives {meaning}; {map_settings(grid)}",
        code.of_contest(contest, here),
        missing,
    )


def _name(point: Point) -> str:
    """A method with no guarantee may be the cheapest only because it takes more risk than δ."""
    problem, method = point.setting.problem, point.setting.method
    unproved = caveat_for(problem, method) and not point.hindsight
    return f"{method.title} (no guarantee)" if unproved else method.title


def _written(grid: Grid, texts: Mapping[Cell, str]) -> PlotlyTrace:
    """On log axes, a heatmap's own text would not be in the middle of its cell."""
    return {
        "type": "scatter",
        "mode": "text",
        "x": [grid.dims[column] for _, column in texts],
        "y": [grid.levels[row] for row, _ in texts],
        "text": list(texts.values()),
        "textfont": {"color": palette.INK},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _standings(contest: Contest, cell: Cell, ranked: list[Point], results: Results) -> str:
    """Every method of a cell, cheapest first, and then those that are not ranked."""
    lines = []
    for point in dict.fromkeys([*ranked, *contest.entrants(cell)]):
        outcome = "not measured"
        if found := results.get(point):
            budget = f"{found.budget_mean:,.0f} pulls" if point in ranked else "left out"
            so_far = " so far" if found.trials < point.trials else ""
            outcome = f"{budget} ({found.errors} of {counted(found.trials, 'run')} failed{so_far})"
        lines.append(f"{_name(point)}: {outcome}")
    return "<br>".join(lines)


def _colour(method: Method) -> str:
    return palette.translucent(palette.method_colour(method), _OPACITY)


def _coloured_by(winners: list[Method]) -> PlotlyTrace:
    """A scale on which the values from i to i + 1 have the colour of winner i."""
    colours = list(map(_colour, winners)) or [palette.GREY]
    scale = [[(at + end) / len(colours), each] for at, each in enumerate(colours) for end in (0, 1)]
    return {
        "name": "cheapest",
        "colorscale": scale,
        "zmin": 0,
        "zmax": len(colours),
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }


def _legend_entry(method: Method, name: str) -> PlotlyTrace:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": [None],
        "y": [None],
        "marker": {"symbol": "square", "size": 12, "color": _colour(method)},
    }
