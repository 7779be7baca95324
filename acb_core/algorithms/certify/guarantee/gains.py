"""What one round adds to the evidence that an arm is not a twin of (in the group of) some others.

Under either rule, if they are all twins, then exp(gain) has mean at most 1 given the past.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from acb_core.support.arrays import Floats, Ints, Mask

_ROUNDING = 1e-13
"""Taken off each gain, relative to its terms, so that rounding errors give no evidence."""
LEAST_DOUBT = 0.3
"""Stakes are divided by the predicted chance that two arms differ, but by no less than this."""
LARGEST_POOL = 32
"""Without σ, only so many of a pool's first arms are used, which keeps the cost linear in N."""


@dataclass(frozen=True)
class Bet:
    """One round, fixed before its pulls. Arms are predicted at `coordinates @ directions`."""

    arms: Ints
    """(n,), rising."""
    counts: Ints
    """(n,): m, the pulls of each."""
    coordinates: Floats
    """(n, r)."""
    directions: Floats
    """(r, width)."""
    stakes: Floats
    """(n,)."""
    chances: Floats
    """(n, K). Evidence matters only if arms differ, so likely twins are bet on more heavily."""


class Round:
    """A bet, with as much of its fresh means Y as the gains need."""

    def __init__(self, bet: Bet, means: Floats) -> None:
        self.arms, self.counts, self._stakes = bet.arms, bet.counts, bet.stakes[:, None]
        self.gram = bet.directions @ bet.directions.T
        self.rows = np.hstack([bet.coordinates, means @ bet.directions.T, bet.chances])
        """For each arm: its coordinates, its scores ⟨Y, direction⟩ and its chances."""
        self.coordinates, self.scores, self.chances = self.split(self.rows)
        self.expected = self.coordinates @ self.gram
        """The scores that the arms would have if the predictions were exact."""
        self.own_agreement = np.vecdot(self.coordinates, self.scores)[:, None]
        self.own_length = np.vecdot(self.coordinates, self.expected)[:, None]
        scale = _ROUNDING * np.abs(bet.coordinates).max() * len(self.gram)
        self.score_slack = float(scale * np.abs(self.scores).max())
        self.length_slack = float(scale * np.abs(self.expected).max())
        """The two slacks bound the rounding errors in an agreement and in a squared length."""

    def split(self, rows: Floats) -> tuple[Floats, Floats, Floats]:
        """The coordinates, scores and chances in `rows`, or in averages of them."""
        r = len(self.gram)
        return rows[..., :r], rows[..., r : 2 * r], rows[..., 2 * r :]

    def stakes(self, together: Floats) -> Floats:
        """(n, others), given the predicted chance that they are twins."""
        doubt = 1 - together
        doubt[doubt < LEAST_DOUBT] = LEAST_DOUBT
        return np.divide(self._stakes, doubt, out=doubt)

    def across(self, other: Floats, rivals: Ints) -> Floats:
        """⟨c_a − c_b, other_a − other_b⟩ for the coordinates c, every arm a and each rival b."""
        c = self.coordinates
        own, ones = np.vecdot(c, other)[:, None], np.ones((len(c), 1))
        left = np.concatenate([c, other, own, ones], axis=1)
        return np.asarray(left @ np.concatenate([-other, -c, ones, own], axis=1)[rivals].T)


class Rule(Protocol):
    def against_arms(self, played: Round, rivals: Ints) -> Floats:
        """(n, rivals), where `rivals` are places in the round."""

    def against_pools(self, played: Round, members: Mask) -> Floats:
        """(n, groups). `members` is (n, groups) too; an arm's pool is the earlier members."""


def _pool_means(played: Round, members: Mask) -> tuple[Floats, Floats, Ints]:
    """Every distinct pool's mean of `played.rows`, weighted by pulls, and its pulls. Last comes
    (n, groups): the index of each arm's pool in those two. An empty pool has zeros.
    """
    n_groups, sizes = members.shape[1], members.cumsum(axis=0)
    groups, inside = members.T.nonzero()
    # Entry [j, k] is for the first j members of group k.
    pulls = np.zeros((sizes[-1].max() + 1, n_groups, 1))
    means = np.zeros((len(pulls), n_groups, played.rows.shape[1]))
    places, counts = (sizes[inside, groups], groups), played.counts[inside, None]
    pulls[places], means[places] = counts, played.rows[inside] * counts
    pulls, means = pulls.cumsum(axis=0), means.cumsum(axis=0)
    means /= np.maximum(pulls, 1)
    index = (sizes - members) * n_groups + np.arange(n_groups)
    return means.reshape(pulls.size, -1), pulls.ravel(), index


