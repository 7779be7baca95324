"""The numbers behind the pictures of Learn. assets/learn.html has its words."""

from functools import cache
from typing import Any
from urllib.parse import urlencode

import msgspec
import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bounds import compute_bounds
from acb_core.experiments.computation_gap.curves import shipped
from acb_core.experiments.trials import simulate
from acb_core.learn import cards, halves, plans, pooling, savings
from acb_core.learn.cards import CARDS
from acb_core.learn.curves import curve
from acb_core.learn.plans import MANY_CARDS
from acb_core.player import standalone
from acb_core.player.laws import Statistic, stages_of
from acb_core.player.lessons import LESSONS
from acb_core.player.race import run_or_race
from acb_core.problems.problem import Problem
from acb_core.sizes import plan_for
from acb_core.support.arrays import rounded

Data = dict[str, Any]
"""A row has the key "stop" if a slider chooses it: that is the slider's value."""

TITLE = "Learn: which cards are alike?"
PROMISE_RUNS, PROMISE_DELTAS = 2000, (0.01, 0.05, 0.1, 0.2, 0.3, 0.5)
TEST_PICTURES, TEST_SIDES, TEST_PULLS = ["moon", "arrow"], (2, 4, 8, 16, 32), (5, 20, 80)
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


def saving() -> list[Data]:
    methods = [
        ("pairwise", "Pairwise", "computed", None),
        ("even", "Even pulls", "measured", "pooling"),
        ("acb", "ACB", "measured", "acb"),
    ]
    return [
        {
            "stop": dim,
            "xs": savings.ARMS,
            "curves": [
                curve(name, kind, [point[key] for point in points], role)
                for key, name, kind, role in methods
            ],
        }
        for dim, points in zip(savings.DIMS, savings.saved()["cards"], strict=True)
    ]


def bounds() -> Data:
    problems: list[Problem] = [BOUNDS.but(dim=dim) for dim in BOUNDS_DIMS]
    theory = [compute_bounds(each, "proof") for each in problems]
    usual, cautious = (
        [simulate(each, Method(sizes=sizes), BOUNDS_RUNS).budget_mean for each in problems]
        for sizes in ("exact", "proof")
    )
    upper = [each.upper["mean"].value for each in theory]
    ours = [each.lower["sharp"].value for each in theory]
    papers = [each.worst_case_lower for each in theory]
    curves = [
        curve("upper bound", "proved in the paper", upper, "background"),
        curve("cautious ACB", "measured", cautious, "background"),
        curve("ACB", "measured", usual, "acb"),
        curve("our lower bound", "proved by us", ours),
        curve("lower bound", "proved in the paper", papers, "background"),
    ]
    rates = [each.rates["lower"].value for each in theory]
    return {"xs": BOUNDS_DIMS, "curves": curves, "rates": rates}


def choice() -> list[Data]:
    """The pulls of each method that keeps the promise, in the paper's own experiment."""
    names = {
        "pairwise": "Pairwise",
        "acb": "ACB",
        "even": "Even pulls",
        "certify": "The certifier",
    }
    pulls = savings.saved()["papers_experiment"]
    return [{"name": name, "pulls": pulls[key]} for key, name in names.items()]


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


def _symbols(problem: Problem) -> Data:
    """The values that a section's formulas start from. Its controls may change some."""
    return {
        "N": problem.n_arms,
        "K": problem.n_groups,
        "gap": problem.gap,
        "sigma": problem.sigma,
        "delta": problem.delta,
    }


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
    gap, papers = shipped(), savings.PAPERS_EXPERIMENT
    settings = {
        "promise": f"Measured on {PROMISE_RUNS:,} games with {CARDS.n_arms} cards. "
        "Each mark stands for 1% of the games, so the number of crosses is rounded.",
        "halves": f"Each card has {CARDS.dim} pixels and gets {halves.PULLS} pulls in both tests. "
        "The small pictures show one pair of twins: orange is over 0, and blue is under 0. "
        "The curves are computed. Left of the upright line, a test says “twins”.",
        "worlds": f"All {MANY_CARDS.n_arms} cards must be right, with δ = {CARDS.delta:g}. So a "
        f"plan is safe if the judge is wrong for at most {100 * plans.JUDGE_RISK:g}% of cards. "
        "The blue line is the edge of ADC's safe plans, from the section before.",
        "plan": f"Computed for {many}. A plan is safe if its risk is proved to be under "
        f"{CARDS.delta / 2:g}. That is half of δ = {CARDS.delta:g}. The other half is for "
        "the search. No cards are pooled here.",
        "saving": f"There are {CARDS.n_groups} pictures, and δ = {CARDS.delta:g}. Each measured "
        f"point is the average of {savings.RUNS} games. On a log scale, equal distances mean equal "
        "ratios.",
        "bounds": f"There are {many}, and δ = {BOUNDS.delta:g}. Each measured point is the average "
        f"of {BOUNDS_RUNS} games. The upper bound is for “cautious ACB”, which takes the pulls "
        "that the paper's proof asks for. The ACB that you watched needs fewer, because it knows "
        "the kind of noise. Our lower bound follows the paper's idea, and loses less on the way.",
        "pool": pooling.setting(gap),
        "choice": f"These are the mean pulls in the paper's own experiment, with {papers.n_arms} "
        f"cards, {papers.n_groups} pictures and d = {papers.dim:,}. All four keep the promise. "
        "The certifier is ours. It pools too, and no rate is proved for it.",
    }
    parts = promise, test, saving, bounds, choice, lessons
    data: Data = {part.__name__: part() for part in parts}
    data |= {"halves": halves.content(), "plans": plans.adc(), "worlds": plans.worlds()}
    data["pool"] = pooling.content(gap)
    problems = {"test": CARDS, "halves": CARDS, "search": CARDS}
    problems |= {"plan": MANY_CARDS, "worlds": MANY_CARDS, "bounds": BOUNDS}
    data["symbols"] = {name: _symbols(problem) for name, problem in problems.items()}
    data["symbols"]["choice"] = {"measured": pooling.conclusion(gap)}
    sizes = {"n_cards": MANY_CARDS.n_arms, "n_pictures": MANY_CARDS.n_groups}
    return msgspec.json.encode(data | {"game": game, "many": sizes, "settings": settings}).decode()


def standalone_html() -> str:
    return standalone.page("learn", TITLE, content())
