"""The numbers behind the pictures of Learn. assets/learn.html has its words."""

import json
import math
from functools import cache
from typing import Any
from urllib.parse import urlencode

import msgspec
import numpy as np
from scipy.optimize import brentq

from acb_core.algorithms.method import Method
from acb_core.bounds import compute_bounds
from acb_core.experiments.trials import simulate
from acb_core.learn import cards
from acb_core.learn.cards import CARDS
from acb_core.player import standalone
from acb_core.player.laws import Statistic, stages_of
from acb_core.player.lessons import LESSONS
from acb_core.player.race import run_or_race
from acb_core.problems.problem import Problem, Task
from acb_core.sizes import exact, pairwise, plan_for
from acb_core.support.arrays import rounded
from acb_core.support.locations import ASSETS

Data = dict[str, Any]
"""A row has the key "stop" if a slider chooses it: that is the slider's value."""

TITLE = "Learn: which cards are alike?"
PROMISE_RUNS, PROMISE_DELTAS = 2000, (0.01, 0.05, 0.1, 0.2, 0.3, 0.5)
TEST_PICTURES, TEST_SIDES, TEST_PULLS = ["moon", "arrow"], (2, 4, 8, 16, 32), (5, 20, 80)
MANY_CARDS = CARDS.but(n_arms=200)
PLAN_DIMS = (1, 16, 256, 4096, 65_536)
SAVING_ARMS, SAVING_DIMS, SAVING_RUNS = (18, 60, 200, 600, 2000), (1, 256, 10**4, 10**5), 200
BOUNDS, BOUNDS_RUNS = MANY_CARDS.but(delta=0.05), 10
BOUNDS_DIMS = tuple(10**power for power in range(8))


def promise() -> list[Data]:
    found = {d: simulate(CARDS.but(delta=d), trials=PROMISE_RUNS) for d in PROMISE_DELTAS}
    return [
        {"stop": delta, "runs": each.trials, "failed": each.errors, "budget": each.budget_mean}
        for delta, each in found.items()
    ]


def test() -> list[Data]:
    """At each size: two pictures that are Δ apart, and the laws of the plain squared distance."""
    rows, drawn = [], cards.pixels(TEST_PICTURES).reshape(2, cards.SIDE, cards.SIDE)
    finest = drawn.repeat(2, axis=1).repeat(2, axis=2)
    for side in TEST_SIDES:
        block = finest.shape[1] // side
        pair = finest.reshape(2, side, block, side, block).mean(axis=(2, 4)).reshape(2, -1)
        pair -= pair.mean()
        pair *= CARDS.gap / np.linalg.norm(pair[0] - pair[1])
        by_pulls = [
            {
                "pulls": n,
                "bias": side**2 * 2 / n,
                "laws": [Statistic(side**2, 2 / n, gap).law() for gap in (0, CARDS.gap)],
            }
            for n in TEST_PULLS
        ]
        rows.append({"dim": side**2, "pictures": list(map(rounded, pair)), "by_pulls": by_pulls})
    return rows


def plans() -> list[Data]:
    """For ADC: the edge of the safe plans, ACB's plan, and the safe plan with equal pulls."""
    rows = []
    for dim in PLAN_DIMS:
        task = MANY_CARDS.but(dim=dim).task
        risk = task.delta / 2  # SRI takes the other half
        ratios = np.geomspace(1e-4, 1e5, 73).tolist()
        edge = [(pulls := _least_safe(task, risk, ratio), pulls * ratio) for ratio in ratios]
        best, alike = exact.adc_plan(task, risk), math.ceil(_least_safe(task, risk, 1))
        acb = best.arm_pulls, best.centre_pulls
        rows.append({"stop": dim, "edge": np.round(edge, 3).tolist(), "acb": acb, "alike": alike})
    return rows


def _least_safe(task: Task, risk: float, ratio: float) -> float:
    """The fewest safe pulls of each other arm, when a representative gets `ratio` times as many."""

    def excess(log_pulls: float) -> float:
        pulls = math.exp(log_pulls)
        return exact.log_adc_risk(task, pulls, ratio * pulls) - math.log(risk)

    low = high = math.log(task.noise_ratio * (1 + 1 / ratio))
    while excess(high) > 0:
        low, high = high, high + 1
    return math.exp(brentq(excess, low, high, xtol=1e-5))


def _curve(name: str, kind: str, pulls: list[Any]) -> Data:
    return {"name": name, "kind": kind, "pulls": [round(each) for each in pulls]}


