"""A new method that does not stop by itself. It gives the first arm twice the pulls of the rest."""

import numpy as np

from acb_core.algorithms.algorithm import Algorithm, Outcome, Tags, Workload
from acb_core.algorithms.clustering.kmeans import kmeans_plus_plus
from acb_core.bandits.bandit import BudgetExhaustedError


def endless(bandit, task, rng, trace):
    """It records no event, so the player has only its pulls and its answer."""
    counts = np.full(task.n_arms, bandit.remaining // (task.n_arms + 1))
    if not counts.all():
        raise BudgetExhaustedError
    counts[0] *= 2
    means = bandit.means(np.arange(task.n_arms), counts, "survey")
    return Outcome("done", kmeans_plus_plus(means, task.n_groups, 3, rng))


ALGORITHM = Algorithm(
    name="endless",
    title="Endless",
    summary="It spends all that it is given.",
    run=endless,
    workload=lambda task: Workload(30, task.n_arms, task.n_arms, 30 * task.n_arms * task.n_groups),
    tags=lambda: Tags(no_guarantee="Endless cannot tell whether it is right."),
    stops_itself=False,
    pseudocode={"cluster": "spend the budget, and run k-means"},
)
