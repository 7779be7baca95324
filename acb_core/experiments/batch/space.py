"""Means of isotropic Gaussian pulls for many runs at once, in units of σ.

As in `RotatedGaussian`, a fresh mean is normal in the coordinates used so far, and the rest of it
takes one new coordinate. Here only kept means use up coordinates, so vectors stay short at any d.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acb_core.problems import layouts
from acb_core.problems.problem import Problem
from acb_core.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Space:
    centres: Floats
    """(runs, K, at most K + 1)."""
    group_sizes: Ints
    dims: Ints
    """(runs,). A run's coordinates past its own d are zero."""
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
        dims = np.full(n_runs, problem.dim)
        return cls(centres, np.array(problem.group_sizes), dims, copies, rng)

    @classmethod
    def joined(cls, spaces: Sequence["Space"]) -> "Space":
        """The runs of problems that differ only in d."""
        if len(spaces) == 1:
            return spaces[0]
        dims, first = np.concatenate([space.dims for space in spaces]), spaces[0]
        centres = np.zeros((len(dims), first.n_groups, max(s.centres.shape[2] for s in spaces)))
        for part, space in zip(np.split(centres, len(spaces)), spaces, strict=True):
            part[..., : space.centres.shape[2]] = space.centres
        return replace(first, centres=centres, dims=dims)

    def by_run(self, values: Sequence[Any]) -> NDArray[Any]:
        """From one value for each of the joined problems."""
        return np.repeat(values, self.n_runs // len(values), axis=0)

    @cached_property
    def _dim_range(self) -> tuple[int, int]:
        return int(self.dims.min()), int(self.dims.max())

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
        dims = self.dims[runs]
        return replace(self, centres=self.centres[runs, :, : dims.max()], dims=dims)

    def width(self, n_kept: int) -> int:
        """The coordinates that the centres and so many kept measurements use."""
        return min(self._dim_range[1], int(self.centres.shape[2]) + self.copies * n_kept)

    def measure(self, runs: Ints, groups: Ints, pulls: Ints | int, n_kept: int) -> Floats:
        """Of an arm of each of `groups`: (*groups.shape, copies, width(n_kept + 1))."""
        used, width = self.width(n_kept), self.width(n_kept + 1)
        means = self.rng.standard_normal((*groups.shape, self.copies, width))
        least, most = self._dim_range
        dims = self.dims[runs] if least < most else np.array(most)
        for copy, new in enumerate(range(used, width)):
            squares = 2 * self.rng.standard_gamma(np.maximum(dims - new, 0) / 2, groups.shape)  # χ²
            means[..., copy, new], means[..., copy, new + 1 :] = np.sqrt(squares), 0
        if least < width:
            means *= np.arange(width) < dims[..., None, None]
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
        """min ⟨x − r, x′ − r′⟩ for `fresh` (runs, means, copies, width): (runs, means).

        `runs` are in rising order.
        """
        some = slice(None) if len(runs) == len(self.squares) else runs  # a slice copies nothing
        kept = self.means[:, some, :n_kept, : fresh.shape[-1]]
        cross = kept[-1] @ fresh[:, :, 0].mT
        cross += kept[0] @ fresh[:, :, 1].mT if len(kept) == 2 else cross
        least = (self.squares[runs, :n_kept, None] - cross).min(axis=1)
        return np.asarray(least + np.vecdot(fresh[:, :, 0], fresh[:, :, -1]))