def penalty(stakes: Floats, lengths: Floats) -> Floats:
    """Cancels what noise alone would gain. `lengths` is the squared predicted difference."""
    return stakes * stakes * lengths * 0.5


@dataclass(frozen=True)
class KnownSigma:
    """⟨w, Y_a − Y⟩ − v‖w‖²/2, where Y is the others' mean over their M pulls, v = σ²(1/m_a + 1/M),
    and w = stake · the predicted difference / v.
    """

    sigma: float

    def against_arms(self, played: Round, rivals: Ints) -> Floats:
        agreement = played.across(played.scores, rivals)
        lengths = played.across(played.expected, rivals)
        together = played.chances @ played.chances[rivals].T
        return self._gains(played, together, agreement, lengths, played.counts[rivals])

    def against_pools(self, played: Round, members: Mask) -> Floats:
        means, pulls, index = _pool_means(played, members)
        c, scores, _ = played.split(means)
        agreement = played.own_agreement + np.vecdot(c, scores)[index]
        lengths = played.own_length + np.vecdot(c, c @ played.gram)[index]
        c, scores, chances = played.split(means.take(index, axis=0))
        agreement -= np.vecdot(c, played.scores[:, None])
        agreement -= np.vecdot(scores, played.coordinates[:, None])
        lengths -= 2 * np.vecdot(c, played.expected[:, None])
        together, pulls = np.vecdot(chances, played.chances[:, None]), pulls[index]
        gains = self._gains(played, together, agreement, lengths, np.maximum(pulls, 1))
        return np.where(pulls > 0, gains, 0)

    def _gains(
        self,
        played: Round,
        together: Floats,
        agreement: Floats,
        lengths: Floats,
        pulls: Floats | Ints,
    ) -> Floats:
        """Overwrites `agreement` and `lengths`, because new arrays of this size are slow."""
        stakes = played.stakes(together)
        lengths += played.length_slack
        gains = np.multiply(stakes, agreement, out=agreement)
        gains -= penalty(stakes, lengths)
        gains -= np.abs(stakes, out=stakes) * played.score_slack
        gains /= np.add(self.sigma**2 / played.counts[:, None], self.sigma**2 / pulls, out=lengths)
        return gains


class Exchangeable:
    """s(Y_a) − log of the mean of exp s(Y_b) over the arm and the others, where s(y) = m · stake ·
    ⟨the predicted difference, y⟩. Every arm must give the same number m of pulls.
    """

    def against_arms(self, played: Round, rivals: Ints) -> Floats:
        stakes = self._pulls(played) * played.stakes(played.chances @ played.chances[rivals].T)
        lead = stakes * played.across(played.scores, rivals)
        lead -= np.abs(stakes) * played.score_slack
        return np.asarray(np.log(2) - np.logaddexp(0, -lead))

    def against_pools(self, played: Round, members: Mask) -> Floats:
        gains, places = np.zeros(members.shape), np.arange(len(members))
        for group, member in enumerate(members.T):
            inside = np.flatnonzero(member)[:LARGEST_POOL]
            pool = inside < places[:, None]
            shares = pool / np.maximum(pool.sum(axis=1, keepdims=True), 1)
            together = np.vecdot(played.chances, shares @ played.chances[inside])[:, None]
            difference = played.coordinates - shares @ played.coordinates[inside]
            toward = self._pulls(played) * played.stakes(together) * difference
            behind = toward @ played.scores[inside].T - np.vecdot(toward, played.scores)[:, None]
            everyone = np.column_stack([np.zeros(len(places)), np.where(pool, behind, -np.inf)])
            gains[:, group] = np.log1p(pool.sum(axis=1)) - np.logaddexp.reduce(everyone, axis=1)
        return gains

    @staticmethod
    def _pulls(played: Round) -> int:
        (pulls,) = set(played.counts.tolist())
        return int(pulls)
