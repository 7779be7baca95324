"""The safe plans of ADC, and those of the best possible judge in Two worlds.

A plan is two numbers: I pulls of a card, and J pulls of each picture that it is compared with.

In Two worlds, the pictures of the two piles are v and −v. The pixels of v are independent normals,
whose variance ρ² makes the squared gap Δ² on average. The likelihood ratio of the two worlds grows
with the inner product of the card's mean and the difference of the piles' means. So the best judge
follows its sign. docs/proofs/lower-bound.md uses the same ratio.
"""

import math
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import stdtr, stdtrit

from acb_core.learn.cards import CARDS
from acb_core.problems.problem import Task
from acb_core.sizes import exact

MANY_CARDS = CARDS.but(n_arms=200)
PLAN_DIMS = (1, 16, 256, 4096, 65_536)
WORLD_DIMS = (64, 256, 1024, 4096)
WORLD_PULLS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
ADC_RISK = MANY_CARDS.delta / 2
"""SRI takes the other half."""
JUDGE_RISK = MANY_CARDS.delta / MANY_CARDS.n_arms
"""Every card must be right, so this is the share of δ that one card may use."""
_RATIOS = np.geomspace(1e-4, 1e5, 73).tolist()
"""The values of J/I at which the edge of the safe plans is computed."""


def adc() -> list[dict[str, Any]]:
    """The edge of the safe plans, ACB's plan, and the safe plan with I = J."""
    rows = []
    for dim in PLAN_DIMS:
        task = MANY_CARDS.but(dim=dim).task
        best = exact.adc_plan(task, ADC_RISK)
        rows.append(
            {
                "stop": dim,
                "edge": _edge([_least_safe_for_adc(task, ratio) for ratio in _RATIOS], _RATIOS),
                "acb": (best.arm_pulls, best.centre_pulls),
                "alike": math.ceil(_least_safe_for_adc(task, 1)),
            }
        )
    return rows


def worlds() -> dict[str, Any]:
    rows = []
    for dim in WORLD_DIMS:
        task, ratios = MANY_CARDS.but(dim=dim).task, _RATIOS[::2]
        rows.append(
            {
                "dim": dim,
                "spread": math.sqrt(_pixel_variance(task)),
                "edge": _edge([_least_safe_for_judge(task, ratio) for ratio in _RATIOS], _RATIOS),
                "adc_edge": _edge([_least_safe_for_adc(task, ratio) for ratio in ratios], ratios),
                "errors": [[judge_error(task, i, j) for j in WORLD_PULLS] for i in WORLD_PULLS],
                "with_clear_card": [judge_error(task, math.inf, j) for j in WORLD_PULLS],
                "with_clear_piles": [judge_error(task, i, math.inf) for i in WORLD_PULLS],
            }
        )
    return {"pulls": WORLD_PULLS, "risk": JUDGE_RISK, "rows": rows}


def judge_error(task: Task, card_pulls: float, pile_pulls: float) -> float:
    """How often the best judge is wrong, over the random pictures and the noise.

    In each pixel, the card and the difference of the piles are correlated normals. The sign of a
    sum of d such products follows Student's law with d degrees of freedom.
    """
    signal = _pixel_variance(task)
    card_noise, pile_noise = task.sigma**2 / card_pulls, task.sigma**2 / (2 * pile_pulls)
    noise = signal * (card_noise + pile_noise) + card_noise * pile_noise
    return float(stdtr(task.dim, -signal * math.sqrt(task.dim / noise)))


def _pixel_variance(task: Task) -> float:
    """ρ²."""
    return task.sigma**2 / task.noise_ratio / (4 * task.dim)


def _least_safe_for_judge(task: Task, ratio: float) -> float:
    """The I at which `judge_error` is `JUDGE_RISK`, when J = ratio · I. It solves a quadratic."""
    signal = _pixel_variance(task) / task.sigma**2
    allowed = task.dim * signal**2 / float(stdtrit(task.dim, JUDGE_RISK)) ** 2
    linear = signal * (1 + 1 / (2 * ratio))
    return (linear + math.sqrt(linear**2 + 2 * allowed / ratio)) / (2 * allowed)


def _least_safe_for_adc(task: Task, ratio: float) -> float:
    """The least I that is proved to be safe, when J = ratio · I."""

    def excess(log_pulls: float) -> float:
        pulls = math.exp(log_pulls)
        return exact.log_adc_risk(task, pulls, ratio * pulls) - math.log(ADC_RISK)

    low = high = math.log(task.noise_ratio * (1 + 1 / ratio))
    while excess(high) > 0:
        low, high = high, high + 1
    return math.exp(brentq(excess, low, high, xtol=1e-5))


def _edge(card_pulls: list[float], ratios: list[float]) -> list[tuple[float, float]]:
    pairs = zip(card_pulls, ratios, strict=True)
    return [(round(pulls, 3), round(pulls * ratio, 3)) for pulls, ratio in pairs]
