"""A map of settings over d and one of K or N."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count, product

import numpy as np
from scipy.spatial import QhullError

from acb_core.algorithms.method import Method
from acb_core.experiments.curves import Results
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.problems.parameters import ARMS, DIM, GROUPS, Parameter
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
    """For each cell that is not too large. A sparse lattice comes first, then ever finer ones."""

    def coarseness(cell: Cell) -> int:
        return max(step for step in (1, 2, 4, 8) if not cell[0] % step and not cell[1] % step)

    points = {}
    for cell in sorted(grid.cells, key=coarseness, reverse=True):
        with suppress(InputError):
            points[cell] = Point(replace(grid.setting(cell), method=method), trials)
    return points


def filled(shape: tuple[int, int], known: dict[Cell, float]) -> Floats:
    """Each cell's value, or for now one interpolated from the cells that have theirs."""
    if not known:
        return np.full(shape, np.nan)
    from scipy.interpolate import griddata  # slow to import, and only maps need it

    cells = np.array(list(known))
    logs = np.log(list(known.values()))
    everywhere = tuple(np.indices(shape))
    found = griddata(cells, logs, everywhere, method="nearest")
    with suppress(QhullError):  # the cells so far lie on one line
        between = griddata(cells, logs, everywhere)
        found = np.where(np.isnan(between), found, between)
    return np.asarray(np.exp(found))


def crossing(dims: Sequence[int], prices: Floats) -> float | None:
    """The d from which a row's budget stays over COSTLY times that at d = 1."""
    if not prices[-1] >= COSTLY:
        return None
    last = int(np.flatnonzero(prices < COSTLY)[-1])
    pair = slice(last, last + 2)
    return float(np.exp(np.interp(np.log(COSTLY), np.log(prices[pair]), np.log(dims[pair]))))


def ranking(points: Sequence[Point], results: Results) -> list[tuple[Method, Summary]]:
    """Cheapest first. A few runs cannot show that a method meets δ, so one that failed here is
    left out, unless it was only wrong and has a guarantee or a hindsight budget to vouch for it.
    """

    def counts(point: Point, found: Summary) -> bool:
        vouched = point.hindsight or not caveat_for(point.setting.problem, point.setting.method)
        return not found.unfinished and (vouched or not found.errors)

    sound = [
        (p.setting.method, results[p]) for p in points if p in results and counts(p, results[p])
    ]
    return sorted(sound, key=lambda pair: pair[1].budget_mean)
