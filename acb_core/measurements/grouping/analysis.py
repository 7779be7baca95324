"""From rows to an answer. A study, a file, the command and the page all come through `analyse`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isqrt

import numpy as np

from acb_core.algorithms.certify_free import ASSUMPTION
from acb_core.algorithms.method import Method
from acb_core.measurements.certificate import Doubt, decide
from acb_core.measurements.checks import copies, noise, order
from acb_core.measurements.given_rows import largest_value
from acb_core.measurements.grouping.item_groups import ItemGroups
from acb_core.measurements.grouping.with_gap import QuestionWithGap
from acb_core.measurements.grouping.with_k import QuestionWithK
from acb_core.measurements.log.changes import StudyState
from acb_core.measurements.repeats import Residuals, item_means
from acb_core.problems import parameters
from acb_core.problems.parameters import Seed
from acb_core.problems.problem import check_gap
from acb_core.runs import cost
from acb_core.support.arrays import Floats, Ints
from acb_core.support.errors import InputError
from acb_core.support.phrases import listed, named, quoted

_WITH_K, _WITH_GAP = ("certify", "certify-free"), ("discover",)
"""The algorithms that can read recorded rows."""
_VALUES_PER_ITEM_AND_GROUP = 8
"""For the check of how much memory the certifier would need."""
MOST_ITEMS_WITH_GAP = isqrt(cost.MOST_VALUES)
"""Every item may be a group by itself, and is then compared with every other."""


@dataclass(frozen=True, eq=False)
class Rows:
    """Measurements, one per row."""

    values: Floats
    """(n, d)."""
    items: Ints
    """(n,): the position in `names` of each row's item."""
    names: Sequence[str]
    columns: Sequence[str]
    scales: Floats | None = None
    """If the columns were standardised: what each was divided by."""

    @classmethod
    def of(cls, entries: Sequence[tuple[str, Floats]], columns: Sequence[str]) -> "Rows":
        """From pairs of an item's name and one measurement."""
        codes: dict[str, int] = {}
        items = [codes.setdefault(name, len(codes)) for name, _ in entries]
        values = np.array([row for _, row in entries]) if entries else np.zeros((0, 1))
        return cls(values, np.array(items, dtype=np.int64), tuple(codes), columns)

    def only(self, names: Sequence[str]) -> "Rows":
        """The rows of these items. Some of the items may have none."""
        positions = {name: at for at, name in enumerate(names)}
        items = np.array([positions.get(name, -1) for name in self.names], dtype=np.int64)
        items = items[self.items]
        kept = items >= 0
        values = self.values if kept.all() else self.values[kept]
        return Rows(values, items[kept], names, self.columns, self.scales)


@dataclass(frozen=True)
class Analysis:
    """How the rows are to be tested."""

    sigma: float | None = None
    batch: int | None = None
    """If it is given, rows are read in order, and at least this many are asked for at a time."""
    algorithm: str | None = None
    seed: int = 0

    @classmethod
    def checked(
        cls, sigma: float | None, batch: int | None, algorithm: str | None, seed: Seed
    ) -> "Analysis":
        sigma = None if sigma is None else parameters.SIGMA.check(sigma)
        return cls(sigma, batch, algorithm, parameters.SEED.check(seed))

    @property
    def in_order(self) -> bool:
        return self.batch is not None

    @property
    def takes_sigma(self) -> bool:
        """Whether a σ may be given with this choice of algorithm."""
        return self.algorithm not in _WITH_K or Method(self.algorithm).entry.needs_sigma

    def method(self, n_groups: int | None) -> Method:
        name = self.algorithm or usual_algorithm(n_groups, self.sigma, self.in_order)
        if name not in (_WITH_K if n_groups else _WITH_GAP):
            raise InputError(
                f"The algorithm {quoted(name)} cannot be used here: use certify or certify-free "
                "with K, or discover with a gap."
            )
        method = Method(name)
        if self.sigma and not method.entry.needs_sigma:
            raise InputError(f"The algorithm {name} takes no σ: leave out one of the two.")
        if n_groups and self.in_order and method.entry.needs_sigma and not self.sigma:
            raise InputError(
                f"To read rows in order, {name} needs σ: give it, or use certify-free."
            )
        return method


def usual_algorithm(n_groups: int | None, sigma: float | None, in_order: bool) -> str:
    """A single analysis can estimate σ. A test that reads rows as they come must do without it."""
    if n_groups is None:
        return "discover"
    return "certify-free" if sigma is None and in_order else "certify"


