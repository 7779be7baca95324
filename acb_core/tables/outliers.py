"""Single cells that lie far from all the others, and may stand for a missing value."""

from collections.abc import Sequence

import numpy as np

from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import quoted

FAR_FACTOR = 20
"""A lone value is pointed out if it lies this many times further off than nine in ten do."""
_SAMPLE_ROWS, _MOST_TOLD = 400, 3


def outlying_cells(rows: Floats, columns: Sequence[str], lines: Ints) -> list[str]:
    sample = rows[:: 1 + len(rows) // _SAMPLE_ROWS]
    middle = np.median(sample, axis=0)
    reach = FAR_FACTOR * np.quantile(np.abs(sample - middle), 0.9, axis=0)
    suspects = (np.maximum(rows.max(axis=0) - middle, middle - rows.min(axis=0)) > reach) & (
        reach > 0
    )
    notes: list[str] = []
    for at in np.flatnonzero(suspects).tolist():
        far = np.flatnonzero(np.abs(rows[:, at] - middle[at]) > reach[at])
        if len(far) <= _MOST_TOLD:
            notes += [
                f"On line {lines[row]:,}, {rows[row, at]:g} in the column {quoted(columns[at])} "
                "lies far from all the others: if it stands for a missing value, empty that cell."
                for row in far
            ]
    return notes[:_MOST_TOLD]
