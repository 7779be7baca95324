"""Whether ADC misplaces an arm, for many runs, without measuring most of the arms.

Given the measured centres, "arm a prefers centre k to its own" is a Gaussian tail. Let S be the sum
of all those tails. Where S ≤ 1, do as Karp and Luby do: with probability S pick one such event in
proportion to its chance, draw all the arms given that event, and call the run wrong with
probability one over the number of events that occur. That has exactly the chance of their union.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from acb_core.experiments.batch.space import Kept, Space
from acb_core.runs.result import same_partition
from acb_core.sizes.plan import AdcPlan
from acb_core.support.arrays import Floats, Ints, Mask


def _measure_centres(space: Space, plans: Sequence[AdcPlan], groups: Ints) -> tuple[Floats, Floats]:
    """Given the representatives' `groups` (runs, K): the scores and loadings of their centres.

    An arm of group g, with noise z, takes the centre k with most scores[g, k] + ⟨z, loadings[k]⟩.
    """
    runs, kept = np.arange(space.n_runs), Kept(space)
    arm_pulls, pulls = space.by_run([(plan.arm_pulls, plan.centre_pulls) for plan in plans]).T
    for slot in range(space.n_groups):
        kept.keep(runs, slot, space.measure(runs, groups[:, slot], pulls, slot))
    both = kept.means.sum(axis=0) * (2 / space.copies)
    scores = space.centres @ both[..., : space.centres.shape[2]].mT - kept.squares[:, None]
    return scores, np.concatenate(kept.means, axis=-1) * (2 / space.copies / arm_pulls**0.5)[
        :, None, None
    ]


def right_by_luck(space: Space, plans: Sequence[AdcPlan], representatives: Ints) -> Mask:
    """(runs,). If SRI took one arm twice, its spare centre may yet gather the group it missed."""
    truth = space.group_of_arm
    scores, loadings = _measure_centres(space, plans, truth[representatives])
    right = np.zeros(space.n_runs, dtype=bool)
    for run, arms in enumerate(representatives):
        noise = space.rng.standard_normal((len(truth), loadings.shape[2]))
        labels = (scores[run, truth] + noise @ loadings[run].T).argmax(axis=1)
        labels[arms] = np.arange(len(arms))
        right[run] = same_partition(labels, truth)
    return right


def misplaces(space: Space, *plans: AdcPlan) -> Mask:
    """(runs,), given one representative of each group, and a plan for each joined problem."""
    n_groups = space.n_groups
    scores, loadings = _measure_centres(space, plans, np.tile(range(n_groups), (space.n_runs, 1)))
    margins = np.diagonal(scores, axis1=1, axis2=2)[..., None] - scores
    gram = loadings @ loadings.mT
    lengths = np.diagonal(gram, axis1=1, axis2=2)
    spreads = np.sqrt(np.maximum(lengths[:, None] + lengths[..., None] - 2 * gram, 1e-300))
    others = space.group_sizes - 1
    tails = ndtr(-margins / spreads) * ~np.eye(n_groups, dtype=bool)
    totals = tails.sum(axis=2) @ others

    wrong = np.zeros(space.n_runs, dtype=bool)
    groups = np.repeat(np.arange(n_groups), others)
    for run in np.flatnonzero(space.rng.random(space.n_runs) < totals):
        given = tails[run] if totals[run] <= 1 else None
        n_events = _count_events(loadings[run], margins[run], groups, given, space.rng)
        wrong[run] = n_events > 0 if given is None else space.rng.random() * n_events < 1
    return wrong


def _count_events(
    loadings: Floats, margins: Floats, groups: Ints, tails: Floats | None, rng: np.random.Generator
) -> int:
    """Draw the arms of one run; with `tails`, given one event picked by them."""
    noise = rng.standard_normal((len(groups), loadings.shape[1]))
    if tails is not None:
        chances = tails[groups].cumsum()
        arm, rival = divmod(int(np.searchsorted(chances, rng.random() * chances[-1])), len(tails))
        toward = loadings[rival] - loadings[groups[arm]]
        toward /= np.sqrt(toward @ toward)
        beyond = -ndtri((1 - rng.random()) * tails[groups[arm], rival])
        noise[arm] += (beyond - noise[arm] @ toward) * toward
    scores = noise @ loadings.T
    own = scores[np.arange(len(groups)), groups]
    return int(np.count_nonzero(scores - own[:, None] > margins[groups]))
