"""Arms measured by a user's own function."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from acb_core.bandits.bandit import Bandit
from acb_core.support.arrays import LARGEST_VALUE, Floats, Ints
from acb_core.support.errors import InputError

Pull = Callable[[int, int], ArrayLike]

MOST_VALUES_A_CALL = 2**20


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

    def _draw_rows(self, arms: Ints, count: int) -> Floats:
        rows = [self._observe(arm, count).copy() for arm in arms.tolist()]
        return np.reshape(rows, (len(arms), count, self.dim))

    def _observe(self, arm: int, n: int) -> Floats:
        values = observed(self._pull, arm, n, self.dim)
        self._on_rows(arm, values)
        return values


def observed(pull: Pull, arm: int, n: int, dim: int) -> Floats:
    return checked_rows(pull(arm, n), f"For arm {arm}, pull({arm}, {n}) returned", n, dim)


def checked_rows(answer: ArrayLike, said: str, n: int | None, dim: int | None) -> Floats:
    """`answer` as (n, dim), where None takes any size. `said` begins the sentence of a refusal."""
    try:
        if np.ma.is_masked(answer) or np.iscomplexobj(answer):
            raise TypeError
        values = np.asarray(answer, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{said} something other than an array of real numbers.") from None
    if values.ndim == 1 and dim == 1:
        values = values[:, None]
    if (
        values.ndim != 2
        or not values.size
        or values.shape != (n or len(values), dim or values.shape[1])
    ):
        raise InputError(f"{said} shape {values.shape}, but it must be ({n or 'n'}, {dim or 'd'}).")
    largest = np.abs(values).max()
    if not largest <= LARGEST_VALUE:
        found = "a NaN" if np.isnan(largest) else "an infinity or a value too large to square"
        raise InputError(f"{said} {found}, but every value must be finite.")
    return values
