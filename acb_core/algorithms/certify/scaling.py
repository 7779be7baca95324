"""Scales single pulls so that their noise is about 1 in every direction.

The pilot pulls fix the scaling. Arms of one group keep a common distribution under any fixed
scaling, so a poor one costs pulls but cannot make the answer wrong. Each column is scaled by its
own pilot values, so its units do not matter.
"""

import numpy as np

from acb_core.support.arrays import Floats

CLIPPED_SHARE = 0.025
"""The share of a column's values, at each end, beyond which it is clipped."""
LEAST_NOISE = 0.1
"""A column's noise counts as at least this share of its spread, in case the pilot saw none."""
MOST_TO_WHITEN = 300
"""With more columns a pilot cannot show their correlations, and they are only scaled."""


class ColumnScaler:
    def __init__(self, pilot: Floats) -> None:
        """`pilot` is (arms, pulls, d)."""
        dim = pilot.shape[2]
        rows = pilot.reshape(-1, dim)
        steps = np.diff(pilot, axis=1).reshape(-1, dim) / 2**0.5
        self._middle = np.median(rows, axis=0)
        scale = np.maximum(_spread(steps), LEAST_NOISE * _spread(rows - self._middle))
        # If a column was constant in the pilot, keep only whether a pull is above or below that.
        self._scale = np.where(scale > 0, scale, np.maximum(1e-9 * np.abs(self._middle), 1e-100))
        low, high = np.quantile(
            (rows - self._middle) / self._scale, [CLIPPED_SHARE, 1 - CLIPPED_SHARE], axis=0
        )
        self._limits, self._whitening = (low - 1, high + 1), None
        if 1 < dim <= MOST_TO_WHITEN:
            self._whitening = _whitening(np.diff(self(pilot), axis=1).reshape(-1, dim) / 2**0.5)

    def __call__(self, pulls: Floats) -> Floats:
        clipped = np.clip((pulls - self._middle) / self._scale, *self._limits)
        return np.asarray(clipped if self._whitening is None else clipped @ self._whitening)


def _spread(values: Floats) -> Floats:
    """Each column's root mean square, after clipping its largest values if others are not 0."""
    sizes = np.abs(values)
    top = np.quantile(sizes, 1 - 4 * CLIPPED_SHARE, axis=0)
    return np.asarray(np.sqrt((np.where(top > 0, np.minimum(sizes, top), sizes) ** 2).mean(axis=0)))


def _whitening(noise: Floats) -> Floats:
    from sklearn.covariance import ledoit_wolf  # slow to import, and most runs do without it

    values, vectors = np.linalg.eigh(ledoit_wolf(noise, assume_centered=True)[0])
    return np.asarray(vectors / np.sqrt(np.maximum(values, LEAST_NOISE**2)))
