"""When the given K does not fit: how many groups are certain, and which gap would settle it."""

from dataclasses import dataclass, replace
from math import floor, log10

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform
from scipy.special import chdtri

from acb_core.algorithms.discover.intervals import Intervals, Samples
from acb_core.measurements.item_groups import ItemGroups
from acb_core.measurements.repeats import Repeats
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import counted

MOST_ITEMS = 400
"""Every pair is compared, so more would take long."""
LEVEL = 0.01
"""The level of the intervals. It is exact for one look at rows whose number was fixed before."""
OFFERED_SHARE = 0.85
"""Of the estimated distance between the closest groups. The rest allows for its error."""
_BLAMES_K = "K may be too small"
_NEXT = {2: "third", 3: "fourth", 4: "fifth", 5: "sixth", 6: "seventh", 7: "eighth", 8: "ninth"}


@dataclass(frozen=True)
class ClearGroups:
    """A grouping in which every distance within a group is surely less than every other."""

    count: int
    widest: float
    """No two items of a group are further apart."""
    closest: float
    """No two items of different groups are closer."""
    likely_closest: float
    """The least estimate of a distance between groups."""
    uneven: bool
    """Some two items of one group surely differ."""
    left_out: int
    """Items with too few rows to say anything of. The distances do not cover them."""

    @property
    def gap(self) -> float:
        """A gap that settles it. One far under the true distance would cost many more rows."""
        return _rounded(max(self.closest, OFFERED_SHARE * self.likely_closest), up=False)

    def advice(self, n_groups: int, noun: str) -> str:
        """Empty if it has nothing to say against K."""
        closest = _rounded(self.closest, up=False)
        certain = f"{self.count} groups are certain, at least {closest:g} apart."
        widest = f"{_rounded(self.widest, up=True):g}"
        or_k = "" if self.uneven else f"K = {self.count}, or "
        offer = f"If smaller differences do not matter, give {or_k}gap {self.gap:g} in place of K."
        if self.widest > self.gap / 2:
            offer += f" That gap can still part {noun}s that are more than {self.gap / 2:g} apart."
        if self.count > n_groups:
            return f"K = {n_groups} is too small: {certain} Give a larger K, or gap {self.gap:g}."
        few = counted(self.left_out, noun)
        if self.uneven:
            aside = f" (not counting {few} with few measurements)" if self.left_out else ""
            differ = f"The {noun}s inside them differ a little, by {widest} at most{aside}."
            return f"{certain} {differ} {offer}"
        if self.count == n_groups:
            return ""
        further = f"A {_NEXT[self.count]}" if self.count in _NEXT else "Another"
        aside = f", or is among {few} with few measurements" if self.left_out else ""
        return f"{certain} {further}, if there is one, is closer than {widest}{aside}. {offer}"


def _rounded(value: float, up: bool) -> float:
    unit = 10.0 ** (floor(log10(max(value, 1e-300))) - 1)
    return float(f"{(floor(value / unit) + up) * unit:.2g}")


def clear_groups(repeats: Repeats, sigma: float | None) -> ClearGroups | None:
    """The clearest such grouping, if there is one. Without σ, it is estimated."""
    n_items = len(repeats.counts)
    if n_items > MOST_ITEMS or repeats.counts.min() < 2 or (repeats.noiseless and not sigma):
        return None
    samples = Samples(repeats.counts.astype(np.int64), repeats.means, repeats.scatter)
    intervals = Intervals(
        n_items, repeats.width, sigma or _loudest(repeats), LEVEL, on_ladder=False
    )
    ends = np.array([intervals.to_arm(samples, item) for item in range(n_items)])
    low, estimates, high = np.sqrt(np.maximum(ends, 0)).transpose(1, 0, 2)
    # A test stops measuring the items that it has settled, so those may have to be left out.
    thresholds = np.unique(np.quantile(samples.counts, [0, 0.25, 0.5, 0.75], method="higher"))
    for least in thresholds.tolist():
        kept = samples.counts >= least
        for item in np.argsort(-samples.counts, kind="stable").tolist():
            kept[item] |= low[item, kept].all()  # it is unlike all of those
        pairs = np.ix_(kept, kept)
        if found := _clearest(low[pairs], estimates[pairs], high[pairs], int((~kept).sum())):
            return found
    return None


def _loudest(repeats: Repeats) -> float:
    """Groups may differ in noise. If some item is surely noisier than the rest, σ is its level."""
    freedom = (repeats.counts - 1) * repeats.width
    pooled = repeats.scatter.sum() / freedom.sum()
    louder = repeats.scatter > pooled * chdtri(freedom, LEVEL / len(freedom))
    ratio = np.max((repeats.scatter / freedom)[louder] / pooled, initial=1)
    return repeats.residuals.sigma * float(np.sqrt(ratio))


def _clearest(low: Floats, estimates: Floats, high: Floats, left_out: int) -> ClearGroups | None:
    """Among the groupings that average linkage passes through."""
    if (n_items := len(low)) < 3:
        return None
    members = {item: [item] for item in range(n_items)}
    between, widest, uneven, found = low + np.diag(np.full(n_items, np.inf)), 0.0, False, []
    merges = linkage(squareform(estimates, checks=False), "average")[:-1, :2].astype(int)
    for step, (left, right) in enumerate(merges.tolist()):
        pairs = np.ix_(members[left], members[right])
        members[n_items + step] = members.pop(left) + members.pop(right)
        widest, uneven = max(widest, high[pairs].max()), uneven or bool(low[pairs].any())
        between[pairs] = between.T[pairs] = np.inf
        few = len(members) <= (n_items + left_out) / 2
        if few and widest < (closest := float(between.min())):
            likely = float(estimates[np.isfinite(between)].min())
            found.append(
                ClearGroups(len(members), float(widest), closest, likely, uneven, left_out)
            )
    return min(found, key=lambda each: each.widest / each.closest, default=None)


def only_blame_k(doubts: list[str]) -> bool:
    """Any other broken assumption makes the intervals unsound, so then there is no advice."""
    return all(_BLAMES_K in doubt for doubt in doubts)


def advice_on(clear: ClearGroups | None, n_groups: int, differ: bool, noun: str) -> str:
    """With `differ`, a test has already shown that the members of some group differ. That may be
    due to the items that were left out, so then they must not be.
    """
    if not clear or (differ and clear.left_out and not clear.uneven and clear.count <= n_groups):
        return ""
    return replace(clear, uneven=clear.uneven or differ).advice(n_groups, noun)


def advised(
    found: ItemGroups, rows: Floats, items: Ints, n_groups: int, sigma: float | None
) -> ItemGroups:
    """The advice takes the place of the doubts about K, which it explains."""
    if not only_blame_k(found.warnings):
        return found
    clear = clear_groups(Repeats.of(rows, items), sigma)
    differ = found.status == "too_few_groups" or bool(found.warnings)
    if not clear or not (advice := advice_on(clear, n_groups, differ, "item")):
        return found
    if found.status == "done" and not found.warnings and clear.count == n_groups:
        return found
    return replace(
        found, advice=advice, reason=found.reason and advice, warnings=[], suggested_gap=clear.gap
    )
