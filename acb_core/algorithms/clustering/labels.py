"""Matches the groups of two labellings."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from acb_core.support.arrays import Ints


def renumbered(labels: Ints, like: Ints) -> Ints:
    """`labels` with its groups renumbered to agree best with `like`, where that is not −1."""
    size, known = max(labels.max(), like.max()) + 1, like >= 0
    overlap = np.zeros((size, size))
    np.add.at(overlap, (labels[known], like[known]), 1)
    return np.asarray(linear_sum_assignment(-overlap)[1][labels])
