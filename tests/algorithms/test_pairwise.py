import numpy as np
import pytest
from scipy.stats import chi2, ncx2

from acb_core import GuaranteeWarning, Method, Problem, cluster, run, simulate
from acb_core.sizes.pairwise import comparisons, plan

PAIRWISE = Method("pairwise")
PROBLEMS = [
    Problem(12, 3, 2),
    Problem(200, 10, 1000),
    Problem(2000, 4, 10**6, delta=1e-10),
    Problem(4, 2, 1, gap=20, delta=0.5),
    Problem(40, 4, 50, gap=0.05, sigma=3, delta=1e-30),
]


def union_bound(task, pulls, cuts):
    """`cuts` are in units of 2σ²/n."""
    twins, strangers = comparisons(task)
    apart = pulls / 2 / task.noise_ratio
    return twins * chi2.sf(cuts, task.dim) + strangers * ncx2.cdf(cuts, task.dim, apart)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_plan_is_safe_and_no_threshold_makes_fewer_pulls_safe(problem):
    task, test = problem.task, plan(problem.task)
    cut = (test.threshold + test.bias) * test.pulls / 2 / task.sigma**2
    assert union_bound(task, test.pulls, cut) <= task.delta * (1 + 1e-6)
    shares = np.linspace(0.01, 0.99, 99) * task.delta / comparisons(task)[0]
    fewer = int(0.9999 * (test.pulls - 1))
    assert union_bound(task, fewer, chi2.isf(shares, task.dim)).min() > task.delta


@pytest.mark.parametrize("dim", [1, 300])
def test_it_keeps_its_promise_and_the_promise_is_not_empty(dim):
    found = simulate(Problem(12, 3, dim, delta=0.4), PAIRWISE, 400)
    assert 0.1 < found.error_interval[0] < found.error_interval[1] < 0.4


def test_every_arm_gets_the_same_pulls_however_many_there_are():
    problem = Problem(600, 3, 10**5, delta=0.001)
    result = run(problem, PAIRWISE)
    assert result.correct
    assert set(result.pulls) == {plan(problem.task).pulls}


@pytest.mark.parametrize("told", [2, 4])
def test_a_wrong_k_makes_it_give_up(told):
    assert run(Problem(12, 3, 5, told_groups=told), PAIRWISE).status == "gave_up"


def test_a_mere_bound_on_the_noise_is_not_certified(rng):
    def pull(arm, n):
        return rng.normal(arm % 2, 1, (n, 20))

    with pytest.warns(GuaranteeWarning, match="too high"):
        assert not cluster(pull, 8, 2, 20, 1.5, algorithm="pairwise", gap=4).certified


def test_rounding_between_far_centres_does_not_split_twins():
    assert run(Problem(300, 4, 50, gap=1e6, told_gap=0.01, delta=0.01), PAIRWISE).correct
