from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.stats import binom

from acb_core import GuaranteeWarning, Method, Problem, compute_bounds, run, simulate
from acb_core.algorithms import acb_star
from acb_core.algorithms.adc import adc
from acb_core.algorithms.distances import estimated_distances
from acb_core.bandits.rotated import RotatedGaussian
from acb_core.bandits.simulated import Instance
from acb_core.paper import published
from acb_core.paper.published import paper_problem
from acb_core.problems.problem import Task
from acb_core.runs.result import same_partition
from acb_core.sizes import appendix


def assert_delta_correct(problem, method, trials):
    """Returns the summary of `simulate`. That uses the batch engine, which has its own SRI and ADC,
    so some runs are also made one by one. A method that meets δ fails a check once in 1,000 times.
    """
    summary = simulate(problem, method, trials)
    assert summary.error_rate <= binom.ppf(0.999, trials, problem.delta) / trials
    failures = sum(not run(problem, method, seed).correct for seed in range(12))
    assert failures <= binom.ppf(0.999, 12, problem.delta) < 12
    return summary


@pytest.mark.parametrize(
    ("n_groups", "figure"), list(zip(published.GROUPS, published.ACB_MEAN, strict=True))
)
def test_budgets_against_figure_1(n_groups, figure):
    problem = paper_problem(n_groups)
    published_sizes = assert_delta_correct(problem, Method(sizes="appendix"), 100)
    assert published_sizes.budget_mean == pytest.approx(figure, rel=0.15)
    exact = assert_delta_correct(problem, Method(sizes="exact"), 100)
    assert exact.budget_mean <= 0.85 * figure
    assert exact.budget_mean == pytest.approx(
        compute_bounds(problem).upper["predicted_mean"].value, rel=0.05
    )


@pytest.mark.parametrize("dim", [1, 2, 10, 1000])
@pytest.mark.parametrize(
    ("n_groups", "delta", "balance", "trials"),
    [(2, 0.4, None, 200), (2, 0.01, 0.1, 600), (25, 0.4, 0.02, 40), (25, 0.01, None, 60)],
)
def test_exact_sizes_are_delta_correct(dim, n_groups, delta, balance, trials):
    """benchmarks/figures.py runs this grid long enough to put the whole interval under δ."""
    problem = Problem(60, n_groups, dim, delta=delta, balance=balance)
    summary = assert_delta_correct(problem, Method(sizes="exact"), trials)
    assert summary.error_interval[0] <= delta / 2


@pytest.mark.parametrize("noise", ["gaussian", "anisotropic", "bounded"])
def test_proof_sizes_hold_for_any_noise(noise):
    assert simulate(Problem(noise=noise, balance=0.1), Method(sizes="proof"), 50).errors == 0


@pytest.mark.parametrize("sizes", ["exact", "proof"])
@pytest.mark.parametrize("told_gap", [1, 4])
def test_no_run_passes_its_hard_cap(sizes, told_gap):
    problem = Problem(20, 3, 5, delta=0.4, told_gap=told_gap)
    summary = simulate(problem, Method(sizes=sizes), 60)
    assert summary.budget_max <= compute_bounds(problem, sizes).upper["hard_cap"].value
    assert (summary.unfinished > 50) == (told_gap == 4)


def test_gaussian_sizes_warn_on_other_noise():
    with pytest.warns(GuaranteeWarning, match="isotropic Gaussian"):
        assert not run(Problem(noise="bounded"), Method(sizes="exact")).certified


def test_squaring_beta_removes_the_appendix_wrong_answers(rng):
    problem = paper_problem().but(dim=10, delta=0.01)
    instance = Instance.draw(problem, rng)
    _, representatives = np.unique(instance.truth, return_index=True)

    def wrong(power):
        plan = appendix.adc_plan(problem.task, power)
        runs = (adc(instance.bandit(rng), problem.task, representatives, plan) for _ in range(1500))
        return np.mean([not same_partition(labels, instance.truth) for labels in runs])

    assert wrong(1) > 0.01
    assert wrong(2) == 0


@pytest.mark.parametrize("copies", [1, 2])
@pytest.mark.parametrize("n_left", [1, 5])
def test_distances_equal_the_plain_formula_far_from_the_origin(copies, n_left, rng):
    left, right = (1e7 + rng.standard_normal((n, copies, 6)) for n in (n_left, 3))
    plain = [[(x[0] - y[0]) @ (x[-1] - y[-1]) for y in right] for x in left]
    assert estimated_distances(left, right) == pytest.approx(np.array(plain), abs=1e-9)


@pytest.mark.parametrize(
    "changes",
    [{"gap": 0.1}, {"gap": 1}, {"gap": 10}, {"balance": 0.04}, {"layout": "line", "dim": 1}],
    ids=str,
)
@pytest.mark.parametrize(("sizes", "trials"), [("exact", 40), ("proof", 3)])
def test_acb_star_is_delta_correct(changes, sizes, trials):
    summary = simulate(Problem(25, 3, 20).but(**changes), Method("acb-star", sizes), trials)
    assert summary.error_rate <= 0.1


def test_acb_star_estimates_the_gap_and_beats_the_published_variant():
    assert run(Problem(gap=0.3), Method("acb-star")).estimated_gap == pytest.approx(0.3, rel=0.2)
    assert (
        simulate(paper_problem(), Method("acb-star"), 20).budget_mean
        < published.UNKNOWN_GAP_MEAN[0]
    )


@pytest.mark.parametrize("sizes", ["exact", "proof"])
def test_acb_star_stops_and_says_why_when_groups_are_missing(sizes):
    result = run(Problem(10, 2, 3, told_groups=3), Method("acb-star", sizes))
    assert result.status == "gave_up"
    assert "fewer than K" in result.reason


def test_acb_star_does_not_read_the_told_gap():
    runs = [run(replace(Problem(), told_gap=gap), Method("acb-star")) for gap in (None, 9)]
    assert runs[0].pulls.tolist() == runs[1].pulls.tolist()


def test_every_look_that_acb_star_could_take_is_paid_for(monkeypatch):
    counts = range(1, 400)
    total = sum(acb_star.look_risk(0.3, attempt, look) for attempt in counts for look in counts)
    assert 0.099 < total < 0.1

    taken, risk = [], acb_star.look_risk
    monkeypatch.setattr(acb_star, "look_risk", lambda *at: taken.append(at[1:]) or risk(*at))
    for seed in range(30):
        run(Problem(12, 4, 2), Method("acb-star"), seed)
    assert taken[0] == (1, 1)
    assert max(taken)[0] > 1
    assert all(b in ((a[0], a[1] + 1), (a[0] + 1, 1), (1, 1)) for a, b in pairwise(taken))


def test_rounding_does_not_part_twins_that_lie_far_from_the_first_arm(rng):
    centres, task = np.array([[0.0, 0.0], [5e8, 0.0]]), Task(4, 3, 2, 1, 0.01, 1e3, 0.25)
    for _ in range(40):
        bandit = RotatedGaussian(centres, np.array([0, 1, 1, 0]), 2, 1, rng)
        assert acb_star._bound_gap(bandit, task, np.arange(3), 1, None)[1] == 0
