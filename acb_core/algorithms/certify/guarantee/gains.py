"""What one round adds to the evidence against an arm's being a twin of some others.

Under either rule, if they are all twins, then exp(gain) has mean at most 1 given the past.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from acb_core.support.arrays import Floats, Ints

_ROUNDING = 1e-13
"""Taken off each gain, relative to the lengths involved, so that rounding separates nothing."""
LEAST_DOUBT = 0.3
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
        self.arms, self.counts, self.coordinates = bet.arms, bet.counts, bet.coordinates
        self.chances, self._stakes = bet.chances, bet.stakes[:, None]
        self.scores, self.gram = means @ bet.directions.T, bet.directions @ bet.directions.T
        self.score_slack = self._slack(self.scores)
        self.length_slack = self._slack(self.coordinates @ self.gram)

    def stakes(self, together: Floats) -> Floats:
        """(n, others), given the predicted chance that they are twins."""
        return self._stakes / np.maximum(1 - together, LEAST_DOUBT)

    def _slack(self, other: Floats) -> float:
        """The most that rounding can add to ⟨difference of coordinates, difference of `other`⟩."""
        return float(
            _ROUNDING * np.abs(self.coordinates).max() * np.abs(other).max() * other.shape[1]
        )

    def across(self, other: Floats, rivals: Ints) -> Floats:
        """⟨c_a − c_b, other_a − other_b⟩ for the coordinates c, every arm a and each rival b."""
        c, own = self.coordinates, np.vecdot(self.coordinates, other)
        return np.asarray(own[:, None] + own[rivals] - c @ other[rivals].T - other @ c[rivals].T)


class Rule(Protocol):
    def against_arms(self, played: Round, rivals: Ints) -> Floats:
        """(n, rivals), where `rivals` are places in the round."""

    def against_pools(self, played: Round, members: Floats) -> Floats:
        """(n, groups). `members` (n, groups) is 1 or 0; an arm's pool is the earlier members."""


def _before(values: Floats) -> Floats:
    """Sums over the earlier arms."""
    sums = np.zeros_like(values)
    np.cumsum(values[:-1], axis=0, out=sums[1:])
    return sums


def penalty(stakes: Floats, lengths: Floats) -> Floats:
    """What cancels the part that luck plays. `lengths` is the squared predicted difference."""
    return stakes**2 * lengths / 2


@dataclass(frozen=True)
class KnownSigma:
    """⟨w, Y_a − Y⟩ − v‖w‖²/2, where Y is the others' mean over their M pulls, v = σ²(1/m_a + 1/M),
    and w = stake · the predicted difference / v.
    """

    sigma: float

    def against_arms(self, played: Round, rivals: Ints) -> Floats:
        agreement = played.across(played.scores, rivals)
        lengths = played.across(played.coordinates @ played.gram, rivals)
        together = played.chances @ played.chances[rivals].T
        return self._gains(played, together, agreement, lengths, played.counts[rivals])

    def against_pools(self, played: Round, members: Floats) -> Floats:
        together, agreement, lengths, pulls = np.zeros((4, *members.T.shape))
        # Arms run along the last axis here, which NumPy sums over the faster.
        c, r = played.coordinates.T, played.coordinates.shape[1]
        facts = np.vstack([c, played.scores.T, played.gram @ c, played.chances.T]).copy("C")
        for group, rank in enumerate(_before(members).T.astype(np.int64)):
            if not len(inside := np.flatnonzero(members[:, group])):
                continue
            totals = played.counts[inside].cumsum()
            sums = (facts[:, inside] * played.counts[inside]).cumsum(axis=1)
            pools = (sums / totals).take(rank - 1, axis=1)
            together[group] = np.einsum("ij,ij->j", facts[3 * r :], pools[3 * r :])
            apart = (facts[: 3 * r] - pools[: 3 * r]).reshape(3, r, -1)
            agreement[group], lengths[group] = np.einsum("ij,kij->kj", apart[0], apart[1:])
            pulls[group] = totals[rank - 1] * (rank > 0)
        gains = self._gains(played, together.T, agreement.T, lengths.T, np.maximum(pulls.T, 1))
        return np.where(pulls.T > 0, gains, 0)

    def _gains(
        self,
        played: Round,
        together: Floats,
        agreement: Floats,
        lengths: Floats,
        pulls: Floats | Ints,
    ) -> Floats:
        stakes = played.stakes(together)
        won = stakes * agreement - np.abs(stakes) * played.score_slack
        lost = penalty(stakes, lengths + played.length_slack)
        return np.asarray((won - lost) / (self.sigma**2 * (1 / played.counts[:, None] + 1 / pulls)))


class Exchangeable:
    """s(Y_a) − log of the mean of exp s(Y_b) over the arm and the others, where s(y) = m · stake ·
    ⟨the predicted difference, y⟩. Every arm must give the same number m of pulls.
    """

    def against_arms(self, played: Round, rivals: Ints) -> Floats:
        stakes = self._pulls(played) * played.stakes(played.chances @ played.chances[rivals].T)
        lead = stakes * played.across(played.scores, rivals)
        lead -= np.abs(stakes) * played.score_slack
        return np.asarray(np.log(2) - np.logaddexp(0, -lead))

    def against_pools(self, played: Round, members: Floats) -> Floats:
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
