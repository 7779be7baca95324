"""Arms measured by a user's own function."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from acb_core.bandits.bandit import Bandit
from acb_core.support.arrays import Floats, Ints
from acb_core.support.errors import InputError

Pull = Callable[[int, int], ArrayLike]

MOST_VALUES_A_CALL = 2**20
LARGEST_VALUE = 1e100
"""Squared distances between larger values would overflow."""


class FunctionBandit(Bandit):
    """Asks `pull(arm, n)` for observations, in pieces of bounded size, and checks each."""

    def __init__(
        self, pull: Pull, n_arms: int, dim: int, on_rows: Callable[[int, Floats], None]
    ) -> None:
        super().__init__(n_arms, dim)
        self._pull, self._on_rows = pull, on_rows

    def _draw(self, arms: Ints, counts: Ints) -> Floats:
        piece = max(1, MOST_VALUES_A_CALL // self.dim)
        totals = np.zeros((len(arms), self.dim))
        for total, arm, count in zip(totals, arms.tolist(), counts.tolist(), strict=True):
            for start in range(0, count, piece):
                total += self._observe(arm, min(piece, count - start)).sum(axis=0)
        return totals / counts[:, None]

    def _observe(self, arm: int, n: int) -> Floats:
        answer = self._pull(arm, n)
        said = f"For arm {arm}, pull({arm}, {n}) returned"
        try:
            if np.ma.is_masked(answer) or np.iscomplexobj(answer):
                raise TypeError
            values = np.asarray(answer, dtype=np.float64)
        except (TypeError, ValueError):
            raise InputError(f"{said} something other than an array of real numbers.") from None
        if values.shape != (n, self.dim):
            raise InputError(f"{said} shape {values.shape}, but it must be {(n, self.dim)}.")
        largest = np.abs(values).max()
        if not largest <= LARGEST_VALUE:
            found = "a NaN" if np.isnan(largest) else "an infinity or a value too large to square"
            raise InputError(f"{said} {found}, but every value must be finite.")
        self._on_rows(arm, values)
        return values
