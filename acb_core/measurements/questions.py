"""The two questions that a user's table can answer."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from acb_core.measurements import log_format
from acb_core.measurements.answering import answer, question_for
from acb_core.measurements.changes import Aim, Change, Terms, terms_after
from acb_core.measurements.column_noise import too_noisy
from acb_core.measurements.item_groups import ItemGroups
from acb_core.measurements.log import Log, first_items, unfinished_note
from acb_core.problems import parameters
from acb_core.problems.classes import Classes
from acb_core.problems.parameters import BATCH, Seed
from acb_core.support import files
from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, listed, quoted
from acb_core.tables import limits
from acb_core.tables.reading import TableLike, read_table
from acb_core.tables.selection import Selection, select

_NOT_IN_ORDER = "A study chose these rows as it went, so δ holds only if they are read in order."


def read_classes(
    path: TableLike,
    label: str,
    *,
    features: Sequence[str] | None = None,
    standardise: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    shape: str | None = None,
    exclude: Sequence[str] | None = None,
) -> Classes:
    """The rows of a CSV, TSV or xlsx file by its class column, for `Problem.from_data`."""
    table = read_table(path, encoding, sheet)
    selection = select(
        table, label, False, features=features, exclude=exclude, standardise=standardise,
        decimal=decimal, shape=shape,
    )  # fmt: skip
    return classes_of(selection, table.name)


def classes_of(selection: Selection, name: str) -> Classes:
    labels = [selection.names[code] for code in selection.codes]
    try:
        classes = Classes.from_rows(selection.values, labels, name)
    except InputError as error:
        raise InputError(selection.hints[0] if selection.hints else str(error)) from None
    used = f"Used {counted(len(selection.columns), 'column')}: {listed(selection.columns)}."
    return replace(classes, notes=(*selection.hints, *selection.notes, used))


def cluster_file(
    path: TableLike,
    item: str,
    n_groups: int | None,
    sigma: float | None = None,
    delta: float = parameters.DELTA.default,
    *,
    gap: float | None = None,
    drop: Sequence[str] = (),
    features: Sequence[str] | None = None,
    standardise: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    seed: Seed = 0,
    algorithm: str | None = None,
    in_order: bool = False,
    batch: int = 1,
    shape: str | None = None,
    exclude: Sequence[str] | None = None,
) -> ItemGroups:
    """Run the certifier on a file of repeated measurements, one a row, using no row twice.

    Without `sigma` it is estimated, unless `algorithm` is "certify-free", which needs none.

    With `in_order`, the guarantee covers every rerun as rows are added, and the result's `wanted`
    says which to add: at least `batch` of an item at a time. σ is then never estimated.
    """
    aim = Aim.checked(n_groups, gap, delta)
    if algorithm not in ((None, "discover") if aim.gap else (None, "certify", "certify-free")):
        raise InputError(
            f"A file is grouped by certify or certify-free with K, or by discover with a gap, and "
            f"not by {quoted(algorithm)} here."
        )
    if in_order and sigma is None and algorithm == "certify":
        raise InputError("Rows in order need a σ fixed beforehand: give one, or use certify-free.")
    if in_order and standardise:
        raise InputError("Standardising would change earlier rows with each new one: leave it out.")
    drop = [drop] if isinstance(drop, str) else list(dict.fromkeys(map(str, drop)))
    is_log = False
    if isinstance(path, str | Path) and (is_log := log_format.is_log(Path(path))):
        selection, terms = _logged(Path(path), aim, drop)
    else:
        selection = select(
            read_table(path, encoding, sheet), item, True, features=features, exclude=exclude,
            standardise=standardise, decimal=decimal, shape=shape,
        )  # fmt: skip
        pa.default_memory_pool().release_unused()  # or Arrow keeps the room that the text took
        terms = terms_after(
            selection.names, aim, _drops(drop, selection.names, len(selection.codes))
        )
    free = algorithm == "certify-free" or (in_order and sigma is None)
    least = BATCH.check(batch) if in_order else None
    found = group_items(selection, terms, sigma, least, free, parameters.SEED.check(seed))
    if is_log and not in_order:
        return replace(found, certified=False, warnings=[*found.warnings, _NOT_IN_ORDER])
    return found


def group_items(
    selection: Selection,
    terms: Terms,
    sigma: float | None,
    batch: int | None = None,
    free: bool = False,
    seed: int = 0,
) -> ItemGroups:
    """With a least `batch`, the rows are read in order."""
    names, rows, items = selection.names, selection.values, selection.codes
    if selection.hints and len(names) <= (terms.aim.n_groups or 1):
        raise InputError(selection.hints[0])
    question, measured = question_for(terms, sigma, seed, free), set(names)
    if not batch and (unmeasured := [name for name in terms.items if name not in measured]):
        raise InputError(f"There is no row of {listed(unmeasured)} yet: measure it, or drop it.")
    found = answer(question, terms, names, rows, items, batch)
    loud = too_noisy(rows, items, selection.columns, question.sigma) if question.sigma else []
    doubts = list(loud)
    if batch and selection.wavering:
        doubts.append(
            f"New rows could bring back {listed(selection.wavering)}, and δ covers the reruns only "
            "on the same columns: name the features, or exclude these."
        )
    warnings = [*selection.hints, *doubts, *found.warnings, *selection.notes]
    return replace(
        found,
        warnings=warnings,
        certified=found.certified and not doubts,
        contradicted=found.contradicted or bool(loud),
        columns=list(selection.columns),
        details=selection.details,
    )


def _drops(names: Sequence[str], items: Sequence[str], n_rows: int) -> list[Change]:
    if unknown := [name for name in names if name not in items]:
        raise InputError(f"{quoted(unknown[0])} cannot be dropped: it is not one of the items.")
    return [Change(n_rows, name, dropped=True) for name in names]


def _logged(path: Path, aim: Aim, drop: Sequence[str]) -> tuple[Selection, Terms]:
    """A study's rows, and its terms with `aim`. Items to `drop` are recorded in its log."""
    name = quoted(path.name)
    limits.check(path.stat().st_size, "bytes")
    found = log_format.parse(files.read(path), name)
    codes = {
        item: code for code, item in enumerate(dict.fromkeys(each for each, _ in found.entries))
    }
    first = first_items(found, list(dict.fromkeys([*codes, *drop])))
    if log_format.identity(first) != found.study.get("items") or not found.entries:
        raise InputError(
            f"{name} does not have rows of just its study's items: measure each of them once."
        )
    began = log_format.aim_in(found.study, f"The first line of {name}")
    own = terms_after(first, began, found.changes)
    drops = _drops(
        [item for item in drop if item not in own.dropped], own.items, len(found.entries)
    )
    other_aim = [] if aim == own.aim else [Change(len(found.entries), aim=aim)]
    terms = terms_after(first, began, [*found.changes, *drops, *other_aim])
    if drops:
        question_for(terms_after(first, began, [*found.changes, *drops]), None, 0, False)
        sigma = found.study.get("sigma", "None")
        with closing(
            Log(path, first, own.aim, None if sigma == "None" else parameters.SIGMA.parse(sigma), 0)
        ) as log:
            for change in drops:
                log.change(change.item, dropped=True)
    values = np.array([row for _, row in found.entries])
    items = np.array([codes[item] for item, _ in found.entries])
    notes = (unfinished_note(found, name),) if found.unfinished else ()
    return Selection(values, tuple(codes), items, found.columns, notes), terms
