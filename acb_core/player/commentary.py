"""What is said during a race."""

import math
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from acb_core.algorithms.algorithm import STATUS_WORDS
from acb_core.player.change import share_of
from acb_core.player.film import Cue, Lane
from acb_core.player.narration.first_and_last import pulls_per_arm
from acb_core.runs import simulation
from acb_core.runs.result import Result
from acb_core.runs.setting import Setting
from acb_core.support.phrases import counted, number

TICKS = 60
"""A race has about this many steps. Each step is a number of pulls."""
TIE = 1.1
"""Budgets within this factor of each other count as a tie, since one race cannot rank them."""
LEAST_DELTA_SHOWN = 0.02
"""The 50 runs of the hindsight search cannot show a risk below this."""


Announcement = tuple[str, str]
"""A headline, and the numbers behind it."""


@dataclass(frozen=True)
class Runner:
    """A lane, with the setting that it ran and its result."""

    lane: Lane
    setting: Setting
    result: Result

    @property
    def name(self) -> str:
        """The comma in a name such as "BOC, proven" would break a sentence."""
        name, _, options = self.lane.name.partition(", ")
        return f"{name} ({options})" if options else name

    @property
    def budget(self) -> int:
        return self.result.budget

    @property
    def dim(self) -> int:
        return self.setting.problem.dim

    @property
    def mark(self) -> int:
        """Its hindsight budget, or 0 if it has none."""
        return int(self.lane.hindsight.value) if self.lane.hindsight else 0

    @property
    def pulls_equally(self) -> bool:
        return self.setting.method.tags.pulls_equally

    @property
    def has_guarantee(self) -> bool:
        return not simulation.caveat_for(self.setting.problem, self.setting.method)


def commentary(runners: Sequence[Runner]) -> list[Cue]:
    end = max(2, *(runner.budget for runner in runners))
    announcements = {0: _opening(runners), **_on_the_way(runners, end), end: _conclusion(runners)}
    times = sorted(announcements)
    ticks = {
        round(budget)
        for start, stop in pairwise(times)
        for budget in np.linspace(start, stop, 1 + _ticks_for(start, stop, end, len(times) - 1))
    }
    return [
        Cue(*announcements[times[bisect(times, budget) - 1]], "Race", budget, budget in times)
        for budget in sorted({*ticks, *times})
    ]


def _ticks_for(start: int, stop: int, end: int, n_stretches: int) -> int:
    """The number of steps from one announcement to the next. Half of all steps are shared out by
    pulls, and half equally, so that a quick method is still seen.
    """
    return math.ceil(TICKS / 2 * ((stop - start) / end + 1 / n_stretches))


def _opening(runners: Sequence[Runner]) -> Announcement:
    entries = dict.fromkeys(runner.setting.method.entry for runner in runners)
    same = len({runner.dim for runner in runners}) == 1
    start = "The methods get the same arms." if same else "These runs differ in the dimension d."
    return (
        f"{start} Which will need the fewest pulls?",
        " ".join(f"{entry.title}: {entry.summary}" for entry in entries),
    )


def _on_the_way(runners: Sequence[Runner], end: int) -> dict[int, Announcement]:
    """What happens before the end, by budget. Things at one budget are told together."""
    found: dict[int, Announcement] = {}
    for runner in runners:
        if runner.lane.stops:
            budget, (text, detail) = max(runner.budget, 1), _finish(runner)
        elif 0 < runner.mark <= runner.budget:
            budget, (text, detail) = runner.mark, _mark_reached(runner)
        else:
            continue
        if budget in found:
            text = f"{found[budget][0]} {text}"
            detail = ""
        if budget < end:
            found[budget] = text, detail
    return found


def _finish(runner: Runner) -> Announcement:
    result, pulls = runner.result, counted(runner.budget, "pull")
    if result.status != "done":
        return f"{runner.name}: {STATUS_WORDS[result.status].lower()} after {pulls}.", result.reason
    how = "every arm is right" if result.correct else "some arms are wrong"
    return f"{runner.name} stops after {pulls}, and {how}.", pulls_per_arm(result)


def _mark_reached(runner: Runner) -> Announcement:
    assert runner.lane.hindsight
    return (
        f"From here on, {runner.name} is right in most runs, but it cannot know that.",
        f"{counted(runner.mark, 'pull')} is {runner.lane.hindsight.note}. It was found by looking "
        "at the answers, and this one run may still be wrong.",
    )


def _conclusion(runners: Sequence[Runner]) -> Announcement:
    right = [runner for runner in runners if runner.lane.stops and runner.result.correct]
    right.sort(key=lambda runner: runner.budget)
    endless = [runner for runner in runners if not runner.lane.stops]
    marked = sorted((runner for runner in endless if runner.mark), key=lambda runner: runner.mark)
    standings = _standings(runners, right, marked)
    if not right:
        return "No method stopped by itself with every arm right.", standings
    winner = right[0]
    if marked:
        text = _against_hindsight(winner, marked[0])
        return text, f"{standings} {marked[0].name} cannot tell when it is done."
    if endless:
        text = f"{winner.name} knows when to stop. {endless[0].name} does not."
        return text, f"{standings} {endless[0].name} may have been right earlier."
    if len(right) == 1:
        return f"Only {winner.name} stopped with every arm right.", standings
    return _against_the_second(winner, right[1], standings)


