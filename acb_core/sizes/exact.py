"""This project's sizes, from exact tails under isotropic Gaussian noise.

They are not in the paper. They replace its equations (9) to (13), and use the test and the
classifier of its Appendix A. docs/methods.md gives the argument, in the four steps named here.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import chdtrc, chdtri, ndtri

from acb_core.problems.problem import Task
from acb_core.sizes.plan import AdcPlan, Plan, SriPlan, Stage
from acb_core.sizes.tails import log_product_tail, lower_quantile, rough_lower_quantile
from acb_core.support.arrays import Floats

GROWTH = (1, 2, 4)
"""The stages' sizes, in units of n₀."""
PASS_CHANCE = 0.25
"""p: the least chance that a candidate of a new group passes every stage."""
_LEAST_NOISE_RATIO = 1e-6
"""A wider gap is treated as this one, which is safe, and for which one pull is already enough."""
LONGEST_FIRST_STAGE = 100
"""In units of n_max. If a longer one is needed, n_max is too small."""
_LOG_LAMBDAS = np.linspace(-4, 28, 400)
_CHOICES_OF_N_MAX = np.geomspace(1, 1000, 256)
"""In units of a rough least n_max."""
_TINY = 1e-100


def plan(task: Task) -> Plan:
    return Plan(sri_plan(task, task.delta / 2), adc_plan(task, task.delta / 2))


@lru_cache(maxsize=4096)
def sri_plan(task: Task, delta: float) -> SriPlan:
    """Three stages that find one arm of each group, except with probability `delta`."""
    n_max = _cheapest(task, delta)
    while not (found := _solve(task, delta, n_max)):
        n_max *= 2
    return found


def _levels(task: Task, delta: float) -> tuple[float, float, int, float]:
    """The two lower tail levels of steps 1 and 2, U of step 3, and step 4's χ² quantile."""
    n_groups = task.n_groups
    far = delta / (3 * math.comb(n_groups, 2))
    miss = (1 - PASS_CHANCE ** (1 / len(GROWTH))) / (n_groups - 1)
    candidates = math.ceil(
        math.log(3 * n_groups / delta) / -math.log1p(-task.balance * PASS_CHANCE)
    )
    return far, miss, candidates, float(chdtri(task.dim, delta / (3 * candidates)))


def _noise_ratio(task: Task) -> float:
    return max(task.noise_ratio, _LEAST_NOISE_RATIO)


def _solve(task: Task, delta: float, n_max: int) -> SriPlan | None:
    """The plan for this n_max, or None if n_max is too small. Lengths are in units of σ."""
    far, miss, candidates, twin_quantile = _levels(task, delta)
    radius = lower_quantile(far, task.dim, n_max / _noise_ratio(task)) / n_max  # R²

    def threshold(n: int) -> float:
        return lower_quantile(miss, task.dim, n * radius) / n

    def rejects_twins(first: int) -> bool:
        last = first * GROWTH[-1]
        return threshold(last) >= (1 / last + 1 / n_max) * twin_quantile

    if not radius > twin_quantile / n_max:
        return None
    guess = _rough_first_stage(task.dim, np.array(n_max), np.array(radius), miss, twin_quantile)
    first = _least(rejects_twins, int(guess), most=LONGEST_FIRST_STAGE * n_max)
    if first is None:
        return None
    stages = []
    for n in (first * factor for factor in GROWTH):
        bias = task.dim * (1 / n + 1 / n_max)
        stages.append(Stage(n, task.sigma**2 * (threshold(n) - bias), task.sigma**2 * bias))
    return SriPlan(tuple(stages), n_max, candidates)


def _least(holds: Callable[[int], bool], guess: int, most: int) -> int | None:
    """The least n ≥ 1 at which a rising condition holds, to 1 part in 2,000 where n is large."""
    grain = step = 1 + guess // 2000
    low, high = guess - step, guess
    while not holds(high):
        if high > most:
            return None
        low, high, step = high, high + step, 4 * step
    while low > 0 and holds(low):
        low, high, step = max(0, low - step), low, 4 * step
    while high - low > grain:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _rough_first_stage(
    dim: int, n_max: Floats, radius: Floats, miss: float, twin_quantile: float
) -> Floats:
    """Step 4's n₀ under the approximate quantile Q.

    With λ = R² × the last stage's pulls, step 4 asks that (Q(λ) − twin_quantile) / λ reach
    twin_quantile / (R² n_max). The left side rises towards 1. It is tabulated once and inverted.
    """

    def closeness(log_lambda: Floats) -> Floats:
        """−log(1 − the left side), which is almost linear in log λ."""
        at = np.exp(log_lambda)
        return np.asarray(-np.log(1 - (rough_lower_quantile(miss, dim, at) - twin_quantile) / at))

    table = closeness(_LOG_LAMBDAS)
    radius = np.maximum(radius, _TINY)
    wanted = -np.log(np.maximum(1 - twin_quantile / (radius * n_max), _TINY))
    found = start = np.interp(wanted, table, _LOG_LAMBDAS)
    for _ in range(2):  # each pass takes out most of the error of interpolation
        found = found + start - np.interp(closeness(found), table, _LOG_LAMBDAS)
    first = np.exp(found) / radius / GROWTH[-1]
    return np.asarray(np.ceil(np.minimum(first, LONGEST_FIRST_STAGE * n_max)))


