"""Keeps what the checks need from the calls of a user's function, in bounded memory."""

import numpy as np

from acb_core.measurements.repeats import Repeats, Residuals
from acb_core.support.arrays import Floats, Ints

MOST_MEAN_VALUES = 2**24
"""If the arms' means would hold more values, columns are summed in bundles. This weakens checks."""
SAMPLE_ARMS, SAMPLE_PULLS, SAMPLE_VALUES, LEAST_SAMPLE = 64, 32, 2**22, 4
"""Limits on the sample of first rows that is kept, to look for a direction noisier than σ."""
PULLS_PER_ARM_WITHOUT_SIGMA = 128
"""The limit on an arm's rows in that sample, when it is taken from all the arms."""


class Calls:
    """Give it the rows of each call, in order. Its arrays have one entry per arm."""

    def __init__(self, n_arms: int, dim: int, sample_all: bool = False) -> None:
        width = min(dim, MOST_MEAN_VALUES // n_arms)
        self._dim, self._bundles = dim, np.arange(width) * dim // width
        self._signs = np.random.default_rng(0).choice([-1.0, 1.0], dim if width < dim else 0)
        room = max(SAMPLE_VALUES // dim, LEAST_SAMPLE)
        self._sample_pulls = min(SAMPLE_PULLS, room)
        self._sample_arms = min(SAMPLE_ARMS, room // self._sample_pulls)
        if sample_all:
            self._sample_arms = min(n_arms, max(room // LEAST_SAMPLE, 1))
            self._sample_pulls = min(PULLS_PER_ARM_WITHOUT_SIGMA, room // self._sample_arms)
        self._sample: dict[int, list[Floats]] = {}
        self._first_rows: dict[int, int] = {}
        self._means = np.zeros((n_arms, width))

        self.pulls, self.n_calls = np.zeros(n_arms), np.zeros(n_arms)
        self.within = np.zeros(n_arms)
        """The scatter of rows around their own call's mean."""
        self.between = np.zeros(n_arms)
        """The scatter of the calls' means around their arm's."""
        self.fourth_powers = 0.0
        """The sum of ‖noise‖⁴ within calls, which shows how heavy the tails of the noise are."""
        self.lagged = self.lagged_squares = 0.0
        """Sums of the products of neighbouring rows' noise, centred, and of their squares."""
        self.same_start = 0
        """How many calls began with the same row as the arm's previous call."""
        self.same_neighbour = 0
        """How many rows were equal to the row before them."""

    def add(self, arm: int, rows: Floats) -> None:
        self._keep(arm, rows)
        self._count_copies(arm, rows)
        rows, n = self._bundled(rows), len(rows)
        mean = rows.mean(axis=0)
        if n > 1:
            self._add_noise(arm, rows - mean)
        shift, share = mean - self._means[arm], n / (self.pulls[arm] + n)
        self.between[arm] += self.pulls[arm] * share * (shift @ shift)
        self._means[arm] += share * shift
        self.pulls[arm] += n
        self.n_calls[arm] += 1

    @property
    def sample(self) -> tuple[Floats, Ints]:
        """Some of the first rows, and the arm of each."""
        rows = np.reshape([row for own in self._sample.values() for row in own], (-1, self._dim))
        arms = np.array([arm for arm, own in self._sample.items() for _ in own], dtype=np.int64)
        return rows, arms

    @property
    def repeats(self) -> Repeats:
        scatter = self.within + self.between
        return Repeats(self.pulls, self._means, scatter, Residuals.of(*self.sample))

    def _keep(self, arm: int, rows: Floats) -> None:
        if arm in self._sample or len(self._sample) < self._sample_arms:
            own = self._sample.setdefault(arm, [])
            own.extend(rows[: self._sample_pulls - len(own)].copy())

    def _count_copies(self, arm: int, rows: Floats) -> None:
        first = hash(rows[0].tobytes())
        self.same_start += self._first_rows.get(arm) == first
        self._first_rows[arm] = first
        self.same_neighbour += int((rows[1:] == rows[:-1]).all(axis=1).sum())

    def _bundled(self, rows: Floats) -> Floats:
        """An orthogonal projection, so σ still bounds the noise, and isotropic noise stays so."""
        if not len(self._signs):
            return rows
        sizes = np.diff(self._bundles, append=self._dim)
        return np.asarray(np.add.reduceat(rows * self._signs, self._bundles, 1) / np.sqrt(sizes))

    def _add_noise(self, arm: int, noise: Floats) -> None:
        n, lengths = len(noise), np.vecdot(noise, noise)
        products = np.vecdot(noise[1:], noise[:-1]) + lengths.sum() / (n * (n - 1))
        self.within[arm] += lengths.sum()
        self.lagged += products.sum()
        with np.errstate(over="ignore"):  # an infinite sum only turns off its own check
            self.fourth_powers += lengths @ lengths * n / (n - 1)
            self.lagged_squares += products @ products
