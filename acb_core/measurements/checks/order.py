"""Are each item's rows in the order in which they were measured, or were they sorted?"""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from acb_core.measurements.certificate import Doubt
from acb_core.measurements.repeats import Residuals
from acb_core.support.arrays import ROUNDING_ERROR, Floats, Ints
from acb_core.support.phrases import named

FALSE_ALARM = 1e-5
"""The rate for each of the three tests, at each look. It is small, as a study looks many times."""
_COLUMNS_AT_ONCE = 64


def doubt(rows: Floats, items: Ints, names: Sequence[str]) -> Doubt | None:
    """Rows may have been sorted by any column, by their sum or by their length."""
    by_item = np.argsort(items, kind="stable")
    items, n_keys = items[by_item], rows.shape[1] + 2
    blocks = [np.column_stack([rows.sum(axis=1), np.vecdot(rows, rows) ** 0.5])]
    blocks += np.array_split(rows, 1 + rows.shape[1] // _COLUMNS_AT_ONCE, axis=1)
    sorted_items, drifting = np.zeros(len(names), dtype=bool), False
    for keys in (block[by_item] for block in blocks):
        of_each, of_all = _p_values_of_rises(keys, items)
        sorted_items |= of_each * n_keys * len(names) < FALSE_ALARM
        drifting |= min(of_all, _p_value_of_neighbours(keys, items)) * n_keys < FALSE_ALARM
    if not drifting and not sorted_items.any():
        return None
    whose = named(np.flatnonzero(sorted_items).tolist(), names) if sorted_items.any() else ""
    return Doubt(
        "order",
        f"The rows of {whose or 'the items'} look sorted by value, or they drift, so the guarantee "
        "does not hold. Give each item's rows in the order in which they were measured.",
    )


def _p_values_of_rises(keys: Floats, items: Ints) -> tuple[Floats, float]:
    """The p-value of the excess of rises or of falls: for each item, and for all together.

    Among n values in random order, rises minus falls has variance (n + 1)/3, or less with ties.
    """
    counts = np.bincount(items)
    steps = np.sign(np.diff(keys, axis=0, append=keys[-1:]))
    steps[counts.cumsum() - 1] = 0  # from one item's last row to the next item's first
    excess, variance = np.add.reduceat(steps, counts.cumsum() - counts), (counts + 1) / 3
    of_each = 2 * np.exp(-(np.abs(excess).max(axis=1) ** 2) / (2 * variance))
    return of_each, 2 * np.exp(-(np.abs(excess.sum(axis=0)).max() ** 2) / (2 * variance.sum()))


def _p_value_of_neighbours(keys: Floats, items: Ints) -> float:
    """Sorted values with many ties seldom rise, but each still resembles the one before it."""
    noise = Residuals.of(keys, items).rows
    noise[np.abs(noise) <= ROUNDING_ERROR * np.abs(keys)] = 0
    signs = np.sign(noise)
    for item_signs in np.split(signs, np.bincount(items).cumsum()[:-1]):
        item_signs -= item_signs.mean(axis=0)
    products = (signs[1:] * signs[:-1])[items[1:] == items[:-1]]
    spread = np.sqrt(np.maximum((products**2).sum(axis=0), 1))
    return float(ndtr(-(products.sum(axis=0) / spread).max()))
