"""Tests whether a method fails more often than δ allows, on instances that are known to be hard."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from textwrap import fill
from typing import Any

import numpy as np
from tqdm import tqdm

from acb_core.algorithms.method import Method, MethodLike, as_method
from acb_core.bounds import compute_bounds
from acb_core.experiments.summary import Runs, Summary, binomial_interval
from acb_core.experiments.trials import simulate
from acb_core.experiments.workers import workers
from acb_core.problems.parameters import SEED, TRIALS, Seed
from acb_core.problems.problem import Problem
from acb_core.runs import simulation
from acb_core.runs.setting import Setting
from acb_core.support.phrases import aligned, first_few, number

INSTANCES = {
    "low dimension": Problem(30, 4, 2, layout="grid"),
    "high dimension": Problem(20, 3, 2000),
    "a small gap": Problem(20, 3, 10, gap=0.3),
    "a close pair": Problem(30, 5, 10, layout="close-pair"),
    "a rare group": Problem(50, 3, 10, balance=0.02),
    "many groups": Problem(60, 15, 20),
    "many arms": Problem(200, 10, 100, delta=0.01),
    "a small δ": Problem(100, 6, 30, delta=1e-4),
    "the paper's prior": Problem(24, 4, 200, delta=0.05, layout="paired"),
    # Δ is not 1 either, so a method with a wrong power of σ is far out.
    "more noise": Problem(20, 3, 10, gap=10, sigma=30),
}
"""All have isotropic Gaussian noise, and the method is told the true K, Δ, σ and θ."""
CHECK_TRIALS = replace(TRIALS, default=300, help="How many runs to make on each instance.")
FALSE_ALARM = 0.01
"""The greatest chance that a method which keeps its promise does not pass."""
LEVEL = FALSE_ALARM / len(INSTANCES)
"""That of the one-sided test on each instance."""
RUNS_AT_ONCE = 20
"""The runs that a worker is given as one job."""
_WIDTH = 96
_ABOUT_BUDGETS = (
    "The mean budgets are measured. Both lower bounds are proved, and ours is this project's. They "
    "are for the hardest centres with the same settings, so an easier instance may lie below them."
)


@dataclass(frozen=True)
class CheckedInstance:
    name: str
    problem: Problem
    summary: Summary
    failures: int
    """Runs that were wrong or unfinished."""
    failed_seeds: tuple[int, ...]
    """`run(problem, method, seed)` repeats each of them."""
    broken: bool
    """The failure rate is shown to be above δ."""
    acb_budget: float
    """The mean pulls of ACB with exact sizes."""
    lower_bound: float | None
    """The paper's lower bound, for the hardest instance with these N, K, d, Δ, σ and δ."""
    sharp_lower_bound: float | None = None
    """This project's lower bound, for that same instance."""

    @property
    def failure_interval(self) -> tuple[float, float]:
        """The 95% interval of the failure rate on this instance alone."""
        return binomial_interval(self.failures, self.summary.trials)

    @property
    def test_interval(self) -> tuple[float, float]:
        """The wider interval that allows for all the instances. It decides `broken`."""
        return _test_interval(self.failures, self.summary.trials)

    @property
    def suspect(self) -> bool:
        """It would be broken if it were the only instance tested, and judged at 95%."""
        return not self.broken and self.failure_interval[0] > self.problem.delta


def _test_interval(failures: int, trials: int) -> tuple[float, float]:
    from scipy.stats import binomtest  # it is slow to import

    found = binomtest(failures, trials).proportion_ci(1 - 2 * LEVEL)
    return float(found.low), float(found.high)


@dataclass(frozen=True)
class CheckReport:
    method: Method
    instances: tuple[CheckedInstance, ...]

    @property
    def passed(self) -> bool:
        return not any(each.broken for each in self.instances)

    def as_json(self) -> dict[str, Any]:
        rows = [
            {
                "name": each.name,
                "settings": Setting(each.problem, self.method).query(),
                "delta": each.problem.delta,
                "trials": each.summary.trials,
                "failures": each.failures,
                "failure_interval": each.failure_interval,
                "test_interval": each.test_interval,
                "failed_seeds": each.failed_seeds,
                "broken": each.broken,
                "suspect": each.suspect,
                "budget_mean": each.summary.budget_mean,
                "acb_budget": each.acb_budget,
                "lower_bound": each.lower_bound,
                "sharp_lower_bound": each.sharp_lower_bound,
            }
            for each in self.instances
        ]
        return {"method": self.method.title, "passed": self.passed, "instances": rows}

    def __repr__(self) -> str:
        parts = [
            f"Check of {self.method.title}",
            self._failures(),
            self._budgets(),
            fill(_ABOUT_BUDGETS, _WIDTH),
            fill(self._verdict(), _WIDTH),
        ]
        for each in (each for each in self.instances if each.broken):
            parts.append(
                f"Seeds that fail with {each.name}: {first_few(each.failed_seeds, 8)}. To repeat "
                f"the first, run:\n  {self._replay(each)}"
            )
        return "\n\n".join(parts)

    def _failures(self) -> str:
        rows = [("Instance", "δ", "Failed", f"{1 - 2 * LEVEL:.1%} interval", "")]
        rows += [
            (
                each.name,
                _percent(each.problem.delta),
                f"{each.failures:,} of {each.summary.trials:,}",
                " to ".join(map(_percent, each.test_interval)),
                "ABOVE δ" if each.broken else "suspect" if each.suspect else "",
            )
            for each in self.instances
        ]
        return aligned(rows)

    def _budgets(self) -> str:
        header = "Instance", "Mean budget", "ACB, exact", "Our lower bound", "The paper's"
        rows: list[Sequence[str]] = [header]
        for each in self.instances:
            means = each.summary.budget_mean, each.acb_budget
            bounds = each.sharp_lower_bound, each.lower_bound
            shown = (number(bound) if bound else "none" for bound in bounds)
            rows.append((each.name, *map(number, means), *shown))
        return aligned(rows)

    def _verdict(self) -> str:
        if not self.passed:
            return (
                "Not passed: a failure rate is shown to be above δ. A method that keeps its "
                f"promise gets this verdict with a probability under {FALSE_ALARM:g}."
            )
        if suspects := [each.name for each in self.instances if each.suspect]:
            return (
                f"Passed, but with a doubt: the method failed more often than δ with "
                f"{' and with '.join(suspects)}. Among {len(self.instances)} instances, that may "
                "still be chance. Check again with more trials."
            )
        return (
            "Passed: no failure rate is shown to be above δ. Passing proves nothing: the "
            "method may fail on other instances, or too seldom for these runs to show."
        )

    def _replay(self, instance: CheckedInstance) -> str:
        setting = Setting(instance.problem, self.method, instance.failed_seeds[0])
        entry = self.method.entry
        if entry.is_own and not entry.location:
            # Its name may stand for another function: a `partial` has that of its inner one.
            problem = f"report.instances[{self.instances.index(instance)}].problem"
            return f"acb_core.run({problem}, report.method, seed={setting.seed})"
        return setting.command()


