"""Guesses at what a column is for, from its name and its cells."""

import re

import numpy as np

from acb_core.support.arrays import Floats, Ints, Mask
from acb_core.tables.table import Table

_IDENTIFIER = re.compile(
    r"(?i:(^|[\W_])(id|idx|index|row|no|nr|rep|repeat|replicate|run|trial|timestamp)$)"
    r"|(?i:(^|[\W_])(rater|worker|annotator|operator|observer|judge|batch|plate)s?$)"
    r"|^(?i:unnamed|id[\W_]|#$)|[a-z]I[Dd]$"
)
_SUFFIX = re.compile(
    r"(.+?)(?:[\s_.#-]*(?:rep(?:eat|licate)?|run|trial)[\s_.#-]*|[\s_.#-]+r?)\d+", re.IGNORECASE
)
_CLASS_NAMES = re.compile(r"(?i)class|label|group|species|categor|type|target|variety|cultivar")
_ITEM_NAMES = re.compile(r"(?i)item|sample|subject|specimen|name|arm$|unit|id$")
_SHORTEST_COUNTER, _SHORTEST_CLOCK = 5, 12


def named_as_identifier(table: Table, column: int) -> bool:
    """Its header is an identifier's name, or blank."""
    return column in table.unnamed or bool(_IDENTIFIER.search(table.header[column].strip()))


def without_suffix(name: str) -> str:
    """A_1 and A-rep2 are both A."""
    found = _SUFFIX.fullmatch(name.strip())
    return found[1] if found else name.strip()


def clocks(values: Floats) -> Mask:
    """Columns that rise with every row, where other columns do not."""
    rising = np.asarray((np.diff(values[:_SHORTEST_CLOCK], axis=0) > 0).all(axis=0))
    if len(values) < _SHORTEST_CLOCK or not rising.any():
        return np.zeros(len(rising), dtype=bool)
    rising[rising] = (np.diff(values[:, rising], axis=0) >= 0).all(axis=0)
    return np.asarray(rising & ~rising.all())


def identifiers(table: Table, columns: Ints, values: Floats, items: Ints | None) -> Mask:
    """Whole numbers under an identifier's name or none, or that count the rows or repeats."""
    suspects = np.zeros(len(columns), dtype=bool)
    order = None if items is None else np.argsort(items, kind="stable")
    for at in np.flatnonzero((values[:100] == np.round(values[:100])).all(axis=0)):
        column, cells = int(columns[at]), values[:, at]
        if not np.array_equal(cells, np.round(cells)):
            continue
        suspects[at] = named_as_identifier(table, column)
        if len(cells) >= _SHORTEST_COUNTER:
            suspects[at] |= (np.diff(np.sort(cells)) == 1).all() or (np.diff(cells) > 0).all()
        if items is not None and order is not None and np.ptp(cells):
            steps = np.diff(cells[order])[np.diff(items[order]) == 0]
            suspects[at] |= len(steps) >= _SHORTEST_COUNTER and np.ptp(steps) == 0
    return suspects


def guess_key(table: Table, repeats: bool) -> str:
    """The column most likely to name the items (if `repeats`) or the classes."""
    profile, n_rows = table.profile, len(table.lines)
    names = _ITEM_NAMES if repeats else _CLASS_NAMES
    wordy = np.flatnonzero(profile.text > profile.numbers)[:20]
    whole = np.flatnonzero(profile.whole == n_rows)[:20]

    def merit(column: int) -> tuple[bool, bool, bool, int]:
        cells = set(table.text(column))
        if repeats and len(cells) == n_rows:
            cells = set(map(without_suffix, cells))
        distinct = len(cells)
        named = bool(names.search(table.columns[column]))
        return 1 < distinct < n_rows, named, column in wordy, distinct if repeats else column

    return table.columns[int(max([*wordy, *whole] or [0], key=merit))]
