"""A grid of settings as tiles, with the theory's boundary between the regimes."""

from collections.abc import Mapping, Sequence
from math import log10

import numpy as np

from acb_core.bounds.rates import boundary
from acb_core.experiments.maps import Cell, Grid
from acb_core.plots import palette
from acb_core.plots.chart import Figure
from acb_core.plots.parts import PlotlyTrace, figure, log_axis
from acb_core.problems.parameters import DIM
from acb_core.problems.problem import describe_sweep
from acb_core.support.arrays import Floats


def map_settings(grid: Grid) -> str:
    top_row = [grid.setting((len(grid.levels) - 1, column)).problem for column in (0, -1)]
    fixed = describe_sweep(top_row, DIM.symbol + grid.rows.symbol)
    return f"{fixed}; balanced groups; seed {grid.base.seed}"


def tiled(
    grid: Grid,
    values: Floats,
    hover: Mapping[Cell, str],
    style: PlotlyTrace,
    over: list[PlotlyTrace],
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
        **style,
        "meta": {"clickable": True, "levels": grid.levels, "dims": grid.dims, **style["meta"]},
    }
    problems = [grid.setting((row, 0)).problem for row in range(len(grid.levels))]
    crossings = [boundary(each.n_arms, each.n_groups, each.delta) for each in problems]
    theory = boundary_line(
        "d = N·log(N/δ)/K (theory)", crossings, grid.levels, palette.MAP_INK, "dash"
    )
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


def boundary_line(
    name: str, dims: Sequence[float | None], levels: Sequence[int], colour: str, dash: str
) -> PlotlyTrace:
    line = {"color": colour, "width": 3 if dash == "solid" else 2, "dash": dash}
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": dims,
        "y": levels,
        "line": line,
        "hoverinfo": "skip",
    }
