"""The rules themselves, whatever the bets; and that a rule broken on purpose is caught."""

from dataclasses import replace
from itertools import permutations, product
from math import comb, log

import numpy as np
import pytest

from acb_core import Problem
from acb_core.algorithms.certify.guarantee import gains
from acb_core.algorithms.certify.guarantee.evidence import Evidence
from acb_core.algorithms.certify.guarantee.gains import Bet, Exchangeable, KnownSigma, Round


def bet_on(coordinates, counts=1, stake=1.0, chances=None):
    n, r = coordinates.shape
    chances = np.zeros((n, 2)) if chances is None else chances
    return Bet(
        np.arange(n), np.broadcast_to(counts, n), coordinates, np.eye(r), np.full(n, stake), chances
    )


def all_gains(rule, bet, means):
    """Of every arm: against each other arm, and against the pool of all the earlier ones."""
    played, n = Round(bet, means), len(means)
    return np.hstack(
        [rule.against_arms(played, np.arange(n)), rule.against_pools(played, np.ones((n, 1), bool))]
    )


def test_gains_equal_their_formulas(rng):
    c, means, chances = rng.normal(size=(6, 2)), rng.normal(size=(6, 2)), rng.dirichlet([1, 1], 6)
    counts, labels = np.array([1, 4, 2, 9, 3, 5]), np.array([0, 1, 0, 0, 1, 0])
    members = np.eye(2, dtype=bool)[labels]
    told = KnownSigma(2).against_pools(Round(bet_on(c, counts, 0.7, chances), means), members)
    free = Exchangeable().against_pools(Round(bet_on(c, 3, 0.7, chances), means), members)
    for arm, group in product(range(6), range(2)):
        if not (pool := [other for other in range(arm) if labels[other] == group]):
            assert told[arm, group] == free[arm, group] == 0
            continue

        def toward(weights, arm=arm, pool=pool):
            stake = 0.7 / max(1 - chances[arm] @ np.average(chances[pool], 0, weights), 0.3)
            return stake * (c[arm] - np.average(c[pool], 0, weights))

        v = 4 * (1 / counts[arm] + 1 / counts[pool].sum())
        w = toward(counts[pool]) / v
        apart = means[arm] - np.average(means[pool], 0, counts[pool])
        assert told[arm, group] == pytest.approx(w @ apart - v * (w @ w) / 2, abs=1e-9)
        scores = np.exp(3 * means[[arm, *pool]] @ toward(None))
        assert free[arm, group] == pytest.approx(log(scores[0] / scores.mean()))


def worst_mean_under_coins(rng):
    """Three twins, each the mean of 1 or 2 fair signs: every outcome, with its exact chance."""
    worst = 0
    for stake in (0.2, 1, 5):
        bet = bet_on(rng.normal(size=(3, 1)), np.array([2, 1, 2]), stake)
        outcomes = (
            np.array([[(a + b) / 2], [c], [(d + e) / 2]])
            for a, b, c, d, e in product((-1, 1), repeat=5)
        )
        worst = max(
            worst,
            np.mean([np.exp(all_gains(KnownSigma(1), bet, y)) for y in outcomes], axis=0).max(),
        )
    return worst


def worst_mean_under_reordering(rng, rule):
    """Given four wild results of twins, every order of them is equally likely."""
    bet, results = bet_on(rng.normal(size=(4, 2)), 2, 0.3), rng.standard_cauchy((4, 2))
    return np.mean(
        [np.exp(all_gains(rule, bet, results[list(order)])) for order in permutations(range(4))],
        axis=0,
    ).max()


def test_under_twins_the_mean_of_the_exponential_is_at_most_one(rng):
    assert worst_mean_under_coins(rng) <= 1 + 1e-12
    assert all(
        worst_mean_under_reordering(rng, Exchangeable()) == pytest.approx(1) for _ in range(5)
    )


class Flattered(Exchangeable):
    """Broken: it is not held against its own result."""

    def against_pools(self, played, members):
        return 2 * super().against_pools(played, members) + 0.3


def test_those_checks_catch_a_broken_rule(rng, monkeypatch):
    assert worst_mean_under_reordering(rng, Flattered()) > 1.01
    monkeypatch.setattr(gains, "penalty", lambda stakes, lengths: stakes**2 * lengths / 4)
    assert worst_mean_under_coins(rng) > 1.01


