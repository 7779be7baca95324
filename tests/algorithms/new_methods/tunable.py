"""A new method with options of its own: a choice and a number."""

import numpy as np

from acb_core.algorithms.algorithm import Algorithm, Outcome, Tags, Workload
from acb_core.algorithms.clustering.kmeans import lloyd
from acb_core.algorithms.distances import squared_distances
from acb_core.algorithms.events import Clustered
from acb_core.problems.parameters import Parameter

CARE = Parameter(
    "care", "care", "Care", "High doubles the pulls.", str, "low", choices=("low", "high")
)
EACH = Parameter("each", "each", "Pulls", "Of each arm.", int, 50, limits=(1, 999), stops=(50, 999))


def tunable(bandit, task, rng, trace, care, each):
    means = bandit.means(np.arange(task.n_arms), each * (2 if care == "high" else 1), "survey")
    labels, centres = lloyd(means, task.n_groups, np.ones(task.n_arms))
    if trace:
        trace.record(Clustered(labels, squared_distances(means, centres)))
    return Outcome("done", labels)


ALGORITHM = Algorithm(
    name="tunable",
    title="Tunable",
    summary="It pulls each arm as often as you say.",
    run=tunable,
    workload=lambda task, **_: Workload(1, task.n_arms, task.n_arms, task.n_arms * task.n_groups),
    tags=lambda **_: Tags(no_guarantee="Fixed pulls guarantee nothing.", pulls_equally=True),
    options=(CARE, EACH),
    pseudocode={"cluster": "pull each arm, and run k-means"},
)
