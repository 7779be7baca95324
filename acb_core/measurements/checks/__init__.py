"""Checks whether a user's measurements fit what the guarantee assumes.

A check that passes proves nothing: it only found no contradiction in the pulls that were made.
The false-alarm rates of the checks add up to about 0.5%.
"""

import math
from collections.abc import Sequence

from acb_core.measurements.certificate import Doubt
from acb_core.measurements.checks import distributions, groups, independence, noise
from acb_core.measurements.function.calls import Calls
from acb_core.measurements.repeats import Repeats
from acb_core.support.arrays import Floats, Ints


def doubts(
    repeats: Repeats,
    sigma: float,
    labels: Ints | None,
    *,
    isotropic: bool = False,
    calls: Calls | None = None,
    names: Sequence[str] | None = None,
) -> list[Doubt]:
    """A doubt for each assumption that the measurements contradict.

    `isotropic` says that the method assumes the same noise in every direction. Give `calls` for a
    function, and the items' `names` for a table or a study.
    """
    if calls and (dependent := independence.doubt(calls, repeats, sigma)):
        return [dependent]  # the other checks would fail too, and would name the wrong cause
    noisy = noise.above_sigma(repeats, sigma, labels, names)
    uneven = noise.not_isotropic(repeats) if isotropic else None
    mixed = None if labels is None else groups.doubt(repeats, sigma, not noisy, labels, names)
    return [doubt for doubt in (noisy, uneven, mixed) if doubt]


def doubts_without_sigma(
    rows: Floats,
    arms: Ints,
    labels: Ints | None,
    *,
    calls: Calls | None = None,
    names: Sequence[str] | None = None,
) -> list[Doubt]:
    """Like `doubts`, for certify-free. `arms` gives the arm of each row."""
    doubt = independence.doubt(calls, calls.repeats, math.inf) if calls else None
    if not doubt and labels is not None:
        doubt = distributions.doubt(rows, arms, labels, names)
    return [doubt] if doubt else []
