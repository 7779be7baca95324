"""The inner products of the arms' means when all arms are pulled equally, with Δ = σ = 1.

After T pulls of each arm, multiply the inner products by T/√d. As d grows, the entry of two arms
becomes s·[they are in one group] + a standard normal, with the *signal* s = T/(2√d). So one N × N
matrix can stand for a run in millions of dimensions. `Simulated` makes it from real pulls.
"""

from math import sqrt
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from acb_core.bandits.rotated import RotatedGaussian
from acb_core.problems.problem import Problem
from acb_core.support.arrays import Ints

Gram = NDArray[np.float32]
"""(N, N), symmetric, with zeros on its diagonal."""

_ROWS_AT_ONCE = 512


def pulls_per_arm(problem: Problem, signal: float) -> int:
    return round(2 * signal * sqrt(problem.dim))


def _shuffled_groups(problem: Problem, rng: np.random.Generator) -> Ints:
    return rng.permutation(problem.n_arms) % problem.n_groups


class Draw(Protocol):
    """One draw of the groups and of the noise, which can be seen at any signal."""

    truth: Ints

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None: ...

    def gram(self, signal: float) -> Gram:
        """The next call may overwrite the matrix."""


class Shortcut:
    """The limit of very large d."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.truth = _shuffled_groups(problem, rng)
        self._gram = _symmetric_noise(problem.n_arms, rng)
        members = np.argsort(self.truth).reshape(problem.n_groups, -1)
        self._within = members[:, :, None], members[:, None, :]
        self._noise_within = self._gram[self._within]

    def gram(self, signal: float) -> Gram:
        self._gram[self._within] = self._noise_within + signal
        np.fill_diagonal(self._gram, 0)
        return self._gram


def _symmetric_noise(size: int, rng: np.random.Generator) -> Gram:
    """It is filled in strips, so that no second matrix of this size is needed."""
    noise = np.empty((size, size), dtype=np.float32)
    for start in range(0, size, _ROWS_AT_ONCE):
        stop = min(start + _ROWS_AT_ONCE, size)
        strip = rng.standard_normal((stop - start, stop), dtype=np.float32)
        corner = np.tril(strip[:, start:], -1)
        strip[:, start:] = corner + corner.T
        noise[start:stop, :stop], noise[:stop, start:stop] = strip, strip.T
    return noise


class Simulated:
    """The means of real pulls in d dimensions, from the simulator that every other run uses."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.truth = _shuffled_groups(problem, rng)
        self._problem, self._seed = problem, int(rng.integers(2**63))

    def gram(self, signal: float) -> Gram:
        problem, pulls = self._problem, pulls_per_arm(self._problem, signal)
        centres = np.eye(problem.n_groups) / sqrt(2)
        same_noise = np.random.default_rng(self._seed)
        bandit = RotatedGaussian(centres, self.truth, problem.dim, 1, same_noise)
        means = bandit.means(np.arange(problem.n_arms), pulls, "survey").astype(np.float32)
        gram: Gram = means @ means.T * np.float32(pulls / sqrt(problem.dim))
        np.fill_diagonal(gram, 0)
        return gram
