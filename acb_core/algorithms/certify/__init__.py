"""The certifier: this project's own method, not the paper's. It is told only K, σ and δ."""

import numpy as np

from acb_core.algorithms.algorithm import Algorithm, Outcome
from acb_core.algorithms.certify import rounds
from acb_core.algorithms.certify.forecast import Forecast
from acb_core.algorithms.certify.guarantee.gains import KnownSigma
from acb_core.algorithms.certify.schedule import Schedule
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit
from acb_core.problems.problem import Task


def certify(bandit: Bandit, task: Task, rng: np.random.Generator, trace: Trace | None) -> Outcome:
    forecast = Forecast(task, bandit.means(np.arange(task.n_arms), 1, "survey"))
    return rounds.play(
        bandit, task, trace, forecast, KnownSigma(task.sigma), Schedule, bandit.means
    )


ALGORITHM = Algorithm(
    name="certify",
    title="Certifier",
    summary="This project's own. It is told no gap, and pulls each arm until it is sure.",
    run=certify,
    workload=rounds.workload,
    pseudocode=rounds.PSEUDOCODE,
)
