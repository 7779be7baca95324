"""The sizes of the paper's section 4, for which its Theorem 4.1 is proved."""

from itertools import count
from math import ceil, log, log2, sqrt

from acb_core.problems.problem import Task
from acb_core.sizes.plan import AdcPlan, Plan, SriPlan, Stage

HANSON_WRIGHT = 4 + 2 * sqrt(3)
"""The paper leaves c_HW open. This value follows from Laurent and Massart, for Gaussian noise."""
# c₁ to c₃ are in the proof of Lemma C.2, c₄ and c₅ in that of Lemma C.3, and c₆ in Appendix D.
C1 = max(32**2, 8 * HANSON_WRIGHT)
C2 = max(16 * sqrt(HANSON_WRIGHT / 2), 32 * sqrt(2))
C3 = 32 * sqrt(2)
C4 = max(8**2, 4 * sqrt(2) * HANSON_WRIGHT)
C5 = 8 * sqrt(HANSON_WRIGHT)
C6 = max(2048, 64 * HANSON_WRIGHT, 92 * sqrt(HANSON_WRIGHT))


def plan(task: Task, shrink: float = 1) -> Plan:
    """Algorithm 1 gives δ/2 to each phase. Here and below, `shrink` divides every size."""
    return Plan(sri_plan(task, task.delta / 2, shrink), adc_plan(task, task.delta / 2, shrink))


def stage_sizes(task: Task, delta: float) -> dict[int, int]:
    """n_s of equation (10) by s, for s from s₀ of equation (11) to r of equation (9)."""

    def size(s: int) -> int:
        low, high = 2**s + log(12 * task.n_groups), sqrt(task.dim * (2**s + log(6)))
        return ceil(task.noise_ratio * max(C1 * low, C2 * high))

    last = ceil(log2(log(4 * _max_candidates(task, delta) / delta)))
    first = next(s for s in count(1) if s == last or size(s) >= 2)
    return {s: size(s) for s in range(first, last + 1)}


def _max_candidates(task: Task, delta: float) -> int:
    """U of equation (9)."""
    return ceil(8 / task.balance * log(8 * task.n_groups / delta))


def sri_plan(task: Task, delta: float, shrink: float = 1) -> SriPlan:
    """It adds n_max of equation (11), and T_max of equation (12)."""
    sizes, n_groups = stage_sizes(task, delta), task.n_groups
    candidates = _max_candidates(task, delta)
    n_max = max(*sizes.values(), ceil(C3 * task.noise_ratio * sqrt(task.dim) * log(2 * n_groups)))
    sizes, n_max = {s: ceil(n / shrink) for s, n in sizes.items()}, ceil(n_max / shrink)
    (_, first), *later = sizes.items()
    accepted = 2 * n_groups * (n_max + sum(n for _, n in later))
    rejected = 2 * candidates * (first + sum(n / 2.0 ** (s - 4) for s, n in later))
    stages = tuple(Stage(n, task.gap**2 / 2) for n in sizes.values())
    return SriPlan(stages, n_max, candidates, copies=2, max_pulls=accepted + rejected)


def adc_plan(task: Task, delta: float, shrink: float = 1) -> AdcPlan:
    """I and J of equation (13)."""
    level = log(6 * task.n_arms * task.n_groups / delta)

    def size(share: float) -> int:
        return ceil(
            task.noise_ratio / shrink * max(C4 * level, C5 * sqrt(task.dim * share * level))
        )

    return AdcPlan(size(task.n_groups / task.n_arms), size(task.n_arms / task.n_groups), copies=2)


def gap_pulls(task: Task) -> int:
    """n′_p of equation (16): ACB*'s pulls to estimate the gap, when its guess is `task.gap`."""
    level = log(3 * task.n_groups**2 / task.delta)
    return ceil(C6 * task.noise_ratio * (level + sqrt(task.dim * level)))
