"""Chooses a table's measurements, and says what was left out and why."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from acb_core.support.arrays import Floats, Ints
from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, listed, on_lines, quoted
from acb_core.tables import shapes
from acb_core.tables.columns import read_numbers
from acb_core.tables.guesses import clocks, identifiers, named_as_identifier
from acb_core.tables.holes import complete
from acb_core.tables.lines import SUMMARIES
from acb_core.tables.outliers import outlying_cells
from acb_core.tables.table import Table
from acb_core.tables.workbooks import UNSAVED

MOST_DETAILS = 20


@dataclass(frozen=True, eq=False)
class Selection:
    """Complete numeric rows, each with the name of its class or item."""

    values: Floats
    names: tuple[str, ...]
    """The classes or items, in the order of their first rows."""
    codes: Ints
    """Each row's position in `names`."""
    columns: tuple[str, ...]
    notes: tuple[str, ...]
    suspected_shape: str | None = None
    wavering: tuple[str, ...] = ()
    """Numeric columns left out for what their cells hold, which further rows could bring back."""
    details: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each text column that has one value for each item: those values, by item."""

    @property
    def hints(self) -> list[str]:
        return [shapes.hint(self.suspected_shape)] if self.suspected_shape else []


def laid_out(table: Table, key: str, shape: str | None) -> tuple[Table, str]:
    """The table with one measurement a row, and the name there of the column `key`."""
    key = str(key)
    if table.headless and key.strip().isdecimal():
        table = table.numbered()
    at = table.find(key)
    table, at = (shapes.reshaped(table, at, shape), 0) if shape else (table, at)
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
    """The measurements, by the column `key`, which names items if `repeats` and else classes.

    Without `features`, they are the numeric columns that do not look like identifiers.
    """
    try:
        table, key = laid_out(table, key, shape)
        found = _select(table, key, repeats, features, exclude or (), decimal)
    except InputError:
        if unsaved := [note for note in table.notes if UNSAVED in note]:
            raise InputError(unsaved[0]) from None
        raise
    suspect = None if shape else shapes.suspected(table, table.find(key))
    return replace(_standardised(found) if standardise else found, suspected_shape=suspect)


def _standardised(selection: Selection) -> Selection:
    values, spread = selection.values, selection.values.std(axis=0)
    values /= np.where(spread > 1e-12 * np.abs(values[0]), spread, 1)
    note = "Each column was divided by its standard deviation; Δ and σ are in those units."
    return replace(selection, notes=(*selection.notes, note))


def _select(
    table: Table,
    key: str,
    repeats: bool,
    features: Sequence[str] | None,
    exclude: Sequence[str],
    decimal: str | None,
) -> Selection:
    key_column, notes = table.find(key), list(table.notes)
    if table.headless and not key.isdecimal():
        notes.append(
            "The first line looks like a row and not a header: if so, give the column's number, "
            "such as 1."
        )
    if shared := sorted(
        name for name, count in Counter(table.header).items() if name and count > 1
    ):
        notes.append(f"Columns that share a name were numbered: {listed(shared)}.")
    keys = table.text(key_column)
    position = {name: at for at, name in enumerate(dict.fromkeys(filter(None, keys)))}
    codes = np.array([position.get(name, -1) for name in keys])
    if not position:
        raise InputError(f"The column {quoted(key)} is empty.")
    notes += _key_notes(table, key_column, list(position), codes)

    columns = (
        _chosen(table, key_column, features) if features else _numeric(table, key_column, notes)
    )
    columns = columns[~np.isin(columns, [table.find(name) for name in exclude])]
    if not len(columns):
        raise InputError("Every numeric column is excluded: keep one.")
    values, assumed = read_numbers(table, columns, decimal)
    notes += assumed
    names = np.array(table.columns, dtype=object)[columns]
    usable = np.ones(len(columns), dtype=bool)
    suspects = identifiers(table, columns, values, codes if repeats else None) | clocks(values)
    if suspects.any():
        usable = usable if features else ~suspects
        verb = "Used as asked" if features else "Left out"
        count = counted(int(suspects.sum()), "numeric column")
        notes.append(
            f"{verb} {count} that may only number or time the rows or items: "
            f"{listed(list(names[suspects]))}."
        )
    if not usable.any():
        raise InputError("Every numeric column looks like an identifier: name the features to use.")

    rows, kept = complete(
        np.isnan(values), codes, usable, list(names), table.lines, notes, bool(features)
    )
    if not (rows.all() and kept.all()):
        values = values[np.ix_(rows, kept)]
    notes += outlying_cells(values, list(names[kept]), table.lines[rows])
    wavering = tuple(
        name
        for at, name in zip(columns[~kept], names[~kept], strict=True)
        if not named_as_identifier(table, at)
    )
    used = tuple(names[kept])
    details = _details(table, key_column, keys) if repeats else {}
    return Selection(
        values, tuple(position), codes[rows], used, tuple(notes), None, wavering, details
    )


def _details(table: Table, key_column: int, keys: list[str]) -> dict[str, dict[str, str]]:
    profile, details = table.profile, {}
    columns = [
        at for at in np.flatnonzero(profile.text > profile.numbers).tolist() if at != key_column
    ]
    for at in columns[:MOST_DETAILS]:
        pairs = dict.fromkeys(pair for pair in zip(keys, table.text(at), strict=True) if all(pair))
        if len(by_item := dict(pairs.keys())) == len(pairs):
            details[table.columns[at]] = by_item
    return details


def _key_notes(table: Table, column: int, names: list[str], codes: Ints) -> list[str]:
    notes = []
    if len(blank := table.lines[codes < 0]):
        name = quoted(table.columns[column])
        notes.append(f"Left out {counted(len(blank), 'row')} with no {name} ({on_lines(blank)}).")
    if totals := [name for name in names if name.casefold() in SUMMARIES]:
        notes.append(f"{listed(totals)} was read as data; if it sums up other rows, remove it.")
    spellings = Counter(name.casefold() for name in names)
    if alike := [name for name in names if spellings[name.casefold()] > 1]:
        notes.append(f"These differ only in letter case, and were kept apart: {listed(alike)}.")
    return notes


def _chosen(table: Table, key_column: int, features: Sequence[str]) -> Ints:
    columns = list(dict.fromkeys(table.find(name) for name in features))
    if key_column in columns:
        raise InputError(
            f"{quoted(table.columns[key_column])} names the rows, so it is no feature."
        )
    return np.array(columns)


def _numeric(table: Table, key_column: int, notes: list[str]) -> Ints:
    profile = table.profile
    others = np.arange(len(table.columns)) != key_column
    numeric = (profile.numbers > profile.text) & others
    empty = profile.missing == len(table.lines)
    named = ~np.isin(np.arange(len(table.columns)), list(table.unnamed))
    for kind, mask in (("text", ~numeric & ~empty & others), ("empty", empty & named & others)):
        if left_out := [table.columns[index] for index in np.flatnonzero(mask)]:
            notes.append(
                f"Left out {counted(len(left_out), f'{kind} column')}: {listed(left_out)}."
            )
    if not numeric.any():
        raise InputError(f"Besides {quoted(table.columns[key_column])}, no column holds numbers.")
    return np.flatnonzero(numeric)
