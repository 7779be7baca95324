"""For each phase, the sentence that the player shows while one of its steps is under way."""

from collections.abc import Iterable

from acb_core.player.film import Cue

_SENTENCES = {
    "SRI": "Phase 1 (SRI): find a representative, which is one arm from each group.",
    "ADC": "Phase 2 (ADC): every other arm joins the nearest representative.",
    "Compare": "Pull all arms equally, and compare each with the representatives found so far.",
    "Search": "Guess the gap and the smallest share, until every group has a representative.",
    "Gap": "Measure the gap between the representatives.",
    "Survey": "Pull every arm, and collect evidence about its group.",
    "Focus": "Move the pulls to the representatives and the arms that are still in doubt.",
    "Discover": "Pull the arms that are in doubt, until each joins a group or starts a new one.",
    "Track": "Keep pulling until the statistic rules out every other grouping.",
    "Sample": "Pull the arms one after another, and decide nothing yet.",
    "Cluster": "Group the means of the arms.",
    "Pull": "The function chooses which arms to pull.",
    "Answer": "The function gives its answer.",
}


def sentences_for(steps: Iterable[Cue]) -> dict[str, str]:
    """The sentences of the phases that occur in these steps."""
    return {step.phase: _SENTENCES[step.phase] for step in steps if step.phase in _SENTENCES}