def savings() -> list[Data]:
    rows = []
    for dim in SAVING_DIMS:
        problems = [CARDS.but(n_arms=n_arms, dim=dim) for n_arms in SAVING_ARMS]
        alike = [each.n_arms * pairwise.plan(each.task).pulls for each in problems]
        acb = [simulate(each, trials=SAVING_RUNS).budget_mean for each in problems]
        curves = [_curve("Pairwise", "computed", alike), _curve("ACB", "measured", acb)]
        rows.append({"stop": dim, "xs": SAVING_ARMS, "curves": curves})
    return rows


def bounds() -> Data:
    problems: list[Problem] = [BOUNDS.but(dim=dim) for dim in BOUNDS_DIMS]
    theory = [compute_bounds(each, "proof") for each in problems]
    usual, cautious = (
        [simulate(each, Method(sizes=sizes), BOUNDS_RUNS).budget_mean for each in problems]
        for sizes in ("exact", "proof")
    )
    curves = [
        _curve("upper bound", "proved", [each.upper["mean"].value for each in theory]),
        _curve("cautious ACB", "measured", cautious),
        _curve("ACB", "measured", usual),
        _curve("lower bound", "proved", [each.worst_case_lower for each in theory]),
    ]
    return {"xs": BOUNDS_DIMS, "curves": curves}


def rivals() -> list[Data]:
    """Each method's pulls in the paper's own experiment, as the Paper page has measured them."""
    report = json.loads((ASSETS / "reproduction.json").read_text(encoding="utf-8"))
    measured = {each["name"]: each["budgets"][0] for each in report["figure_1"]["series"]}
    task = Problem(200, report["figure_1"]["groups"][0], 1000).task
    rows = [
        ("Pairwise", "computed", task.n_arms * pairwise.plan(task).pulls),
        ("ACB", "measured", measured["ACB, exact"]),
        ("The certifier", "measured", measured["Certifier"]),
        ("Spectral clustering", "with hindsight, no promise", measured["Uniform, spectral"]),
    ]
    return [{"name": name, "kind": kind, "pulls": round(pulls)} for name, kind, pulls in rows]


def lessons() -> list[Data]:
    return [
        {
            **vars(lesson),
            "link": f"./?{urlencode(lesson.query)}",
            "film": run_or_race(lesson.setting, lesson.rivals),
        }
        for lesson in LESSONS.values()
        if lesson.in_learn
    ]


@cache
def content() -> str:
    """All the numbers, as JSON. assets/js/learn/learn.d.ts mirrors its shape."""
    game = {
        "deals": cards.deals(),
        "delta": CARDS.delta,
        "gap": CARDS.gap,
        "levels": cards.LEVELS_PER_ERROR,
        "stages": stages_of(plan_for(CARDS.task, "exact").sri, CARDS),
    }
    many = f"{MANY_CARDS.n_arms} cards and {MANY_CARDS.n_groups} pictures"
    settings = {
        "promise": f"Measured on {PROMISE_RUNS:,} games with {CARDS.n_arms} cards. "
        "Each mark stands for 1% of the games, so the number of crosses is rounded.",
        "plan": f"Computed for {many}. A plan is safe if its risk is proved to be under "
        f"{CARDS.delta / 2:g}. That is half of δ = {CARDS.delta:g}. The other half is for "
        "the search.",
        "saving": f"There are {CARDS.n_groups} pictures, and δ = {CARDS.delta:g}. ACB's pulls are "
        f"the average of {SAVING_RUNS} games, and include its search. "
        "On a log scale, equal distances mean equal ratios.",
        "bounds": f"There are {many}, and δ = {BOUNDS.delta:g}. Each measured point is the average "
        f"of {BOUNDS_RUNS} games. The upper bound is for “cautious ACB”, which takes the pulls "
        "that the paper's proof asks for. The ACB that you watched needs fewer pulls, because "
        "it knows the kind of noise.",
        "rivals": "These are the pulls in the paper's own experiment. It has 200 cards and 10 "
        "pictures, with a gap of 1, d = 1,000 and δ = 0.1.",
    }
    parts = promise, test, plans, savings, bounds, rivals, lessons
    data = {part.__name__: part() for part in parts}
    sizes = {"n_cards": MANY_CARDS.n_arms, "n_pictures": MANY_CARDS.n_groups}
    return msgspec.json.encode(data | {"game": game, "many": sizes, "settings": settings}).decode()


def standalone_html() -> str:
    return standalone.page("learn", TITLE, content())
