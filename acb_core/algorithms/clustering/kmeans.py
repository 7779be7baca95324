"""k-means on means that have already been measured."""

import warnings

import numpy as np
from scipy.sparse import csc_array
from threadpoolctl import threadpool_limits

from acb_core.algorithms.distances import squared_distances
from acb_core.support.arrays import Floats, Ints

RESTARTS = {"kmeans": 10, "kmeans-50": 50}
"""By clusterer. One start is far from the paper's curve, and ten is near it."""
SPARSE_FROM = 50_000
"""With this many values in all, a sparse product finds the centres faster than a dense one."""


def kmeans_plus_plus(
    points: Floats, n_groups: int, restarts: int, rng: np.random.Generator
) -> Ints:
    """scikit-learn's k-means++, the best of several starts."""
    from sklearn.cluster import KMeans  # slow to import, and most runs do without it
    from sklearn.exceptions import ConvergenceWarning

    model = KMeans(n_groups, n_init=restarts, random_state=int(rng.integers(2**32)))
    with threadpool_limits(1, "openmp"), warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # fewer distinct points than groups
        return fill_empty_groups(model.fit_predict(points).astype(np.int64), n_groups)


def lloyd(points: Floats, n_groups: int, counts: Floats) -> tuple[Ints, Floats]:
    """Labels and centres, from farthest-point seeding and Lloyd steps weighted by `counts`."""
    centres = points[farthest_points(points, n_groups)]
    labels = np.full(len(points), -1)
    for _ in range(20):
        previous, labels = labels, nearest(points, centres)
        if np.array_equal(labels, previous):
            break
        centres, _ = weighted_centres(points, labels, n_groups, counts)
    return labels, centres


def nearest(points: Floats, centres: Floats) -> Ints:
    return fill_empty_groups(squared_distances(points, centres).argmin(axis=1), len(centres))


def farthest_points(points: Floats, n_points: int) -> Ints:
    """The first point, then again and again the one farthest from those chosen."""
    points = points - points[0]
    lengths = np.vecdot(points, points)
    chosen, least = [0], lengths
    for _ in range(n_points - 1):
        chosen.append(new := int(least.argmax()))
        least = np.minimum(least, lengths + lengths[new] - 2 * (points @ points[new]))
    return np.array(chosen)


def fill_empty_groups(labels: Ints, n_groups: int) -> Ints:
    """Give each empty group a point of the largest, so that there are always K centres."""
    for group in np.flatnonzero(np.bincount(labels, minlength=n_groups) == 0):
        labels[np.argmax(labels == np.bincount(labels).argmax())] = group
    return labels


def weighted_centres(
    points: Floats, labels: Ints, n_groups: int, counts: Floats
) -> tuple[Floats, Floats]:
    """Each group's centre (K, width) and its pulls (K,)."""
    if points.size < SPARSE_FROM:
        weights = (labels == np.arange(n_groups)[:, None]) * counts
    else:
        weights = csc_array((counts, labels, np.arange(len(labels) + 1)), (n_groups, len(labels)))
    totals = np.bincount(labels, counts, n_groups).astype(np.float64)
    return weights @ points / totals[:, None], totals
