"""What repeated measurements say about the noise, and about the model itself."""

from math import sqrt

import numpy as np
from scipy.sparse import csr_array
from scipy.special import chdtri, fdtrc

from acb_core.algorithms.clustering.kmeans import weighted_centres
from acb_core.support.arrays import Floats, Ints
from acb_core.support.linalg import top_eigenvalue
from acb_core.support.phrases import counted, number

FALSE_ALARM = 1e-3
"""How often a warning may be raised on data that fit the model."""


def item_means(rows: Floats, items: Ints) -> Floats:
    members = csr_array((np.ones(len(items)), (items, np.arange(len(items)))))
    return np.asarray(members @ rows / np.bincount(items)[:, None])


class Repeats:
    """The rows of each item, split into the item's mean and the scatter around it."""

    def __init__(self, rows: Floats, items: Ints) -> None:
        self._counts = np.bincount(items).astype(np.float64)
        self._means = item_means(rows, items)
        residuals = self._means[items]
        residuals -= rows
        lengths = np.vecdot(residuals, residuals)
        self._scatter = np.bincount(items, lengths)
        self._dim = rows.shape[1]
        self.freedom = len(rows) - len(self._counts)
        """Rows beyond each item's first; only they say anything of the noise."""
        self.noiseless = lengths.sum() <= 1e-28 * np.vdot(rows, rows)
        self._top = top_eigenvalue(residuals) / max(self.freedom, 1)
        self._total = float(lengths.sum()) / max(self.freedom, 1)

    @property
    def sigma(self) -> float:
        """An estimate of σ, on the safe side.

        With many columns and few repeats, the top eigenvalue of the sample covariance is far too
        large. This undoes that inflation as for one spike over even noise (Baik and Silverstein),
        keeps the largest spike that could hide in it, and adds a margin for few repeats.
        """
        even, ratio = self._total / self._dim, (self._dim - 1) / self.freedom
        top = max(self._top, even * (1 + sqrt(ratio)) ** 2)
        middle = (top + even * (1 - ratio)) / 2
        spike = middle + sqrt(max(middle**2 - top * even, 0))
        return sqrt(min(spike, self._top) * self.freedom / chdtri(self.freedom, 0.95))

    def objection(self, sigma: float) -> str | None:
        """A warning, if the repeats scatter more than Gaussian noise of level `sigma` would."""
        if not self.freedom:
            return None
        one_way = (sqrt(self.freedom) + sqrt(self._dim) + sqrt(-2 * np.log(FALSE_ALARM))) ** 2
        in_all = chdtri(self.freedom * self._dim, FALSE_ALARM)
        if max(self._top / one_way, self._total / in_all) * self.freedom <= sigma**2:
            return None
        return (
            f"The repeats vary more than σ = {number(sigma)} allows (they suggest "
            f"{number(self.sigma)}), so the guarantee does not hold."
        )

    def contradictions(self, labels: Ints, n_groups: int) -> list[str]:
        """Warnings for groups whose items differ in mean, or that are far noisier than the rest."""
        if not self.freedom or self.noiseless:
            return []
        _, labels = np.unique(labels, return_inverse=True)
        centres, totals = weighted_centres(self._means, labels, labels.max() + 1, self._counts)
        apart = self._means - centres[labels]
        sizes = np.bincount(labels).astype(np.float64)
        between = np.bincount(labels, self._counts * np.vecdot(apart, apart)).astype(np.float64)
        within = np.bincount(labels, self._scatter).astype(np.float64)
        dimensions = max(self._total / self.sigma**2, 1)  # at least this many share the noise

        def excess(squares: Floats, freedom: Floats) -> Floats:
            """The ratio to the pooled noise, where an F test finds it real; else zero."""
            freedom = np.maximum(freedom, 1)
            ratios = squares / freedom / self._total
            chance = fdtrc(freedom * dimensions, self.freedom * dimensions, ratios)
            return np.asarray(ratios * (chance < FALSE_ALARM / n_groups))

        found = []
        if (uneven := excess(between, sizes - 1)).any():
            found.append(
                f"The items of {counted(int(np.count_nonzero(uneven)), 'group')} differ "
                "in mean, by up to "
                f"{number(uneven.max())} times what their repeats explain: K may be too small, or "
                "groups may not share one mean, and the guarantee does not hold."
            )
        if (noisier := excess(within, totals - sizes)).max() > 2:
            found.append(
                f"One group's repeats vary {number(noisier.max())} times as much as the average: "
                "σ must cover the noisiest group."
            )
        return found
