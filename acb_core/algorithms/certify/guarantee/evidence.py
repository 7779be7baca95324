"""The evidence so far, its thresholds, and when it settles a grouping."""

from dataclasses import dataclass
from math import comb, log

import numpy as np

from acb_core.algorithms.certify.guarantee.gains import Round, Rule
from acb_core.problems.problem import Task
from acb_core.support.arrays import Floats, Ints, Mask

PAIRS_SHARE = 0.2
"""The pairs' share of δ. The pools get the rest."""
MOST_VALUES_AT_ONCE = 2**17
"""Pools are counted a few groups at a time, so that the arrays fit in the processor's cache."""


def _added(evidence: Floats, gains: Floats, threshold: float) -> Floats:
    """Adds in place. Evidence that has reached the threshold no longer changes."""
    evidence += np.where(evidence < threshold, gains, 0)
    return evidence


class Pairs:
    """The evidence that two arms differ, for each pair of an arm and a watched arm."""

    def __init__(self, task: Task, rule: Rule) -> None:
        self.threshold = log(comb(task.n_arms - task.n_groups + 1, 2) / (PAIRS_SHARE * task.delta))
        self.watched: Ints = np.zeros(0, dtype=np.int64)
        self.table: Floats = np.zeros((task.n_arms, 0))
        """(N, watched). An entry is never reset, and stays once it reaches the threshold."""
        self._column, self._rule = np.full(task.n_arms, -1), rule

    def watch(self, arms: Ints) -> None:
        """From now on, weigh every arm against these too."""
        new = arms[self._column[arms] < 0]
        if len(new):
            self._column[new] = len(self.watched) + np.arange(len(new))
            self.watched = np.concatenate([self.watched, new])
            self.table = np.pad(self.table, ((0, 0), (0, len(new))))
            # Two watched arms have two entries but one evidence: that in the older column.
            older = np.tril(self.table[self.watched], -1)
            self.table[self.watched] = older + older.T

    def add(self, played: Round) -> None:
        columns = self._column[played.arms]
        rivals = np.flatnonzero(columns >= 0)
        columns, gains = columns[rivals], self._rule.against_arms(played, rivals)
        both_watched = gains[rivals]
        np.fill_diagonal(both_watched, 0)
        gains[rivals] = np.where(columns[:, None] > columns, both_watched, both_watched.T)
        cells = played.arms[:, None] * len(self.watched) + columns
        self.table.put(cells, _added(self.table.take(cells), gains, self.threshold))

    def against(self, representatives: Ints) -> tuple[Floats, bool]:
        """The evidence (N, K) against each group, and whether the representatives are separated.

        It is the evidence against the group's representative. If those are all separated, any arm
        that pairs alone have settled in the group counts too, and the strongest evidence is used.
        """
        against, n_others = self.table[:, self._column[representatives]], len(representatives) - 1
        apart = bool(((against[representatives] >= self.threshold).sum(axis=1) == n_others).all())
        used = np.zeros(len(self.watched), dtype=bool)
        used[self._column[representatives]] = True
        while apart:
            ruled_out = (against[self.watched] >= self.threshold).sum(axis=1)
            if not len(witnesses := np.flatnonzero((ruled_out == n_others) & ~used)):
                break
            used[witnesses] = True
            groups = against[self.watched[witnesses]].argmin(axis=1)
            for group in set(groups.tolist()):
                strongest = self.table[:, witnesses[groups == group]].max(axis=1)
                against[:, group] = np.maximum(against[:, group], strongest)
        return against, apart


class Pools:
    """The evidence of each arm against the earlier arms that a labelling puts in each group."""

    def __init__(self, task: Task, rule: Rule) -> None:
        self.threshold = log((task.n_arms - task.n_groups) / ((1 - PAIRS_SHARE) * task.delta))
        self._rule, self._rounds = rule, list[Round]()
        self._labels = np.full(task.n_arms, -1)
        self._table = np.zeros((task.n_arms, task.n_groups))
        self._counted = 0
        """How many rounds the table includes."""

    def add(self, played: Round) -> None:
        self._rounds.append(played)

    def against(self, labels: Ints) -> Floats:
        """(N, K). A group whose members have changed is counted again from the first round."""
        moved, groups = labels != self._labels, np.arange(self._table.shape[1])
        touched = np.concatenate([labels[moved], self._labels[moved]])
        changed = groups[(groups[:, None] == touched).any(axis=1)]
        self._labels, self._table[:, changed] = labels.copy(), 0
        self._count(self._rounds[: self._counted], changed)
        self._count(self._rounds[self._counted :], groups)
        self._counted = len(self._rounds)
        return self._table

    def _count(self, rounds: list[Round], groups: Ints) -> None:
        step = max(1, MOST_VALUES_AT_ONCE // (3 * self._table.size))
        for start in range(0, len(groups), step):
            part = groups[start : start + step]
            members, table = self._labels[:, None] == part, self._table.take(part, axis=1)
            for played in rounds:
                gains = self._rule.against_pools(played, members.take(played.arms, axis=0))
                table[played.arms] = _added(table.take(played.arms, axis=0), gains, self.threshold)
            self._table[:, part] = table


@dataclass(frozen=True)
class Standing:
    """What the evidence shows of a labelling in which each representative stands for one group."""

    labels: Ints
    against: Floats
    """(N, K): the evidence that an arm is not in a group. Pairs have a higher threshold than
    pools. The difference is subtracted from their evidence, so that one threshold fits both."""
    settled: Mask
    """(N,): ruled out of every group but its own. Once all are, the labelling is certified."""
    too_few_groups: bool
    """The representatives differ, and pairs alone show that some arm belongs with none of them."""


class Evidence:
    def __init__(self, task: Task, rule: Rule) -> None:
        self.pairs, self.pools = Pairs(task, rule), Pools(task, rule)
        self.threshold = self.pools.threshold

    def add(self, played: Round, pooled: bool) -> None:
        """Whether the pools bet on this round must have been decided before its pulls."""
        self.pairs.add(played)
        if pooled:
            self.pools.add(played)

    def standing(self, representatives: Ints, guess: Ints, pooled: bool = True) -> Standing:
        """Leaving the pools out saves time, and can only settle fewer arms."""
        self.pairs.watch(representatives)
        paired, apart = self.pairs.against(representatives)
        ruled_out, groups = paired >= self.pairs.threshold, np.arange(len(representatives))
        too_few_groups = apart and bool(ruled_out.all(axis=1).any())
        labels = np.where(
            ruled_out.sum(axis=1) == len(representatives) - 1, paired.argmin(axis=1), guess
        )
        labels[representatives] = groups
        against = paired - (self.pairs.threshold - self.threshold)
        if pooled:
            pools = self.pools.against(labels).copy()
            # Only pairs can show that the representatives lie in K groups.
            pools[representatives] = -np.inf
            ruled_out |= pools >= self.threshold
            against = np.maximum(against, pools)
        settled = (ruled_out | (labels[:, None] == groups)).all(axis=1)
        return Standing(labels, against, settled, too_few_groups)
