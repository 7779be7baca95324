"""What repeated measurements say about each arm's mean and about the noise."""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt

import numpy as np
from scipy.sparse import csr_array
from scipy.special import chdtri

from acb_core.support.arrays import Floats, Ints
from acb_core.support.linalg import top_eigenvalue

_ROUNDING = 1e-26
"""A scatter under this share of the squared values is the arithmetic's, not the noise's."""


def item_means(rows: Floats, items: Ints) -> Floats:
    members = csr_array((np.ones(len(items)), (items, np.arange(len(items)))))
    return np.asarray(members @ rows / np.bincount(items)[:, None])


@dataclass(frozen=True)
class Residuals:
    """Rows less their own arm's mean. They show how the noise is shared among directions."""

    rows: Floats
    """(n, d)."""
    arms: Ints
    """(n,)."""

    @classmethod
    def of(cls, rows: Floats, arms: Ints) -> "Residuals":
        if not len(rows):
            return cls(rows, arms)
        codes = np.unique(arms, return_inverse=True)[1]
        residuals = item_means(rows, codes)[codes]
        residuals -= rows
        return cls(residuals, arms)

    def where(self, kept: Ints) -> "Residuals":
        """Those of some arms."""
        mask = np.isin(self.arms, kept)
        return Residuals(self.rows[mask], self.arms[mask])

    @cached_property
    def freedom(self) -> int:
        """Rows beyond each arm's first; only they say anything of the noise."""
        return len(self.arms) - len(np.unique(self.arms))

    @cached_property
    def loudest(self) -> float:
        """The sample variance along the direction where it is largest."""
        return top_eigenvalue(self.rows) / max(self.freedom, 1)

    @cached_property
    def even(self) -> float:
        """The sample variance, averaged over the columns."""
        return float(np.vdot(self.rows, self.rows) / max(self.freedom, 1) / self.rows.shape[1])

    @cached_property
    def sigma(self) -> float:
        """An estimate of σ, on the safe side.

        With many columns and few repeats, the top eigenvalue of the sample covariance is far too
        large. This undoes that inflation as for one spike over even noise (Baik and Silverstein),
        keeps the largest spike that could hide in it, and adds a margin for few repeats.
        """
        ratio = (self.rows.shape[1] - 1) / self.freedom
        top = max(self.loudest, self.even * (1 + sqrt(ratio)) ** 2)
        middle = (top + self.even * (1 - ratio)) / 2
        spike = middle + sqrt(max(middle**2 - top * self.even, 0))
        return sqrt(min(spike, self.loudest) * self.freedom / chdtri(self.freedom, 0.95))


@dataclass(frozen=True)
class Repeats:
    """All the measurements of each arm, split into their mean and the scatter around it."""

    counts: Floats
    """(N,)."""
    means: Floats
    """(N, width)."""
    scatter: Floats
    """(N,): the sum of squared distances from an arm's rows to their mean."""
    residuals: Residuals
    """Of all the rows of a table; of a function's, the first few."""

    @classmethod
    def of(cls, rows: Floats, items: Ints) -> "Repeats":
        residuals = Residuals.of(rows, items)
        scatter = np.bincount(items, np.vecdot(residuals.rows, residuals.rows))
        counts = np.bincount(items).astype(np.float64)
        return cls(counts, item_means(rows, items), scatter.astype(np.float64), residuals)

    @property
    def width(self) -> int:
        return int(self.means.shape[1])

    @property
    def freedom(self) -> Floats:
        """(N,)."""
        return np.maximum(self.counts - 1, 0)

    @property
    def noise(self) -> float:
        """The mean squared length of one pull's noise."""
        return float(self.scatter.sum() / max(self.freedom.sum(), 1))

    @property
    def noiseless(self) -> bool:
        size = self.counts @ np.vecdot(self.means, self.means)
        return bool(self.scatter.sum() <= _ROUNDING * size)

    def directions(self, sigma: float) -> float:
        """At least this many directions share the noise, if none has more than `sigma`."""
        return min(max(self.noise / sigma**2, 1), self.width)
