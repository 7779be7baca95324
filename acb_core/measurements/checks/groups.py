"""Do the arms of each group share one mean?

Each test is made twice: against the noise that the repeats show, and against the most that σ
allows, which serves where repeats are few.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.special import chdtrc, fdtrc

from acb_core.measurements.repeats import Repeats
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import named, number

STRAY_ALARM, OVERALL_ALARM, GROUP_ALARM = 2e-3, 1e-3, 3e-4
"""False-alarm rates. A stray arm has the fewest pulls to show itself, so it gets the most."""
FEW_STRAYS = 3
_VOID = "The guarantee does not hold."


def objection(
    repeats: Repeats, sigma: float, trusted: bool, labels: Ints, names: Sequence[str] | None
) -> str | None:
    """`trusted` says that the repeats did not contradict `sigma`."""
    if not repeats.counts.all():
        return None
    fit = _Fit(repeats, sigma if trusted else None, np.unique(labels, return_inverse=True)[1])
    strays = np.flatnonzero(fit.chance_of_each_arm() < STRAY_ALARM / len(labels))
    if 0 < len(strays) <= FEW_STRAYS:
        return (
            f"The mean of {named(strays.tolist(), names)} lies further from the rest of its group "
            f"than noise explains: it may be misplaced, or K may be too small. {_VOID}"
        )
    chances, ratios = fit.chance_of_sets(fit.labels)
    (overall,), _ = fit.chance_of_sets(np.zeros_like(labels))
    if not len(strays) and overall >= OVERALL_ALARM and chances.min() >= GROUP_ALARM / len(chances):
        return None
    return (
        f"The {'items' if names else 'arms'} of a group differ in mean, by up to "
        f"{number(ratios.max())} times what noise explains: K may be too small, or a group may "
        f"have no one mean. {_VOID}"
    )


def _sums(sets: Ints, values: Floats) -> Floats:
    return np.bincount(sets, values).astype(np.float64)


class _Fit:
    """How far each arm's mean lies from its group's, and how far noise would put it."""

    def __init__(self, repeats: Repeats, sigma: float | None, labels: Ints) -> None:
        self.labels, self._repeats, self._sigma = labels, repeats, sigma
        counts = repeats.counts
        shares = counts / np.bincount(labels, counts)[labels]
        centres = csr_array((shares, (labels, np.arange(len(labels))))) @ repeats.means
        apart = repeats.means - centres[labels]
        self._squares = counts * np.vecdot(apart, apart)
        self._room = np.maximum(1 - shares, 1e-12)
        """A square's mean, in units of the noise. An arm that is alone cannot differ."""
        self._squares[shares == 1] = 0
        self._directions = repeats.directions(sigma) if sigma else 1.0
        measured = repeats.freedom > 0
        own = repeats.scatter / np.maximum(repeats.freedom, 1)
        self._noises = np.where(measured, own, repeats.noise)

    def chance_of_each_arm(self) -> Floats:
        """(N,). An arm is given the benefit of its own noise, its group's or everyone's."""
        repeats, labels = self._repeats, self.labels
        group_freedom = np.maximum(np.bincount(labels, repeats.freedom), 1)
        in_group = (np.bincount(labels, repeats.scatter) / group_freedom)[labels]
        noises = np.maximum(self._noises, np.maximum(in_group, repeats.noise))
        own = self._directions * repeats.freedom
        borrowed = np.minimum(own.sum() - own, self._likeness())
        return self._chance(self._squares / self._room, noises, np.ones(len(own)), own + borrowed)

    def chance_of_sets(self, sets: Ints) -> tuple[Floats, Floats]:
        """For each set of whole groups: the chance, and the ratio to what noise explains."""
        repeats = self._repeats
        squares, freedom = _sums(sets, self._squares), _sums(sets, self._room)
        noises = np.maximum(np.bincount(sets, self._room * self._noises) / freedom, repeats.noise)
        behind = self._directions * np.bincount(sets, repeats.freedom)
        # Arms of unequal noise count as fewer.
        steady = 1 / (1 + 2 / self._likeness())
        chances = self._chance(squares, noises, freedom, steady * behind, steady)
        explained = (self._sigma or 1) ** 2 * repeats.width if repeats.noiseless else noises
        return chances, squares / freedom / explained

    def _likeness(self) -> float:
        """What other arms say of an arm's noise, in degrees of freedom: much, if all are alike."""
        repeats = self._repeats
        if repeats.noiseless:
            return np.inf
        measured = repeats.freedom > 0
        by_luck = 2 / (repeats.width * repeats.freedom[measured])
        excess = float(np.mean((self._noises[measured] / repeats.noise - 1) ** 2 - by_luck))
        return 2 / max(excess, 1e-12)

    def _chance(
        self, squares: Floats, noises: Floats, freedom: Floats, behind: Floats, steady: float = 1
    ) -> Floats:
        """Of `squares` with this `freedom`, where `behind` degrees of freedom gave `noises`."""
        chances = np.ones(len(squares))
        if not self._repeats.noiseless:
            ratios = squares / freedom / noises
            chances = np.fmin(chances, fdtrc(steady * self._directions * freedom, behind, ratios))
        if self._sigma:
            most = chdtrc(self._repeats.width * freedom, squares / self._sigma**2)
            chances = np.minimum(chances, most)
        return np.where(freedom > 0.5, chances, 1)