def share_with_a_false_separation(rule, draw, runs=150):
    """The bets chase the noise seen so far. δ is 0.5."""
    rng, truth, task = np.random.default_rng(0), np.arange(8) % 2, Problem(8, 2, 2, delta=0.5).task
    false = 0
    for _ in range(runs):
        evidence, total = Evidence(task, rule), draw(rng, (8, 2))
        evidence.pairs.watch(np.arange(8))
        for rounds in range(1, 21):
            fresh = draw(rng, (8, 2))
            evidence.add(Round(bet_on(total / rounds**0.5, stake=0.5), fresh), pooled=True)
            total += fresh
        pairs = evidence.pairs.table[truth[:, None] == truth] >= evidence.pairs.threshold
        false += (
            pairs.any()
            or (evidence.pools.against(truth)[np.arange(8), truth] >= evidence.threshold).any()
        )
    return false / runs


def test_false_separations_stay_under_a_large_delta_unless_the_rule_is_broken(monkeypatch):
    normal, wild = np.random.Generator.standard_normal, np.random.Generator.standard_cauchy
    assert 0 < share_with_a_false_separation(KnownSigma(1), normal) <= 0.5
    assert 0 < share_with_a_false_separation(Exchangeable(), wild) <= 0.5
    assert share_with_a_false_separation(Flattered(), normal, 40) > 0.5
    monkeypatch.setattr(gains, "penalty", lambda *_: 0)
    assert share_with_a_false_separation(KnownSigma(1), normal, 40) > 0.5


def test_pools_do_not_depend_on_the_labellings_tried_before(rng):
    wandering, direct = (Evidence(Problem(9, 3).task, KnownSigma(1)) for _ in range(2))
    for _ in range(8):
        played = Round(bet_on(rng.normal(size=(9, 2))), rng.normal(size=(9, 2)))
        for each in (wandering, direct):
            each.add(played, pooled=True)
        wandering.pools.against(labels := np.minimum(np.arange(9) % 4, rng.integers(1, 3)))
    assert wandering.pools.against(labels) == pytest.approx(direct.pools.against(labels))
    assert direct.threshold == pytest.approx(log(6 / 0.08))
    assert direct.pairs.threshold == pytest.approx(log(comb(7, 2) / 0.02))


@pytest.mark.parametrize("rule", [KnownSigma(1), Exchangeable()])
def test_a_pair_has_one_evidence_that_of_the_arm_watched_first(rng, rule):
    pairs, expected = Evidence(Problem(6, 2).task, rule).pairs, np.zeros((6, 3))
    pairs.threshold = np.inf
    pairs.watch(watched := np.array([4, 1, 2]))
    for arms in np.arange(6), np.array([0, 2, 4]):
        n = len(arms)
        bet = replace(bet_on(rng.normal(size=(n, 2))), arms=arms, stakes=rng.random(n))
        pairs.add(played := Round(bet, rng.normal(size=(n, 2))))
        gained = np.zeros((6, 6))
        gained[np.ix_(arms, arms)] = rule.against_arms(played, np.arange(n))
        expected += gained[:, watched]
    older = np.tril(expected[watched], -1)
    expected[watched] = older + older.T
    assert pairs.table == pytest.approx(expected)


def standing(*pairs, pooled=()):
    evidence = Evidence(Problem(4, 2).task, KnownSigma(1))
    evidence.pairs.watch(np.arange(4))
    for a, b in pairs:
        evidence.pairs.table[a, b] = evidence.pairs.table[b, a] = evidence.pairs.threshold
    table = np.zeros((4, 2))
    for cell in pooled:
        table[cell] = evidence.threshold
    evidence.pools.against = lambda labels: table
    return evidence.standing(np.arange(2), np.array([0, 1, 1, 0]))


def test_the_stopping_rule():
    assert standing((0, 1), (2, 0), (3, 1)).settled.all()
    assert standing((0, 1), (2, 0), (3, 2)).settled.all(), "a settled arm is a witness"
    assert standing((0, 1), pooled=[(2, 0), (3, 1)]).settled.all()
    assert not standing((0, 1), (3, 2), pooled=[(2, 0)]).settled[3], "a pool makes no witness"
    assert not standing(pooled=[(0, 1), (1, 0), (2, 0), (3, 1)]).settled.all(), (
        "representatives need pairs"
    )
    assert not standing((0, 1), (2, 3)).settled[2:].any(), "an unsettled arm is no witness"
    assert standing((0, 1), (2, 0), (2, 1)).too_few_groups
    assert not standing((2, 0), (2, 1)).too_few_groups
