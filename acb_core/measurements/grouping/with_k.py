"""Groups measured items when K is known, and says whether they have been measured enough."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from acb_core.algorithms.certify_free import PILOT
from acb_core.algorithms.method import Method
from acb_core.bandits.bandit import Bandit
from acb_core.bandits.in_order import InOrderBandit
from acb_core.bandits.recorded import RecordedBandit
from acb_core.measurements import checks
from acb_core.measurements.grouping.advice import advice_and_gap
from acb_core.measurements.grouping.column_noise import in_noise_units
from acb_core.measurements.grouping.item_groups import (
    LEAST_GROWTH,
    ItemGroups,
    no_guess_yet,
    rows_wanted,
)
from acb_core.measurements.repeats import Repeats, noise_level
from acb_core.problems.problem import Task
from acb_core.runs.execution import execute
from acb_core.support.arrays import Floats, Ints, Mask
from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted
from acb_core.support.threads import one_thread


@dataclass(frozen=True)
class QuestionWithK:
    names: Sequence[str]
    n_groups: int
    sigma: float | None
    delta: float
    seed: int
    sigma_free: bool
    """Use certify-free, which needs no σ. Otherwise a σ that is not given is estimated."""

    def at_once(self, rows: Floats, items: Ints) -> ItemGroups:
        """One analysis of all the rows. Each item's rows are read in a seeded random order."""
        counts = np.bincount(items)
        if self.sigma_free and counts.min() < PILOT:
            raise InputError(
                f"Without σ, each item needs at least {PILOT} rows, but "
                f"{quoted(self.names[int(counts.argmin())])} has {counts.min()}."
            )
        reported, caveats = self.sigma, list[str]()
        scaled, sigma, repeats = rows, self.sigma, None
        if sigma is None and not self.sigma_free:
            reported, caveats = noise_level(Repeats.of(rows, items), None)
            scaled = in_noise_units(rows, items)
            if reported:
                repeats = Repeats.of(scaled, items)
                sigma = repeats.residuals.sigma
                caveats[0] += " Each column was divided by its own noise."
        rng = np.random.default_rng(self.seed)
        bandit = RecordedBandit(scaled, self._arms[items], rng)
        widest_range = max(float(np.ptp(scaled, axis=0).max()), 1)
        found = self._run(bandit, sigma or widest_range, rng, counts)
        found = self._with_advice(self._checked(found, scaled, items, sigma, repeats), rows, items)
        certified, warnings = found.certified and not caveats, found.warnings + caveats
        return replace(found, sigma=reported, certified=certified, warnings=warnings)

    def in_order(self, rows: Floats, items: Ints, batch: int) -> ItemGroups:
        """The latest look of one sequential test. Each item's rows are read from the top."""
        counts = np.bincount(items, minlength=len(self.names))
        first = PILOT if self.sigma_free else 1
        if counts.min() < first:  # those first rows only prepare the test, so it needs one more
            more = np.where(counts < first, np.maximum(first + 1 - counts, batch), 0)
            return no_guess_yet(self.names, counts, self.sigma, first + 1, more)
        by_item = np.split(rows[np.argsort(items, kind="stable")], counts.cumsum()[:-1])
        arms = self._arms
        bandit = InOrderBandit([by_item[at] for at in arms.argsort()])
        found = self._run(bandit, self.sigma or 1, np.random.default_rng(self.seed), counts)
        short = bandit.short[arms] * (found.status == "needs_more_data")
        more = np.maximum(short, np.maximum(np.ceil(LEAST_GROWTH * counts), batch))
        # Unsettled items that will soon run out of rows are asked for too, to save a round.
        soon_short = _unsettled(found) & (counts - bandit.pulls[arms] < more / 2) & short.any()
        found = self._with_advice(self._checked(found, rows, items, self.sigma), rows, items)
        found = checks.with_order_checked(found, rows, items)
        return replace(found, wanted=rows_wanted(self.names, more * ((short > 0) | soon_short)))

    @property
    def _arms(self) -> Ints:
        """Each item's arm. It goes by name, as the proof needs an order that no data can affect."""
        names = self.names
        return np.argsort(sorted(range(len(names)), key=lambda at: (len(names[at]), names[at])))

    def _run(
        self, bandit: Bandit, sigma: float, rng: np.random.Generator, counts: Ints
    ) -> ItemGroups:
        names, arms = self.names, self._arms
        task = Task(len(names), self.n_groups, bandit.dim, sigma, self.delta, sigma, 1 / len(names))
        method = Method("certify-free" if self.sigma_free else "certify")
        with one_thread():
            result = execute(bandit, task, method, rng, None)
        assert result.labels is not None  # the certifier always has a guess
        assert result.progress is not None
        _, first, labels = np.unique(result.labels[arms], return_index=True, return_inverse=True)
        labels = first.argsort().argsort()[labels]  # groups are numbered as they first appear
        unsettled = np.flatnonzero(np.isin(arms, result.unsettled)).tolist()
        return ItemGroups(
            status=result.status,
            labels=dict(zip(names, labels.tolist(), strict=True)),
            unsettled=[names[at] for at in unsettled],
            budget=result.budget,
            repeats=dict(zip(names, counts.tolist(), strict=True)),
            sigma=self.sigma,
            certified=result.certified,
            reason=result.reason.replace("arms", "items"),
            warnings=[],
            progress=dict(zip(names, result.progress[arms].round(3).tolist(), strict=True)),
        )

    def _checked(
        self,
        found: ItemGroups,
        rows: Floats,
        items: Ints,
        sigma: float | None,
        repeats: Repeats | None = None,
    ) -> ItemGroups:
        """The answer, with a warning for each assumption that the rows contradict."""
        names, labels, doubts = self.names, np.array(list(found.labels.values())), []
        if self.sigma_free:
            # A wrong guess at an unsettled item would look like a broken assumption.
            sure = ~_unsettled(found)[items] | (found.status != "needs_more_data")
            doubts = checks.doubts_without_sigma(rows[sure], items[sure], labels, names=names)
        elif sigma:
            doubts = checks.doubts(repeats or Repeats.of(rows, items), sigma, labels, names=names)
        certified = found.certified and not doubts
        return replace(found, certified=certified, warnings=doubts, contradicted=bool(doubts))

    def _with_advice(self, found: ItemGroups, rows: Floats, items: Ints) -> ItemGroups:
        """The advice replaces the warnings about K, because it explains them."""
        repeats, doubts = Repeats.of(rows, items), found.warnings
        advised = advice_and_gap(repeats, self.n_groups, self.sigma, found.status, doubts, "item")
        if not advised:
            return found
        advice, gap = advised
        reason = advice if found.reason else ""
        return replace(found, advice=advice, suggested_gap=gap, reason=reason, warnings=[])


def _unsettled(found: ItemGroups) -> Mask:
    unsettled = set(found.unsettled)
    return np.array([name in unsettled for name in found.labels])
