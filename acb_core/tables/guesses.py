"""Guesses at what a column is for, from its name and its cells."""

import re
from dataclasses import dataclass

import numpy as np

from acb_core.support.arrays import Floats, Ints, Mask
from acb_core.tables.table import Table

_IDENTIFIER = re.compile(
    r"(?i:(^|[\W_])(id|idx|index|row|no|nr|rep|repeat|replicate|run|trial|timestamp)$)"
    r"|(?i:(^|[\W_])(rater|worker|annotator|operator|observer|judge|batch|plate)s?$)"
    r"|(?i:(^|[\W_])(panell?ist|assessor|taster|participant|session|block|fold|order|rank)$)"
    r"|^(?i:unnamed|id[\W_]|#$)|[a-z]I[Dd]$"
)
_TIME = re.compile(r"(?i)^t$|(^|[\W_])(time|timestamp|clock|date|elapsed)([\W_]|$)")
_SUMMARY = re.compile(r"(?i)(^|[\W_])(mean|average|avg|median|sd|std|sem|total|sum|rank)([\W_]|$)")
_SUFFIX = re.compile(
    r"(.+?)(?:[\s_.#-]*(?:rep(?:eat|licate)?|run|trial)[\s_.#-]*|[\s_.#-]+r?)\d+", re.IGNORECASE
)
_CLASS_NAMES = re.compile(r"(?i)class|label|group|species|categor|type|target|variety|cultivar")
_ITEM_NAMES = re.compile(
    r"(?i)item|sample|subject|specimen|model|product|treatment|name|arm$|unit|id$"
)
_FEWEST_COUNTER_ROWS, _FEWEST_TIME_ROWS = 5, 12
"""A column needs this many rows before its values can mark it as a counter, or as a time."""
_ROWS_TRIED_FIRST = 100
MOST_COLUMNS_TRIED = 20
"""The most columns of one kind that are searched for item names, feature names or details."""


def named_as_identifier(table: Table, column: int) -> bool:
    """Whether its header is blank, or a name such as ID, run or rater."""
    return column in table.unnamed or bool(_IDENTIFIER.search(table.header[column].strip()))


def named_as_summary(table: Table, column: int) -> bool:
    """Whether its header has a word such as mean, sd or total."""
    return bool(_SUMMARY.search(table.header[column]))


def without_suffix(name: str) -> str:
    """A_1 and A-rep2 are both A."""
    found = _SUFFIX.fullmatch(name.strip())
    return found[1] if found else name.strip()


@dataclass(frozen=True)
class Design:
    """The columns that seem to describe the design. Each mask has one entry per column."""

    columns: Mask
    unsure: Mask
    """Those that rise with every row, or never change within an item. The first may be a
    measurement by which the rows were sorted, and the second one that has no noise."""
    factors: Mask
    """Those in which every item has the same values, such as a dose. They may be part of a name."""


def design_columns(table: Table, columns: Ints, values: Floats, items: Ints | None) -> Design:
    """They hold identifiers, counters, times or factors, and not measurements."""
    sure, guessed = np.zeros(len(columns), dtype=bool), _times(values)
    for at in np.flatnonzero(_whole(values[:_ROWS_TRIED_FIRST])):
        if _whole(cells := values[:, at]):
            counts, rises, fixed = _patterns(cells, items)
            sure[at] = counts or named_as_identifier(table, int(columns[at]))
            guessed[at] |= rises or fixed
    for at in np.flatnonzero(guessed):
        sure[at] |= bool(_TIME.search(table.header[columns[at]].strip()))
    factors = np.zeros_like(sure) if items is None else _balanced(values, items) & ~sure
    return Design(sure | guessed | factors, guessed & ~sure & ~factors, factors)


def _whole(values: Floats) -> Mask:
    """For each column, whether it has numbers, and all of them are whole."""
    missing = np.isnan(values)
    return np.asarray(((values == np.round(values)) | missing).all(axis=0) & ~missing.all(axis=0))


def _times(values: Floats) -> Mask:
    """The columns that rise with every row, unless all of them do."""
    rising = np.asarray((np.diff(values[:_FEWEST_TIME_ROWS], axis=0) > 0).all(axis=0))
    if len(values) < _FEWEST_TIME_ROWS or not rising.any():
        return np.zeros(len(rising), dtype=bool)
    rising[rising] = (np.diff(values[:, rising], axis=0) >= 0).all(axis=0)
    return np.asarray(rising & ~rising.all())


def _patterns(cells: Floats, items: Ints | None) -> tuple[bool, bool, bool]:
    """Whether the cells count the rows or the repeats, always rise, or are fixed for each item."""
    counts = rises = fixed = False
    if len(cells) >= _FEWEST_COUNTER_ROWS:
        counts, rises = bool((np.diff(np.sort(cells)) == 1).all()), bool((np.diff(cells) > 0).all())
    if items is not None and np.ptp(cells):
        order = np.argsort(items, kind="stable")
        steps = np.diff(cells[order])[np.diff(items[order]) == 0]
        if len(steps) >= _FEWEST_COUNTER_ROWS and np.ptp(steps) == 0:
            counts, fixed = counts or bool(steps[0]), not steps[0]
    return counts, rises, fixed


def _balanced(values: Floats, items: Ints) -> Mask:
    """The columns in which every item has the very same several values, unless all are such."""
    counts, found = np.bincount(items), np.zeros(values.shape[1], dtype=bool)
    if len(counts) < 2 or np.ptp(counts) or counts[0] < _FEWEST_COUNTER_ROWS:
        return found
    first, second = (np.sort(values[items == item], axis=0) for item in (0, 1))
    for at in np.flatnonzero((first == second).all(axis=0) & (first[0] < first[-1])):
        by_item = values[np.lexsort((values[:, at], items)), at].reshape(len(counts), -1)
        found[at] = (by_item == first[:, at]).all()
    return np.asarray(found & ~found.all())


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
