"""Runs a setting and makes its film."""

import math
from collections.abc import Iterable
from itertools import accumulate

import numpy as np
from msgspec import structs

from acb_core.algorithms import events
from acb_core.algorithms.algorithm import STATUS_WORDS
from acb_core.algorithms.clustering.labels import renumbered
from acb_core.algorithms.trace import Trace
from acb_core.bandits.simulated import Instance
from acb_core.bounds import compute_bounds
from acb_core.player import panels
from acb_core.player.film import FORMAT, VERSION, Film, Milestone, Panel, Purpose, Range, Step
from acb_core.player.narrator import Narrator, Scene, short
from acb_core.player.projection import project
from acb_core.plots import palette
from acb_core.runs import cost, simulation
from acb_core.runs.result import Result
from acb_core.runs.setting import Setting
from acb_core.support.arrays import Ints
from acb_core.support.phrases import counted
from acb_core.support.threads import one_thread

MOST_VALUES = 10**7
"""The most numbers in the means of all arms; a trace holds many times as much."""


def check_playable(setting: Setting, most: int = MOST_VALUES) -> None:
    cost.check(setting.problem, setting.method)
    cost.check_size(setting.problem.n_arms, cost.width(setting.problem, setting.method), most)


def record(setting: Setting, seconds: float = math.inf) -> tuple[Film, Result]:
    """The film of the run that `run` makes of the same setting."""
    check_playable(setting)
    setting = setting.prepared()
    problem, entry, trace = setting.problem, setting.method.entry, Trace(setting.problem.n_arms)
    result, instance = simulation.trial(problem, setting.method, setting.seed, 0, trace, seconds)
    truth, names = _numbered_as_found(instance, trace)
    with one_thread():
        plane, positions = project(trace, truth, problem.gap)

    purposes = list(result.spent)
    budgets = list(accumulate(moment.cost for moment in trace.moments))
    narrator = Narrator(truth, problem.task.n_groups)
    scenes = [
        narrator.scene(m.event, spent)
        for m, spent in zip(trace.moments, budgets, strict=True)
        if m.event
    ]
    scenes.append(_ending(setting, result, truth, scenes[-1] if scenes else None))
    scenes.insert(0, _opening(setting, scenes[0]))

    shown = list({id(scene.panel): scene.panel for scene in scenes}.values())
    steps = [_step(scene, list(entry.pseudocode), shown) for scene in scenes]
    for step, moment, budget, at in zip(steps[1:], trace.moments, budgets, positions, strict=True):
        step.budget, step.arms = budget, moment.arms.tolist()
        step.x, step.y = list(map(short, at[:, 0])), list(map(short, at[:, 1]))
        step.pulls = [
            (purposes.index(why), counts.tolist()) for why, counts in moment.pulls.items()
        ]
    certifier = panels.EVIDENCE in shown
    film = Film(
        FORMAT,
        VERSION,
        setting.describe(),
        setting.query(),
        leader="anchor" if certifier else "representative",
        landmark="Next accept" if panels.TESTS in shown else "Next milestone",
        truth=truth.tolist(),
        group_names=names,
        colours=list(palette.GROUPS),
        pseudocode=list(entry.pseudocode.values()),
        purposes=[Purpose(*palette.PURPOSES[purpose]) for purpose in purposes],
        milestones=_milestones(setting),
        plane=plane,
        panels=[_framed(panel, [s for s in scenes if s.panel is panel]) for panel in shown],
        steps=steps,
    )
    return film, result


def _step(scene: Scene, keys: list[str], shown: list[Panel]) -> Step:
    lines = [keys.index(key) for key in scene.lines if key in keys]
    return Step(
        scene.text,
        scene.detail,
        scene.phase,
        lines,
        shown.index(scene.panel),
        budget=0,
        roles=scene.roles,
        marks=scene.marks,
        focus=scene.focus,
        landmark=scene.landmark,
    )


