"""What repeated runs show, with its uncertainty."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import sqrt

import numpy as np
from scipy.special import betaincinv, stdtrit

from acb_core.runs.result import Result, same_partition
from acb_core.support.arrays import Ints, Mask
from acb_core.support.phrases import aligned

HISTOGRAM_BINS = 40


@dataclass(frozen=True)
class Runs:
    """The little that is kept of some runs. Each array has one entry per run."""

    finished: Mask
    correct: Mask
    spent: dict[str, Ints]
    seconds: float
    exact_guess: Mask
    """Whether its last guess was the true grouping, even if it did not finish."""

    @classmethod
    def one(cls, result: Result, seconds: float, truth: Ints | None = None) -> "Runs":
        """With the `truth`, the guess of an unfinished run is scored too."""
        exact = bool(result.correct)
        if not exact and truth is not None and result.labels is not None:
            exact = same_partition(result.labels, truth)
        spent = {purpose: np.array([pulls]) for purpose, pulls in result.spent.items()}
        finished = np.array([result.status == "done"])
        return cls(finished, np.array([result.correct]), spent, seconds, np.array([exact]))

    @classmethod
    def joined(cls, parts: Sequence["Runs"]) -> "Runs":
        purposes = dict.fromkeys(purpose for part in parts for purpose in part.spent)
        return cls(
            np.concatenate([part.finished for part in parts]),
            np.concatenate([part.correct for part in parts]),
            {
                purpose: np.concatenate([part._on(purpose) for part in parts])
                for purpose in purposes
            },
            sum(part.seconds for part in parts),
            np.concatenate([part.exact_guess for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.finished)

    def first(self, count: int) -> "Runs":
        return self._some(slice(count), self.seconds)

    def split(self, n_parts: int) -> list["Runs"]:
        size = len(self) // n_parts
        starts = range(0, len(self), size)
        return [self._some(slice(at, at + size), self.seconds / n_parts) for at in starts]

    def _some(self, runs: slice, seconds: float) -> "Runs":
        spent = {purpose: pulls[runs] for purpose, pulls in self.spent.items()}
        return Runs(self.finished[runs], self.correct[runs], spent, seconds, self.exact_guess[runs])

    @property
    def budgets(self) -> Ints:
        return sum(self.spent.values(), np.zeros(len(self), dtype=np.int64))

    def _on(self, purpose: str) -> Ints:
        return self.spent.get(purpose, np.zeros(len(self), dtype=np.int64))


@dataclass(frozen=True)
class Summary:
    """The budget and the error rate of many runs, as `simulate` returns them.

    An unfinished run counts as an error, and its pulls count like those of any other run. Seeing no
    error does not prove a small error rate: read `error_interval`.

    Attributes
    ----------
    trials : int
        The number of runs.
    errors : int
        The number of runs that were wrong or unfinished.
    unfinished : int
        The number of runs that were unfinished.
    error_rate : float
        The errors divided by the runs.
    error_interval : (float, float)
        The exact (Clopper-Pearson) 95% confidence interval for the probability of an error.
    budget_mean, budget_sd : float
        The mean and the standard deviation of the pulls per run.
    budget_interval : (float, float)
        Student's 95% confidence interval for the mean budget.
    budget_spread : (float, float)
        The 5th and 95th percentiles of the pulls per run.
    budget_min, budget_max : int
        The fewest and the most pulls that any run used.
    failed_runs : tuple of int
        Which runs were errors, counted from 0.
    spent : dict of str to float
        The mean number of pulls for each purpose.
    seconds : float
        The time that the runs took.
    hindsight : bool
        Whether the budget is the least that met δ on these same runs. No method could know such a
        budget in advance.
    histogram : tuple of (float, int)
        For equal ranges of the budget: the middle of the range, and the number of runs in it.
    seed : int or None
        The seed that repeats these runs.
    exact_guesses : int
        The number of runs whose last guess was the true grouping, whether they finished or not.
    spent_sd : dict of str to float
        The standard deviation of the pulls for each purpose.

    Examples
    --------
    >>> from acb_core import Problem, simulate
    >>> summary = simulate(Problem(delta=1e-9), trials=100)
    >>> summary.errors, round(summary.error_interval[1], 3)
    (0, 0.036)
    """

    trials: int
    errors: int
    unfinished: int
    budget_mean: float
    budget_sd: float
    budget_spread: tuple[float, float]
    budget_max: int
    failed_runs: tuple[int, ...]
    spent: dict[str, float]
    seconds: float
    hindsight: bool
    histogram: tuple[tuple[float, int], ...] = ()
    seed: int | None = None
    budget_min: int = 0
    exact_guesses: int = 0
    spent_sd: dict[str, float] = field(default_factory=dict)

    def __repr__(self) -> str:
        low, high = self.error_interval
        rows = [
            ("Runs", f"{self.trials:,} in {self.seconds:.2f} s"),
            ("Errors", f"{self.errors:,}, of which {self.unfinished:,} unfinished"),
            ("Error rate", f"{self.error_rate:.1%} (95% interval {low:.1%} to {high:.1%})"),
        ]
        mean, span = f"{self.budget_mean:,.0f}", "{:,.0f} to {:,.0f}".format
        if self.hindsight:
            rows.append(("Least budget", f"{mean}, found with hindsight"))
        elif self.trials == 1:
            rows.append(("Budget", mean))
        else:
            rows.append(("Mean budget", f"{mean} (95% interval {span(*self.budget_interval)})"))
            rows.append(("Middle 90% of runs", span(*self.budget_spread)))
        return aligned(rows)

    @classmethod
    def of(cls, records: Runs, hindsight: bool = False) -> "Summary":
        """Summarise the records of some runs. `simulate` calls this for you.

        Parameters
        ----------
        records : Runs
            For each run: whether it finished, whether it was right, and its pulls.
        hindsight : bool, default False
            Whether the budget was found with hindsight.

        Returns
        -------
        Summary

        Examples
        --------
        >>> from acb_core import Problem, Summary, run
        >>> from acb_core.experiments.summary import Runs
        >>> Summary.of(Runs.one(run(Problem()), seconds=0)).trials
        1
        """
        budgets = records.budgets
        low, high = np.percentile(budgets, [5, 95])
        spent = {why: pulls for why, pulls in records.spent.items() if pulls.any()}
        return cls(
            trials=len(records),
            errors=int((~records.correct).sum()),
            unfinished=int((~records.finished).sum()),
            budget_mean=float(budgets.mean()),
            budget_sd=_sd(budgets),
            budget_spread=(float(low), float(high)),
            budget_max=int(budgets.max()),
            failed_runs=tuple(np.flatnonzero(~records.correct).tolist()),
            spent={why: float(pulls.mean()) for why, pulls in spent.items()},
            seconds=records.seconds,
            hindsight=hindsight,
            histogram=_histogram(budgets),
            budget_min=int(budgets.min()),
            exact_guesses=int(records.exact_guess.sum()),
            spent_sd={why: _sd(pulls) for why, pulls in spent.items()},
        )

    @property
    def budget_interval(self) -> tuple[float, float]:
        """Student's 95% interval for the mean budget."""
        return mean_interval(self.budget_mean, self.budget_sd, self.trials)

    @property
    def error_rate(self) -> float:
        """The share of the runs that were wrong or unfinished."""
        return self.errors / self.trials

    @property
    def error_interval(self) -> tuple[float, float]:
        """The exact (Clopper-Pearson) 95% interval for the probability of an error."""
        return binomial_interval(self.errors, self.trials)


def _sd(pulls: Ints) -> float:
    return float(pulls.std(ddof=1)) if len(pulls) > 1 else 0.0


def _histogram(budgets: Ints) -> tuple[tuple[float, int], ...]:
    """Budgets lie on a lattice, so each range takes in the same number of its points."""
    least = int(budgets.min())
    above = budgets - least
    grain = int(np.gcd.reduce(above)) or 1
    width = grain * (int(above.max()) // grain // HISTOGRAM_BINS + 1)
    counts = np.bincount(above // width).tolist()
    return tuple((least + at * width + (width - grain) / 2, n) for at, n in enumerate(counts))


def mean_interval(mean: float, sd: float, trials: int) -> tuple[float, float]:
    """Student's 95% interval for a mean number of pulls."""
    margin = float(stdtrit(max(trials - 1, 1), 0.975)) * sd / sqrt(trials)
    return max(mean - margin, 0), mean + margin


def binomial_interval(count: int, trials: int) -> tuple[float, float]:
    """Clopper and Pearson's exact 95% interval for a probability."""
    low = float(betaincinv(count, trials - count + 1, 0.025)) if count else 0.0
    high = float(betaincinv(count + 1, trials - count, 0.975)) if count < trials else 1.0
    return low, high
