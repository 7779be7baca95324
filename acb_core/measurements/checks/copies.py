"""Were rows copied, as when a table is pasted twice? A copy would count as a new measurement.

Ratings and counts also repeat by chance, so a few equal rows are no sign of copying.
"""

from collections.abc import Sequence
from math import log

import numpy as np

from acb_core.measurements.certificate import Doubt
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import counted, named

FALSE_ALARM = 1e-5
"""The rate for each test, at each look. It is small, as a study looks many times."""
_FEWEST_UNSHARED_ROWS = 6
"""With so many different rows, and none in two items, values are too fine to tie by chance."""
_STAKE = 0.9
_LEAST_CHANCE = 0.25


def doubt(rows: Floats, items: Ints, names: Sequence[str]) -> Doubt | None:
    by_item = np.argsort(items, kind="stable")
    contents = np.array([hash(row.tobytes()) for row in rows])[by_item]
    items, contents = items[by_item], np.unique(contents, return_inverse=True)[1]
    kinds, ids, counts = np.unique(
        items * len(items) + contents, return_inverse=True, return_counts=True
    )
    if len(kinds) == len(items):
        return None
    if not (_all_multiplied(counts, items, contents) or _same_sequence(ids, items)):
        return None
    whose = named(np.unique(kinds[counts > 1] // len(items)).tolist(), names)
    return Doubt(
        "dependence",
        f"It looks as if rows were copied: {counted(len(items) - len(kinds), 'row')} of {whose} "
        "equal an earlier row of the same item. Copies are not new measurements, so the guarantee "
        "does not hold: remove them.",
    )


def _all_multiplied(counts: Ints, items: Ints, contents: Ints) -> bool:
    """Whether each different row of each item comes a multiple of k times, in whatever order.

    By chance, that has a probability of about 1/k for each such row after an item's first.
    """
    if (times := int(np.gcd.reduce(counts))) == 1:
        return False
    unshared = contents.max() + 1 == len(counts) >= _FEWEST_UNSHARED_ROWS
    return unshared or (len(counts) - items.max() - 1) * log(times) > -log(FALSE_ALARM)


def _same_sequence(ids: Ints, items: Ints) -> bool:
    """Whether a stretch of rows comes again in the same order. `ids` name an item's equal rows.

    After a row that was seen before, it bets on the row that followed it then. If an item's rows
    are in random order, the next is drawn from those that remain, so the bets are fair. Then the
    winnings from any one start reach 1/p with probability at most p.
    """
    n_rows, by_id = len(ids), np.argsort(ids, kind="stable")
    seen_again = ids[by_id][1:] == ids[by_id][:-1]
    then, now = by_id[:-1][seen_again], by_id[1:][seen_again]
    item_ends = np.bincount(items).cumsum()[items]
    betting = (now + 1 < item_ends[now]) & (ids[then + 1] != ids[now])
    order = np.argsort(now[betting])
    then, now = then[betting][order], now[betting][order]
    guess = ids[then + 1]
    places = ids[by_id] * n_rows + by_id
    remaining = np.searchsorted(places, (guess + 1) * n_rows)
    remaining -= np.searchsorted(places, guess * n_rows + now + 1)
    # Rows may be sorted by one of their columns. A row that came lately is then more likely than
    # its share says, so the bets are made less generous than is fair.
    chance = np.maximum(remaining / (item_ends[now] - now - 1), 2 / (now - then))
    chance = np.clip(chance, _LEAST_CHANCE, 1)
    won = ids[now + 1] == guess
    gains = np.where(remaining > 0, np.log(1 - _STAKE + _STAKE * won / chance), 0)
    totals = np.append(0, gains.cumsum())
    return bool((totals - np.minimum.accumulate(totals)).max() > log(n_rows / FALSE_ALARM))
