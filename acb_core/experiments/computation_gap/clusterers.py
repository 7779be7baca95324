"""Ways to find K equal groups from a Gram matrix alone."""

from math import log, sqrt

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.sparse import csr_array
from scipy.spatial.distance import squareform

from acb_core.experiments.computation_gap.draws import Gram
from acb_core.support.arrays import Ints

STEPS_AFTER_SPECTRAL, STEPS_AFTER_GIBBS = 60, 10
"""The most Lloyd steps. After Gibbs sampling, they only have to undo its last random moves."""
_FILTERS, _FILTER_DEGREE = 2, 13
SWEEPS = 200
"""Gibbs sampling visits every arm at most this many times. More would find the groups a little
sooner, in more time."""
COLDNESS = 1.5
"""The inverse temperature is this × √(log K ÷ the arms of a group). In trials at K = 160, the
groups were found soonest near this value. From about 2, the sampler is slow to leave wrong ones."""
CALM = 0.002
"""Gibbs sampling ends after a sweep that moves under this share of the arms."""
_STEPS_PER_UNIT = 16
"""Gibbs sampling rounds the entries to 16-bit multiples of 1/16, which doubles its speed."""


def _group_sums(gram: Gram, labels: Ints, n_groups: int) -> Gram:
    """(K, N): the sum of each arm's entries with the members of each group."""
    ones, arms = np.ones(len(labels), dtype=np.float32), np.arange(len(labels))
    return np.asarray(csr_array((ones, (labels, arms)), (n_groups, len(labels))) @ gram)


def fit(gram: Gram, labels: Ints, n_groups: int) -> float:
    """The k-means objective, less a constant. The larger it is, the better the groups fit."""
    own = _group_sums(gram, labels, n_groups)[labels, np.arange(len(labels))]
    return float(np.sum(own / np.bincount(labels)[labels]))


def reassign(gram: Gram, labels: Ints, n_groups: int) -> Ints:
    """Give each arm the group whose other members agree with it most, in standard deviations.

    A group that is left empty takes the arm that fits worst.
    """
    others = np.bincount(labels, minlength=n_groups)[:, None] - (
        np.arange(n_groups)[:, None] == labels
    )
    scores = _group_sums(gram, labels, n_groups) / np.sqrt(np.maximum(others, 1, dtype=np.float32))
    chosen: Ints = scores.argmax(axis=0)
    empty = np.setdiff1d(np.arange(n_groups), chosen)
    chosen[np.argsort(scores.max(axis=0))[: len(empty)]] = empty
    return chosen


def _lloyd(gram: Gram, labels: Ints, n_groups: int, steps: int) -> Ints:
    for _ in range(steps):
        before, labels = labels, reassign(gram, labels, n_groups)
        if np.array_equal(before, labels):
            break
    return labels


def spectral(gram: Gram, n_groups: int, rng: np.random.Generator) -> Ints:
    """Ward's linkage on the top K eigenvectors, and then leave-one-out Lloyd steps."""
    points = _top_eigenvectors(gram, n_groups, rng)
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    cosines = squareform(points @ points.T, checks=False)
    tree = linkage(np.sqrt(np.maximum(2 - 2 * cosines, 0)), "ward")
    labels = fcluster(tree, n_groups, "maxclust").astype(np.int64) - 1
    return _lloyd(gram, labels, n_groups, STEPS_AFTER_SPECTRAL)


def _top_eigenvectors(gram: Gram, count: int, rng: np.random.Generator) -> Gram:
    """Subspace iteration. With thousands of arms, it is several times faster than LAPACK.

    The eigenvalues of the noise lie within ±2√N. A Chebyshev polynomial damps all but their top.
    """
    low, high = -2.02 * sqrt(len(gram)), 1.87 * sqrt(len(gram))

    def times_scaled(vectors: Gram) -> Gram:
        """The scaled matrix has the eigenvalues −1 and 1 in place of `low` and `high`."""
        return np.asarray((2 * (gram @ vectors) - (low + high) * vectors) / (high - low))

    basis: Gram = rng.standard_normal((len(gram), count + count // 2), dtype=np.float32)
    for _ in range(_FILTERS):
        before, now = basis, times_scaled(basis)
        for _ in range(_FILTER_DEGREE - 1):
            before, now = now, 2 * times_scaled(now) - before
        basis = np.linalg.qr(now)[0].astype(np.float32)
    return np.asarray(basis @ np.linalg.eigh(basis.T @ gram @ basis)[1][:, -count:])


def gibbs(gram: Gram, n_groups: int, rng: np.random.Generator) -> Ints:
    """Gibbs sampling from random groups, and then leave-one-out Lloyd steps.

    Each arm in turn draws a new group, with a chance proportional to exp(β × score). The score is
    the sum of its entries with the group's members, less their number, which keeps the groups about
    equal. Unlike an eigenvector, this makes use of a few unusually large entries.
    """
    n_arms = len(gram)
    temperature = _STEPS_PER_UNIT / (COLDNESS * sqrt(log(n_groups) * n_groups / n_arms))
    labels = rng.permutation(n_arms) % n_groups
    rounded = np.empty(gram.shape, dtype=np.int16)
    scores = np.zeros((n_groups, n_arms), dtype=np.int16)
    for arm in range(n_arms):
        rounded[arm] = np.rint((gram[arm] - 1) * _STEPS_PER_UNIT)
        rounded[arm, arm] = 0
        scores[labels[arm]] += rounded[arm]

    # The largest of the scores plus Gumbel noise is a draw with those chances. For speed, a few
    # arms draw at once, and each time they take their noise from a random place in one table.
    at_once = max(1, n_groups // 4)
    noise = rng.gumbel(0, temperature, (n_arms + at_once, n_groups)).astype(np.float32)
    starts = range(0, n_arms, at_once)
    for _ in range(SWEEPS):
        n_moved = 0
        for start, place in zip(starts, rng.integers(n_arms, size=len(starts)), strict=True):
            own = scores[:, start : start + at_once].T
            drawn = (own + noise[place : place + len(own)]).argmax(axis=1)
            for row in np.flatnonzero(drawn != labels[start : start + at_once]).tolist():
                arm = start + row
                scores[labels[arm]] -= rounded[arm]
                scores[drawn[row]] += rounded[arm]
                labels[arm] = drawn[row]
                n_moved += 1
        if n_moved < CALM * n_arms:
            break
    return _lloyd(gram, labels, n_groups, STEPS_AFTER_GIBBS)
