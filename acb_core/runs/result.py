"""What a run returns."""

from dataclasses import dataclass

import numpy as np

from acb_core.algorithms.algorithm import Status
from acb_core.support.arrays import Floats, Ints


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


def same_partition(left: Ints, right: Ints) -> bool:
    """Whether two labellings differ only in the names of the groups."""
    pairs = np.unique(left * (right.max() + 1) + right)
    return len(pairs) == len(np.unique(left)) == len(np.unique(right))
