"""The noise of each column, so that a loud one does not drown the rest."""

from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc

from acb_core.measurements.repeats import item_means
from acb_core.support.arrays import Floats, Ints
from acb_core.support.phrases import listed, number

QUIETEST = 1e-3
"""A column's noise counts as at least this share of its spread."""
_FALSE_ALARM = 1e-4


def _noise(rows: Floats, items: Ints) -> tuple[Floats, int]:
    """Each column's standard deviation between repeats, and the degrees of freedom behind it."""
    residuals = item_means(rows, items)[items]
    freedom = len(rows) - int(items.max()) - 1
    residuals -= rows
    return np.sqrt(np.einsum("ij,ij->j", residuals, residuals) / max(freedom, 1)), freedom


def in_noise_units(rows: Floats, items: Ints) -> Floats:
    """Each column over its own noise, so that its units do not matter. One whose repeats all agree
    goes by its spread instead, and so counts for no more than one noisy column would.
    """
    (noise, _), spread = _noise(rows, items), rows.std(axis=0)
    varies = spread > 1e-12 * np.abs(rows[0])
    return np.asarray(
        rows / np.where(varies, np.where(noise > QUIETEST * spread, noise, spread), np.inf)
    )


def too_noisy(rows: Floats, items: Ints, columns: Sequence[str], sigma: float) -> list[str]:
    """Names the columns that exceed σ, if only some do."""
    noise, freedom = _noise(rows, items)
    loud = chdtrc(max(freedom, 1), freedom * (noise / sigma) ** 2) < _FALSE_ALARM / len(noise)
    if not loud.any() or loud.all():
        return []
    return [
        f"Between repeats, {listed([columns[at] for at in np.flatnonzero(loud).tolist()])} varies "
        "by up to "
        f"{number(noise.max())}, more than σ = {number(sigma)}: leave it out, or give no σ."
    ]
