"""How measured items group when K is not known, from the least difference that matters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from acb_core.algorithms.discover.groups import first_count, guess, next_counts, settle
from acb_core.algorithms.discover.intervals import Intervals, Samples, rung_above, rung_below
from acb_core.measurements import checks
from acb_core.measurements.groups import AHEAD, noise_level, with_order_checked
from acb_core.measurements.item_groups import ItemGroups
from acb_core.measurements.repeats import Repeats
from acb_core.problems import parameters
from acb_core.problems.problem import check_gap
from acb_core.runs import cost
from acb_core.support.arrays import Floats, Ints
from acb_core.support.errors import InputError
from acb_core.support.phrases import counted

FIRST_ROWS = 4
"""Of each item, before anything is known of d or of the noise."""


@dataclass(frozen=True)
class GapQuestion:
    """It answers like `Question`, which is told K. Without `sigma`, σ is estimated."""

    gap: float
    sigma: float | None
    delta: float

    def __post_init__(self) -> None:
        if self.sigma is not None:
            object.__setattr__(self, "sigma", parameters.SIGMA.check(self.sigma))
            check_gap(self.gap, self.sigma)

    def check(self, names: Sequence[str]) -> None:
        if len(names) < 2:
            raise InputError("There must be at least two items to group.")

    def at_once(self, names: Sequence[str], rows: Floats, items: Ints) -> ItemGroups:
        """One analysis of all the rows, so no share of δ is kept for later looks."""
        return self._answer(names, rows, items, None)

    def in_order(
        self, names: Sequence[str], rows: Floats, items: Ints, batch: int = 1
    ) -> ItemGroups:
        """Each item's first rows, as many as the ladder allows. δ covers every look."""
        counts = np.bincount(items, minlength=len(names))
        if counts.min() >= 2:
            return with_order_checked(self._answer(names, rows, items, batch), rows, items)
        usual = max(int(np.median(counts)), FIRST_ROWS)  # an added item catches up with the rest
        wanted = {
            name: max(usual - n, batch)
            for name, n in zip(names, counts.tolist(), strict=True)
            if n < 2
        }
        return replace(self._no_answer(names, counts), wanted=wanted)

    def _no_answer(self, names: Sequence[str], counts: Ints) -> ItemGroups:
        return ItemGroups(
            status="needs_more_data",
            labels=dict.fromkeys(names, 0),
            unsettled=list(names),
            budget=0,
            repeats=dict(zip(names, counts.tolist(), strict=True)),
            sigma=self.sigma,
            certified=False,
            reason="Every item needs 2 rows before there is a first guess.",
            warnings=[],
            progress=dict.fromkeys(names, 0.0),
            risk=self.delta,
            gap=self.gap,
        )

    def _answer(
        self, names: Sequence[str], rows: Floats, items: Ints, batch: int | None
    ) -> ItemGroups:
        self.check(names)
        cost.check_size(len(names), len(names))  # every item may be a group by itself
        counts, repeats = np.bincount(items), Repeats.of(rows, items)
        sigma, caveats = noise_level(repeats, self.sigma)
        if not sigma:
            return self._no_answer(names, counts)
        read = repeats
        if batch:
            kept = _ranks(items) < rung_below(counts)[items]
            read = Repeats.of(rows[kept], items[kept])
        samples = Samples(read.counts.astype(np.int64), read.means, read.scatter)
        intervals = Intervals(len(names), rows.shape[1], sigma, self.delta, on_ladder=bool(batch))
        groups = settle(samples, intervals, self.gap)
        unsettled = [names[at] for at in np.flatnonzero(groups.unsettled).tolist()]
        wanted = np.zeros_like(counts)
        if batch and unsettled:
            moving = next_counts(samples, groups, self.gap, hurry=True)
            least = np.maximum(
                counts + batch, np.maximum((1 + AHEAD) * counts, first_count(intervals, self.gap))
            )
            wanted = (np.maximum(moving, rung_above(least)) - counts) * (moving > samples.counts)
        doubts = checks.doubts(repeats, sigma, None, names=names)
        nearness = self.gap**2 / np.maximum(groups.high.min(axis=1), self.gap**2)
        return replace(
            self._no_answer(names, counts),
            status="needs_more_data" if unsettled else "done",
            labels=dict(zip(names, guess(samples, groups, self.gap)[1].tolist(), strict=True)),
            unsettled=unsettled,
            budget=int(samples.counts.sum()),
            sigma=sigma,
            certified=not (unsettled or doubts or caveats),
            reason=_reason(len(groups.representatives), len(unsettled)),
            warnings=doubts + caveats,
            contradicted=bool(doubts),
            wanted={names[at]: int(wanted[at]) for at in np.flatnonzero(wanted).tolist()},
            progress=dict(zip(names, nearness.round(3).tolist(), strict=True)),
            representatives=[names[at] for at in groups.representatives],
        )


def _reason(n_found: int, n_unsettled: int) -> str:
    if not n_unsettled:
        return ""
    groups, items = counted(n_found, "group"), counted(n_unsettled, "item")
    return f"So far it has confirmed {groups}, and there may be more: it has not settled {items}."


def _ranks(items: Ints) -> Ints:
    """Each row's place among the rows of its item."""
    counts, ranks = np.bincount(items), np.empty_like(items)
    ranks[np.argsort(items, kind="stable")] = np.arange(len(items)) - (
        counts.cumsum() - counts
    ).repeat(counts)
    return ranks
