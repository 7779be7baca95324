"""SRI as ACB* calls it. Most of those calls only reject, so it tests many candidates at a time.

This is not in the paper. Each candidate takes the same test as in `sri.py`.
"""

import numpy as np

from acb_core.algorithms.sri import Representatives, draw
from acb_core.bandits.bandit import Bandit
from acb_core.sizes.plan import SriPlan
from acb_core.support.arrays import Ints

REJECTIONS_PER_EXTRA_CANDIDATE = 16
LARGEST_BATCH = 128


def sri_in_batches(bandit: Bandit, n_groups: int, plan: SriPlan, rng: np.random.Generator) -> Ints:
    """The representatives S. Of each batch, the first candidate to pass every stage is accepted.

    Batches grow with the rejections in a row. It also stops when the plan's patience runs out.
    """
    budget_limit = bandit.budget + plan.max_pulls
    representatives = Representatives(bandit, plan)
    representatives.accept(draw(bandit, rng))

    tried = rejected_in_a_row = 0
    while tried < plan.max_candidates and bandit.budget <= budget_limit:
        missing = n_groups - len(representatives.arms)
        if not missing or rejected_in_a_row * missing >= plan.patience:
            break
        wanted = 1 + rejected_in_a_row // REJECTIONS_PER_EXTRA_CANDIDATE
        size = min(wanted, LARGEST_BATCH, plan.max_candidates - tried)
        tried += size
        survivors = _survivors(rng.integers(bandit.n_arms, size=size), representatives)
        if len(survivors):
            representatives.accept(int(survivors[0]))
            rejected_in_a_row = 0
        else:
            rejected_in_a_row += size
    return np.array(representatives.arms)


def _survivors(candidates: Ints, representatives: Representatives) -> Ints:
    """The candidates that pass every stage."""
    for stage, test in enumerate(representatives.plan.stages):
        means = representatives.pull_candidates(candidates, stage)
        least = representatives.distances_from(means, stage).min(axis=1)
        candidates = candidates[least > test.threshold]
        if not len(candidates):
            break
    return candidates
