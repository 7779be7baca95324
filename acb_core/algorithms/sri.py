"""SRI, Sequential Representative Identification: find one arm of each group."""

import numpy as np

from acb_core.algorithms.distances import estimated_distances, measure
from acb_core.algorithms.events import Accepted, Tested
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit
from acb_core.sizes.plan import SriPlan
from acb_core.support.arrays import Ints


def sri(
    bandit: Bandit,
    n_groups: int,
    plan: SriPlan,
    rng: np.random.Generator,
    trace: Trace | None = None,
    hurry: bool = False,
) -> Ints:
    """The representatives S: `n_groups` of them, or fewer if the plan's limits come first.

    With `hurry`, candidates go through the tests several at a time once rejections pile up, and
    the first to pass them all is accepted. ACB* uses it: most of its calls only ever reject.
    """
    limit, copies = bandit.budget + plan.max_pulls, plan.copies
    found: list[int] = []
    means = np.zeros((0, copies, bandit.width))
    tried = rejected = 0
    survivors = rng.integers(bandit.n_arms, size=1)  # a₀ needs no test
    while True:
        if len(survivors):
            means = bandit.reserve(copies, means)
            new = measure(
                bandit, survivors[:1], plan.representative_pulls, copies, "representative"
            )
            means, rejected = np.concatenate([means, new]), 0
            found.append(int(survivors[0]))
            if trace:
                trace.record(
                    Accepted(found[-1], len(found) - 1, copies * plan.representative_pulls)
                )
        missing = n_groups - len(found)
        spent = tried >= plan.max_candidates or bandit.budget > limit
        if not missing or spent or rejected * missing >= plan.patience:
            return np.array(found)

        n_candidates = min(1 + rejected // 16, 128, plan.max_candidates - tried) if hurry else 1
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
