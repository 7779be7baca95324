"""Good sequential tests between the two worlds of our lower bound, which can never beat it.

Each function gives the mean budget T that matches its test's mean pulls, for Δ = σ = 1. A test
answers G once the likelihood ratio reaches its power divided by α. It gives up at the start as
often as δ allows, which saves pulls.
"""

from math import comb, log, sqrt

import numpy as np

from acb_core.bounds.sharp import hidden_centres, swaps

_GROWTH = 1.01
"""The hidden test looks each time that its pulls have grown by this factor."""


def known_test(size: int, n_groups: int, delta: float, rng: np.random.Generator) -> float:
    """Wald's test, which is the best one if the centres are known."""
    threshold = log((1 - delta) * swaps(size, comb(n_groups, 2)) / delta)
    ratios = rng.normal(0.5, 1, (2000, round(100 + 6 * threshold))).cumsum(axis=1)
    pulls = 1 + (ratios >= threshold).argmax(axis=1)
    return float((1 - delta) * pulls.mean() * size * n_groups / 2)


def hidden_test(
    size: int, n_groups: int, dim: int, delta: float, rng: np.random.Generator, n_runs: int = 4000
) -> float:
    """The exact likelihood ratio test, if half the difference of the centres is as in the proof.

    A share 1/m of its pulls go to the swapped arms. Only the inner products of X, Y and v matter,
    so it follows them in five coordinates, and a χ² variable stands for all the others.
    """
    variance = hidden_centres(size, n_groups, dim, delta, 1).variance
    threshold = log((1 - delta) * swaps(size, comb(n_groups, 2)) / delta)
    vectors = np.zeros((n_runs, 5, 3))  # the columns are v, X and Y
    vectors[:, 0, 0] = np.sqrt(variance * rng.chisquare(dim, n_runs))
    total, spent = 0.0, 0.0
    while len(vectors):
        more = max((_GROWTH - 1) * total, 0.01 / sqrt(variance))
        total += more
        noise = rng.normal(size=(len(vectors), 5, 2))
        noise[:, 3, 0], noise[:, 4, 0] = np.sqrt(rng.chisquare(dim - 3, len(vectors))), 0
        noise[:, 4, 1] = np.sqrt(rng.chisquare(dim - 4, len(vectors)))
        pulls = more * np.array([1, size - 1]) / size
        vectors[:, :, 1:] += vectors[:, :, :1] * pulls + noise * np.sqrt(pulls)
        vectors[:, :3], vectors[:, 3:] = np.linalg.qr(vectors, "r"), 0
        ratios = 2 * np.vecdot(vectors[:, :, 1], vectors[:, :, 2]) / (1 / variance + total)
        spent += total * np.sum(ratios >= threshold)
        vectors = vectors[ratios < threshold]
    return (1 - delta) * spent / n_runs * n_groups / 2
