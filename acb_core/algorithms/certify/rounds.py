"""The loop that the certifiers and `even` share: predict, bet, pull, weigh."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil, log, sqrt

import numpy as np

from acb_core.algorithms.algorithm import Outcome, Workload
from acb_core.algorithms.certify.forecast import NO_SIGNAL, Forecast
from acb_core.algorithms.certify.guarantee.evidence import Evidence, Standing
from acb_core.algorithms.certify.guarantee.gains import Round, Rule
from acb_core.algorithms.certify.schedule import SURE_TRUST, Schedule, progress
from acb_core.algorithms.events import Weighed
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit, Purpose
from acb_core.problems.problem import Task
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import counted

ALL_PAIRS_UP_TO = 100
"""With more arms, a pair is weighed only if it includes a representative or an early arm."""
ALL_RECORDED_PAIRS_UP_TO = 1500
"""The limit is higher for recorded rows. They can run out, so all evidence is worth its time."""
EARLY_ARMS_PER_GROUP = 4
"""The first 4·K arms count as early. Most representatives are chosen from them."""
STABLE_CONFIDENCE = 0.7
"""Above this confidence, the forecast's labels seldom change from one round to the next."""

Measure = Callable[[Ints, Ints, Purpose], Floats]
"""Like `Bandit.means`."""

PSEUDOCODE = {
    "predict": "each round, predict the means from earlier pulls",
    "survey": "  at first, pull all arms alike",
    "focus": "  later, pull representatives and unsettled arms",
    "weigh": "  bet each arm against each group; add up the wins",
    "stop": "stop when each arm is ruled out of K−1 groups",
}


def play(
    bandit: Bandit,
    task: Task,
    trace: Trace | None,
    forecast: Forecast,
    rule: Rule,
    plan: type[Schedule],
    measure: Measure,
) -> Outcome:
    evidence = Evidence(task, rule)
    limit = ALL_PAIRS_UP_TO if bandit.supply is None else ALL_RECORDED_PAIRS_UP_TO
    n_watched = task.n_arms if task.n_arms <= limit else EARLY_ARMS_PER_GROUP * task.n_groups
    evidence.pairs.watch(np.arange(min(n_watched, task.n_arms)))
    schedule = plan(bandit, forecast, evidence)
    bandit.max_budget = min(bandit.max_budget, _ample_budget(task))
    while True:
        forecast.refit(bandit)
        representatives = schedule.pick_representatives()
        # Skip the pools while the labels change every round: recounting them would be slow.
        stable = schedule.focused or (
            forecast.trust > SURE_TRUST and forecast.confidence > STABLE_CONFIDENCE
        )
        standing = evidence.standing(
            representatives, forecast.labels, stable or bandit.supply is not None
        )
        if trace:
            trace.record(_weighed(standing, evidence.threshold, schedule))

        counts = schedule.next_counts(standing)
        arms, lacking = np.flatnonzero(counts), bandit.lacking(counts)
        if standing.too_few_groups or len(arms) < 2 or lacking.any():
            shares = np.clip(progress(standing) / evidence.threshold, 0, 1)
            return replace(_outcome(bandit, standing, lacking), progress=shares)
        bet, pooled = forecast.bet(arms, counts[arms]), forecast.trust >= NO_SIGNAL
        means = _pull(measure, arms, bet.counts, representatives if schedule.focused else None)
        played = Round(bet, means)
        evidence.add(played, pooled)
        forecast.learn(bet, means, played.scores)
        del means  # so that the next round can reuse its memory


def _weighed(standing: Standing, threshold: float, schedule: Schedule) -> Weighed:
    rest = schedule.representatives, standing.labels, standing.settled, schedule.focused
    return Weighed(progress(standing), standing.against, threshold, *rest)


def _pull(measure: Measure, arms: Ints, counts: Ints, representatives: Ints | None) -> Floats:
    if representatives is None:
        return measure(arms, counts, "survey")
    chosen = (arms[:, None] == representatives).any(axis=1)
    # "anchor" is the released JSON key for these pulls.
    first = measure(arms[chosen], counts[chosen], "anchor")
    rest = measure(arms[~chosen], counts[~chosen], "focus")
    means = np.zeros((len(arms), rest.shape[1]))
    means[chosen, : first.shape[1]], means[~chosen] = first, rest
    return means


def _outcome(bandit: Bandit, standing: Standing, lacking: Ints) -> Outcome:
    labels, unsettled = standing.labels, np.flatnonzero(~standing.settled)
    if standing.too_few_groups:
        reason = (
            f"Some arms differ from all {standing.against.shape[1]} groups. There may be more "
            "groups than K, or the arms of a group may differ a little."
        )
        return Outcome("too_few_groups", labels, reason, unsettled)
    if not len(unsettled) and not lacking.any():
        return Outcome("done", labels)
    if bandit.supply is not None or lacking.any():
        reason = f"The rows ran out with {counted(len(unsettled), 'item')} unsettled."
        return Outcome("needs_more_data", labels, reason, unsettled)
    reason = (
        f"The cap of {bandit.max_budget:,} pulls left {counted(len(unsettled), 'arm')} unsettled: "
        "the cap may be too low, or the groups fewer than K."
    )
    return Outcome("budget_exhausted", labels, reason, unsettled)


def _ample_budget(task: Task) -> int:
    """A few times what it takes to certify groups that are `task.gap` apart."""
    evidence = task.n_arms * log(task.n_arms**2 / task.delta)
    rate = evidence + sqrt(task.dim * task.n_groups * evidence)
    return ceil(10 * (task.n_arms + task.noise_ratio * rate))


def workload(task: Task) -> Workload:
    """A rough count of the work, for predicting a run's time. It affects no result."""
    rounds = 15 + 3 * log(_ample_budget(task) / (10 * task.n_arms))
    means = 0.8 * rounds * task.n_arms
    products = means * (30 * task.n_groups + min(task.n_arms, 600))
    requests = rounds * (60 + 3 * task.n_groups + task.n_arms * task.n_groups / 60)
    return Workload(requests, means, task.n_arms, products, _ample_budget(task) / 4)
