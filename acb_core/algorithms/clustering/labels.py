"""Matches the groups of two labellings."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from acb_core.support.arrays import Ints


def renumbering(labels: Ints, like: Ints, n_groups: int = 0) -> Ints:
    """For each group of `labels`, the number that agrees best with `like`. Both may hold −1."""
    size = max(labels.max() + 1, like.max() + 1, n_groups)
    known = (labels >= 0) & (like >= 0)
    overlap = np.zeros((size, size))
    np.add.at(overlap, (labels[known], like[known]), 1)
    return np.asarray(linear_sum_assignment(-overlap)[1])


def renumbered(labels: Ints, like: Ints) -> Ints:
    return np.asarray(renumbering(labels, like)[labels])
