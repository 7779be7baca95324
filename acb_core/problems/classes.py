"""Labelled rows, from which an instance is built: each class is a group."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import pdist

from acb_core.problems.parameters import ARMS, DATASET, GROUPS
from acb_core.support.arrays import LARGEST_VALUE, Floats
from acb_core.support.errors import InputError
from acb_core.support.linalg import top_eigenvalue
from acb_core.support.phrases import quoted


@dataclass(frozen=True)
class Classes:
    """The rows of each class, with the gap and the noise level that they imply."""

    name: str
    fingerprint: str
    """A digest of the rows, which stands for them in caches and saved sweeps."""
    names: tuple[str, ...]
    gap: float
    """Δ: the least distance between two class means."""
    sigma: float
    """σ: the root of the largest eigenvalue of a covariance within a class."""
    rows: tuple[Floats, ...] = field(compare=False, repr=False)
    means: Floats = field(compare=False, repr=False)
    notes: tuple[str, ...] = ()
    """What was left out or guessed in reading the rows."""
    bundled: bool = False
    centres_only: bool = False
    """True for a user's own centres. The rows are then empty, and Δ and d may be changed."""

    @classmethod
    def from_centres(cls, centres: ArrayLike, sizes: ArrayLike) -> "Classes":
        try:
            means = np.array(centres, dtype=np.float64)
            means = means[:, None] if means.ndim == 1 else means
        except (TypeError, ValueError):
            means = np.zeros(0)
        if means.ndim != 2 or not means.size or not (np.abs(means) <= LARGEST_VALUE).all():
            raise InputError("The centres must be an array of finite numbers, of shape (K, d).")
        counts = _checked_sizes(sizes, GROUPS.check(len(means)))
        if not (gap := float(pdist(means).min())):
            raise InputError("Two centres are the same, so no number of pulls tells them apart.")
        digest = hashlib.sha256(repr((means.shape, counts)).encode() + means.tobytes()).hexdigest()
        rows, names = tuple(np.zeros((n, 0)) for n in counts), tuple(map(str, range(len(means))))
        return cls("your centres", digest[:16], names, gap, 0, rows, means, centres_only=True)

    @classmethod
    def from_rows(cls, rows: Floats, labels: Sequence[str], name: str) -> "Classes":
        """Split `rows` (n, d) by their `labels` (n,)."""
        names, codes = np.unique(np.asarray(labels, dtype=object), return_inverse=True)
        fewest, most = GROUPS.limits
        if not fewest <= len(names) <= most or len(names) == len(rows):
            raise InputError(
                f"The class column has {len(names):,} different values in {len(rows):,} rows, "
                f"but it needs from {fewest} to {most:,} classes, and fewer classes than rows."
            )
        members = tuple(rows[codes == code] for code in range(len(names)))
        means = np.array([block.mean(axis=0) for block in members])
        gaps = pdist(means)
        if gaps.min() == 0:
            first, second = (names[side[gaps.argmin()]] for side in np.triu_indices(len(names), 1))
            raise InputError(
                f"The classes {quoted(first)} and {quoted(second)} have the same mean, "
                "so no number of pulls tells them apart."
            )
        variance = max(top_eigenvalue(block - block.mean(axis=0)) / len(block) for block in members)
        digest = hashlib.sha256(np.ascontiguousarray(rows).data)
        digest.update(codes.data)
        return cls(
            name,
            digest.hexdigest()[:16],
            tuple(names),
            float(gaps.min()),
            variance**0.5,
            members,
            means,
        )

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(len(block) for block in self.rows)


def _checked_sizes(sizes: ArrayLike, n_groups: int) -> list[int]:
    with suppress(TypeError, ValueError, OverflowError):
        counts = np.broadcast_to(sizes, n_groups).tolist()
        if all(count == int(count) and 1 <= count <= ARMS.limits[1] for count in counts):
            return list(map(int, counts))
    raise InputError(
        f"The sizes must be {n_groups} whole numbers of at least 1, or one such number for all."
    )


@cache
def bundled(name: str) -> Classes:
    """One of the data sets that scikit-learn ships: digits, iris or wine."""
    from sklearn import datasets  # slow to import, and most runs do without it

    data = getattr(datasets, f"load_{DATASET.check(name)}")()
    labels = [str(data.target_names[k]) for k in data.target]
    return replace(Classes.from_rows(data.data, labels, name), bundled=True)
