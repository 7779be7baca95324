"""Names for the arrays that pass between modules."""

from math import floor, log10

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

LARGEST_VALUE = 1e100
"""Squared distances between larger values would overflow."""
ROUNDING_ERROR = 1e-12
"""Values that differ by less than this share of their size count as equal."""


def rounded(values: Floats, scale: float = 0) -> list[float]:
    """Short for JSON: with the decimals that give `scale`, or the largest value, four digits."""
    scale = scale or float(np.abs(values).max(initial=0)) or 1
    short: list[float] = values.astype(np.float64).round(3 - floor(log10(scale))).tolist()
    return short
