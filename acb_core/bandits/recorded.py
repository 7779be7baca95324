"""Arms whose measurements were all taken beforehand."""

import numpy as np

from acb_core.bandits.bandit import Bandit, BudgetExhaustedError
from acb_core.support.arrays import Floats, Ints


class RecordedBandit(Bandit):
    """Hands out each item's rows, none twice.

    The order is random, because a file sorted by value would make later rows depend on earlier.
    """

    def __init__(self, rows: Floats, items: Ints, rng: np.random.Generator) -> None:
        supply = np.bincount(items)
        super().__init__(len(supply), rows.shape[1])
        self.supply = supply
        self._rows = rows
        by_item = np.argsort(items, kind="stable")
        self._unused = [rng.permutation(own) for own in np.split(by_item, supply.cumsum()[:-1])]

    def _draw_rows(self, arms: Ints, count: int) -> Floats:
        if count > min((len(self._unused[arm]) for arm in arms), default=count):
            raise BudgetExhaustedError
        return super()._draw_rows(arms, count)

    def _draw(self, arms: Ints, counts: Ints) -> Floats:
        means = np.empty((len(arms), self.dim))
        for mean, arm, count in zip(means, arms, counts, strict=True):
            unused = self._unused[arm]
            if count > len(unused):
                raise IndexError(f"item {arm} has {len(unused)} rows left, not {count}")
            mean[:] = self._rows[unused[:count]].mean(axis=0)
            self._unused[arm] = unused[count:]
        return means
