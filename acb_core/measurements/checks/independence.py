"""Are the pulls fresh and independent?"""

import numpy as np
from scipy.special import bdtrc, betaincinv, fdtrc, ndtr

from acb_core.measurements.certificate import Doubt
from acb_core.measurements.function.calls import Calls
from acb_core.measurements.repeats import Repeats
from acb_core.support.phrases import number

FALSE_ALARM = 1e-4
_ROUNDING = 1e-20
"""A scatter below this share of the largest one is rounding error."""


def doubt(calls: Calls, repeats: Repeats, sigma: float) -> Doubt | None:
    if repeats.noiseless:
        return None
    found = _copied(calls) or _correlated(calls) or _shifted(calls, repeats.directions(sigma))
    if not found:
        return None
    return Doubt(
        "dependence", f"{found} The guarantee needs independent pulls, so it does not hold."
    )


def _copied(calls: Calls) -> str | None:
    """Discrete data repeat by chance, but no more often across calls than within one."""
    later_calls = int(np.maximum(calls.n_calls - 1, 0).sum())
    neighbours = int((calls.pulls - calls.n_calls).sum())
    if 2 * calls.same_start <= later_calls or calls.same_neighbour == neighbours:
        return None
    ties = calls.same_neighbour
    chance_of_a_tie = betaincinv(ties + 1, neighbours - ties, 1 - FALSE_ALARM)
    if bdtrc(calls.same_start - 1, later_calls, min(2 * chance_of_a_tie, 1)) >= FALSE_ALARM:
        return None
    return (
        f"{calls.same_start:,} of {later_calls:,} later calls began with the same row as the "
        "call before: the function may reuse its data or its seed."
    )


def _correlated(calls: Calls) -> str | None:
    if calls.lagged <= 0 or ndtr(-calls.lagged / np.sqrt(calls.lagged_squares)) >= FALSE_ALARM:
        return None
    return (
        "Successive pulls of an arm are correlated, by about "
        f"{calls.lagged / calls.within.sum():.2g}: the measurements may drift."
    )


def _shifted(calls: Calls, directions: float) -> str | None:
    """An analysis of variance: the scatter between an arm's calls against that within them."""
    within_freedom = calls.pulls - calls.n_calls
    rounding = _ROUNDING * calls.between.max()
    arms = (calls.n_calls > 1) & (within_freedom > 0)
    freedom, between = calls.n_calls[arms] - 1, calls.between[arms]
    expected = freedom * calls.within[arms] / within_freedom[arms]
    if 2 * np.sum(between > expected + rounding) <= len(between):
        return None  # an offset would show in most arms, unlike a rare large value
    if not expected.any() and 0.5 ** within_freedom[arms][between > rounding].sum() > FALSE_ALARM:
        return None  # a few yes-or-no values can agree within their calls by chance
    ratio = between.sum() / expected.sum() if expected.any() else np.inf
    if calls.within.any():  # heavy tails count as fewer directions
        noise = calls.within.sum() / within_freedom.sum()
        relative_variance = calls.fourth_powers / within_freedom.sum() / noise / noise - 1
        directions = min(directions, 2 / max(relative_variance, 2 / directions))
    noise_freedom = freedom.sum() ** 2 / (freedom**2 / within_freedom[arms]).sum()
    if not fdtrc(directions * freedom.sum(), directions * noise_freedom, ratio) < FALSE_ALARM:
        return None
    size = f"{number(ratio)} times" if ratio < 1e9 else "far"
    return (
        f"An arm's mean moves between calls {size} more than the noise within a call explains: "
        "the pulls of one call may share an offset."
    )
