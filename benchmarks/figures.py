"""The statistical figures of docs/results.md, as Markdown. Arguments name parts to make."""

import itertools
import sys
from collections.abc import Iterable, Mapping, Sequence
from math import sqrt
from typing import Any
from unittest import mock

import numpy as np
from joblib import Parallel, delayed
from scipy.spatial.distance import pdist, squareform

from acb_core import Method, Problem, Result, Study, Summary, compute_bounds, simulate
from acb_core.algorithms.clustering import kmeans
from acb_core.paper import published
from acb_core.paper.figure_one import ADAPTIVE
from acb_core.paper.published import paper_problem
from acb_core.paper.statement import CERTIFIER, EXACT
from acb_core.problems.classes import bundled
from acb_core.problems.hardness import hardness
from acb_core.runs.result import same_partition
from benchmarks import no_k, two_worlds
from benchmarks.functions import EXACT_ACB, SOUND, UNRULY, UNSOUND, Function

RUNS = 200
BY_GROUPS = [f"K = {n_groups}" for n_groups in published.GROUPS]


def measure(problem: Problem, method: Method, trials: int = RUNS) -> Summary:
    return simulate(problem, method, trials, jobs=-1)


def cell(found: Summary) -> str:
    unfinished = f", {found.unfinished} unfinished" if found.unfinished else ""
    return f"{found.budget_mean:,.0f} ({found.errors}{unfinished})"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in itertools.chain([header, ["---"] * len(header)], rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()


def tried(function: Function, runs: int, options: dict[str, Any]) -> list[tuple[Result, bool]]:
    attempts = (delayed(function.attempt)(seed, **options) for seed in range(runs))
    return list(Parallel(-1)(attempts))


def papers_setting() -> None:
    def row(method: Method, trials: int) -> list[object]:
        found = (measure(paper_problem(n_groups), method, trials) for n_groups in published.GROUPS)
        return [method.title, f"{trials:,}", *map(cell, found)]

    methods = [
        *((Method("acb", sizes), 1000) for sizes in ("proof", "appendix", "exact")),
        (ADAPTIVE, 50),
        (Method("even"), 100),
        (Method("pairwise"), 200),
        (Method("uniform", clusterer="kmeans"), 50),
        (Method("uniform", clusterer="spectral"), 100),
    ]
    table(["", "Runs", *BY_GROUPS], itertools.starmap(row, methods))


def baselines() -> None:
    def rate(n_groups: int, clusterer: str, budget: int) -> str:
        method = Method("uniform", clusterer=clusterer, max_budget=budget)
        found = simulate(paper_problem(n_groups), method, 500)  # here, where the patch applies
        return "{:.1%} ({:.1%} to {:.1%})".format(found.error_rate, *found.error_interval)

    def row(factor: float, restarts: int) -> list[str]:
        budgets = zip(published.GROUPS, published.KMEANS_BUDGET, strict=True)
        with mock.patch.dict(kmeans.RESTARTS, kmeans=restarts):
            rates = [rate(k, "kmeans", round(factor * budget)) for k, budget in budgets]
        return [f"{factor} × published, {restarts} restarts", *rates]

    table(["k-means++ at", *BY_GROUPS], itertools.starmap(row, [(1, 10), (1.3, 10), (1, 20)]))
    spectral = [(10, 26_000), (25, 40_000)]
    table(
        ["spectral", "errors"], ([f"K = {k}, {b:,}", rate(k, "spectral", b)] for k, b in spectral)
    )
    iris = hardness(squareform(pdist(bundled("iris").means, "sqeuclidean")), np.full(3, 50)).value
    scaled = Problem.from_data("iris", noise="gaussian", sigma=sqrt(2 / iris))
    heuristic = Method("boc", threshold="heuristic")
    table(
        ["BOC on Iris", "measured", "published"],
        (
            [f"δ = {d}", cell(measure(scaled.but(delta=d), heuristic)), mean]
            for d, mean in published.BOC_IRIS_MEAN.items()
        ),
    )


def correctness() -> None:
    dims = 1, 2, 10, 1000

    def row(n_groups: int, delta: float, balance: float | None) -> list[object]:
        trials = 30_000 if delta < 0.1 else 3000
        found = [
            measure(Problem(100, n_groups, dim, 1, 1, delta, balance), EXACT, trials)
            for dim in dims
        ]
        rates = (f"{s.error_rate:.2%} (≤ {s.error_interval[1]:.2%})" for s in found)
        return [n_groups, delta, balance or "1/K", *rates]

    grid = itertools.product((2, 25), (0.4, 0.01), (None, 0.02))
    table(["K", "δ", "θ", *(f"d = {dim:,}" for dim in dims)], itertools.starmap(row, grid))


def adaptive() -> None:
    cases = {f"Δ = {gap}": Problem(gap=gap) for gap in (0.1, 1, 10)} | {
        "θ = 0.025": Problem(balance=0.025)
    }
    compare(cases, [ADAPTIVE, Method("acb-star", "proof")], 100)


def compare(cases: Mapping[str, Problem], methods: Sequence[Method], trials: int) -> None:
    rows = (
        [name, *(cell(measure(problem, method, trials)) for method in methods)]
        for name, problem in cases.items()
    )
    table(["", *(method.title for method in methods)], rows)


def certifier() -> None:
    base = Problem(200, 10, 10)
    cases = {
        "centres on a line": base.but(layout="line"),
        "unbalanced, θ = 0.01": base.but(balance=0.01),
        "unequal gaps (random centres)": base.but(layout="random"),
        "anisotropic noise": base.but(noise="anisotropic"),
        "bounded noise": base.but(noise="bounded"),
        "digits": Problem.from_data("digits", n_arms=200),
        "K = 2, d = 1": base.but(n_groups=2, dim=1),
        "θ = 0.005, K = 2, d = 1,000": base.but(n_groups=2, dim=1000, balance=0.005),
        "Δ = 20": base.but(gap=20),
        "N = 1,000, K = 2, Δ = 10": Problem(1000, 2, 10, 10),
    }
    usual = {"d = 10": base, "d = 1,000": paper_problem(), "d = 1,000, K = 25": paper_problem(25)}
    compare(usual, [CERTIFIER, Method()], 100)
    compare(cases, [CERTIFIER, Method()], 40)


def without_sigma() -> None:
    cases = {
        "digits, N = 200": Problem.from_data("digits", n_arms=200),
        "wine, N = 60": Problem.from_data("wine", n_arms=60),
        "iris, N = 60": Problem.from_data("iris", n_arms=60),
    }
    free = Method("certify-free")
    compare(cases, [free, CERTIFIER], 100)
    compare({"Gaussian, N = 200, K = 10, d = 10": Problem(200, 10, 10)}, [free], 30)

    def row(name: str, function: Function) -> list[str]:
        found = tried(function, 30, {"sigma": None})
        wrong = sum(not right for _, right in found)
        warned = sum(bool(r.warnings) for r, _ in found)
        return [name, f"{np.mean([r.budget for r, _ in found]):,.0f} ({wrong})", str(warned)]

    table(["N = 60, K = 4, d = 10", "pulls", "warned"], itertools.starmap(row, UNRULY.items()))


def studies() -> None:
    def carry_out(sigma: float | None, batch: int, seed: int) -> tuple[int, int, bool]:
        rng, truth = np.random.default_rng(seed), np.arange(24) % 3
        study, rounds = Study(24, 3, sigma=sigma, batch=batch), 0
        while wanted := study.ask():
            rounds += 1
            for item, n in wanted.items():
                study.tell(item, rng.normal(2**0.5 * np.eye(3, 6)[truth[int(item)]], 1, (n, 6)))
        labels = np.array(list(study.result.labels.values()))
        return rounds, sum(study.result.repeats.values()), not same_partition(labels, truth)

    def row(sigma: float | None, batch: int) -> list[object]:
        rounds, rows, wrong = np.mean([carry_out(sigma, batch, seed) for seed in range(20)], axis=0)
        return [sigma or "none", batch, f"{rounds:.1f}", f"{rows:,.0f} ({20 * wrong:.0f})"]

    table(
        ["σ", "batch", "rounds", "rows"],
        itertools.starmap(row, itertools.product((1, None), (1, 10))),
    )


def checks() -> None:
    def silent(function: Function, options: dict[str, Any]) -> int:
        return sum(r.certified and not right for r, right in tried(function, 50, options))

    rows = ([name, silent(f, EXACT_ACB), silent(f, {})] for name, f in UNSOUND.items())
    table(["The user's function", "ACB, exact", "Certifier"], rows)
    sound = [("Gaussian, with ACB", Function(), EXACT_ACB), *((*row, {}) for row in SOUND.items())]
    alarms = (
        [name, sum(bool(r.warnings) and right for r, right in tried(function, 200, options))]
        for name, function, options in sound
    )
    table(["Sound noise", "false alarms in 200"], alarms)


def lower_bound() -> None:
    def row(dim: int) -> list[object]:
        problem = Problem(200, 10, dim)
        bounds, found = compute_bounds(problem), simulate(problem, "certify", 50)
        ours = bounds.lower["sharp"].value or 0
        rng = np.random.default_rng(0)
        tests = [two_worlds.known_test(20, 10, problem.delta, rng)]
        if dim >= 100:
            tests.append(two_worlds.hidden_test(20, 10, dim, problem.delta, rng))
        pulls = (f"{each:,.0f}" for each in (dim, bounds.worst_case_lower, ours, max(tests)))
        ratios = found.budget_mean / ours, measure(problem, EXACT, 1000).budget_mean / ours
        return [*pulls, cell(found), *(f"{ratio:.1f}" for ratio in ratios)]

    header = ["d", "paper's", "ours", "two worlds", "certifier", "certifier ÷ ours", "ACB ÷ ours"]
    table(header, map(row, (10, 100, 150, 200, 300, 1000, 10**6)))


def with_no_k() -> None:
    table(["", "runs", "discover", "ACB, exact"], no_k.budgets())
    table(["noise", "broken promises", "told 0.15σ"], no_k.promises())
    table(["study", "rows until the advice", "rows in all", "right", "risk"], no_k.stories())


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (
            papers_setting,
            baselines,
            correctness,
            adaptive,
            certifier,
            without_sigma,
            studies,
            checks,
            with_no_k,
            lower_bound,
        )
    }
    for name in sys.argv[1:] or parts:
        parts[name]()
