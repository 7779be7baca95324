"""Whether a user's measurements fit what the guarantee assumes. Every way in comes through here.

A check that passes proves nothing: it only found no contradiction in the pulls that were made.
The false-alarm rates that the checks allow themselves add up to about 0.5%.
"""

import math
from collections.abc import Sequence

from acb_core.measurements.calls import Calls
from acb_core.measurements.checks import groups, independence, likeness, noise
from acb_core.measurements.repeats import Repeats
from acb_core.support.arrays import Floats, Ints


def doubts(
    repeats: Repeats,
    sigma: float,
    labels: Ints | None,
    *,
    even: bool = False,
    calls: Calls | None = None,
    names: Sequence[str] | None = None,
) -> list[str]:
    """A sentence for each assumption that the measurements contradict.

    `even` says that the method assumes the same noise in every direction. `calls` is the order in
    which a function gave its rows; a table's order means nothing. `names` are a table's items.
    """
    if calls and (dependent := independence.objection(calls, repeats, sigma)):
        return [dependent]  # it would set off the other checks too, for the wrong cause
    loud = noise.too_loud(repeats, sigma, labels, names)
    uneven = noise.uneven(repeats) if even else None
    mixed = None if labels is None else groups.objection(repeats, sigma, not loud, labels, names)
    return [sentence for sentence in (loud, uneven, mixed) if sentence]


def doubts_without_sigma(
    rows: Floats,
    arms: Ints,
    labels: Ints | None,
    *,
    calls: Calls | None = None,
    names: Sequence[str] | None = None,
) -> list[str]:
    """The same for the rule that needs no σ, from single `rows` and the arm of each."""
    dependent = calls and independence.objection(calls, calls.repeats, math.inf)
    if dependent or labels is None:
        return [dependent] if dependent else []
    return list(filter(None, [likeness.objection(rows, arms, labels, names)]))
