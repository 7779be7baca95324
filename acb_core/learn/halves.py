"""Two halves: two tests for twins, when the noise is not what the first of them assumes."""

from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid

from acb_core.learn.cards import CARDS
from acb_core.player.film import Law
from acb_core.player.laws import Statistic

PULLS = 160
"""Of each card, in both tests. The second test splits them into two halves."""
SIGMAS = (0.5, 0.75, 1, 1.25, 1.5, 2)
THRESHOLD = CARDS.gap**2 / 2
SUBTRACTED = 2 * CARDS.dim * CARDS.sigma**2 / PULLS
_UNRESOLVED = 1e-4
"""A law is drawn without its far tails, so a share is kept this far from 0 and from 1."""


def content() -> dict[str, Any]:
    return {
        "dim": CARDS.dim,
        "pulls": PULLS,
        "assumed": CARDS.sigma,
        "subtracted": SUBTRACTED,
        "threshold": THRESHOLD,
        "rows": [_row(sigma) for sigma in SIGMAS],
    }


def _row(sigma: float) -> dict[str, Any]:
    variance = 2 * sigma**2 / PULLS
    gaps = (0, CARDS.gap)
    subtracting = [Statistic(CARDS.dim, variance, gap, bias=SUBTRACTED).law() for gap in gaps]
    halves = [Statistic(CARDS.dim, 2 * variance, gap, copies=2).law() for gap in gaps]
    tests = [
        {"laws": (twin, other), "mistakes": (1 - _share_below(twin), _share_below(other))}
        for twin, other in (subtracting, halves)
    ]
    return {"stop": sigma, "added": CARDS.dim * variance, "tests": tests}


def _share_below(law: Law) -> float:
    """The share of the scores that are under the threshold."""
    points = np.linspace(*law.span, len(law.heights))
    areas = cumulative_trapezoid(law.heights, points, initial=0)
    share = np.interp(THRESHOLD, points, areas / areas[-1])
    return float(np.clip(share, _UNRESOLVED, 1 - _UNRESOLVED))
