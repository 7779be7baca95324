"""Arms measured by a user's own function."""

from collections.abc import Callable

import numpy as np

from acb_core.bandits.bandit import MOST_VALUES_AT_ONCE, Bandit
from acb_core.support.arrays import Floats, Ints


class FunctionBandit(Bandit):
    """Asks `pull(arm, n)` for observations, in pieces of bounded size."""

    def __init__(
        self,
        pull: Callable[[int, int], Floats],
        n_arms: int,
        dim: int,
        on_rows: Callable[[int, Floats], None],
    ) -> None:
        super().__init__(n_arms, dim)
        self._pull, self._on_rows = pull, on_rows

    def _draw(self, arms: Ints, counts: Ints) -> Floats:
        piece = max(1, MOST_VALUES_AT_ONCE // self.dim)
        totals = np.zeros((len(arms), self.dim))
        for total, arm, count in zip(totals, arms.tolist(), counts.tolist(), strict=True):
            for start in range(0, count, piece):
                total += self._observe(arm, min(piece, count - start)).sum(axis=0)
        return totals / counts[:, None]

    def _draw_rows(self, arms: Ints, count: int) -> Floats:
        rows = [self._observe(arm, count).copy() for arm in arms.tolist()]
        return np.reshape(rows, (len(arms), count, self.dim))

    def _observe(self, arm: int, n: int) -> Floats:
        values = self._pull(arm, n)
        self._on_rows(arm, values)
        return values
