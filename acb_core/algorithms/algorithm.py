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
MOST_ROUNDS = 32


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
    """A sentence on which of the settings that it was told may be wrong."""


@dataclass(frozen=True)
class Workload:
    """The rough size of a run's computation, to warn of a long one before it starts.

    The numbers in each algorithm's `workload` are estimates. They affect only the predicted time
    and memory, and never a result.
    """

    requests: float
    """Calls to the bandit. Other work is counted as the calls that would take as long."""
    means: float
    """Means drawn in all."""
    held: int
    """Means in memory at once."""
    products: float
    """Inner products between means."""
    pulls: float = 0
    """The predicted budget, or 0 if it is not known."""


@dataclass(frozen=True)
class Tags:
    """What an algorithm assumes and what it does, once its options are chosen.

    Other code asks these tags, and never compares a method's name. The tests hold every registered
    method to its tags.
    """

    no_guarantee: str = ""
    """A sentence on why it has no guarantee, whatever the noise. Empty if it has one."""
    even_noise_only: str = ""
    """A sentence to show on any noise but isotropic Gaussian. Empty if any noise will do."""
    needs_sigma_itself: bool = False
    """An upper bound on σ is not enough, because it subtracts the noise from each distance."""
    misled_by_high_sigma: bool = False
    """A σ that is too high can make its answer wrong. Other methods only spend more, or give up."""
    follows_acb_plan: bool = False
    """It is the paper's Algorithm 1, with the plan that `sizes.plan_for` gives. So ACB's upper
    bounds, its predicted budget and the batch engine describe it. A variant must not claim this."""
    pulls_equally: bool = False
    """Every arm gets the same number of pulls."""

    @property
    def needs_even_noise(self) -> bool:
        return bool(self.even_noise_only)


@dataclass(frozen=True, eq=False)
class Algorithm:
    """All that the pages and commands know of an algorithm, whether built in or a user's own."""

    name: str
    title: str
    summary: str
    run: Callable[..., Outcome]
    """Called as `run(bandit, task, rng, trace, **options)`."""
    workload: Callable[..., Workload]
    """Called as `workload(task, **options)`, with the true gap in the task if none is told."""
    pseudocode: Mapping[str, str] | Callable[..., Mapping[str, str]]
    """The lines that the player shows, by the key that it uses to highlight them. If they depend
    on the options, it is called as `pseudocode(**options)`."""
    tags: Callable[..., Tags] = lambda **options: Tags()
    """Called as `tags(**options)`. The fields below are the tags that no option can change."""
    options: tuple[Parameter, ...] = ()
    needs_gap: bool = False
    needs_groups: bool = True
    needs_sigma: bool = True
    """An algorithm that needs no σ reads single pulls, column by column."""
    stops_itself: bool = True
    """If not, it is always given a cap. It spends within `bandit.remaining`, and then answers."""
    in_rounds: Callable[..., Outcome] | None = None
    """For an algorithm that does not stop by itself: like `run`, but it records up to
    `MOST_ROUNDS` guesses on the way. A race shows them. Without this, it shows only the last."""
    fingerprint: str = ""
    """Of a user's function: a digest of its code. A built-in algorithm has none."""
    location: str = ""
    """Of a user's function that was loaded from a file, such as "mine.py:mine"."""

    def caveat(self, gaussian: bool, **options: object) -> str | None:
        """Why the guarantee does not hold on this kind of noise, if it does not."""
        tags = self.tags(**options)
        if tags.needs_even_noise and not gaussian:
            return tags.even_noise_only
        return tags.no_guarantee or None

    def lines(self, **options: object) -> Mapping[str, str]:
        """The pseudocode, with these options."""
        return self.pseudocode(**options) if callable(self.pseudocode) else self.pseudocode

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
