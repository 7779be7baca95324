"""ADC, Active Distance-based Classification: give every arm to the nearest centre."""

import numpy as np

from acb_core.algorithms.distances import estimated_distances, measure
from acb_core.algorithms.events import Assigned, CentreEstimated
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit
from acb_core.problems.problem import Task
from acb_core.sizes.plan import AdcPlan
from acb_core.support.arrays import Ints

MOST_ARMS_AT_ONCE = 2048
MOST_VALUES_AT_ONCE = 2**24

PSEUDOCODE = {
    "centre": "ADC: pull each arm in S J times, to get its centre",
    "assign": "pull each other arm I times; assign it to the nearest",
}


def adc(
    bandit: Bandit, task: Task, representatives: Ints, plan: AdcPlan, trace: Trace | None = None
) -> Ints:
    """Each arm's group, where group j is that of `representatives[j]`."""
    copies = plan.copies
    labels = np.full(task.n_arms, -1)
    labels[representatives] = np.arange(task.n_groups)

    bandit.reserve(copies * task.n_groups, np.zeros((0, bandit.width)))
    centres = measure(bandit, representatives, plan.centre_pulls, copies, "centre")
    if trace:
        for group, arm in enumerate(representatives.tolist()):
            trace.record(CentreEstimated(arm, group, copies * plan.centre_pulls))

    noise = task.dim * task.sigma**2 * (1 / plan.arm_pulls + 1 / plan.centre_pulls)
    bias = noise if copies == 1 else 0.0
    others = np.flatnonzero(labels < 0)
    at_once = min(MOST_ARMS_AT_ONCE, 1 + MOST_VALUES_AT_ONCE // bandit.width)
    for start in range(0, len(others), at_once):
        arms = others[start : start + at_once]
        centres = bandit.reserve(copies * len(arms), centres)
        means = measure(bandit, arms, plan.arm_pulls, copies, "classify")
        distances = estimated_distances(means, centres)
        labels[arms] = distances.argmin(axis=1)
        if trace:
            for arm, own in zip(arms.tolist(), distances - bias, strict=True):
                trace.record(Assigned(arm, int(labels[arm]), copies * plan.arm_pulls, own))
    return labels
