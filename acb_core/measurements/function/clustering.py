"""Groups the arms that a user's own function measures."""

import warnings
from collections import defaultdict, deque
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from math import ceil, inf
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from acb_core.algorithms.method import Method
from acb_core.bandits.bandit import Bandit
from acb_core.bandits.function import FunctionBandit
from acb_core.measurements import checks
from acb_core.measurements.certificate import Certificate, Doubt, decide
from acb_core.measurements.checks import noise
from acb_core.measurements.function.calls import Calls
from acb_core.measurements.given_rows import in_known_order, unnamed
from acb_core.measurements.grouping.advice import advice_on_k, clear_groups
from acb_core.measurements.grouping.analysis import usual_algorithm
from acb_core.measurements.log.changes import Goal
from acb_core.measurements.log.record import Log
from acb_core.measurements.repeats import estimated_sigma
from acb_core.problems import parameters
from acb_core.problems.parameters import Seed
from acb_core.problems.problem import Task, check_gap
from acb_core.runs import cost
from acb_core.runs.execution import execute
from acb_core.runs.result import Result
from acb_core.support.arrays import Floats
from acb_core.support.errors import GuaranteeWarning, InputError

FIRST_LOOK = 30
"""After this many pulls per arm, it first looks whether K is too large."""
CLEAR_RATIO = 3
"""It warns only if the distance between the groups is this many times their width."""
PILOT_ARMS, PILOT_FREEDOM = 64, 60
"""With neither σ nor K, σ is estimated from at most 64 arms and at least 60 repeated pulls."""

Pull = Callable[[int, int], ArrayLike]


