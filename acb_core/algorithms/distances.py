"""Estimates of the squared distance between arms' true means."""

import numpy as np

from acb_core.bandits.bandit import Bandit, Purpose
from acb_core.support.arrays import Floats, Ints


def measure(bandit: Bandit, arms: Ints, pulls: int, copies: int, purpose: Purpose) -> Floats:
    """`copies` independent means of `pulls` pulls of each arm: (arms, copies, width)."""
    return bandit.means(arms.repeat(copies), pulls, purpose).reshape(len(arms), copies, -1)


def estimated_distances(left: Floats, right: Floats) -> Floats:
    """⟨x − y, x′ − y′⟩ between two sets of measurements: (left, right).

    With two copies this is the paper's unbiased estimate. With one it is ‖x − y‖².
    """
    if len(left) == 1:
        apart = left - right
        return np.asarray(np.vecdot(apart[:, 0], apart[:, -1]))[None]
    left, right = left - right[0], right - right[0]  # keeps the expansion below accurate
    x, x2, y, y2 = left[:, 0], left[:, -1], right[:, 0], right[:, -1]
    cross = 2 * x @ y.T if left.shape[1] == 1 else x @ y2.T + x2 @ y.T
    return np.asarray(np.vecdot(x, x2)[:, None] + np.vecdot(y, y2) - cross)


def difference_lengths(left: Floats, right: Floats) -> tuple[float, ...]:
    """The length of each factor of one estimate, from two measurements (copies, width)."""
    return tuple(np.linalg.norm(left - right, axis=1).tolist())


def squared_distances(left: Floats, right: Floats) -> Floats:
    """‖x − y‖² between two sets of points: (left, right)."""
    return np.maximum(estimated_distances(left[:, None], right[:, None]), 0)
