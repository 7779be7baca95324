"""The opening and the ending, which every film has."""

from acb_core.algorithms.algorithm import STATUS_WORDS
from acb_core.player import panels
from acb_core.player.narration.story import Story
from acb_core.player.scene import Scene
from acb_core.runs import simulation
from acb_core.runs.result import Result, same_partition
from acb_core.support.phrases import counted

_PROOF_SIZES_NOTE = (
    "The paper's proof sizes suit any noise, but they are very cautious. "
    "To see what that costs, race them against the certifier."
)


def opening(story: Story, first: Scene) -> Scene:
    problem, entry = story.problem, story.method.entry
    caveat = simulation.caveat_for(problem, story.method)
    notes = [*(() if problem.data else problem.notes), *filter(None, [caveat])]
    detail = " ".join(notes) or f"{entry.title}: {entry.summary}"
    return Scene(first.phase, first.panel, (), "Nothing has been measured yet.", detail)


def ending(story: Story, result: Result, last: Scene | None) -> Scene:
    phase, panel = (last.phase, last.panel) if last else ("Start", panels.NOTHING)
    scene = Scene(phase, panel, (), "", landmark=True)
    if result.status == "done" and result.labels is not None:
        scene.lines = ("stop",)
        if story.groups.min() < 0 or not same_partition(story.groups, result.labels):
            story.place_answer(scene, result.labels)  # no event has shown this answer
        story.tell(scene)
        scene.text, detail = _finished(story, result)
    else:
        scene.text, detail = _unfinished(story, result)
    scene.detail = detail.strip()
    return scene


def _finished(story: Story, result: Result) -> tuple[str, str]:
    cost = counted(result.budget, "pull")
    if not result.correct:
        wrong = counted(int((story.groups != story.truth).sum()), "arm")
        explanation = simulation.allowed_failure(story.problem, story.method, result)
        return (
            f"Done after {cost}, but with {wrong} in a wrong group.",
            f"Reveal the true groups to see which. {explanation or _last_warning(result)}",
        )
    has_proof_sizes = story.method.options.get("sizes") == "proof" and story.method.shrink == 1
    notes = f"{_PROOF_SIZES_NOTE if has_proof_sizes else ''} {_last_warning(result)}".strip()
    return f"Done: every arm is in its true group, after {cost}.", notes or pulls_per_arm(result)


def _unfinished(story: Story, result: Result) -> tuple[str, str]:
    text = f"{STATUS_WORDS[result.status]} after {counted(result.budget, 'pull')}."
    if story.groups.min() >= 0:
        text += " This is only a best guess."
    explanation = simulation.allowed_failure(story.problem, story.method, result)
    return text, f"{result.reason} {explanation or _last_warning(result)}"


def _last_warning(result: Result) -> str:
    return " ".join(result.warnings[-1:])


def pulls_per_arm(result: Result) -> str:
    fewest, most = int(result.pulls.min()), int(result.pulls.max())
    if fewest == most:
        return f"Each arm got {counted(most, 'pull')}."
    return f"Each arm got between {fewest:,} and {most:,} pulls."
