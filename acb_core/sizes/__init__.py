"""Pure functions from a task to a sampling plan for ACB."""

from functools import lru_cache

from acb_core.problems.problem import Task
from acb_core.sizes import appendix, exact, proof
from acb_core.sizes.plan import Plan

_SIZINGS = {"exact": exact.plan, "appendix": appendix.plan, "proof": proof.plan}


@lru_cache(maxsize=4096)
def plan_for(task: Task, sizes: str) -> Plan:
    """ACB's plan under the named sizing."""
    return _SIZINGS[sizes](task)
