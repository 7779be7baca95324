"""What repeated runs show, with its uncertainty."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np
from scipy.special import betaincinv, stdtrit

from acb_core.runs.result import Result
from acb_core.support.arrays import Ints, Mask
from acb_core.support.phrases import aligned

HISTOGRAM_BINS = 40


@dataclass(frozen=True)
class Runs:
    """The little that is kept of some runs. Each array has one entry a run."""

    finished: Mask
    correct: Mask
    spent: dict[str, Ints]
    seconds: float

    @classmethod
    def one(cls, result: Result, seconds: float) -> "Runs":
        spent = {purpose: np.array([pulls]) for purpose, pulls in result.spent.items()}
        return cls(np.array([result.status == "done"]), np.array([result.correct]), spent, seconds)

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
        return Runs(self.finished[runs], self.correct[runs], spent, seconds)

    @property
    def budgets(self) -> Ints:
        return sum(self.spent.values(), np.zeros(len(self), dtype=np.int64))

    def _on(self, purpose: str) -> Ints:
        return self.spent.get(purpose, np.zeros(len(self), dtype=np.int64))


@dataclass(frozen=True)
class Summary:
    """Unfinished runs count as errors, and their budgets count like any other's."""

    trials: int
    errors: int
    """Runs that were wrong or unfinished."""
    unfinished: int
    budget_mean: float
    budget_sd: float
    budget_spread: tuple[float, float]
    """The 5th and 95th percentiles of the runs' budgets."""
    budget_max: int
    failed_runs: tuple[int, ...]
    """Which runs were errors, counting from 0."""
    spent: dict[str, float]
    """The mean pulls by what they were for."""
    seconds: float
    hindsight: bool
    """The budget is the least that met δ on these very runs: no method could know it in advance."""
    histogram: tuple[tuple[float, int], ...] = ()
    """The middle of each of some equal ranges of the budget, and the runs in it."""
    seed: int | None = None
    """The seed that repeats these runs."""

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
            rows.append(("Nine runs in ten", span(*self.budget_spread)))
        return aligned(rows)

    @classmethod
    def of(cls, records: Runs, hindsight: bool = False) -> "Summary":
        budgets = records.budgets
        low, high = np.percentile(budgets, [5, 95])
        return cls(
            trials=len(records),
            errors=int((~records.correct).sum()),
            unfinished=int((~records.finished).sum()),
            budget_mean=float(budgets.mean()),
            budget_sd=float(budgets.std(ddof=1)) if len(records) > 1 else 0.0,
            budget_spread=(float(low), float(high)),
            budget_max=int(budgets.max()),
            failed_runs=tuple(np.flatnonzero(~records.correct).tolist()),
            spent={why: float(pulls.mean()) for why, pulls in records.spent.items() if pulls.any()},
            seconds=records.seconds,
            hindsight=hindsight,
            histogram=_histogram(budgets),
        )

    @property
    def budget_interval(self) -> tuple[float, float]:
        """Student's 95% interval for the mean budget."""
        margin = float(stdtrit(max(self.trials - 1, 1), 0.975)) * self.budget_sd / sqrt(self.trials)
        return max(self.budget_mean - margin, 0), self.budget_mean + margin

    @property
    def error_rate(self) -> float:
        return self.errors / self.trials

    @property
    def error_interval(self) -> tuple[float, float]:
        return binomial_interval(self.errors, self.trials)


def _histogram(budgets: Ints) -> tuple[tuple[float, int], ...]:
    """Budgets lie on a lattice, so each range takes in the same number of its points."""
    least = int(budgets.min())
    above = budgets - least
    grain = int(np.gcd.reduce(above)) or 1
    width = grain * (int(above.max()) // grain // HISTOGRAM_BINS + 1)
    counts = np.bincount(above // width).tolist()
    return tuple((least + at * width + (width - grain) / 2, n) for at, n in enumerate(counts))


def binomial_interval(count: int, trials: int) -> tuple[float, float]:
    """Clopper and Pearson's exact 95% interval for a probability."""
    low = float(betaincinv(count, trials - count + 1, 0.025)) if count else 0.0
    high = float(betaincinv(count + 1, trials - count, 0.975)) if count < trials else 1.0
    return low, high
