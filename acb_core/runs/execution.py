"""Runs an algorithm on any bandit, whether its pulls are simulated or real."""

from dataclasses import replace

import numpy as np

from acb_core.algorithms.algorithm import Outcome
from acb_core.algorithms.method import Method
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit, BudgetExhaustedError
from acb_core.problems import parameters
from acb_core.problems.problem import GAP_TO_NOISE, SEARCH_DEPTH, Task
from acb_core.runs.result import Result


def execute(
    bandit: Bandit,
    task: Task,
    method: Method,
    rng: np.random.Generator,
    caveat: str | None,
    trace: Trace | None = None,
    model_known: bool = False,
) -> Result:
    """Run the algorithm. The bandit, and not the algorithm, counts the pulls.

    `model_known` means that `caveat` names every wrong assumption. If there is no caveat then, the
    reason for a failure does not suggest that the algorithm was told something wrong.
    """
    bandit.max_budget = method.max_budget or parameters.MOST_PULLS
    if not method.entry.needs_gap:
        # It is told neither Δ nor θ. The gap in its task only sets when it gives up.
        capped = method.max_budget or bandit.supply is not None
        finest = (
            task.sigma * GAP_TO_NOISE[0] if capped else min(task.gap, task.sigma) / SEARCH_DEPTH
        )
        task = replace(task, gap=finest, balance=1 / task.n_arms)
    if not method.entry.needs_groups:
        task = replace(task, n_groups=1, balance=1 / task.n_arms)
    try:
        outcome = method.entry.run(bandit, task, rng, trace, **method.options)
    except BudgetExhaustedError:
        reason = f"The next pulls would have exceeded the cap of {bandit.max_budget:,}."
        outcome = Outcome("budget_exhausted", reason=reason, unsettled=np.arange(task.n_arms))
    if trace:
        trace.record(None)
    suspicion = "" if model_known and not caveat else outcome.suspicion
    return Result(
        status=outcome.status,
        labels=outcome.labels,
        budget=bandit.budget,
        pulls=bandit.pulls,
        spent={purpose: pulls for purpose, pulls in bandit.spent.items() if pulls},
        certified=outcome.status == "done" and not caveat,
        reason=f"{outcome.reason} {suspicion}".strip(),
        unsettled=outcome.unsettled,
        estimated_gap=outcome.estimated_gap,
        warnings=(caveat,) if caveat else (),
        progress=outcome.progress,
    )
