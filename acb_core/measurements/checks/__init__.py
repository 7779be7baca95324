"""Checks whether a user's measurements fit what the guarantee assumes.

A check that passes proves nothing: it only found no contradiction in the pulls that were made.
The false-alarm rates of the checks add up to about 0.5%.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from acb_core.measurements.checks import distributions, groups, independence, noise, order
from acb_core.measurements.function.calls import Calls
from acb_core.measurements.grouping.item_groups import ItemGroups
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
) -> list[str]:
    """A sentence for each assumption that the measurements contradict.

    `isotropic` says that the method assumes the same noise in every direction. Give `calls` for a
    function, and the items' `names` for a table or a study.
    """
    if calls and (dependent := independence.doubt(calls, repeats, sigma)):
        return [dependent]  # the other checks would fail too, and would name the wrong cause
    noisy = noise.above_sigma(repeats, sigma, labels, names)
    uneven = noise.not_isotropic(repeats) if isotropic else None
    mixed = None if labels is None else groups.doubt(repeats, sigma, not noisy, labels, names)
    return [sentence for sentence in (noisy, uneven, mixed) if sentence]


def doubts_without_sigma(
    rows: Floats,
    arms: Ints,
    labels: Ints | None,
    *,
    calls: Calls | None = None,
    names: Sequence[str] | None = None,
) -> list[str]:
    """Like `doubts`, for certify-free. `arms` gives the arm of each row."""
    doubt = independence.doubt(calls, calls.repeats, math.inf) if calls else None
    if not doubt and labels is not None:
        doubt = distributions.doubt(rows, arms, labels, names)
    return [doubt] if doubt else []


def with_order_checked(found: ItemGroups, rows: Floats, items: Ints) -> ItemGroups:
    if not (doubt := order.doubt(rows, items, list(found.labels))):
        return found
    warnings = [doubt, *found.warnings]
    return replace(found, certified=False, contradicted=True, warnings=warnings, advice="")
