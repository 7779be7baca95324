"""The two questions that a user's table can answer."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from acb_core.algorithms.algorithm import STATUS_WORDS, Status
from acb_core.algorithms.method import Method
from acb_core.bandits.recorded import RecordedBandit
from acb_core.problems import parameters
from acb_core.problems.classes import Classes
from acb_core.problems.problem import Task
from acb_core.runs import checks, cost
from acb_core.runs.execution import execute
from acb_core.runs.repeats import Repeats
from acb_core.support.errors import InputError
from acb_core.support.phrases import number, quoted
from acb_core.support.threads import one_thread
from acb_core.tables.selection import Selection, select
from acb_core.tables.table import read_table


@dataclass(frozen=True)
class ItemGroups:
    """How the items of a table group, and whether they have been measured enough."""

    status: Status
    labels: dict[str, int]
    """Each item's group, from 0. Unless the status is "done", a best guess."""
    unsettled: list[str]
    """The items to measure next."""
    budget: int
    """The rows that the certifier read."""
    repeats: dict[str, int]
    """The usable rows of each item."""
    sigma: float | None
    """None if it was not given and no item has a repeat."""
    certified: bool
    """Done, with a given σ that the data do not contradict."""
    reason: str
    warnings: list[str]

    def verdict(self, delta: float) -> str:
        """The status, in a sentence."""
        if self.status != "done":
            guess = "The groups are a best guess, not certified."
            return f"{STATUS_WORDS[self.status]}. {self.reason} {guess}"
        if self.certified:
            return f"Done: if K is right, so are these groups, except with probability {delta:g}."
        return "Done: every item is settled, subject to the notes."


def read_classes(
    path: str | Path,
    label: str,
    *,
    features: Sequence[str] | None = None,
    standardise: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Classes:
    """The rows of a CSV, TSV or xlsx file by its class column, for `Problem.from_data`."""
    table = read_table(path, encoding, sheet)
    return classes_of(select(table, label, False, features, standardise, decimal), table.name)


def classes_of(selection: Selection, name: str) -> Classes:
    labels = [selection.names[code] for code in selection.codes]
    return replace(Classes.from_rows(selection.values, labels, name), notes=selection.notes)


def cluster_file(
    path: str | Path,
    item: str,
    n_groups: int,
    sigma: float | None = None,
    delta: float = parameters.DELTA.default,
    *,
    features: Sequence[str] | None = None,
    standardise: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    seed: int = 0,
) -> ItemGroups:
    """Run the certifier on a file of repeated measurements, one a row, using no row twice."""
    selection = select(
        read_table(path, encoding, sheet), item, True, features, standardise, decimal
    )
    return group_items(selection, n_groups, sigma, delta, seed)


def group_items(
    selection: Selection, n_groups: int, sigma: float | None, delta: float, seed: int
) -> ItemGroups:
    n_groups, delta = parameters.GROUPS.check(n_groups), parameters.DELTA.check(delta)
    names, rows, items = selection.names, selection.values, selection.codes
    if len(names) <= n_groups:
        raise InputError(
            f"There must be more items than groups, but K is {n_groups} and the item column "
            f"holds only {', '.join(map(quoted, names[:4]))}{'…' * (len(names) > 4)}."
        )
    cost.check_size(len(names), 8 * n_groups)
    rng, repeats = np.random.default_rng(parameters.SEED.check(seed)), Repeats.of(rows, items)
    level, doubts = _noise_level(repeats, sigma)
    working = level or max(float(np.ptp(rows, axis=0).max()), 1e-30)
    task = Task(len(names), n_groups, rows.shape[1], working, delta, working, 1 / len(names))
    with one_thread():
        result = execute(RecordedBandit(rows, items, rng), task, Method("certify"), rng, None)
    assert result.labels is not None  # every item has a row, so there is always a guess

    _, first, labels = np.unique(result.labels, return_index=True, return_inverse=True)
    labels = first.argsort().argsort()[labels]  # groups are numbered as they first appear
    if level:
        doubts += checks.doubts(repeats, level, labels, names=names)
    return ItemGroups(
        status=result.status,
        labels=dict(zip(names, labels.tolist(), strict=True)),
        unsettled=[names[arm] for arm in result.unsettled],
        budget=result.budget,
        repeats=dict(zip(names, np.bincount(items).tolist(), strict=True)),
        sigma=level,
        certified=result.certified and not doubts,
        reason=result.reason,
        warnings=[*doubts, *selection.notes],
    )


def _noise_level(repeats: Repeats, given: float | None) -> tuple[float | None, list[str]]:
    """σ, and what it means for the guarantee if it is not given."""
    if given is not None:
        return parameters.SIGMA.check(given), []
    if not repeats.freedom.any():
        return None, ["No item has a repeat, so σ cannot be estimated."]
    if repeats.noiseless:
        raise InputError("Each item's rows are all the same, so σ cannot be estimated: give it.")
    sigma = parameters.SIGMA.check(repeats.residuals.sigma)
    return sigma, [
        f"σ = {number(sigma)} is estimated from the repeats, so the guarantee is approximate."
    ]
