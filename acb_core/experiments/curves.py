"""Curves of the budget against one setting, and their comparison with the theorems' rates."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bounds import upper
from acb_core.bounds.rates import rates
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.problems import parameters
from acb_core.problems.parameters import Parameter
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError

Results = Mapping[Point, Summary]

GROUPS_AND_ARMS = replace(parameters.GROUPS, key="groups-and-arms")
"""K varies, and N grows with it, so that the groups keep their size."""
AXES = (
    parameters.DIM,
    parameters.ARMS,
    parameters.GROUPS,
    GROUPS_AND_ARMS,
    parameters.GAP,
    parameters.DELTA,
    parameters.BALANCE,
    parameters.SHRINK,
)
USUAL_POINTS = 10
MOST_GROWTH = 5
"""When N grows with K, it may pass the end of its slider, up to this many times its own value."""
MOST_SLOW_DIM = 10**4
"""A user's function is given all d values of each mean, so it is slow to simulate beyond this."""


@dataclass(frozen=True)
class Curve:
    """One method's points along an axis."""

    method: Method
    axis: Parameter
    points: dict[float, Point]
    skipped: dict[float, str] = field(default_factory=dict)
    """Why a value has no point."""

    @classmethod
    def along(cls, base: Setting, axis: Parameter, values: Iterable[float], trials: int) -> "Curve":
        points, skipped = {}, {}
        for value in values:
            try:
                points[value] = Point(moved(base, axis, value), trials)
            except InputError as error:
                skipped[value] = str(error)
        return cls(base.method, axis, points, skipped)

    @property
    def problems(self) -> list[Problem]:
        return [point.setting.problem for point in self.points.values()]

    def measured(self, results: Results) -> dict[float, Summary]:
        """The points measured so far that pulled at all, which a log axis can show."""
        found = {x: results[point] for x, point in self.points.items() if point in results}
        return {x: summary for x, summary in found.items() if summary.budget_mean > 0}

    def rate(self, name: str, xs: Iterable[float]) -> list[float]:
        """Zero where it does not apply."""
        tasks = (self.points[x].setting.problem.true_task for x in xs)
        return [rates(task)[name].value or 0.0 for task in tasks]

    def over_rate(self, name: str, results: Results) -> dict[float, float]:
        """The measured means divided by a rate, where that rate applies."""
        found = self.measured(results)
        pairs = zip(found, self.rate(name, found), strict=True)
        return {x: found[x].budget_mean / rate for x, rate in pairs if rate}

    def fitted_constant(self, name: str, results: Results) -> float | None:
        """The constant that brings a rate closest to the measured means, on a log scale."""
        ratios = list(self.over_rate(name, results).values())
        return float(np.exp(np.log(ratios).mean())) if ratios else None


def moved(setting: Setting, axis: Parameter, value: float) -> Setting:
    """The setting at another place on an axis."""
    if axis is not GROUPS_AND_ARMS:
        return setting.but(**{axis.name: value})
    problem = setting.problem
    growth = axis.check(value) / problem.n_groups
    return setting.but(
        n_groups=value,
        n_arms=round(problem.n_arms * growth),
        balance=problem.balance and problem.balance / growth,
    )


def predicted_budget(setting: Setting) -> float | None:
    """The mean that the plan of ACB with exact sizes predicts. No other method makes one."""
    method = setting.method
    if not method.tags.follows_acb_plan or method.max_budget:
        return None
    return upper.predicted_mean(setting.problem, str(method.sizes)).value


def position(setting: Setting, axis: Parameter) -> float:
    """Where a setting lies on an axis; for θ, the smallest group's actual share."""
    value: float = getattr(
        setting.method if axis is parameters.SHRINK else setting.problem.true_task, axis.name
    )
    return value


def usual_values(setting: Setting, axis: Parameter, methods: Iterable[Method] = ()) -> list[float]:
    """Some of the slider's stops that make a possible problem, with both ends."""
    found, stops = set(), list(axis.stops)
    if axis is parameters.DIM and any(method.entry.is_own for method in methods):
        stops = [stop for stop in stops if stop <= max(MOST_SLOW_DIM, setting.problem.dim)]
    if axis is GROUPS_AND_ARMS:
        n_arms, n_groups = setting.problem.n_arms, setting.problem.n_groups
        most_arms = max(parameters.ARMS.stops[-1], MOST_GROWTH * n_arms)
        stops = [stop for stop in stops if stop * n_arms <= most_arms * n_groups]
    for stop in stops:
        with suppress(InputError):
            found.add(position(moved(setting, axis, stop), axis))
    values = sorted(found or {position(setting, axis)})
    picks = np.linspace(0, len(values) - 1, USUAL_POINTS).round().astype(int)
    return sorted({position(setting, axis), *(values[at] for at in picks)})
