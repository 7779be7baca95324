"""SRI, Sequential Representative Identification: find one arm of each group.

This is the procedure SRI of the paper's section 4.1, with its function RepresentedTest. Lemma C.2
gives its guarantee and its budget. The sample sizes come from `sizes/`, in a plan:

    In the paper    Here
    S               representatives.arms
    U               plan.max_candidates
    n_s             plan.stages[s].pulls
    n_max           plan.representative_pulls
    T_max           plan.max_pulls
    Δ²/2            plan.stages[s].threshold
"""

import numpy as np

from acb_core.algorithms.distances import difference_lengths, estimated_distances, measure
from acb_core.algorithms.events import Accepted, Tested
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit, Purpose
from acb_core.sizes.plan import SriPlan
from acb_core.support.arrays import Floats, Ints


def sri(
    bandit: Bandit,
    n_groups: int,
    plan: SriPlan,
    rng: np.random.Generator,
    trace: Trace | None = None,
) -> Ints:
    """The representatives S: `n_groups` of them, or fewer if the plan's limits come first."""
    budget_limit = bandit.budget + plan.max_pulls
    representatives = Representatives(bandit, plan, trace)
    representatives.accept(draw(bandit, rng))  # the first arm needs no test

    for _ in range(plan.max_candidates):
        candidate = draw(bandit, rng)
        for stage in range(len(plan.stages)):
            if represented_test(candidate, representatives, stage):
                break  # the candidate is rejected
        else:
            representatives.accept(candidate)  # it has passed every stage
        if len(representatives.arms) == n_groups or bandit.budget > budget_limit:
            break
    return np.array(representatives.arms)


def draw(bandit: Bandit, rng: np.random.Generator) -> int:
    """Any of the arms, at random. An arm can be drawn more than once."""
    return int(rng.integers(bandit.n_arms))


def represented_test(candidate: int, representatives: "Representatives", stage: int) -> bool:
    """Whether fresh pulls of the candidate suggest that its group has a representative already."""
    plan, trace = representatives.plan, representatives.trace
    means = representatives.pull_candidates(np.array([candidate]), stage)
    (distances,) = representatives.distances_from(means, stage)
    if trace:
        lengths = difference_lengths(means[0], representatives.means[distances.argmin()])
        trace.record(Tested(candidate, plan, stage, distances, lengths))
    return bool(distances.min() <= plan.stages[stage].threshold)


class Representatives:
    """The set S, with the means of n_max pulls of each of its arms."""

    def __init__(self, bandit: Bandit, plan: SriPlan, trace: Trace | None = None) -> None:
        self.arms: list[int] = []
        self.plan = plan
        self.trace = trace
        self._bandit = bandit
        self.means = np.zeros((0, plan.copies, bandit.width))

    def accept(self, arm: int) -> None:
        """Add an arm to S, and measure it precisely."""
        means = self._measure(np.array([arm]), self.plan.representative_pulls, "representative")
        self.means = np.concatenate([self.means, means])
        self.arms.append(arm)
        if self.trace:
            self.trace.record(Accepted(arm, self.plan, group=len(self.arms) - 1))

    def pull_candidates(self, candidates: Ints, stage: int) -> Floats:
        """Their means of n_s fresh pulls: (candidates, copies, width)."""
        return self._measure(candidates, self.plan.stages[stage].pulls, "test")

    def distances_from(self, means: Floats, stage: int) -> Floats:
        """The estimated squared distances from the candidates just pulled: (candidates, S)."""
        return estimated_distances(means, self.means) - self.plan.stages[stage].bias

    def _measure(self, arms: Ints, pulls: int, purpose: Purpose) -> Floats:
        # A simulator may change its coordinates before it draws, and the kept means must follow.
        self.means = self._bandit.reserve(self.plan.copies * len(arms), self.means)
        return measure(self._bandit, arms, pulls, self.plan.copies, purpose)
