"""Predicts each arm's mean from the rounds so far. A poor forecast costs pulls, not correctness.

The noise is measured, not assumed isotropic: its total size sets how far centres are shrunk, and
its size along the lines between centres sets how sure the assignments are.
"""

from math import sqrt
from statistics import median

import numpy as np
from scipy.special import softmax

from acb_core.algorithms.certify.guarantee.gains import Bet
from acb_core.algorithms.clustering.spectral import MOST_FOR_DENSE, Cloud, Grouping
from acb_core.algorithms.distances import squared_distances
from acb_core.bandits.bandit import Bandit
from acb_core.problems.problem import Task
from acb_core.support.arrays import Floats, Ints, Mask
from acb_core.support.linalg import principal_axes

NO_SIGNAL = 0.15
"""Below this trust, the predictions are mostly noise."""
RESEED_IN_DOUBT, RESEED_WHEN_SURE = 1.25, 2.0
"""Cluster afresh whenever the pulls have grown by this factor, to escape a wrong grouping."""
STAKES = 0.02, 1.3
"""The range of stakes. Above 0, so that a bet is always made; above 1, for over-shrunk centres."""
REFINING_STEPS = 2
"""Leave-one-out Lloyd steps per round. Without signal there are none: they would fit noise."""
SETTLED_TRUST, SETTLED_CONFIDENCE = 0.8, 0.97
"""Above both, the forecast is "sure": a new clustering seldom differs, so it is tried less."""
LEAST_SIGNAL_SHARE, LEAST_TRUST = 0.05, 0.3
"""Lower limits on two factors of the softmax sharpness. Lower values keep chances even longer."""
_TINY = 1e-12


class _RunningRatio:
    """A ratio of two running sums, in which older rounds have less weight.

    Each round multiplies the earlier sums by `memory`. The last value has the weight `inertia`.
    """

    def __init__(self, value: float, memory: float, inertia: float = 0.0) -> None:
        self.value, self._memory, self._inertia = value, memory, inertia
        self._numerator = self._denominator = 0.0

    def add(self, numerator: float, denominator: float) -> None:
        self._numerator = self._memory * self._numerator + numerator
        self._denominator = self._memory * self._denominator + denominator
        self.value = (self._numerator + self._inertia * self.value) / (
            self._denominator + self._inertia
        )


def _energies_are_below(rows: Floats, limit: float) -> bool:
    """Whether ‖rows @ u‖² < limit for every unit vector u. Faster than finding the best u."""
    try:
        np.linalg.cholesky(limit * np.eye(len(rows)) - rows @ rows.T)
    except np.linalg.LinAlgError:
        return False
    return True


