"""Chooses a table's measurements, and says what was left out and why."""

import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from acb_core.support.arrays import ROUNDING_ERROR, Floats, Ints, Mask
from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, listed, on_lines, quoted
from acb_core.tables import cautions, guesses, shapes
from acb_core.tables.arrangement import Arranged
from acb_core.tables.columns import read_numbers
from acb_core.tables.lines import SUMMARY_WORDS
from acb_core.tables.missing import blank_items, without_missing
from acb_core.tables.outliers import outlying_cells
from acb_core.tables.shapes import Shape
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
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    """Notes that can change how the answer is to be understood."""
    unconfirmed: tuple[str, ...] = ()
    """A sentence for the columns that were left out unasked, although they may be measurements."""
    suspected_shape: Shape | None = None
    may_return: tuple[str, ...] = ()
    """Numeric columns that were left out because of their values, so new rows could add them."""
    dropped: tuple[str, ...] = ()
    """The items that the user has dropped."""
    blank: tuple[str, ...] = ()
    """The items that were left out because they have no measurement."""
    scales: Floats | None = None
    """If the columns were standardised: what each was divided by."""
    details: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each text column that has one value per item: those values, by item."""

    @property
    def hints(self) -> list[str]:
        return [self.suspected_shape.hint] if self.suspected_shape else []


def select(
    given: Arranged,
    repeats: bool,
    *,
    drop: Collection[str] = (),
    standardise: bool = False,
    decimal: str | None = None,
) -> Selection:
    """The measurements. The rows are named by item if `repeats` is true, and otherwise by class.

    The rows of the items in `drop` go first, so they decide nothing. Unless features are named, the
    measurements are the numeric columns that do not seem to describe the design.
    """
    names, dropped = set(given.names), tuple(dict.fromkeys(map(_as_typed, drop)))
    if unknown := [name for name in dropped if name not in names]:
        raise InputError(f"{quoted(unknown[0])} cannot be dropped: it is not one of the items.")
    if names and names.issubset(dropped):
        raise InputError("Every item is dropped: keep at least two.")
    try:
        found = _select(given, repeats, dropped, decimal)
    except InputError:  # formulas with no value are then the likely cause
        if unsaved := [note for note in given.table.notes if UNSAVED_FORMULA in note]:
            raise InputError(unsaved[0]) from None
        raise
    found = replace(found, dropped=dropped)
    return _standardised(found) if standardise else found


def _as_typed(name: str) -> str:
    """A name as a table holds it."""
    return unicodedata.normalize("NFC", name).strip()


def _select(
    given: Arranged, repeats: bool, drop: Collection[str], decimal: str | None
) -> Selection:
    key, asked_for = given.key, bool(given.features)
    notes = [*given.table.notes, *_header_notes(given.table, given.table.columns[key])]
    table = _named_rows(given.table, key, set(drop), notes)
    names, codes = _names_and_codes(table, key, notes)
    columns = _columns_to_read(table, key, given.features, given.exclude, notes)
    titles = np.array(table.columns, dtype=object)[columns]
    values = read_numbers(table, columns, decimal, notes)
    design = guesses.design_columns(table, columns, values, codes if repeats else None)
    usable = _usable(titles.tolist(), design.columns, asked_for, notes)

    is_blank = blank_items(values, codes, usable)
    if is_blank.any() and np.sum(~is_blank) > 1:  # start again, as if they had been deleted
        blank = [names[at] for at in np.flatnonzero(is_blank).tolist()]
        found = _select(given, repeats, [*drop, *blank], decimal)
        lacking = titles[usable & np.isnan(values[is_blank[codes]]).all(axis=0)].tolist()
        has = "it has" if len(blank) == 1 else "they have"
        note = f"Left out {listed(blank)}, because {has} no value in {listed(lacking, 3)}."
        return replace(found, blank=(*blank, *found.blank), cautions=(note, *found.cautions))

    missing = np.isnan(values)
    rows, kept = without_missing(
        missing, codes, usable, titles.tolist(), table.lines, notes, asked_for
    )
    unconfirmed: dict[int, str] = {}
    if repeats and not asked_for:
        unconfirmed |= cautions.incomplete(table, columns, missing, usable & ~kept, codes, names)
        unconfirmed |= cautions.guessed(table, columns[design.unsure])
        unconfirmed |= cautions.partly_text(table, {key, *map(table.find, given.exclude)}, codes)
    if not (rows.all() and kept.all()):
        values = values[np.ix_(rows, kept)]
    suspect = None if given.reshaped else shapes.suspected(table, key)
    if suspect and asked_for and len(names) <= len(codes) / 2:
        suspect = None  # its items have repeats, and the user has chosen its columns
    noticed = outlying_cells(values, titles[kept].tolist(), table.lines[rows])
    if not asked_for:
        noticed += cautions.factors(titles[design.factors].tolist())
    if repeats and not suspect:
        noticed += cautions.crossed(table, key, rows, values, codes[rows])
    left_out = [at for at in columns[~kept] if not guesses.named_as_identifier(table, at)]
    return Selection(
        values,
        names,
        codes[rows],
        tuple(titles[kept]),
        tuple(notes),
        cautions=tuple(noticed),
        unconfirmed=tuple(dict.fromkeys(unconfirmed.values())),
        suspected_shape=suspect,
        may_return=tuple(table.columns[at] for at in left_out if at not in unconfirmed),
        details=_details(table, key) if repeats else {},
    )


def _standardised(found: Selection) -> Selection:
    values = found.values
    spread = values.std(axis=0)
    scales = np.where(spread > ROUNDING_ERROR * np.abs(values[0]), spread, 1)
    values /= scales
    note = "Each column was divided by its standard deviation. Δ and σ use these units."
    return replace(found, scales=scales, notes=(*found.notes, note))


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


def _named_rows(table: Table, key: int, drop: set[str], notes: list[str]) -> Table:
    """Without the rows that have no name, or one of the names in `drop`."""
    cells, title = table.text(key), quoted(table.columns[key])
    if not any(cells):
        raise InputError(f"The column {title} is empty.")
    if len(blank := table.lines[[not cell for cell in cells]]):
        notes.append(f"Left out {counted(len(blank), 'row')} with no {title} ({on_lines(blank)}).")
    kept = np.array([bool(cell) and cell not in drop for cell in cells])
    return table if kept.all() else table.only_rows(kept)


def _names_and_codes(table: Table, column: int, notes: list[str]) -> tuple[tuple[str, ...], Ints]:
    cells = table.text(column)
    names = {name: at for at, name in enumerate(dict.fromkeys(cells))}
    codes = np.array([names[cell] for cell in cells])
    if totals := [name for name in names if name.casefold() in SUMMARY_WORDS]:
        notes.append(f"{listed(totals)} was read as data. If it summarises other rows, remove it.")
    spellings = Counter(name.casefold() for name in names)
    if alike := [name for name in names if spellings[name.casefold()] > 1]:
        notes.append(f"Names that differ only in letter case were kept apart: {listed(alike)}.")
    return tuple(names), codes


def _columns_to_read(
    table: Table, key: int, features: Sequence[str], exclude: Sequence[str], notes: list[str]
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
            f"{counted(len(names), 'numeric column')} whose values may only describe the "
            f"design, as identifiers, counters and times do: {listed(names)}."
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
