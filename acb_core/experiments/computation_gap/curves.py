"""The measured gap as curves over K, beside the lower bound and two predictions."""

import json
from dataclasses import dataclass
from functools import cache
from math import sqrt
from typing import Literal

from acb_core.bounds.rates import rates
from acb_core.bounds.sharp import sharp
from acb_core.experiments.computation_gap.measuring import Report, problem_with
from acb_core.problems.problem import Problem
from acb_core.support.locations import ASSETS

Kind = Literal["measured", "found with hindsight", "proved", "predicted"]

NAMES = {
    "told": "Equal pulls, told",
    "gibbs": "Equal pulls, Gibbs",
    "spectral": "Equal pulls, spectral",
    "acb": "ACB",
}
"""By their keys in a row's "pulls"."""


@dataclass(frozen=True)
class GapCurve:
    name: str
    kind: Kind
    pulls: dict[int, float]
    """By K."""
    over_rate: dict[int, float]
    """The pulls divided by the rate of the paper's Theorem 3.1."""


@cache
def shipped() -> Report:
    """What `make computation-gap` wrote."""
    report: Report = json.loads((ASSETS / "computation-gap.json").read_text(encoding="utf-8"))
    return report


def problem_of(report: Report, n_groups: int) -> Problem:
    return problem_with(n_groups, report["arms_per_group"], report["dim"])


def measured(report: Report, key: str) -> dict[int, float]:
    """The pulls of one of `NAMES`, at each K where it was measured."""
    return {row["groups"]: row["pulls"][key] for row in report["rows"] if key in row["pulls"]}


def spectral_threshold(problem: Problem) -> float:
    """The budget at which the groups' eigenvalues leave those of the noise: 2K√(dN)·σ²/Δ².

    It is the threshold of Baik, Ben Arous and Péché.
    """
    return 2 * problem.n_groups * sqrt(problem.dim * problem.n_arms) * problem.task.noise_ratio


def curves(report: Report) -> dict[str, GapCurve]:
    """The keys are those of `NAMES`, "lower", and "spectral_predicted".

    The prediction starts at the last measured K, and keeps its ratio to `spectral_threshold`.
    """

    def curve(name: str, kind: Kind, pulls: dict[int, float]) -> GapCurve:
        rate = {k: rates(problem_of(report, k).task)["lower"].value or 1 for k in pulls}
        return GapCurve(name, kind, pulls, {k: pulls[k] / rate[k] for k in pulls})

    problems = {row["groups"]: problem_of(report, row["groups"]) for row in report["rows"]}
    found = {
        key: curve(name, "measured" if key == "acb" else "found with hindsight", pulls)
        for key, name in NAMES.items()
        if (pulls := measured(report, key))
    }
    lower = {k: sharp(problem.task).value or 0 for k, problem in problems.items()}
    last, spent = max(found["spectral"].pulls.items())
    factor = spent / spectral_threshold(problems[last])
    further = {k: factor * spectral_threshold(each) for k, each in problems.items() if k >= last}
    return found | {
        "lower": curve("Our lower bound", "proved", lower),
        "spectral_predicted": curve(NAMES["spectral"], "predicted", further),
    }


def opens_at(report: Report, clusterer: str) -> int | None:
    """The least K from which this clusterer always needs clearly more pulls than "told"."""
    opened = None
    for row in report["rows"]:
        if clusterer in row["pulls"]:
            opened = (opened or row["groups"]) if clusterer in row["inside"] else None
    return opened
