"""ACB*, the paper's Algorithm 2: ACB that is told neither Δ nor θ."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from math import ceil, floor, log, log2, sqrt

import numpy as np
from scipy.optimize import brentq
from scipy.spatial.distance import pdist
from scipy.special import chndtr

from acb_core.algorithms import acb, adc
from acb_core.algorithms.algorithm import Algorithm, Outcome, Workload
from acb_core.algorithms.distances import estimated_distances, measure
from acb_core.algorithms.events import GapDecision, GapMeasured, Guessed
from acb_core.algorithms.sri_in_batches import sri_in_batches
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit
from acb_core.problems import parameters
from acb_core.problems.problem import Task
from acb_core.sizes import exact, proof
from acb_core.sizes.plan import SriPlan
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import number

# With exact sizes the guarantee rests on the gap's confidence bound and on ADC alone, so these
# numbers are free to tune. docs/methods.md explains why.
SEARCH_RISK = 0.5
"""The δ of each call of SRI."""
PATIENCE = 5
"""A call of SRI ends when it should have met the missing groups this many times over."""
TIGHT_ENOUGH = 0.7
"""The gap is measured until the bound on Δ² reaches this share of the estimate."""
FIRST_LOOK, LOOK_GROWTH = 2, 1.5
"""The first look at the gap takes FIRST_LOOK·n_max pulls, and each later one has LOOK_GROWTH times
as many in all."""


def first_guess(task: Task) -> float:
    """Δ₀ of equation (15)."""
    return task.sigma * sqrt(
        log(task.n_groups) + sqrt(task.dim) + log(log(6 * task.n_arms / task.delta))
    )


def guesses(task: Task) -> Iterator[tuple[int, int, Task]]:
    """l, p, and the task with Δ_p and θ_{p,l} of equation (16), until Δ_p is `task.gap` or less."""
    top = first_guess(task)
    finest = max(0, ceil(2 * log2(top / task.gap)))
    rarest = ceil(log2(task.n_arms / task.n_groups))
    for level in range(finest + rarest + 1):
        for scale in range(min(level, finest) + 1):
            balance = max(1 / (task.n_groups * 2 ** (level - scale)), 1 / task.n_arms)
            yield level, scale, replace(task, gap=top * 2 ** (-scale / 2), balance=balance)


def acb_star(
    bandit: Bandit,
    task: Task,
    rng: np.random.Generator,
    trace: Trace | None,
    sizes: str,
    shrink: float = 1,
) -> Outcome:
    attempts = itertools.count(1)
    most_found = 0
    for level, scale, guess in guesses(task):
        search = _sri_plan(guess, level, sizes, shrink)
        found = sri_in_batches(bandit, task.n_groups, search, rng)
        if trace:
            trace.record(Guessed(level, scale, guess.gap, guess.balance, found))
        if len(found) < task.n_groups:
            most_found = max(most_found, len(found))
            continue
        if sizes == "proof":
            estimate, bound = _estimate_gap(bandit, guess, found, shrink, trace)
            if not bound:
                return Outcome("gave_up", reason="The estimate of the gap was not positive.")
            plan = proof.adc_plan(replace(task, gap=bound), task.delta / 3, shrink)
        else:
            estimate, bound = _bound_gap(bandit, guess, found, next(attempts), trace)
            if not bound:
                continue
            plan = exact.adc_plan(replace(task, gap=bound), task.delta / 3)
        return Outcome("done", adc.adc(bandit, task, found, plan, trace), estimated_gap=estimate)
    return Outcome(
        "gave_up",
        reason=f"The search went down to its limit, a gap of {number(task.gap)}, and found only "
        f"{most_found} of {task.n_groups} groups.",
        suspicion="There may be fewer than K groups.",
    )


def _sri_plan(guess: Task, level: int, sizes: str, shrink: float) -> SriPlan:
    if sizes == "proof":
        return proof.sri_plan(guess, guess.delta / (6 * (level + 1) ** 3), shrink)
    plan = exact.sri_plan(guess, SEARCH_RISK)
    return replace(plan, patience=PATIENCE / guess.balance)


def _least_between_pairs(distances: Floats) -> float:
    return float(distances[np.triu_indices_from(distances, 1)].min())


def _estimate_gap(
    bandit: Bandit, guess: Task, found: Ints, shrink: float, trace: Trace | None
) -> tuple[float, float]:
    """The paper's Δ̂, and the Δ̂/√2 that it tells ADC; zero if the estimate is not positive."""
    pulls = ceil(proof.gap_pulls(guess) / shrink)
    means = measure(bandit, found, pulls, 2, "gap")
    estimate = sqrt(max(_least_between_pairs(estimated_distances(means, means)), 0))
    if trace:
        decision: GapDecision = "enough" if estimate else "twins"
        trace.record(GapMeasured(2 * pulls, 2 * pulls, estimate, estimate / sqrt(2), decision))
    return estimate, estimate / sqrt(2)


