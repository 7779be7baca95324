"""The sizes of the paper's Appendix A, which made its Figure 1. Not δ-correct in low dimension."""

from math import ceil, log, log2, sqrt

from scipy.special import chdtri, ndtri

from acb_core.problems.problem import Task
from acb_core.sizes.plan import AdcPlan, Plan, SriPlan, Stage
from acb_core.sizes.tails import product_quantile


def plan(task: Task) -> Plan:
    return Plan(sri_plan(task), adc_plan(task))


def sri_plan(task: Task) -> SriPlan:
    """n_max, n_s and the test with one copy, from Appendix A's "Variant of the procedure"."""
    n_groups, dim = task.n_groups, task.dim
    n_max = max(1, ceil(4 * task.noise_ratio * (chdtri(dim, task.delta / n_groups) - dim)))
    first = ceil(n_groups * task.balance * n_max / -log(task.delta))
    last = max(0, ceil(log2(n_max / first)))
    stages = tuple(
        Stage(n, task.gap**2 / 2, bias=dim * task.sigma**2 * (1 / n + 1 / n_max))
        for n in (first * 2**s for s in range(last + 1))
    )
    # The paper tries candidates for ever. This cap is ours: twenty times the number that meets
    # every group with probability 1−δ. In low dimension some runs do reach it.
    cap = max(2000, ceil(20 * log(n_groups / task.delta) / task.balance))
    return SriPlan(stages, n_max, cap)


def quantiles(task: Task) -> tuple[float, float]:
    """α and β: upper quantiles of ⟨Z, Z′⟩ and of a standard normal."""
    level = task.delta / (4 * task.n_groups * (task.n_arms - task.n_groups))
    return product_quantile(task.dim, level), -float(ndtri(level))


def adc_plan(task: Task, beta_power: int = 1) -> AdcPlan:
    """I and J as Appendix A prints them. A Gaussian tail would need `beta_power` 2."""
    alpha, beta = quantiles(task)

    def size(share: float) -> int:
        return ceil(task.noise_ratio * max(16 * beta**beta_power, 4 * sqrt(2 * share) * alpha))

    return AdcPlan(size(task.n_groups / task.n_arms), size(task.n_arms / task.n_groups))
