"""The steps in which ACB* searches for Δ and θ."""

from acb_core.algorithms import events
from acb_core.player import panels
from acb_core.player.narration.story import Story
from acb_core.player.scene import Scene
from acb_core.support.phrases import counted, number

_LINE_OVERHANG = 1.3
"""The line of the estimated gap reaches past the outermost guesses by this factor."""


def guessed(event: events.Guessed, story: Story) -> Scene:
    found, wanted = event.representatives.tolist(), story.problem.task.n_groups
    groups, enough = story.shown_as[: len(found)].tolist(), len(found) == wanted
    story.representatives = found
    if enough:
        text = f"This guess finds {wanted} representatives, so their gap can be measured."
    else:
        text = f"This guess finds only {len(found)} of {wanted} representatives."
        if isinstance(story.next_event, events.Guessed):
            text += f" {_what_comes_next(event, story.next_event)}"
    scene = Scene(
        "Search",
        panels.GUESSES,
        ("found",) if enough else ("level", "guess"),
        text,
        f"SRI ran with the guesses Δ = {number(event.gap)} and θ = {number(event.balance)} "
        f"(level {event.level}, scale {event.scale}), and took "
        f"{counted(story.moment.cost, 'pull')}.",
        landmark=enough,
        roles=[(arm, "leader", group) for arm, group in zip(found, groups, strict=True)],
        ring=story.ring.at_places(found, groups),
    )
    if len(set(found)) < len(found):
        scene.detail += " It accepted an arm twice, so there are fewer stars."
    story.memory.guessed_shares.append(event.balance)
    hover = f"level {event.level}, scale {event.scale}: {len(found)} of {wanted} found"
    scene.mark(panels.ENOUGH if enough else panels.TOO_FEW, event.balance, event.gap, hover)
    scene.redraw(panels.ESTIMATE, [], [])  # an earlier estimate was of other representatives
    return scene


def _what_comes_next(now: events.Guessed, later: events.Guessed) -> str:
    if later.gap < now.gap:
        return "A smaller Δ comes next."
    if later.gap > now.gap:
        return "The next level starts from a larger Δ."
    if later.balance < now.balance:
        return "A smaller θ comes next."
    return "The same guess is tried again."


def gap_measured(event: events.GapMeasured, story: Story) -> Scene:
    text = {
        "enough": "The gap between the representatives is now known well enough.",
        "more": "The gap is still uncertain, so the representatives need more pulls.",
        "twins": "Two representatives seem to be twins, so this set is dropped.",
    }[event.decision]
    detail = f"Each gets {counted(event.new_pulls, 'new pull')}"
    if event.pulls > event.new_pulls:
        detail += f", which makes {event.pulls:,} for this estimate"
    detail += f". The closest two seem {number(event.estimate)} apart."
    if event.bound:
        detail += f" A safe lower bound on their gap is {number(event.bound)}."
    scene = Scene("Gap", panels.GUESSES, ("gap",), text, detail)
    if event.estimate:
        shares = story.memory.guessed_shares
        span = min(shares) / _LINE_OVERHANG, max(shares) * _LINE_OVERHANG
        scene.redraw(panels.ESTIMATE, span, [event.estimate] * 2)
    else:
        scene.redraw(panels.ESTIMATE, [], [])  # zero has no place on a log axis
    return scene
