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
from acb_core.experiments.point import Point
from acb_core.player.commentary import commentary, fairness
from acb_core.player.film import FORMAT, VERSION, Film, Lane, Milestone, Race
from acb_core.player.projection import axes_of_centres
from acb_core.player.recording import Take, develop
from acb_core.problems.problem import Problem
from acb_core.runs import cost, simulation
from acb_core.runs.setting import Setting
from acb_core.support.errors import InputError

MOST_LANES = 3
HINDSIGHT_RUNS = 50
HINDSIGHT_SECONDS = 4
"""A search that is predicted to take longer is left out."""
OVERRUN = 1.15
"""Uniform sampling goes on to this many times the furthest mark, to show that it does not stop."""


class _InRounds(Method):
    """Uniform sampling that shows its guess as it goes."""

    @property
    def entry(self) -> Algorithm:
        return replace(super().entry, run=uniform.in_rounds)


def entrants(setting: Setting, rivals: Sequence[Method]) -> list[Method]:
    """The setting's own method first, and none twice."""
    gaussian = setting.problem.noise == "gaussian"
    methods = [method.suited(gaussian).essentials() for method in (setting.method, *rivals)]
    return list({method.title: method for method in methods}.values())[:MOST_LANES]


def predicted_seconds(problem: Problem, methods: Sequence[Method]) -> float:
    return sum(
        cost.predicted_seconds(problem, method)
        * (1 if method.entry.stops_itself else uniform.MOST_ROUNDS)
        for method in methods
    )


def race(setting: Setting, rivals: Sequence[Method], seconds: float = math.inf) -> Race:
    problem, methods = setting.problem, entrants(setting, rivals)
    if len(methods) < 2:
        raise InputError("A race needs another method: choose a rival that differs.")
    baselines = [method for method in methods if not method.entry.stops_itself]
    takes = {m: Take.of(replace(setting, method=m), seconds) for m in methods if m not in baselines}
    search = _hindsight if problem.data else _remembered_hindsight
    marks = {m: search(problem, replace(m, max_budget=None)) for m in baselines}
    ends = [
        *(take.result.budget for take in takes.values()),
        *(m.value for m in marks.values() if m),
    ]
    end = (
        max([*ends, 2 * problem.n_arms])
        if ends
        else simulation.prepare(problem, methods[0]).max_budget
    )
    for method in baselines:
        endless = _InRounds(
            "uniform", clusterer=method.clusterer, max_budget=math.ceil(OVERRUN * (end or 0))
        )
        takes[method] = Take.of(replace(setting, method=endless), seconds)

    truth, lanes = takes[methods[0]].truth, list[Lane]()
    axes = axes_of_centres(takes[methods[0]].instance.centres)
    for method in methods:
        film = develop(takes[method], truth, axes)
        stops = method.entry.stops_itself
        lanes.append(
            Lane(_name(method, methods), _bare(film), _amiss(film), stops, marks.get(method))
        )
    _share_one_plane([lane.film for lane in lanes])
    steps = commentary(
        lanes,
        [takes[method].result for method in methods],
        [f"{m.entry.title}: {m.entry.summary}" for m in methods],
    )
    names = " against ".join(method.title for method in methods)
    title = f"{names}; {problem.describe()}; seed {setting.seed}"
    query = setting.query() | {"race": ",".join(method.key for method in methods[1:])}
    return Race(
        FORMAT, VERSION, title, query, "Next finish", steps, lanes, fairness(lanes, problem)
    )


def _name(method: Method, methods: Sequence[Method]) -> str:
    """The usual sizes go without saying, unless the same algorithm races with others."""
    alone = sum(each.algorithm == method.algorithm for each in methods) == 1
    return method.entry.title if alone and method.sizes == "exact" else method.title


def _hindsight(problem: Problem, method: Method) -> Milestone | None:
    """It is the same for every seed of the race."""
    point = Point(Setting(problem, method), HINDSIGHT_RUNS)
    if point.seconds > HINDSIGHT_SECONDS:
        return None
    try:
        budget = int(point.records(range(point.trials)).budgets[0])
    except InputError:
        return None
    note = f"the least budget at which under δ of {HINDSIGHT_RUNS} trial runs were wrong"
    return Milestone("usually enough (hindsight)", budget, note)


_remembered_hindsight = lru_cache(maxsize=256)(_hindsight)  # never with data, which it would keep


def _share_one_plane(films: list[Film]) -> None:
    planes = [film.plane for film in films if any(step.arms for step in film.steps)]
    if not planes:
        return
    xs = np.array([p.x_range for p in planes])
    ys = np.array([p.y_range for p in planes])
    for plane in planes:
        plane.x_range, plane.y_range = ((float(r.min()), float(r.max())) for r in (xs, ys))


def _amiss(film: Film) -> list[tuple[int, int]]:
    truth, groups, counts = np.array(film.truth), np.full(len(film.truth), -1), []
    for step in film.steps:
        for arm, _, group in step.roles:
            groups[arm] = group
        unplaced = int((groups < 0).sum())
        counts.append((int((groups != truth).sum()) - unplaced, unplaced))
    return counts


def _bare(film: Film) -> Film:
    """Without what only a run by itself shows."""
    steps = [structs.replace(step, text="", detail="", marks=[]) for step in film.steps]
    return structs.replace(film, steps=steps)
