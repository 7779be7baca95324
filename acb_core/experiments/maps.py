"""A map of settings over d and one of K or N."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count, product
from math import gcd, log, log10

import numpy as np

from acb_core.algorithms.method import Method, every_method
from acb_core.experiments import batch
from acb_core.experiments.curves import Results, predicted_budget
from acb_core.experiments.effort import Effort
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.problems.parameters import ARMS, DIM, GROUPS, Parameter
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.runs.simulation import caveat_for
from acb_core.support.arrays import Floats
from acb_core.support.errors import InputError

Cell = tuple[int, int]
"""Its row and its column."""

FINE, COARSE = (17, 25), (5, 7)
"""Rows and columns. Only ACB on many runs at once is quick enough for the fine map."""
MOST_GROUPS = 50
"""Unless the setting has more. Rows beyond it would take most of the time."""
MOST_IN_ROWS = 100
"""Runs per cell. With more, a cell fills its own batches."""
CONTEST_RUNS, BASELINE_RUNS = 3, 10
"""Runs per cell in a contest, for a method that stops by itself and for one that does not."""
COSTLY = 2
"""Dimension starts to cost where it has multiplied the budget by this. There the lower rate's two
terms are equal."""


@dataclass(frozen=True)
class Grid:
    """Its cells have balanced groups and N ≥ 2K, as the lower bounds need."""

    base: Setting
    rows: Parameter
    levels: tuple[int, ...]
    dims: tuple[int, ...]

    @classmethod
    def around(cls, setting: Setting, rows: Parameter, shape: tuple[int, int]) -> "Grid":
        problem = setting.problem
        low, high = (
            (2, min(problem.n_arms // 2, max(MOST_GROUPS, problem.n_groups)))
            if rows is GROUPS
            else (2 * problem.n_groups, ARMS.stops[-1])
        )
        levels = _spread(low, max(int(high), low), shape[0])
        plain = dict.fromkeys(("balance", "told_gap", "told_groups", "max_budget"))
        base = setting.but(dim=1, **{rows.name: levels[0]}, **plain)
        return cls(base, rows, levels, _spread(1, int(DIM.stops[-1]), shape[1]))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.levels), len(self.dims)

    @property
    def cells(self) -> list[Cell]:
        return list(product(range(len(self.levels)), range(len(self.dims))))

    def setting(self, cell: Cell) -> Setting:
        return self.base.but(dim=self.dims[cell[1]], **{self.rows.name: self.levels[cell[0]]})


def _spread(low: int, high: int, wanted: int) -> tuple[int, ...]:
    """So many whole numbers, if there are that many, evenly on a log scale."""
    tries = (np.unique(np.geomspace(low, high, n).round().astype(int)) for n in count(wanted))
    return tuple(
        next(found for found in tries if len(found) >= min(wanted, high - low + 1)).tolist()
    )


@lru_cache(maxsize=64)
def points_of(grid: Grid, method: Method, trials: int) -> dict[Cell, Point]:
    """For each cell that is not too large. Rows far apart come first, then those between.

    Where ACB runs in batches, the cells of a row share them.
    """
    last, points = len(grid.levels) - 1, dict[Cell, Point]()
    for row in sorted(range(last + 1), key=lambda at: -gcd(0 if at == last else at, 8)):
        own = {}
        with suppress(InputError):
            start = replace(grid.setting((row, 0)), method=method)
            for column, dim in enumerate(grid.dims):
                with suppress(InputError):
                    own[row, column] = Point(
                        replace(start, problem=start.problem.but(dim=dim)), trials
                    )
        if trials <= MOST_IN_ROWS and all(Effort(point).batched for point in own.values()):
            dims = tuple(grid.dims[column] for _, column in own)
            own = {cell: point.in_row(dims) for cell, point in own.items()}
        points |= own
    return points


def grid_for(setting: Setting, rows: Parameter) -> Grid:
    fine = Grid.around(setting, rows, FINE)
    quick = batch.applies(fine.base.problem, fine.base.method)
    return fine if quick else Grid.around(setting, rows, COARSE)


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
        points = points_of(grid, grid.base.method, trials)
        method = grid.base.method
        other = Method("acb", "exact" if method.sizes == "proof" else "proof")
        wanted, inner = getattr(here, grid.rows.name), grid.levels[1:-1] or grid.levels
        nearest = min(inner, key=lambda level: abs(log10(level / wanted)))
        levels = tuple(sorted({grid.levels[0], nearest, grid.levels[-1]}))
        few = Grid(replace(grid.base, method=other), grid.rows, levels, grid.dims[::2])
        quick = all(Effort(point).batched for point in points.values())
        return cls(grid, points, few, points_of(few, other, trials) if quick else {})

    @property
    def every_point(self) -> list[Point]:
        return [*self.points.values(), *self.other_points.values()]


def predicted(grid: Grid, points: Mapping[Cell, Point]) -> dict[Cell, float]:
    """The plans' own predictions on a sparse lattice, where they make any. It is quick."""
    rows, columns = (
        np.linspace(0, n - 1, k).round().astype(int).tolist()
        for n, k in zip(grid.shape, (2, 5), strict=True)
    )
    settings = {cell: points[cell].setting for cell in product(rows, columns) if cell in points}
    return {cell: value for cell, each in settings.items() if (value := predicted_budget(each))}


