"""The steps that are a round of pulls of many arms: those of the certifiers, Discover and BOC."""

import numpy as np

from acb_core.algorithms import events
from acb_core.player import panels
from acb_core.player.film import Role, Series
from acb_core.player.narration.story import Story
from acb_core.player.ring import joined
from acb_core.player.scene import Scene
from acb_core.support.arrays import Floats, Mask
from acb_core.support.phrases import counted, number

_FAR_OFF_THE_CHART = 1e6
"""In units of the panel's line. It stands for a value that is infinite."""


def weighed(event: events.Weighed, story: Story) -> Scene:
    memory, n_arms = story.memory, len(event.labels)
    settled = set(np.flatnonzero(event.settled).tolist())
    focused = event.focused and not _pulled_all_equally(story)
    scene = Scene(
        "Focus" if focused else "Survey",
        panels.EVIDENCE,
        ("focus" if focused else "survey", "weigh"),
        _who_was_pulled(story),
        f"{len(settled):,} of {n_arms:,} arms {'is' if len(settled) == 1 else 'are'} settled. "
        f"The median evidence is {number(float(np.median(event.evidence)))}, and the threshold is "
        f"{number(event.threshold)}.",
        landmark=len(settled) > len(memory.settled),
    )
    memory.settled = settled
    memory.in_play = (set(range(n_arms)) - settled) | set(event.representatives.tolist())

    roles: list[Role] = ["placed" if is_settled else "guessed" for is_settled in event.settled]
    if event.focused:
        for arm in event.representatives.tolist():
            roles[arm] = "leader"
    story.place_all(scene, roles, event.labels, np.clip(event.against / event.threshold, 0, 1))
    marks = {panels.SETTLED: event.settled, panels.UNSETTLED: ~event.settled}
    _draw_against_a_line(scene, panels.THRESHOLD, event.threshold, event.evidence, marks)
    return scene


def _pulled_all_equally(story: Story) -> bool:
    counts = story.moment.counts
    return len(counts) == story.problem.n_arms and not np.ptp(counts)


def _who_was_pulled(story: Story) -> str:
    arms = story.moment.arms.tolist()
    if _pulled_all_equally(story):
        return "All arms are pulled equally, and the evidence about their groups is weighed."
    if len(arms) == story.problem.n_arms:
        return "All arms are pulled, but some get more pulls than others."
    if story.memory.in_play.issuperset(arms):
        return "Only representatives and arms that were still in doubt are pulled."
    return "Arms in doubt are pulled, with some settled arms to compare them with."


def _draw_against_a_line(
    scene: Scene, line: Series, level: float, values: Floats, marks: dict[Series, Mask]
) -> None:
    """A level line, and a mark at each arm's value. `marks` says which arms each series has."""
    scene.redraw(line, (-0.5, len(values) - 0.5), [level] * 2, scale=level)
    finite = np.clip(values, -_FAR_OFF_THE_CHART * level, _FAR_OFF_THE_CHART * level)
    for series, mask in marks.items():
        scene.redraw(series, np.flatnonzero(mask), finite[mask], scale=level)


def bounded(event: events.Bounded, story: Story) -> Scene:
    found, settled = event.representatives.tolist(), event.labels >= 0
    n_known, story.representatives = len(story.representatives), found
    is_member = settled & ~np.isin(np.arange(len(settled)), found)
    members = np.flatnonzero(is_member).tolist()
    # A later bound can be higher, but all bounds hold together. An arm keeps the one it joined by.
    reach_on_joining = story.memory.reach_on_joining
    joining = [arm for arm in members if arm not in reach_on_joining]
    reach_on_joining |= {arm: float(event.reach[arm]) for arm in joining}
    scene = Scene(
        "Discover",
        panels.DISTANCES,
        ("pull", "found" if len(found) > n_known else "join"),
        _what_was_discovered(story, n_known, len(joining)),
        f"So far it has found {counted(len(found), 'group')}, and settled "
        f"{settled.sum():,} of {len(settled):,} arms.",
        landmark=len(found) > n_known,
    )
    groups = story.shown_as[: len(found)].tolist()
    scene.roles = [(arm, "placed", groups[event.labels[arm]]) for arm in members]
    scene.roles += [(arm, "leader", group) for arm, group in zip(found, groups, strict=True)]
    others = [arm for arm in range(len(settled)) if arm not in found]
    spots = story.in_ring(others, event.distances[others], story.problem.gap**2 / 2)
    scene.ring = joined(spots, story.ring.at_places(found, groups))

    reach = event.reach.copy()
    reach[found] = 0
    reach[members] = [reach_on_joining[arm] for arm in members]
    marks = {
        panels.JOINED: is_member,
        panels.UNSETTLED: ~settled,
        panels.REPRESENTATIVE: settled & ~is_member,
    }
    _draw_against_a_line(scene, panels.THE_GAP, event.gap, reach, marks)
    return scene


def _what_was_discovered(story: Story, n_known: int, n_joining: int) -> str:
    n_new, last = len(story.representatives) - n_known, story.representatives[-1]
    if not n_known and n_new == 1:
        return f"K is not known. To start, arm {last} represents the first group."
    if not n_known:
        return f"K is not known. The first round finds {n_new} representatives that surely differ."
    if n_new == 1:
        name = story.name_of(n_known)
        return f"Arm {last} surely differs from every representative, so it starts a group, {name}."
    if n_new:
        return f"{n_new} arms surely differ from every representative, so each starts a group."
    if n_joining == 1:
        return "1 arm is now surely within the gap of a representative, and joins it."
    if n_joining:
        return f"{n_joining:,} arms are now surely within the gap of a representative, and join it."
    return "These pulls settle no arm."


def tracked(event: events.Tracked, story: Story) -> Scene:
    stops = event.statistic >= event.threshold
    text = "The statistic is still under the threshold, so BOC cannot stop."
    detail = (
        f"After {counted(story.budget, 'pull')}, the statistic is {number(event.statistic)}, and "
        f"the threshold is {number(event.threshold)}."
    )
    if stops:
        text = "The statistic has reached the threshold, so BOC stops."
    elif not event.statistic:
        text = "The statistic is still zero, so BOC cannot stop."
        detail += (
            " The misfit, summed over all arms and dimensions, still exceeds the cost of "
            "regrouping one arm."
        )
    lines = ("stop",) if stops else ("estimate", "track")
    scene = Scene("Track", panels.STOPPING_RULE, lines, text, detail, landmark=stops)
    roles: list[Role] = ["placed" if stops else "guessed"] * len(event.labels)
    story.place_all(scene, roles, event.labels, event.distances / story.problem.gap**2)
    scene.mark(panels.STATISTIC, story.budget, event.statistic, "statistic")
    scene.mark(panels.THRESHOLD, story.budget, event.threshold, "threshold")
    return scene
