"""Chooses the ranges of a panel's axes, which stay the same through the whole film."""

import math
from collections.abc import Iterable

from msgspec.structs import replace

from acb_core.player import panels
from acb_core.player.film import Panel, Range
from acb_core.player.laws import stage_of, stages_of
from acb_core.player.scene import Scene
from acb_core.runs.setting import Setting
from acb_core.sizes import pairwise, plan_for

FURTHEST = 4
"""In Δ². A candidate that lands further is shown at the edge, so that the curves stay in view."""
CURVE_IN_VIEW = 0.08, 0.88
"""The part of each curve's span that must be in view. The tails beyond it may be cut off."""
EVIDENCE_IN_VIEW = -0.4, 1.5
"""In thresholds. It keeps an arm that is far past the threshold from flattening the rest."""
PADDING = 0.07
"""The share of an axis's range that is added at each end."""


def framed(panel: Panel, scenes: list[Scene], setting: Setting) -> Panel:
    if panel.kind == "test":
        return _test(panel, [scene.probe.value for scene in scenes if scene.probe], setting)
    if panel.kind == "margin":
        pairs = [scene.choice.distances for scene in scenes if scene.choice]
        margins = _range([0, *(far - near for near, far in pairs)])
        return replace(
            panel, x_range=margins, y_range=_range([0, *(x for xs in pairs for x in xs)])
        )
    marks = [marks for scene in scenes for marks in scene.marks]
    x_range = _range((x for m in marks for x in m.x), panel.log_x)
    y_range = _range((y for m in marks for y in m.y), panel.log_y)
    if panel is panels.EVIDENCE:
        low, high = (share * marks[0].y[0] for share in EVIDENCE_IN_VIEW)
        y_range = max(y_range[0], low), min(y_range[1], high)
    return replace(panel, x_range=x_range, y_range=y_range)


def _test(panel: Panel, values: list[float], setting: Setting) -> Panel:
    problem = setting.problem
    if panel is panels.COMPARISON:
        test = pairwise.plan(problem.task)
        stages = [stage_of(test, test.pulls, problem)]
    else:
        plan = plan_for(problem.task, str(setting.method.sizes), setting.method.shrink)
        stages = stages_of(plan.sri, problem)
    curve_ends = [
        (1 - share) * law.span[0] + share * law.span[1]
        for stage in stages
        for law in stage.laws or ()
        for share in CURVE_IN_VIEW
    ]
    near = [value for value in values if value < FURTHEST * problem.gap**2]
    in_view = [0, problem.gap**2, *(stage.threshold for stage in stages), *curve_ends, *near]
    caption = panel.caption if curve_ends else panels.CAPTION_WITHOUT_CURVES
    return replace(panel, stages=stages, x_range=_range(in_view), caption=caption)


def _range(values: Iterable[float], log: bool = False) -> Range:
    """In the axis's own units, which for a log axis are powers of ten."""
    known = [math.log10(value) if log else value for value in values]
    low, high = min(known, default=0), max(known, default=1)
    margin = PADDING * (high - low) or 0.5
    return low - margin, high + margin
