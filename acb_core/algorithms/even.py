"""Equal pulls that keep ACB's promise: the certifier's rule, with the same pulls for every arm.

The rule's proof holds for any choice of pulls, so this method needs no proof of its own.
"""

from dataclasses import replace

import numpy as np

from acb_core.algorithms.algorithm import Algorithm, Outcome, Tags, Workload
from acb_core.algorithms.certify import rounds
from acb_core.algorithms.certify.forecast import Forecast
from acb_core.algorithms.certify.guarantee.gains import KnownSigma
from acb_core.algorithms.certify.schedule import EvenSchedule
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit
from acb_core.problems.problem import Task


def even(bandit: Bandit, task: Task, rng: np.random.Generator, trace: Trace | None) -> Outcome:
    forecast = Forecast(task, bandit.means(np.arange(task.n_arms), 1, "survey"))
    return rounds.play(
        bandit, task, trace, forecast, KnownSigma(task.sigma), EvenSchedule, bandit.means
    )


def workload(task: Task) -> Workload:
    """It takes about as many rounds as the certifier, but every arm is in every round."""
    focused = rounds.workload(task)
    return replace(focused, means=1.25 * focused.means, products=1.25 * focused.products)


ALGORITHM = Algorithm(
    name="even",
    title="Even pulls",
    summary="It is told no gap. It pulls all arms equally, and pools them until it is sure.",
    run=even,
    workload=workload,
    tags=lambda: Tags(pulls_equally=True),
    pseudocode={
        "predict": "each round, pool the arms into K likely groups",
        "survey": "  pull every arm the same number of times",
        "weigh": rounds.PSEUDOCODE["weigh"],
        "stop": rounds.PSEUDOCODE["stop"],
    },
)
