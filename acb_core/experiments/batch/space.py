"""Means of isotropic Gaussian pulls for many runs at once, in units of σ.

As in `RotatedGaussian`, a fresh mean is normal in the coordinates used so far, and the rest of it
takes one new coordinate. Here only kept means use up coordinates, so vectors stay short at any d.
"""

from dataclasses import dataclass, replace

import numpy as np

from acb_core.problems import layouts
from acb_core.problems.problem import Problem
from acb_core.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Space:
    centres: Floats
    """(runs, K, at most K + 1)."""
    group_sizes: Ints
    dim: int
    copies: int
    rng: np.random.Generator

    @classmethod
    def of(cls, problem: Problem, copies: int, n_runs: int, rng: np.random.Generator) -> "Space":
        drawn = [
            layouts.centres(problem, rng) for _ in range(n_runs if problem.random_centres else 1)
        ]
        centres = np.array(drawn) / problem.sigma
        if problem.data:  # only their span matters
            centres = np.asarray(np.linalg.qr((centres - centres[:, :1]).mT, mode="r")).mT
        centres = np.broadcast_to(centres, (n_runs, *centres.shape[1:]))
        return cls(centres, np.array(problem.group_sizes), problem.dim, copies, rng)

    @property
    def n_runs(self) -> int:
        return len(self.centres)

    @property
    def n_groups(self) -> int:
        return len(self.group_sizes)

    @property
    def group_of_arm(self) -> Ints:
        return np.repeat(np.arange(self.n_groups), self.group_sizes)

    def of_runs(self, runs: Ints) -> "Space":
        return replace(self, centres=self.centres[runs])

    def width(self, n_kept: int) -> int:
        """The coordinates that the centres and so many kept measurements use."""
        return min(self.dim, int(self.centres.shape[2]) + self.copies * n_kept)

    def measure(self, runs: Ints, groups: Ints, pulls: Ints | int, n_kept: int) -> Floats:
        """Of an arm of each of `groups`: (*groups.shape, copies, width(n_kept + 1))."""
        used, width = self.width(n_kept), self.width(n_kept + 1)
        means = self.rng.standard_normal((*groups.shape, self.copies, width))
        for copy, new in enumerate(range(used, width)):
            means[..., copy, new] = np.sqrt(self.rng.chisquare(self.dim - new, groups.shape))
            means[..., copy, new + 1 :] = 0
        means *= (np.asarray(pulls) ** -0.5)[..., None, None]
        centres = self.centres[runs, groups]
        means[..., : centres.shape[-1]] += centres[..., None, :]
        return means


class Kept:
    """The measurements that each run keeps: its representatives, or its centres."""

    def __init__(self, space: Space) -> None:
        shape = space.n_runs, space.n_groups
        self.means = np.zeros((space.copies, *shape, space.width(space.n_groups)))
        """(copies, runs, K, width)."""
        self.squares = np.zeros(shape)
        """⟨r, r′⟩."""

    def keep(self, runs: Ints, slot: int, means: Floats) -> None:
        self.means[:, runs, slot, : means.shape[-1]] = means.swapaxes(0, 1)
        self.squares[runs, slot] = np.vecdot(means[:, 0], means[:, -1])

    def least_distance(self, runs: Ints, n_kept: int, fresh: Floats) -> Floats:
        """min ⟨x − r, x′ − r′⟩ for `fresh` (runs, means, copies, width): (runs, means)."""
        kept = self.means[:, runs, :n_kept, : fresh.shape[-1]]
        cross = kept[-1] @ fresh[:, :, 0].mT
        cross += kept[0] @ fresh[:, :, 1].mT if len(kept) == 2 else cross
        least = (self.squares[runs, :n_kept, None] - cross).min(axis=1)
        return np.asarray(least + np.vecdot(fresh[:, :, 0], fresh[:, :, -1]))