def _standings(runners: Sequence[Runner], right: Sequence[Runner], marked: Sequence[Runner]) -> str:
    entries = []
    for runner in right:
        times = f" ({number(round(runner.budget / marked[0].mark, 2))}×)" if marked else ""
        entries.append(f"{runner.name}: {runner.budget:,}{times}")
    for runner in runners:
        status = runner.result.status
        if runner.lane.stops and not runner.result.correct:
            how = "wrong" if status == "done" else STATUS_WORDS[status].lower()
            entries.append(f"{runner.name}: {how}")
    entries += [f"{runner.name} with hindsight: {runner.mark:,}" for runner in marked]
    return f"These are the pulls in this one race. {' · '.join(entries)}." if entries else ""


def _against_hindsight(winner: Runner, marked: Runner) -> str:
    ratio = winner.budget / marked.mark
    other = f"{marked.name} with hindsight"
    if 1 / TIE <= ratio <= TIE:
        return f"About a tie: {winner.name} needs nearly as many pulls as {other}."
    amount = f"{share_of(ratio)} of" if ratio < 1 else f"{number(round(ratio, 2))} times"
    text = f"{winner.name} needs {amount} the pulls of {other}."
    if marked.pulls_equally and marked.dim == winner.dim and np.ptp(winner.result.pulls):
        return f"Adapting {'wins' if ratio < 1 else 'loses'} here: {text}"
    return text


def _against_the_second(winner: Runner, second: Runner, standings: str) -> Announcement:
    if second.budget < TIE * winner.budget:
        text = f"About a tie: {winner.name} and {second.name} need nearly as many pulls."
        return text, standings
    share = share_of(winner.budget / second.budget)
    text = f"{winner.name} needs {share} of the pulls of {second.name}"
    if second.dim != winner.dim:
        return f"{text}.", f"{_price_of_dimension(winner, second)}{standings}"
    representatives = _representatives(winner.lane)
    if not (second.pulls_equally and representatives):
        return f"{text}.", standings
    pulls, each = winner.result.pulls, int(second.result.pulls[0])
    fewest, most_of_others = pulls[representatives].min(), np.delete(pulls, representatives).max()
    if fewest <= most_of_others or most_of_others >= each:
        return f"{text}.", standings
    return (
        f"{text}. Only its representatives get many.",
        f"{winner.name} gave each representative at least {counted(fewest, 'pull')}, and no other "
        f"arm more than {most_of_others:,}. {second.name} gave {each:,} to every arm.",
    )


def _price_of_dimension(winner: Runner, second: Runner) -> str:
    if winner.setting.method != second.setting.method or second.dim < winner.dim:
        return ""
    dims, pulls = second.dim / winner.dim, second.budget / winner.budget
    return (
        f"So {number(round(dims, 2))} times the dimension costs {number(round(pulls, 2))} times "
        "the pulls. "
    )


def _representatives(lane: Lane) -> list[int]:
    roles = {arm: role for step in lane.film.steps for arm, role, _ in step.roles}
    return [arm for arm, role in roles.items() if role == "leader"]


def footnote(runners: Sequence[Runner]) -> str:
    """What the viewer must know to compare the lanes fairly."""
    notes = [*_about_promises(runners), *_about_hindsight(runners), *_about_caps(runners)]
    return " ".join(notes)


def _about_promises(runners: Sequence[Runner]) -> list[str]:
    stopping = [runner for runner in runners if runner.lane.stops]
    notes = [
        f"{each.name} gives every arm the same pulls." for each in stopping if each.pulls_equally
    ]
    if all(runner.has_guarantee for runner in runners):
        percent = 100 * runners[0].setting.problem.delta
        return [*notes, f"Each method promises to be wrong in at most {percent:g}% of its runs."]
    unsure = [runner for runner in stopping if not runner.has_guarantee]
    return notes + [f"{runner.name} has no guarantee here." for runner in unsure]


def _about_hindsight(runners: Sequence[Runner]) -> list[str]:
    endless = [runner for runner in runners if not runner.lane.stops]
    notes = [f"{runner.name} never stops by itself." for runner in endless]
    if marked := next((runner for runner in endless if runner.lane.hindsight), None):
        assert marked.lane.hindsight
        notes.append(f"The budget with hindsight is {marked.lane.hindsight.note}.")
        if marked.setting.problem.delta < LEAST_DELTA_SHOWN:
            notes.append("So few runs cannot show a risk as low as δ, so that budget is too low.")
    return notes


def _about_caps(runners: Sequence[Runner]) -> list[str]:
    caps = {runner.name: runner.setting.method.max_budget for runner in runners}
    first = runners[0].setting.method.max_budget
    notes = [f"No method may spend more than {counted(first, 'pull')}."] if first else []
    return notes + [
        f"{name} may spend at most {counted(cap, 'pull')}."
        for name, cap in caps.items()
        if cap and cap != first
    ]
