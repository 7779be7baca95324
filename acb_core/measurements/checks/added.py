"""Does an item that was added to a study belong to one of its K groups at all?

The certifier settles an item once it is ruled out of all groups but one. That is enough if K is
right, but an added item may be of a new kind. So it must also be shown to lie near its group.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import pdist

from acb_core.algorithms.discover.intervals import Intervals
from acb_core.measurements.certificate import Doubt
from acb_core.measurements.repeats import Repeats, in_noise_units, item_means
from acb_core.support.arrays import Floats, Ints, Mask
from acb_core.support.phrases import named

LEVEL = 2e-4
"""The δ of the interval for the distance from an added item to the rest of its group."""
NEAR_SHARE = 0.5
"""An item is near its group if it is within this share of the least distance between two groups."""


@dataclass(frozen=True)
class Placement:
    """Each array has one entry per item."""

    nearness: Floats
    """It is under 1 for an added item that is not yet shown to be near its group."""
    more: Ints
    """How many rows to add, to show that."""
    doubt: Doubt | None


def placement(
    rows: Floats, items: Ints, labels: Ints, added: Mask, sigma: float | None, names: Sequence[str]
) -> Placement:
    counts = np.bincount(items)
    nearness, more, misfits = np.ones(len(labels)), np.zeros_like(counts), []
    if sigma is None:
        rows = in_noise_units(rows, items)
        if (repeats := Repeats.of(rows, items)).noiseless:
            return Placement(nearness, more, None)
        sigma = repeats.sigma
    intervals = Intervals(2, rows.shape[1], sigma, LEVEL, on_ladder=False)
    limit = NEAR_SHARE**2 * pdist(item_means(rows, labels[items]), "sqeuclidean").min()
    for item in np.flatnonzero(added).tolist():
        group = (labels == labels[item]) & (np.arange(len(labels)) != item)
        others = group & ~added if (group & ~added).any() else group
        if not others.any():
            continue
        compared = others[items] | (items == item)
        sides = Repeats.of(rows[compared], (items[compared] == item).astype(np.int64)).samples
        low, _, high = (end[1] for end in intervals.to_arm(sides, 0))
        if low > 0:
            misfits.append(item)
        elif high > limit:
            nearness[item], more[item] = limit / high, counts[item]
            lacking = max(2 * counts[item] - counts[others].sum(), 0)
            more[others] = np.maximum(more[others], -(-lacking // others.sum()))
    return Placement(nearness, more, _doubt(misfits, names) if misfits else None)


def _doubt(misfits: list[int], names: Sequence[str]) -> Doubt:
    return Doubt(
        "groups",
        f"For the added {named(misfits, names)}, the mean certainly differs from that of the "
        "nearest group. It may be of a new kind, so K may be too small. The guarantee does not "
        "hold.",
    )
