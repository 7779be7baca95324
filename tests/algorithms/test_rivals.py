from math import log, sqrt

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform
from scipy.special import zeta

from acb_core import Method, Problem, run, simulate
from acb_core.algorithms.boc import psi
from acb_core.algorithms.clustering import spectral
from acb_core.paper import published
from acb_core.paper.published import paper_problem
from acb_core.problems.classes import bundled
from acb_core.problems.hardness import hardness

IRIS_HARDNESS = 87.449285


def hardness_of(centres, sizes):
    return hardness(squareform(pdist(centres, "sqeuclidean")), np.array(sizes)).value


@pytest.mark.parametrize(("x", "expected"), [(5, 0.632727), (1, 12.140468), (0.5, 48.140117)])
def test_hardness_matches_the_reference(x, expected):
    centres = [(0, 0, 0), (0, 10, 0), (0, 0, 10), (x, 0, 0)]
    assert hardness_of(centres, [2, 4, 3, 2]) == pytest.approx(expected, abs=1e-6)


def test_hardness_of_iris_and_in_closed_form():
    assert hardness_of(bundled("iris").means, [50] * 3) == pytest.approx(IRIS_HARDNESS, abs=1e-5)
    assert hardness_of(np.eye(5) / sqrt(2), [8] * 5) == pytest.approx(2 * 5 * (8 + 1))


@pytest.mark.parametrize("delta", published.BOC_IRIS_MEAN)
def test_boc_spends_what_was_published_on_iris(delta):
    problem = Problem.from_data(
        "iris", noise="gaussian", sigma=sqrt(2 / IRIS_HARDNESS), delta=delta
    )
    summary = simulate(problem, Method("boc", threshold="heuristic"), 40)
    assert summary.errors == 0
    assert summary.budget_mean == pytest.approx(published.BOC_IRIS_MEAN[delta], rel=0.1)


def test_psi_equals_a_plain_search():
    h = np.linspace(0.5001, 0.9999, 20_000)
    plain = 2 - 2 * np.log(4 * h) + np.log(zeta(2 * h)) / h - np.log(1 - h) / (2 * h) + log(10) / h
    assert psi(log(10)) == pytest.approx(plain.min(), rel=1e-6)


def test_the_proven_threshold_is_correct_and_dearer():
    proven, heuristic = (
        simulate(Problem(12, 3, 2), Method("boc", threshold=t), 15) for t in ("proven", "heuristic")
    )
    assert proven.errors == 0
    assert proven.budget_mean > 2 * heuristic.budget_mean


def test_boc_does_not_stop_with_one_group_split_into_lone_arms():
    """Without pairs of one-arm groups in its statistic, about one run in nine is wrong here."""
    problem = Problem(40, 16, 1, layout="random", delta=1e-6, balance=0.025)
    assert simulate(problem, Method("boc"), 30).errors == 0


def test_boc_stops_at_its_cap_when_groups_are_missing():
    assert run(Problem(12, 2, 2, told_groups=3), Method("boc")).status == "budget_exhausted"


@pytest.mark.parametrize(("n_groups", "budget"), [(10, 26_000), (25, 40_000)])
def test_the_spectral_baseline_meets_delta(n_groups, budget):
    summary = simulate(
        paper_problem(n_groups), Method("uniform", clusterer="spectral", max_budget=budget), 100
    )
    assert summary.budget_mean == budget
    assert summary.error_rate <= 0.1


@pytest.mark.parametrize("n_groups", [15, 20, 25])
def test_kmeans_fails_at_the_budget_that_acb_needs(n_groups):
    problem = paper_problem(n_groups)
    budget = round(simulate(problem, Method(sizes="appendix"), 10).budget_mean)
    assert simulate(problem, Method("uniform", max_budget=budget), 15).error_interval[0] > 0.1


def test_the_iterative_spectral_path_finds_what_the_dense_one_does(monkeypatch):
    method = Method("uniform", clusterer="spectral", max_budget=18_000)
    assert run(Problem(300, 5, 60), method).correct
    monkeypatch.setattr(spectral, "MOST_FOR_DENSE", 100)
    assert run(Problem(300, 5, 60), method).correct


def test_held_out_distances_equal_leaving_each_point_out(rng):
    points = rng.standard_normal((9, 4))
    counts = rng.integers(1, 9, 9) * 1.0
    labels = np.arange(9) % 3
    cloud = spectral.Cloud(points, counts, 3)
    for arm, row in enumerate(cloud.held_out(cloud.group(labels), noise=2)):
        for group, found in enumerate(row):
            weights = counts * (labels == group) * (np.arange(9) != arm)
            centre = weights @ points / weights.sum()
            assert found == pytest.approx(((points[arm] - centre) ** 2).sum() - 2 / weights.sum())
