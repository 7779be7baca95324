"""A run on a user's own function."""

import warnings
from collections import defaultdict, deque
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from acb_core.algorithms.method import Method
from acb_core.bandits.function import FunctionBandit
from acb_core.measurements import checks
from acb_core.measurements.calls import Calls
from acb_core.measurements.checks import noise
from acb_core.measurements.given_rows import in_known_order, unnamed
from acb_core.measurements.log import Log
from acb_core.problems import parameters
from acb_core.problems.problem import Task, check_gap
from acb_core.runs import cost
from acb_core.runs.execution import execute
from acb_core.runs.result import Result
from acb_core.support.arrays import Floats
from acb_core.support.errors import GuaranteeWarning, InputError

Pull = Callable[[int, int], ArrayLike]


def cluster(
    pull: Pull,
    n_arms: int,
    n_groups: int,
    dim: int,
    sigma: float | None = parameters.SIGMA.default,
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
    log: str | Path | None = None,
) -> Result:
    """Group arms that `pull(arm, n)` measures, returning n fresh observations as (n, dim).

    `sigma` bounds the noise in every direction. The pulls are checked against that and the other
    assumptions: if they contradict one, a GuaranteeWarning names it and the result is not
    certified. With `sigma=None` no bound is needed, but the arms of a group must have the same
    distribution.

    With `log`, every pull is kept in that file, and the same call resumes from it.

    `gap` (Δ) and `balance` (θ) are lower bounds, which only ACB reads; θ defaults to 1/N, which is
    always true. The default algorithm is ACB if a gap is given and the certifier if not. Nothing
    is known of the noise, so ACB's sizes default to "proof". Choosing "exact" asserts that it is
    isotropic Gaussian and that `sigma` is its very level, not a bound.
    """
    if not callable(pull):
        raise InputError("The first argument must be a function pull(arm, n).")
    name = algorithm or ("certify-free" if sigma is None else "certify" if gap is None else "acb")
    method = Method(name, sizes, threshold, clusterer, max_budget).suited(gaussian=False)
    if method.entry.needs_sigma and sigma is None:
        raise InputError(f"{method.entry.title} needs σ: give sigma=…, or leave the algorithm out.")
    sigma = sigma if method.entry.needs_sigma else None
    if method.entry.needs_gap and gap is None:
        raise InputError(f"{method.entry.title} needs the gap: give gap=…, or use the certifier.")
    if not method.entry.stops_itself and max_budget is None:
        raise InputError(f"{method.entry.title} sampling cannot stop by itself: give max_budget=….")
    n_arms = parameters.ARMS.check(n_arms)
    level = 1 if sigma is None else parameters.SIGMA.check(sigma)
    gap = level if gap is None or sigma is None else parameters.GAP.check(gap)
    check_gap(gap, level)
    task = Task(
        n_arms,
        parameters.GROUPS.check(n_groups),
        parameters.DIM.check(dim),
        level,
        parameters.DELTA.check(delta),
        gap,
        parameters.BALANCE.check(balance) or 1 / n_arms,
    )
    cost.check_size(method.entry.workload(task, **method.options).held, task.dim)
    rng = np.random.default_rng(parameters.SEED.check(seed))
    caveat = method.entry.caveat(True, **method.options)
    calls = Calls(n_arms, task.dim, sample_all=sigma is None)
    with ExitStack() as stack:
        kept = None
        if log is not None:
            settings = {"groups": task.n_groups, "delta": task.delta, "sigma": sigma and level}
            kept = stack.enter_context(closing(Log(log, range(n_arms), **settings, seed=seed)))
        bandit = FunctionBandit(_Measurer(pull, task.dim, kept), n_arms, task.dim, calls.add)
        result = execute(bandit, task, method, rng, caveat)
    result, doubts = _checked(result, calls, sigma and level, method)
    for doubt in doubts:
        warnings.warn(doubt, GuaranteeWarning, stacklevel=2)
    return result


class _Measurer:
    """Checks what `pull` returns, and logs it. What the log already holds is given first."""

    def __init__(self, pull: Pull, dim: int, log: Log | None) -> None:
        self._pull, self._log = pull, log
        self._columns = log.columns if log and log.entries else unnamed(dim)
        if len(self._columns) != dim:
            raise InputError(
                f"The log's rows have {len(self._columns):,} values, but dim is {dim:,}."
            )
        self._unused: dict[str, deque[Floats]] = defaultdict(deque)
        for name, row in log.entries if log else ():
            self._unused[name].append(row)

    def __call__(self, arm: int, n: int) -> Floats:
        unused = self._unused[str(arm)]
        old = [unused.popleft() for _ in range(min(n, len(unused)))]
        if not (missing := n - len(old)):
            return np.array(old)
        said = f"For arm {arm}, pull({arm}, {missing}) returned"
        fresh, self._columns = in_known_order(
            self._pull(arm, missing), self._columns, said, missing
        )
        if self._log:
            self._log.append(arm, fresh, self._columns)
        return np.vstack([old, fresh]) if old else fresh


def _checked(
    result: Result, calls: Calls, sigma: float | None, method: Method
) -> tuple[Result, list[str]]:
    """The result once its pulls are checked, and what they contradict."""
    if sigma is None:
        doubts = checks.doubts_without_sigma(*calls.sample, result.labels, calls=calls)
    else:
        repeats, even = calls.repeats, method.needs_even_noise
        doubts = checks.doubts(repeats, sigma, result.labels, even=even, calls=calls)
        # Too high a σ can make ACB give up, but never makes its answer wrong.
        at_risk = result.status != "done" or method.algorithm == "pairwise"
        if at_risk and method.needs_sigma_itself and not doubts:
            doubts = list(filter(None, [noise.too_quiet(repeats, sigma)]))
    if not doubts:
        return result, doubts
    reason = doubts[0] if result.status == "gave_up" else result.reason
    warned = (*result.warnings, *doubts)
    return replace(result, certified=False, reason=reason, warnings=warned), doubts
