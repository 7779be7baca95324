"""The steps of methods that pull first, and then group all the arms at once."""

import numpy as np

from acb_core.algorithms import events
from acb_core.player import panels
from acb_core.player.film import Role
from acb_core.player.narration.story import Story
from acb_core.player.scene import Scene
from acb_core.support.phrases import counted


def sampled(event: events.Sampled, story: Story) -> Scene:
    text = f"Arm {event.arm} is pulled, and nothing is decided yet."
    if story.method.tags.pulls_equally:
        text = "Every arm gets the same number of pulls, whether it needs them or not."
    detail = f"Arm {event.arm} gets {counted(event.pulls, 'pull')}."
    return Scene("Sample", panels.CLUSTERS, ("sample",), text, detail, focus=[event.arm])


def clustered(event: events.Clustered, story: Story) -> Scene:
    text = "The means are grouped again." if story.roles else "Only now are the means grouped."
    if not story.method.entry.stops_itself:
        text += " Nothing says whether the pulls were enough."
    n_groups = counted(len(np.unique(event.labels)), "group")
    detail = f"The means of the {len(event.labels):,} arms are split into {n_groups}."
    scene = Scene("Cluster", panels.CLUSTERS, ("cluster",), text, detail, landmark=True)
    roles: list[Role] = ["placed"] * len(event.labels)
    shown = story.place_all(scene, roles, event.labels, event.distances / story.problem.gap**2)
    arms, wrong = np.arange(len(shown)), shown != story.truth
    nearest, runner_up = np.sort(event.distances).T[:2]
    scene.redraw(panels.NEAREST, arms, nearest)
    scene.redraw(panels.RUNNER_UP, arms, runner_up)
    scene.redraw(panels.WRONG, arms[wrong], nearest[wrong])
    return scene


def pulled(event: events.Pulled) -> Scene:
    whom = "some arms" if event.n_arms is None else counted(event.n_arms, "arm")
    text = f"The function pulls {whom if event.arm is None else f'arm {event.arm}'}."
    focus = [] if event.arm is None else [event.arm]
    detail = f"That takes {counted(event.pulls, 'pull')}."
    return Scene("Pull", panels.OWN, ("pull",), text, detail, focus=focus)


def answered(event: events.Answered, story: Story) -> Scene:
    text = f"The function answers with {counted(len(np.unique(event.labels)), 'group')}."
    scene = Scene("Answer", panels.OWN, ("answer",), text, landmark=True)
    story.place_answer(scene, event.labels)
    return scene
