import numpy as np
import pytest

from acb_core import Method, Problem, cluster, run, simulate
from acb_core.algorithms.certify.schedule import Schedule
from acb_core.paper.published import paper_problem
from acb_core.runs.result import same_partition

CERTIFY = Method("certify")


@pytest.mark.parametrize(("n_groups", "target"), [(10, 31_000), (25, 56_000)])
def test_budgets_in_the_papers_setting(n_groups, target):
    summary = simulate(paper_problem(n_groups), CERTIFY, 4)
    assert summary.errors == 0
    assert summary.budget_mean <= target


@pytest.mark.parametrize(
    "changes",
    [{}, {"layout": "line"}, {"balance": 0.005}, {"layout": "random"}, {"n_arms": 700}],
    ids=str,
)
def test_it_needs_fewer_pulls_than_acb(changes):
    problem = Problem(200, 10, 10).but(**changes)
    ours = simulate(problem, CERTIFY, 4)
    assert ours.errors == 0
    assert ours.budget_mean < simulate(problem, trials=20).budget_mean


def test_digits_cost_under_a_fiftieth_of_acbs_proof_sizes():
    summary = simulate(Problem.from_data("digits", n_arms=200), CERTIFY, 5)
    assert summary.errors == 0
    assert summary.budget_mean <= 1.6e6 / 50


@pytest.mark.parametrize("noise", ["gaussian", "anisotropic", "bounded"])
def test_it_is_delta_correct(noise):
    assert simulate(Problem(12, 3, 4, delta=0.1, noise=noise), CERTIFY, 60).error_rate <= 0.1


def test_it_recovers_from_representatives_that_share_a_group(rng, monkeypatch):
    truth, honest = np.arange(30) % 3, Schedule.pick_representatives
    rounds = []

    def twins_at_first(schedule):
        rounds.append(None)
        if len(rounds) > 15:
            return honest(schedule)
        schedule.representatives = np.array([0, 3, 1])
        return schedule.representatives

    monkeypatch.setattr(Schedule, "pick_representatives", twins_at_first)
    result = cluster(lambda arm, n: rng.normal(2 * np.eye(3)[truth[arm]], 1, (n, 3)), 30, 3, 3)
    assert result.status == "done"
    assert same_partition(result.labels, truth)


@pytest.mark.parametrize("gap", [1, 10])
def test_it_reports_too_few_groups_when_it_has_the_evidence(gap):
    result = run(Problem(gap=gap, told_groups=3), CERTIFY)
    assert (result.status, result.certified) == ("too_few_groups", False)


def test_with_fewer_true_groups_it_stops_at_its_cap():
    result = run(Problem(20, 2, 5, told_groups=3), CERTIFY)
    assert result.status == "budget_exhausted"
    assert "fewer than K" in result.reason


def test_at_a_cap_it_returns_a_guess_and_the_unsettled_arms():
    result = run(Problem(), Method("certify", max_budget=2200))
    assert (result.status, result.certified, len(result.labels)) == ("budget_exhausted", False, 40)
    assert 0 < len(result.unsettled) < 40
    assert 2000 < result.budget <= 2200


@pytest.mark.parametrize(("offset", "scale"), [(0, 1), (1e6, 1), (0, 1e-20), (0, 1e20)])
@pytest.mark.parametrize("noise", [0, 0.1])
def test_it_copes_with_offsets_scales_and_less_noise_than_told(offset, scale, noise, rng):
    truth = np.arange(15) % 3

    def pull(arm, n):
        return offset + scale * rng.normal(np.eye(3)[truth[arm]], noise, (n, 3))

    result = cluster(pull, 15, 3, 3, sigma=scale)
    assert result.status == "done"
    assert same_partition(result.labels, truth)
