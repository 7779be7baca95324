"""The steps that are about one arm: those of SRI, ADC and Pairwise."""

import numpy as np
from msgspec.structs import replace

from acb_core.algorithms import events
from acb_core.player import panels
from acb_core.player.film import Choice, Panel, Probe, TwoMeans
from acb_core.player.laws import stage_of, stages_of
from acb_core.player.narration.story import Story
from acb_core.player.scene import Scene, five_digits
from acb_core.sizes.plan import SriPlan, Stage
from acb_core.support.phrases import counted, letter, number

_WHY_UNDER_ZERO = {
    1: " The average effect of noise is subtracted, so an estimate can be below zero.",
    2: " An estimate is an inner product, so it can be below zero.",
}
"""By the number of independent means."""


def _test_panel(plan: SriPlan | Stage, story: Story) -> Panel:
    """The panel with the stages that the run itself has recorded. Each plan has its own."""
    known = story.memory.test_panels
    if plan not in known:
        if isinstance(plan, SriPlan):
            panel, stages = panels.TEST, stages_of(plan, story.problem)
        else:
            panel, stages = panels.COMPARISON, [stage_of(plan, plan.pulls, story.problem)]
        caption = panel.caption if stages[0].laws else panels.CAPTION_WITHOUT_CURVES
        known[plan] = replace(panel, stages=stages, caption=caption)
    return known[plan]


def _add_two_means(scene: Scene, lengths: tuple[float, ...], product: float, story: Story) -> None:
    """Only if the estimate is an inner product."""
    if len(lengths) == 2:
        first, second = map(five_digits, lengths)
        scene.two_means = TwoMeans((first, second), five_digits(product), story.problem.gap)


def tested(test: events.Tested, story: Story) -> Scene:
    arm, nearest = test.arm, int(test.distances.argmin())
    name, rejected = story.name_of(nearest), test.distance <= test.threshold
    lines = ("test", "product") if test.stage else ("draw", "test", "product")
    if rejected:
        text = f"Arm {arm} looks like a twin of {name}, so it is rejected."
    elif test.stage + 1 == test.n_stages:
        text = f"Arm {arm} passes the last test: it looks far from every known group."
    else:
        text = f"Arm {arm} may be from a new group, so it needs more pulls."
    detail = (
        f"Stage {test.stage + 1} of {test.n_stages}: after {counted(test.pulls, 'new pull')}, "
        f"its squared distance to {name} is estimated at {number(test.distance)}, "
        f"{'under' if rejected else 'over'} the threshold {number(test.threshold)}."
    )
    if test.bias > story.problem.gap**2 / 2:
        plain = number(test.distance + test.bias)
        detail += f" The plain distance is {plain}, of which noise adds {number(test.bias)}."
    if test.plan.copies == 2:
        detail += f" The estimate is an inner product, from two means of {test.pulls // 2:,} each."
    is_of_a_new_group = story.truth[arm] not in story.truth[story.representatives]
    scene = Scene(
        "SRI",
        _test_panel(test.plan, story),
        ("reject",) if rejected else lines,
        text,
        detail,
        focus=[arm, story.representatives[nearest]],
        probe=Probe(test.stage, five_digits(test.distance), rejected),
        mistake=rejected and is_of_a_new_group,
    )
    _add_two_means(scene, test.lengths, test.distance, story)
    if test.stage == 0 and arm in story.roles:
        scene.again = True
        scene.text = f"By chance, arm {arm} is drawn again, and gets the same test."
        scene.detail = f"This is normal: SRI draws from all the arms every time. {detail}"
    if arm in story.representatives:
        if rejected:
            own_group = letter(story.roles[arm][1])
            scene.text = f"By chance, {own_group}'s representative is drawn again, and rejected."
        return scene
    scene.roles = [(arm, "rejected" if rejected else "seen", -1)]
    scene.ring = story.in_ring([arm], test.distances, test.threshold)
    return scene