def cluster(
    pull: Pull,
    n_arms: int,
    n_groups: int | None,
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
    seed: Seed = 0,
    log: str | Path | None = None,
) -> Result:
    """Group arms that your own function measures, and stop when they are measured enough.

    Parameters
    ----------
    pull : callable
        ``pull(arm, n)`` returns n new, independent measurements of an arm, as an array or a data
        frame of shape (n, dim). Arms are numbered from 0.
    n_arms : int
        N, the number of arms.
    n_groups : int or None
        K, the number of groups. To have K found, give None and a `gap`.
    dim : int
        d, the number of values in one measurement.
    sigma : float or None, default 1
        σ, an upper bound on the sub-Gaussian noise level in every direction. With None and K, no
        bound is needed, but the arms of a group must have the same distribution. With None and no
        K, σ is estimated, and the result is not certified.
    delta : float, default 0.1
        δ, the greatest allowed probability of a wrong answer.
    algorithm : str, optional
        A name that `Method` takes. The default is "discover" without K. With K, it is
        "certify-free" without σ, "acb" with σ and a gap, and "certify" otherwise.
    sizes : {"proof", "exact", "appendix"}, optional
        The sizes of ACB and ACB*, by default "proof". Choose "exact" only if the noise is isotropic
        Gaussian and `sigma` is its true level, not only a bound.
    gap : float, optional
        With K: a lower bound on Δ, the distance between the closest two centres, which "acb" and
        "pairwise" need. Without K: the least difference between groups that matters.
    balance : float, optional
        A lower bound on θ, the share of the arms in the smallest group, for ACB. The default is
        1/N, which is always true.
    threshold : {"proven", "heuristic"}, default "proven"
        BOC's stopping threshold, as in `Method`.
    clusterer : {"kmeans", "kmeans-50", "spectral"}, default "kmeans"
        How "uniform" groups the means, as in `Method`.
    max_budget : int, optional
        The most pulls to use. At this cap the certifier still returns a best guess.
    seed : int, numpy.random.Generator or None, default 0
        The same whole number gives the same random choices. With a generator, that number is drawn
        from it. With None, it is new each time.
    log : str or Path, optional
        A CSV file that keeps every pull. The same call resumes from it.

    Returns
    -------
    Result
        Its `labels` give each arm's group. Rely on them only if `certified` is true.

    Warns
    -----
    GuaranteeWarning
        If the pulls contradict an assumption. The result is then not certified.

    Notes
    -----
    With K, the groups are right with probability at least 1−δ, if K is right, the arms of a group
    have one mean, the pulls are independent and σ bounds the noise. The pulls are checked against
    these assumptions, but a small violation can go unseen.

    Without K, the promise is that each arm is less than `gap` from its group's representative, and
    that the representatives are more than `gap`/2 apart.

    Examples
    --------
    >>> import numpy as np
    >>> from acb_core import cluster
    >>> rng = np.random.default_rng(0)
    >>> means = np.array([[0, 0], [0, 0], [0, 0], [5, 5], [5, 5], [5, 5]])
    >>> def pull(arm, n):
    ...     return rng.normal(means[arm], 1.0, size=(n, 2))
    >>> result = cluster(pull, n_arms=6, n_groups=2, dim=2, sigma=1.0, delta=1e-6)
    >>> np.flatnonzero(result.labels == result.labels[0]).tolist()
    [0, 1, 2]
    """
    if not callable(pull):
        raise InputError("The first argument must be a function pull(arm, n).")
    told_all = None not in (n_groups, gap, sigma)
    name = algorithm or ("acb" if told_all else usual_algorithm(n_groups, sigma, in_order=True))
    method = Method(name, sizes, threshold, clusterer, max_budget).suited(gaussian=False)
    _check_needs(method, n_groups, gap, sigma)
    finds_k, sigma = n_groups is None, sigma if method.entry.needs_sigma else None
    n_arms = parameters.ARMS.check(n_arms)
    dim, seed = parameters.DIM.check(dim), parameters.SEED.check(seed)
    sigma = None if sigma is None else parameters.SIGMA.check(sigma)
    goal = Goal.checked(n_groups, gap if finds_k else None, delta)
    task_sigma = sigma or 1  # a task always has a σ and a gap, even if its method ignores them
    gap = task_sigma if gap is None or not (sigma or finds_k) else parameters.GAP.check(gap)
    if sigma:
        check_gap(gap, sigma)
    balance = parameters.BALANCE.check(balance) or 1 / n_arms
    task = Task(n_arms, goal.n_groups or 1, dim, task_sigma, goal.delta, gap, balance)
    cost.check_size(method.entry.workload(task, **method.options).held, dim)
    calls, risk = Calls(n_arms, dim, sample_all=sigma is None), goal.delta
    caveat = method.entry.caveat(True, **method.options)
    known_limits = [Doubt("uncovered", caveat)] if caveat else []
    doubts = list(known_limits)
    with ExitStack() as stack:
        opened = None
        if log is not None:
            opened = stack.enter_context(closing(Log(log, range(n_arms), goal, sigma, seed)))
            if len((state := opened.state).items) != n_arms or state.dropped:
                raise InputError("Items of this log were dropped or added: resume it as a Study.")
            task, risk, seed = replace(task, delta=state.test_delta), state.risk, opened.seed
        watcher = _Watcher(calls, None if method.entry.needs_gap else goal.n_groups, sigma)
        bandit = FunctionBandit(_CheckedPull(pull, dim, sigma, opened), n_arms, dim, watcher)
        if finds_k and not sigma:
            estimate, doubt = _estimated_noise(bandit, calls, method)
            doubts.append(doubt)
            check_gap(gap, estimate)
            task = replace(task, sigma=estimate)
        result = execute(bandit, task, method, np.random.default_rng(seed), caveat)
    certificate = _certificate(result, doubts, calls, sigma, method, goal.n_groups)
    warned = certificate.warnings
    if certificate.advice and (certificate.contradicted or result.status != "done"):
        warned.append(certificate.advice.sentence)
    for sentence in warned[len(known_limits) :]:  # a method's own limits need no warning
        warnings.warn(sentence, GuaranteeWarning, stacklevel=2)
    return replace(
        result,
        seed=seed,
        risk=risk,
        certified=certificate.certified,
        reason=certificate.reason,
        warnings=tuple(warned),
    )


def _check_needs(
    method: Method, n_groups: int | None, gap: float | None, sigma: float | None
) -> None:
    entry = method.entry
    if entry.needs_groups and n_groups is None:
        raise InputError(f"{entry.title} needs K: give n_groups=….")
    if not entry.needs_groups and n_groups is not None:
        raise InputError(f"{entry.title} finds K by itself: give n_groups=None.")
    if entry.needs_groups and entry.needs_sigma and sigma is None:
        raise InputError(f"{entry.title} needs σ: give sigma=…, or leave the algorithm out.")
    if entry.needs_gap and gap is None:
        raise InputError(f"{entry.title} needs the gap: give gap=…, or use the certifier with K.")
    if not entry.stops_itself and method.max_budget is None:
        raise InputError(f"{entry.title} sampling cannot stop by itself: give max_budget=….")


