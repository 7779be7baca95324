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
_FEWEST_COUNTER_ROWS, _FEWEST_TIME_ROWS = 5, 12
"""A column needs this many rows before its values can mark it as a counter, or as a time."""
_ROWS_TRIED_FIRST = 100
MOST_COLUMNS_TRIED = 20
"""The most columns of one kind that are searched for item names, feature names or details."""


def named_as_identifier(table: Table, column: int) -> bool:
    """Whether its header is blank, or a name such as ID, run or rater."""
    return column in table.unnamed or bool(_IDENTIFIER.search(table.header[column].strip()))


def without_suffix(name: str) -> str:
    """A_1 and A-rep2 are both A."""
    found = _SUFFIX.fullmatch(name.strip())
    return found[1] if found else name.strip()


def identifiers(table: Table, columns: Ints, values: Floats, items: Ints | None) -> Mask:
    """The columns that seem to hold identifiers, counters or times, and not measurements."""
    return _counters(table, columns, values, items) | _times(values)


def _times(values: Floats) -> Mask:
    """The columns that rise with every row, unless all of them do."""
    rising = np.asarray((np.diff(values[:_FEWEST_TIME_ROWS], axis=0) > 0).all(axis=0))
    if len(values) < _FEWEST_TIME_ROWS or not rising.any():
        return np.zeros(len(rising), dtype=bool)
    rising[rising] = (np.diff(values[:, rising], axis=0) >= 0).all(axis=0)
    return np.asarray(rising & ~rising.all())


def _counters(table: Table, columns: Ints, values: Floats, items: Ints | None) -> Mask:
    """Columns of whole numbers that are named as identifiers, or count the rows or the repeats."""
    suspects, first = np.zeros(len(columns), dtype=bool), values[:_ROWS_TRIED_FIRST]
    order = None if items is None else np.argsort(items, kind="stable")
    for at in np.flatnonzero((first == np.round(first)).all(axis=0)):
        column, cells = int(columns[at]), values[:, at]
        if not np.array_equal(cells, np.round(cells)):
            continue
        suspects[at] = named_as_identifier(table, column)
        if len(cells) >= _FEWEST_COUNTER_ROWS:
            suspects[at] |= (np.diff(np.sort(cells)) == 1).all() or (np.diff(cells) > 0).all()
        if items is not None and order is not None and np.ptp(cells):
            steps = np.diff(cells[order])[np.diff(items[order]) == 0]
            suspects[at] |= len(steps) >= _FEWEST_COUNTER_ROWS and np.ptp(steps) == 0
    return suspects


def guess_key(table: Table, repeats: bool) -> str:
    """The column most likely to name the items (if `repeats`) or the classes."""
    profile, n_rows = table.profile, len(table.lines)
    names = _ITEM_NAMES if repeats else _CLASS_NAMES
    text = profile.text_columns[:MOST_COLUMNS_TRIED]
    whole = np.flatnonzero(profile.whole == n_rows)[:MOST_COLUMNS_TRIED].tolist()

    def score(column: int) -> tuple[bool, bool, bool, int]:
        cells = set(table.text(column))
        if repeats and len(cells) == n_rows:
            cells = set(map(without_suffix, cells))
        named = bool(names.search(table.columns[column]))
        return 1 < len(cells) < n_rows, named, column in text, len(cells) if repeats else column

    return table.columns[max([*text, *whole], key=score, default=0)]
