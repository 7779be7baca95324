"""Advice for when the given K or gap does not fit the rows, with a gap to try."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import floor, log10

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from acb_core.algorithms.discover.groups import Groups
from acb_core.algorithms.discover.intervals import Intervals
from acb_core.measurements.certificate import Advice
from acb_core.measurements.repeats import Repeats
from acb_core.support.arrays import Floats
from acb_core.support.phrases import counted, listed

MOST_ITEMS = 400
"""Every pair is compared, so with more items there is no advice."""
LEVEL = 0.01
"""The δ of the intervals. It is exact for one look at a number of rows that was fixed before."""
OFFERED_SHARE = 0.85
"""The suggested gap is this share of the estimated least distance, to allow for its error."""
_LEFT_OUT_SHARES = (0, 0.25, 0.5, 0.75)
"""The shares of the items, those with the fewest rows, that are left out in turn."""
_NEXT = {2: "third", 3: "fourth", 4: "fifth", 5: "sixth", 6: "seventh", 7: "eighth", 8: "ninth"}


@dataclass(frozen=True)
class ClearGroups:
    """A grouping in which every distance within a group is certainly less than all the others."""

    count: int
    widest: float
    """No two items of a group are further apart."""
    closest: float
    """No two items of different groups are closer."""
    likely_closest: float
    """The smallest estimated distance between items of different groups."""
    uneven: bool
    """Whether some two items of one group certainly differ."""
    left_out: int
    """How many items have too few rows to be placed. The distances do not cover them."""

    @property
    def gap(self) -> float:
        """The gap to suggest. A gap far below the true distance would need many more rows."""
        return _two_digits(max(self.closest, OFFERED_SHARE * self.likely_closest), up=False)

    def advice(self, n_groups: int, noun: str) -> str:
        """It is empty if nothing speaks against K. The `noun` is "item" or "arm"."""
        closest, widest = _two_digits(self.closest, up=False), _two_digits(self.widest, up=True)
        certain = f"{self.count} groups are certain, and are at least {closest:g} apart."
        or_k = "" if self.uneven else f"K = {self.count}, or "
        offer = f"If smaller differences do not matter, give {or_k}gap {self.gap:g} in place of K."
        if self.widest > self.gap / 2:
            offer += f" That gap may still separate {noun}s that are over {self.gap / 2:g} apart."
        if self.count > n_groups:
            return f"K = {n_groups} is too small: {certain} Give a larger K, or gap {self.gap:g}."
        few = f"{counted(self.left_out, noun)} with few measurements"
        if self.uneven:
            aside = f" (not counting {few})" if self.left_out else ""
            differ = f"The {noun}s inside a group differ a little, by at most {widest:g}{aside}."
            return f"{certain} {differ} {offer}"
        if self.count == n_groups:
            return ""
        further = f"a {_NEXT[self.count]}" if self.count in _NEXT else "another"
        aside = f", or is among the {few}" if self.left_out else ""
        hidden = f"If there is {further} group, it is within {widest:g} of one of them{aside}."
        return f"{certain} {hidden} {offer}"


def _two_digits(value: float, up: bool) -> float:
    unit = 10.0 ** (floor(log10(max(value, 1e-300))) - 1)
    return float(f"{(floor(value / unit) + up) * unit:.2g}")


def clear_groups(repeats: Repeats, sigma: float | None) -> ClearGroups | None:
    """The clearest such grouping, if there is one. If `sigma` is None, σ is estimated."""
    n_items = len(repeats.counts)
    if n_items > MOST_ITEMS or repeats.counts.min() < 2 or (repeats.noiseless and not sigma):
        return None
    samples, sigma = repeats.samples, sigma or repeats.sigma
    intervals = Intervals(n_items, repeats.width, sigma, LEVEL, on_ladder=False)
    ends = np.array([intervals.to_arm(samples, item) for item in range(n_items)])
    low, estimates, high = np.sqrt(np.maximum(ends, 0)).transpose(1, 0, 2)
    # A test stops measuring the items that it has settled, so those may have to be left out.
    thresholds = np.unique(np.quantile(samples.counts, _LEFT_OUT_SHARES, method="higher"))
    for least in thresholds.tolist():
        kept = samples.counts >= least
        for item in np.argsort(-samples.counts, kind="stable").tolist():
            kept[item] |= low[item, kept].all()  # it certainly differs from all that are kept
        pairs = np.ix_(kept, kept)
        if found := _clearest(low[pairs], estimates[pairs], high[pairs], int((~kept).sum())):
            return found
    return None


def _clearest(low: Floats, estimates: Floats, high: Floats, left_out: int) -> ClearGroups | None:
    """The clearest of the groupings that average linkage passes through.

    `low` and `high` are the lower and upper bounds on the distance between every two items.
    """
    if (n_items := len(low)) < 3:
        return None
    members = {item: [item] for item in range(n_items)}
    between, widest, uneven, found = low + np.diag(np.full(n_items, np.inf)), 0.0, False, []
    merges = linkage(squareform(estimates, checks=False), "average")[:-1, :2].astype(int)
    for step, (left, right) in enumerate(merges.tolist()):
        pairs = np.ix_(members[left], members[right])
        members[n_items + step] = members.pop(left) + members.pop(right)
        widest, uneven = max(widest, float(high[pairs].max())), uneven or bool(low[pairs].any())
        between[pairs] = between.T[pairs] = np.inf
        few = len(members) <= (n_items + left_out) / 2
        if few and widest < (closest := float(between.min())):
            likely = float(estimates[np.isfinite(between)].min())
            found.append(ClearGroups(len(members), widest, closest, likely, uneven, left_out))
    return min(found, key=lambda each: each.widest / each.closest, default=None)


def advice_on_k(
    repeats: Repeats, n_groups: int, sigma: float | None, status: str, noun: str, misfit: bool
) -> Advice | None:
    """The advice after a test has ended with this status, if there is any.

    `misfit` says that a check has found that the items of a group differ.
    """
    clear = clear_groups(repeats, sigma)
    if not clear or (status == "done" and not misfit and clear.count == n_groups):
        return None
    if status == "too_few_groups" or misfit:  # the test has shown that a group's items differ
        if clear.left_out and not clear.uneven and clear.count <= n_groups:
            return None  # the items that differ may be those that were left out
        clear = replace(clear, uneven=True)
    advice = clear.advice(n_groups, noun)
    return Advice(advice, clear.gap, refutes_k=clear.count > n_groups) if advice else None


def advice_on_gap(groups: Groups, gap: float, names: Sequence[str]) -> Advice | None:
    """The advice if a settled item differs from its representative by about gap/2 or more.

    The promise still holds then, but the groups that it finds need not be the true ones.
    """
    own = np.arange(len(names)), groups.labels
    distances = np.sqrt(np.maximum(groups.estimates[own], 0))
    differing = np.flatnonzero(groups.low[own] > 0)
    if groups.unsettled.any() or distances[differing].max(initial=0) <= gap / 2:
        return None
    item = differing[distances[differing].argmax()]
    representative = groups.representatives[groups.labels[item]]
    wide = distances[differing][distances[differing] > gap / 2]
    smaller = _two_digits(OFFERED_SHARE * float(wide.min()), up=False)
    one, other = (listed([names[at]], among=names) for at in (item, representative))
    return Advice(
        f"But one group may hold different kinds: {one} certainly differs from its representative "
        f"{other}, by about {distances[item]:.2g}. If such a difference matters, try gap "
        f"{smaller:g}.",
        smaller,
    )
