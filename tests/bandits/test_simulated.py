import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import pdist

from acb_core import Method, Problem, run, simulate
from acb_core.bandits import rotated
from acb_core.bandits.bandit import BudgetExhaustedError
from acb_core.bandits.simulated import QUIETEST, CoordinateNoise, Instance
from acb_core.runs import simulation

SAMPLES = 3000
SAME_LAW = 1e-3
"""The p-value under which two samples are taken to differ."""


def one_pull_each(problem, instance, rng, shape):
    """Single pulls of arm 0, written out plainly."""
    group = instance.truth[0]
    if problem.noise == "rows":
        rows = problem.data.rows[group]
        return rows[rng.integers(len(rows), size=shape)]
    centre = np.pad(instance.centres[group], (0, problem.dim - instance.centres.shape[1]))
    if problem.noise == "bounded":
        return centre + problem.sigma * rng.choice([-1, 1], (*shape, problem.dim))
    scales = np.geomspace(1, QUIETEST if problem.noise == "anisotropic" else 1, problem.dim)
    return centre + problem.sigma * scales * rng.standard_normal((*shape, problem.dim))


@pytest.mark.parametrize("pulls", [7, 90])
@pytest.mark.parametrize("noise", ["gaussian", "anisotropic", "bounded", "rows"])
def test_simulated_means_have_the_law_of_pull_by_pull_means(noise, pulls, rng):
    problem = (
        Problem.from_data("iris") if noise == "rows" else Problem(9, 4, 4, sigma=2, noise=noise)
    )
    instance = Instance.draw(problem, rng)
    fast = instance.bandit(rng).means(np.zeros(SAMPLES, dtype=int), pulls, "test")
    slow = one_pull_each(problem, instance, rng, (SAMPLES, pulls)).mean(axis=1)
    for direction in [*np.eye(4), np.array([1, -2, 3, 1])]:
        along = [(means @ direction).round(9) for means in (fast, slow)]
        assert stats.ks_2samp(*along, method="asymp").pvalue > SAME_LAW


@pytest.mark.parametrize("dim", [6, 40, 500])
def test_rotated_inner_products_have_the_law_of_direct_ones(dim, rng, monkeypatch):
    monkeypatch.setattr(rotated, "_NEVER_ROTATE_BELOW", 0)
    monkeypatch.setattr(rotated, "_SPARE", 1)
    instance = Instance.draw(Problem(4, 2, dim, gap=3), rng)
    arms = np.arange(4)

    def gram(bandit):
        """Of two means held through a change of basis, and two drawn after it."""
        held = bandit.means(arms[:2], 2, "test")
        held = bandit.reserve(12, held)
        bandit.means(arms.repeat(3), 1, "test")
        held = bandit.reserve(2, held)
        means = np.vstack([held, bandit.means(arms[2:], 3, "test")])
        products = means @ means.T
        return [*products[np.triu_indices(4)], np.linalg.det(products)], bandit.width

    fast, widths = zip(*(gram(instance.bandit(rng)) for _ in range(1000)), strict=True)
    slow = [gram(CoordinateNoise(instance, rng))[0] for _ in range(1000)]
    assert set(widths) == {6}
    assert stats.ks_2samp(fast, slow).pvalue.min() > SAME_LAW


def test_whole_runs_have_one_law_under_both_samplers(monkeypatch):
    problem = Problem(12, 3, 300, delta=0.4)

    def budgets(seed):
        return [
            simulation.trial(problem, Method(sizes="exact"), seed, i)[0].budget for i in range(400)
        ]

    fast = budgets(0)
    monkeypatch.setattr(Instance, "bandit", lambda self, rng, **_: CoordinateNoise(self, rng))
    assert stats.ks_2samp(fast, budgets(1), method="asymp").pvalue > SAME_LAW


def test_means_stay_narrow_in_a_million_dimensions(rng):
    bandit = Instance.draw(Problem(dim=10**6), rng).bandit(rng)
    held = bandit.means(np.arange(4), 1, "test")
    lengths = np.linalg.norm(held, axis=1)
    for _ in range(200):
        held = bandit.reserve(40, held)
        bandit.means(np.arange(40), 1, "test")
    assert bandit.width < 700
    assert np.linalg.norm(held, axis=1) == pytest.approx(lengths)


@pytest.mark.parametrize("layout", ["equidistant", "line", "grid", "random"])
@pytest.mark.parametrize(("n_groups", "dim"), [(2, 1), (5, 1), (5, 2), (5, 4), (5, 5), (30, 100)])
def test_the_least_gap_is_exactly_delta(layout, n_groups, dim, rng):
    problem = Problem(60, n_groups, dim, gap=0.3, layout=layout)
    centres = Instance.draw(problem, rng).centres
    assert centres.shape[1] <= dim
    assert pdist(centres).min() == pytest.approx(0.3, rel=1e-12)
    if layout == "equidistant":
        assert bool(problem.notes) == (dim < n_groups - 1)
        assert bool(problem.notes) != np.allclose(pdist(centres), 0.3)


def test_the_cap_is_enforced_before_anything_is_pulled(rng):
    bandit = Instance.draw(Problem(), rng).bandit(rng)
    bandit.max_budget = 25
    bandit.means(np.array([3, 3]), 10, "test")
    with pytest.raises(BudgetExhaustedError):
        bandit.means(np.array([1, 2]), 3, "test")
    assert bandit.budget == bandit.pulls[3] == bandit.pulls.sum() == 20


@pytest.mark.parametrize("noise", ["gaussian", "bounded"])
def test_counts_past_a_trillion_do_not_overflow(noise):
    result = run(Problem(gap=1e-4, noise=noise), Method(sizes="proof"))
    assert result.correct
    assert result.budget == sum(result.pulls.tolist()) > 10**13


def test_acb_recovers_the_ten_digits():
    summary = simulate(Problem.from_data("digits", n_arms=200), trials=10)
    assert summary.errors == 0
    assert summary.budget_mean == pytest.approx(1.6e6, rel=0.1)
