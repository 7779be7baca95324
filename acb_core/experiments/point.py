"""One setting, measured over many runs."""

import math
import time
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

from acb_core.algorithms.method import Method
from acb_core.experiments.summary import Record, Summary
from acb_core.problems.parameters import MOST_PULLS, TRIALS
from acb_core.runs import cost, simulation
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError

HINDSIGHT_PRECISION = 0.03
HINDSIGHT_PASSES = 5
"""About how many times over a hindsight search runs its trials."""


@dataclass(frozen=True)
class Point:
    """Run i of a point depends on its seed and on i alone, wherever and whenever it is made."""

    setting: Setting
    trials: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "trials", TRIALS.check(self.trials))
        problem, method = self.setting.problem, self.setting.method
        method = method.suited(problem.noise == "gaussian").essentials()
        cost.check(problem, method)
        object.__setattr__(self, "setting", replace(self.setting, method=method))

    @property
    def hindsight(self) -> bool:
        """The method cannot stop by itself and has no budget, so the least one is searched for."""
        return not self.setting.method.entry.stops_itself and not self.setting.method.max_budget

    @property
    def seconds_a_run(self) -> float:
        """Predicted."""
        return cost.predicted_seconds(self.setting.problem, self.setting.method)

    @property
    def seconds(self) -> float:
        """Predicted."""
        return self.seconds_a_run * self.trials * (HINDSIGHT_PASSES if self.hindsight else 1)

    def records(self, indices: range) -> list[Record]:
        """Some of the runs; of a hindsight search, which cannot be split, all of them."""
        if not self.hindsight:
            return [self._record(self.setting.method, index) for index in indices]
        return next(found for found in self._search(math.inf) if found)

    def progressively(self, patience: float = math.inf) -> Iterator[Summary | None]:
        """After each run, the summary so far or None. A run past `patience` seconds times out."""
        if self.hindsight:
            for found in self._search(patience):
                yield Summary.of(found, hindsight=True) if found else None
            return
        records: list[Record] = []
        for index in range(self.trials):
            records.append(self._record(self.setting.method, index, patience))
            due = index % (1 + index // 10) == 0 or len(records) == self.trials
            yield Summary.of(records) if due else None

    def _record(self, method: Method, index: int, patience: float = math.inf) -> Record:
        start, setting = time.perf_counter(), self.setting
        result, _ = simulation.trial(setting.problem, method, setting.seed, index, seconds=patience)
        finished, seconds = result.status == "done", time.perf_counter() - start
        return Record(result.budget, finished, bool(result.correct), result.spent, seconds)

    def _search(self, patience: float) -> Iterator[list[Record] | None]:
        """Bisect for the least pulls an arm at which under δ of the runs fail."""
        problem = self.setting.problem
        task = problem.true_task
        pulls = math.ceil(
            task.noise_ratio * (30 + 4 * task.n_groups * math.sqrt(task.dim / task.n_arms))
        )
        too_few, enough, best = 0, 0, None
        while not best or enough - too_few > max(1, HINDSIGHT_PRECISION * enough):
            if pulls * problem.n_arms > MOST_PULLS:
                raise InputError(f"No budget lets {self.setting.method.title} meet δ here.")
            if records := (yield from self._attempt(pulls * problem.n_arms, patience)):
                enough, best = pulls, records
            else:
                too_few = pulls
            pulls = (too_few + enough) // 2 if best else 2 * pulls
        yield best

    def _attempt(self, budget: int, patience: float) -> Generator[None, None, list[Record] | None]:
        method = replace(self.setting.method, max_budget=budget)
        records: list[Record] = []
        errors = 0
        for index in range(self.trials):
            records.append(self._record(method, index, patience))
            yield None
            errors += not records[-1].correct
            if errors >= self.setting.problem.delta * self.trials * (1 - 1e-12):
                return None
        return records
