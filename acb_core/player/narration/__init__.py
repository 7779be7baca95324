"""Says what each event means: the idea first, then the numbers, and what the pictures show.

A sentence may claim only what its own step shows. tests/player/test_captions.py checks each one
against the film, and fails on a sentence that it does not know.
"""

from typing import assert_never

from acb_core.algorithms import events
from acb_core.player.narration import all_at_once, arm_by_arm, rounds, search
from acb_core.player.narration.story import Story
from acb_core.player.scene import Scene


def narrate(story: Story) -> list[Scene]:
    """A scene for each event of the run."""
    return [story.tell(_scene(event, story)) for event in story.follow()]


def _scene(event: events.Event, story: Story) -> Scene:
    match event:
        case events.Tested():
            return arm_by_arm.tested(event, story)
        case events.Accepted():
            return arm_by_arm.accepted(event, story)
        case events.CentreEstimated():
            return arm_by_arm.centre_estimated(event, story)
        case events.Assigned():
            return arm_by_arm.assigned(event, story)
        case events.Compared():
            return arm_by_arm.compared(event, story)
        case events.Guessed():
            return search.guessed(event, story)
        case events.GapMeasured():
            return search.gap_measured(event, story)
        case events.Weighed():
            return rounds.weighed(event, story)
        case events.Bounded():
            return rounds.bounded(event, story)
        case events.Tracked():
            return rounds.tracked(event, story)
        case events.Sampled():
            return all_at_once.sampled(event, story)
        case events.Clustered():
            return all_at_once.clustered(event, story)
        case events.Pulled():
            return all_at_once.pulled(event)
        case events.Answered():
            return all_at_once.answered(event, story)
    assert_never(event)
