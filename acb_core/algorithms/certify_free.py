"""The certifier without σ. It assumes instead that the arms of a group have one distribution."""

from dataclasses import replace

import numpy as np

from acb_core.algorithms.algorithm import Algorithm, Outcome, Workload
from acb_core.algorithms.certify import rounds
from acb_core.algorithms.certify.forecast import Forecast
from acb_core.algorithms.certify.guarantee.gains import Exchangeable
from acb_core.algorithms.certify.scaling import ColumnScaler
from acb_core.algorithms.certify.schedule import ScheduleWithoutSigma
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit, Purpose
from acb_core.problems.problem import Task
from acb_core.support.arrays import Floats, Ints

PILOT = 3
"""Pulls of each arm, which fix the column scaling and give no evidence."""
SCALED_SIGMA = 1.3
"""The σ that the forecast assumes. After scaling, the noise is above 1 in some directions."""
MOST_VALUES_AT_ONCE = 2**22
ASSUMPTION = (
    "It needs no σ, but assumes that the members of a group have the same distribution, not only "
    "the same mean."
)


def certify_free(
    bandit: Bandit, task: Task, rng: np.random.Generator, trace: Trace | None
) -> Outcome:
    pilot = bandit.rows(np.arange(task.n_arms), PILOT, "survey")
    scale = ColumnScaler(pilot)

    def measure(arms: Ints, counts: Ints, purpose: Purpose) -> Floats:
        pulls, totals = int(counts.max(initial=0)), np.zeros((len(arms), task.dim))
        piece = max(1, MOST_VALUES_AT_ONCE // max(totals.size, 1))
        for start in range(0, pulls, piece):
            totals += scale(bandit.rows(arms, min(piece, pulls - start), purpose)).sum(axis=1)
        return totals / max(pulls, 1)

    scaled_task = replace(task, sigma=SCALED_SIGMA, gap=task.gap / task.sigma)
    forecast = Forecast(scaled_task, scale(pilot).mean(axis=1), PILOT)
    return rounds.play(
        bandit, scaled_task, trace, forecast, Exchangeable(), ScheduleWithoutSigma, measure
    )


def workload(task: Task) -> Workload:
    """It draws every single pull, in about three times the rounds."""
    with_sigma = rounds.workload(task)
    return Workload(
        3 * with_sigma.requests,
        with_sigma.pulls,
        PILOT * task.n_arms,
        3 * with_sigma.products,
        with_sigma.pulls,
    )


ALGORITHM = Algorithm(
    name="certify-free",
    title="Certifier without σ",
    summary=ASSUMPTION,
    run=certify_free,
    workload=workload,
    pseudocode={"pilot": "pull each arm three times, to scale the columns", **rounds.PSEUDOCODE},
    needs_sigma=False,
)
