"""Pure functions from a task to a sampling plan for ACB."""

from collections.abc import Callable
from functools import lru_cache

from acb_core.problems.problem import Task
from acb_core.sizes import appendix, exact, proof
from acb_core.sizes.plan import Plan

_SIZINGS: dict[str, Callable[[Task], Plan]] = {
    "exact": exact.plan,
    "appendix": appendix.plan,
    "proof": proof.plan,
}


def plan_for(task: Task, sizes: str, shrink: float = 1) -> Plan:
    """ACB's plan under the named sizing."""
    return _remembered(task, sizes) if shrink == 1 else proof.plan(task, shrink)


@lru_cache(maxsize=4096)
def _remembered(task: Task, sizes: str) -> Plan:
    return _SIZINGS[sizes](task)