class Forecast:
    """A soft clustering of the arms' running means. Call `refit`, `bet` and `learn` in turn."""

    _coordinates: Floats
    _directions: Floats
    """The predicted means are `_coordinates @ _directions`."""
    _misfit: Mask
    """(N,): the arms whose prediction is not a mixture of the centres."""

    def __init__(self, task: Task, first_means: Floats, pulls_each: int = 1) -> None:
        self._n_groups, self._variance = task.n_groups, task.sigma**2
        self._counts = np.full(task.n_arms, float(pulls_each))
        self._means = np.vstack([first_means, np.zeros(first_means.shape[1])])
        """The arms' means less their grand mean, and in the last row that grand mean."""
        cloud = self._centred()
        grouping = cloud.spectral(rough=True)
        self.labels: Ints = grouping.labels
        """(N,): the best guess."""
        self.chances: Floats = np.full((task.n_arms, task.n_groups), 1 / task.n_groups)
        """(N, K): how likely each arm is to be in each group."""
        self._reseeded_at = self._counts.sum()
        self._total_noise = _RunningRatio(cloud.noise_within(grouping), memory=1)
        self._noise_between = _RunningRatio(self._variance, memory=0.7)
        self._trust = _RunningRatio(0.5, memory=0.5, inertia=10)

    @property
    def trust(self) -> float:
        """How much of what was predicted came true in the last rounds: 0 is none and 1 is all."""
        return self._trust.value

    @property
    def confidence(self) -> float:
        """The mean chance of an arm's likeliest group."""
        return float(self.chances.max(axis=1).mean())

    @property
    def _noise(self) -> float:
        """The mean squared length of one pull's noise."""
        return max(self._total_noise.value, _TINY * self._variance)

    @property
    def _spread(self) -> float:
        """The variance of one pull along the line between two neighbouring centres."""
        return min(max(self._noise_between.value, _TINY * self._variance), self._variance)

    def refit(self, bandit: Bandit) -> None:
        self._means = bandit.reserve(bandit.n_arms, self._means)
        cloud = self._centred()
        grouping = self._separate_worst_misfit(cloud, self._regroup(cloud))
        self.labels, centres, totals = grouping.labels, grouping.centres, grouping.totals

        gaps = squared_distances(centres, centres) + np.diag(np.full(self._n_groups, np.inf))
        neighbour = gaps.argmin(axis=1)
        gaps = np.maximum(gaps.min(axis=1), _TINY * self._noise)
        self._between = (centres - centres[neighbour]) / np.sqrt(gaps)[:, None]
        signal = median((1 - self._noise * (1 / totals + 1 / totals[neighbour]) / gaps).tolist())
        sharpness = (
            max(signal, LEAST_SIGNAL_SHARE)
            * min(max(self.trust, LEAST_TRUST), 1)
            / (2 * self._spread)
        )
        scores = cloud.held_out(grouping, self._noise) * self._counts[:, None]
        self.chances = softmax(-sharpness * scores, axis=1)
        self._predict(cloud, grouping)

    def suspect_more_groups(self) -> bool:
        """Whether the arms spread within their groups more than noise can, along some direction.

        If so, the next bet is on that direction too.
        """
        cloud = self._centred()
        residuals = cloud.points - cloud.group(self.labels).centres[self.labels]
        weighted = residuals * np.sqrt(self._counts)[:, None]
        by_noise = (sqrt(self._noise) + sqrt(self._variance) * (sqrt(len(residuals)) + 2)) ** 2
        if len(weighted) <= MOST_FOR_DENSE and _energies_are_below(weighted, by_noise):
            return False
        direction = principal_axes(weighted)[:, 0]
        energy = float(np.sum((weighted @ direction) ** 2))
        if energy <= by_noise:
            return False
        along = residuals @ direction * (1 - self._noise / energy) * ~self._misfit
        self._coordinates = np.column_stack([self._coordinates, along])
        self._directions = np.vstack([self._directions, direction])
        self._misfit[:] = True
        return True

    def bet(self, arms: Ints, counts: Ints) -> Bet:
        """Stakes follow the trust. A misfit's prediction is its own, so its stake is 1."""
        misfit = self._misfit[arms]
        stakes = np.where(misfit, 1, np.clip(self.trust, *STAKES))
        chances = self.chances[arms] * ~misfit[:, None]
        return Bet(arms, counts, self._coordinates[arms], self._directions, stakes, chances)

    def learn(self, bet: Bet, fresh: Floats, scores: Floats) -> None:
        """Update the trust, the noise and the means. This overwrites the round's means, `fresh`.

        `scores` is `fresh @ bet.directions.T`, which the evidence has already computed.
        """
        arms, counts, directions = bet.arms, bet.counts.astype(np.float64), bet.directions
        predicted = bet.coordinates - counts @ bet.coordinates / counts.sum()
        weighted = predicted * counts[:, None] / self._variance
        expected = np.vdot(weighted, predicted @ (directions @ directions.T))
        self._trust.add(np.vdot(weighted, scores - directions @ self._means[-1]), expected)

        rows = slice(-1) if len(arms) == len(self._counts) else arms  # a slice copies nothing
        means = self._means[rows]
        fresh -= self._means[-1]
        errors = np.subtract(fresh, means, out=fresh)
        weights = 1 / (1 / counts + 1 / self._counts[arms])
        between = np.mean((errors @ self._between.T) ** 2, axis=1)
        self._total_noise.add(weights @ np.vecdot(errors, errors), len(arms))
        self._noise_between.add(weights @ between, len(arms))
        self._counts[arms] += counts
        errors *= (counts / self._counts[arms])[:, None]
        means += errors
        self._means[rows] = means

    def _centred(self) -> Cloud:
        shift = self._counts @ self._means[:-1] / self._counts.sum()
        self._means[:-1] -= shift
        self._means[-1] += shift
        return Cloud(self._means[:-1], self._counts, self._n_groups)

    def _regroup(self, cloud: Cloud) -> Grouping:
        """Refine the grouping, and sometimes replace it with a new one that fits better."""
        steps = 0 if self.trust < NO_SIGNAL else REFINING_STEPS
        grouping = cloud.refine(cloud.group(self.labels), self._noise, steps)
        sure = self.trust > SETTLED_TRUST and self.confidence > SETTLED_CONFIDENCE
        if self._counts.sum() < self._reseeded_at * (RESEED_WHEN_SURE if sure else RESEED_IN_DOUBT):
            return grouping
        self._reseeded_at = self._counts.sum()
        fresh = cloud.refine(cloud.spectral(rough=True), self._noise, steps)
        if fresh.explained <= grouping.explained * (1 + _TINY):
            return grouping
        return fresh.numbered_like(grouping.labels)

    def _excess(self, grouping: Grouping) -> Floats:
        """(N,): pulls × squared distance to the arm's centre, beyond what noise plausibly gives."""
        # This has the form of Laurent and Massart's χ² bound, about four standard deviations out.
        plausible = self._noise + 6 * sqrt(self._noise * self._spread) + 8 * self._spread
        return np.asarray(np.maximum(grouping.own_distances * self._counts - plausible, 0))

    def _separate_worst_misfit(self, cloud: Cloud, grouping: Grouping) -> Grouping:
        """Merge two groups that only noise has split, to give the worst misfit a group of its own.

        The spectral method alone cannot see a group of one.
        """
        excess, totals = self._excess(grouping), grouping.totals
        if not excess.any():
            return grouping
        sizes = np.bincount(grouping.labels)
        by_noise = (sqrt(self._noise) + np.sqrt((sizes[:, None] + sizes) * self._spread)) ** 2
        gaps = squared_distances(grouping.centres, grouping.centres)
        loss = gaps / (1 / totals[:, None] + 1 / totals) - by_noise
        np.fill_diagonal(loss, np.inf)
        if loss.min() >= excess.max():
            return grouping
        kept, freed = np.unravel_index(loss.argmin(), loss.shape)
        labels = np.where(grouping.labels == freed, kept, grouping.labels)
        labels[excess.argmax()] = freed
        return cloud.group(labels)

    def _predict(self, cloud: Cloud, grouping: Grouping) -> None:
        """Mix the shrunk centres by each arm's chances. A misfit, an arm far from every centre,
        is also predicted from its own pulls. This reveals a missed group, or one more than K.
        """
        centres, excess = self._shrunk(grouping), self._excess(grouping)
        if not excess.any():
            self._coordinates, self._directions, self._misfit = self.chances, centres, excess > 0
            return
        n_misfits = min(np.count_nonzero(excess), 2 * len(centres))
        worst = np.argsort(-excess, kind="stable")[:n_misfits]
        own_share = np.zeros((len(excess), len(worst)))
        own_share[worst, np.arange(len(worst))] = excess[worst] / (excess[worst] + self._noise)
        self._misfit = own_share.sum(axis=1) > 0
        self._coordinates = np.hstack([self.chances, own_share])
        self._directions = np.vstack([centres, cloud.points[worst] - self.chances[worst] @ centres])

    def _shrunk(self, grouping: Grouping) -> Floats:
        """The centres, shrunk toward the grand mean along the directions where noise dominates."""
        scale = np.sqrt(grouping.totals)[:, None]
        scaled = grouping.centres * scale
        energies, axes = np.linalg.eigh(scaled @ scaled.T)
        # Noise alone spreads the energies out. Keep only the spread that it cannot explain.
        level, seen = energies[1:].mean(), energies[1:].var()
        by_noise = 2 * level * self._spread * self._n_groups
        energies = level + (energies - level) * (1 - by_noise / seen if seen > by_noise else 0)
        kept = 1 - self._noise / np.maximum(energies, self._noise)
        return np.asarray((axes * kept) @ axes.T @ scaled / scale)
