"""ACB, the paper's Algorithm 1: SRI, then ADC."""

from dataclasses import replace
from math import log

import numpy as np

from acb_core.algorithms import adc
from acb_core.algorithms.algorithm import Algorithm, Outcome, Tags, Workload
from acb_core.algorithms.sri import sri
from acb_core.algorithms.trace import Trace
from acb_core.bandits.bandit import Bandit
from acb_core.problems import parameters
from acb_core.problems.problem import Task
from acb_core.sizes import plan_for


def acb(
    bandit: Bandit,
    task: Task,
    rng: np.random.Generator,
    trace: Trace | None,
    sizes: str,
    shrink: float = 1,
) -> Outcome:
    plan = plan_for(task, sizes, shrink)
    representatives = sri(bandit, task.n_groups, plan.sri, rng, trace)
    if len(representatives) < task.n_groups:
        return Outcome(
            "gave_up",
            reason=f"The search (SRI) reached its limit with {len(representatives)} of "
            f"{task.n_groups} representatives.",
            suspicion="There may be fewer groups than it was told, or they may be closer or rarer.",
        )
    return Outcome("done", adc.adc(bandit, task, representatives, plan.adc, trace))


def tags_of_sizes(sizes: str, shrink: float = 1) -> Tags:
    """What the sample sizes assume, in any algorithm that uses them."""
    if shrink != 1:
        return Tags(no_guarantee="With shrunk sizes there is no guarantee.")
    if sizes == "proof":
        return Tags()
    low_dimension = "The appendix sizes are not δ-correct in low dimension."
    return Tags(
        no_guarantee=low_dimension if sizes == "appendix" else "",
        even_noise_only=f"The {sizes} sizes assume isotropic Gaussian noise. "
        "For other noise, use proof.",
        needs_sigma_itself=sizes in ("exact", "appendix"),
    )


def tags(sizes: str, shrink: float = 1) -> Tags:
    return replace(tags_of_sizes(sizes, shrink), follows_acb_plan=True)


def workload(task: Task, sizes: str, shrink: float = 1) -> Workload:
    copies = 2 if sizes == "proof" else 1
    tests = 1.5 * (1 + log(task.n_groups)) / task.balance + 4 * task.n_groups
    means = copies * (tests + task.n_arms)
    return Workload(tests, means, copies * task.n_groups, means * task.n_groups)


def pseudocode(sizes: str = "exact", shrink: float = 1) -> dict[str, str]:
    if sizes != "proof":
        return {
            "first": "SRI: S ← one random arm, pulled n_max times",
            "draw": "until |S| = K, draw a random candidate a:",
            "test": "  at stage s, pull a n_s times; find its nearest in S",
            "reject": "    if that is within the threshold, reject it",
            "accept": "  if a passes every stage, add it to S",
            **adc.pseudocode(sizes),
        }
    return {
        "first": "SRI: S ← one random arm, with two means of n_max pulls",
        "draw": "until |S| = K, draw a random candidate a:",
        "test": "  at stage s, take two means x_a and x′_a of n_s pulls",
        "product": f"    for each b in S, compute {adc.INNER_PRODUCT}",
        "reject": f"    if some {adc.INNER_PRODUCT} ≤ Δ²/2, reject a",
        "accept": "  if a passes every stage, add it to S",
        **adc.pseudocode(sizes),
    }


ALGORITHM = Algorithm(
    name="acb",
    title="ACB",
    summary="The paper's algorithm. It is told the gap Δ and the smallest group's share θ.",
    run=acb,
    workload=workload,
    tags=tags,
    options=(parameters.SIZES,),
    needs_gap=True,
    pseudocode=pseudocode,
)