def question_for(state: StudyState, analysis: Analysis) -> QuestionWithK | QuestionWithGap:
    """Raises an InputError if the question cannot be answered for these items."""
    names, n_groups, gap = state.items, state.goal.n_groups, state.goal.gap or 0
    sigma, method = analysis.sigma, analysis.method(n_groups)
    if not n_groups:
        if sigma:
            check_gap(gap, sigma)
        if not 2 <= len(names) <= MOST_ITEMS_WITH_GAP:
            raise InputError(
                f"With a gap, there must be at least two items and at most "
                f"{MOST_ITEMS_WITH_GAP:,}, not {len(names):,}."
            )
        return QuestionWithGap(names, gap, sigma, state.test_delta)
    if state.test_delta < parameters.DELTA.limits[0]:
        raise InputError("Too many items are dropped for a test with K: give a gap in place of K.")
    if len(names) <= n_groups:
        raise InputError(
            f"There must be more items than groups, but K is {n_groups} and the only items are "
            f"{listed(names, 4)}."
        )
    cost.check_size(len(names), _VALUES_PER_ITEM_AND_GROUP * n_groups)
    return QuestionWithK(
        names, n_groups, sigma, state.test_delta, analysis.seed, method, state.added
    )


def analyse(
    rows: Rows, state: StudyState, analysis: Analysis, known: Iterable[Doubt] = ()
) -> ItemGroups:
    """Groups the items that `state` has. `known` are the doubts that came with the rows."""
    question, rows = question_for(state, analysis), rows.only(state.items)
    names, counts = rows.names, np.bincount(rows.items, minlength=len(rows.names))
    _check_values(rows, analysis.sigma)
    if analysis.batch:
        found = question.in_order(rows.values, rows.items, analysis.batch)
    elif counts.all():
        found = question.at_once(rows.values, rows.items)
    else:
        unmeasured = [names[at] for at in np.flatnonzero(counts == 0).tolist()]
        raise InputError(f"There is no row of {listed(unmeasured)} yet: measure it, or drop it.")
    doubts = [*known, *(_doubts_on_rows(rows, analysis) if found.budget else ()), *found.doubts]
    certificate = decide(found.status, found.reason, doubts, found.advisor)
    advice = certificate.advice
    return ItemGroups(
        status=found.status,
        labels=dict(zip(names, found.labels.tolist(), strict=True)),
        unsettled=[names[at] for at in np.flatnonzero(found.unsettled).tolist()],
        budget=found.budget,
        repeats=dict(zip(names, counts.tolist(), strict=True)),
        sigma=found.sigma,
        certified=certificate.certified,
        reason=certificate.reason,
        warnings=certificate.warnings,
        wanted={name: more for name, more in zip(names, found.more.tolist(), strict=True) if more},
        progress=dict(zip(names, found.progress.round(3).tolist(), strict=True)),
        columns=list(rows.columns),
        contradicted=certificate.contradicted,
        risk=state.risk,
        gap=state.goal.gap,
        representatives=[names[at] for at in found.representatives],
        dropped=list(state.dropped),
        advice=advice.sentence if advice else "",
        suggested_gap=advice.gap if advice else None,
        doubts=certificate.doubts,
        scaled=bool(state.goal.n_groups and not analysis.sigma and counts.max() > 1),
        means=_group_means(rows, found.labels) if found.budget else [],
        assumption="" if analysis.method(state.goal.n_groups).entry.needs_sigma else ASSUMPTION,
    )


def _check_values(rows: Rows, sigma: float | None) -> None:
    if rows.values.size and max(rows.values.max(), -rows.values.min()) > largest_value(sigma):
        row, column = divmod(int(np.abs(rows.values).argmax()), rows.values.shape[1])
        beside = f" beside σ = {sigma:g}" if sigma else ""
        raise InputError(
            f"The value {rows.values[row, column]:g} of {named([rows.items[row]], rows.names)} in "
            f"the column {quoted(rows.columns[column])} is too large{beside}: correct or remove it."
        )


def _group_means(rows: Rows, labels: Ints) -> list[list[float]]:
    """Each item counts once, however many rows it has. The means are in the user's own units."""
    means = item_means(item_means(rows.values, rows.items), labels)
    found: list[list[float]] = (means if rows.scales is None else means * rows.scales).tolist()
    return found


def _doubts_on_rows(rows: Rows, analysis: Analysis) -> list[Doubt]:
    """The checks that do not depend on the groups."""
    doubts = [copies.doubt(rows.values, rows.items, rows.names)]
    if analysis.sigma:
        residuals = Residuals.of(rows.values, rows.items)
        doubts.append(noise.in_columns(residuals, rows.columns, analysis.sigma))
    if analysis.in_order:
        doubts.append(order.doubt(rows.values, rows.items, rows.names))
    return [doubt for doubt in doubts if doubt]
