"""Gives a panel axes that hold still through the whole film."""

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
"""In Δ². A candidate that lands further is shown at the edge, so that the laws stay in view."""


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
    if panel is panels.EVIDENCE:  # an arm far past the threshold should not flatten the rest
        threshold = marks[0].y[0]
        y_range = max(y_range[0], -0.4 * threshold), min(y_range[1], 1.5 * threshold)
    return replace(panel, x_range=x_range, y_range=y_range)


def _test(panel: Panel, values: list[float], setting: Setting) -> Panel:
    problem = setting.problem
    if panel is panels.COMPARISON:
        test = pairwise.plan(problem.task)
        stages = [stage_of(test, test.pulls, problem)]
    else:
        plan = plan_for(problem.task, str(setting.method.sizes), setting.method.shrink)
        stages = stages_of(plan.sri, problem)
    bodies = [
        (1 - share) * law.span[0] + share * law.span[1]
        for stage in stages
        for law in stage.laws or ()
        for share in (0.08, 0.88)
    ]
    near = [value for value in values if value < FURTHEST * problem.gap**2]
    held = [0, problem.gap**2, *(stage.threshold for stage in stages), *bodies, *near]
    caption = panel.caption if bodies else panels.LAWLESS
    return replace(panel, stages=stages, x_range=_range(held), caption=caption)


def _range(values: Iterable[float], log: bool = False) -> Range:
    """In the axis's own units, which for a log axis are powers of ten."""
    known = [math.log10(value) if log else value for value in values]
    low, high = min(known, default=0), max(known, default=1)
    margin = 0.07 * (high - low) or 0.5
    return low - margin, high + margin
