"""The hardness D* of one instance (Yang, Zhong and Tan, JMLR 2024, Proposition 7)."""

from dataclasses import dataclass

import numpy as np

from acb_core.support.arrays import Floats, Ints

_MOST_STEPS = 20_000


@dataclass(frozen=True)
class Hardness:
    value: float
    """D*, approached from below, so that a lower bound built on it stays valid."""
    shares: Floats
    """(K,): the share of the pulls that each group gets at the optimum."""


def hardness(distances: Floats, sizes: Ints, tolerance: float = 1e-7) -> Hardness:
    """2·min_w max_{k≠l} (n_k/w_k + 1/w_l)/D_kl, for squared `distances` D in units of σ².

    Give each pair (k, l) a weight. A formula gives the w that minimises the weighted sum of the
    pairs' terms, and that sum is below the optimum. Each step moves weight to the pairs with the
    largest terms, until the sum is within `tolerance` of the largest term.

    Pairs of one-arm groups count too, since one could merge them and split another group.
    """
    pairs = ~np.eye(len(sizes), dtype=bool)
    closeness = np.divide(1, distances, out=np.zeros_like(distances), where=pairs)
    weights = closeness / closeness.sum()
    for _ in range(_MOST_STEPS):
        load = weights * closeness
        shares = np.sqrt(sizes * load.sum(axis=1) + load.sum(axis=0))
        below = shares.sum() ** 2
        shares /= shares.sum()
        costs = ((sizes / shares)[:, None] + 1 / shares) * closeness
        if costs.max() <= below * (1 + tolerance):
            break
        weights = np.maximum(weights * (costs / below) ** 2, 1e-100 * pairs)
        weights /= weights.sum()
    return Hardness(2 * float(below), shares)
