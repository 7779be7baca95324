from math import comb, log

import numpy as np
import pytest

from acb_core import Method, Problem, cluster, run, simulate
from acb_core.algorithms.certify import evidence as guarantee
from acb_core.algorithms.certify.evidence import Bet, Evidence
from acb_core.algorithms.certify.schedule import Schedule
from acb_core.bandits.simulated import Instance
from acb_core.paper.published import paper_problem
from acb_core.runs.result import same_partition

CERTIFY = Method("certify")


def test_evidence_equals_the_formula_pair_by_pair(rng):
    task = Problem(7, 2, 3, sigma=2, delta=1e-20).task
    evidence, arms, counts = Evidence(task), np.array([5, 1, 2, 6]), np.array([1, 4, 2, 9])
    evidence.watch(np.array([2, 0, 5]))
    bet = Bet(arms, counts, rng.normal(size=(4, 2)), rng.normal(size=(2, 3)), np.full((4, 3), 0.7))
    means = evidence.play(bet, lambda *_: rng.normal(size=(4, 3)))

    expected, predictions = np.zeros((7, 3)), bet.coordinates @ bet.directions
    for a in range(4):
        for b, column in ((2, 0), (0, 2)):
            v = 4 * (1 / counts[a] + 1 / counts[b])
            w = 0.7 * (predictions[a] - predictions[b]) / v
            expected[arms[a], column] = w @ (means[a] - means[b]) - v * (w @ w) / 2
    assert evidence.table == pytest.approx(expected, abs=1e-9)
    assert evidence.threshold == pytest.approx(log(comb(6, 2) / 1e-20))


def test_a_pair_keeps_its_evidence_when_its_second_arm_comes_to_be_watched():
    evidence = Evidence(Problem(4, 2, 1).task)
    evidence.watch(np.array([3]))
    evidence.table[1, 0] = -2.5
    evidence.watch(np.array([1]))
    assert evidence.table[1, 0] == evidence.table[3, 1] == -2.5


BETTORS = {
    "random": lambda rng, seen: rng.standard_normal(seen.shape),
    "chasing the noise": lambda rng, seen: seen,
    "overconfident": lambda rng, seen: 4 * seen,
}


def share_of_runs_that_split_a_group(bettor, noise, runs=200):
    rng, problem = np.random.default_rng(0), Problem(6, 2, 2, delta=0.2, noise=noise)
    arms, ones, split = np.arange(6), np.ones(6, dtype=int), 0
    for _ in range(runs):
        instance = Instance.draw(problem, rng)
        bandit, evidence = instance.bandit(rng), Evidence(problem.task)
        evidence.watch(arms)
        total = bandit.means(arms, 1, "survey")
        for rounds in range(1, 15):
            bet = Bet(arms, ones, BETTORS[bettor](rng, total / rounds), np.eye(2), np.ones((6, 6)))
            total += evidence.play(bet, lambda a, m, bandit=bandit: bandit.means(a, m, "survey"))
        together = instance.truth[:, None] == instance.truth
        split += (evidence.table[together] >= evidence.threshold).any()
    return split / runs


@pytest.mark.parametrize("bettor", BETTORS)
@pytest.mark.parametrize("noise", ["gaussian", "bounded"])
def test_bad_predictions_keep_the_guarantee_and_only_thanks_to_the_penalty(
    bettor, noise, monkeypatch
):
    assert share_of_runs_that_split_a_group(bettor, noise) <= 0.2
    monkeypatch.setattr(guarantee, "penalty", lambda *_: 0)
    assert share_of_runs_that_split_a_group(bettor, noise) > 0.2


def separated(n_arms, n_groups, *pairs):
    evidence = Evidence(Problem(n_arms, n_groups).task)
    evidence.watch(np.arange(n_arms))
    for a, b in pairs:
        evidence.table[a, b] = evidence.table[b, a] = evidence.threshold
    return evidence.standing(np.arange(n_groups))


def test_the_stopping_rule():
    assert separated(4, 2, (0, 1), (2, 0), (3, 1)).settled.all()
    assert separated(4, 2, (0, 1), (2, 0), (3, 2)).settled.all(), "a settled arm is a witness"
    assert not separated(4, 2, (2, 0), (3, 1)).settled.all(), "the anchors must differ"
    assert not separated(4, 2, (0, 1), (2, 3)).settled[2:].any(), "an unsettled arm is no witness"
    assert separated(4, 2, (0, 1), (2, 0), (2, 1)).too_few_groups
    assert not separated(4, 2, (2, 0), (2, 1)).too_few_groups


@pytest.mark.parametrize(("n_groups", "target"), [(10, 40_000), (25, 70_000)])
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


def test_it_recovers_from_anchors_that_share_a_group(rng, monkeypatch):
    truth, honest = np.arange(30) % 3, Schedule.pick_anchors
    rounds = []

    def twins_at_first(schedule):
        rounds.append(None)
        if len(rounds) > 15:
            return honest(schedule)
        schedule.anchors = np.array([0, 3, 1])
        return schedule.anchors

    monkeypatch.setattr(Schedule, "pick_anchors", twins_at_first)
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