def filled(shape: tuple[int, int], known: Mapping[Cell, float]) -> Floats:
    """Each cell's value, or for now one interpolated along its row, and then between the rows."""
    logs = np.full(shape, np.nan)
    for cell, value in known.items():
        logs[cell] = log(value)
    for line in (*logs, *logs.T):
        if len(at := np.flatnonzero(np.isfinite(line))):
            line[:] = np.interp(np.arange(len(line)), at, line[at])
    return np.asarray(np.exp(logs))


def crossing(dims: Sequence[int], prices: Floats) -> float | None:
    """The d from which a row's budget stays over COSTLY times that at d = 1."""
    if not prices[-1] >= COSTLY:
        return None
    last = int(np.flatnonzero(prices < COSTLY)[-1])
    pair = slice(last, last + 2)
    return float(np.exp(np.interp(np.log(COSTLY), np.log(prices[pair]), np.log(dims[pair]))))


@dataclass(frozen=True)
class Doubling:
    """The d at which a row's budget has doubled, and the ends of its approximate 95% interval."""

    dim: float
    low: float
    high: float


def doublings(grid: Grid, found: Mapping[Cell, Summary]) -> dict[int, Doubling]:
    """By level, for the rows whose measured cells reach that far."""
    result = {}
    for row, level in enumerate(grid.levels):
        own = {dim: found[row, at] for at, dim in enumerate(grid.dims) if (row, at) in found}
        if grid.dims[0] not in own or len(own) < 2:
            continue
        means, tops = np.array([(s.budget_mean, s.budget_interval[1]) for s in own.values()]).T
        margins = np.hypot(tops / means - 1, tops[0] / means[0] - 1)  # both means are uncertain
        margins[0] = 0
        dim, low, high = (
            crossing(list(own), means / means[0] * np.exp(side * margins)) for side in (0, 1, -1)
        )
        if dim and low:
            result[level] = Doubling(dim, low, high or grid.dims[-1])
    return result


@dataclass(frozen=True)
class Contest:
    """The built-in methods on a coarse grid: those that stop by themselves, or the baselines."""

    grid: Grid
    hindsight: bool
    rivals: list[dict[Cell, Point]]
    """For each method, its points."""

    @classmethod
    def around(cls, setting: Setting, rows: Parameter, hindsight: bool) -> "Contest":
        """It leaves out the sizes that do not suit the noise, and the slowest methods."""
        grid = Grid.around(replace(setting, method=Method()), rows, COARSE)
        methods = [
            method
            for method in every_method()
            if method.entry.stops_itself != hindsight
            and method.sizes in (None, grid.base.method.sizes)
            and method.clusterer != "kmeans-50"
            and method.entry.needs_sigma
        ]
        trials = BASELINE_RUNS if hindsight else CONTEST_RUNS
        return cls(grid, hindsight, [points_of(grid, method, trials) for method in methods])

    @property
    def every_point(self) -> list[Point]:
        return [point for points in self.rivals for point in points.values()]

    def entrants(self, cell: Cell) -> list[Point]:
        return [points[cell] for points in self.rivals if cell in points]

    def best_setting(self, cell: Cell, results: Results) -> Setting:
        """A cell with its winner so far, or else with ACB. A baseline gets its winning budget."""
        ranked = ranking(self.entrants(cell), results)
        if not ranked:
            return self.grid.setting(cell)
        budget = results[ranked[0]].budget_max if self.hindsight else None
        return ranked[0].setting.but(max_budget=budget)


def ranking(points: Sequence[Point], results: Results) -> list[Point]:
    """Cheapest first. A few runs cannot show that a method meets δ, so one that failed here is
    left out, unless it was only wrong and has a guarantee or a hindsight budget to vouch for it.
    """

    def counts(point: Point, found: Summary) -> bool:
        vouched = point.hindsight or not caveat_for(point.setting.problem, point.setting.method)
        return not found.unfinished and (vouched or not found.errors)

    sound = [point for point in points if point in results and counts(point, results[point])]
    return sorted(sound, key=lambda point: results[point].budget_mean)
