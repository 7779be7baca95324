"""All that the certifier's guarantee rests on: evidence, threshold and stopping.

Whatever the bets, the chance that any two arms with one mean are ever separated is at most δ.
docs/certifier.md has the proof. The certifier's other files only save pulls.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import comb, log

import numpy as np

from acb_core.problems.problem import Task
from acb_core.support.arrays import Floats, Ints, Mask

_ROUNDING = 1e-13
"""Taken off each gain, relative to the lengths involved, so that rounding separates nothing."""


@dataclass(frozen=True)
class Bet:
    """One round, fixed before its pulls. With p = coordinates @ directions, the pair (a, b) bets

    w = stake·(p_a − p_b)/v,  where v = σ²(1/m_a + 1/m_b).
    """

    arms: Ints
    """(n,), all different."""
    counts: Ints
    """(n,): m, the pulls of each."""
    coordinates: Floats
    """(n, r)."""
    directions: Floats
    """(r, width)."""
    stakes: Floats
    """(n, watched arms)."""


@dataclass(frozen=True)
class Standing:
    """What the evidence shows, if each anchor stands for one group."""

    against: Floats
    """(N, K): the evidence that an arm is not in a group."""
    settled: Mask
    """(N,): ruled out of exactly K−1 groups. Once all are, the grouping is certified."""
    too_few_groups: bool
    """The anchors differ, and some arm belongs with none of them."""


def penalty(stakes: Floats, lengths: Floats, variances: Floats) -> Floats:
    """v‖w‖²/2, which cancels what luck brings to ⟨w, Y_a − Y_b⟩. `lengths` is ‖p_a − p_b‖²."""
    return stakes**2 * lengths / (2 * variances)


class Evidence:
    """The evidence that two arms differ, for each pair of an arm and a watched arm."""

    def __init__(self, task: Task) -> None:
        self.threshold = log(comb(task.n_arms - task.n_groups + 1, 2) / task.delta)
        self.watched: Ints = np.zeros(0, dtype=np.int64)
        self.table: Floats = np.zeros((task.n_arms, 0))
        """(N, watched). An entry is never reset, and stays once it reaches the threshold."""
        self._column = np.full(task.n_arms, -1)
        self._sigma = task.sigma

    def watch(self, arms: Ints) -> None:
        """From now on, weigh every arm against these too."""
        new = arms[self._column[arms] < 0]
        if len(new):
            self._column[new] = len(self.watched) + np.arange(len(new))
            self.watched = np.concatenate([self.watched, new])
            self.table = np.pad(self.table, ((0, 0), (0, len(new))))
            self._mirror()

    def play(self, bet: Bet, pull: Callable[[Ints, Ints], Floats]) -> Floats:
        """Pull the round, add every pair's gain whatever it is, and return the fresh means Y."""
        means = pull(bet.arms, bet.counts)
        rivals = np.flatnonzero(self._column[bet.arms] >= 0)
        columns = self._column[bet.arms[rivals]]
        stakes, pairs = bet.stakes[:, columns], np.ix_(bet.arms, columns)
        variances = self._sigma**2 * (1 / bet.counts[:, None] + 1 / bet.counts[rivals])

        def pairwise(other: Floats) -> tuple[Floats, Floats]:
            """⟨c_a − c_b, other_a − other_b⟩ for the coordinates c, and its rounding error."""
            c, own = bet.coordinates, np.vecdot(bet.coordinates, other)
            products = own[:, None] + own[rivals] - c @ other[rivals].T - other @ c[rivals].T
            return products, _ROUNDING * np.abs(c).max() * np.abs(other).max() * c.shape[1]

        agreement, error = pairwise(means @ bet.directions.T)
        gains = (stakes * agreement - np.abs(stakes) * error) / variances
        lengths, error = pairwise(bet.coordinates @ (bet.directions @ bet.directions.T))
        gains -= penalty(stakes, lengths + error, variances)
        self.table[pairs] += np.where(self.table[pairs] < self.threshold, gains, 0)
        self._mirror()
        return means

    def _mirror(self) -> None:
        """Two watched arms have two entries but one evidence: that in the older column."""
        older = np.tril(self.table[self.watched], -1)
        self.table[self.watched] = older + older.T

    def standing(self, anchors: Ints) -> Standing:
        """An arm is ruled out of a group once it is separated from the group's anchor or, if the
        anchors are all separated, from any arm settled in that group.
        """
        against, n_others = self.table[:, self._column[anchors]], len(anchors) - 1
        apart = bool(((against[anchors] >= self.threshold).sum(axis=1) == n_others).all())
        used = np.isin(self.watched, anchors)
        while True:
            ruled_out = (against >= self.threshold).sum(axis=1)
            witnesses = np.flatnonzero((ruled_out[self.watched] == n_others) & ~used)
            if not apart or not len(witnesses):
                misfit = bool((ruled_out > n_others).any())
                return Standing(against, ruled_out == n_others, too_few_groups=apart and misfit)
            used[witnesses] = True
            groups = against[self.watched[witnesses]].argmin(axis=1)
            for group in set(groups.tolist()):
                strongest = self.table[:, witnesses[groups == group]].max(axis=1)
                against[:, group] = np.maximum(against[:, group], strongest)
