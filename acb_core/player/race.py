"""Two or three runs side by side, with the pulls spent as their common clock."""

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
from acb_core.player.rivals import Rival, capped, entrants, rivals_in
from acb_core.problems.parameters import MOST_PULLS
from acb_core.problems.problem import Problem
from acb_core.runs import cost
from acb_core.runs.setting import Setting
from acb_core.support.arrays import Ints
from acb_core.support.errors import InputError

HINDSIGHT_RUNS = 50
HINDSIGHT_SECONDS = 4
"""A search for the hindsight budget that is predicted to take longer is left out."""
OVERRUN = 1.15
"""A method that does not stop by itself goes on to this many times the furthest mark."""


def predicted_seconds(lanes: Sequence[Setting]) -> float:
    return sum(
        cost.predicted_seconds(lane.problem, lane.method)
        * (MOST_ROUNDS if lane.method.entry.in_rounds else 1)
        for lane in lanes
    )


def run_or_race(
    setting: Setting, rivals: Sequence[Rival], seconds: float = math.inf
) -> Film | Race:
    return race(setting, rivals, seconds) if rivals else record(setting, seconds)[0]


def race(setting: Setting, rivals: Sequence[Rival], seconds: float = math.inf) -> Race:
    settings = entrants(setting, rivals)
    if len(settings) < 2:
        raise InputError("A race needs another method or another d: choose a rival that differs.")
    marks = {each: _mark(each) for each in settings if not each.method.entry.stops_itself}
    runs = _run_all(settings, marks, seconds)

    truths: dict[int, Ints] = {}  # by d, since some layouts draw another instance at another d
    runners = []
    for own, run in zip(settings, runs, strict=True):
        truth = truths.setdefault(own.problem.dim, run.truth)
        film = _without_narration(make_film(run, truth, axes_of_centres(run.instance.centres)))
        name, stops = _name(own, settings), own.method.entry.stops_itself
        lane = Lane(name, film, _wrong_and_unplaced(film), stops, marks.get(own))
        runners.append(Runner(lane, own, run.result))
    lanes = [runner.lane for runner in runners]
    _share_one_plane([lane.film for lane in lanes])

    names = " against ".join(each.method.title + _at(each, settings) for each in settings)
    title = f"{names}; {setting.problem.describe()}; seed {setting.seed}"
    query = setting.query() | {"race": ",".join(each.key for each in rivals_in(settings))}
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
        method = capped(method, min(pulls_each * n_arms, MOST_PULLS))
        if method.entry.in_rounds:
            method = replace(method, algorithm=replace(method.entry, run=method.entry.in_rounds))
        runs[setting] = TracedRun.of(replace(setting, method=method), seconds)
    return [runs[each] for each in settings]


def _name(lane: Setting, lanes: Sequence[Setting]) -> str:
    """The name leaves out the `exact` sizes, unless another lane has other sizes."""
    method = lane.method
    alone = all(each.method == method for each in lanes if each.method.entry == method.entry)
    short = alone and method.options == {"sizes": "exact"}
    return (method.entry.title if short else method.title) + _at(lane, lanes)


def _at(lane: Setting, lanes: Sequence[Setting]) -> str:
    """The lane's d, if the lanes differ in it."""
    dim = lane.problem.dim
    return "" if all(each.problem.dim == dim for each in lanes) else f" at d = {dim:,}"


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
    steps = [
        structs.replace(step, text="", detail="", marks=[], two_means=None) for step in film.steps
    ]
    return structs.replace(film, steps=steps, phases={})
