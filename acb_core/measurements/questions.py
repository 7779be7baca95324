"""The two questions that a user's table can answer."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from acb_core.measurements import log_format
from acb_core.measurements.column_noise import too_noisy
from acb_core.measurements.groups import ItemGroups, Question
from acb_core.measurements.log import unfinished_note
from acb_core.problems import parameters
from acb_core.problems.classes import Classes
from acb_core.problems.parameters import BATCH, Seed
from acb_core.support import files
from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, listed, quoted
from acb_core.tables import limits
from acb_core.tables.reading import TableLike, read_table
from acb_core.tables.selection import Selection, select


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
    n_groups: int,
    sigma: float | None = None,
    delta: float = parameters.DELTA.default,
    *,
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
    if algorithm not in (None, "certify", "certify-free"):
        raise InputError(f"A file is grouped by certify or certify-free, not {quoted(algorithm)}.")
    if in_order and sigma is None and algorithm == "certify":
        raise InputError("Rows in order need a σ fixed beforehand: give one, or use certify-free.")
    question = Question(
        n_groups,
        sigma,
        delta,
        parameters.SEED.check(seed),
        algorithm == "certify-free" or (in_order and sigma is None),
    )
    if isinstance(path, str | Path) and log_format.is_log(Path(path)):
        selection = _logged(Path(path))
    else:
        selection = select(
            read_table(path, encoding, sheet), item, True, features=features, exclude=exclude,
            standardise=standardise, decimal=decimal, shape=shape,
        )  # fmt: skip
        pa.default_memory_pool().release_unused()  # or Arrow keeps the room that the text took
    if in_order and standardise:
        raise InputError("Standardising would change earlier rows with each new one: leave it out.")
    return group_items(selection, question, BATCH.check(batch) if in_order else None)


def group_items(selection: Selection, question: Question, batch: int | None = None) -> ItemGroups:
    """With a least `batch`, the rows are read in order."""
    names, rows, items = selection.names, selection.values, selection.codes
    if selection.hints and len(names) <= question.n_groups:
        raise InputError(selection.hints[0])
    found = (
        question.in_order(names, rows, items, batch)
        if batch
        else question.at_once(names, rows, items)
    )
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
    )


def _logged(path: Path) -> Selection:
    limits.check(path.stat().st_size, "bytes")
    found = log_format.parse(files.read(path), quoted(path.name))
    names = [name for name, _ in found.entries]
    codes = {name: code for code, name in enumerate(dict.fromkeys(names))}
    if log_format.identity(list(codes))["items"] != found.study.get("items"):
        raise InputError(
            f"{quoted(path.name)} does not have rows of just its study's items: measure each of "
            "them once."
        )
    values = np.array([row for _, row in found.entries])
    notes = (unfinished_note(found, quoted(path.name)),) if found.unfinished else ()
    items = np.array([codes[name] for name in names])
    return Selection(values, tuple(codes), items, found.columns, notes)
