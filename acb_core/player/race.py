"""Two or three methods on one instance, with the pulls spent as their common clock."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from msgspec import structs

from acb_core.algorithms.algorithm import MOST_ROUNDS
from acb_core.algorithms.method import Method
from acb_core.experiments.effort import Effort
from acb_core.experiments.measuring import runs_of
from acb_core.experiments.point import Point
from acb_core.player.commentary import Runner, commentary, footnote
from acb_core.player.film import FORMAT, VERSION, Film, Lane, Milestone, Race
from acb_core.player.projection import axes_of_centres
from acb_core.player.recording import TracedRun, make_film, record
from acb_core.problems.parameters import MOST_PULLS
from acb_core.problems.problem import Problem
from acb_core.runs import cost
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError

MOST_LANES = 3
HINDSIGHT_RUNS = 50
HINDSIGHT_SECONDS = 4
"""A search for the hindsight budget that is predicted to take longer is left out."""
OVERRUN = 1.15
"""A method that does not stop by itself goes on to this many times the furthest mark."""


def entrants(setting: Setting, rivals: Sequence[Method]) -> list[Setting]:
    """Each lane's setting. The given one comes first, and no method appears twice.

    The first method's cap binds its rivals too.
    """
    by_title: dict[str, Setting] = {}
    for method in (setting.method, *rivals):
        lane = replace(setting, method=_capped(method, setting.method.max_budget))
        by_title.setdefault(lane.method.title, replace(lane, method=lane.method.essentials()))
    return list(by_title.values())[:MOST_LANES]


def _capped(method: Method, cap: int | None) -> Method:
    """With the lower of this cap and its own."""
    return replace(method, max_budget=min(filter(None, (cap, method.max_budget)), default=None))


def predicted_seconds(lanes: Sequence[Setting]) -> float:
    return sum(
        cost.predicted_seconds(lane.problem, lane.method)
        * (MOST_ROUNDS if lane.method.entry.in_rounds else 1)
        for lane in lanes
    )


def run_or_race(
    setting: Setting, rivals: Sequence[Method], seconds: float = math.inf
) -> Film | Race:
    return race(setting, rivals, seconds) if rivals else record(setting, seconds)[0]


def race(setting: Setting, rivals: Sequence[Method], seconds: float = math.inf) -> Race:
    settings = entrants(setting, rivals)
    if len(settings) < 2:
        raise InputError("A race needs another method: choose a rival that differs.")
    marks = {each: _mark(each) for each in settings if not each.method.entry.stops_itself}
    runs = _run_all(settings, marks, seconds)

    truth, axes = runs[0].truth, axes_of_centres(runs[0].instance.centres)
    runners = []
    for own, run in zip(settings, runs, strict=True):
        film = _without_narration(make_film(run, truth, axes))
        name, stops = _name(own, settings), own.method.entry.stops_itself
        lane = Lane(name, film, _wrong_and_unplaced(film), stops, marks.get(own))
        runners.append(Runner(lane, own, run.result))
    lanes = [runner.lane for runner in runners]
    _share_one_plane([lane.film for lane in lanes])

    names = " against ".join(each.method.title for each in settings)
    title = f"{names}; {setting.problem.describe()}; seed {setting.seed}"
    query = setting.query() | {"race": ",".join(each.method.key for each in settings[1:])}
    steps = commentary(runners)
    return Race(FORMAT, VERSION, title, query, "Next finish", steps, lanes, footnote(runners))


def _run_all(
    settings: Sequence[Setting], marks: Mapping[Setting, Milestone | None], seconds: float
) -> list[TracedRun]:
    """The methods that stop by themselves run first. The others then go a little further."""
    runs = {each: TracedRun.of(each, seconds) for each in settings if each not in marks}
    ends = [run.result.budget for run in runs.values()]
    ends += [int(mark.value) for mark in marks.values() if mark]
    for setting in marks:
        n_arms, method = setting.problem.n_arms, setting.method
        furthest = max(ends, default=setting.prepared().method.max_budget or 0)
        pulls_each = max(math.ceil(OVERRUN * furthest / n_arms), 2)
        method = _capped(method, min(pulls_each * n_arms, MOST_PULLS))
        if method.entry.in_rounds:
            method = replace(method, algorithm=replace(method.entry, run=method.entry.in_rounds))
        runs[setting] = TracedRun.of(replace(setting, method=method), seconds)
    return [runs[each] for each in settings]


def _name(lane: Setting, lanes: Sequence[Setting]) -> str:
    """The name leaves out the `exact` sizes, unless another lane has the same algorithm."""
    method = lane.method
    alone = sum(each.method.entry == method.entry for each in lanes) == 1
    return method.entry.title if alone and method.options == {"sizes": "exact"} else method.title


def _mark(setting: Setting) -> Milestone | None:
    search = _hindsight if setting.problem.data else _remembered_hindsight
    return search(setting.problem, replace(setting.method, max_budget=None))


def _hindsight(problem: Problem, method: Method) -> Milestone | None:
    """The budget that a method needs if it cannot stop by itself. It is the same for any seed."""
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
    return structs.replace(film, steps=steps, phases={})
