"""One setting, to be measured over many runs."""

from copy import copy
from dataclasses import dataclass, replace

from acb_core.problems.parameters import TRIALS
from acb_core.runs import cost
from acb_core.runs.setting import Setting

HINDSIGHT_PRECISION = 0.03


@dataclass(frozen=True)
class Point:
    """Plain data that names a measurement, so equal points have equal results.

    Run i of a point depends on its seed and on i alone, wherever and whenever it is made.
    `measuring.py` makes the runs, and `effort.py` predicts their time.
    """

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
