"""The exponent of a curve, which is its slope on logarithmic axes, over a stretch of one regime."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import log, sqrt

import numpy as np
from scipy.special import stdtrit

from acb_core.bounds.rates import boundary
from acb_core.experiments.curves import Curve, Results
from acb_core.experiments.summary import Summary
from acb_core.problems.parameters import BALANCE, DELTA, GAP
from acb_core.problems.problem import Problem, Task
from acb_core.support.arrays import Floats

LONGEST_STRETCH = 100
"""The ratio of a stretch's ends, unless it would then have fewer than `USUAL_POINTS`."""
USUAL_POINTS, FEWEST_POINTS = 4, 3
_HARDER_WHEN_SMALL = (GAP, DELTA, BALANCE)

Pulls = Callable[[Summary], tuple[float, float]]
"""The mean and the standard deviation of the pulls whose exponent is wanted."""
Rate = Callable[[Task], float | None]


@dataclass(frozen=True)
class Exponent:
    xs: Sequence[float]
    """The points of the stretch."""
    fitted: Sequence[float]
    """The fitted power law at those points."""
    value: float
    margin: float | None = None
    """Half the width of its 95% interval. It covers the chance in the runs, and not any bend."""
    theory: float | None = None
    """The exponent of the theory's rate, fitted at the same points, so its logarithms count."""


def is_high_dimensional(problem: Problem) -> bool:
    return problem.dim > boundary(problem.n_arms, problem.n_groups, problem.delta)


def _regime(problem: Problem) -> tuple[bool, ...]:
    """Above Δ = σ one pull per arm soon suffices, and under N = 2K some groups have one arm."""
    return (
        is_high_dimensional(problem),
        problem.gap > problem.sigma,
        problem.n_arms < 2 * problem.n_groups,
    )


def stretch(curve: Curve) -> list[float]:
    """Points of one regime, as near as they can be to the hard end of the axis.

    That end shows a rate best. A regime with too few points is passed over, if another has more.
    """
    from_the_end = sorted(curve.points, reverse=curve.axis not in _HARDER_WHEN_SMALL)
    regimes = groupby(from_the_end, lambda x: _regime(curve.points[x].setting.problem))
    xs = max(
        (list(own) for _, own in regimes), key=lambda own: min(len(own), FEWEST_POINTS), default=[]
    )
    near = sum(abs(log(x / xs[0])) < log(1.001 * LONGEST_STRETCH) for x in xs)
    return sorted(xs[: max(near, USUAL_POINTS)]) if len(xs) > 1 else []


def _weights(xs: Sequence[float]) -> Floats:
    """The least-squares slope is the sum of the logarithms of the values, with these weights."""
    centred = np.log(xs) - np.log(xs).mean()
    return np.asarray(centred / (centred @ centred))


def power_law(xs: Sequence[float], ys: Sequence[float | None]) -> Exponent | None:
    """Through exact values. None unless each point has a positive value."""
    if len(xs) < 2 or not all(ys):
        return None
    log_xs, log_ys = np.log(xs), np.log(np.array(ys, dtype=float))
    slope = float(_weights(xs) @ (log_ys - log_ys[0]))
    fitted = np.exp(log_ys.mean() + slope * (log_xs - log_xs.mean()))
    return Exponent(xs, fitted.tolist(), slope)


def all_pulls(summary: Summary) -> tuple[float, float]:
    return summary.budget_mean, summary.budget_sd


def measured_exponent(
    curve: Curve, results: Results, rate: Rate | None, pulls: Pulls = all_pulls
) -> Exponent | None:
    """None until the whole stretch is measured, and None if a cap cut any of its runs short."""
    xs, found = stretch(curve), curve.measured(results)
    if not xs or not set(xs) <= found.keys():
        return None
    summaries = [found[x] for x in xs]
    if curve.method.max_budget and any(each.unfinished for each in summaries):
        return None
    means, sds = zip(*map(pulls, summaries), strict=True)
    if not (law := power_law(xs, means)):
        return None
    margin, runs = None, np.array([each.trials for each in summaries])
    if runs.min() > 1 and not summaries[0].hindsight:
        # The standard error of the logarithm of a mean is its relative standard error.
        variance = _weights(xs) ** 2 @ (np.divide(sds, means) ** 2 / runs)
        margin = float(stdtrit(runs.min() - 1, 0.975)) * sqrt(variance)
    tasks = [curve.points[x].setting.problem.true_task for x in xs]
    theory = power_law(xs, list(map(rate, tasks))) if rate else None
    return Exponent(xs, law.fitted, law.value, margin, theory.value if theory else None)
