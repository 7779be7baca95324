"""Groups measured items when K is known, and says whether they have been measured enough."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from acb_core.algorithms.certify_free import PILOT
from acb_core.algorithms.method import Method
from acb_core.bandits.bandit import Bandit
from acb_core.bandits.in_order import InOrderBandit
from acb_core.bandits.recorded import RecordedBandit
from acb_core.measurements import checks
from acb_core.measurements.certificate import CONTRADICTIONS, Advisor, Doubt
from acb_core.measurements.checks import added
from acb_core.measurements.grouping.advice import advice_on_k
from acb_core.measurements.grouping.finding import (
    LEAST_GROWTH,
    Finding,
    arms_by_name,
    group_numbers,
    no_guess_yet,
)
from acb_core.measurements.repeats import Repeats, estimated_sigma, in_noise_units
from acb_core.problems.problem import Task
from acb_core.runs.execution import execute
from acb_core.support.arrays import Floats, Ints
from acb_core.support.errors import InputError
from acb_core.support.phrases import named, quoted
from acb_core.support.threads import one_thread


@dataclass(frozen=True)
class QuestionWithK:
    names: Sequence[str]
    n_groups: int
    sigma: float | None
    """If it is None and the method needs it, σ is estimated."""
    delta: float
    seed: int
    method: Method
    added: Sequence[str]
    """The items that joined a study after its first rows."""

    def at_once(self, rows: Floats, items: Ints) -> Finding:
        """One analysis of all the rows. Each item's rows are read in a seeded random order."""
        counts, needs_sigma = np.bincount(items), self.method.entry.needs_sigma
        if not needs_sigma and counts.min() < PILOT:
            raise InputError(
                f"Without σ, each item needs at least {PILOT} rows, but "
                f"{quoted(self.names[int(counts.argmin())])} has {counts.min()}."
            )
        repeats = Repeats.of(rows, items)
        reported, estimate = self.sigma, list[Doubt]()
        scaled, sigma, scaled_repeats = rows, self.sigma, repeats
        if sigma is None and needs_sigma:
            reported, doubt = estimated_sigma(repeats, "Each column was divided by its own noise.")
            estimate.append(doubt)
            scaled = in_noise_units(rows, items)
            scaled_repeats = Repeats.of(scaled, items)
            sigma = scaled_repeats.sigma if reported else None
        rng = np.random.default_rng(self.seed)
        bandit = RecordedBandit(scaled, arms_by_name(self.names)[items], rng)
        widest_range = max(float(np.ptp(scaled, axis=0).max()), 1)
        found = self._run(bandit, sigma or widest_range, rng, rows, items)
        doubts = self._doubts(found, scaled, items, sigma, scaled_repeats)
        if estimate:  # the user gave no σ that the rows could contradict
            doubts = [doubt for doubt in doubts if doubt.kind != "noise"] + estimate
        found = replace(found, sigma=reported, doubts=doubts, advisor=self._advisor(found, repeats))
        return self._with_added_placed(found, rows, items, batch=None)

    def in_order(self, rows: Floats, items: Ints, batch: int) -> Finding:
        """The latest look of one sequential test. Each item's rows are read from the top."""
        counts = np.bincount(items, minlength=len(self.names))
        first = 1 if self.method.entry.needs_sigma else PILOT
        if counts.min() < first:  # those first rows only prepare the test, so it needs one more
            more = np.where(counts < first, np.maximum(first + 1 - counts, batch), 0)
            return no_guess_yet(self.sigma, first + 1, more)
        by_item = np.split(rows[np.argsort(items, kind="stable")], counts.cumsum()[:-1])
        arms = arms_by_name(self.names)
        bandit = InOrderBandit([by_item[at] for at in arms.argsort()])
        found = self._run(bandit, self.sigma or 1, np.random.default_rng(self.seed), rows, items)
        short = bandit.short[arms] * (found.status == "needs_more_data")
        more = np.maximum(short, np.maximum(np.ceil(LEAST_GROWTH * counts), batch))
        # Unsettled items that will soon run out of rows are asked for too, to save a round.
        soon_short = found.unsettled & (counts - bandit.pulls[arms] < more / 2) & short.any()
        repeats = Repeats.of(rows, items)
        found = replace(
            found,
            more=more.astype(np.int64) * ((short > 0) | soon_short),
            doubts=self._doubts(found, rows, items, self.sigma, repeats),
            advisor=self._advisor(found, repeats),
        )
        return self._with_added_placed(found, rows, items, batch)

    def _with_added_placed(
        self, found: Finding, rows: Floats, items: Ints, batch: int | None
    ) -> Finding:
        """A test that is done must still show that each added item lies near its group."""
        if not self.added or found.status != "done":
            return found
        is_added = np.isin(self.names, self.added)
        placed = added.placement(rows, items, found.labels, is_added, self.sigma, self.names)
        if placed.doubt:  # it replaces the vaguer doubts about the groups
            others = [doubt for doubt in found.doubts if doubt.kind != "groups"]
            return replace(found, doubts=[placed.doubt, *others])
        waiting = placed.nearness < 1
        if not waiting.any() or any(doubt.kind in CONTRADICTIONS for doubt in found.doubts):
            return found
        whose = named(np.flatnonzero(waiting).tolist(), self.names)
        return replace(
            found,
            status="needs_more_data",
            unsettled=waiting,
            progress=np.minimum(found.progress, placed.nearness),
            more=np.maximum(placed.more, batch) * (placed.more > 0) if batch else found.more,
            reason=f"More rows are needed for the added {whose}, to rule out a new kind.",
        )

    def _run(
        self, bandit: Bandit, sigma: float, rng: np.random.Generator, rows: Floats, items: Ints
    ) -> Finding:
        n_items, arms = len(self.names), arms_by_name(self.names)
        task = Task(n_items, self.n_groups, bandit.dim, sigma, self.delta, sigma, 1 / n_items)
        with one_thread():
            result = execute(bandit, task, self.method, rng, None)
        assert result.labels is not None  # the certifier always has a guess
        assert result.progress is not None
        labels = result.labels[arms]
        return Finding(
            status=result.status,
            labels=group_numbers(labels, rows, items)[labels],
            unsettled=np.isin(arms, result.unsettled),
            progress=result.progress[arms],
            more=np.zeros_like(arms),
            budget=result.budget,
            sigma=self.sigma,
            reason=result.reason.replace("arms", "items"),
        )

    def _doubts(
        self, found: Finding, rows: Floats, items: Ints, sigma: float | None, repeats: Repeats
    ) -> list[Doubt]:
        if self.method.entry.needs_sigma:
            return checks.doubts(repeats, sigma, found.labels, names=self.names) if sigma else []
        # A wrong guess at an unsettled item would look like a broken assumption.
        sure = ~found.unsettled[items] | (found.status != "needs_more_data")
        return checks.doubts_without_sigma(rows[sure], items[sure], found.labels, names=self.names)

    def _advisor(self, found: Finding, repeats: Repeats) -> Advisor:
        return partial(advice_on_k, repeats, self.n_groups, self.sigma, found.status, "item")
