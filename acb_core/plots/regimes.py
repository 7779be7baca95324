"""The map of one method's budget over d and one of K or N."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import log10
from typing import Any

import numpy as np

from acb_core.algorithms.method import Method, MethodLike, as_method
from acb_core.bounds import lower
from acb_core.bounds.rates import boundary
from acb_core.experiments import batch, maps
from acb_core.experiments.curves import Results
from acb_core.experiments.effort import Effort
from acb_core.experiments.maps import Cell, Doubling, Grid
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.experiments.trials import measure
from acb_core.plots import palette
from acb_core.plots.chart import Chart
from acb_core.plots.measured import describe, missing_runs, name_of
from acb_core.plots.parts import PlotlyTrace
from acb_core.plots.tiles import GRID_NOTE, boundary_line, map_settings, tiled
from acb_core.problems.parameters import ARMS, GROUPS, SEED, Parameter, Seed
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting, with_imports
from acb_core.support.errors import InputError
from acb_core.support.phrases import compact, number

ROWS = {"groups": GROUPS, "arms": ARMS}
_CAPTION = (
    "High dimension begins at the dots, where the measured budget is twice that at d = 1. The "
    "band is an approximate 95% interval. On the dashed line, the lower bound's two terms are "
    "equal without their constants, so it can be off by a factor. Exact sizes are this project's "
    "numbers of pulls. Proof sizes are the paper's, and their large constants hide the cost of "
    f"dimension for longer. {GRID_NOTE}"
)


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
            "A map needs a problem that is not made from data, rows='groups' or 'arms', and "
            "show='price' or 'ratio'."
        )
    grid = grid_for(Setting(problem, as_method(method), SEED.check(seed)), ROWS[rows])
    plan = MapPlan.of(grid, trials, problem)
    results = dict(zip(plan.every_point, list(measure(plan.every_point)), strict=True))
    return budget_map(plan, results, show, problem, on_a_page=False).as_plotly()


def grid_for(setting: Setting, rows: Parameter) -> Grid:
    fine = Grid.around(setting, rows, maps.FINE)
    quick = batch.applies(fine.base.problem, fine.base.method)
    return fine if quick else Grid.around(setting, rows, maps.COARSE)


@dataclass(frozen=True)
class MapPlan:
    """A map's cells, and a few rows of ACB with other sizes, for their boundary alone."""

    grid: Grid
    points: Mapping[Cell, Point]
    other_grid: Grid
    other_points: Mapping[Cell, Point]

    @classmethod
    def of(cls, grid: Grid, trials: int, here: Problem) -> "MapPlan":
        """The other sizes get the first and the last row, and the inner one nearest to `here`."""
        points = maps.points_of(grid, grid.base.method, trials)
        method = grid.base.method
        other = Method("acb", "exact" if method.sizes == "proof" else "proof")
        wanted, inner = getattr(here, grid.rows.name), grid.levels[1:-1] or grid.levels
        nearest = min(inner, key=lambda level: abs(log10(level / wanted)))
        levels = tuple(sorted({grid.levels[0], nearest, grid.levels[-1]}))
        few = Grid(replace(grid.base, method=other), grid.rows, levels, grid.dims[::2])
        quick = all(Effort(point).batched for point in points.values())
        return cls(grid, points, few, maps.points_of(few, other, trials) if quick else {})

    @property
    def every_point(self) -> list[Point]:
        return [*self.points.values(), *self.other_points.values()]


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
    if finished:
        finding, interval = _finding(grid, lines, here)
        title = f"So far: {finding}" if missing else finding
    return Chart(
        title,
        tiled(grid, np.log10(values), hover, style, [*over, _here(grid, here)], 440),
        f"Click a cell to play it. {_CAPTION}" if on_a_page else _CAPTION,
        f"{name_of(method)}; {map_settings(grid)}; {runs} runs per cell{interval}",
        _code(Setting(here, grid.base.asked, grid.base.seed), grid.rows, show, runs),
        missing,
    )


def _boundary(method: Method, line: Mapping[int, Doubling]) -> list[PlotlyTrace]:
    colour = palette.RED if method.sizes == "proof" else palette.PURPLE  # blue would not show
    levels, found = list(line), list(line.values())
    name = f"{name_of(method)} (measured)"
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


def _code(setting: Setting, rows: Parameter, show: str, runs: int) -> str:
    return with_imports(
        f"# The map sweeps {rows.name} and dim.\n"
        f"problem = {setting.problem_code()}\nmethod = {setting.method_code()}\n"
        f"figure = acb_core.plot_regimes(problem, method, {rows.key!r}, {show!r}, "
        f"trials={runs}, seed={setting.seed})\n"
    )


def _over_the_bound(points: Mapping[Cell, Point], means: Mapping[Cell, float]) -> dict[Cell, float]:
    bounds = {cell: lower.worst_case(points[cell].setting.problem.true_task) for cell in means}
    return {cell: means[cell] / bound for cell, bound in bounds.items() if bound}


def _finding(
    grid: Grid, lines: Mapping[Method, Mapping[int, Doubling]], here: Problem
) -> tuple[str, str]:
    """Where each line crosses the row of `here`, and their intervals in that row."""
    (method, own), *_ = lines.items()
    if not own:
        return f"Dimension never doubles the budget of {name_of(method)} here", ""
    level = min(max(getattr(here, grid.rows.name), min(own)), max(own))

    def place(line: Mapping[int, Doubling], which: str = "dim") -> float:
        dims = [getattr(each, which) for each in line.values()]
        return float(np.exp(np.interp(np.log(level), np.log(list(line)), np.log(dims))))

    def rounded(dim: float) -> str:
        return number(float(f"{dim:.2g}"))

    problem = grid.base.but(**{grid.rows.name: level}).problem
    theory = boundary(problem.n_arms, problem.n_groups, problem.delta)
    crossing = {each: line for each, line in lines.items() if min(line) <= level <= max(line)}
    whose = {
        each: f"with {each.sizes} sizes" if len(lines) > 1 else f"for {name_of(each)}"
        for each in crossing
    }
    places = " and ".join(
        f"{rounded(place(line))} {whose[each]}" for each, line in crossing.items()
    )
    intervals = ", and ".join(
        f"{rounded(place(line, 'low'))} to {rounded(place(line, 'high'))} {whose[each]}"
        for each, line in crossing.items()
    )
    return (
        f"For {grid.rows.symbol} = {level:,}, high dimension begins at d ≈ {places}; "
        f"theory suggests {rounded(theory)}",
        f". With 95% confidence, the budget doubles at d = {intervals}",
    )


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
