"""Single cells that lie far from all the others, and may stand for a missing value."""

from collections.abc import Sequence

import numpy as np

from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import quoted

_FAR_FACTOR, _USUAL_SHARE = 20, 0.9
"""A value is far if it is 20 times further from its column's median than 90% of the values."""
_SAMPLE_ROWS = 400
_MOST_REPORTED = 3
"""A column with more far values than this is not reported at all."""


def outlying_cells(rows: Floats, columns: Sequence[str], lines: Ints) -> list[str]:
    sample = rows[:: 1 + len(rows) // _SAMPLE_ROWS]
    median = np.median(sample, axis=0)
    limit = _FAR_FACTOR * np.quantile(np.abs(sample - median), _USUAL_SHARE, axis=0)
    furthest = np.maximum(rows.max(axis=0) - median, median - rows.min(axis=0))
    notes: list[str] = []
    for at in np.flatnonzero((furthest > limit) & (limit > 0)).tolist():
        far = np.flatnonzero(np.abs(rows[:, at] - median[at]) > limit[at])
        if len(far) <= _MOST_REPORTED:
            notes += [
                f"On line {lines[row]:,}, {rows[row, at]:g} in the column {quoted(columns[at])} "
                "lies far from all the others: if it stands for a missing value, empty that cell."
                for row in far
            ]
    return notes[:_MOST_REPORTED]
