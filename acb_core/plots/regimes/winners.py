"""The map of the cheapest method."""

from collections.abc import Mapping

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.experiments.maps import Cell, Grid
from acb_core.experiments.summary import Summary
from acb_core.plots import palette
from acb_core.plots.chart import Chart
from acb_core.plots.regimes.tiles import GRID_NOTE, map_settings, tiled
from acb_core.support.phrases import compact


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
            f"{m.title}: {s.budget_mean:,.0f} ({s.errors} of {s.trials} runs failed)"
            for m, s in ranking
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
        tiled(grid, values, hover, style, key, 380),
        f"{caption} {GRID_NOTE}",
        map_settings(grid),
    )
