"""A run on a user's own function."""

import warnings
from collections import defaultdict, deque
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from math import ceil, inf
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from acb_core.algorithms.method import Method
from acb_core.bandits.bandit import Bandit
from acb_core.bandits.function import FunctionBandit
from acb_core.measurements import checks
from acb_core.measurements.advice import advice_on, clear_groups, only_blame_k
from acb_core.measurements.calls import Calls
from acb_core.measurements.changes import Aim
from acb_core.measurements.checks import noise
from acb_core.measurements.given_rows import in_known_order, unnamed
from acb_core.measurements.groups import noise_level
from acb_core.measurements.log import Log
from acb_core.problems import parameters
from acb_core.problems.parameters import Seed
from acb_core.problems.problem import Task, check_gap
from acb_core.runs import cost
from acb_core.runs.execution import execute
from acb_core.runs.result import Result
from acb_core.support.arrays import Floats
from acb_core.support.errors import GuaranteeWarning, InputError

FIRST_LOOK = 30
"""The pulls per arm after which a K that does not fit is first looked for."""
PILOT_ARMS, PILOT_FREEDOM = 64, 60
"""With no σ and no K: the most arms, and the least repeats beyond the first, that estimate σ."""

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
    name = algorithm or _usual_algorithm(n_groups, gap, sigma)
    method = Method(name, sizes, threshold, clusterer, max_budget).suited(gaussian=False)
    finds_k = not method.entry.needs_groups
    if finds_k != (n_groups is None):
        raise InputError(
            f"{method.entry.title} {'finds K, so give None for it' if finds_k else 'needs K'}."
        )
    if method.entry.needs_sigma and sigma is None and not finds_k:
        raise InputError(f"{method.entry.title} needs σ: give sigma=…, or leave the algorithm out.")
    sigma = sigma if method.entry.needs_sigma else None
    if method.entry.needs_gap and gap is None:
        raise InputError(
            f"{method.entry.title} needs the gap: give gap=…, or give K to the certifier."
        )
    if not method.entry.stops_itself and max_budget is None:
        raise InputError(f"{method.entry.title} sampling cannot stop by itself: give max_budget=….")
    n_arms = parameters.ARMS.check(n_arms)
    dim, seed = parameters.DIM.check(dim), parameters.SEED.check(seed)
    sigma = None if sigma is None else parameters.SIGMA.check(sigma)
    aim = Aim.checked(n_groups, gap if finds_k else None, delta)
    told = sigma or 1
    gap = told if gap is None or not (sigma or finds_k) else parameters.GAP.check(gap)
    if sigma:
        check_gap(gap, sigma)
    balance = parameters.BALANCE.check(balance) or 1 / n_arms
    task = Task(n_arms, aim.n_groups or 1, dim, told, aim.delta, gap, balance)
    cost.check_size(method.entry.workload(task, **method.options).held, dim)
    calls, notes, risk = Calls(n_arms, dim, sample_all=sigma is None), list[str](), aim.delta
    with ExitStack() as stack:
        kept = None
        if log is not None:
            kept = stack.enter_context(closing(Log(log, range(n_arms), aim, sigma, seed)))
            if len((terms := kept.terms).items) != n_arms or terms.dropped:
                raise InputError("Items of this log were dropped or added: resume it as a Study.")
            task, risk, seed = replace(task, delta=terms.level), terms.risk, kept.seed
        watcher = _Watcher(calls, None if method.entry.needs_gap else aim.n_groups, sigma)
        bandit = FunctionBandit(_Measurer(pull, dim, kept), n_arms, dim, watcher)
        if finds_k and not sigma:
            estimate, notes = _estimated_noise(bandit, calls, method)
            check_gap(gap, estimate)
            task = replace(task, sigma=estimate)
        caveat = method.entry.caveat(True, **method.options)
        result = execute(bandit, task, method, np.random.default_rng(seed), caveat)
    result, doubts = _checked(replace(result, seed=seed, risk=risk), calls, sigma, method, aim)
    for doubt in doubts + notes:
        warnings.warn(doubt, GuaranteeWarning, stacklevel=2)
    if notes:
        return replace(result, certified=False, warnings=(*result.warnings, *notes))
    return result


def _usual_algorithm(n_groups: int | None, gap: float | None, sigma: float | None) -> str:
    if n_groups is None:
        return "discover"
    if sigma is None:
        return "certify-free"
    return "certify" if gap is None else "acb"


def _estimated_noise(bandit: Bandit, calls: Calls, method: Method) -> tuple[float, list[str]]:
    """From a few pulls that serve nothing else, and the sentence that says so."""
    arms = np.arange(min(bandit.n_arms, PILOT_ARMS))
    each = 1 + ceil(PILOT_FREEDOM / len(arms))
    if each * len(arms) > (method.max_budget or inf):
        raise InputError(f"Estimating σ takes {each * len(arms)} pulls: raise the cap, or give σ.")
    bandit.means(arms, each, "survey")
    sigma, notes = noise_level(calls.repeats, None)
    assert sigma
    return sigma, notes


class _Watcher:
    """Passes rows on to the checks. If the K-th group will not appear, it says so while the pulls
    are still few, since the search for that group goes on for long.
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
        if clear and clear.count < self._n_groups and clear.widest < clear.closest / 3:
            self._next_look, advice = inf, clear.advice(self._n_groups, "arm")
            warnings.warn(f"After {self._pulls:,} pulls: {advice}", GuaranteeWarning, stacklevel=2)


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
    result: Result, calls: Calls, sigma: float | None, method: Method, aim: Aim
) -> tuple[Result, list[str]]:
    """The result once its pulls are checked, and what they contradict."""
    labels = result.labels if aim.n_groups else None  # with no K, a group need not have one mean
    if sigma is None:
        doubts = checks.doubts_without_sigma(*calls.sample, labels, calls=calls)
    else:
        repeats, even = calls.repeats, method.needs_even_noise
        doubts = checks.doubts(repeats, sigma, labels, even=even, calls=calls)
        # Too high a σ can make ACB give up, but never makes its answer wrong.
        at_risk = result.status != "done" or method.algorithm == "pairwise"
        if at_risk and method.needs_sigma_itself and not doubts:
            doubts = list(filter(None, [noise.too_quiet(repeats, sigma)]))
    reason = doubts[0] if doubts and result.status == "gave_up" else result.reason
    if aim.n_groups and (doubts or result.status != "done") and only_blame_k(doubts):
        clear, differ = clear_groups(calls.repeats, sigma), result.status == "too_few_groups"
        if advice := advice_on(clear, aim.n_groups, differ or bool(doubts), "arm"):
            doubts, reason = [advice], reason and advice
    if not doubts:
        return result, doubts
    warned = (*result.warnings, *doubts)
    return replace(result, certified=False, reason=reason, warnings=warned), doubts
