"""Arms whose measurements are still coming in."""

from collections.abc import Sequence

import numpy as np

from acb_core.bandits.bandit import Bandit
from acb_core.support.arrays import Floats, Ints


class InOrderBandit(Bandit):
    """Hands out each item's rows in the order in which they were measured.

    It hides how many rows there are, so adding rows never changes the earlier requests.
    """

    def __init__(self, rows: Sequence[Floats]) -> None:
        super().__init__(len(rows), rows[0].shape[1])
        self._rows = rows
        self.short: Ints = np.zeros(len(rows), dtype=np.int64)
        """(N,): the rows that the last round lacked."""

    def lacking(self, counts: Ints) -> Ints:
        self.short = np.maximum(self.pulls + counts - [len(own) for own in self._rows], 0)
        return np.asarray(self.short)

    def _next(self, arm: int, count: int) -> Floats:
        return self._rows[arm][self.pulls[arm] : self.pulls[arm] + count]

    def _draw(self, arms: Ints, counts: Ints) -> Floats:
        means = [
            self._next(arm, count).mean(axis=0) for arm, count in zip(arms, counts, strict=True)
        ]
        return np.reshape(means, (len(arms), self.dim))

    def _draw_rows(self, arms: Ints, count: int) -> Floats:
        return np.reshape([self._next(arm, count) for arm in arms], (len(arms), count, self.dim))
