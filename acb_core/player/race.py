"""Two or three methods on one instance, with the pulls spent as their common clock."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from msgspec import structs

from acb_core.algorithms import uniform
from acb_core.algorithms.algorithm import Algorithm
from acb_core.algorithms.method import Method
from acb_core.experiments.effort import Effort
from acb_core.experiments.measuring import runs_of
from acb_core.experiments.point import Point
from acb_core.player.commentary import commentary, footnote
from acb_core.player.film import FORMAT, VERSION, Film, Lane, Milestone, Race
from acb_core.player.projection import axes_of_centres
from acb_core.player.recording import TracedRun, make_film, record
from acb_core.problems.problem import Problem
from acb_core.runs import cost
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError

MOST_LANES = 3
HINDSIGHT_RUNS = 50
HINDSIGHT_SECONDS = 4
"""A search for the hindsight budget that is predicted to take longer is left out."""
OVERRUN = 1.15
"""Uniform sampling goes on to this many times the furthest mark, to show that it does not stop."""


class _InRounds(Method):
    """Uniform sampling that shows its guess as it goes."""

    @property
    def entry(self) -> Algorithm:
        return replace(super().entry, run=uniform.in_rounds)


def entrants(setting: Setting, rivals: Sequence[Method]) -> list[Method]:
    """The methods of a race. The setting's own method comes first, and none appears twice."""
    gaussian = setting.problem.noise == "gaussian"
    methods = [method.suited(gaussian).essentials() for method in (setting.method, *rivals)]
    return list({method.title: method for method in methods}.values())[:MOST_LANES]


def predicted_seconds(problem: Problem, methods: Sequence[Method]) -> float:
    return sum(
        cost.predicted_seconds(problem, method)
        * (1 if method.entry.stops_itself else uniform.MOST_ROUNDS)
        for method in methods
    )


def run_or_race(
    setting: Setting, rivals: Sequence[Method], seconds: float = math.inf
) -> Film | Race:
    return race(setting, rivals, seconds) if rivals else record(setting, seconds)[0]


def race(setting: Setting, rivals: Sequence[Method], seconds: float = math.inf) -> Race:
    problem, methods = setting.problem, entrants(setting, rivals)
    if len(methods) < 2:
        raise InputError("A race needs another method: choose a rival that differs.")
    baselines = [method for method in methods if not method.entry.stops_itself]
    runs = {
        m: TracedRun.of(replace(setting, method=m), seconds) for m in methods if m not in baselines
    }
    search = _hindsight if problem.data else _remembered_hindsight
    marks = {m: search(problem, replace(m, max_budget=None)) for m in baselines}
    ends = [each.result.budget for each in runs.values()] + [m.value for m in marks.values() if m]
    if ends:
        end = max(*ends, 2 * problem.n_arms)
    else:
        end = Setting(problem, methods[0]).prepared().method.max_budget or 0
    for method in baselines:
        endless = _InRounds(
            "uniform", clusterer=method.clusterer, max_budget=math.ceil(OVERRUN * end)
        )
        runs[method] = TracedRun.of(replace(setting, method=endless), seconds)

    truth, lanes = runs[methods[0]].truth, list[Lane]()
    axes = axes_of_centres(runs[methods[0]].instance.centres)
    for method in methods:
        film = _without_narration(make_film(runs[method], truth, axes))
        name, stops = _name(method, methods), method.entry.stops_itself
        lanes.append(Lane(name, film, _wrong_and_unplaced(film), stops, marks.get(method)))
    _share_one_plane([lane.film for lane in lanes])
    steps = commentary(
        lanes,
        [runs[method].result for method in methods],
        [f"{m.entry.title}: {m.entry.summary}" for m in methods],
    )
    names = " against ".join(method.title for method in methods)
    title = f"{names}; {problem.describe()}; seed {setting.seed}"
    query = setting.query() | {"race": ",".join(method.key for method in methods[1:])}
    return Race(
        FORMAT, VERSION, title, query, "Next finish", steps, lanes, footnote(lanes, problem)
    )


def _name(method: Method, methods: Sequence[Method]) -> str:
    """The name leaves out the `exact` sizes, unless another lane has the same algorithm."""
    alone = sum(each.algorithm == method.algorithm for each in methods) == 1
    return method.entry.title if alone and method.sizes == "exact" else method.title


def _hindsight(problem: Problem, method: Method) -> Milestone | None:
    """The budget that uniform sampling needs. It does not depend on the seed of the race."""
    point = Point(Setting(problem, method), HINDSIGHT_RUNS)
    if Effort(point).seconds > HINDSIGHT_SECONDS:
        return None
    try:
        budget = int(runs_of(point).budgets[0])
    except InputError:
        return None
    note = f"the least budget at which less than a share δ of {HINDSIGHT_RUNS} runs were wrong"
    return Milestone("usually enough (hindsight)", budget, note)


# Not for problems with a user's data, which the cache would keep in memory.
_remembered_hindsight = lru_cache(maxsize=256)(_hindsight)


def _share_one_plane(films: list[Film]) -> None:
    planes = [film.plane for film in films if any(step.arms for step in film.steps)]
    if not planes:
        return
    xs = np.array([p.x_range for p in planes])
    ys = np.array([p.y_range for p in planes])
    for plane in planes:
        plane.x_range, plane.y_range = ((float(r.min()), float(r.max())) for r in (xs, ys))


def _wrong_and_unplaced(film: Film) -> list[tuple[int, int]]:
    truth, groups, counts = np.array(film.truth), np.full(len(film.truth), -1), []
    for step in film.steps:
        for arm, _, group in step.roles:
            groups[arm] = group
        unplaced = int((groups < 0).sum())
        counts.append((int((groups != truth).sum()) - unplaced, unplaced))
    return counts


def _without_narration(film: Film) -> Film:
    """A lane shows no sentences and no panel."""
    steps = [structs.replace(step, text="", detail="", marks=[]) for step in film.steps]
    return structs.replace(film, steps=steps)
