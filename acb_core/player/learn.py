"""The numbers behind the pictures of Learn. assets/learn.html has its words."""

from functools import cache
from typing import Any
from urllib.parse import urlencode

import msgspec
import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bounds import compute_bounds
from acb_core.experiments.trials import simulate
from acb_core.player import standalone
from acb_core.player.film import Race
from acb_core.player.laws import Statistic
from acb_core.player.lessons import LESSONS
from acb_core.player.race import race
from acb_core.player.recording import record
from acb_core.problems.problem import Problem
from acb_core.runs.setting import Setting
from acb_core.support.arrays import rounded

Data = dict[str, Any]

ONE_ARM_PULLS = 400
TWINS_DIM, TWINS_PULLS = 10, (10, 15, 20, 30, 40, 60, 80, 120, 160, 240, 320)
DRIFT_PULLS, DRIFT_DIMS = 400, (2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)
STORY = Setting(Problem(30, 4, 20, layout="grid"), Method())
RACE = Setting(Problem(60, 6, 2, layout="close-pair"), Method("certify"))
PROMISE, PROMISE_RUNS = Problem(12, 3, 10), 200
PROMISE_DELTAS = (0.01, 0.05, 0.1, 0.2, 0.3, 0.5)
BOUNDS, BOUNDS_RUNS = Problem(200, 10, delta=0.05), 10
BOUNDS_DIMS = (10, 100, 1000, 10**4, 10**5, 10**6)
TITLE = "Learn: active clustering, in eight pictures"


def one_arm() -> Data:
    """Pulls of an arm whose true mean is the origin, with σ = 1. The first is of median length."""
    pulls = np.random.default_rng(0).standard_normal((2, ONE_ARM_PULLS))
    x, y = np.roll(pulls, -np.hypot(*pulls).argsort()[ONE_ARM_PULLS // 2], axis=1)
    return {"x": rounded(x), "y": rounded(y)}


def pair(dim: int, pulls: int, corrected: bool = True) -> tuple[Statistic, Statistic]:
    """The squared distance between the means of two arms: twins, and then 1 apart. σ = 1."""
    variance = 2 / pulls
    twin, stranger = (
        Statistic(dim, variance, gap, bias=corrected * dim * variance) for gap in (0, 1)
    )
    return twin, stranger


def _row(statistics: tuple[Statistic, Statistic]) -> Data:
    """With a threshold half way to Δ², and how often that misjudges each kind of pair."""
    twin, stranger = statistics
    errors = 1 - float(twin.cdf(0.5)), float(stranger.cdf(0.5))
    return {"laws": (twin.law(), stranger.law()), "threshold": 0.5, "errors": errors}


def twins() -> list[Data]:
    return [{"stop": n, **_row(pair(TWINS_DIM, n))} for n in TWINS_PULLS]


def drift() -> list[Data]:
    return [
        {
            "stop": dim,
            "plain": _row(pair(dim, DRIFT_PULLS, corrected=False)),
            "corrected": _row(pair(dim, DRIFT_PULLS)),
            "bias": pair(dim, DRIFT_PULLS)[0].bias,
        }
        for dim in DRIFT_DIMS
    ]


def races() -> list[Race]:
    """With one close pair of groups, and with equal gaps."""
    rivals = [Method(), Method("uniform", clusterer="spectral")]
    return [race(RACE.but(layout=layout), rivals) for layout in ("close-pair", "grid")]


def promise() -> list[Data]:
    found = {
        delta: simulate(PROMISE.but(delta=delta), trials=PROMISE_RUNS) for delta in PROMISE_DELTAS
    }
    return [
        {"stop": delta, "runs": each.trials, "failed": each.failed_runs, "budget": each.budget_mean}
        for delta, each in found.items()
    ]


def bounds() -> list[Data]:
    def bars(problem: Problem) -> list[tuple[str, str, float | None]]:
        theory = compute_bounds(problem, "proof")
        exact, proof = (
            simulate(problem, Method(sizes=sizes), BOUNDS_RUNS).budget_mean
            for sizes in ("exact", "proof")
        )
        return [
            ("the floor, for any method", "proved", theory.worst_case_lower),
            ("ACB, this project's sizes", "measured", exact),
            ("ACB, the proof's sizes", "measured", proof),
            ("the paper's ceiling for those", "proved", theory.upper["mean"].value),
        ]

    return [{"stop": dim, "bars": bars(BOUNDS.but(dim=dim))} for dim in BOUNDS_DIMS]


def things_to_try() -> list[Data]:
    return [
        {
            **vars(lesson),
            "link": f"./{lesson.page * (lesson.page != 'run')}?{urlencode(lesson.query)}",
            "film": record(lesson.setting)[0],
        }
        for lesson in LESSONS.values()
    ]


@cache
def content() -> str:
    """All of it, as JSON. assets/js/learn/learn.d.ts mirrors its shape."""
    settings = {
        "twins": f"d = {TWINS_DIM}, Δ = σ = 1; computed",
        "drift": f"{DRIFT_PULLS} pulls of each arm, Δ = σ = 1; computed",
        "promise": f"{PROMISE_RUNS} measured runs with N = {PROMISE.n_arms}, "
        f"K = {PROMISE.n_groups}, d = {PROMISE.dim}",
        "bounds": f"N = {BOUNDS.n_arms}, K = {BOUNDS.n_groups}, δ = {BOUNDS.delta}, Δ = σ = 1; "
        f"means of {BOUNDS_RUNS} runs",
    }
    parts = one_arm, twins, drift, races, promise, bounds, things_to_try
    data = {part.__name__: part() for part in parts}
    return msgspec.json.encode(data | {"story": record(STORY)[0], "settings": settings}).decode()


def standalone_html() -> str:
    return standalone.page("learn", TITLE, content())
