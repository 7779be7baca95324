"""SRI, Sequential Representative Identification: find one arm of each group."""

import numpy as np

from acb_core.algorithms.distances import estimated_distances, measure
from acb_core.algorithms.events import Accepted, Tested
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit
from acb_core.sizes.plan import SriPlan
from acb_core.support.arrays import Ints

REJECTIONS_PER_EXTRA_CANDIDATE, LARGEST_BATCH = 16, 128


def sri(
    bandit: Bandit,
    n_groups: int,
    plan: SriPlan,
    rng: np.random.Generator,
    trace: Trace | None = None,
    in_batches: bool = False,
) -> Ints:
    """The representatives S: `n_groups` of them, or fewer if the plan's limits come first.

    With `in_batches`, several candidates are tested at a time after many rejections, and the first
    to pass every stage is accepted. ACB* uses this, because most of its calls only reject.
    """
    limit, copies, pulls = bandit.budget + plan.max_pulls, plan.copies, plan.representative_pulls
    found: list[int] = []
    means = np.zeros((0, copies, bandit.width))
    tried = rejected = 0
    survivors = rng.integers(bandit.n_arms, size=1)  # a₀ needs no test
    while True:
        if len(survivors):
            means = bandit.reserve(copies, means)
            new = measure(bandit, survivors[:1], pulls, copies, "representative")
            means, rejected = np.concatenate([means, new]), 0
            found.append(int(survivors[0]))
            if trace:
                trace.record(Accepted(found[-1], len(found) - 1, copies * pulls))
        missing = n_groups - len(found)
        spent = tried >= plan.max_candidates or bandit.budget > limit
        if not missing or spent or rejected * missing >= plan.patience:
            return np.array(found)

        batch = min(1 + rejected // REJECTIONS_PER_EXTRA_CANDIDATE, LARGEST_BATCH)
        n_candidates = min(batch, plan.max_candidates - tried) if in_batches else 1
        survivors = rng.integers(bandit.n_arms, size=n_candidates)
        tried, rejected = tried + n_candidates, rejected + n_candidates
        for s, stage in enumerate(plan.stages):
            means = bandit.reserve(copies * len(survivors), means)
            fresh = measure(bandit, survivors, stage.pulls, copies, "test")
            distances = estimated_distances(fresh, means)
            least = distances.min(axis=1) - stage.bias
            if trace:
                test = copies * stage.pulls, distances[0] - stage.bias, stage.threshold, stage.bias
                trace.record(Tested(int(survivors[0]), s, len(plan.stages), *test))
            survivors = survivors[least > stage.threshold]
            if not len(survivors):
                break
