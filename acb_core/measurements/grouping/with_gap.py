"""Groups measured items when K is not known, from the least difference that matters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from acb_core.algorithms.discover.groups import first_count, guess, next_counts, settle
from acb_core.algorithms.discover.intervals import Intervals, rung_above, rung_below
from acb_core.measurements import checks
from acb_core.measurements.certificate import Doubt
from acb_core.measurements.grouping.advice import advice_on_gap
from acb_core.measurements.grouping.finding import (
    LEAST_GROWTH,
    Finding,
    arms_by_name,
    group_numbers,
    no_guess_yet,
)
from acb_core.measurements.repeats import Repeats, estimated_sigma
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

    def at_once(self, rows: Floats, items: Ints) -> Finding:
        """One analysis of all the rows, so no share of δ is kept for later looks."""
        return self._answer(rows, items, None)

    def in_order(self, rows: Floats, items: Ints, batch: int) -> Finding:
        """Reads each item's first rows, as many as the ladder allows. δ covers every look."""
        counts = np.bincount(items, minlength=len(self.names))
        if counts.min() >= 2:
            return self._answer(rows, items, batch)
        usual = max(int(np.median(counts)), FIRST_ROWS)  # an added item catches up with the rest
        more = np.where(counts < 2, np.maximum(usual - counts, batch), 0)
        return no_guess_yet(self.sigma, 2, more)

    def _answer(self, rows: Floats, items: Ints, batch: int | None) -> Finding:
        """Ties between items go by name, so a study and its log choose the same representatives."""
        arms = arms_by_name(self.names)
        of_arms = arms.argsort()
        found = self._test([self.names[at] for at in of_arms], rows, arms[items], batch)
        labels, n_confirmed = found.labels[arms], len(found.representatives)
        numbers = group_numbers(labels, rows, items, n_confirmed)
        return replace(
            found,
            labels=numbers[labels],
            unsettled=found.unsettled[arms],
            progress=found.progress[arms],
            more=found.more[arms],
            representatives=of_arms[found.representatives][
                numbers[:n_confirmed].argsort()
            ].tolist(),
        )

    def _test(self, names: Sequence[str], rows: Floats, items: Ints, batch: int | None) -> Finding:
        gap = self.gap
        counts, repeats = np.bincount(items), Repeats.of(rows, items)
        sigma, estimate = self.sigma, list[Doubt]()
        if sigma is None:
            sigma, doubt = estimated_sigma(repeats)
            estimate.append(doubt)
        if not sigma:
            return no_guess_yet(None, 2, more=np.zeros_like(counts))
        samples = repeats.samples
        if batch:
            kept = _ranks(items) < rung_below(counts)[items]
            samples = Repeats.of(rows[kept], items[kept]).samples
        intervals = Intervals(len(names), rows.shape[1], sigma, self.delta, on_ladder=bool(batch))
        groups = settle(samples, intervals, gap)
        unsettled = int(groups.unsettled.sum())
        more, reason = np.zeros_like(counts), ""
        if unsettled:
            reason = (
                f"The rows so far confirm {counted(len(groups.representatives), 'group')}. There "
                f"may be more, because they leave {counted(unsettled, 'item')} unsettled."
            )
        if unsettled and batch:
            needed = next_counts(samples, groups, gap, hurry=True)
            least = np.maximum(counts + batch, (1 + LEAST_GROWTH) * counts)
            least = np.maximum(least, first_count(intervals, gap))
            more = np.where(
                needed > samples.counts, np.maximum(needed, rung_above(least)) - counts, 0
            )
        return Finding(
            status="needs_more_data" if unsettled else "done",
            labels=guess(samples, groups, gap)[1],
            unsettled=groups.unsettled,
            progress=gap**2 / np.maximum(groups.high.min(axis=1), gap**2),
            more=more,
            budget=int(samples.counts.sum()),
            sigma=sigma,
            reason=reason,
            representatives=groups.representatives,
            doubts=estimate or checks.doubts(repeats, sigma, None, names=names),
            advisor=lambda misfit: advice_on_gap(groups, gap, names),
        )


def _ranks(items: Ints) -> Ints:
    """Each row's position among the rows of its item."""
    counts, ranks = np.bincount(items), np.empty_like(items)
    starts = counts.cumsum() - counts
    ranks[np.argsort(items, kind="stable")] = np.arange(len(items)) - starts.repeat(counts)
    return ranks
