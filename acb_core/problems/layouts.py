"""Where the centres lie. Only the leading coordinates are given; the rest are zero."""

import math

import numpy as np
from scipy.linalg import helmert
from scipy.spatial.distance import pdist

from acb_core.problems.problem import Problem
from acb_core.support.arrays import Floats


def centres(problem: Problem, rng: np.random.Generator) -> Floats:
    """The K centres, (K, at most d), the closest two exactly Δ apart."""
    if problem.data:
        return problem.data.means
    n_groups, dim = problem.n_groups, problem.dim
    index = np.arange(n_groups, dtype=np.float64)
    points: Floats
    match problem.drawn_layout:
        case "equidistant":
            points = (np.eye(n_groups) if dim >= n_groups else helmert(n_groups).T) / math.sqrt(2)
        case "grid" if dim > 1:
            points = np.column_stack(np.divmod(index, math.ceil(math.sqrt(n_groups))))
        case "random":
            points = rng.standard_normal((n_groups, min(dim, n_groups)))
            points /= pdist(points).min()
        case _:
            points = index[:, None]
    return problem.gap * points