def _cheapest(task: Task, delta: float) -> int:
    """The n_max of least predicted cost. Any choice is valid, so approximations serve."""
    dim, ratio = task.dim, _noise_ratio(task)
    far, miss, _, twin_quantile = _levels(task, delta)
    scale = ratio * (math.sqrt(dim * -math.log(far)) - math.log(far))
    n_max = np.ceil(scale * _CHOICES_OF_N_MAX)
    radius = rough_lower_quantile(far, dim, n_max / ratio) / n_max
    first = _rough_first_stage(dim, n_max, radius, miss, twin_quantile)
    sizes = [first * factor for factor in GROWTH]
    cuts = [rough_lower_quantile(miss, dim, n * radius) / n for n in sizes]
    return int(n_max[_sri_cost(task, n_max, sizes, cuts).argmin()])


def _sri_cost(task: Task, n_max: Floats, sizes: list[Floats], cuts: list[Floats]) -> Floats:
    """SRI's predicted budget, if every candidate of a new group passes. `cuts` are raw, in σ²."""
    n_groups = task.n_groups
    n_rejected = sum(1 / (k * task.balance) for k in range(1, n_groups)) - (n_groups - 1)
    cost, survival = n_groups * n_max, np.ones_like(cuts[0])
    for n, cut in zip(sizes, cuts, strict=True):
        cost = cost + (n_groups - 1 + n_rejected * survival) * n
        survival = survival * chdtrc(task.dim, cut / (1 / n + 1 / n_max))
    return cost


def predicted_budget(task: Task, plan: Plan) -> float:
    """The mean budget that the plan predicts. It is not a bound."""
    sri = plan.sri
    sizes = [np.array(float(stage.pulls)) for stage in sri.stages]
    cuts = [np.array((stage.threshold + stage.bias) / task.sigma**2) for stage in sri.stages]
    n_max = np.array(float(sri.representative_pulls))
    return float(_sri_cost(task, n_max, sizes, cuts)) + plan.adc.cost(task.n_arms, task.n_groups)


def log_adc_risk(task: Task, arm_pulls: float, centre_pulls: float) -> float:
    """The log of the union bound on the chance that some arm prefers a wrong centre."""
    ratio = _noise_ratio(task)
    a = 1 / math.sqrt(ratio * 2 / centre_pulls)
    b = 1 / math.sqrt(ratio * (4 / arm_pulls + 2 / centre_pulls))
    pairs = (task.n_arms - task.n_groups) * (task.n_groups - 1)
    return math.log(pairs) + log_product_tail(task.dim, a, b)


@lru_cache(maxsize=4096)
def adc_plan(task: Task, delta: float) -> AdcPlan:
    """The cheapest I and J that misclassify no arm, except with probability `delta`."""
    n_others = task.n_arms - task.n_groups

    # A first guess at log J. The search below corrects it, so its constants affect only speed.
    latest = max(0, math.log(_noise_ratio(task) * (50 + 5 * math.sqrt(task.dim))))

    def centre_pulls(arm_pulls: float, precision: float = 1e-4) -> float:
        """Each search starts where the last one ended, which saves most of its steps."""
        nonlocal latest

        @cache
        def excess(log_pulls: float) -> float:
            return log_adc_risk(task, arm_pulls, math.exp(log_pulls)) - math.log(delta)

        low = high = latest
        step = 0.25
        while excess(high) > 0:
            low, high, step = high, high + step, 2 * step
        while low > 0 and excess(low) <= 0:
            low, high, step = max(low - step, 0), low, 2 * step
        latest = (
            brentq(excess, low, high, xtol=precision) + 10 * precision if excess(low) > 0 else 0
        )
        return math.exp(latest)

    def cost(log_pulls: float) -> float:
        arm_pulls = math.exp(log_pulls)
        return n_others * arm_pulls + task.n_groups * centre_pulls(arm_pulls)

    # Even known centres need `fewest` pulls of each arm. J grows without bound as I nears that.
    level = min(delta / (n_others * (task.n_groups - 1)), 0.4)
    fewest = 4 * _noise_ratio(task) * float(ndtri(level)) ** 2
    span = math.log(1.001 * fewest), math.log(fewest * (100 + 100 * math.sqrt(task.dim)))
    best = math.exp(minimize_scalar(cost, bounds=span, options={"xatol": 0.01}).x)
    near = [n for n in (math.floor(best), math.ceil(best)) if n > fewest]
    plans = [AdcPlan(n, math.ceil(centre_pulls(n, 1e-9))) for n in near]
    return min(plans, key=lambda plan: plan.cost(task.n_arms, task.n_groups))
