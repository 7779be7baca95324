"""What is said during a race."""

import math
from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from acb_core.algorithms.algorithm import STATUS_WORDS
from acb_core.player.film import Cue, Lane
from acb_core.problems.problem import Problem
from acb_core.runs.result import Result
from acb_core.support.phrases import counted, number

TICKS = 60
"""A race has about this many steps. Each step is a number of pulls."""
TIE = 1.1
"""Budgets within this factor of each other count as a tie, since one race cannot rank them."""
LEAST_DELTA_SHOWN = 0.02
"""The 50 runs of the hindsight search cannot show a risk below this."""


def commentary(
    lanes: Sequence[Lane], results: Sequence[Result], introductions: Sequence[str]
) -> list[Cue]:
    end = max(2, *(result.budget for result in results))
    opening = "The methods get the same arms. Which will need the fewest pulls?"
    announcements = {0: (opening, " ".join(dict.fromkeys(introductions)))}
    for lane, result in zip(lanes, results, strict=True):
        if lane.stops:
            announcements[max(result.budget, 1)] = _finish(lane, result)
        elif lane.hindsight:
            announcements[int(lane.hindsight.value)] = (
                "From here on, uniform sampling is right in most runs, but it cannot know that.",
                f"{counted(int(lane.hindsight.value), 'pull')} is {lane.hindsight.note}. It was "
                "found by looking at the answers, and this one run may still be wrong.",
            )
    announcements[end] = _verdict(lanes, results)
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


def _finish(lane: Lane, result: Result) -> tuple[str, str]:
    pulls = counted(result.budget, "pull")
    if result.status != "done":
        return f"{lane.name}: {STATUS_WORDS[result.status].lower()} after {pulls}.", result.reason
    how = "every arm is right" if result.correct else "some arms are wrong"
    return (
        f"{lane.name} stops after {pulls}, and {how}.",
        f"Each arm got between {result.pulls.min():,} and {result.pulls.max():,} pulls.",
    )


def _verdict(lanes: Sequence[Lane], results: Sequence[Result]) -> tuple[str, str]:
    pairs = list(zip(lanes, results, strict=True))
    right = sorted(
        (result.budget, lane.name) for lane, result in pairs if lane.stops and result.correct
    )
    marks = sorted((int(lane.hindsight.value), lane.name) for lane in lanes if lane.hindsight)
    standings = [
        f"{name}: {budget:,}" + (f" ({number(round(budget / marks[0][0], 2))}×)" if marks else "")
        for budget, name in right
    ]
    standings += [
        f"{lane.name}: failed" for lane, result in pairs if lane.stops and not result.correct
    ]
    standings += [f"{name}, with hindsight: {budget:,}" for budget, name in marks]
    detail = f"These are the pulls in this one race. {' · '.join(standings)}."
    if not right:
        return "No method stopped by itself with every arm right.", detail
    budget, name = right[0]
    if not marks:
        return _without_hindsight(pairs, right, detail)
    share = budget / marks[0][0]
    if share < 1 / TIE:
        return f"Adapting wins here: {name} needs {share:.0%} of uniform sampling's pulls.", detail
    verdict = "Adapting loses here: even" if share > TIE else "About a tie:"
    return (
        f"{verdict} {name} takes {number(round(share, 2))} times uniform sampling's pulls.",
        f"{detail} But only an adaptive method knows when it is done.",
    )


def _without_hindsight(
    pairs: Sequence[tuple[Lane, Result]], right: Sequence[tuple[int, str]], detail: str
) -> tuple[str, str]:
    """`right` has the budget and the name of each method that stopped with every arm right."""
    budget, name = right[0]
    if not all(lane.stops for lane, _ in pairs):
        return (
            f"{name} knows when to stop. Uniform sampling does not, even when it is right.",
            f"{detail} Uniform sampling may have been right earlier, but it cannot know that.",
        )
    if len(right) == 1:
        return f"Only {name} stopped with every arm right.", detail
    slower, rival = right[1]
    if slower < TIE * budget:
        return f"About a tie: {name} and {rival} need nearly as many pulls.", detail
    verdict = f"{name} needs {budget / slower:.0%} of the pulls of {rival}"
    pulls = {lane.name: result.pulls for lane, result in pairs}
    most, usual = pulls[name].max(), round(float(np.median(pulls[name])))
    if np.ptp(pulls[rival]) or most < 2 * usual:
        return f"{verdict}.", detail
    return (
        f"{verdict}, because only its representatives need many.",
        f"{name} pulled one representative {most:,} times, and then about {usual:,} pulls "
        f"were enough for each other arm. {rival} had to give {pulls[rival][0]:,} to every arm.",
    )


def footnote(lanes: Sequence[Lane], problem: Problem) -> str:
    """What the viewer must know to compare the lanes fairly."""
    baselines = [lane for lane in lanes if not lane.stops]
    if not baselines and any(lane.film.query["algorithm"] == "pairwise" for lane in lanes):
        return (
            "Pairwise pulls all arms equally often. Like ACB, it promises to be wrong in at most "
            f"{100 * problem.delta:g}% of its runs. ACB's saving grows with N and d."
        )
    if not baselines:
        return "All the methods get the same arms, and each draws its own noise."
    if not (mark := baselines[0].hindsight):
        return "Uniform sampling makes no promise: it cannot tell when its guess is right."
    note = f"Uniform sampling never stops. Its mark was found with hindsight: it is {mark.note}."
    if problem.delta < LEAST_DELTA_SHOWN:
        note += " So few runs cannot show a risk as low as δ, so the mark is too low."
    return note
