"""The two questions that a user's table can answer."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from acb_core.problems import parameters
from acb_core.problems.classes import Classes
from acb_core.problems.parameters import BATCH
from acb_core.runs import log
from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted
from acb_core.tables import limits
from acb_core.tables.groups import ItemGroups, Question
from acb_core.tables.selection import Selection, select
from acb_core.tables.table import read_table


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
    algorithm: str | None = None,
    in_order: bool = False,
    batch: int = 1,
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
        n_groups, sigma, delta, seed, algorithm == "certify-free" or (in_order and sigma is None)
    )
    if isinstance(path, str | Path) and log.is_log(Path(path)):
        selection = _logged(Path(path))
    else:
        selection = select(
            read_table(path, encoding, sheet), item, True, features, standardise, decimal
        )
    if in_order and standardise:
        raise InputError("Standardising would change earlier rows with each new one: leave it out.")
    return group_items(selection, question, BATCH.check(batch) if in_order else None)


def group_items(selection: Selection, question: Question, batch: int | None = None) -> ItemGroups:
    """With a least `batch`, the rows are read in order."""
    measured = selection.names, selection.values, selection.codes
    found = question.in_order(*measured, batch) if batch else question.at_once(*measured)
    return replace(found, warnings=[*found.warnings, *selection.notes])


def _logged(path: Path) -> Selection:
    limits.check(path.stat().st_size, "bytes")
    study, entries, _ = log.parse(path.read_bytes(), path.name)
    codes = {name: code for code, name in enumerate(dict.fromkeys(name for name, _ in entries))}
    if log.identity(list(codes))["items"] != study.get("items"):
        raise InputError(
            f"{quoted(path.name)} does not have rows of just its study's items: measure each of "
            f"them once."
        )
    values = np.array([row for _, row in entries])
    columns = tuple(f"x{column + 1}" for column in range(values.shape[1]))
    return Selection(
        values, tuple(codes), np.array([codes[name] for name, _ in entries]), columns, ()
    )
