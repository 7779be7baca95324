"""The noise of each column, so that a very noisy one does not hide the others."""

from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc

from acb_core.measurements.repeats import Residuals
from acb_core.support.arrays import ROUNDING_ERROR, Floats, Ints
from acb_core.support.phrases import listed, number

_LEAST_NOISE = 1e-3
"""A column counts as having no noise if its noise is below this share of its spread."""
_FALSE_ALARM = 1e-4


def _noise(rows: Floats, items: Ints) -> tuple[Floats, int]:
    """Each column's standard deviation between repeats, and its degrees of freedom."""
    residuals = Residuals.of(rows, items)
    squares = np.einsum("ij,ij->j", residuals.rows, residuals.rows)
    return np.sqrt(squares / max(residuals.freedom, 1)), residuals.freedom


def in_noise_units(rows: Floats, items: Ints) -> Floats:
    """Divides each column by its own noise, so that its units do not matter.

    A column with no noise is divided by its spread, so that it weighs no more than a noisy one.
    """
    (noise, _), spread = _noise(rows, items), rows.std(axis=0)
    scale = np.where(noise > _LEAST_NOISE * spread, noise, spread)
    return np.asarray(rows / np.where(spread > ROUNDING_ERROR * np.abs(rows[0]), scale, np.inf))


def too_noisy(rows: Floats, items: Ints, columns: Sequence[str], sigma: float) -> list[str]:
    """A warning that names the columns whose noise exceeds σ, unless all of them do."""
    noise, freedom = _noise(rows, items)
    noisy = chdtrc(max(freedom, 1), freedom * (noise / sigma) ** 2) < _FALSE_ALARM / len(noise)
    if not noisy.any() or noisy.all():
        return []
    names = listed([columns[at] for at in np.flatnonzero(noisy).tolist()])
    return [
        f"The noise in {names} is up to {number(noise.max())}, which is more than "
        f"σ = {number(sigma)}: leave out such columns, or give no σ."
    ]