def accepted(event: events.Accepted, story: Story) -> Scene:
    arm, group, name = event.arm, story.group_of(event.group), story.name_of(event.group)
    text = f"Any arm can start: arm {arm} represents the first group, {name}."
    detail = f"It gets {counted(event.pulls, 'pull')}, so that other arms can be compared with it."
    if event.group:
        text = f"Arm {arm} is accepted: it represents a new group, {name}."
        detail += (
            f" SRI has now accepted {event.group + 1} of the {story.problem.task.n_groups} "
            "representatives that it looks for."
        )
    if arm in story.representatives:
        text = f"By mistake, arm {arm} is accepted again, now for {name}."
    story.representatives.append(arm)
    return Scene(
        "SRI",
        _test_panel(event.plan, story),
        ("accept" if event.group else "first",),
        text,
        detail,
        focus=[arm],
        landmark=True,
        roles=[(arm, "leader", group)],
        ring=story.ring.at_places([arm], [group]),
        mistake=story.is_misplaced(arm, group),
    )


def centre_estimated(event: events.CentreEstimated, story: Story) -> Scene:
    arm, group, name = event.arm, story.group_of(event.group), story.name_of(event.group)
    story.representatives.append(arm)
    scene = Scene(
        "ADC",
        panels.MARGINS,
        ("centre",),
        f"The representative of {name} is measured again, to find its group's centre.",
        f"Arm {arm} gets {counted(event.pulls, 'new pull')}. Every arm that is not a "
        "representative will be compared with this centre.",
        focus=[arm],
        landmark=event.group == 0,
    )
    if story.current_set.count(arm) > 1:
        scene.text = f"Arm {arm} was accepted more than once, so it gives more than one centre."
        scene.detail = ""
    if story.roles.get(arm) != ("leader", group):  # as when its search was not recorded
        scene.roles = [(arm, "leader", group)]
        scene.ring = story.ring.at_places([arm], [group])
    return scene


def assigned(event: events.Assigned, story: Story) -> Scene:
    two_nearest = np.argsort(event.distances, kind="stable")[:2]
    group, rival = story.shown_as[two_nearest].tolist()
    near, far = event.distances[two_nearest].tolist()
    scene = Scene(
        "ADC",
        panels.MARGINS,
        ("measure", "assign"),
        f"Arm {event.arm} is nearest to {letter(group)}, so it joins {letter(group)}.",
        f"After {counted(event.pulls, 'new pull')}, its squared distance is estimated at "
        f"{number(near)} to {letter(group)} and {number(far)} to {letter(rival)}."
        + (_WHY_UNDER_ZERO[len(event.lengths)] if near < 0 else ""),
        focus=[event.arm, story.representatives[event.group]],
        roles=[(event.arm, "placed", story.group_of(event.group))],
        ring=story.in_ring([event.arm], event.distances),
        choice=Choice((group, rival), (five_digits(near), five_digits(far))),
        mistake=story.is_misplaced(event.arm, story.group_of(event.group)),
    )
    _add_two_means(scene, event.lengths, near, story)
    return scene


def compared(event: events.Compared, story: Story) -> Scene:
    arm, group, name = event.arm, story.group_of(event.group), story.name_of(event.group)
    scene = Scene(
        "Compare",
        _test_panel(event.test, story),
        ("pull", "found" if event.is_new else "join"),
        f"Any arm can start: arm {arm} represents the first group, {name}.",
        f"It gets {counted(event.test.pulls, 'pull')}, as every arm does.",
        focus=[arm],
        landmark=event.is_new,
        roles=[(arm, "leader" if event.is_new else "placed", group)],
        mistake=story.is_misplaced(arm, group),
    )
    if len(event.distances):
        nearest, distance = int(event.distances.argmin()), float(event.distances.min())
        scene.focus.append(story.representatives[nearest])
        scene.probe = Probe(0, five_digits(distance), not event.is_new)
        scene.text = f"Arm {arm} looks far from every known group, so it represents {name}."
        scene.detail += (
            f" Its squared distance to {story.name_of(nearest)} is estimated at "
            f"{number(distance)}, and the threshold is {number(event.test.threshold)}."
        )
    if event.is_new:
        story.representatives.append(arm)
        scene.ring = story.ring.at_places([arm], [group])
    else:
        scene.text = f"Arm {arm} looks like a twin of {name}, so it joins {name}."
        scene.ring = story.in_ring([arm], event.distances)
    return scene
