"""Is the noise what σ says?"""

from collections.abc import Sequence
from math import log, sqrt

import numpy as np
from scipy.special import chdtr, chdtrc

from acb_core.measurements.repeats import Repeats, Residuals
from acb_core.support.arrays import Ints
from acb_core.support.phrases import named, number

FALSE_ALARM = 2e-4


def above_sigma(
    repeats: Repeats, sigma: float, labels: Ints | None, names: Sequence[str] | None
) -> str | None:
    """Whether all the arms, one group or single arms scatter more than `sigma` allows."""
    if repeats.noiseless:
        return None

    def sentence(whose: str, suggested: float) -> str:
        return (
            f"The repeats{whose} vary more than σ = {number(sigma)} allows (they suggest "
            f"σ = {number(suggested)}), so the guarantee does not hold."
        )

    residuals, freedom = repeats.residuals, repeats.freedom * repeats.width
    if chdtrc(freedom.sum(), repeats.scatter.sum() / sigma**2) < FALSE_ALARM:
        level = sqrt(repeats.noise / repeats.width)
        return sentence("", max(level, residuals.sigma if residuals.freedom else 0))
    if _one_direction_exceeds(residuals, sigma, FALSE_ALARM):
        return sentence("", residuals.sigma)
    p_values = chdtrc(np.maximum(freedom, 1), repeats.scatter / sigma**2)
    if len(noisy := np.flatnonzero(p_values < FALSE_ALARM / len(p_values))):
        level = sqrt((repeats.scatter[noisy] / freedom[noisy]).max())
        return sentence(f" of {named(noisy.tolist(), names)}", level)
    groups = [] if labels is None else np.unique(labels).tolist()
    for group in groups:
        own = residuals.of_arms(np.flatnonzero(labels == group))
        if _one_direction_exceeds(own, sigma, FALSE_ALARM / len(groups)):
            return sentence(f" of group {group}", own.sigma)
    return None


def not_isotropic(repeats: Repeats) -> str | None:
    """Whether one direction is noisier than the average direction."""
    residuals, average = repeats.residuals, sqrt(repeats.residuals.mean_variance)
    if repeats.noiseless or not _one_direction_exceeds(residuals, average, FALSE_ALARM):
        return None
    return (
        f"The noise is {number(residuals.sigma)} in one direction, but {number(average)} on "
        "average. This method needs it to be the same in all directions, so its guarantee does "
        "not hold: use proof sizes or the certifier."
    )


def below_sigma(repeats: Repeats, sigma: float) -> str | None:
    """For sizes that subtract the noise from each distance, and so need the true σ."""
    freedom = repeats.freedom.sum() * repeats.width
    if not freedom or chdtr(freedom, repeats.scatter.sum() / sigma**2) >= FALSE_ALARM:
        return None
    return (
        f"σ = {number(sigma)} is too high: the repeats show "
        f"{number(sqrt(repeats.noise / repeats.width))}. These sizes need the true σ. With only "
        "an upper bound, they mistake new groups for known ones: give the true σ, or use proof "
        "sizes or the certifier."
    )


def _one_direction_exceeds(residuals: Residuals, sigma: float, risk: float) -> bool:
    """This uses the tail bound on a Gaussian matrix's largest singular value."""
    freedom, dim = residuals.freedom, residuals.rows.shape[1]
    most = sigma * (sqrt(freedom) + sqrt(dim) + sqrt(-2 * log(risk)))
    return bool(freedom) and residuals.largest_variance * freedom > most**2
