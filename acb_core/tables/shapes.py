"""Tables that do not have one measurement a row: recognising them, and laying them out so."""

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
from acb_core.tables.guesses import named_as_identifier, without_suffix
from acb_core.tables.table import Table

_NUMBERED = re.compile(r"(.*?)[\s_.#-]*\d+")


def _feature_of(name: str) -> str:
    found = _NUMBERED.fullmatch(name.strip())
    return found[1] if found else name.strip()


def _numeric(table: Table, key: int) -> list[int]:
    found = np.flatnonzero(table.profile.numbers > table.profile.text).tolist()
    return [at for at in found if at != key and not named_as_identifier(table, at)]


def _rebuilt(
    table: Table, key: int, names: Sequence[str], features: Sequence[str], cells: Ints
) -> Table:
    """A row for each of `names`. `cells` has the place in `table` of each value, or −1 for none."""
    limits.check(cells.size, "cells")
    flat = pa.concat_arrays([*table.blocks, pa.array([*names, ""], pa.string())])
    size = len(flat) - len(names) - 1
    places = np.column_stack(
        [size + np.arange(len(names)), np.where(cells < 0, len(flat) - 1, cells)]
    )
    lines = table.lines[cells.max(axis=1) // len(table.columns)]
    return replace(
        table,
        header=(table.columns[key], *features),
        blocks=(flat.take(places.ravel()),),
        lines=lines,
    )


def _one_row_each(names: Sequence[str]) -> bool:
    return len(set(names)) > 0.9 * len(names)


def _has_suffixes(table: Table, key: int) -> bool:
    names = table.text(key)
    return _one_row_each(names) and 1 < len(set(map(without_suffix, names))) <= len(names) / 2


def _without_suffixes(table: Table, key: int) -> Table:
    others = [at for at in range(len(table.columns)) if at != key]
    cells = len(table.columns) * np.arange(len(table.lines))[:, None] + others
    return _rebuilt(
        table,
        key,
        list(map(without_suffix, table.text(key))),
        [table.header[at] for at in others],
        cells,
    )


def _has_items_across(table: Table, key: int) -> bool:
    """A header such as A_1, B_1, A_2, B_2 could as well be a wide table's, which is more usual."""
    names = [table.header[at].strip() for at in _numeric(table, key)]
    return 2 < len(set(names)) <= len(names) / 2 and _one_row_each(table.text(key))


def _transposed(table: Table, key: int) -> Table:
    columns = _numeric(table, key)
    names = [table.header[at].strip() for at in columns]
    names = list(map(without_suffix, names)) if _one_row_each(names) else names
    limits.check(len(table.lines), "columns")
    cells = np.array(columns, dtype=np.int64)[:, None] + len(table.columns) * np.arange(
        len(table.lines)
    )
    return _rebuilt(table, key, names, table.text(key), cells)


def _feature_column(table: Table, key: int) -> int | None:
    """The text column whose few values come with nearly every item."""
    items = table.text(key)
    for at in np.flatnonzero(table.profile.text > table.profile.numbers).tolist()[:20]:
        pairs = set(filter(all, zip(items, table.text(at), strict=True)))
        n_items, n_kinds = (len({pair[side] for pair in pairs}) for side in (0, 1))
        if at != key and n_kinds > 1 and len(pairs) > 0.8 * n_items * n_kinds:
            return int(at)
    return None


def _is_long(table: Table, key: int) -> bool:
    return len(_numeric(table, key)) == 1 and _feature_column(table, key) is not None


def _pivoted(table: Table, key: int) -> Table:
    """Values share a row if their repeat columns agree, and beyond that by their order."""
    kind, values = _feature_column(table, key), _numeric(table, key)
    if kind is None or not values:
        raise InputError(
            "A long table needs a column that names each value's feature, and a column of values."
        )
    repeats = [
        table.text(at)
        for at in range(len(table.columns))
        if at not in (key, kind) and named_as_identifier(table, at)
    ]
    repeats = [cells for cells in repeats if not _one_row_each(cells)]
    features = {name: at for at, name in enumerate(dict.fromkeys(table.text(kind)))}
    rows: dict[tuple[object, ...], int] = {}
    seen, places = Counter[tuple[str, ...]](), []
    for feature, *whose in zip(table.text(kind), table.text(key), *repeats, strict=True):
        seen[feature, *whose] += 1
        places.append(
            (rows.setdefault((*whose, seen[feature, *whose]), len(rows)), features[feature])
        )
    limits.check(len(rows) * len(features), "cells")
    cells = np.full((len(rows), len(features)), -1)
    cells[tuple(np.transpose(places))] = len(table.columns) * np.arange(len(places)) + values[-1]
    return _rebuilt(table, key, [str(row[0]) for row in rows], list(features), cells)


def _is_wide(table: Table, key: int) -> bool:
    names = [table.header[at] for at in _numeric(table, key)]
    stems = {_feature_of(name) for name in names}
    return len(stems) <= len(names) / 2 and _one_row_each(table.text(key))


def _stacked(table: Table, key: int) -> Table:
    """Columns such as x1, y1, x2, y2 are two features. Any others are all repeats of one."""
    columns, features = _numeric(table, key), dict[str, list[int]]()
    for at in columns:
        features.setdefault(_feature_of(table.header[at]) or "value", []).append(at)
    if len({len(each) for each in features.values()}) > 1 or len(features) == len(columns):
        features = {"value": columns}
    repeats = np.array(list(features.values()), dtype=np.int64).T
    cells = (len(table.columns) * np.arange(len(table.lines))[:, None, None] + repeats).reshape(
        -1, len(features)
    )
    return _rebuilt(
        table, key, [name for name in table.text(key) for _ in repeats], list(features), cells
    )


@dataclass(frozen=True)
class Shape:
    meaning: str
    seems: Callable[[Table, int], bool]
    tidied: Callable[[Table, int], Table]
    """With one measurement a row, and the items in its first column."""


SHAPES = {
    "suffix": Shape("the repeat is part of each name, as in A_1", _has_suffixes, _without_suffixes),
    "columns": Shape(
        "each column is a measurement, with the items along the header",
        _has_items_across,
        _transposed,
    ),
    "long": Shape(
        "each row is one value, with a column that names its feature", _is_long, _pivoted
    ),
    "wide": Shape("each row is an item, with its repeats side by side", _is_wide, _stacked),
}


def suspected(table: Table, key: int) -> str | None:
    return next((name for name, shape in SHAPES.items() if shape.seems(table, key)), None)


def hint(shape: str) -> str:
    flag = f"--shape {shape}" + " (or columns, if the header names the items)" * (shape == "wide")
    return f"It looks as if {SHAPES[shape].meaning}. If so, this result means nothing: use {flag}."


def reshaped(table: Table, key: int, shape: str) -> Table:
    if shape not in SHAPES:
        raise InputError(f"The shape must be one of {', '.join(SHAPES)}, not {quoted(shape)}.")
    if not _numeric(table, key):
        raise InputError(f"Besides {quoted(table.columns[key])}, no column holds numbers.")
    return SHAPES[shape].tidied(table, key)
