"""What is said during a race."""

from collections.abc import Sequence

import numpy as np

from acb_core.algorithms.algorithm import STATUS_WORDS
from acb_core.player.film import Cue, Lane
from acb_core.problems.problem import Problem
from acb_core.runs.result import Result
from acb_core.support.phrases import counted, number

TICKS = 60
"""Budgets, evenly spaced on a log scale, at which the race can pause."""
TIE = 1.1
"""One race cannot part budgets that lie within this factor."""


def commentary(
    lanes: Sequence[Lane], results: Sequence[Result], introductions: Sequence[str]
) -> list[Cue]:
    n_arms = len(lanes[0].film.truth)
    end = max(2, *(result.budget for result in results))
    news = {0: (
        "The same arms, the same price a pull. Who gets them all right first?",
        " ".join(dict.fromkeys(introductions)),
    )}  # fmt: skip
    for lane, result in zip(lanes, results, strict=True):
        if lane.stops:
            news[max(result.budget, 1)] = _finish(lane, result)
        elif lane.hindsight:
            news[int(lane.hindsight.value)] = (
                "Uniform sampling has pulled enough by now, but it cannot know that.",
                f"{counted(int(lane.hindsight.value), 'pull')} is {lane.hindsight.note}: "
                "it was found by looking at the answers.",
            )
    news[end] = _verdict(lanes, results)
    ticks = np.geomspace(min(n_arms, end / 2), end, TICKS).round().astype(int).tolist()
    return [
        Cue(*news[max(at for at in news if at <= budget)], "Race", budget, budget in news)
        for budget in sorted({*ticks, *news})
    ]


def _finish(lane: Lane, result: Result) -> tuple[str, str]:
    pulls = counted(result.budget, "pull")
    if result.status != "done":
        return f"{lane.name}: {STATUS_WORDS[result.status].lower()} after {pulls}.", result.reason
    how = "every arm is right" if result.correct else "it has some arms wrong"
    return (
        f"{lane.name} stops by itself after {pulls}, and {how}.",
        f"Its arms got from {result.pulls.min():,} to {result.pulls.max():,} pulls each.",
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
    detail = f"Pulls in this one race. {' · '.join(standings)}."
    if not right:
        return "No method stopped by itself with every arm right.", detail
    budget, name = right[0]
    if not marks:
        return f"{name} is the first to stop with every arm right.", detail
    share = budget / marks[0][0]
    if share < 1 / TIE:
        return f"Adapting wins here: {name} needs {share:.0%} of uniform sampling's pulls.", detail
    verdict = "Adapting loses here: even" if share > TIE else "About a tie:"
    return (
        f"{verdict} {name} takes {number(round(share, 2))} times uniform sampling's pulls.",
        f"{detail} But only an adaptive method knows when it is done.",
    )


def fairness(lanes: Sequence[Lane], problem: Problem) -> str:
    """Where uniform sampling's budget comes from."""
    baselines = [lane for lane in lanes if not lane.stops]
    if not baselines:
        return "All the methods face the same arms, and each draws its own noise."
    if not (mark := baselines[0].hindsight):
        return "Uniform sampling never stops. The budget that would do is too slow to find here."
    rough = " So few runs cannot show a risk as low as δ, so it is too low." * (
        problem.delta < 0.02
    )
    return f"Uniform sampling never stops. Its mark is found with hindsight: {mark.note}.{rough}"
