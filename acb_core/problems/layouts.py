"""Where the centres lie. Only the leading coordinates are given; the rest are zero."""

import math

import numpy as np
from scipy.linalg import helmert
from scipy.spatial.distance import pdist

from acb_core.problems.problem import Problem
from acb_core.support.arrays import Floats

WIDE_GAP = 4
"""In the layout close-pair, the least of the other gaps, in Δ."""


def centres(problem: Problem, rng: np.random.Generator) -> Floats:
    """The K centres, (K, at most d), the closest two exactly Δ apart."""
    if problem.data:
        return problem.data.means
    n_groups, dim = problem.n_groups, problem.dim
    points: Floats
    match problem.drawn_layout:
        case "equidistant":
            points = (np.eye(n_groups) if dim >= n_groups else helmert(n_groups).T) / math.sqrt(2)
        case "grid":
            points = _grid(n_groups, dim)
        case "close-pair":
            points = WIDE_GAP * _grid(n_groups - 1, dim)
            points = np.vstack([-np.eye(1, points.shape[1]), points])
        case "random":
            points = rng.standard_normal((n_groups, min(dim, n_groups)))
            points /= pdist(points).min()
        case _:
            points = _grid(n_groups, 1)
    return problem.gap * points


def _grid(n_points: int, dim: int) -> Floats:
    """Unit steps on a square in a plane; in one dimension, on a line."""
    index = np.arange(n_points, dtype=np.float64)
    if dim == 1:
        return index[:, None]
    return np.column_stack(np.divmod(index, math.ceil(math.sqrt(n_points))))
