"""How often to pull every arm alike, to make ACB's promise. docs/methods.md gives the argument."""

import math
from functools import lru_cache

from scipy.optimize import minimize_scalar
from scipy.special import chdtri, chndtrinc, expit

from acb_core.problems.problem import Task
from acb_core.sizes.plan import Stage


def comparisons(task: Task) -> tuple[int, int]:
    """The most that a right run makes: of twins, and of arms in different groups."""
    others = task.n_arms - task.n_groups
    return others, others * (task.n_groups - 1) + math.comb(task.n_groups, 2)


@lru_cache(maxsize=4096)
def plan(task: Task) -> Stage:
    """The least pulls of each arm, and a threshold, at which all comparisons are right."""
    n_twins, n_strangers = comparisons(task)

    def threshold(log_odds: float) -> float:
        """`log_odds` shares δ between the two kinds of mistake. In units of 2σ²/n."""
        return float(chdtri(task.dim, expit(log_odds) * task.delta / n_twins))

    def separation(log_odds: float) -> float:
        """The least nΔ²/2σ² that keeps different groups over that threshold."""
        level = expit(-log_odds) * task.delta / n_strangers
        return float(chndtrinc(threshold(log_odds), task.dim, level))

    best = minimize_scalar(separation, bounds=(-5, 5), options={"xatol": 0.02})
    pulls = max(1, math.ceil(2 * task.noise_ratio * best.fun))
    variance = 2 * task.sigma**2 / pulls
    bias = variance * task.dim
    return Stage(pulls, variance * threshold(best.x) - bias, bias)
