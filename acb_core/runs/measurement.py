"""A run on a user's own function."""

import warnings
from dataclasses import replace

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bandits.function import FunctionBandit, Pull
from acb_core.problems import parameters
from acb_core.problems.problem import Task, check_gap
from acb_core.runs import checks, cost
from acb_core.runs.calls import Calls
from acb_core.runs.checks import noise
from acb_core.runs.execution import execute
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

    `sigma` bounds the noise in every direction. The pulls are checked against that and the other
    assumptions: if they contradict one, a GuaranteeWarning names it and the result is not
    certified.

    `gap` (Δ) and `balance` (θ) are lower bounds, which only ACB reads; θ defaults to 1/N, which is
    always true. The default algorithm is ACB if a gap is given and the certifier if not. Nothing
    is known of the noise, so ACB's sizes default to "proof". Choosing "exact" asserts that it is
    isotropic Gaussian and that `sigma` is its very level, not a bound.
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
    calls = Calls(n_arms, task.dim)
    result = execute(FunctionBandit(pull, n_arms, task.dim, calls.add), task, method, rng, caveat)
    result, doubts = _checked(result, calls, sigma, method)
    for doubt in doubts:
        warnings.warn(doubt, GuaranteeWarning, stacklevel=2)
    return result


def _checked(
    result: Result, calls: Calls, sigma: float, method: Method
) -> tuple[Result, list[str]]:
    """The result once its pulls are checked, and what they contradict."""
    repeats = calls.repeats
    doubts = checks.doubts(repeats, sigma, result.labels, even=method.needs_even_noise, calls=calls)
    # Too high a σ can make these sizes give up, but never makes their answer wrong.
    if result.status != "done" and method.needs_sigma_itself and not doubts:
        doubts = list(filter(None, [noise.too_quiet(repeats, sigma)]))
    if not doubts:
        return result, doubts
    reason = doubts[0] if result.status == "gave_up" else result.reason
    warned = (*result.warnings, *doubts)
    return replace(result, certified=False, reason=reason, warnings=warned), doubts
