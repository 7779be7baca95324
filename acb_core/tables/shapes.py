"""Recognises tables that do not have one measurement per row, and converts them.

In every function, `key` is the position of the column that names the items, and `columns` are the
positions of those that hold values.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from acb_core.support.errors import InputError
from acb_core.support.phrases import counted, listed, quoted
from acb_core.tables import limits
from acb_core.tables.guesses import (
    MOST_COLUMNS_TRIED,
    named_as_identifier,
    named_as_summary,
    without_suffix,
)
from acb_core.tables.table import Table

_DISTINCT_SHARE = 0.9
"""If more than this share of some names are distinct, they count as having no repeats."""
_LONG_SHARE = 0.8
"""In a long table, more than this share of all pairs of an item and a feature have a row."""
_NUMBER_AT_THE_END = re.compile(r"(.*?)[\s_.#-]*(\d{1,9})()")
_FIRST_NUMBER = re.compile(r"(\D*)(\d{1,9})(.*)")
"""Two places for the number of a repeat: as in x1_rep3, and as in split3_f1."""


def _mostly_distinct(names: Sequence[str]) -> bool:
    return len(set(names)) > _DISTINCT_SHARE * len(names)


def _value_columns(table: Table, key: int | None) -> list[int]:
    numeric = table.profile.numeric_columns
    return [at for at in numeric if at != key and not named_as_identifier(table, at)]


def _left_out(table: Table, columns: Collection[int], why: str) -> Table:
    """The table, with a note on these columns if there are any."""
    names = [table.columns[at] for at in sorted(columns)]
    note = f"Left out {counted(len(names), 'column')} {why}: {listed(names)}."
    return table.with_note(note) if names else table


def _has_suffixes(table: Table, key: int) -> bool:
    names = table.text(key)
    stems = list(map(without_suffix, names))
    if key in table.profile.numeric_columns:  # 3.1 and 3.2 may be repeats, but 3.817 is a value
        endings = {name.removeprefix(stem) for name, stem in zip(names, stems, strict=True)}
        if len(endings) > len(names) / 2:
            return False
    return _mostly_distinct(names) and 1 < len(set(stems)) <= len(names) / 2


def _from_suffixes(table: Table, key: int, columns: list[int]) -> Table:
    others = [at for at in range(len(table.columns)) if at != key]
    header = [table.columns[key], *(table.header[at] for at in others)]
    names = [without_suffix(name) for name in table.text(key)]
    return table.rebuilt(header, names, table.positions(others))


def _has_items_in_header(table: Table, key: int) -> bool:
    """A header such as A_1, B_1, A_2, B_2 does not count, because it is usually a wide table's."""
    names = [table.header[at].strip() for at in _value_columns(table, key)]
    return 2 < len(set(names)) <= len(names) / 2 and _mostly_distinct(table.text(key))


def _from_columns(table: Table, key: int, columns: list[int]) -> Table:
    """Each column is one measurement, and `key` names its features."""
    names = [table.header[at].strip() for at in columns]
    if _mostly_distinct(names):
        names = [without_suffix(name) for name in names]
    limits.check(len(table.lines), "columns")
    header = [table.columns[key], *table.text(key)]
    result = table.rebuilt(header, names, table.positions(columns).T)
    if len(set(names)) < len(names):
        return result
    return result.with_note(
        f"Each item has one column, which was read as one measurement, with the features that "
        f"{quoted(table.columns[key])} names. If the rows are repeats, name no item column."
    )


def _names_no_items(table: Table, key: int) -> bool:
    """Whether the column that should name the items holds measurements, as all the others do."""
    profile = table.profile
    fractions = key in profile.numeric_columns and profile.numbers[key] > profile.whole[key]
    return bool(fractions) and _mostly_distinct(list(filter(None, table.text(key))))


def _from_columns_of_repeats(table: Table, columns: list[int]) -> Table:
    """Each column is one item, with its repeats down the rows. Columns may differ in length."""
    names = [table.header[at].strip() for at in columns]
    if len(set(names)) < len(names):
        raise InputError(
            "Several columns have the same name, so each seems to be one measurement: give the "
            "column that names the features as the item column."
        )
    filled = np.array([[bool(cell) for cell in table.text(at)] for at in columns])
    of_cells = [names[at] for at in np.nonzero(filled)[0].tolist()]
    table = _left_out(
        table, {*range(len(table.columns))} - {*columns}, "that were not read as items"
    )
    return table.rebuilt(["item", "value"], of_cells, table.positions(columns).T[filled][:, None])


def crossed_column(table: Table, key: int) -> int | None:
    """The text column whose few values appear with nearly every item."""
    items = table.text(key)
    for at in table.profile.text_columns[:MOST_COLUMNS_TRIED]:
        pairs = set(filter(all, zip(items, table.text(at), strict=True)))
        n_items, n_features = (len({pair[side] for pair in pairs}) for side in (0, 1))
        if at != key and n_features > 1 and len(pairs) > _LONG_SHARE * n_items * n_features:
            return at
    return None


def _is_long(table: Table, key: int) -> bool:
    """With one row for each item and feature, converting it would leave no repeats."""
    if len(_value_columns(table, key)) != 1 or (column := crossed_column(table, key)) is None:
        return False
    pairs = set(zip(table.text(key), table.text(column), strict=True))
    return len(pairs) <= _DISTINCT_SHARE * len(table.lines)


