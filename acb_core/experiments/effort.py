"""How a point's runs are divided into batches, and how long they are predicted to take."""

from dataclasses import dataclass
from functools import cached_property

from acb_core.experiments import batch, hindsight
from acb_core.experiments.point import Point
from acb_core.runs import cost

FIRST_BATCHES = (10, 50, 200, 1000)
"""Where the first batches end. They are small, so that a rough answer comes soon."""
_PLAN_SECONDS = 0.004


@dataclass(frozen=True)
class Effort:
    """All its times are predicted, and not measured."""

    point: Point

    @cached_property
    def batched(self) -> bool:
        """Whether the batch engine makes its runs."""
        return batch.applies(self.point.setting.problem, self.point.setting.method)

    @cached_property
    def batches(self) -> list[range]:
        """The runs that are made together. The last may reach past `trials`, and is cut after."""
        point = self.point
        if point.row:
            return [range(point.trials)]
        most, ends = batch.most_runs(point.setting.problem, point.setting.method), [0]
        while ends[-1] < point.trials:
            ends.append(min([ends[-1] + most, *(end for end in FIRST_BATCHES if end > ends[-1])]))
        return list(map(range, ends, ends[1:]))

    @property
    def expected_runs(self) -> int:
        return self.point.trials * (hindsight.PASSES if self.point.hindsight else 1)

    @cached_property
    def seconds_a_run(self) -> float:
        """For a run that is made by itself."""
        return cost.predicted_seconds(self.point.setting.problem, self.point.setting.method)

    @property
    def seconds(self) -> float:
        return self.seconds_for(self.expected_runs)

    def seconds_for(self, n_runs: int) -> float:
        """For its first runs."""
        if not self.batched or not n_runs:
            return self.seconds_a_run * n_runs
        setting, row = self.point.setting, self.point.row
        per_batch, per_run = batch.predicted_seconds(setting.problem, setting.method)
        if row:
            return _PLAN_SECONDS + per_batch / len(row) + per_run * n_runs
        n_batches = sum(runs.start < n_runs for runs in self.batches)
        return _PLAN_SECONDS + self.seconds_a_run + per_batch * n_batches + per_run * n_runs
