"""Maps over d and one of K or N. A cell's x and y are its column and row, counted from 0."""

from collections.abc import Mapping, Sequence
from math import log10, sqrt
from typing import Any

from acb_core.algorithms.method import Method
from acb_core.bounds import compute_bounds
from acb_core.experiments.maps import DIMS, Cell
from acb_core.experiments.summary import Summary
from acb_core.plots import palette
from acb_core.plots.budgets import describe
from acb_core.plots.parts import Figure, Trace, axis, figure, line, log_axis, measured
from acb_core.problems.parameters import DIM, Parameter
from acb_core.support.phrases import compact, number

HEIGHT = 450
Paint = tuple[float, str, str]
"""A cell's value on the colour scale, its text, and its hover label."""


def _rows(cells: Sequence[Cell]) -> list[int]:
    return sorted({cell.row for cell in cells})


def _map(
    cells: Sequence[Cell],
    rows: Parameter,
    paints: Mapping[Cell, Paint],
    style: Trace,
    key: Sequence[Trace] = (),
) -> Figure:
    levels = _rows(cells)
    grid = [[cell for cell in cells if cell.row == level] for level in levels]

    def layer(part: int, blank: object) -> list[list[Any]]:
        return [[paints[cell][part] if cell in paints else blank for cell in row] for row in grid]

    def hover(cell: Cell) -> str:
        leader = "√d" if cell.dim > cell.boundary else "N·log(N/δ)"
        found = paints[cell][2] if cell in paints else "not measured"
        return f"{rows.symbol} = {cell.row:,}, d = {cell.dim:,}: the {leader} term leads<br>{found}"

    tiles = {
        "type": "heatmap",
        "z": layer(0, None),
        "text": layer(1, ""),
        "texttemplate": "%{text}",
        "hovertext": [list(map(hover, row)) for row in grid],
        "hoverinfo": "text",
        "xgap": 3,
        "ygap": 3,
        "meta": "clickable",
        **style,
    }
    crossings = [log10(row[0].boundary) for row in grid]
    ys = [-0.5, *range(len(levels)), len(levels) - 0.5]
    boundary = line(
        "boundary d = N·log(N/δ)/K",
        [crossings[0], *crossings, crossings[-1]],
        ys,
        palette.RED,
        "dash",
    )
    boundary |= {"hovertemplate": None, "hoverinfo": "skip"}
    halo = boundary | {"line": {"color": "rgba(255,255,255,0.45)", "width": 3}, "showlegend": False}
    fixed = {"showgrid": False, "fixedrange": True}
    x = axis(
        DIM.title,
        tickvals=list(range(len(DIMS))),
        ticktext=list(map(compact, DIMS)),
        range=[-0.5, len(DIMS) - 0.5],
        **fixed,
    )
    y = axis(
        rows.title,
        tickvals=list(range(len(levels))),
        ticktext=list(map(str, levels)),
        range=[ys[0], ys[-1]],
        **fixed,
    )
    above = {"xref": "paper", "yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
    sides = [
        above | {"x": 0, "text": "← N·log(N/δ) leads"},
        above | {"x": 1, "text": "√(dKN·log(N/δ)) leads →"},
    ]
    margin = {"l": 10, "r": 10, "t": 24, "b": 10}
    return figure(
        [tiles, halo, boundary, *key],
        x,
        y,
        HEIGHT,
        annotations=sides,
        margin=margin,
        showlegend=True,
    )


def ratio_map(cells: Sequence[Cell], rows: Parameter, found: Mapping[Cell, Summary]) -> Figure:
    """The measured budget as a multiple of the greater explicit lower bound."""
    paints = {}
    for cell, summary in found.items():
        if (lower := compute_bounds(cell.setting.problem).worst_case_lower) and summary.budget_mean:
            ratio = summary.budget_mean / lower
            label = f"{describe(summary)}<br>lower bound {number(lower)}"
            paints[cell] = log10(ratio), f"{compact(float(f'{ratio:.2g}'))}×", label
    scale = [[0, "#e3eef8"], [0.5, "#7db4e2"], [1, "#17578f"]]
    return _map(cells, rows, paints, {"colorscale": scale, "showscale": False})


def winner_map(
    cells: Sequence[Cell], rows: Parameter, rankings: Mapping[Cell, list[tuple[Method, Summary]]]
) -> Figure:
    """The cheapest method of each cell, with its budget."""
    winners = list(dict.fromkeys(ranking[0][0] for ranking in rankings.values() if ranking))
    paints = {
        cell: (
            winners.index(ranking[0][0]) + 0.5,
            compact(ranking[0][1].budget_mean),
            "<br>".join(
                f"{method.title}: {s.budget_mean:,.0f} ({s.errors} errors in {s.trials})"
                for method, s in ranking
            ),
        )
        for cell, ranking in rankings.items()
        if ranking
    }
    colours = [palette.method_colour(method) for method in winners] or [palette.GREY]
    scale = [
        [(i + edge) / len(colours), colour] for i, colour in enumerate(colours) for edge in (0, 1)
    ]
    key = [
        line(method.title, [-9], [-9], colour)
        | {"mode": "markers", "marker": {"symbol": "square", "size": 12, "color": colour}}
        for method, colour in zip(winners, colours, strict=False)
    ]
    style = {"colorscale": scale, "zmin": 0, "zmax": len(colours), "showscale": False}
    return _map(cells, rows, paints, style | {"textfont": {"color": "#111"}}, key)


def profile_figure(cells: Sequence[Cell], rows: Parameter, found: Mapping[Cell, Summary]) -> Figure:
    """The map's rows as curves of the budget against d."""
    data = []
    for level, colour in zip(_rows(cells), palette.ROWS, strict=False):
        row = {cell.dim: s for cell, s in found.items() if cell.row == level and s.budget_mean}
        name, summaries = f"{rows.symbol} = {level:,}", row.values()
        hover = [f"{name}, d = {dim:,}<br>{describe(s)}" for dim, s in row.items()]
        means, intervals = (
            [s.budget_mean for s in summaries],
            [s.budget_interval for s in summaries],
        )
        data.append(
            measured(
                name, row, means, intervals, hover, colour, any(s.hindsight for s in summaries)
            )
        )
    if ends := [
        s.budget_mean for cell, s in found.items() if cell.dim == DIMS[-1] and s.budget_mean
    ]:
        guide = [min(ends) / 2 * sqrt(dim / DIMS[-1]) for dim in DIMS[-4:]]
        data.append(line("slope of √d", DIMS[-4:], guide, palette.GREY, "dot"))
    heights = [y for trace in data for y in trace["y"]]
    return figure(data, log_axis(DIM.title, DIMS), log_axis("budget (pulls)", heights), HEIGHT)
