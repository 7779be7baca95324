"""The figures of `discover`, and three studies that do not go as planned."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.spatial.distance import cdist

from acb_core import Method, Problem, Study, simulate
from acb_core.algorithms.discover import discover
from acb_core.algorithms.events import Bounded
from acb_core.algorithms.trace import Trace
from acb_core.bandits.simulated import Instance
from acb_core.paper.published import paper_problem
from acb_core.runs.result import same_partition

STUDIES, PROMISES = 20, 500


def budgets() -> Iterator[list[str]]:
    problems = {
        "N = 24, K = 3, d = 8, Δ = 2": (Problem(24, 3, 8, gap=2), 200),
        "The paper's setting, K = 10": (paper_problem(10), 20),
    }
    for name, (problem, runs) in problems.items():
        found = [simulate(problem, Method(each), runs) for each in ("discover", "acb")]
        yield [name, str(runs), *(f"{s.budget_mean:,.0f} ({s.errors})" for s in found)]


def broken_promises(
    noise: str, sigma_told: float, rng: np.random.Generator, runs: int = 60
) -> float:
    """On ten means with no groups at all, at δ = 0.5."""
    broken = 0
    for _ in range(runs):
        problem = Problem(10, 9, 3, delta=0.5, noise=noise)
        means = rng.uniform(0, 1.5, (10, 3))
        bandit, trace = Instance(problem, means, np.arange(10)).bandit(rng), Trace(10)
        labels = discover(bandit, problem.but(sigma=sigma_told).task, rng, trace).labels
        last = trace.moments[-1].event
        assert isinstance(last, Bounded)
        leaders = means[last.representatives]
        near = np.linalg.norm(means - leaders[labels], axis=1) < 1
        apart = cdist(leaders, leaders) + np.eye(len(leaders)) > 0.5
        broken += not (near.all() and apart.all())
    return broken / runs


def promises() -> Iterator[list[str]]:
    for noise in ("gaussian", "bounded"):
        shares = (
            broken_promises(noise, told, np.random.default_rng(0), PROMISES) for told in (1, 0.15)
        )
        yield [noise, *(f"{share:.1%}" for share in shares)]


def _story(name: str, seed: int, log: Path) -> tuple[int, int, bool, float]:
    """The rows before the advice and in all, whether the groups are right, and the risk."""
    rng, rows = np.random.default_rng(seed), 0
    offsets = rng.normal(size=(25, 6))
    off_centre = 0.2 if "differ" in name else 0
    offsets *= off_centre / np.linalg.norm(offsets, axis=1, keepdims=True)
    means = 2**0.5 * np.eye(3, 6)[np.arange(25) % 3] + offsets

    def work(study: Study, trips: int = 200) -> None:
        nonlocal rows
        for _ in range(trips):
            if "K = 4" in name and study.result.advice:
                return
            for item, n in study.ask().items():
                study.tell(item, rng.normal(means[int(item)], 1, (n, 6)))
                rows += n

    with Study(24, 4 if "K = 4" in name else 3, sigma=1, log=log) as study:
        work(study, 2)
        if "lost" in name:
            study.drop(5)
        if "added" in name:
            study.add(24)
        work(study)
        found = study.result
    advised = rows if found.advice else 0
    if found.suggested_gap:
        with Study(24, None, gap=found.suggested_gap, sigma=1, log=log) as study:
            work(study)
            found = study.result
    labels, truth = np.array([(label, int(item) % 3) for item, label in found.labels.items()]).T
    return advised, rows, found.status == "done" and same_partition(labels, truth), found.risk


def stories() -> Iterator[list[str]]:
    names = "Nothing changes", "An item is lost", "An item is added"
    for name in (*names, "K = 4 is given", "K = 4, and the items of a group differ"):
        with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            ends = [_story(name, seed, Path(folder) / f"{seed}.csv") for seed in range(STUDIES)]
        advised, rows, right, risk = np.array(ends).T
        advice = (
            f"{np.median(advised):,.0f} in {np.count_nonzero(advised)}" if advised.any() else ""
        )
        yield [name, advice, f"{np.median(rows):,.0f}", f"{right.sum():.0f}", f"{risk.max():.2g}"]
