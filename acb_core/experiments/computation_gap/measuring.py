"""Measures the gap, and gives the result as `acb computation-gap --json` prints it."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from acb_core.experiments.computation_gap.budgets import Clusterer, EqualPulls
from acb_core.experiments.computation_gap.draws import Simulated
from acb_core.experiments.trials import simulate
from acb_core.problems.problem import Problem
from acb_core.support.threads import one_thread

Report = dict[str, Any]

ARMS_PER_GROUP, DIM, DELTA = 50, 10**7, 0.1
MOST_GROUPS_FOR_SPECTRAL = 160
"""Beyond this, one draw takes minutes."""
LEAST_BAND = 4
"""In levels. A narrower band could be due to the draws, so we do not look inside it."""
DRAWS_INSIDE = 3


@dataclass(frozen=True)
class Effort:
    draws: Mapping[int, int]
    """The number of draws at each K."""
    simulated: Mapping[int, int]
    """The same, for the check of the shortcut against the full simulation."""
    acb_runs: int


QUICK = Effort({5: 19, 10: 19, 20: 19, 40: 9, 80: 9}, {10: 19}, 20)
FULL = Effort({5: 99, 10: 99, 20: 99, 40: 39, 80: 19, 160: 9, 320: 9}, {10: 99, 40: 19}, 20)


def problem_with(n_groups: int, arms_per_group: int = ARMS_PER_GROUP, dim: int = DIM) -> Problem:
    return Problem(arms_per_group * n_groups, n_groups, dim, gap=1, sigma=1, delta=DELTA)


def measure(quick: bool, seed: int = 0, progress: Callable[[str], None] = lambda _: None) -> Report:
    effort = QUICK if quick else FULL
    rows, simulated = [], []
    with one_thread():
        for n_groups, n_draws in effort.simulated.items():
            progress(f"Simulating every pull at K = {n_groups}.")
            experiment = EqualPulls(problem_with(n_groups), n_draws, seed, Simulated)
            simulated.append(_budgets(experiment, _levels(experiment)))
        for n_groups, n_draws in effort.draws.items():
            progress(f"Measuring K = {n_groups}.")
            rows.append(row(EqualPulls(problem_with(n_groups), n_draws, seed), effort.acb_runs))
    settings = {"arms_per_group": ARMS_PER_GROUP, "dim": DIM, "delta": DELTA}
    return {"quick": quick, "seed": seed, **settings, "rows": rows, "simulated": simulated}


def row(experiment: EqualPulls, acb_runs: int) -> Report:
    """All that is measured at one K."""
    levels = _levels(experiment)
    inside = {
        name: asdict(experiment.inside(name, (levels["told"] + level) // 2, DRAWS_INSIDE))
        for name, level in levels.items()
        if level - levels["told"] >= LEAST_BAND
    }
    acb = simulate(experiment.problem, "acb-exact", acb_runs, seed=experiment.seed)
    found = _budgets(experiment, levels)
    found["pulls"]["acb"] = round(acb.budget_mean)
    return found | {"acb_runs": acb.trials, "acb_errors": acb.errors, "inside": inside}


def _levels(experiment: EqualPulls) -> dict[Clusterer, int]:
    told = experiment.level("told")
    levels: dict[Clusterer, int] = {"told": told, "gibbs": experiment.level("gibbs", told)}
    if experiment.problem.n_groups <= MOST_GROUPS_FOR_SPECTRAL:
        levels["spectral"] = experiment.level("spectral", told)
    return levels


def _budgets(experiment: EqualPulls, levels: Mapping[Clusterer, int]) -> Report:
    pulls = {name: experiment.pulls(level) for name, level in levels.items()}
    return {"groups": experiment.problem.n_groups, "draws": experiment.n_draws, "pulls": pulls}
