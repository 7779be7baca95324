from math import log

import numpy as np
import pytest

from acb_core import Method, Problem, compute_bounds, simulate
from acb_core.bounds.rates import boundary
from acb_core.paper.published import paper_problem


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ((200, 10, 1000), (1178.39937, 110.26169)),
        ((200, 15, 1000), (1056.89714, 122.67806)),
        ((40, 4, 50), (177.75616, 5.05589)),
    ],
)
def test_lower_bounds_match_a_separate_implementation(shape, expected):
    lower = compute_bounds(Problem(*shape)).lower
    assert (lower["dimension_free"].value, lower["high_dimensional"].value) == pytest.approx(
        expected, abs=1e-5
    )


def test_the_hard_cap_and_the_instance_bound_in_closed_form():
    bounds = compute_bounds(paper_problem(), "proof")
    assert bounds.upper["hard_cap"].value == 2 * 10 * 21287 + 2 * 591 * 50332 + 2 * (
        190 * 793 + 10 * 10880
    )
    assert bounds.lower["instance"].value == pytest.approx(0.8 * log(9) * 2 * 10 * 21)


@pytest.mark.parametrize(
    ("problem", "sizes", "name", "condition"),
    [
        (Problem(7, 4), None, "dimension_free", "N ≥ 2K"),
        (Problem(7, 4), None, "high_dimensional", "N ≥ 2K"),
        (Problem(delta=0.2), None, "high_dimensional", "1/3−2δ"),
        (Problem(noise="bounded"), None, "instance", "Gaussian"),
        (Problem(), "appendix", "hard_cap", "no cap"),
        (Problem(), "exact", "mean", "proof"),
        (Problem(told_gap=2), "proof", "mean", "true Δ"),
    ],
)
def test_a_bound_that_does_not_apply_says_why(problem, sizes, name, condition):
    bounds = compute_bounds(problem, sizes)
    bound = (bounds.lower | bounds.upper)[name]
    assert bound.value is None
    assert condition in bound.note


def test_the_rates_two_terms_cross_at_the_boundary():
    assert round(boundary(200, 10, 0.1)) == 152
    rates = compute_bounds(paper_problem().but(dim=152)).rates
    assert rates["lower_low"].value == pytest.approx(rates["lower_high"].value, rel=1e-3)


def test_formulas_get_their_numbers():
    bound = compute_bounds(Problem(delta=1e-10)).lower["dimension_free"]
    assert r"\delta" in bound.formula
    assert r"\delta" not in bound.numbers
    assert "10^{-10}" in bound.numbers


def test_the_mean_budget_lies_between_the_bounds():
    bounds = compute_bounds(Problem(), "proof")
    mean = simulate(Problem(), Method(sizes="proof"), 30).budget_mean
    assert bounds.worst_case_lower < mean < bounds.upper["mean"].value


@pytest.mark.parametrize(
    ("name", "values", "slope"), [("dim", (10**4, 10**5, 10**6), 0.5), ("gap", (0.05, 0.2, 1), -2)]
)
def test_measured_slopes(name, values, slope):
    means = [
        simulate(paper_problem().but(**{name: value}), trials=20).budget_mean for value in values
    ]
    assert np.polyfit(np.log(values), np.log(means), 1)[0] == pytest.approx(slope, abs=0.05)


@pytest.mark.parametrize(
    ("problem", "applies"),
    [
        (paper_problem(), True),
        (Problem(2000, 10, 10, delta=0.01), False),
        (paper_problem(4), False),
        (paper_problem().but(balance=0.01), False),
        (paper_problem().but(delta=1e-6), False),
    ],
)
def test_the_batch_rate_stands_only_in_its_conditions(problem, applies):
    assert (compute_bounds(problem).rates["batch"].value is not None) == applies


@pytest.mark.parametrize(("name", "covered"), [("acb", False), ("uniform", False), ("boc", True)])
def test_the_instance_bound_is_only_for_methods_that_stop_unaided(name, covered):
    bounds = compute_bounds(Problem())
    assert (bounds.lower["instance"] in bounds.about(Method(name))) == covered
