"""Recognises tables that do not have one measurement per row, and converts them.

In every function, `key` is the position of the column that names the items.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from acb_core.support.arrays import Ints
from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted
from acb_core.tables import limits
from acb_core.tables.guesses import MOST_COLUMNS_TRIED, named_as_identifier, without_suffix
from acb_core.tables.table import Table

_DISTINCT_SHARE = 0.9
"""If more than this share of some names are distinct, they count as having no repeats."""
_LONG_SHARE = 0.8
"""In a long table, more than this share of all pairs of an item and a feature have a row."""


def _without_number(name: str) -> str:
    found = re.fullmatch(r"(.*?)[\s_.#-]*\d+", name.strip())
    return found[1] if found else name.strip()


def _mostly_distinct(names: Sequence[str]) -> bool:
    return len(set(names)) > _DISTINCT_SHARE * len(names)


def _value_columns(table: Table, key: int) -> list[int]:
    numeric = table.profile.numeric_columns
    return [at for at in numeric if at != key and not named_as_identifier(table, at)]


def _positions(table: Table, columns: Sequence[int]) -> Ints:
    """(rows, columns): where each cell of these columns stands among all the table's cells."""
    return np.asarray(len(table.columns) * np.arange(len(table.lines))[:, None] + columns)


def _rebuilt(
    table: Table, key: int, names: Sequence[str], features: Sequence[str], positions: Ints
) -> Table:
    """A table with a row for each of `names`, filled from `positions`. −1 gives an empty cell."""
    limits.check(positions.size, "cells")
    cells = pa.concat_arrays([*table.blocks, pa.array([*names, ""], pa.string())])
    empty = len(cells) - 1
    of_names = np.arange(empty - len(names), empty)
    taken = np.column_stack([of_names, np.where(positions < 0, empty, positions)])
    header, blocks = (table.columns[key], *features), (cells.take(taken.ravel()),)
    lines = table.lines[positions.max(axis=1) // len(table.columns)]
    return replace(table, header=header, blocks=blocks, lines=lines)


def _has_suffixes(table: Table, key: int) -> bool:
    names = table.text(key)
    return _mostly_distinct(names) and 1 < len(set(map(without_suffix, names))) <= len(names) / 2


def _from_suffixes(table: Table, key: int) -> Table:
    others = [at for at in range(len(table.columns)) if at != key]
    names = [without_suffix(name) for name in table.text(key)]
    features = [table.header[at] for at in others]
    return _rebuilt(table, key, names, features, _positions(table, others))


def _has_items_in_header(table: Table, key: int) -> bool:
    """A header such as A_1, B_1, A_2, B_2 does not count, because it is usually a wide table's."""
    names = [table.header[at].strip() for at in _value_columns(table, key)]
    return 2 < len(set(names)) <= len(names) / 2 and _mostly_distinct(table.text(key))


def _from_columns(table: Table, key: int) -> Table:
    columns = _value_columns(table, key)
    names = [table.header[at].strip() for at in columns]
    if _mostly_distinct(names):
        names = [without_suffix(name) for name in names]
    limits.check(len(table.lines), "columns")
    return _rebuilt(table, key, names, table.text(key), _positions(table, columns).T)


def _feature_column(table: Table, key: int) -> int | None:
    """The text column whose few values appear with nearly every item."""
    items = table.text(key)
    for at in table.profile.text_columns[:MOST_COLUMNS_TRIED]:
        pairs = set(filter(all, zip(items, table.text(at), strict=True)))
        n_items, n_features = (len({pair[side] for pair in pairs}) for side in (0, 1))
        if at != key and n_features > 1 and len(pairs) > _LONG_SHARE * n_items * n_features:
            return at
    return None


def _is_long(table: Table, key: int) -> bool:
    return len(_value_columns(table, key)) == 1 and _feature_column(table, key) is not None


def _from_long(table: Table, key: int) -> Table:
    """Values share a row if their item and their repeat agree. Beyond that, their order decides."""
    if (column := _feature_column(table, key)) is None:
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
    values = _positions(table, _value_columns(table, key)[-1:])
    positions[tuple(np.transpose(targets))] = values.ravel()
    return _rebuilt(table, key, [str(row[0]) for row in rows], list(features), positions)


def _is_wide(table: Table, key: int) -> bool:
    features = [_without_number(table.header[at]) for at in _value_columns(table, key)]
    return len(set(features)) <= len(features) / 2 and _mostly_distinct(table.text(key))


def _from_wide(table: Table, key: int) -> Table:
    """Columns such as x1, y1, x2, y2 are two features. Any others are all repeats of one."""
    columns, features = _value_columns(table, key), dict[str, list[int]]()
    for at in columns:
        features.setdefault(_without_number(table.header[at]) or "value", []).append(at)
    if len({len(each) for each in features.values()}) > 1 or len(features) == len(columns):
        features = {"value": columns}
    repeats = list(zip(*features.values(), strict=True))
    positions = _positions(table, [at for repeat in repeats for at in repeat])
    names = [name for name in table.text(key) for _ in repeats]
    return _rebuilt(table, key, names, list(features), positions.reshape(-1, len(features)))


@dataclass(frozen=True)
class Shape:
    meaning: str
    matches: Callable[[Table, int], bool]
    convert: Callable[[Table, int], Table]
    """Gives a table with one measurement per row, and the items in its first column."""


SHAPES = {
    "suffix": Shape("each name ends in a repeat number, as in A_1", _has_suffixes, _from_suffixes),
    "columns": Shape(
        "each column is one measurement, and the header names the items",
        _has_items_in_header,
        _from_columns,
    ),
    "long": Shape("each row has one value, and a column names its feature", _is_long, _from_long),
    "wide": Shape("each row is one item, with its repeats side by side", _is_wide, _from_wide),
}


def suspected(table: Table, key: int) -> str | None:
    return next((name for name, shape in SHAPES.items() if shape.matches(table, key)), None)


def hint(shape: str) -> str:
    other = " (or --shape columns, if the header names the items)" if shape == "wide" else ""
    return (
        f"It looks as if {SHAPES[shape].meaning}. If so, this result means nothing: use "
        f"--shape {shape}{other}."
    )


def reshaped(table: Table, key: int, shape: str) -> Table:
    if shape not in SHAPES:
        raise InputError(f"The shape must be one of {', '.join(SHAPES)}, not {quoted(shape)}.")
    if not _value_columns(table, key):
        raise InputError(f"Apart from {quoted(table.columns[key])}, no column holds numbers.")
    return SHAPES[shape].convert(table, key)