def _percent(share: float) -> str:
    return f"{round(100 * share, 3):.3g}%"


def check(
    method: MethodLike = None,
    trials: int = CHECK_TRIALS.default,
    seed: Seed = 0,
    *,
    jobs: int = 1,
    progress: bool = False,
) -> CheckReport:
    """Test whether a method fails more often than δ allows, on ten hard instances.

    Passing proves nothing: the method may fail on other instances, or too seldom for these runs to
    show it. All ten have isotropic Gaussian noise, and the method is told the true K, Δ, σ and θ.
    A method that keeps its promise passes with probability at least 0.99.

    Parameters
    ----------
    method : Method, str or callable, optional
        A `Method`, a name such as "certify" or "acb-proof", or your own function. By default, ACB.
    trials : int, default 300
        The number of runs per instance.
    seed : int, numpy.random.Generator or None, default 0
        The same whole number gives the same random choices. With a generator, that number is drawn
        from it. With None, it is new each time.
    jobs : int, default 1
        The number of processes, or -1 for one per core. It does not change the results.
    progress : bool, default False
        Whether to show a progress bar.

    Returns
    -------
    CheckReport
        Print it to see a table. Its `passed` is false if an exact binomial test shows a failure
        rate above δ. Each of its `instances` has a `name`, a `problem`, the number of `failures`,
        and the `failed_seeds` with which `run` repeats them. An instance is `suspect` if its 95%
        interval lies above δ, but the test, which allows for all ten instances, does not show that.

    Examples
    --------
    >>> from acb_core import check
    >>> def careless(pull, task, rng):
    ...     means = pull(range(task.n_arms), 1)
    ...     return means[:, 0].argsort().argsort() % task.n_groups
    >>> check(careless, trials=5).passed
    False
    """
    method = Setting(Problem(), as_method(method)).method  # every instance has this same noise
    trials = CHECK_TRIALS.check(trials)
    first = SEED.check(seed) * trials % int(SEED.limits[1] - trials)
    seeds = range(first, first + trials)
    pieces = [seeds[start : start + RUNS_AT_ONCE] for start in range(0, trials, RUNS_AT_ONCE)]
    work = [(problem, method, piece) for problem in INSTANCES.values() for piece in pieces]
    with workers(jobs, None) as mapper:
        shown = {"total": len(work), "disable": not progress, "leave": False, "delay": 0.5}
        parts = list(tqdm(mapper(_runs, work), **shown))  # type: ignore[call-overload]
    checked = (
        _judged(name, method, seeds, parts[at * len(pieces) : (at + 1) * len(pieces)])
        for at, name in enumerate(INSTANCES)
    )
    return CheckReport(method, tuple(checked))


def _runs(work: tuple[Problem, Method, range]) -> Runs:
    """Make the runs one by one, and never in a batch, so that each seed repeats its run."""
    problem, method, seeds = work
    method = Setting(problem, method).prepared().method
    return Runs.joined([Runs.one(simulation.trial(problem, method, s)[0], 0) for s in seeds])


def _judged(name: str, method: Method, seeds: range, parts: Sequence[Runs]) -> CheckedInstance:
    problem, runs = INSTANCES[name], Runs.joined(parts)
    failed = ~runs.correct
    if method.sizes == "appendix" and not method.max_budget:
        failed &= runs.finished  # the cap that stops them is ours, and not the paper's
    failures = int(failed.sum())
    bounds = compute_bounds(problem)
    return CheckedInstance(
        name,
        problem,
        Summary.of(runs),
        failures,
        tuple(seeds[at] for at in np.flatnonzero(failed).tolist()),
        _test_interval(failures, len(runs))[0] > problem.delta,
        simulate(problem, trials=len(runs)).budget_mean,
        bounds.worst_case_lower,
        bounds.lower["sharp"].value,
    )
