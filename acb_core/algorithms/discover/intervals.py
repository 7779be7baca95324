"""An interval for the distance between the means of two arms. docs/no-k.md has the proof."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from acb_core.support.arrays import Floats, Ints

GROWTH = 1.25
LADDER: Ints = np.unique(np.round(2 * GROWTH ** np.arange(180))).astype(np.int64)
"""The numbers of pulls, called rungs, at which arms may be compared if the data choose them."""
_HALF_WAY = 14
"""Half of δ goes to the rungs before this one."""
_RUNGS = np.arange(len(LADDER))
SHARES: Floats = _HALF_WAY / ((_HALF_WAY + _RUNGS) * (_HALF_WAY + _RUNGS + 1))
"""Each rung's share of δ. Their sum is under 1."""

_TILTS = np.geomspace(1e-4, 30, 60)
"""The values of 2|λ|v that are tried in Chernoff's bound. Each gives a valid bound."""
_ROUNDING = 1e-12


def rung_below(counts: Ints) -> Ints:
    """The most pulls on the ladder that each count allows; 0 if it is under the first rung."""
    return np.append(0, LADDER)[np.searchsorted(LADDER, counts, side="right")]


def rung_above(counts: Floats | Ints) -> Ints:
    return LADDER[np.minimum(np.searchsorted(LADDER, counts), len(LADDER) - 1)]


@dataclass(frozen=True)
class Samples:
    """What the intervals need of each arm's pulls."""

    counts: Ints
    """(N,)."""
    means: Floats
    """(N, width)."""
    scatter: Floats
    """(N,): the sum of the squared distances from an arm's pulls to their mean."""

    def estimates(self, arm: int) -> Floats:
        """(N,): unbiased estimates T of the squared distances to one arm."""
        counts = self.counts.astype(np.float64)
        noise = self.scatter / np.maximum(counts * (counts - 1), 1)
        plain = cdist(self.means, self.means[arm, None], "sqeuclidean")[:, 0]
        return np.asarray(plain - noise - noise[arm])


@dataclass(frozen=True)
class Intervals:
    """Except with probability `delta`, they all hold at once: for all pairs of the `n_arms` arms,
    and if `on_ladder`, at all pairs of rungs.
    """

    n_arms: int
    dim: int
    sigma: float
    delta: float
    on_ladder: bool = True

    def to_arm(self, samples: Samples, arm: int) -> tuple[Floats, Floats, Floats]:
        """(N,) each: the lower end, the estimate and the upper end of the squared distance."""
        estimates = samples.estimates(arm)
        low, high = self.around(estimates, samples.counts, int(samples.counts[arm]))
        low[arm] = estimates[arm] = high[arm] = 0
        return low, estimates, high

    def around(self, estimates: Floats, counts: Ints, other: int) -> tuple[Floats, Floats]:
        """The intervals from arms with `counts` pulls to one with `other`. Both need two pulls."""
        distinct, at = np.unique(np.maximum(counts, 2), return_inverse=True)
        sizes = distinct[:, None], np.full((len(distinct), 1), max(other, 2))
        rising = _TILTS[_TILTS < 1]
        low = (1 - rising) * (estimates[:, None] - self._margin(*sizes, rising)[at])
        high = (1 + _TILTS) * (estimates[:, None] + self._margin(*sizes, -_TILTS)[at])
        known = (counts > 1) & (other > 1)
        return (
            np.where(known, np.maximum(low.max(axis=1), 0) * (1 - _ROUNDING), 0),
            np.where(known, np.maximum(high.min(axis=1), 0) * (1 + _ROUNDING), np.inf),
        )

    def _margin(self, first: Ints, second: Ints, tilts: Floats) -> Floats:
        """(x + ψ(λ))/|λ| for each pair of sizes and each u = 2λv; infinite where ψ is."""
        variance = 1 / first + 1 / second
        rate = tilts / (2 * variance)
        union = np.log(self.n_arms * (self.n_arms - 1) / self.delta)
        exponent = union - self.dim / 2 * np.log1p(-tilts)
        for size in (first, second):
            if self.on_ladder:
                exponent = exponent - np.log(SHARES[np.searchsorted(LADDER, size)])
            with np.errstate(divide="ignore"):
                logs = np.log1p(np.maximum(2 * rate / size / (size - 1), -1))
            exponent = exponent - self.dim * (size - 1.0) / 2 * logs
        return np.asarray(self.sigma**2 * exponent / np.abs(rate))
