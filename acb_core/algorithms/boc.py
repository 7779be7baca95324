"""BOC, Bandit Online Clustering (Yang, Zhong and Tan, JMLR 2024), pulling in batches.

Its stopping rule is valid however the pulls are chosen, so batches keep the guarantee.
"""

from functools import lru_cache
from math import ceil, log, sqrt

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import zeta

from acb_core.algorithms.algorithm import Algorithm, Outcome, Tags, Workload
from acb_core.algorithms.clustering.kmeans import lloyd
from acb_core.algorithms.distances import squared_distances
from acb_core.algorithms.events import Tracked
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit
from acb_core.problems import parameters
from acb_core.problems.hardness import hardness
from acb_core.problems.problem import Task
from acb_core.support.arrays import Floats, Ints

SMALLEST_BATCH, LARGEST_BATCH = 0.01, 0.15
"""As shares of the pulls so far. Batches get smaller as the statistic nears the threshold."""
BATCHES_TO_GO = 8
"""Between those limits, a batch is the predicted remaining pulls divided by this."""


def boc(
    bandit: Bandit, task: Task, rng: np.random.Generator, trace: Trace | None, threshold: str
) -> Outcome:
    n_groups = task.n_groups
    cap = min(bandit.max_budget, ceil(_predicted_budget(task, threshold)))
    totals = bandit.means(np.arange(task.n_arms), 1, "survey") / task.sigma
    growth, labels = LARGEST_BATCH, None
    while bandit.budget < cap:
        totals = bandit.reserve(task.n_arms, totals)
        counts = bandit.pulls.astype(np.float64)
        labels, centres = lloyd(totals / counts[:, None], n_groups, counts)
        gaps = np.maximum(squared_distances(centres, centres), 1e-30)

        size = min(ceil(growth * bandit.budget), cap - bandit.budget)
        pulls = _allocate(counts, labels, gaps, size)
        arms = np.flatnonzero(pulls)
        totals[arms] += bandit.means(arms, pulls[arms], "survey") * (pulls[arms, None] / task.sigma)

        counts += pulls
        residuals = totals / counts[:, None] - centres[labels]
        misfit = float(counts @ np.vecdot(residuals, residuals))  # Z₁
        separation = _separation(counts, labels, gaps)  # Z₂
        statistic = max(sqrt(separation) - sqrt(misfit), 0) ** 2 / 2
        level = stopping_level(task, counts, threshold)
        if trace:
            distances = task.sigma**2 * squared_distances(totals / counts[:, None], centres)
            trace.record(Tracked(statistic, level, labels, distances))
        if statistic >= level:
            return Outcome("done", labels)
        to_go = (sqrt(2 * level) + sqrt(misfit)) ** 2 / separation - 1  # Z₂ grows as t does
        growth = min(max(to_go / BATCHES_TO_GO, SMALLEST_BATCH), LARGEST_BATCH)
    reason = f"BOC reached its cap of {cap:,} pulls before it had enough evidence to stop."
    return Outcome("budget_exhausted", labels, reason)


def _allocate(counts: Floats, labels: Ints, gaps: Floats, size: int) -> Ints:
    """Share `size` pulls among the arms that lag furthest behind their targets."""
    total, sizes = counts.sum() + size, np.bincount(labels)
    lag = np.floor(sqrt(total) - len(counts) / 2) + 1 - counts  # forced exploration
    if lag.max() <= 0:
        lag = total * (hardness(gaps, sizes, tolerance=0.02).shares / sizes)[labels] - counts
    else:
        size = min(size, int(lag[lag > 0].sum()))
    quota = size * np.maximum(lag, 0) / lag[lag > 0].sum()
    pulls: Ints = np.floor(quota * (1 - 1e-12)).astype(np.int64)
    pulls[np.argsort(pulls - quota, kind="stable")[: size - pulls.sum()]] += 1
    return pulls


def _separation(counts: Floats, labels: Ints, gaps: Floats) -> float:
    """Z₂: the least cost of moving one arm to another group.

    An arm that is a group by itself may move too, since splitting another group then costs nothing.
    """
    least = np.full(len(gaps), np.inf)
    np.minimum.at(least, labels, counts)
    costs = gaps / (1 / least[:, None] + 1 / np.bincount(labels, counts))
    np.fill_diagonal(costs, np.inf)
    return float(costs.min())


def stopping_level(task: Task, counts: Floats, threshold: str) -> float:
    """β, the threshold that the statistic must reach."""
    if threshold == "heuristic":
        return task.dim * log(1 + log(counts.sum())) - log(task.delta)
    size = task.n_arms * task.dim
    for_counts = 2 * task.dim * float(np.log(4 + np.log(counts)).sum())
    return for_counts + size * psi(-log(task.delta) / size)


@lru_cache(maxsize=256)
def psi(x: float) -> float:
    """The function Ψ in the proven threshold."""

    def objective(h: float) -> float:
        return 2 - 2 * log(4 * h) + (log(zeta(2 * h)) - log(1 - h) / 2 + x) / h

    return float(minimize_scalar(objective, bounds=(0.5, 1)).fun)


def _predicted_budget(task: Task, threshold: str) -> float:
    """About when it stops on balanced groups that are `task.gap` apart."""
    level = stopping_level(task, np.full(task.n_arms, 1e6), threshold)
    each = (sqrt(2 * level) + sqrt(task.n_arms * task.dim)) ** 2 * task.noise_ratio
    return task.n_arms * (2 + 2 * each)


def workload(task: Task, threshold: str) -> Workload:
    rounds = 30 + log(_predicted_budget(task, threshold) / task.n_arms) / log(1 + LARGEST_BATCH)
    means = rounds * task.n_arms
    return Workload(
        rounds * (30 + task.n_groups + task.n_arms * task.n_groups / 200),
        means,
        task.n_arms,
        means * (8 * task.n_groups + 400),
    )


def tags(threshold: str) -> Tags:
    if threshold == "heuristic":
        return Tags(no_guarantee="BOC's heuristic threshold is not proved to meet δ.")
    return Tags(even_noise_only="BOC's guarantee assumes isotropic Gaussian noise.")


ALGORITHM = Algorithm(
    name="boc",
    title="BOC",
    summary="The method of Yang, Zhong and Tan. It is not told Δ, but is costly at a large d.",
    run=boc,
    workload=workload,
    tags=tags,
    options=(parameters.THRESHOLD,),
    pseudocode={
        "once": "pull each arm once, then repeat:",
        "estimate": "  group the means by weighted k-means",
        "track": "  pull the arms that are below their best share",
        "stop": "  stop if the statistic has reached the threshold β",
    },
)
