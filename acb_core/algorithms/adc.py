"""ADC, Active Distance-based Classification: give every arm to the nearest centre.

This is the procedure ADC of the paper's section 4.1. Lemma C.3 gives its guarantee and its budget.
The paper's J is `plan.centre_pulls`, and its I is `plan.arm_pulls`.
"""

import numpy as np

from acb_core.algorithms.distances import difference_lengths, estimated_distances, measure
from acb_core.algorithms.events import Assigned, CentreEstimated
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit
from acb_core.problems.problem import Task
from acb_core.sizes.plan import AdcPlan
from acb_core.support.arrays import Ints

MOST_ARMS_AT_ONCE = 2048
MOST_VALUES_AT_ONCE = 2**24

INNER_PRODUCT = "(x_a − x_b)·(x′_a − x′_b)"
"""The paper's estimate of a squared distance, from two independent means of each arm."""


def pseudocode(sizes: str) -> dict[str, str]:
    if sizes != "proof":
        return {
            "centre": "ADC: pull each arm in S J times, to get its centre",
            "assign": "pull each other arm I times; assign it to the nearest",
        }
    return {
        "centre": "ADC: take two new means of J pulls of each b in S",
        "measure": "for each other arm a, take two means of I pulls:",
        "assign": f"  assign it to the b with the least {INNER_PRODUCT}",
    }


def adc(
    bandit: Bandit, task: Task, representatives: Ints, plan: AdcPlan, trace: Trace | None = None
) -> Ints:
    """Each arm's group, where group j is that of `representatives[j]`."""
    copies = plan.copies
    labels = np.full(task.n_arms, -1)
    labels[representatives] = np.arange(task.n_groups)

    # Estimate the centre of each group, from J fresh pulls of its representative.
    bandit.reserve(copies * task.n_groups, np.zeros((0, bandit.width)))
    centres = measure(bandit, representatives, plan.centre_pulls, copies, "centre")
    if trace:
        for group, arm in enumerate(representatives.tolist()):
            trace.record(CentreEstimated(arm, group, copies * plan.centre_pulls))

    # Pull each other arm I times, and classify it by equation (14).
    others = np.flatnonzero(labels < 0)
    at_once = min(MOST_ARMS_AT_ONCE, 1 + MOST_VALUES_AT_ONCE // bandit.width)
    for start in range(0, len(others), at_once):
        arms = others[start : start + at_once]
        centres = bandit.reserve(copies * len(arms), centres)
        means = measure(bandit, arms, plan.arm_pulls, copies, "classify")
        distances = estimated_distances(means, centres)
        labels[arms] = distances.argmin(axis=1)
        if trace:
            unbiased = distances - _bias(task, plan)
            for arm, own_means, own in zip(arms.tolist(), means, unbiased, strict=True):
                group = int(labels[arm])
                lengths = difference_lengths(own_means, centres[group])
                trace.record(Assigned(arm, group, copies * plan.arm_pulls, own, lengths))
    return labels


def _bias(task: Task, plan: AdcPlan) -> float:
    """What noise adds to every squared distance. It is the same for all centres, so no choice
    depends on it. An estimate from two independent copies has none.
    """
    if plan.copies > 1:
        return 0.0
    return task.dim * task.sigma**2 * (1 / plan.arm_pulls + 1 / plan.centre_pulls)