def _estimated_noise(bandit: Bandit, calls: Calls, method: Method) -> tuple[float, Doubt]:
    """σ, estimated from a few pulls that are used for nothing else, and a doubt that says so."""
    arms = np.arange(min(bandit.n_arms, PILOT_ARMS))
    each = 1 + ceil(PILOT_FREEDOM / len(arms))
    if each * len(arms) > (method.max_budget or inf):
        raise InputError(f"Estimating σ takes {each * len(arms)} pulls: raise the cap, or give σ.")
    bandit.means(arms, each, "survey")
    sigma, doubt = estimated_sigma(calls.repeats)
    assert sigma
    return sigma, doubt


class _Watcher:
    """Passes rows on to the checks, and warns early if there seem to be fewer than K groups.

    Otherwise the user would pay for a long search for a group that may not exist.
    """

    def __init__(self, calls: Calls, n_groups: int | None, sigma: float | None) -> None:
        self._calls, self._n_groups, self._sigma = calls, n_groups, sigma
        self._pulls, self._next_look = 0, float(FIRST_LOOK * len(calls.pulls))

    def __call__(self, arm: int, rows: Floats) -> None:
        self._calls.add(arm, rows)
        self._pulls += len(rows)
        if not self._n_groups or self._pulls < self._next_look:
            return
        self._next_look = 2 * self._pulls
        clear = clear_groups(self._calls.repeats, self._sigma)
        if clear and clear.count < self._n_groups and clear.widest < clear.closest / CLEAR_RATIO:
            self._next_look, advice = inf, clear.advice(self._n_groups, "arm")
            warnings.warn(f"After {self._pulls:,} pulls: {advice}", GuaranteeWarning, stacklevel=2)


class _CheckedPull:
    """Checks what `pull` returns, and logs it. Rows that the log already holds are used first."""

    def __init__(self, pull: Pull, dim: int, sigma: float | None, log: Log | None) -> None:
        self._pull, self._sigma, self._log = pull, sigma, log
        self._columns = log.columns if log and log.entries else unnamed(dim)
        if (width := len(self._columns)) != dim:
            raise InputError(f"The log's rows have {width:,} values, but dim is {dim:,}.")
        self._unused: dict[str, deque[Floats]] = defaultdict(deque)
        for name, row in log.entries if log else ():
            self._unused[name].append(row)

    def __call__(self, arm: int, n: int) -> Floats:
        unused = self._unused[str(arm)]
        old = [unused.popleft() for _ in range(min(n, len(unused)))]
        if not (missing := n - len(old)):
            return np.array(old)
        said = f"For arm {arm}, pull({arm}, {missing}) returned"
        returned = self._pull(arm, missing)
        fresh, self._columns = in_known_order(returned, self._columns, said, self._sigma, missing)
        if self._log:
            self._log.append(arm, fresh, self._columns)
        return np.vstack([old, fresh]) if old else fresh


def _certificate(
    result: Result,
    known: list[Doubt],
    calls: Calls,
    sigma: float | None,
    method: Method,
    n_groups: int | None,
) -> Certificate:
    """Checks the pulls, and adds what it finds to the doubts that are `known` already."""
    labels = result.labels if n_groups else None  # without K, a group need not have one mean
    if sigma is None:
        doubts = checks.doubts_without_sigma(*calls.sample, labels, calls=calls)
    else:
        repeats, isotropic = calls.repeats, method.needs_even_noise
        doubts = checks.doubts(repeats, sigma, labels, isotropic=isotropic, calls=calls)
        # A σ that is too high can make ACB give up, but never makes its answer wrong.
        at_risk = (
            result.status != "done" or method.entry.tags(**method.options).misled_by_high_sigma
        )
        if at_risk and method.needs_sigma_itself and not doubts:
            doubts = list(filter(None, [noise.below_sigma(repeats, sigma)]))
    reason = doubts[0].sentence if doubts and result.status == "gave_up" else result.reason
    if not n_groups:
        return decide(result.status, reason, [*known, *doubts], lambda misfit: None)
    advisor = partial(advice_on_k, calls.repeats, n_groups, sigma, result.status, "arm")
    return decide(result.status, reason, [*known, *doubts], advisor)
