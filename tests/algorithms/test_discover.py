import numpy as np
import pytest

from acb_core import GuaranteeWarning, Method, Problem, cluster, run, simulate
from acb_core.algorithms.discover.intervals import LADDER, SHARES, Intervals, Samples
from acb_core.bandits.bandit import Bandit
from acb_core.bandits.simulated import Instance
from acb_core.player.recording import record
from acb_core.runs.setting import Setting
from benchmarks.no_k import broken_promises


def estimate_by_hand(x, y):
    def across(rows):
        products = rows @ rows.T
        return (products.sum() - products.trace()) / (len(rows) * (len(rows) - 1))

    return across(x) + across(y) - 2 * x.mean(axis=0) @ y.mean(axis=0)


def samples_of(*arms):
    scatter = [len(rows) * rows.var(axis=0).sum() for rows in arms]
    means = [rows.mean(axis=0) for rows in arms]
    return Samples(np.array(list(map(len, arms))), np.array(means), np.array(scatter))


def test_the_estimate_holds_only_products_of_different_pulls(rng):
    x, y = rng.normal(size=(3, 5)), rng.normal(2, 1, size=(7, 5))
    assert samples_of(x, y).estimates(1)[0] == pytest.approx(estimate_by_hand(x, y))


def test_the_shares_of_the_rungs_add_up_to_under_one():
    assert 0.9 < SHARES.sum() < 1
    assert (np.diff(LADDER) > 0).all()


@pytest.mark.parametrize("noise", ["gaussian", "signs"])
@pytest.mark.parametrize(
    ("dim", "sizes", "distance"), [(1, (2, 9), 3), (60, (4, 4), 0), (8, (5, 30), 2)]
)
def test_each_end_of_an_interval_fails_within_its_level(noise, dim, sizes, distance, rng):
    def draw(n, shift):
        shape = 4000, n, dim
        rows = rng.normal(size=shape) if noise == "gaussian" else rng.choice([-1.0, 1], shape)
        rows[..., 0] += shift
        return rows.mean(axis=1), rows.var(axis=1).sum(axis=1) / (n - 1)

    (x, x_noise), (y, y_noise) = draw(sizes[0], distance), draw(sizes[1], 0)
    estimates = ((x - y) ** 2).sum(axis=1) - x_noise - y_noise
    intervals = Intervals(2, dim, 1, 0.4, on_ladder=False)  # each end has the level 0.2
    low, high = intervals.around(estimates, np.full(4000, sizes[0]), sizes[1])
    misses = np.mean(low > distance**2), np.mean(high < distance**2)
    assert 0.005 < max(misses) < 0.2, "the level holds, and is not met by a useless interval"


@pytest.mark.parametrize("noise", ["gaussian", "anisotropic", "bounded"])
def test_the_simulated_scatter_has_the_law_of_real_pulls(noise, rng):
    instance = Instance.draw(Problem(4, 2, 6, sigma=2, noise=noise), rng)
    arms, counts = np.zeros(1500, int), np.full(1500, 3)
    quick = instance.bandit(rng).means_and_scatter(arms, counts, "survey")[1]
    plain = Bandit._draw_with_scatter(instance.bandit(rng, in_columns=True), arms, counts)[1]
    assert (quick.mean(), quick.std()) == pytest.approx((plain.mean(), plain.std()), rel=0.1)


@pytest.mark.parametrize("noise", ["gaussian", "bounded"])
def test_the_promise_holds_on_any_means_and_this_check_can_fail(noise, rng):
    assert broken_promises(noise, 1, rng) < 0.35
    assert broken_promises(noise, 0.15, rng) > 0.65


@pytest.mark.parametrize(
    ("problem", "most"), [(Problem(24, 3, 8, 2), 1100), (Problem(200, 10, 1000), 165_000)]
)
def test_it_finds_k_within_its_budget(problem, most):
    found = simulate(problem.but(told_groups=2), "discover", 5)
    assert (found.errors, found.budget_mean < most) == (0, True)


def test_one_group_and_a_lone_arm_are_answers(rng):
    for lone in (0, 5):
        result = cluster(
            lambda arm, n, at=lone: rng.normal(at * (arm == 3), 1, n), 9, None, 1, gap=2
        )
        assert result.certified
        assert (result.labels != result.labels[0]).tolist() == [
            bool(lone) and a == 3 for a in range(9)
        ]


def test_with_no_sigma_the_guarantee_is_called_approximate(rng):
    with pytest.warns(GuaranteeWarning, match="approximate"):
        result = cluster(
            lambda arm, n: rng.normal(30 * (arm % 2), 7, (n, 2)), 8, None, 2, None, gap=30
        )
    assert (result.status, result.certified, len(set(result.labels))) == ("done", False, 2)


def test_at_a_cap_it_gives_a_guess_and_names_the_unsettled():
    result = run(Problem(), Method("discover", max_budget=6000))
    assert (result.status, len(result.labels)) == ("budget_exhausted", 40)
    assert 0 < len(result.unsettled) < 40


def test_the_player_shows_each_new_representative():
    steps = record(Setting(Problem(), Method("discover")))[0].steps
    births = [step for step in steps if any(role == "leader" for _, role, _ in step.roles)]
    assert sum(role == "leader" for step in births for _, role, _ in step.roles) == 4
    assert "so it starts a group, D" in births[-1].text
