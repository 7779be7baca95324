"""A new variant of ACB. It reuses SRI and ADC with plans of its own, and may search twice."""

from dataclasses import replace

from acb_core.algorithms import acb
from acb_core.algorithms.adc import adc
from acb_core.algorithms.algorithm import Algorithm, Outcome
from acb_core.algorithms.sri import sri
from acb_core.sizes import appendix, exact


def variant(bandit, task, rng, trace):
    hasty = replace(appendix.sri_plan(task), max_candidates=task.n_groups - 1)
    for plan in (hasty, exact.sri_plan(task, task.delta / 4)):
        found = sri(bandit, task.n_groups, plan, rng, trace)
        if len(found) == task.n_groups:
            plan = exact.adc_plan(task, task.delta / 4)
            return Outcome("done", adc(bandit, task, found, plan, trace))
    return Outcome("gave_up", reason="Both searches failed.")


ALGORITHM = Algorithm(
    name="variant",
    title="Variant",
    summary="It tries a hasty search first.",
    run=variant,
    workload=lambda task: acb.workload(task, "exact"),
    tags=lambda: acb.tags_of_sizes("appendix"),
    needs_gap=True,
    pseudocode=acb.ALGORITHM.pseudocode,
)
