"""What every algorithm is, and what it returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from acb_core.problems.parameters import Parameter
from acb_core.support.arrays import Floats, Ints

Status = Literal["done", "gave_up", "budget_exhausted", "needs_more_data", "too_few_groups"]
STATUS_WORDS: dict[Status, str] = {
    "done": "Done",
    "gave_up": "Gave up",
    "budget_exhausted": "Stopped at the cap",
    "needs_more_data": "More measurements needed",
    "too_few_groups": "No exact grouping into K",
}
"""People read these; programs read the codes."""


@dataclass(frozen=True)
class Outcome:
    """An algorithm's answer. Its budget is not here: the bandit counts that."""

    status: Status
    labels: Ints | None = None
    reason: str = ""
    """Why it did not finish, as a sentence."""
    unsettled: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    estimated_gap: float | None = None
    progress: Floats | None = None
    suspicion: str = ""
    """What it was told that may be untrue, as a sentence."""


@dataclass(frozen=True)
class Workload:
    """The rough size of a run's computation, to warn of a long one before it starts."""

    requests: float
    """Calls to the bandit, counting the work between two calls as further calls."""
    means: float
    """Means drawn in all."""
    held: int
    """Means in memory at once."""
    products: float
    """Inner products between means."""
    pulls: float = 0
    """Where known."""


@dataclass(frozen=True, eq=False)
class Algorithm:
    """Pages and commands know an algorithm, built in or a user's own, through this alone."""

    name: str
    title: str
    summary: str
    run: Callable[..., Outcome]
    """Called as `run(bandit, task, rng, trace, **options)`."""
    workload: Callable[..., Workload]
    """Called as `workload(task, **options)`, with the true gap in the task if none is told."""
    pseudocode: Mapping[str, str]
    """The player's lines, by the key under which an event lights them."""
    caveat: Callable[..., str | None] = lambda gaussian, **options: None
    """Called as `caveat(gaussian, **options)`: why the guarantee does not hold, if it does not."""
    options: tuple[Parameter, ...] = ()
    needs_gap: bool = False
    needs_groups: bool = True
    needs_sigma: bool = True
    """One that does not reads single pulls, column by column."""
    stops_itself: bool = True
    fingerprint: str = ""
    """Of a user's function: a digest of its code. A built-in algorithm has none."""
    location: str = ""
    """Of a user's function that was loaded from a file, such as "mine.py:mine"."""

    @property
    def is_own(self) -> bool:
        return bool(self.fingerprint)

    @property
    def reads_columns(self) -> bool:
        """It must be given the problem's own d coordinates, and not a rotated basis."""
        return self.is_own or not self.needs_sigma

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Algorithm) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        return self.name

    @property
    def _identity(self) -> tuple[str, str]:
        return self.name, self.fingerprint
