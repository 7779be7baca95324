"""The budgets at which methods are stopped, to see how often their guesses are exact by then."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from math import ceil, floor, log10

from acb_core.bounds.sharp import sharp
from acb_core.experiments.point import Point
from acb_core.experiments.summary import Summary
from acb_core.problems.parameters import MOST_PULLS
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.sizes import exact, plan_for
from acb_core.support.errors import InputError

PILOT_RUNS = 3
STEPS_IN_A_DECADE, MOST_BUDGETS = 12, 24
HEADROOM = 1.4
"""The largest budget, as a multiple of the most that any method is expected to need."""


def pilots(settings: Sequence[Setting]) -> list[Point]:
    """A few runs with no cap, which show how far the budgets must reach."""
    points = []
    for setting in settings:
        with suppress(InputError):  # its curve says why it is not measured
            points.append(Point(setting.but(max_budget=None), PILOT_RUNS))
    return points


def usual_budgets(problem: Problem, piloted: Iterable[Summary]) -> list[float]:
    """From under the lower bound to above what ACB and the pilot runs need.

    They lie on one lattice, so a range that grows can use the runs that it already has.
    """
    task = problem.true_task
    needs = [exact.predicted_budget(task, plan_for(task, "exact"))]
    needs += [summary.budget_max for summary in piloted]
    low = log10(max((sharp(task).value or 0) / 1.2, task.n_arms))
    high = log10(HEADROOM * max(needs))
    steps = float(STEPS_IN_A_DECADE)
    while (high - low) * steps > MOST_BUDGETS:
        steps /= 2
    places = range(floor(low * steps), ceil(high * steps) + 1)
    budgets = {round(float(f"{10 ** (at / steps):.2g}")) for at in places}
    return sorted(min(budget, MOST_PULLS) for budget in budgets)
