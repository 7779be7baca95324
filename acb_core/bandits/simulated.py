"""Instances of a problem. Each draws the mean of n pulls at once, in a time independent of n."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from acb_core.bandits.bandit import Bandit
from acb_core.bandits.rotated import RotatedGaussian
from acb_core.problems import layouts
from acb_core.problems.problem import Problem
from acb_core.support.arrays import Floats, Ints

QUIETEST = 0.2
"""Anisotropic noise falls geometrically from σ on the first coordinate to this share of it."""
_MOST_WEIGHTS = 2**22
"""The most counts, one per arm and row, that resampling holds in memory at once."""


@dataclass(frozen=True)
class Instance:
    """One draw of a problem's hidden truth."""

    problem: Problem
    centres: Floats
    """(K, at most d): the leading coordinates of each group's mean."""
    truth: Ints
    """(N,): each arm's group."""

    @classmethod
    def draw(cls, problem: Problem, rng: np.random.Generator) -> "Instance":
        groups = np.repeat(np.arange(problem.n_groups), problem.group_sizes)
        return cls(problem, layouts.centres(problem, rng), rng.permutation(groups))

    def bandit(self, rng: np.random.Generator, in_columns: bool = False) -> Bandit:
        """With `in_columns`, means keep the problem's own d coordinates."""
        problem = self.problem
        if problem.isotropic_gaussian and not in_columns:
            return RotatedGaussian(self.centres, self.truth, problem.dim, problem.sigma, rng)
        if problem.data and problem.noise == "rows":
            return ResampledRows(problem.data.rows, self.truth, rng)
        return CoordinateNoise(self, rng)


class CoordinateNoise(Bandit):
    """Independent noise on each of the d coordinates: bounded, or Gaussian of any scales."""

    def __init__(self, instance: Instance, rng: np.random.Generator) -> None:
        problem = instance.problem
        super().__init__(problem.n_arms, problem.dim)
        self._instance, self._rng = instance, rng
        quietest = QUIETEST if problem.noise == "anisotropic" else 1
        self._scales = problem.sigma * np.geomspace(1, quietest, problem.dim)

    def _draw(self, arms: Ints, counts: Ints) -> Floats:
        shape, n = (len(arms), self.dim), counts[:, None]
        means: Floats
        if self._instance.problem.noise == "bounded":
            heads = self._rng.binomial(n, 0.5, shape)
            means = (heads - (n - heads)) / n
        else:
            means = self._rng.standard_normal(shape) / np.sqrt(n)
        means *= self._scales
        centres = self._instance.centres
        means[:, : centres.shape[1]] += centres[self._instance.truth[arms]]
        return means

    def _draw_with_scatter(self, arms: Ints, counts: Ints) -> tuple[Floats, Floats]:
        means, centres = self._draw(arms, counts), self._instance.centres
        if self._instance.problem.noise == "bounded":  # each square is σ², so the mean fixes it
            noise = means.copy()
            noise[:, : centres.shape[1]] -= centres[self._instance.truth[arms]]
            return means, counts * np.maximum(self._scales**2 - noise**2, 0).sum(axis=1)
        squares = 2 * self._rng.standard_gamma((counts[:, None] - 1) / 2, means.shape)
        return means, squares @ self._scales**2


class ResampledRows(Bandit):
    """A pull is one row of the arm's class, drawn with replacement."""

    def __init__(self, rows: tuple[Floats, ...], truth: Ints, rng: np.random.Generator) -> None:
        super().__init__(len(truth), rows[0].shape[1])
        self._rows, self._truth, self._rng = rows, truth, rng

    def _draw(self, arms: Ints, counts: Ints) -> Floats:
        means, groups = np.empty((len(arms), self.dim)), self._truth[arms]
        for group in np.unique(groups):
            rows, members = self._rows[group], np.flatnonzero(groups == group)
            for part in np.array_split(members, 1 + len(members) * len(rows) // _MOST_WEIGHTS):
                means[part] = self._totals(rows, counts[part]) / counts[part, None]
        return means

    def _totals(self, rows: Floats, counts: Ints) -> Floats:
        """Sums of resampled rows. Few pulls are drawn one by one, and many as a count per row."""
        if counts.max(initial=0) > len(rows):
            return self._rng.multinomial(counts, np.full(len(rows), 1 / len(rows))) @ rows
        picks = self._rng.integers(len(rows), size=counts.sum())
        starts = np.concatenate([[0], counts.cumsum()])
        weights = csr_array((np.ones(len(picks)), picks, starts), shape=(len(counts), len(rows)))
        return np.asarray(weights @ rows)
