"""Runs a setting and makes its film."""

import math
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np

from acb_core.algorithms import events
from acb_core.algorithms.trace import Trace
from acb_core.bandits.simulated import Instance
from acb_core.bounds import compute_bounds
from acb_core.player.film import FORMAT, VERSION, Film, Milestone, Panel, PurposeLabel, Step
from acb_core.player.framing import framed
from acb_core.player.narration import narrate
from acb_core.player.narration.first_and_last import ending, opening
from acb_core.player.narration.story import Story, groups_shown, representative_sets
from acb_core.player.phases import sentences_for
from acb_core.player.projection import project
from acb_core.player.ring import Ring, joined
from acb_core.player.scene import Scene
from acb_core.plots import palette
from acb_core.runs import cost, simulation
from acb_core.runs.result import Result
from acb_core.runs.setting import Setting
from acb_core.support.arrays import Floats, Ints, rounded
from acb_core.support.phrases import letter, number
from acb_core.support.threads import one_thread

MOST_VALUES = 10**7
"""The limit on the numbers in all the arms' means together. A trace holds many times as many."""


def check_playable(setting: Setting, most: int = MOST_VALUES) -> None:
    cost.check(setting.problem, setting.method)
    cost.check_size(setting.problem.n_arms, cost.width(setting.problem, setting.method), most)


@dataclass(frozen=True)
class TracedRun:
    """A run with its trace, not yet made into a film."""

    setting: Setting
    result: Result
    instance: Instance
    trace: Trace

    @classmethod
    def of(cls, setting: Setting, seconds: float = math.inf) -> "TracedRun":
        check_playable(setting)
        setting, trace = setting.prepared(), Trace(setting.problem.n_arms)
        problem, method = setting.problem, setting.method
        result, instance = simulation.trial(problem, method, setting.seed, 0, trace, seconds)
        return cls(setting, result, instance, trace)

    @property
    def truth(self) -> Ints:
        """The true groups, numbered so that the last representatives are found as A, B, C…"""
        truth = self.instance.truth
        *_, last = [[], *representative_sets(self.trace).values()]
        in_order = groups_shown(last, truth, max(truth.max() + 1, len(last)))
        true_groups = in_order[in_order <= truth.max()]
        return np.asarray(np.argsort(true_groups)[truth])


def record(setting: Setting, seconds: float = math.inf) -> tuple[Film, Result]:
    """The film of the run that `run` makes of the same setting."""
    traced = TracedRun.of(setting, seconds)
    return make_film(traced, traced.truth), traced.result


def make_film(traced: TracedRun, truth: Ints, shared: Floats | None = None) -> Film:
    """`truth` numbers the groups. `shared` are the axes of a race, which all its films use."""
    setting, trace = traced.setting, traced.trace
    problem, lines = setting.problem, setting.method.entry.lines(**setting.method.options)
    with one_thread():
        plane, positions = project(trace, truth, problem, shared)

    story = Story(setting, trace, truth)
    scenes = narrate(story)
    scenes.append(ending(story, traced.result, scenes[-1] if scenes else None))
    scenes.insert(0, opening(story, scenes[0]))

    budgets = accumulate(moment.cost for moment in trace.moments)
    accepts = any(isinstance(moment.event, events.Accepted) for moment in trace.moments)
    shown = list({id(scene.panel): scene.panel for scene in scenes}.values())
    steps = [_step(scene, list(lines), shown) for scene in scenes]
    purposes, scale = list(traced.result.spent), plane.x_range[1] - plane.x_range[0]
    for step, moment, budget, at in zip(steps[1:], trace.moments, budgets, positions, strict=True):
        step.budget, step.arms = budget, moment.arms.tolist()
        step.x, step.y = rounded(at[:, 0], scale), rounded(at[:, 1], scale)
        step.pulls = [(purposes.index(why), each.tolist()) for why, each in moment.pulls.items()]
    _position_the_undecided(steps, story.ring)
    return Film(
        FORMAT,
        VERSION,
        setting.describe(),
        setting.query(),
        leader="representative",
        landmark="Next accept" if accepts else "Next milestone",
        truth=truth.tolist(),
        group_names=_names(traced.instance, truth, story.n_shown),
        colours=palette.group_colours(story.n_shown),
        pseudocode=list(lines.values()),
        purposes=[PurposeLabel(*palette.PURPOSES[purpose]) for purpose in purposes],
        milestones=_milestones(setting),
        plane=plane,
        panels=[
            framed(panel, [s for s in scenes if s.panel is panel], problem.gap) for panel in shown
        ],
        steps=steps,
        phases=sentences_for(steps),
        ring_places=[(round(at.real, 4), round(at.imag, 4)) for at in story.ring.places.tolist()],
    )


def _step(scene: Scene, keys: list[str], shown: list[Panel]) -> Step:
    lines = [keys.index(key) for key in scene.lines if key in keys]
    fields: dict[str, Any] = vars(scene) | {"lines": lines, "panel": shown.index(scene.panel)}
    return Step(budget=0, **fields)


def _position_the_undecided(steps: list[Step], ring: Ring) -> None:
    """Put each arm in the middle of the Ring while the method has no opinion about it."""
    positioned: set[int] = set()
    for step in steps:
        positioned -= {arm for arm, role, _ in step.roles if role == "seen"}
        positioned.update(step.ring.arms if step.ring else ())
        if arms := sorted({*step.arms, *(arm for arm, _, _ in step.roles)} - positioned):
            middle = ring.undecided(arms)
            step.ring = joined(step.ring, middle) if step.ring else middle
            positioned.update(arms)


def _names(instance: Instance, truth: Ints, n_groups: int) -> list[str]:
    names = list(map(letter, range(n_groups)))
    if (data := instance.problem.data) and not data.centres_only:
        for group, original in zip(truth.tolist(), instance.truth, strict=True):
            names[group] = f"{letter(group)} (class {data.names[original]})"
    return names


def _milestones(setting: Setting) -> list[Milestone]:
    found = compute_bounds(setting.problem, setting.method.sizes)
    lower = max(found.lower_for(setting.method), key=lambda bound: bound.value or 0)
    if lower is found.lower["sharp"] and found.worst_case_lower:  # a tick for each would overlap
        beside = f"The paper's lower bound is {number(found.worst_case_lower)} pulls."
        lower = replace(lower, note=f"{lower.note} {beside}")
    whose = "our " if lower.name == "sharp" else ""
    named = [(f"{whose}lower bound (proved)", lower)]
    if found.upper["hard_cap"] in found.about(setting.method):
        named += [
            ("predicted", found.upper["predicted_mean"]),
            ("cap (proved)", found.upper["hard_cap"]),
        ]
    return [Milestone(label, b.value, f"{b.label}. {b.note}") for label, b in named if b.value]
