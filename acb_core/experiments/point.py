"""One setting, measured over many runs."""

import math
import time
from collections.abc import Generator, Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.experiments import batch
from acb_core.experiments.summary import Runs, Summary
from acb_core.problems.parameters import MOST_PULLS, TRIALS
from acb_core.problems.problem import Problem
from acb_core.runs import cost, simulation
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError

FIRST_BATCHES = (10, 50, 200, 1000)
"""Where the first batches end. They are small, so that a rough answer comes soon."""
HINDSIGHT_PRECISION = 0.03
HINDSIGHT_PASSES = 5
"""About how many times over a hindsight search runs its trials."""
ROUGH_RUNS, ROUGH_PRECISION = 3, 0.3
"""Of the quick hindsight search that a page shows until the real one ends."""
_PLAN_SECONDS = 0.004

Progress = tuple[int, Summary | None]
"""The runs made so far, and at times their summary."""


@dataclass(frozen=True)
class Point:
    """Run i of a point depends on its seed and on i alone, wherever and whenever it is made."""

    setting: Setting
    trials: int
    precision: float = HINDSIGHT_PRECISION
    """Of a hindsight search."""
    row: tuple[int, ...] = ()
    """On a map: the values of d, its own among them, whose runs are made in the same batches. Its
    runs then depend on these too, and none of them is the one that `run` makes."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "trials", TRIALS.check(self.trials))
        method = self.setting.method.essentials()
        cost.check(self.setting.problem, method)
        object.__setattr__(self, "setting", replace(self.setting, method=method))

    def in_row(self, dims: tuple[int, ...]) -> "Point":
        """Like `replace`, without the checks, which hundreds of cells would wait for."""
        point = copy(self)
        object.__setattr__(point, "row", dims)
        return point

    @property
    def hindsight(self) -> bool:
        """The method cannot stop by itself and has no budget, so the least one is searched for."""
        return not self.setting.method.entry.stops_itself and not self.setting.method.max_budget

    @cached_property
    def batched(self) -> bool:
        return batch.applies(self.setting.problem, self.setting.method)

    @cached_property
    def seconds_a_run(self) -> float:
        """Predicted, for a run by itself."""
        return cost.predicted_seconds(self.setting.problem, self.setting.method)

    @property
    def expected_runs(self) -> int:
        return self.trials * (HINDSIGHT_PASSES if self.hindsight else 1)

    @property
    def seconds(self) -> float:
        """Predicted."""
        return self.seconds_for(self.expected_runs)

    def seconds_for(self, n_runs: int) -> float:
        """Predicted, for its first runs."""
        if not self.batched or not n_runs:
            return self.seconds_a_run * n_runs
        per_batch, per_run = batch.predicted_seconds(self.setting.problem, self.setting.method)
        if self.row:
            return _PLAN_SECONDS + per_batch / len(self.row) + per_run * n_runs
        n_batches = sum(runs.start < n_runs for runs in self.batches)
        return _PLAN_SECONDS + self.seconds_a_run + per_batch * n_batches + per_run * n_runs

    @cached_property
    def batches(self) -> list[range]:
        """The runs that are made together. The last may reach past `trials`, and is cut after."""
        if self.row:
            return [range(self.trials)]
        most, ends = batch.most_runs(self.setting.problem, self.setting.method), [0]
        while ends[-1] < self.trials:
            ends.append(min([ends[-1] + most, *(end for end in FIRST_BATCHES if end > ends[-1])]))
        return list(map(range, ends, ends[1:]))

    def records(self, indices: range) -> Runs:
        """Some of the runs: one of the `batches`, if there are any. A hindsight search, which
        cannot be split, gives all of them.
        """
        if self.hindsight:
            return next(found for found in self._search(math.inf) if found)
        if not self.batched:
            return Runs.joined([self._record(self.setting.method, index) for index in indices])
        setting = self.setting
        if self.row:
            problem = setting.problem
            found = _row(
                problem.but(dim=self.row[0]), setting.method, setting.seed, self.row, self.trials
            )
            return found[self.row.index(problem.dim)]
        parts = [self._record(setting.method, 0)] if indices.start == 0 else []  # as `run` makes it
        wanted = min(indices.stop, self.trials) - indices.start
        size = len(indices) - len(parts)
        if wanted > len(parts):
            rng = np.random.default_rng(
                np.random.SeedSequence(setting.seed, spawn_key=(0, 3, indices.start))
            )
            parts.append(batch.run_many(setting.problem, setting.method, size, rng))
        return Runs.joined(parts).first(wanted)

    def progressively(self, patience: float = math.inf) -> Iterator[Progress]:
        """After each run or batch. A run past `patience` seconds times out."""
        if self.hindsight:
            rough = replace(self, trials=ROUGH_RUNS, precision=ROUGH_PRECISION)
            searches = [rough, self] if self.trials > 4 * ROUGH_RUNS else [self]
            attempts = chain.from_iterable(each._search(patience) for each in searches)
            for n_runs, found in enumerate(attempts, start=1):
                yield n_runs, Summary.of(found, hindsight=True) if found else None
            return
        steps = (
            map(self.records, self.batches)
            if self.batched
            else (self._record(self.setting.method, i, patience) for i in range(self.trials))
        )
        parts, n_runs, summarised = [], 0, 0
        for part in steps:
            parts.append(part)
            n_runs += len(part)
            if n_runs > 1.1 * summarised or n_runs == self.trials:
                parts, summarised = [Runs.joined(parts)], n_runs
            yield n_runs, Summary.of(parts[0]) if summarised == n_runs else None

    def _record(self, method: Method, index: int, patience: float = math.inf) -> Runs:
        start, setting = time.perf_counter(), self.setting
        result, _ = simulation.trial(setting.problem, method, setting.seed, index, seconds=patience)
        return Runs.one(result, time.perf_counter() - start)

    def _search(self, patience: float) -> Iterator[Runs | None]:
        """Bisect for the least pulls per arm at which under δ of the runs fail."""
        problem = self.setting.problem
        task = problem.true_task
        pulls = math.ceil(  # a first guess, of the order that batch clustering needs
            task.noise_ratio * (30 + 4 * task.n_groups * math.sqrt(task.dim / task.n_arms))
        )
        too_few, enough, best = 0, 0, None
        while not best or enough - too_few > max(1, self.precision * enough):
            if pulls * problem.n_arms > MOST_PULLS:
                raise InputError(f"No budget lets {self.setting.method.title} meet δ here.")
            if records := (yield from self._attempt(pulls * problem.n_arms, patience)):
                enough, best = pulls, records
            else:
                too_few = pulls
            pulls = (too_few + enough) // 2 if best else 2 * pulls
        yield best

    def _attempt(self, budget: int, patience: float) -> Generator[None, None, Runs | None]:
        method = replace(self.setting.method, max_budget=budget)
        records, errors = [], 0
        for index in range(self.trials):
            records.append(self._record(method, index, patience))
            yield None
            errors += not records[-1].correct[0]
            if errors >= self.setting.problem.delta * self.trials * (1 - 1e-12):
                return None
        return Runs.joined(records)


@lru_cache(maxsize=32)
def _row(
    first: Problem, method: Method, seed: int, dims: tuple[int, ...], trials: int
) -> list[Runs]:
    """The first cell to ask measures its whole row. SFC64 is NumPy's fastest generator."""
    key = 0, 4, first.n_arms, first.n_groups
    rng = np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))
    return batch.run_across([first.but(dim=dim) for dim in dims], method, trials, rng)
