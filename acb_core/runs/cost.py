"""How long a simulated run would take, and whether it fits in memory, before it starts.

Each function takes the problem and the method of a `Setting`, which has chosen the sizes.
"""

from acb_core.algorithms.method import Method
from acb_core.bandits.rotated import widest
from acb_core.problems.problem import Problem
from acb_core.support.errors import InputError
from acb_core.support.phrases import duration

MOST_VALUES = 2 * 10**8
"""The most numbers that a run may hold at once."""
MOST_SECONDS = 3600

# Seconds on one core of a 2020s server. They need only be right to a factor of two or three.
_REQUEST = 4e-5
_PRODUCT = 1e-10
_VALUE = {"gaussian": 2e-8, "anisotropic": 2.5e-8, "bounded": 1e-7, "rows": 1e-8}
_ROW_WEIGHT = 6e-8

_MEANS_AT_ONCE = 4096
"""About the most means that an algorithm draws in one request."""
_PULLS_PER_MEAN = 50
"""Roughly, in units of σ²/Δ²."""
_SLOWER_AT_THE_CAP = 20
"""How many times as long a run takes if it cannot succeed, and so goes on to its cap."""


def width(problem: Problem, method: Method) -> int:
    """About how many coordinates the run's means will have."""
    if not problem.isotropic_gaussian or method.entry.reads_columns:
        return problem.dim
    load = method.entry.workload(problem.true_task, **method.options)
    fixed = problem.data.means.shape[1] if problem.data else problem.n_groups
    at_once = min(problem.n_arms, _MEANS_AT_ONCE)
    return int(
        min(problem.dim, fixed + load.means, widest(problem.dim, fixed + load.held) + at_once)
    )


def predicted_seconds(problem: Problem, method: Method) -> float:
    load = method.entry.workload(problem.true_task, **method.options)
    per_column = load.means * _VALUE[str(problem.noise)] + load.products * _PRODUCT
    seconds = load.requests * _REQUEST + per_column * width(problem, method)
    if problem.data and problem.noise == "rows":
        rows = max(problem.data.sizes)
        pulls = _PULLS_PER_MEAN * problem.true_task.noise_ratio if method.entry.needs_sigma else 1
        seconds += load.means * min(rows, pulls) * (_ROW_WEIGHT + problem.dim * _PRODUCT)
    fruitless = problem.task.n_groups > problem.n_groups or problem.task.gap > problem.gap
    fruitless |= problem.noise == "anisotropic" and method.sizes in ("exact", "appendix")
    return seconds * _SLOWER_AT_THE_CAP if fruitless else seconds


def check_size(held: int, columns: int, most: int = MOST_VALUES) -> None:
    if held * columns > most:
        raise InputError(
            f"This run would hold {held * columns:,} numbers at once, and the limit is "
            f"{most:,}: reduce N or d."
        )


def check(problem: Problem, method: Method) -> None:
    """Refuse a run that is too large, before anything is allocated."""
    held = method.entry.workload(problem.task, **method.options).held
    check_size(held, max(width(problem, method), problem.task.n_groups))
    if (seconds := predicted_seconds(problem, method)) > MOST_SECONDS:
        raise InputError(
            f"One run would take about {duration(seconds)}, and the limit is "
            f"{duration(MOST_SECONDS)}: reduce N, K or d, or raise θ."
        )
