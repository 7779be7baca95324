"""The groups that the intervals prove, and what to pull next.

The guarantee depends only on `settle`. The rest makes guesses, and a poor guess only costs pulls.
"""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from acb_core.algorithms.discover.intervals import LADDER, Intervals, Samples, rung_above
from acb_core.support.arrays import Floats, Ints, Mask

LOOKS_NEW = 0.55
"""An arm is guessed to be new if its estimate to every centre is over this share of gap²."""
MOST_LEAD = 6
"""A representative gets at most this many times the pulls of an arm that it is compared with."""


@dataclass(frozen=True)
class Groups:
    representatives: list[int]
    labels: Ints
    """(N,): each arm's place in `representatives`, or −1 while it is unsettled."""
    low: Floats
    estimates: Floats
    high: Floats
    """(N, representatives): the intervals for the squared distances."""

    @property
    def unsettled(self) -> Mask:
        return self.labels < 0


def settle(
    samples: Samples, intervals: Intervals, gap: float, earlier: Groups | None = None
) -> Groups:
    """An arm joins a representative that is surely nearer than `gap`. If it joins none, it becomes
    one once it is surely further than `gap`/2 from them all. What `earlier` settled stays settled.
    """
    labels = earlier.labels.copy() if earlier else np.full(len(samples.counts), -1)
    representatives = list(earlier.representatives) if earlier else []
    columns = [intervals.to_arm(samples, arm) for arm in representatives]
    near = np.any([high < gap**2 for _, _, high in columns], axis=0)
    apart = np.all([low > gap**2 / 4 for low, _, _ in columns], axis=0)
    while (new := (labels < 0) & apart & ~near).any():
        arm = int(np.where(new, samples.counts, -1).argmax())
        labels[arm] = len(representatives)
        representatives.append(arm)
        columns.append(intervals.to_arm(samples, arm))
        near, apart = near | (columns[-1][2] < gap**2), apart & (columns[-1][0] > gap**2 / 4)
    low, estimates, high = (np.column_stack(part) for part in zip(*columns, strict=True))
    joining = (labels < 0) & near
    labels[joining] = np.where(high < gap**2, estimates, np.inf).argmin(axis=1)[joining]
    return Groups(representatives, labels, low, estimates, high)


def guess(samples: Samples, groups: Groups, gap: float) -> tuple[Ints, Ints]:
    """The representatives followed by the arms that look new, and each arm's index in that list."""
    centres, labels = list(groups.representatives), groups.estimates.argmin(axis=1)
    least = groups.estimates.min(axis=1)
    while (new := groups.unsettled & (least > LOOKS_NEW * gap**2)).any():
        arm = int(np.where(new, samples.counts, -1).argmax())
        estimates = samples.estimates(arm)
        estimates[arm] = -np.inf
        labels[estimates < least] = len(centres)
        least = np.minimum(least, estimates)
        centres.append(arm)
    return np.array(centres), np.where(groups.unsettled, labels, groups.labels)


def first_count(intervals: Intervals, gap: float) -> int:
    """The first round's pulls: a little under what a twin needs to join its representative."""
    lead = int(LADDER[-1])
    _, high = intervals.around(np.zeros(len(LADDER)), LADDER, lead)
    return int(LADDER[max(int(np.sum(high >= gap**2)) - 1, 0)])


def next_counts(samples: Samples, groups: Groups, gap: float, hurry: bool = False) -> Ints:
    """Each arm's pulls after the next round. At least one unsettled arm or centre moves up.

    A group's arms wait until its representative is found and well measured. With `hurry`, no arm
    waits, which takes fewer rounds.
    """
    counts, (centres, guessed) = samples.counts, guess(samples, groups, gap)
    wanted, n_found = counts.copy(), len(groups.representatives)
    higher = rung_above(counts + 1)
    for place, centre in enumerate(centres.tolist()):
        members = np.flatnonzero(groups.unsettled & (guessed == place))
        members = members[members != centre]
        lead = min(sqrt(max(len(members), 1)), MOST_LEAD)
        enough = int(rung_above(lead * np.median(counts[members]))) if len(members) else 0
        if place >= n_found:
            # It is not yet apart from some representatives. The less measured side moves up.
            doubted = centres[:n_found][groups.low[centre] <= gap**2 / 4]
            behind = doubted[counts[doubted] < counts[centre]]
            wanted[behind] = np.maximum(wanted[behind], counts[centre])
            if not len(behind) or hurry:
                wanted[centre] = higher[centre]
        elif counts[centre] * 2 > enough or hurry:
            wanted[members] = higher[members]
            if len(members):
                wanted[centre] = max(wanted[centre], higher[members].max())
        if hurry:
            wanted[members] = higher[members]
        wanted[centre] = max(wanted[centre], enough)
    return wanted