def look_risk(delta: float, attempt: int, look: int) -> float:
    """Over all attempts and looks these add up to δ/3.

    An attempt's looks share their pulls, so each look's risk must be fixed before the attempt
    begins, and be paid for whether or not that look is taken.
    """
    return delta / 3 / (attempt * (attempt + 1) * look * (look + 1))


def _bound_gap(
    bandit: Bandit, guess: Task, found: Ints, attempt: int, trace: Trace | None
) -> tuple[float, float]:
    """An estimate of the least gap among `found`, and a lower confidence bound on it.

    The bound is zero if two of them seem to share a group.
    """
    totals, pulls, looks = np.zeros((len(found), bandit.width)), 0, itertools.count(1)
    more = ceil(FIRST_LOOK * exact.sri_plan(guess, SEARCH_RISK).representative_pulls)
    while True:
        totals = bandit.reserve(len(found), totals)
        totals += more * bandit.means(found, more, "gap")
        pulls += more
        look, unit = next(looks), 2 * guess.sigma**2 / pulls
        # pdist subtracts first. Far from the origin, rounding in ‖x‖² − 2xy + ‖y‖² parts twins.
        statistic = float(pdist(totals, "sqeuclidean").min()) / pulls**2 / unit
        risk = look_risk(guess.delta, attempt, look)
        estimate = sqrt(unit * max(statistic - guess.dim, 0))
        bound = sqrt(unit * _least_noncentrality(statistic, guess.dim, risk))
        # Rounding down to a power of 1.01 is safe, and lets runs share ADC's plan.
        bound = min(bound, 1.01 ** floor(log(bound, 1.01))) if bound else 0.0
        decision: GapDecision = "more"
        if bound and bound**2 >= TIGHT_ENOUGH * estimate**2:
            decision = "enough"
        elif estimate < guess.gap / 2:
            decision, bound = "twins", 0.0
        if trace:
            trace.record(GapMeasured(more, pulls, estimate, bound, decision))
        if decision != "more":
            return estimate, bound
        more = ceil((LOOK_GROWTH - 1) * pulls)


def _least_noncentrality(statistic: float, dim: int, risk: float) -> float:
    """The least λ under which χ²_d(λ) reaches `statistic` with probability `risk`."""
    if statistic > 1e7 or risk < 1e-9:
        # Past SciPy's accuracy. The norm is 1-Lipschitz with mean at most √(λ+d), which is safe.
        return max(max(sqrt(statistic) - sqrt(-2 * log(risk)), 0) ** 2 - dim, 0)

    def excess(noncentrality: float) -> float:
        return float(1 - chndtr(statistic, dim, noncentrality) - risk)

    return 0.0 if excess(0) >= 0 else float(brentq(excess, 0, 2 * statistic + 9))


def workload(task: Task, sizes: str, shrink: float = 1) -> Workload:
    base = acb.workload(task, sizes)
    calls = [guess for _, _, guess in guesses(task)]
    last = 2 * log2(max(1, first_guess(task) / task.gap)) + 1
    calls = calls[: ceil((last + 1) * (last + 2) / 2)]
    means_per_rarity = 100 if sizes == "proof" else 2  # a call draws this many times 1/θ means
    means = sum(means_per_rarity / guess.balance for guess in calls)
    requests = base.requests + 150 * len(calls) + means / 40
    return Workload(requests, base.means + means, base.held, base.products + means)


def pseudocode(sizes: str, shrink: float = 1) -> dict[str, str]:
    return {
        "level": "for l = 0, 1, 2, … and p = 0, …, l:",
        "guess": "  S ← SRI, guessing Δ₀/√2ᵖ and θ = 1/(K·2ˡ⁻ᵖ)",
        "found": "  if S holds K arms, leave the search",
        "gap": "pull S afresh, to bound the gap from below",
        **adc.pseudocode(sizes),
    }


ALGORITHM = Algorithm(
    name="acb-star",
    title="ACB*",
    summary="The paper's adaptive algorithm. It is not told Δ or θ, and searches for them.",
    run=acb_star,
    workload=workload,
    tags=acb.tags_of_sizes,
    options=(replace(parameters.SIZES, choices=("exact", "proof")),),
    pseudocode=pseudocode,
)
