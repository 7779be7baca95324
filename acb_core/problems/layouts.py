"""Where the centres lie. Only the leading coordinates are given; the rest are zero."""

import math

import numpy as np
from scipy.linalg import helmert
from scipy.spatial.distance import pdist

from acb_core.problems.problem import Problem
from acb_core.support.arrays import Floats

WIDE_GAP = 4
"""The step between the other centres in the layout close-pair, and between pairs in paired."""


def centres(problem: Problem, rng: np.random.Generator) -> Floats:
    """The K centres, (K, at most d), the closest two exactly Δ apart."""
    if problem.data:
        return problem.data.means * (problem.gap / problem.data.gap)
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
        case "paired":
            points = _pairs((n_groups + 1) // 2, dim, rng)[:n_groups]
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


def _pairs(n_pairs: int, dim: int, rng: np.random.Generator) -> Floats:
    """The prior of the paper's Lemma B.2: ±μ around points 4 apart on a line, with μ ~ N(0, Id/d).

    The part of each μ that lies outside the coordinates used so far becomes one new coordinate.
    Its length is clipped to between ½ and 3/2, which is the event that the lemma conditions on.
    """
    halves = rng.standard_normal((n_pairs, min(dim, n_pairs + 1)))
    for new in range(1, halves.shape[1]):
        halves[new - 1, new:] = 0
        halves[new - 1, new] = math.sqrt(rng.chisquare(dim - new))
    lengths = np.linalg.norm(halves, axis=1, keepdims=True)
    halves *= np.clip(lengths / math.sqrt(dim), 0.5, 1.5) / lengths
    points = np.stack([halves, -halves], axis=1)
    points[..., 0] += WIDE_GAP * np.arange(n_pairs)[:, None]
    return points.reshape(2 * n_pairs, -1)