def _numbered_as_found(instance: Instance, trace: Trace) -> tuple[Ints, list[str]]:
    """The true groups, numbered like their representatives so that revealing keeps colours."""
    found = np.full(len(instance.truth), -1)
    for event in (moment.event for moment in trace.moments):
        if isinstance(event, events.Accepted | events.CentreEstimated):
            found[event.arm] = event.group
    truth = renumbered(instance.truth, found)
    names = [str(group) for group in range(truth.max() + 1)]
    if data := instance.problem.data:
        for group, original in zip(truth, instance.truth, strict=True):
            names[group] = f"{group} (class {data.names[original]})"
    return truth, names


def _opening(setting: Setting, first: Scene) -> Scene:
    problem = setting.problem
    text = (
        f"{problem.n_arms:,} arms hide {problem.n_groups} groups, and nothing is known of any yet. "
        f"Press Play to watch {setting.method.entry.title} find them."
    )
    caveat = simulation.caveat_for(problem, setting.method)
    notes = [*(() if problem.data else problem.notes), *filter(None, [caveat])]
    detail = " ".join(notes) or "Space plays and pauses; the arrow keys step."
    return Scene(first.phase, first.panel, (), text, detail)


def _ending(setting: Setting, result: Result, truth: Ints, last: Scene | None) -> Scene:
    excuse = simulation.allowed_failure(setting.problem, setting.method, result)
    cost = counted(result.budget, "pull")
    if result.status != "done" or result.labels is None:
        guess = " What is shown is a best guess, not certified." * (result.labels is not None)
        text, detail = (
            f"{STATUS_WORDS[result.status]} after {cost}.{guess}",
            f"{result.reason} {excuse}",
        )
    elif result.correct:
        text, detail = f"Done: the partition is exact, and it cost {cost}.", ""
    else:
        wrong = int((renumbered(result.labels, truth) != truth).sum())
        text = f"Done after {cost}, but the partition is wrong: {counted(wrong, 'arm')} misplaced."
        detail = f"Reveal the true groups to see where. {excuse}"
    shares = (
        f"{palette.PURPOSES[why].label} {n / result.budget:.0%}" for why, n in result.spent.items()
    )
    phase, panel = (last.phase, last.panel) if last else ("Start", panels.ASSIGNMENTS)
    return Scene(phase, panel, ("stop",), text, detail or " · ".join(shares), landmark=True)


def _milestones(setting: Setting) -> list[Milestone]:
    found = compute_bounds(setting.problem, setting.method.sizes)
    lower = max(found.lower_for(setting.method), key=lambda bound: bound.value or 0)
    named = [("lower bound (proved)", lower)]
    if setting.method.algorithm == "acb":
        named += [
            ("predicted", found.upper["predicted_mean"]),
            ("cap (proved)", found.upper["hard_cap"]),
        ]
    return [Milestone(label, b.value, f"{b.label}. {b.note}") for label, b in named if b.value]


def _framed(panel: Panel, scenes: list[Scene]) -> Panel:
    """The panel with axes that hold all that its scenes will mark."""
    marks = [marks for scene in scenes for marks in scene.marks]
    x_range = _range((x for m in marks for x in m.x), panel.log_x)
    y_range = _range((y for m in marks for y in m.y), panel.log_y)
    if panel is panels.EVIDENCE:  # an arm far past the threshold should not flatten the rest
        threshold = marks[0].y[0]
        y_range = max(y_range[0], -0.4 * threshold), min(y_range[1], 1.5 * threshold)
    return structs.replace(panel, x_range=x_range, y_range=y_range)


def _range(values: Iterable[float], log: bool) -> Range:
    """In the axis's own units, which for a log axis are powers of ten."""
    known = [math.log10(value) if log else value for value in values]
    low, high = min(known, default=0), max(known, default=1)
    margin = 0.07 * (high - low) or 0.5
    return low - margin, high + margin
