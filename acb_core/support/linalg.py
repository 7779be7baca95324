"""The leading part of a singular value decomposition, quick at any size."""

import numpy as np
from scipy.sparse.linalg import svds

from acb_core.support.arrays import Floats

_SMALL = 60
"""A matrix with at most this many rows or columns gets a full decomposition."""


def top_eigenvalue(rows: Floats) -> float:
    """The largest eigenvalue of `rows.T @ rows`."""
    if not rows.any():
        return 0.0
    if min(rows.shape) <= _SMALL:
        return float(np.linalg.norm(rows, 2)) ** 2
    return float(svds(rows, k=1, return_singular_vectors=False, tol=1e-6, rng=0)[0]) ** 2


def principal_axes(points: Floats) -> Floats:
    """(width, 2), for centred points. Each axis points toward the point furthest along it."""
    if min(points.shape) <= _SMALL or not points.any():
        axes = np.linalg.svd(points, full_matrices=False)[2][:2].T
    else:
        axes = svds(points, k=2, tol=1e-3, rng=0)[2][::-1].T
    along = points @ axes
    signs = np.where(along.max(axis=0) < -along.min(axis=0), -1, 1)
    return np.pad(axes * signs, ((0, 0), (0, 2 - axes.shape[1])))


def axis_titles(points: Floats, projected: Floats) -> list[str]:
    """For example "PC 1 (42% of variance)"."""
    shares = np.vecdot(projected.T, projected.T) / max(float(np.vdot(points, points)), 1e-300)
    return [
        f"PC {index + 1} ({100 * share:.{int(share < 0.01)}f}% of variance)"
        for index, share in enumerate(shares)
    ]
