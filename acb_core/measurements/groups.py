"""How measured items fall into K groups, and whether they have been measured enough."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from acb_core.algorithms.certify_free import PILOT
from acb_core.algorithms.method import Method
from acb_core.bandits.bandit import Bandit
from acb_core.bandits.in_order import InOrderBandit
from acb_core.bandits.recorded import RecordedBandit
from acb_core.measurements import checks
from acb_core.measurements.advice import advised
from acb_core.measurements.checks import order
from acb_core.measurements.column_noise import in_noise_units
from acb_core.measurements.item_groups import ItemGroups
from acb_core.measurements.repeats import Repeats
from acb_core.problems import parameters
from acb_core.problems.problem import Task
from acb_core.runs import cost
from acb_core.runs.execution import execute
from acb_core.runs.result import Result
from acb_core.support.arrays import Floats, Ints
from acb_core.support.errors import InputError
from acb_core.support.phrases import number, quoted
from acb_core.support.threads import one_thread

AHEAD = 0.4
"""An item is asked for at least this share more rows. More spends spare rows to save trips."""


@dataclass(frozen=True)
class Question:
    """Without `sigma`, `free` chooses the rule that needs none over an estimate of it."""

    n_groups: int
    sigma: float | None = None
    delta: float = parameters.DELTA.default
    seed: int = 0
    free: bool = False

    def __post_init__(self) -> None:
        for parameter in (
            parameters.GROUPS,
            parameters.DELTA,
            parameters.SEED,
            *[parameters.SIGMA] * (self.sigma is not None),
        ):
            object.__setattr__(self, parameter.name, parameter.check(getattr(self, parameter.name)))
        if self.free and self.sigma is not None:
            raise InputError("The certifier without σ takes no σ: leave one of them out.")

    def check(self, names: Sequence[str]) -> None:
        if len(names) <= self.n_groups:
            raise InputError(
                f"There must be more items than groups, but K is {self.n_groups} and the items are "
                f"only {', '.join(map(quoted, names[:4]))}{'…' if len(names) > 4 else ''}."
            )
        cost.check_size(len(names), 8 * self.n_groups)

    def _run(self, bandit: Bandit, sigma: float, rng: np.random.Generator, places: Ints) -> Result:
        """`places` has each item's arm. The result is by item."""
        n_arms = bandit.n_arms
        task = Task(n_arms, self.n_groups, bandit.dim, sigma, self.delta, sigma, 1 / n_arms)
        method = Method("certify-free" if self.free else "certify")
        with one_thread():
            result = execute(bandit, task, method, rng, None)
        assert result.labels is not None  # there is always a guess
        assert result.progress is not None
        return replace(
            result,
            labels=result.labels[places],
            unsettled=np.flatnonzero(np.isin(places, result.unsettled)),
            progress=result.progress[places],
        )

    def at_once(self, names: Sequence[str], rows: Floats, items: Ints) -> ItemGroups:
        """One analysis of all the rows there are, each item's in a seeded random order."""
        self.check(names)
        if self.free and (few := np.bincount(items).min()) < PILOT:
            raise InputError(
                f"Without σ each item needs at least {PILOT} rows, but "
                f"{quoted(names[int(np.bincount(items).argmin())])} has {few}."
            )
        repeats = None if self.free else Repeats.of(rows, items)
        reported, caveats = noise_level(repeats, self.sigma) if repeats else (None, [])
        as_given = rows
        sigma, rng = reported, np.random.default_rng(self.seed)
        if repeats and self.sigma is None:
            repeats = None  # it is as large as the table
            caveats[0] += " Each column was weighed by its own noise." if reported else ""
            rows = in_noise_units(rows, items)
            repeats = Repeats.of(rows, items)
            sigma = reported and repeats.residuals.sigma
        places, widest = _places(names), max(float(np.ptp(rows, axis=0).max()), 1)
        result = self._run(RecordedBandit(rows, places[items], rng), sigma or widest, rng, places)
        found = self._answer(names, rows, items, result, sigma, repeats)
        found = advised(found, as_given, items, self.n_groups, self.sigma)
        certified = found.certified and not caveats
        return replace(
            found, sigma=reported, certified=certified, warnings=found.warnings + caveats
        )

    def in_order(
        self, names: Sequence[str], rows: Floats, items: Ints, batch: int = 1
    ) -> ItemGroups:
        """One sequential test, of which this is the latest look. Rows keep their order."""
        self.check(names)
        counts = np.bincount(items, minlength=len(names))
        first = PILOT if self.free else 1
        if counts.min() < first:
            return self._too_few_to_start(
                dict(zip(names, counts.tolist(), strict=True)), first, batch
            )
        own = np.split(rows[np.argsort(items, kind="stable")], counts.cumsum()[:-1])
        places = _places(names)
        bandit = InOrderBandit([own[at] for at in places.argsort()])
        result = self._run(bandit, self.sigma or 1, np.random.default_rng(self.seed), places)
        short = bandit.short[places] * (result.status == "needs_more_data")
        more = np.maximum(short, np.maximum(np.ceil(AHEAD * counts), batch)).astype(np.int64)
        # Items that are about to run short come along, to save a trip.
        asked = (short > 0) | (
            np.isin(range(len(names)), result.unsettled)
            & (counts - bandit.pulls[places] < more / 2)
            & short.any()
        )
        found = self._answer(names, rows, items, result, self.sigma)
        found = with_order_checked(
            advised(found, rows, items, self.n_groups, self.sigma), rows, items
        )
        return replace(
            found, wanted={names[at]: int(more[at]) for at in np.flatnonzero(asked).tolist()}
        )

    def _too_few_to_start(self, repeats: dict[str, int], first: int, batch: int) -> ItemGroups:
        """An item's `first` rows only inform the bets, so it is asked for one more."""
        return ItemGroups(
            status="needs_more_data",
            labels=dict.fromkeys(repeats, 0),
            unsettled=list(repeats),
            budget=0,
            repeats=repeats,
            sigma=self.sigma,
            certified=False,
            reason=f"Every item needs {first + 1} rows before there is a first guess.",
            warnings=[],
            risk=self.delta,
            wanted={name: max(first + 1 - n, batch) for name, n in repeats.items() if n < first},
            progress=dict.fromkeys(repeats, 0.0),
        )

    def _answer(
        self,
        names: Sequence[str],
        rows: Floats,
        items: Ints,
        result: Result,
        sigma: float | None,
        repeats: Repeats | None = None,
    ) -> ItemGroups:
        assert result.labels is not None
        assert result.progress is not None  # there is always a guess
        _, first, labels = np.unique(result.labels, return_index=True, return_inverse=True)
        labels = first.argsort().argsort()[labels]  # groups are numbered as they first appear
        doubts = []
        if self.free:
            # A wrong guess at an unsettled item would pass for a broken assumption.
            sure = ~np.isin(items, result.unsettled) | (result.status != "needs_more_data")
            doubts = checks.doubts_without_sigma(rows[sure], items[sure], labels, names=names)
        elif sigma:
            doubts = checks.doubts(repeats or Repeats.of(rows, items), sigma, labels, names=names)
        return ItemGroups(
            status=result.status,
            labels=dict(zip(names, labels.tolist(), strict=True)),
            unsettled=[names[arm] for arm in result.unsettled],
            budget=result.budget,
            repeats=dict(zip(names, np.bincount(items).tolist(), strict=True)),
            sigma=sigma,
            certified=result.certified and not doubts,
            reason=result.reason.replace("arms", "items"),
            warnings=doubts,
            contradicted=bool(doubts),
            risk=self.delta,
            progress=dict(zip(names, result.progress.round(3).tolist(), strict=True)),
        )


def with_order_checked(found: ItemGroups, rows: Floats, items: Ints) -> ItemGroups:
    if not (unordered := order.objection(rows, items, list(found.labels))):
        return found
    warnings = [unordered, *found.warnings]
    return replace(found, certified=False, contradicted=True, warnings=warnings, advice="")


def _places(names: Sequence[str]) -> Ints:
    """The proof needs an order of the arms that no measurement sways, so it is by name."""
    return np.argsort(sorted(range(len(names)), key=lambda at: (len(names[at]), names[at])))


def noise_level(repeats: Repeats, given: float | None) -> tuple[float | None, list[str]]:
    """σ, and what it means for the guarantee if it is not given."""
    if given is not None:
        return given, []
    if not repeats.freedom.any():
        return None, ["No item has a repeat, so σ cannot be estimated."]
    if repeats.noiseless:
        raise InputError("Each item's rows are all the same, so σ cannot be estimated: give it.")
    sigma = parameters.SIGMA.check(repeats.residuals.sigma)
    return sigma, [
        f"σ = {number(sigma)} is estimated from the repeats, so the guarantee is approximate."
    ]
