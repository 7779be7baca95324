"""Isotropic Gaussian noise, at a cost that does not depend on the dimension."""

import math

import numpy as np

from acb_core.bandits.bandit import Bandit
from acb_core.support.arrays import Floats, Ints

_SPARE = 64
"""Columns added at once, so that held vectors are seldom copied."""
_NEVER_ROTATE_BELOW = 512
"""The basis is not rotated while fewer coordinates than this are in use."""
_DIMS_PER_HELD = 8
"""It is rotated only if d is over this many times the number of vectors held."""


def widest(dim: int, n_held: int) -> int:
    """About how wide means get for an algorithm that holds `n_held` vectors, centres included."""
    rotates = dim > _DIMS_PER_HELD * n_held
    return min(dim, _NEVER_ROTATE_BELOW + 3 * n_held) if rotates else dim


class RotatedGaussian(Bandit):
    """Builds a basis as it draws, so that n means need only about n coordinates.

    Isotropic noise has the same distribution in every orthonormal basis. If all vectors so far lie
    in the first u coordinates, a new noise vector is standard normal there. The rest of it defines
    coordinate u+1, where it has length √χ²(d−u). The inner products then have exactly the same
    joint distribution as in all d coordinates.
    """

    def __init__(
        self, centres: Floats, truth: Ints, dim: int, sigma: float, rng: np.random.Generator
    ) -> None:
        super().__init__(len(truth), dim)
        self._centres, self._truth, self._sigma, self._rng = centres, truth, sigma, rng
        self._fixed = self._used = self.width = int(centres.shape[1])

    def reserve(self, n_means: int, held: Floats) -> Floats:
        if min(self.dim, self._used + n_means) > self.width:
            n_held = self._fixed + math.prod(held.shape[:-1])
            crowded = self._used > max(_NEVER_ROTATE_BELOW, 2 * n_held)
            if crowded and self.dim > _DIMS_PER_HELD * n_held:
                held = self._forget_all_but(held)
            self.width = min(self.dim, self._used + max(n_means, _SPARE))
        if held.shape[-1] == self.width:
            return held
        wider = np.zeros((*held.shape[:-1], self.width))
        wider[..., : held.shape[-1]] = held
        return wider

    def _forget_all_but(self, held: Floats) -> Floats:
        """Turn the basis so that `held` fills the fewest coordinates, and free the others."""
        rows = held.reshape(-1, held.shape[-1])
        noise = rows[:, self._fixed : self._used].T
        if self.observer:
            basis, triangle = np.linalg.qr(noise)
            self.observer.rotated(self._fixed, basis)
        else:
            triangle = np.asarray(np.linalg.qr(noise, mode="r"))
        self._used = self._fixed + len(triangle)
        return np.hstack([rows[:, : self._fixed], triangle.T]).reshape(*held.shape[:-1], self._used)

    def _draw(self, arms: Ints, counts: Ints) -> Floats:
        means = self._noise(len(arms))
        means *= (self._sigma / np.sqrt(counts))[:, None]
        means[:, : self._fixed] += self._centres[self._truth[arms]]
        return means

    def _draw_with_scatter(self, arms: Ints, counts: Ints) -> tuple[Floats, Floats]:
        """The scatter is σ² times a χ², and independent of the mean."""
        freedom = self.dim * (counts - 1.0)
        return self._draw(arms, counts), 2 * self._sigma**2 * self._rng.standard_gamma(freedom / 2)

    def _noise(self, n_vectors: int) -> Floats:
        """Standard normal vectors, each of which takes one new coordinate while any are left."""
        used, left = self._used, self.dim - self._used
        if not left:
            return self._rng.standard_normal((n_vectors, self.dim))
        n_new = min(n_vectors, left)
        self._used += n_new
        self.width = max(self.width, self._used)
        noise = np.zeros((n_vectors, self.width))
        for row in range(n_new):
            self._rng.standard_normal(out=noise[row, : used + row])
            noise[row, used + row] = math.sqrt(self._rng.chisquare(left - row))
        if n_new < n_vectors:
            self._rng.standard_normal(out=noise[n_new:])
        return noise
