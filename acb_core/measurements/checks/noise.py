"""Is the noise what σ says?"""

from collections.abc import Sequence
from math import log, sqrt

import numpy as np
from scipy.special import chdtr, chdtrc

from acb_core.measurements.certificate import Doubt
from acb_core.measurements.repeats import Repeats, Residuals
from acb_core.support.arrays import Ints
from acb_core.support.phrases import listed, named, number

FALSE_ALARM, COLUMN_ALARM = 2e-4, 1e-4


def above_sigma(
    repeats: Repeats, sigma: float, labels: Ints | None, names: Sequence[str] | None
) -> Doubt | None:
    """Whether all the arms, one group or single arms scatter more than `sigma` allows."""
    if repeats.noiseless:
        return None

    def doubt(whose: str, suggested: float) -> Doubt:
        return Doubt(
            "noise",
            f"The repeats{whose} vary more than σ = {number(sigma)} allows (they suggest "
            f"σ = {number(suggested)}), so the guarantee does not hold.",
        )

    residuals, freedom = repeats.residuals, repeats.freedom * repeats.width
    if chdtrc(freedom.sum(), repeats.scatter.sum() / sigma**2) < FALSE_ALARM:
        level = sqrt(repeats.noise / repeats.width)
        return doubt("", max(level, residuals.sigma if residuals.freedom else 0))
    if _one_direction_exceeds(residuals, sigma, FALSE_ALARM):
        return doubt("", residuals.sigma)
    p_values = chdtrc(np.maximum(freedom, 1), repeats.scatter / sigma**2)
    if len(noisy := np.flatnonzero(p_values < FALSE_ALARM / len(p_values))):
        level = sqrt((repeats.scatter[noisy] / freedom[noisy]).max())
        return doubt(f" of {named(noisy.tolist(), names)}", level)
    groups = [] if labels is None else np.unique(labels).tolist()
    for group in groups:
        own = residuals.of_arms(np.flatnonzero(labels == group))
        if _one_direction_exceeds(own, sigma, FALSE_ALARM / len(groups)):
            return doubt(f" of group {group}", own.sigma)
    return None


def in_columns(residuals: Residuals, columns: Sequence[str], sigma: float) -> Doubt | None:
    """Whether some columns are noisier than `sigma`. If all are, `above_sigma` says so."""
    noise, freedom = residuals.column_noise, residuals.freedom
    noisy = chdtrc(max(freedom, 1), freedom * (noise / sigma) ** 2) < COLUMN_ALARM / len(noise)
    if not noisy.any() or noisy.all():
        return None
    names = listed([columns[at] for at in np.flatnonzero(noisy).tolist()])
    return Doubt(
        "noise",
        f"The noise in {names} is up to {number(noise.max())}, which is more than "
        f"σ = {number(sigma)}: leave out such columns, or give no σ.",
    )


def not_isotropic(repeats: Repeats) -> Doubt | None:
    """Whether one direction is noisier than the average direction."""
    residuals, average = repeats.residuals, sqrt(repeats.residuals.mean_variance)
    if repeats.noiseless or not _one_direction_exceeds(residuals, average, FALSE_ALARM):
        return None
    return Doubt(
        "noise",
        f"The noise is {number(residuals.sigma)} in one direction, but {number(average)} on "
        "average. This method needs it to be the same in all directions, so its guarantee does "
        "not hold: use proof sizes or the certifier.",
    )


def below_sigma(repeats: Repeats, sigma: float) -> Doubt | None:
    """For sizes that subtract the noise from each distance, and so need the true σ."""
    freedom = repeats.freedom.sum() * repeats.width
    if not freedom or chdtr(freedom, repeats.scatter.sum() / sigma**2) >= FALSE_ALARM:
        return None
    return Doubt(
        "noise",
        f"σ = {number(sigma)} is too high: the repeats show "
        f"{number(sqrt(repeats.noise / repeats.width))}. These sizes need the true σ. With only "
        "an upper bound, they mistake new groups for known ones: give the true σ, or use proof "
        "sizes or the certifier.",
    )


def _one_direction_exceeds(residuals: Residuals, sigma: float, risk: float) -> bool:
    """This uses the tail bound on a Gaussian matrix's largest singular value."""
    freedom, dim = residuals.freedom, residuals.rows.shape[1]
    most = sigma * (sqrt(freedom) + sqrt(dim) + sqrt(-2 * log(risk)))
    return bool(freedom) and residuals.largest_variance * freedom > most**2
