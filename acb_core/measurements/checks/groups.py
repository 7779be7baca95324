"""Do the arms of each group share one mean?

Each test is made twice: against the noise that the repeats show, and against the most noise that σ
allows. The second still works when there are few repeats.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.special import chdtrc, fdtrc

from acb_core.measurements.certificate import Doubt
from acb_core.measurements.repeats import Repeats
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import named, number

STRAY_ALARM, OVERALL_ALARM, GROUP_ALARM = 2e-3, 1e-3, 3e-4
"""False-alarm rates. The test for one stray arm has the fewest pulls, so it gets the largest."""
MOST_STRAYS_NAMED = 3
_TINY = 1e-12  # keeps divisors above zero


def doubt(
    repeats: Repeats, sigma: float, trusted: bool, labels: Ints, names: Sequence[str] | None
) -> Doubt | None:
    """`trusted` says that the repeats did not contradict `sigma`."""
    if not repeats.counts.all():
        return None
    fit = _Fit(repeats, sigma if trusted else None, np.unique(labels, return_inverse=True)[1])
    strays = np.flatnonzero(fit.p_value_of_each_arm() < STRAY_ALARM / len(labels))
    if 0 < len(strays) <= MOST_STRAYS_NAMED:
        return Doubt(
            "groups",
            f"For {named(strays.tolist(), names)}, the mean lies further from the rest of the "
            "group than noise explains: the grouping may be wrong, or K may be too small. The "
            "guarantee does not hold.",
        )
    p_values, ratios = fit.p_values_of_sets(fit.labels)
    (overall,), _ = fit.p_values_of_sets(np.zeros_like(labels))
    groups_fit = overall >= OVERALL_ALARM and p_values.min() >= GROUP_ALARM / len(p_values)
    if groups_fit and not len(strays):
        return None
    return Doubt(
        "groups",
        f"The {'items' if names else 'arms'} of a group differ in mean, by up to "
        f"{number(ratios.max())} times what noise explains: K may be too small, or a group may not "
        "have a single mean. The guarantee does not hold.",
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
        self._expected = np.maximum(1 - shares, _TINY)
        """Each square's mean, in units of the noise. It is 0 for an arm alone in its group."""
        self._squares[shares == 1] = 0
        self._directions = repeats.directions(sigma) if sigma else 1.0
        measured = repeats.freedom > 0
        own = repeats.scatter / np.maximum(repeats.freedom, 1)
        self._noises = np.where(measured, own, repeats.noise)

    def p_value_of_each_arm(self) -> Floats:
        """(N,). It uses the largest of the arm's own noise, its group's and that of all arms."""
        repeats, labels = self._repeats, self.labels
        group_freedom = np.maximum(np.bincount(labels, repeats.freedom), 1)
        in_group = (np.bincount(labels, repeats.scatter) / group_freedom)[labels]
        noises = np.maximum(self._noises, np.maximum(in_group, repeats.noise))
        own = self._directions * repeats.freedom
        borrowed = np.minimum(own.sum() - own, self._shared_freedom())
        squares = self._squares / self._expected
        return self._p_values(squares, np.ones(len(own)), noises, own + borrowed)

    def p_values_of_sets(self, sets: Ints) -> tuple[Floats, Floats]:
        """For each set of whole groups: the p-value, and the ratio to what noise explains."""
        repeats = self._repeats
        squares, freedom = _sums(sets, self._squares), _sums(sets, self._expected)
        noises = np.maximum(_sums(sets, self._expected * self._noises) / freedom, repeats.noise)
        noise_freedom = self._directions * np.bincount(sets, repeats.freedom)
        discount = 1 / (1 + 2 / self._shared_freedom())  # arms of unequal noise count as fewer
        p_values = self._p_values(squares, freedom, noises, discount * noise_freedom, discount)
        explained = (self._sigma or 1) ** 2 * repeats.width if repeats.noiseless else noises
        return p_values, squares / freedom / explained

    def _shared_freedom(self) -> float:
        """The degrees of freedom that other arms add to an arm's noise: many, if all are alike."""
        repeats = self._repeats
        if repeats.noiseless:
            return np.inf
        measured = repeats.freedom > 0
        by_chance = 2 / (repeats.width * repeats.freedom[measured])
        excess = float(np.mean((self._noises[measured] / repeats.noise - 1) ** 2 - by_chance))
        return 2 / max(excess, _TINY)

    def _p_values(
        self,
        squares: Floats,
        freedom: Floats,
        noises: Floats,
        noise_freedom: Floats,
        discount: float = 1,
    ) -> Floats:
        """The smaller of an F-test against the estimated `noises`, and a χ² test against σ."""
        found = np.ones(len(squares))
        if not self._repeats.noiseless:
            effective, ratios = discount * self._directions * freedom, squares / freedom / noises
            found = np.fmin(found, fdtrc(effective, noise_freedom, ratios))
        if self._sigma:
            against_sigma = chdtrc(self._repeats.width * freedom, squares / self._sigma**2)
            found = np.minimum(found, against_sigma)
        return np.where(freedom > 0.5, found, 1)  # a group of one arm has no degree of freedom
