"""The certifier: this project's own method, not the paper's. It is told only K, σ and δ."""

from math import ceil, log, sqrt

import numpy as np

from acb_core.algorithms.algorithm import Algorithm, Outcome, Workload
from acb_core.algorithms.certify.evidence import Evidence
from acb_core.algorithms.certify.forecast import Forecast
from acb_core.algorithms.certify.schedule import Schedule, progress
from acb_core.algorithms.events import Weighed
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit
from acb_core.problems.problem import Task
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import counted

ALL_PAIRS_UP_TO = 400
"""With more arms, only pairs that include an anchor are weighed, so memory grows as N·K."""
ALL_RECORDED_PAIRS_UP_TO = 1500
"""Recorded rows run out, so there every pair is worth more."""


def certify(bandit: Bandit, task: Task, rng: np.random.Generator, trace: Trace | None) -> Outcome:
    everyone, evidence = np.arange(task.n_arms), Evidence(task)
    if task.n_arms <= (ALL_PAIRS_UP_TO if bandit.supply is None else ALL_RECORDED_PAIRS_UP_TO):
        evidence.watch(everyone)
    forecast = Forecast(task, bandit.means(everyone, 1, "survey"))
    schedule = Schedule(bandit, forecast, evidence)
    bandit.max_budget = min(bandit.max_budget, _ample_budget(task))

    def pull(arms: Ints, counts: Ints) -> Floats:
        if not schedule.focused:
            return bandit.means(arms, counts, "survey")
        anchor = np.isin(arms, schedule.anchors)
        means = np.empty((len(arms), bandit.width))
        means[anchor] = bandit.means(arms[anchor], counts[anchor], "anchor")
        means[~anchor] = bandit.means(arms[~anchor], counts[~anchor], "focus")
        return means

    while True:
        forecast.refit(bandit)
        anchors = schedule.pick_anchors()
        evidence.watch(anchors)
        standing = evidence.standing(anchors)
        labels = np.where(standing.settled, standing.against.argmin(axis=1), forecast.labels)
        if trace:
            state = (evidence.threshold, anchors, labels, standing.settled, schedule.focused)
            trace.record(Weighed(progress(standing), standing.against, *state))

        unsettled = np.flatnonzero(~standing.settled)
        if standing.too_few_groups:
            reason = f"Some arms differ from all {task.n_groups} groups: K or σ is too small."
            return Outcome("too_few_groups", labels, reason, unsettled)
        counts = schedule.next_counts(standing)
        arms = np.flatnonzero(counts)
        if len(arms) < 2:
            return (
                _best_guess(bandit, labels, unsettled)
                if len(unsettled)
                else Outcome("done", labels)
            )
        bet = forecast.bet(arms, counts[arms], evidence.watched)
        forecast.learn(bet, evidence.play(bet, pull))


def _best_guess(bandit: Bandit, labels: Ints, unsettled: Ints) -> Outcome:
    if bandit.supply is not None:
        reason = f"The rows ran out with {counted(len(unsettled), 'item')} unsettled."
        return Outcome("needs_more_data", labels, reason, unsettled)
    reason = (
        f"The cap of {bandit.max_budget:,} pulls left {counted(len(unsettled), 'arm')} unsettled: "
        "the cap may be too low, or the groups fewer than K."
    )
    return Outcome("budget_exhausted", labels, reason, unsettled)


def _ample_budget(task: Task) -> int:
    """About twice what it takes to certify groups that are `task.gap` apart."""
    evidence = task.n_arms * Evidence(task).threshold
    rate = evidence + sqrt(task.dim * task.n_groups * evidence)
    return ceil(10 * (task.n_arms + task.noise_ratio * rate))


def workload(task: Task) -> Workload:
    rounds = 15 + 3 * log(_ample_budget(task) / (10 * task.n_arms))
    means = 0.8 * rounds * task.n_arms
    products = means * (30 * task.n_groups + min(task.n_arms, 600))
    return Workload(
        rounds * (60 + task.n_groups + task.n_arms * task.n_groups / 100),
        means,
        task.n_arms,
        products,
    )


ALGORITHM = Algorithm(
    name="certify",
    title="Certifier",
    summary="This project's own. It is told no gap, and pulls each arm until it is sure.",
    run=certify,
    workload=workload,
    pseudocode={
        "predict": "each round, predict the means from earlier pulls",
        "survey": "  at first, pull all arms alike",
        "focus": "  later, pull only anchors and unsettled arms",
        "weigh": "  add to each pair's evidence what its bet won",
        "stop": "stop when each arm is ruled out of K−1 groups",
    },
)
