"""Chooses the ranges of a panel's axes, which stay the same through the whole film."""

import math
from collections.abc import Iterable

from msgspec.structs import replace

from acb_core.player import panels
from acb_core.player.film import Panel, Range
from acb_core.player.scene import Scene

FURTHEST = 4
"""In Δ². A candidate that lands further is shown at the edge, so that the curves stay in view."""
CURVE_IN_VIEW = 0.08, 0.88
"""The part of each curve's span that must be in view. The tails beyond it may be cut off."""
EVIDENCE_IN_VIEW = -0.4, 1.5
"""In thresholds. It keeps an arm that is far past the threshold from flattening the rest."""
DISTANCE_IN_VIEW = 0, 3
"""The same, in gaps."""
PADDING = 0.07
"""The share of an axis's range that is added at each end."""


def framed(panel: Panel, scenes: list[Scene], gap: float) -> Panel:
    if panel.kind == "test":
        return _test(panel, [scene.probe.value for scene in scenes if scene.probe], gap)
    if panel.kind == "margin":
        pairs = [scene.choice.distances for scene in scenes if scene.choice]
        margins = _range([0, *(far - near for near, far in pairs)])
        return replace(
            panel, x_range=margins, y_range=_range([0, *(x for xs in pairs for x in xs)])
        )
    marks = [marks for scene in scenes for marks in scene.marks]
    x_range = _range((x for m in marks for x in m.x), panel.log_x)
    heights = [y for m in marks for y in m.y]
    if panel is panels.EVIDENCE or panel is panels.DISTANCES:
        level = marks[0].y[0]  # of the panel's line, which is its first mark
        low, high = EVIDENCE_IN_VIEW if panel is panels.EVIDENCE else DISTANCE_IN_VIEW
        heights = [min(max(y, low * level), high * level) for y in heights]
    return replace(panel, x_range=x_range, y_range=_range(heights, panel.log_y))


def _test(panel: Panel, values: list[float], gap: float) -> Panel:
    curve_ends = [
        (1 - share) * law.span[0] + share * law.span[1]
        for stage in panel.stages
        for law in stage.laws or ()
        for share in CURVE_IN_VIEW
    ]
    thresholds = [stage.threshold for stage in panel.stages]
    near = [value for value in values if value < FURTHEST * gap**2]
    return replace(panel, x_range=_range([0, gap**2, *thresholds, *curve_ends, *near]))


def _range(values: Iterable[float], log: bool = False) -> Range:
    """In the axis's own units, which for a log axis are powers of ten."""
    known = [math.log10(value) if log else value for value in values]
    low, high = min(known, default=0), max(known, default=1)
    margin = PADDING * (high - low) or 0.5
    return low - margin, high + margin
