"""A map of settings over d and one of K or N."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from acb_core.algorithms.method import Method
from acb_core.bounds.rates import boundary
from acb_core.experiments.curves import Results, thinned
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.problems import parameters
from acb_core.problems.parameters import Parameter
from acb_core.runs.setting import Setting
from acb_core.runs.simulation import caveat_for
from acb_core.support.errors import InputError

DIMS = tuple(10**power for power in range(7))
_ROWS = {
    parameters.GROUPS: (2, 4, 8, 15, 30, 50, 100),
    parameters.ARMS: (10, 20, 40, 100, 200, 500, 1000),
}
MOST_ROWS = 5


@dataclass(frozen=True)
class Cell:
    row: int
    setting: Setting

    @property
    def dim(self) -> int:
        return self.setting.problem.dim

    @property
    def boundary(self) -> float:
        problem = self.setting.problem
        return boundary(problem.n_arms, problem.n_groups, problem.delta)

    def points(self, methods: Sequence[Method], trials: int) -> list[Point]:
        """A point for each method that is not too large here."""
        found = []
        for method in methods:
            with suppress(InputError):
                found.append(Point(replace(self.setting, method=method), trials))
        return found


def cells(base: Setting, rows: Parameter) -> list[Cell]:
    """The map's cells, with balanced groups and N ≥ 2K, as the lower bounds need."""
    problem = base.problem

    def fits(value: int) -> bool:
        return (
            2 * value <= problem.n_arms
            if rows is parameters.GROUPS
            else value >= 2 * problem.n_groups
        )

    values = [value for value in _ROWS[rows] if fits(value)] or [2 * problem.n_groups]
    plain = {"balance": None, "told_gap": None, "told_groups": None, "max_budget": None}
    return [
        Cell(int(value), base.but(dim=dim, **{rows.name: value}, **plain))
        for value in thinned(values, MOST_ROWS)
        for dim in DIMS
    ]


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
