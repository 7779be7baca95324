"""Chooses a table's measurements, and says what was left out and why."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from acb_core.support.arrays import ROUNDING_ERROR, Floats, Ints, Mask
from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, listed, on_lines, quoted
from acb_core.tables import guesses, shapes
from acb_core.tables.columns import read_numbers
from acb_core.tables.lines import SUMMARY_WORDS
from acb_core.tables.missing import without_missing
from acb_core.tables.outliers import outlying_cells
from acb_core.tables.table import Table
from acb_core.tables.workbooks import UNSAVED_FORMULA


@dataclass(frozen=True, eq=False)
class Selection:
    """Complete numeric rows, each with the name of its class or item."""

    values: Floats
    names: tuple[str, ...]
    """The classes or items, in the order of their first rows."""
    codes: Ints
    """For each row, the position of its class or item in `names`."""
    columns: tuple[str, ...]
    notes: tuple[str, ...]
    suspected_shape: str | None = None
    may_return: tuple[str, ...] = ()
    """Numeric columns that were left out because of their values, so new rows could add them."""
    details: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each text column that has one value per item: those values, by item."""

    @property
    def hints(self) -> list[str]:
        return [shapes.hint(self.suspected_shape)] if self.suspected_shape else []


def in_usual_shape(table: Table, key: str, shape: str | None) -> tuple[Table, str]:
    """The table with one measurement per row, and the name that the column `key` has in it."""
    key = str(key)
    if table.lacks_header and key.strip().isdecimal():
        table = table.numbered()
    at = table.find(key)
    if shape:
        table, at = shapes.reshaped(table, at, shape), 0
    return table, table.columns[at]


def select(
    table: Table,
    key: str,
    repeats: bool,
    *,
    features: Sequence[str] | None = None,
    exclude: Sequence[str] | None = None,
    standardise: bool = False,
    decimal: str | None = None,
    shape: str | None = None,
) -> Selection:
    """The measurements. The column `key` names items if `repeats` is true, and otherwise classes.

    Without `features`, the measurements are the numeric columns that do not look like identifiers.
    """
    try:
        table, key = in_usual_shape(table, key, shape)
        key_column, notes = table.find(key), [*table.notes, *_header_notes(table, key)]
        names, codes = _names_and_codes(table, key_column, notes)
        columns = _columns_to_read(table, key_column, features, exclude or (), notes)
        titles = np.array(table.columns, dtype=object)[columns]
        values = read_numbers(table, columns, decimal, notes)
        suspects = guesses.identifiers(table, columns, values, codes if repeats else None)
        usable = _usable(titles.tolist(), suspects, bool(features), notes)
        rows, kept = without_missing(
            np.isnan(values), codes, usable, titles.tolist(), table.lines, notes, bool(features)
        )
    except InputError:  # formulas with no value are then the likely cause
        if unsaved := [note for note in table.notes if UNSAVED_FORMULA in note]:
            raise InputError(unsaved[0]) from None
        raise
    if not (rows.all() and kept.all()):
        values = values[np.ix_(rows, kept)]
    notes += outlying_cells(values, titles[kept].tolist(), table.lines[rows])
    if standardise:
        spread = values.std(axis=0)
        values /= np.where(spread > ROUNDING_ERROR * np.abs(values[0]), spread, 1)
        notes.append("Each column was divided by its standard deviation. Δ and σ use these units.")
    left_out = [at for at in columns[~kept] if not guesses.named_as_identifier(table, at)]
    return Selection(
        values,
        names,
        codes[rows],
        tuple(titles[kept]),
        tuple(notes),
        suspected_shape=None if shape else shapes.suspected(table, key_column),
        may_return=tuple(table.columns[at] for at in left_out),
        details=_details(table, key_column) if repeats else {},
    )


def _header_notes(table: Table, key: str) -> list[str]:
    notes = []
    if table.lacks_header and not key.isdecimal():
        notes.append(
            "The first line looks like data and not a header: if so, name the column by its "
            "number, such as 1."
        )
    if shared := sorted(name for name, n in Counter(table.header).items() if name and n > 1):
        notes.append(f"Columns that share a name were numbered: {listed(shared)}.")
    return notes


def _names_and_codes(table: Table, column: int, notes: list[str]) -> tuple[tuple[str, ...], Ints]:
    """As in `Selection`, except that a row with no name has the code −1."""
    cells, title = table.text(column), quoted(table.columns[column])
    names = {name: at for at, name in enumerate(dict.fromkeys(filter(None, cells)))}
    if not names:
        raise InputError(f"The column {title} is empty.")
    codes = np.array([names.get(cell, -1) for cell in cells])
    if len(blank := table.lines[codes < 0]):
        notes.append(f"Left out {counted(len(blank), 'row')} with no {title} ({on_lines(blank)}).")
    if totals := [name for name in names if name.casefold() in SUMMARY_WORDS]:
        notes.append(f"{listed(totals)} was read as data. If it summarises other rows, remove it.")
    spellings = Counter(name.casefold() for name in names)
    if alike := [name for name in names if spellings[name.casefold()] > 1]:
        notes.append(f"Names that differ only in letter case were kept apart: {listed(alike)}.")
    return tuple(names), codes


def _columns_to_read(
    table: Table, key: int, features: Sequence[str] | None, exclude: Sequence[str], notes: list[str]
) -> Ints:
    title = quoted(table.columns[key])
    if features:
        columns = list(dict.fromkeys(map(table.find, features)))
        if key in columns:
            raise InputError(f"{title} names the rows, so it cannot also be a feature.")
    else:
        columns = [at for at in table.profile.numeric_columns if at != key]
        if not columns:
            raise InputError(f"Apart from {title}, no column holds numbers.")
        others = set(range(len(table.columns))) - {key, *columns}
        empty = {at for at in others if table.profile.missing[at] == len(table.lines)}
        for kind, unused in (("text", others - empty), ("empty", empty - table.unnamed)):
            if names := [table.columns[at] for at in sorted(unused)]:
                notes.append(f"Left out {counted(len(names), f'{kind} column')}: {listed(names)}.")
    excluded = set(map(table.find, exclude))
    if excluded.issuperset(columns):
        raise InputError("Every numeric column is excluded: keep one or more.")
    return np.array([at for at in columns if at not in excluded])


def _usable(titles: list[str], identifiers: Mask, asked_for: bool, notes: list[str]) -> Mask:
    """Columns that look like identifiers are usable only if the user has named them."""
    if names := [titles[at] for at in np.flatnonzero(identifiers).tolist()]:
        notes.append(
            f"{'As asked, used' if asked_for else 'Left out'} "
            f"{counted(len(names), 'numeric column')} whose values may be only identifiers, "
            f"counters or times: {listed(names)}."
        )
    if identifiers.all() and not asked_for:
        raise InputError("Every numeric column looks like an identifier: name the features to use.")
    return ~identifiers | asked_for


def _details(table: Table, key: int) -> dict[str, dict[str, str]]:
    items, details = table.text(key), {}
    others = [at for at in table.profile.text_columns if at != key]
    for at in others[: guesses.MOST_COLUMNS_TRIED]:
        pairs = dict.fromkeys(pair for pair in zip(items, table.text(at), strict=True) if all(pair))
        if len(by_item := dict(pairs.keys())) == len(pairs):  # no item has two values
            details[table.columns[at]] = by_item
    return details
