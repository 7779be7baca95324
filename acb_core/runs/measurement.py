"""A run on a user's own function."""

import warnings
from dataclasses import replace

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bandits.function import FunctionBandit, Pull
from acb_core.problems import parameters
from acb_core.problems.problem import Task, check_gap
from acb_core.runs import cost
from acb_core.runs.execution import execute
from acb_core.runs.repeats import Repeats
from acb_core.runs.result import Result
from acb_core.support.errors import GuaranteeWarning, InputError


def cluster(
    pull: Pull,
    n_arms: int,
    n_groups: int,
    dim: int,
    sigma: float = parameters.SIGMA.default,
    delta: float = parameters.DELTA.default,
    *,
    algorithm: str | None = None,
    sizes: str | None = None,
    gap: float | None = None,
    balance: float | None = None,
    threshold: str = parameters.THRESHOLD.default,
    clusterer: str = parameters.CLUSTERER.default,
    max_budget: int | None = None,
    seed: int = 0,
) -> Result:
    """Group arms that `pull(arm, n)` measures, returning n fresh observations as (n, dim).

    `sigma` bounds the noise in every direction; if the pulls plainly exceed it, the result is
    not certified, and a GuaranteeWarning says so.

    `gap` (Δ) and `balance` (θ) are lower bounds,
    which only ACB reads; θ defaults to 1/N, which is always true. The default algorithm is ACB if
    a gap is given and the certifier if not. Nothing is known of the noise, so ACB's sizes default
    to "proof": choosing "exact" asserts that it is isotropic Gaussian.
    """
    if not callable(pull):
        raise InputError("The first argument must be a function pull(arm, n).")
    name = algorithm or ("certify" if gap is None else "acb")
    method = Method(name, sizes, threshold, clusterer, max_budget).suited(gaussian=False)
    if method.entry.needs_gap and gap is None:
        raise InputError(f"{method.entry.title} needs the gap: give gap=…, or use the certifier.")
    if not method.entry.stops_itself and max_budget is None:
        raise InputError(f"{method.entry.title} sampling cannot stop by itself: give max_budget=….")
    n_arms, sigma = parameters.ARMS.check(n_arms), parameters.SIGMA.check(sigma)
    gap = sigma if gap is None else parameters.GAP.check(gap)
    check_gap(gap, sigma)
    task = Task(
        n_arms,
        parameters.GROUPS.check(n_groups),
        parameters.DIM.check(dim),
        sigma,
        parameters.DELTA.check(delta),
        gap,
        parameters.BALANCE.check(balance) or 1 / n_arms,
    )
    cost.check_size(method.entry.workload(task, **method.options).held, task.dim)
    rng = np.random.default_rng(parameters.SEED.check(seed))
    caveat = method.entry.caveat(True, **method.options)
    bandit = FunctionBandit(pull, n_arms, task.dim)
    result = execute(bandit, task, method, rng, caveat)
    rows, arms = bandit.sample
    if len(rows) and (objection := Repeats(rows, arms).objection(sigma)):
        warnings.warn(objection, GuaranteeWarning, stacklevel=2)
        return replace(result, certified=False, warnings=(*result.warnings, objection))
    return result
