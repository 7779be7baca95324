"""A run on a simulated problem."""

import math
import time
import warnings
from dataclasses import replace

import numpy as np

from acb_core.algorithms.method import Method, MethodLike, as_method
from acb_core.algorithms.trace import Trace
from acb_core.bandits.simulated import Instance
from acb_core.problems import parameters
from acb_core.problems.parameters import Seed
from acb_core.problems.problem import Problem
from acb_core.runs.execution import execute
from acb_core.runs.result import Result, same_partition
from acb_core.runs.setting import Setting
from acb_core.support.errors import GuaranteeWarning
from acb_core.support.threads import one_thread

RESAMPLED = "σ is estimated from the rows, so success on this data is measured, not proved."


def run(problem: Problem, method: MethodLike = None, seed: Seed = 0) -> Result:
    """Simulate one run of a method on a problem.

    Parameters
    ----------
    problem : Problem
        The problem to simulate.
    method : Method, str or callable, optional
        A `Method`, a name such as "certify" or "acb-proof", or your own function. By default, ACB.
    seed : int, numpy.random.Generator or None, default 0
        The same whole number gives the same random choices. With a generator, that number is drawn
        from it. With None, it is new each time.

    Returns
    -------
    Result
        Its `correct` says whether the true groups were found. Its `certified` says whether the
        guarantee covers this run. That is false if, for example, the method is told a wrong K.

    Warns
    -----
    GuaranteeWarning
        If the method assumes isotropic Gaussian noise, and the problem has other noise.

    Examples
    --------
    >>> from acb_core import Problem, run
    >>> result = run(Problem(n_arms=12, n_groups=3, delta=1e-9), "certify")
    >>> result.status, result.correct, result.labels.shape
    ('done', True, (12,))
    """
    setting = Setting(problem, as_method(method), parameters.SEED.check(seed)).prepared()
    warn_if_unsuited(problem, setting.method)
    result, _ = trial(problem, setting.method, setting.seed)
    return replace(result, seed=setting.seed)


def caveat_for(problem: Problem, method: Method) -> str | None:
    """Why the guarantee does not cover this run, if it does not."""
    if caveat := method.entry.caveat(problem.isotropic_gaussian, **method.options):
        return caveat
    if method.entry.needs_groups and problem.task.n_groups != problem.n_groups:
        return f"The method is told that K is {problem.task.n_groups}, but K is {problem.n_groups}."
    if method.entry.needs_gap and problem.task.gap > problem.gap:
        return "The method is told a wider gap than the true one, so its guarantee does not hold."
    return RESAMPLED if problem.noise == "rows" and method.entry.needs_sigma else None


def allowed_failure(problem: Problem, method: Method, result: Result) -> str:
    """A sentence, if the run failed although all that its guarantee assumes is true."""
    if result.correct or result.status == "budget_exhausted" or caveat_for(problem, method):
        return ""
    return (
        f"Nothing was set wrongly: δ = {problem.delta:g} allows up to {100 * problem.delta:g}% of "
        "runs to fail, and this is one of them."
    )


def warn_if_unsuited(problem: Problem, method: Method) -> None:
    """Warn of a method made for isotropic Gaussian noise that is run on other noise."""
    if not problem.isotropic_gaussian and method.needs_even_noise:
        caveat = str(method.entry.caveat(False, **method.options))
        warnings.warn(caveat, GuaranteeWarning, stacklevel=3)


def trial(
    problem: Problem,
    method: Method,
    seed: int,
    index: int = 0,
    trace: Trace | None = None,
    seconds: float = math.inf,
) -> tuple[Result, Instance]:
    """Make run number `index` of a seed, with a prepared method. It times out after `seconds`."""
    streams = np.random.SeedSequence(seed, spawn_key=(index,)).spawn(3)
    truth_rng, noise_rng, choice_rng = map(np.random.default_rng, streams)
    instance = Instance.draw(problem, truth_rng)
    bandit = instance.bandit(noise_rng, in_columns=method.entry.reads_columns)
    bandit.observer, bandit.deadline = trace, time.monotonic() + seconds
    task = problem.task if method.entry.needs_gap else replace(problem.task, gap=problem.gap)
    caveat = caveat_for(problem, method)
    with one_thread():
        result = execute(bandit, task, method, choice_rng, caveat, trace, model_known=True)
    found = result.labels if result.status == "done" else None
    correct = found is not None and same_partition(found, instance.truth)
    return replace(result, correct=correct, warnings=problem.notes + result.warnings), instance
