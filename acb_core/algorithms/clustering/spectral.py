"""Spectral clustering of measured means, with leave-one-out refinement for high dimension."""

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.linalg import eigh
from scipy.linalg.lapack import ssyevx
from scipy.sparse.linalg import LinearOperator, eigsh

from acb_core.algorithms.clustering.kmeans import (
    farthest_points,
    fill_empty_groups,
    nearest,
    weighted_centres,
)
from acb_core.algorithms.clustering.labels import renumbering
from acb_core.support.arrays import Floats, Ints

MOST_FOR_DENSE = 600
"""With more points, the Gram matrix is not formed and Ward's linkage sees a sample."""
NOISE_SHARE = 0.8
"""This share of the largest unused eigenvalue is subtracted from the used ones, as noise."""


@dataclass(frozen=True)
class Grouping:
    labels: Ints
    centres: Floats
    totals: Floats
    """(K,): each group's pulls."""
    distances: Floats
    """(N, K): squared, from each point to each centre."""

    @property
    def explained(self) -> float:
        """The weighted sum of squares between the groups; the more, the better the fit."""
        return float(self.totals @ np.vecdot(self.centres, self.centres))

    @property
    def own_distances(self) -> Floats:
        return self.distances[np.arange(len(self.labels)), self.labels]

    def numbered_like(self, labels: Ints) -> "Grouping":
        """The same groups, with the numbers that agree best with `labels`."""
        numbers = renumbering(self.labels, labels)
        old = numbers.argsort()
        return Grouping(
            numbers[self.labels], self.centres[old], self.totals[old], self.distances[:, old]
        )


class Cloud:
    """Points centred on their weighted mean, each the mean of `counts` pulls.

    Below, `noise` is the mean squared length of one pull's noise.
    """

    def __init__(self, points: Floats, counts: Floats, n_groups: int) -> None:
        self.points, self.counts, self.n_groups = points, counts, n_groups
        self._lengths = np.vecdot(points, points)

    def group(self, labels: Ints) -> Grouping:
        centres, totals = weighted_centres(self.points, labels, self.n_groups, self.counts)
        distances = self._lengths[:, None] - 2 * (self.points @ centres.T)
        return Grouping(labels, centres, totals, distances + np.vecdot(centres, centres))

    def spectral(self, rough: bool = False) -> Grouping:
        """Ward's linkage on the top K−1 eigenvectors of the Gram matrix less its diagonal.

        `rough` finds them in single precision, which takes half the time.
        """
        return self.group(_ward(self._embed(self.n_groups - 1, rough), self.n_groups))

    def noise_within(self, grouping: Grouping) -> float:
        """The noise, if the grouping is right."""
        scatter = float(self.counts @ grouping.own_distances)
        return max(scatter, 0) / (len(self.points) - self.n_groups)

    def held_out(self, grouping: Grouping, noise: float) -> Floats:
        """(N, K): distances to centres computed without the point, less the centres' own noise.

        In high dimension a point is so close to its own centre that plain Lloyd never moves it.
        """
        totals = grouping.totals[grouping.labels]
        alone = totals - self.counts < 0.5
        rest = np.where(alone, 1, totals - self.counts)
        own = grouping.own_distances * (totals / rest) ** 2 - noise / rest
        distances = grouping.distances - noise / grouping.totals
        distances[np.arange(len(own)), grouping.labels] = np.where(alone, noise / self.counts, own)
        return distances

    def refine(self, grouping: Grouping, noise: float, steps: int) -> Grouping:
        """Leave-one-out Lloyd steps, until no point moves."""
        for _ in range(steps):
            distances = self.held_out(grouping, noise)
            labels = distances.argmin(axis=1)
            empty = np.flatnonzero(np.bincount(labels, minlength=self.n_groups) == 0)
            labels[np.argsort(-distances.min(axis=1), kind="stable")[: len(empty)]] = empty
            if np.array_equal(fill_empty_groups(labels, self.n_groups), grouping.labels):
                break
            grouping = self.group(labels)
        return grouping

    def _embed(self, rank: int, rough: bool) -> Floats:
        points, n_points = self.points, len(self.points)
        if points.shape[1] <= rank or not self._lengths.any():
            return points
        # Precise points count for more, but a few very precise ones must not dominate.
        scale = np.sqrt(np.minimum(self.counts / np.median(self.counts), 2))
        if n_points <= max(MOST_FOR_DENSE, 5 * rank):
            if rough:  # scaled to lengths of at most 2, so that single precision cannot overflow
                rows = np.empty(points.shape, dtype=np.float32)
                np.multiply(points, scale[:, None] / np.sqrt(self._lengths.max()), out=rows)
                gram: Floats = np.asarray(rows @ rows.T)
            else:
                gram = points @ points.T * scale * scale[:, None]
            np.fill_diagonal(gram, 0)  # on average, noise adds only to the diagonal
            values, vectors = _top_eigenpairs(gram, rank + 1)
        else:

            def times(vector: Floats) -> Floats:
                vector = scale * vector
                return np.asarray(scale * (points @ (vector @ points) - self._lengths * vector))

            no_diagonal = LinearOperator((n_points, n_points), times, dtype=np.float64)
            start = np.cos(np.arange(n_points))
            values, vectors = eigsh(no_diagonal, rank + 1, which="LA", tol=1e-2, v0=start)
        strengths = np.sqrt(np.maximum(values[1:] - NOISE_SHARE * max(values[0], 0), 0))
        return np.asarray(vectors[:, 1:] * strengths / scale[:, None])


def _top_eigenpairs(gram: Floats, count: int) -> tuple[Floats, Floats]:
    """In rising order, and at the precision of `gram`."""
    size = len(gram)
    if gram.dtype == np.float32:
        first, tolerance = size - count + 1, 1e-5 * np.abs(gram).max()
        values, vectors, *_, failed = ssyevx(gram.T, range="I", il=first, lower=1, abstol=tolerance)
        if not failed:
            return values[:count].astype(np.float64), vectors.astype(np.float64)
    values, vectors = eigh(gram.astype(np.float64), subset_by_index=(size - count, size - 1))
    return values, vectors


def _ward(points: Floats, n_groups: int) -> Ints:
    sample, most = np.arange(len(points)), max(MOST_FOR_DENSE, 8 * n_groups)
    if len(points) > most:
        outlying = farthest_points(points, 2 * n_groups)  # so that rare groups are in it
        sample = np.union1d(np.linspace(0, len(points) - 1, most).astype(np.int64), outlying)
    labels = fcluster(linkage(points[sample], "ward"), n_groups, "maxclust").astype(np.int64) - 1
    labels = fill_empty_groups(labels, n_groups)
    if len(sample) == len(points):
        return labels
    return nearest(
        points, weighted_centres(points[sample], labels, n_groups, np.ones(len(sample)))[0]
    )
