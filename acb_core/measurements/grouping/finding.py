"""What a test finds in the rows, before it is decided whether that is certified."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from acb_core.algorithms.algorithm import Status
from acb_core.measurements.certificate import Advisor, Doubt
from acb_core.measurements.repeats import item_means
from acb_core.support.arrays import Floats, Ints, Mask

LEAST_GROWTH = 0.4
"""An item is asked for at least this share more rows. A larger share saves rounds, not rows."""


@dataclass(frozen=True)
class Finding:
    """Each array has one entry per item."""

    status: Status
    labels: Ints
    unsettled: Mask
    progress: Floats
    more: Ints
    """How many rows to add."""
    budget: int
    sigma: float | None
    reason: str
    representatives: list[int] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    advisor: Advisor = lambda misfit: None


def no_guess_yet(sigma: float | None, rows_needed: int, more: Ints) -> Finding:
    """The finding while some items have too few rows to start. It asks for `more` of each."""
    return Finding(
        status="needs_more_data",
        labels=np.zeros_like(more),
        unsettled=np.ones(len(more), dtype=bool),
        progress=np.zeros(len(more)),
        more=more,
        budget=0,
        sigma=sigma,
        reason=f"Every item needs {rows_needed} rows before there is a first guess.",
    )


def arms_by_name(names: Sequence[str]) -> Ints:
    """Each item's arm. The order goes by name, so that no data and no order of rows affect it."""
    return np.argsort(sorted(range(len(names)), key=lambda at: (len(names[at]), names[at])))


def group_numbers(labels: Ints, rows: Floats, items: Ints, n_first: int = 0) -> Ints:
    """For each label, the number of its group in the answer.

    With one column, the numbers rise with the groups' means. Otherwise they follow the groups'
    first items. The labels below `n_first` get the first numbers.
    """
    present, firsts, groups = np.unique(labels, return_index=True, return_inverse=True)
    places = item_means(item_means(rows, items), groups)[:, 0] if rows.shape[1] == 1 else firsts
    numbers = np.zeros(labels.max() + 1, dtype=np.int64)
    numbers[present] = np.lexsort((places, present >= n_first)).argsort()
    return numbers
