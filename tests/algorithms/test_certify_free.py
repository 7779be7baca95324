from dataclasses import replace

import pytest

from acb_core import InputError, Method, Problem, cluster, simulate
from benchmarks.functions import UNRULY, Function


@pytest.mark.parametrize("name", UNRULY)
def test_it_finishes_on_noise_that_no_sigma_describes(name):
    result, right = replace(UNRULY[name], n_arms=24).attempt(0, sigma=None)
    assert (result.status, right, result.certified) == ("done", True, True)
    assert result.budget < 6000


def test_the_units_of_a_column_change_nothing():
    plain, mixed = (
        Function(n_arms=12, dim=6, gap=2, units=units).attempt(1, sigma=None)[0]
        for units in (1, 1e9)
    )
    assert plain.pulls.tolist() == mixed.pulls.tolist()


@pytest.mark.parametrize(("name", "n_arms", "most"), [("digits", 200, 2500), ("wine", 60, 600)])
def test_budgets_on_real_rows(name, n_arms, most):
    summary = simulate(Problem.from_data(name, n_arms=n_arms), Method("certify-free"), 5)
    assert summary.errors <= 1
    assert summary.budget_mean <= most


def test_twins_that_differ_in_spread_are_named():
    uneven = Function(
        lambda rng, arm, shape: rng.normal(0, 1 + 2 * (arm % 2), shape), n_arms=24, gap=4
    )
    result, _ = uneven.attempt(0, sigma=None)
    assert not result.certified
    assert "one distribution" in result.warnings[0]


def test_other_methods_ask_for_sigma():
    with pytest.raises(InputError, match="needs σ"):
        cluster(lambda arm, n: None, 9, 3, 2, sigma=None, algorithm="boc")
