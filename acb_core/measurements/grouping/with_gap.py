"""Groups measured items when K is not known, from the least difference that matters."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from acb_core.algorithms.discover.groups import first_count, guess, next_counts, settle
from acb_core.algorithms.discover.intervals import Intervals, rung_above, rung_below
from acb_core.measurements import checks
from acb_core.measurements.grouping.advice import advice_on_gap
from acb_core.measurements.grouping.item_groups import (
    LEAST_GROWTH,
    ItemGroups,
    no_guess_yet,
    rows_wanted,
)
from acb_core.measurements.repeats import Repeats, noise_level
from acb_core.runs import cost
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import counted

FIRST_ROWS = 4
"""How many rows of each item are asked for before anything is known of d or of the noise."""


@dataclass(frozen=True)
class QuestionWithGap:
    names: Sequence[str]
    gap: float
    sigma: float | None
    """If it is None, σ is estimated."""
    delta: float

    def at_once(self, rows: Floats, items: Ints) -> ItemGroups:
        """One analysis of all the rows, so no share of δ is kept for later looks."""
        return self._answer(rows, items, None)

    def in_order(self, rows: Floats, items: Ints, batch: int) -> ItemGroups:
        """Reads each item's first rows, as many as the ladder allows. δ covers every look."""
        counts = np.bincount(items, minlength=len(self.names))
        if counts.min() >= 2:
            return checks.with_order_checked(self._answer(rows, items, batch), rows, items)
        usual = max(int(np.median(counts)), FIRST_ROWS)  # an added item catches up with the rest
        more = np.where(counts < 2, np.maximum(usual - counts, batch), 0)
        return no_guess_yet(self.names, counts, self.sigma, 2, more)

    def _answer(self, rows: Floats, items: Ints, batch: int | None) -> ItemGroups:
        names, gap = self.names, self.gap
        cost.check_size(len(names), len(names))  # every item may be a group by itself
        counts, repeats = np.bincount(items), Repeats.of(rows, items)
        sigma, caveats = noise_level(repeats, self.sigma)
        if not sigma:
            return no_guess_yet(names, counts, None, 2, more=np.zeros_like(counts))
        samples = repeats.samples
        if batch:
            kept = _ranks(items) < rung_below(counts)[items]
            samples = Repeats.of(rows[kept], items[kept]).samples
        intervals = Intervals(len(names), rows.shape[1], sigma, self.delta, on_ladder=bool(batch))
        groups = settle(samples, intervals, gap)
        unsettled = [names[at] for at in np.flatnonzero(groups.unsettled).tolist()]
        more, reason = np.zeros_like(counts), ""
        if unsettled:
            reason = (
                f"The rows so far confirm {counted(len(groups.representatives), 'group')}. There "
                f"may be more, because they leave {counted(len(unsettled), 'item')} unsettled."
            )
        if unsettled and batch:
            needed = next_counts(samples, groups, gap, hurry=True)
            least = np.maximum(counts + batch, (1 + LEAST_GROWTH) * counts)
            least = np.maximum(least, first_count(intervals, gap))
            more = np.where(
                needed > samples.counts, np.maximum(needed, rung_above(least)) - counts, 0
            )
        doubts = checks.doubts(repeats, sigma, None, names=names)
        progress = gap**2 / np.maximum(groups.high.min(axis=1), gap**2)
        advice, smaller_gap = advice_on_gap(groups, gap, names) or ("", None)
        return ItemGroups(
            status="needs_more_data" if unsettled else "done",
            labels=dict(zip(names, guess(samples, groups, gap)[1].tolist(), strict=True)),
            unsettled=unsettled,
            budget=int(samples.counts.sum()),
            repeats=dict(zip(names, counts.tolist(), strict=True)),
            sigma=sigma,
            certified=not (unsettled or doubts or caveats),
            reason=reason,
            warnings=doubts + caveats,
            contradicted=bool(doubts),
            progress=dict(zip(names, progress.round(3).tolist(), strict=True)),
            representatives=[names[at] for at in groups.representatives],
            wanted=rows_wanted(names, more),
            advice=advice,
            suggested_gap=smaller_gap,
        )


def _ranks(items: Ints) -> Ints:
    """Each row's position among the rows of its item."""
    counts, ranks = np.bincount(items), np.empty_like(items)
    starts = counts.cumsum() - counts
    ranks[np.argsort(items, kind="stable")] = np.arange(len(items)) - starts.repeat(counts)
    return ranks
