"""What a run returns."""

from dataclasses import dataclass

import numpy as np

from acb_core.algorithms.algorithm import STATUS_WORDS, Status
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import counted, first_few


@dataclass(frozen=True, eq=False)
class Result:
    status: Status
    """One of "done", "gave_up", "budget_exhausted", "needs_more_data", "too_few_groups"."""
    labels: Ints | None
    """(N,): each arm's group, from 0. Unless the status is "done", a best guess or None."""
    budget: int
    """The number of pulls."""
    pulls: Ints
    """(N,): the pulls of each arm."""
    spent: dict[str, int]
    """The pulls by what they were for."""
    certified: bool
    """The run is done, and its method's 1−δ guarantee covers this use."""
    reason: str
    """Why the run is not done; empty if it is."""
    unsettled: Ints
    """The arms that the certifier has not placed."""
    estimated_gap: float | None
    """ACB*'s estimate of Δ."""
    warnings: tuple[str, ...]
    correct: bool | None = None
    """The run is done and found the true partition; None where the truth is unknown."""
    progress: Floats | None = None
    """(N,): for the certifier, each arm's evidence as a share of what settles it."""
    seed: int | None = None
    """The seed that repeats the run."""
    risk: float | None = None
    """From `cluster`: δ, or more if its log has been opened with another K or δ."""

    def __repr__(self) -> str:
        lines = [f"{STATUS_WORDS[self.status]} after {counted(self.budget, 'pull')}. {self.reason}"]
        if self.labels is not None:
            sizes = np.unique(self.labels, return_counts=True)[1].tolist()
            lines.append(f"Group sizes: {first_few(sizes)}.")
        if self.correct is not None and self.status == "done":
            lines.append(f"The grouping is {'exact' if self.correct else 'wrong'}.")
        lines.append("It is certified." if self.certified else "It is not certified.")
        return "\n".join(line.strip() for line in [*lines, *self.warnings])


def same_partition(left: Ints, right: Ints) -> bool:
    """Whether two labellings differ only in the names of the groups."""
    pairs = np.unique(left * (right.max() + 1) + right)
    return len(pairs) == len(np.unique(left)) == len(np.unique(right))
