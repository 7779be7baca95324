"""The map of one method's budget over d and one of K or N."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import log10
from typing import Any

import numpy as np

from acb_core.algorithms.method import Method, MethodLike, as_method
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
from acb_core.problems.parameters import ARMS, GROUPS, SEED, Parameter, Seed
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting, with_imports
from acb_core.support.errors import InputError
from acb_core.support.phrases import compact, number

ROWS = {"groups": GROUPS, "arms": ARMS}


def plot_regimes(
    problem: Problem,
    method: MethodLike = None,
    rows: str = "groups",
    show: str = "price",
    trials: int = 10,
    seed: Seed = 0,
) -> Any:
    """Map a method's budget over d and either K or N, to show where dimension starts to cost.

    Every cell has balanced groups and N ≥ 2K. The boundary on the map is measured, so it is rough
    if there are few runs per cell.

    Parameters
    ----------
    problem : Problem
        It gives the settings that do not vary. It cannot come from data or from your own centres.
    method : Method, str or callable, optional
        A `Method`, a name such as "certify" or "acb-proof", or your own function. By default, ACB.
    rows : {"groups", "arms"}, default "groups"
        Whether the vertical axis is K or N.
    show : {"price", "ratio"}, default "price"
        What the colour shows. "price" is the budget divided by the budget at d = 1. "ratio" is the
        budget divided by the lower bound.
    trials : int, default 10
        The number of runs per cell.
    seed : int, numpy.random.Generator or None, default 0
        The same whole number gives the same random choices. With a generator, that number is drawn
        from it. With None, it is new each time.

    Returns
    -------
    plotly.graph_objects.Figure
        It is as wide as one column of a paper, and has no heading. ``figure.layout.meta`` holds
        its "finding" and its "caption".

    Examples
    --------
    >>> from acb_core import Problem, plot_regimes
    >>> figure = plot_regimes(Problem(n_arms=6, n_groups=2), "pairwise", trials=1)
    >>> sorted(figure.layout.meta)
    ['caption', 'finding']
    """
    if rows not in ROWS or show not in ("price", "ratio") or getattr(problem, "data", None):
        raise InputError(
            "A map needs made-up centres, rows groups or arms, and show price or ratio."
        )
    grid = grid_for(Setting(problem, as_method(method), SEED.check(seed)), ROWS[rows])
    points = maps.points_of(grid, grid.base.method, trials)
    results = dict(zip(points.values(), list(measure(list(points.values()))), strict=True))
    return budget_map(grid, points, results, show, problem).as_plotly()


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
    here: Problem,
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
        _finding(grid, method, crossings, getattr(here, grid.rows.name))
        if len(found) == len(points)
        else f"Where dimension starts to cost {name_of(method)}",
        tiled(grid, np.log10(values), hover, style, [doubled, _here(grid, here)]),
        "Left of the measured line the budget has not doubled; far right of it, it grows as √d. "
        "The theory's line is where the lower rate's two terms are equal, and a method's constants "
        f"can move its own far from that. {GRID_NOTE}",
        f"{name_of(method)}; {map_settings(grid)}; {runs} runs a cell",
        _code(replace(grid.base, problem=here), grid.rows, show, runs),
    )


def _code(setting: Setting, rows: Parameter, show: str, runs: int) -> str:
    return with_imports(
        f"# The map sweeps {rows.name} and dim.\n"
        f"problem = {setting.problem_code()}\nmethod = {setting.method_code()}\n"
        f"figure = acb_core.plot_regimes(problem, method, {rows.key!r}, {show!r}, "
        f"trials={runs}, seed={setting.seed})\n"
    )


def _over_the_bound(
    points: Mapping[Cell, Point], found: Mapping[Cell, Summary]
) -> dict[Cell, float]:
    floors = {cell: lower.worst_case(points[cell].setting.problem.true_task) for cell in found}
    return {cell: found[cell].budget_mean / floor for cell, floor in floors.items() if floor}


def _finding(grid: Grid, method: Method, crossings: Sequence[float | None], level: int) -> str:
    """Where the measured line passes the chosen level of the rows, or the nearest that it does."""
    known = {row: dim for row, dim in zip(grid.levels, crossings, strict=True) if dim}
    if not known:
        return f"Dimension never doubles the budget of {name_of(method)} here"
    level = min(max(level, min(known)), max(known))
    dim = np.exp(np.interp(np.log(level), np.log(list(known)), np.log(list(known.values()))))
    return (
        f"At {grid.rows.symbol} = {level:,}, dimension has doubled the budget of {name_of(method)} "
        f"by d ≈ {number(float(f'{dim:.2g}'))}"
    )


def _here(grid: Grid, problem: Problem) -> Trace:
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
