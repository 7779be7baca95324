"""The least budget at which equal pulls give the exact groups, except in a share δ of the draws."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from math import log, sqrt
from typing import Literal

import numpy as np

from acb_core.algorithms.clustering.labels import renumbered
from acb_core.experiments.computation_gap import clusterers
from acb_core.experiments.computation_gap.draws import Draw, Gram, Shortcut, pulls_per_arm
from acb_core.problems.problem import Problem
from acb_core.runs.result import same_partition
from acb_core.support.arrays import Ints

Clusterer = Literal["told", "spectral", "gibbs"]
"""The first gives each arm the group that fits it best, told the group of every other arm."""

LEAST_SIGNAL, STEP = 0.3, 1.03
"""The budgets that are tried are numbered by *level*. Level j has the signal 0.3 × 1.03ʲ."""
_HIGHEST_LEVEL = 140
"""Here single entries show the groups, so only a broken clusterer still fails."""


def signal_at(level: int) -> float:
    return LEAST_SIGNAL * STEP**level


def least_level(
    draws: Iterable[Callable[[int], bool]], rank: int, lowest: int, guess: int = 0
) -> int:
    """The `rank`-th highest of the levels that the draws need, but at least `lowest`.

    Each draw says whether it works at a level. Among n draws, a further draw needs more than this
    with probability at most rank/(n+1). A draw that works at the level so far is tried only once.
    `guess` is a level that is likely to fail. It only saves time.
    """
    highest = [lowest] * rank
    for works in draws:
        levels = (guess, highest[0]) if guess > highest[0] else (highest[0],)
        if (fails := _first_that_fails(works, levels)) is not None:
            highest = sorted([*highest[1:], _first_level_that_works(works, fails)])
        del works  # so that two large draws are never in memory together
    return highest[0]


def _first_that_fails(works: Callable[[int], bool], levels: Iterable[int]) -> int | None:
    return next((level for level in levels if not works(level)), None)


def _first_level_that_works(works: Callable[[int], bool], fails: int) -> int:
    """Climb in growing steps, and then bisect."""
    step = 2
    while not works(fails + step):
        fails, step = fails + step, 2 * step
        if fails > _HIGHEST_LEVEL:
            raise RuntimeError("The clusterer fails even where the groups are plain to see.")
    enough = fails + step
    while enough - fails > 1:
        middle = (fails + enough) // 2
        fails, enough = (fails, middle) if works(middle) else (middle, enough)
    return enough


@dataclass(frozen=True)
class Inside:
    """Draws at a budget halfway between what a clusterer needs and what "told" needs."""

    pulls: int
    draws: int
    told_right: int
    found_right: int
    truth_fits_better: int
    """The draws in which the true groups have a better k-means objective than those found."""
    arms_right: float
    """The mean share of the arms that the clusterer placed right."""


@dataclass(frozen=True)
class EqualPulls:
    """One problem. Every clusterer meets the same draws of it."""

    problem: Problem
    n_draws: int
    """δ × (n_draws + 1) must be a whole number."""
    seed: int
    source: type[Draw] = Shortcut

    def pulls(self, level: int) -> int:
        return self.problem.n_arms * pulls_per_arm(self.problem, signal_at(level))

    def level(self, clusterer: Clusterer, lowest: int = 0) -> int:
        """The clusterers end with the step that "told" makes, so they can start from its level."""
        rank = round(self.problem.delta * (self.n_draws + 1))
        # Under this signal, the groups' eigenvalues are lost among those of the noise.
        threshold = self.problem.n_groups / sqrt(self.problem.n_arms)
        guess = int(log(threshold / LEAST_SIGNAL, STEP)) if clusterer == "spectral" else 0
        return least_level(self.tests(clusterer, range(self.n_draws)), rank, lowest, guess)

    def tests(self, clusterer: Clusterer, indices: range) -> Iterator[Callable[[int], bool]]:
        """For each draw, whether the clusterer finds its exact groups at a level."""
        return (partial(self._works, clusterer, index, self._draw(index)) for index in indices)

    def inside(self, clusterer: Clusterer, level: int, n_draws: int) -> Inside:
        """On further draws, which the search has not seen."""
        indices = range(self.n_draws, self.n_draws + n_draws)
        told, found, better, share = np.sum(
            [self._compare(clusterer, level, index) for index in indices], axis=0
        )
        counts = round(told), round(found), round(better)
        return Inside(self.pulls(level), n_draws, *counts, round(float(share) / n_draws, 4))

    def _compare(self, clusterer: Clusterer, level: int, index: int) -> tuple[float, ...]:
        draw, n_groups = self._draw(index), self.problem.n_groups
        gram, truth = draw.gram(signal_at(level)), draw.truth
        found = self._labels(clusterer, index, gram, truth)
        right = same_partition(found, truth)
        fits = [clusterers.fit(gram, labels, n_groups) for labels in (truth, found)]
        return (
            same_partition(self._labels("told", index, gram, truth), truth),
            right,
            not right and fits[0] > fits[1],
            float(np.mean(renumbered(found, truth) == truth)),
        )

    def _draw(self, index: int) -> Draw:
        return self.source(self.problem, self._rng(index, 0))

    def _rng(self, index: int, use: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.problem.n_groups, index, use])

    def _works(self, clusterer: Clusterer, index: int, draw: Draw, level: int) -> bool:
        labels = self._labels(clusterer, index, draw.gram(signal_at(level)), draw.truth)
        return same_partition(labels, draw.truth)

    def _labels(self, clusterer: Clusterer, index: int, gram: Gram, truth: Ints) -> Ints:
        if clusterer == "told":
            return clusterers.reassign(gram, truth, self.problem.n_groups)
        find = {"spectral": clusterers.spectral, "gibbs": clusterers.gibbs}[clusterer]
        return find(gram, self.problem.n_groups, self._rng(index, 1))
