"""Compares a user's bound with measurements, to find its constant and any wrong exponent."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real

import numpy as np

from acb_core.bounds.formula import Formula
from acb_core.experiments import batch
from acb_core.experiments.curves import MOST_SLOW_DIM, Curve, Results, position
from acb_core.experiments.summary import Summary
from acb_core.problems import parameters
from acb_core.problems.parameters import Parameter
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError
from acb_core.support.phrases import number, quoted

PROBE_POINTS = 4
PROBE_RUNS, SLOW_PROBE_RUNS = 50, 3
"""The runs per point, for methods that can and that cannot be simulated in batches."""
STEADY = 1.5
"""A ratio that varies by less than this factor does not drift."""

Probes = dict[Parameter, Curve]
"""For each setting, a short curve along which only that setting varies."""


@dataclass(frozen=True)
class Conjecture:
    name: str
    function: Callable[[Problem], float]

    @classmethod
    def of(cls, name: object, given: object) -> "Conjecture":
        if isinstance(given, str):
            return cls(str(name), Formula.parse(given))
        if not callable(given):
            raise InputError(
                f"The bound {quoted(name)} must be a formula, or a function of the problem."
            )
        return cls(str(name), given)

    def value(self, problem: Problem) -> float | None:
        """None unless it is a positive number, which a log axis can show."""
        found: object = self.function(problem)
        if found is not None and not isinstance(found, Real):
            raise InputError(
                f"The bound {quoted(self.name)} returned {quoted(found)}, not a number."
            )
        return float(found) if found is not None and 1e-100 < float(found) < 1e100 else None

    def ratios(self, curve: Curve, results: Results) -> dict[float, float]:
        """The measured means over the bound, by their place on the curve's axis."""
        return {
            x: summary.budget_mean / value
            for x, summary in curve.measured(results).items()
            if (value := self.value(curve.points[x].setting.problem))
        }

    def verdict(self, shown: Curve, probes: Probes, results: Results) -> str:
        """Say which constant the bound needs, and which setting changes that constant most."""
        if not any(self.value(point.setting.problem) for point in shown.points.values()):
            return "The formula is not a positive number at any of these points."
        if not (ratios := list(self.ratios(shown, results).values())):
            return ""
        constants = f"On this chart, the measured budget is {_span(ratios)} times your formula."
        along = {axis: self.ratios(curve, results) for axis, curve in probes.items()}
        along = {axis: found for axis, found in along.items() if len(found) > 1}
        if not along:
            return constants
        every = [ratio for found in along.values() for ratio in found.values()]
        constants += f" With {len(along)} settings varied, it is {_span(every + ratios)} times."
        spreads = {axis: _spread(found.values()) for axis, found in along.items()}
        if (spread := max(spreads.values())) < STEADY:
            symbols = ", ".join(each.symbol for each in along)
            return (
                f"{constants} This ratio stays within a factor of {spread:.2f} along each of "
                f"{symbols}, so the formula seems to have the right form."
            )
        drifting = [
            axis
            for axis, found in along.items()
            if spreads[axis] >= STEADY
            and not _could_be_constant(found, probes[axis].measured(results))
        ]
        axis = max(drifting or spreads, key=spreads.__getitem__)
        changes = (
            f"The ratio changes most along {axis.symbol}, by a factor of {number(spreads[axis])}."
        )
        if not drifting:
            return (
                f"{constants} {changes} That may be chance, because the runs are few, and one "
                "constant lies in all their 95% intervals."
            )
        (start, stop), power = _steepest(along[axis])
        return (
            f"{constants} {changes} Between {axis.symbol} = "
            f"{number(start)} and {number(stop)}, it grows like {axis.symbol} to the power "
            f"{'+' if power > 0 else '−'}{abs(power):.2f}."
        )


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys([number(min(values)), number(max(values))]))


def _spread(values: Iterable[float]) -> float:
    ordered = sorted(values)
    return ordered[-1] / ordered[0]


def _could_be_constant(ratios: dict[float, float], found: dict[float, Summary]) -> bool:
    """Whether the 95% intervals of all the ratios have a value in common."""
    intervals = np.array(
        [np.divide(found[x].budget_interval, found[x].budget_mean) * ratios[x] for x in ratios]
    )
    return bool(intervals[:, 0].max() <= intervals[:, 1].min())


def _steepest(ratios: dict[float, float]) -> tuple[tuple[float, float], float]:
    slopes = {
        (start, stop): math.log(ratios[stop] / ratios[start]) / math.log(stop / start)
        for start, stop in pairwise(sorted(ratios))
    }
    return max(slopes.items(), key=lambda each: abs(each[1]))


def probes_around(setting: Setting) -> Probes:
    """A few points along each of N, K, d, Δ, δ and θ, with the other settings as they are.

    Δ stays under σ. Above it one pull per arm soon suffices, and every formula would drift.
    """
    problem = setting.problem
    quick = batch.applies(problem, setting.method)
    n_arms, n_groups = problem.n_arms, problem.n_groups
    ranges: dict[Parameter, tuple[float, float]] = {
        parameters.ARMS: (2 * n_groups, max(2000 if quick else 300, 4 * n_groups)),
        parameters.GROUPS: (2, max(min(n_arms // 2, 50 if quick else 15), 2)),
        parameters.DIM: (1, 10**6 if quick else MOST_SLOW_DIM),
        parameters.GAP: (problem.sigma / 10, problem.sigma),
        parameters.DELTA: (1e-10, 0.1),
        parameters.BALANCE: (1 / n_arms, 1 / n_groups),
    }
    runs = PROBE_RUNS if quick else SLOW_PROBE_RUNS
    return {
        axis: Curve.along(
            setting, axis, _places(setting, axis, np.geomspace(*ends, PROBE_POINTS).tolist()), runs
        )
        for axis, ends in ranges.items()
    }


def _places(setting: Setting, axis: Parameter, values: Sequence[float]) -> list[float]:
    found = set()
    for value in values:
        with suppress(InputError):
            rough = round(value) if axis.kind is int else value
            found.add(position(setting.but(**{axis.name: rough}), axis))
    return sorted(found)
