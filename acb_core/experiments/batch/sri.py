"""SRI for many runs, which all look for their next representative together."""

from collections.abc import Sequence

import numpy as np

from acb_core.experiments.batch.space import Kept, Space
from acb_core.sizes.plan import SriPlan
from acb_core.support.arrays import Ints, Mask

FULL_BATCH = 512
"""With fewer runs left than this, each tries several candidates at once, to share NumPy's overhead.
Those after a run's first acceptance are thrown away."""
MOST_AT_ONCE, MOST_WAITS_AT_ONCE = 256, 4
"""Limits on a run's candidates at once: in all, and in usual waits for a new group."""
WAIT_GROWTH = 1.5
"""A run that has found nothing tries this many times as many candidates next."""


def _repeats(rows: Ints) -> Ints:
    """In each row, the entries that equal an earlier one, not counting −1."""
    ordered = np.sort(rows)
    return np.asarray(((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] >= 0)).sum(axis=1))


class Search:
    """Each field has one entry per run. Each joined problem has a plan, all with as many stages."""

    def __init__(self, space: Space, plans: Sequence[SriPlan], cap: int) -> None:
        self._space, self._cap, self._kept = space, cap, Kept(space)
        self._group_of_arm = space.group_of_arm
        self._pulls = space.by_run([[s.pulls for s in plan.stages] for plan in plans])
        self._limits = space.by_run([[s.threshold + s.bias for s in plan.stages] for plan in plans])
        self._costs = space.copies * np.pad(self._pulls.cumsum(axis=1), ((0, 0), (1, 0)))
        self._kept_pulls = space.by_run([plan.representative_pulls for plan in plans])
        self._max_candidates = space.by_run([plan.max_candidates for plan in plans])
        self._max_pulls = space.by_run([float(plan.max_pulls) for plan in plans])
        self.arms = np.full((space.n_runs, space.n_groups), -1)
        """The representatives."""
        self.candidates, self.test_pulls, self.representative_pulls = np.zeros(
            (3, space.n_runs), dtype=np.int64
        )

        runs = np.arange(space.n_runs)
        arms = self._draw_arms(len(runs))
        for slot in range(space.n_groups):
            runs = self._accept(runs, arms, slot)
            if slot + 1 < space.n_groups:
                runs, arms = self._next_to_pass(runs, slot + 1)

    @property
    def budget(self) -> Ints:
        return np.asarray(self.test_pulls + self.representative_pulls)

    @property
    def complete(self) -> Mask:
        return np.asarray(self.arms[:, -1] >= 0)

    @property
    def took_a_twin(self) -> Mask:
        return np.asarray(_repeats(np.where(self.arms < 0, -1, self._group_of_arm[self.arms])) > 0)

    def took(self, group: int) -> Mask:
        """Whether a representative belongs to this group."""
        return np.asarray(((self._group_of_arm[self.arms] == group) & (self.arms >= 0)).any(axis=1))

    @property
    def taken_again(self) -> Ints:
        """How often an arm was accepted as a stranger to itself. Each leaves ADC one more arm."""
        return _repeats(self.arms)

    def _draw_arms(self, *shape: int) -> Ints:
        return self._space.rng.integers(len(self._group_of_arm), size=shape)

    def _accept(self, runs: Ints, arms: Ints, slot: int) -> Ints:
        """Returns the runs that could afford it."""
        affords = self.budget[runs] + self._space.copies * self._kept_pulls[runs] <= self._cap
        runs, arms = runs[affords], arms[affords]
        pulls = self._kept_pulls[runs]
        self._kept.keep(
            runs, slot, self._space.measure(runs, self._group_of_arm[arms], pulls, slot)
        )
        self.arms[runs, slot] = arms
        self.representative_pulls[runs] += self._space.copies * pulls
        return np.asarray(runs)

    def _next_to_pass(self, runs: Ints, n_kept: int) -> tuple[Ints, Ints]:
        """The runs in which a candidate passed before a limit came, and that candidate."""
        passed, n_groups = np.full(self._space.n_runs, -1), self._space.n_groups
        wait = n_groups / (n_groups - n_kept)  # for a new group, if balanced
        while True:
            runs = runs[
                (self.candidates[runs] < self._max_candidates[runs])
                & (self.budget[runs] <= self._max_pulls[runs])
            ]
            if not len(runs):
                return np.flatnonzero(passed >= 0), passed[passed >= 0]
            waits = max(0.5, min(FULL_BATCH / len(runs) / 2, MOST_WAITS_AT_ONCE))
            at_once = round(min(wait * waits, MOST_AT_ONCE))
            arms = self._draw_arms(len(runs), max(at_once, 1))
            chosen, stopped = self._count(runs, *self._test(runs, self._group_of_arm[arms], n_kept))
            passed[runs[chosen >= 0]] = arms[chosen >= 0, chosen[chosen >= 0]]
            runs, wait = runs[(chosen < 0) & ~stopped], WAIT_GROWTH * wait

    def _test(self, runs: Ints, groups: Ints, n_kept: int) -> tuple[Ints, Mask]:
        """For `groups` (runs, candidates): the stages that each took, and whether it passed all."""
        alive = self._clears(runs, groups, slice(1), n_kept)
        taken, passes = np.ones(groups.shape, dtype=np.int64), np.zeros(groups.shape, dtype=bool)
        # A run's survivors go on one by one, since the first of them usually passes.
        while len(rows := np.flatnonzero(alive.any(axis=1))):
            at = rows, alive[rows].argmax(axis=1)
            again = groups[at][:, None].repeat(self._pulls.shape[1] - 1, axis=1)
            cleared = (
                self._clears(runs[rows], again, slice(1, None), n_kept).cumprod(axis=1).sum(axis=1)
            )
            taken[at], passes[at] = (
                np.minimum(2 + cleared, self._pulls.shape[1]),
                cleared == again.shape[1],
            )
            alive[at] = alive[rows[passes[at]]] = False
        return taken, passes

    def _clears(self, runs: Ints, groups: Ints, stages: slice, n_kept: int) -> Mask:
        """Whether fresh means stay over their threshold. Columns may be `stages`."""
        fresh = self._space.measure(runs[:, None], groups, self._pulls[runs, stages], n_kept)
        return np.asarray(
            self._kept.least_distance(runs, n_kept, fresh) > self._limits[runs, stages]
        )

    def _count(self, runs: Ints, taken: Ints, passes: Mask) -> tuple[Ints, Mask]:
        """Charge each run for its candidates, in order, until one passes or a limit comes.

        Returns which one passed, or −1; and whether the cap cut the run short.
        """
        each, prices = np.arange(len(runs)), self._costs[runs]
        costs = prices[each[:, None], taken]
        after = self.budget[runs, None] + costs.cumsum(axis=1)
        tried = self.candidates[runs, None] + np.arange(1, taken.shape[1] + 1)
        ends = passes | (after > np.minimum(self._cap, self._max_pulls[runs, None]))
        ends |= tried >= self._max_candidates[runs, None]
        ends[:, -1] = True
        last = ends.argmax(axis=1)
        before, stopped = (after - costs)[each, last], after[each, last] > self._cap
        affordable = np.where(prices <= self._cap - before[:, None], prices, 0).max(axis=1)
        spent = before + np.minimum(costs[each, last], affordable)
        self.test_pulls[runs] += spent - self.budget[runs]
        self.candidates[runs] = tried[each, last]
        return np.where(passes[each, last] & ~stopped, last, -1), stopped
