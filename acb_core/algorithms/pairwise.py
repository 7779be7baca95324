"""The simplest way to make ACB's promise: a fixed number of pulls, and arms compared in pairs.

It never pools the arms of a group, so it needs far more pulls than `even` does.
"""

import numpy as np
from scipy.spatial.distance import cdist

from acb_core.algorithms.adc import MOST_VALUES_AT_ONCE
from acb_core.algorithms.algorithm import Algorithm, Outcome, Tags, Workload
from acb_core.algorithms.events import Compared
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit
from acb_core.problems.problem import Task
from acb_core.sizes.pairwise import plan

MOST_ARMS_AT_ONCE = 256


def pairwise(bandit: Bandit, task: Task, rng: np.random.Generator, trace: Trace | None) -> Outcome:
    test = plan(task)
    labels = np.zeros(task.n_arms, dtype=np.int64)
    representatives = np.zeros((0, bandit.width))
    at_once = min(MOST_ARMS_AT_ONCE, 1 + MOST_VALUES_AT_ONCE // bandit.width)
    for start in range(0, task.n_arms, at_once):
        arms = np.arange(start, min(start + at_once, task.n_arms))
        representatives = bandit.reserve(len(arms), representatives)
        means = bandit.means(arms, test.pulls, "survey")
        # cdist subtracts first. With far centres, rounding in inner products can be too large.
        distances = cdist(means, representatives, "sqeuclidean") - test.bias
        for row, arm in enumerate(arms.tolist()):
            own = distances[row]
            is_new = own.min(initial=np.inf) > test.threshold
            if is_new and len(own) == task.n_groups:
                return _gave_up(f"Arm {arm} is far from all {task.n_groups} representatives.")
            labels[arm] = len(own) if is_new else own.argmin()
            if trace:
                trace.record(Compared(arm, test, int(labels[arm]), own))
            if is_new:
                representatives = np.vstack([representatives, means[row]])
                to_new = cdist(means, means[row, None], "sqeuclidean") - test.bias
                distances = np.hstack([distances, to_new])
    if len(representatives) < task.n_groups:
        return _gave_up(f"It found {len(representatives)} of {task.n_groups} groups.")
    return Outcome("done", labels)


def _gave_up(reason: str) -> Outcome:
    return Outcome("gave_up", reason=reason, suspicion="K, Δ or σ may not be what it was told.")


def tags() -> Tags:
    return Tags(
        even_noise_only="Pairwise assumes isotropic Gaussian noise.",
        needs_sigma_itself=True,
        misled_by_high_sigma=True,
        pulls_equally=True,
    )


def workload(task: Task) -> Workload:
    held = task.n_groups + min(task.n_arms, MOST_ARMS_AT_ONCE)
    return Workload(task.n_groups + task.n_arms / 8, task.n_arms, held, task.n_arms * task.n_groups)


ALGORITHM = Algorithm(
    name="pairwise",
    title="Pairwise",
    summary="It is told Δ. It pulls all arms equally, and compares single arms in pairs.",
    run=pairwise,
    workload=workload,
    tags=tags,
    needs_gap=True,
    pseudocode={
        "size": "n ← the fewest pulls that keep the risk under δ",
        "pull": "for each arm in turn, pull it n times:",
        "join": "  if a representative is near enough, join it",
        "found": "  if none is, become a representative",
    },
)