def _from_long(table: Table, key: int, columns: list[int]) -> Table:
    """Values share a row if their item and their repeat agree. Beyond that, their order decides."""
    if (column := crossed_column(table, key)) is None:
        raise InputError("A long table needs a text column that names the feature of each value.")
    others = (at for at in range(len(table.columns)) if at not in (key, column))
    identifiers = (table.text(at) for at in others if named_as_identifier(table, at))
    repeats = [cells for cells in identifiers if not _mostly_distinct(cells)]
    features = {name: at for at, name in enumerate(dict.fromkeys(table.text(column)))}
    rows: dict[tuple[object, ...], int] = {}
    seen, targets = Counter[tuple[str, ...]](), []
    for feature, *owner in zip(table.text(column), table.text(key), *repeats, strict=True):
        seen[feature, *owner] += 1
        row = rows.setdefault((*owner, seen[feature, *owner]), len(rows))
        targets.append((row, features[feature]))
    limits.check(len(rows) * len(features), "cells")
    positions = np.full((len(rows), len(features)), -1)
    positions[tuple(np.transpose(targets))] = table.positions(columns[-1:]).ravel()
    why = f"because the values were taken from {quoted(table.columns[columns[-1]])}"
    header, names = [table.columns[key], *features], [str(row[0]) for row in rows]
    return _left_out(table, columns[:-1], why).rebuilt(header, names, positions)


def _series(table: Table, columns: list[int]) -> dict[str, list[int]]:
    """The columns whose names differ only in a number, by feature and in the order of the numbers.

    A series that is at most two thirds as long as the longest is taken for something else, like the
    parameters l1 and l2 beside ten repeats.
    """

    def found_with(pattern: re.Pattern[str]) -> dict[str, list[int]]:
        numbered: dict[str, list[tuple[int, int]]] = {}
        for at in columns:
            name = table.header[at].strip()
            parts = pattern.fullmatch(name)
            feature, number = (parts[1] + parts[3], int(parts[2])) if parts else (name, 0)
            numbered.setdefault(feature or "value", []).append((number, at))
        least = max(max(map(len, numbered.values()), default=0) * 2 / 3, 1)
        kept = {feature: sorted(own) for feature, own in numbered.items() if len(own) > least}
        return {feature: [at for _, at in own] for feature, own in kept.items()}

    ways = map(found_with, (_NUMBER_AT_THE_END, _FIRST_NUMBER))
    return max(ways, key=lambda series: sum(map(len, series.values())))


def _is_wide(table: Table, key: int) -> bool:
    columns = _value_columns(table, key)
    in_series = sum(map(len, _series(table, columns).values()))
    return in_series > len(columns) / 3 and _mostly_distinct(table.text(key))


def _from_wide(table: Table, key: int, columns: list[int]) -> Table:
    """Columns such as x1, y1, x2, y2 are two features. With no such series, all repeat one."""
    unsummed = [at for at in columns if not named_as_summary(table, at)]
    features = _series(table, columns) or {"value": unsummed or columns}
    used = {at for own in features.values() for at in own}
    repeats = np.array(list(zip_longest(*features.values(), fillvalue=-1)))
    positions = np.where(repeats.ravel() < 0, -1, table.positions(repeats.ravel().tolist()))
    names = [name for name in table.text(key) for _ in repeats]
    table = _left_out(table, set(columns) - used, "that are not repeats")
    table = table.with_note(
        f"Read as repeats: {listed([table.columns[at] for at in sorted(used)])}."
    )
    return table.rebuilt([table.columns[key], *features], names, positions.reshape(len(names), -1))


@dataclass(frozen=True)
class Shape:
    name: str
    meaning: str
    matches: Callable[[Table, int], bool]
    convert: Callable[[Table, int, list[int]], Table]
    """Gives a table with one measurement per row, and the items in its first column."""
    further: str = ""
    """The end of the advice to use it."""
    has_key: bool = True

    @property
    def hint(self) -> str:
        return (
            f"It looks as if {self.meaning}. If so, this result means nothing: use "
            f"--shape {self.name}{self.further}."
        )


_SUSPECTS = (
    Shape("suffix", "each name ends in a repeat number, as in A_1", _has_suffixes, _from_suffixes),
    Shape(
        "columns",
        "each column is one measurement, and the header names the items",
        _has_items_in_header,
        _from_columns,
    ),
    Shape(
        "long",
        "each row has one value, and a column names its feature",
        _is_long,
        _from_long,
        ". If not, name the features to use",
    ),
    Shape(
        "columns",
        "each column is one item, with its repeats down the rows",
        _names_no_items,
        _from_columns,
        ", with no --item",
        has_key=False,
    ),
    Shape(
        "wide",
        "each row is one item, with its repeats side by side",
        _is_wide,
        _from_wide,
        " (or --shape columns, if the header names the items)",
    ),
)
SHAPES = {shape.name: shape for shape in _SUSPECTS if shape.has_key}


def suspected(table: Table, key: int) -> Shape | None:
    return next((shape for shape in _SUSPECTS if shape.matches(table, key)), None)


def reshaped(
    table: Table,
    key: int | None,
    shape: str,
    only: Collection[int] = (),
    without: Collection[int] = (),
) -> Table:
    """It takes values from the columns in `only`, if there are any, and never from `without`."""
    if shape not in SHAPES:
        raise InputError(f"The shape must be one of {', '.join(SHAPES)}, not {quoted(shape)}.")
    columns = [at for at in sorted(only) or _value_columns(table, key) if at not in (key, *without)]
    if not columns:
        raise InputError("No column with numbers is left to take the values from.")
    if key is None:
        return _from_columns_of_repeats(table, columns)
    return SHAPES[shape].convert(table, key, columns)
