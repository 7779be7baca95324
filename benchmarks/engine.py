"""The cost of trials."""

import itertools
import time
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest import mock

import numpy as np

from acb_core import Method, Problem, simulate, sweep
from acb_core.bandits.bandit import Bandit
from acb_core.bandits.simulated import Instance
from acb_core.experiments import batch
from acb_core.paper.published import paper_problem
from acb_core.runs import simulation
from acb_core.sizes import exact
from acb_core.support.arrays import Floats, Ints
from benchmarks.tools import command_cost, in_turns, peak_bytes, report, seconds

EXACT, CERTIFY = Method(sizes="exact"), Method("certify")
RUNS = 10_000


class PullByPull(Bandit):
    """Draws every pull, an arm's batch at a time."""

    def __init__(self, instance: Instance, rng: np.random.Generator) -> None:
        super().__init__(instance.problem.n_arms, instance.problem.dim)
        self._rng = rng
        padding = (0, 0), (0, self.dim - instance.centres.shape[1])
        self._means = np.pad(instance.centres, padding)[instance.truth]

    def _draw(self, arms: Ints, counts: Ints) -> Floats:
        noise = [self._rng.standard_normal((count, self.dim)).mean(axis=0) for count in counts]
        return np.asarray(self._means[arms] + noise)


def trials(problem: Problem, method: Method = EXACT, count: int = 1) -> Callable[[], object]:
    return lambda: [simulation.trial(problem, method, 0, index) for index in range(count)]


def batches(problem: Problem, count: int = RUNS) -> Callable[[], object]:
    return lambda: simulate(problem, EXACT, count)


def against_pull_by_pull() -> None:
    def slow() -> None:
        with mock.patch.object(Instance, "bandit", lambda self, rng, **_: PullByPull(self, rng)):
            trials(paper_problem())()

    plain, many, single, certifier = in_turns(
        slow,
        batches(paper_problem()),
        trials(paper_problem(), count=50),
        trials(paper_problem(), CERTIFY, 3),
        rounds=3,
    )
    many, single, certifier = many / RUNS, single / 50, certifier / 3
    report(
        "pull by pull ÷ ACB in batches, paper's setting",
        plain / many,
        f"{plain:.2f} s, {1e6 * many:.0f} µs",
        least=5000,
    )
    report("pull by pull ÷ one run by itself", plain / single, f"{1e3 * single:.1f} ms", least=200)
    report("pull by pull ACB ÷ certifier", plain / certifier, f"{certifier:.2f} s", least=2.2)


class Stopwatch:
    """A generator that adds up the time that its draws take."""

    def __init__(self) -> None:
        self._rng, self.seconds = np.random.default_rng(0), 0.0

    def __getattr__(self, name: str) -> Callable[..., object]:
        def draw(*arguments: object, **options: object) -> object:
            start = time.perf_counter()
            drawn = getattr(self._rng, name)(*arguments, **options)
            self.seconds += time.perf_counter() - start
            return drawn

        return draw


def in_batches() -> None:
    rng: Any = Stopwatch()
    whole = sum(batch.run_many(paper_problem(), EXACT, 1000, rng).seconds for _ in range(5))
    report("a batch ÷ its random numbers alone", whole / rng.seconds)
    usual, wide = in_turns(
        batches(paper_problem()), batches(paper_problem().but(dim=10**6)), rounds=3
    )
    report("time in batches, d = 10⁶ ÷ d = 1,000", wide / usual, most=2)
    few, many = (peak_bytes(batches(Problem(), runs)) for runs in (20_000, 200_000))
    report(
        "memory for each further run, bytes",
        (many - few) / 180_000,
        f"{many / 2**20:.0f} MB",
        most=200,
    )


def scaling(what: str, small: Problem, large: Problem, count: int, most: float) -> None:
    before, after = in_turns(trials(small, count=count), trials(large, count=count))
    report(f"time, {what}", after / before, f"{1e3 * after / count:.1f} ms", most=most)
    before, after = peak_bytes(trials(small)), peak_bytes(trials(large))
    report(f"memory, {what}", after / before, f"{after / 2**20:.1f} MB", most=most)


def two_jobs() -> None:
    grid = partial(sweep, paper_problem(), vary={"groups": [10, 15, 20, 25]}, trials=20_000)
    one, two = in_turns(partial(grid, jobs=1), partial(grid, jobs=2), rounds=3)
    report("throughput, two jobs ÷ one", one / two, f"{one:.0f} s, {two:.0f} s", least=1.6)


def slowest_plan() -> None:
    shapes = [(4, 2), (4, 3), (101, 100), (2000, 2), (2000, 100)]
    corners = itertools.product(shapes, [1, 10**6], [0.05, 20], [1e-10, 0.5], [None, 0.0005])
    tasks = [
        Problem(*shape, dim, gap, 1, delta, share).task for shape, dim, gap, delta, share in corners
    ]
    report(
        "slowest exact plan at a corner, seconds",
        max(seconds(partial(exact.plan, task)) for task in tasks),
        most=0.2,
    )


def main() -> None:
    against_pull_by_pull()
    in_batches()
    scaling("d = 10⁶ ÷ d = 1,000", paper_problem(), paper_problem().but(dim=10**6), 100, most=2)
    scaling(
        "N = 20,000 ÷ N = 2,000 at d = 100",
        Problem(2000, 10, 100),
        Problem(20_000, 10, 100),
        10,
        most=12,
    )
    small, large = (peak_bytes(trials(Problem(n, 10, 100), CERTIFY)) for n in (500, 5000))
    report(
        "certifier's memory, N = 5,000 ÷ N = 500", large / small, f"{large / 2**20:.0f} MB", most=12
    )
    two_jobs()
    slowest_plan()
    took, peak = command_cost(
        "run", "--algorithm", "certify", "--arms", 5000, "--groups", 10, "--dim", 100
    )
    report("certifier at N = 5,000, d = 100, peak MB", peak, f"{took:.1f} s", most=1000)
