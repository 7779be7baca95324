"""What repeated measurements say about each arm's mean and about the noise."""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt

import numpy as np
from scipy.sparse import csr_array
from scipy.special import chdtri

from acb_core.algorithms.discover.intervals import Samples
from acb_core.measurements.certificate import Doubt
from acb_core.problems import parameters
from acb_core.support.arrays import ROUNDING_ERROR, Floats, Ints
from acb_core.support.errors import InputError
from acb_core.support.linalg import top_eigenvalue
from acb_core.support.phrases import number

_ROUNDING = 1e-26
"""A scatter below this share of the squared values is rounding error, and not noise."""
_CONFIDENCE = 0.95
"""The confidence level of the margin that an estimate of σ gets for having few repeats."""
_NOISIER_ALARM = 0.01
"""The chance that some item is taken to be noisier than the rest, when none is."""
_LEAST_NOISE = 1e-3
"""A column counts as having no noise if its noise is below this share of its spread."""


def item_means(rows: Floats, items: Ints) -> Floats:
    members = csr_array((np.ones(len(items)), (items, np.arange(len(items)))))
    return np.asarray(members @ rows / np.bincount(items)[:, None])


@dataclass(frozen=True)
class Residuals:
    """Rows minus their own arm's mean. They show how the noise is shared among directions."""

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

    def of_arms(self, kept: Ints) -> "Residuals":
        mask = np.isin(self.arms, kept)
        return Residuals(self.rows[mask], self.arms[mask])

    @cached_property
    def freedom(self) -> int:
        """The degrees of freedom: the number of rows, not counting each arm's first."""
        return len(self.arms) - len(np.unique(self.arms))

    @cached_property
    def column_noise(self) -> Floats:
        """(d,): each column's standard deviation between repeats."""
        squares = np.einsum("ij,ij->j", self.rows, self.rows)
        return np.asarray(np.sqrt(squares / max(self.freedom, 1)))

    @cached_property
    def largest_variance(self) -> float:
        """The sample variance along the direction where it is largest."""
        return top_eigenvalue(self.rows) / max(self.freedom, 1)

    @cached_property
    def mean_variance(self) -> float:
        """The sample variance, averaged over the columns."""
        return float(np.vdot(self.rows, self.rows) / max(self.freedom, 1) / self.rows.shape[1])

    @cached_property
    def sigma(self) -> float:
        """An estimate of σ that is too high rather than too low.

        With many columns and few repeats, the top eigenvalue of the sample covariance is far too
        large. This corrects it as in the model of one spike over isotropic noise (Baik and
        Silverstein). It takes the largest spike that fits, and adds a margin for few repeats.
        """
        ratio, mean = (self.rows.shape[1] - 1) / self.freedom, self.mean_variance
        top = max(self.largest_variance, mean * (1 + sqrt(ratio)) ** 2)
        middle = (top + mean * (1 - ratio)) / 2
        spike = min(middle + sqrt(max(middle**2 - top * mean, 0)), self.largest_variance)
        return sqrt(spike * self.freedom / chdtri(self.freedom, _CONFIDENCE))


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
    """For a table, those of all rows. For a function, those of the first few rows."""

    @classmethod
    def of(cls, rows: Floats, items: Ints) -> "Repeats":
        residuals = Residuals.of(rows, items)
        scatter = np.bincount(items, np.vecdot(residuals.rows, residuals.rows))
        counts = np.bincount(items).astype(np.float64)
        return cls(counts, item_means(rows, items), scatter.astype(np.float64), residuals)

    @property
    def samples(self) -> Samples:
        return Samples(self.counts.astype(np.int64), self.means, self.scatter)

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
        """Each item is judged by itself, so that one huge value cannot hide the others' noise."""
        sizes = self.counts * np.vecdot(self.means, self.means)
        return bool((self.scatter <= _ROUNDING * np.maximum(sizes, np.median(sizes))).all())

    @property
    def sigma(self) -> float:
        """An estimate of σ. It must bound every item's noise, so a noisier item sets it."""
        freedom = self.freedom * self.width
        pooled = self.scatter.sum() / freedom.sum()
        noisier = self.scatter > pooled * chdtri(
            np.maximum(freedom, 1), _NOISIER_ALARM / len(freedom)
        )
        ratio = np.max(self.scatter[noisier] / freedom[noisier] / pooled, initial=1)
        return self.residuals.sigma * sqrt(ratio)

    def directions(self, sigma: float) -> float:
        """At least this many directions share the noise, if none has more than `sigma`."""
        return min(max(self.noise / sigma**2, 1), self.width)


def in_noise_units(rows: Floats, items: Ints) -> Floats:
    """Divides each column by its own noise, so that a very noisy one does not hide the others.

    A column with no noise is divided by its spread, so that it weighs no more than a noisy one.
    """
    noise, spread = Residuals.of(rows, items).column_noise, rows.std(axis=0)
    scale = np.where(noise > _LEAST_NOISE * spread, noise, spread)
    return np.asarray(rows / np.where(spread > ROUNDING_ERROR * np.abs(rows[0]), scale, np.inf))


def estimated_sigma(repeats: Repeats, further: str = "") -> tuple[float | None, Doubt]:
    """An estimate of σ, and what it means for the guarantee. `further` ends that sentence."""
    if not repeats.freedom.any():
        return None, Doubt("estimate", "No item was measured twice, so σ cannot be estimated.")
    if repeats.noiseless:
        raise InputError("Each item's rows are all the same, so σ cannot be estimated: give it.")
    sigma = parameters.SIGMA.check(repeats.sigma)
    return sigma, Doubt(
        "estimate",
        f"σ = {number(sigma)} is a cautious estimate from the repeats, so the guarantee is "
        "approximate. For a strict one, give a σ that you know from other measurements."
        + (further and f" {further}"),
    )
