import itertools
import math
import re

import numpy as np
import pytest

from acb_core import InputError, Problem, compute_bounds, plot_budgets, run, simulate, sweep
from acb_core.bounds.formula import Formula
from acb_core.problems.layouts import centres

PROBLEM = Problem(40, 4, 50, gap=0.5, sigma=2)


@pytest.mark.parametrize(
    "text",
    [
        "N*log(N/delta)/gap^2 + sqrt(d*K*N)",
        " N · ln(N/δ) / Δ² + √(d×K×N)",
        "max(1, N*log(N/δ)/Δ**2) + √d*(K*N)^0.5 + sigma - 8*θ",
    ],
)
def test_a_formula_has_its_value_however_it_is_spelled(text):
    assert Formula.parse(text)(PROBLEM) == pytest.approx(160 * math.log(400) + math.sqrt(8000))


def test_it_is_typeset_with_the_brackets_that_it_needs():
    assert Formula.parse("(N+K)*d^2/(1-δ) - (K-1)").latex == (
        r"\frac{\left(N + K\right) \cdot d^{2}}{1 - \delta} - \left(K - 1\right)"
    )


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').system('true')",
        "N.__class__",
        "[N for N in (1,)]",
        "(lambda: 1)()",
        "N log N",
        "log(N",
        "log(N, 2)",
        "log(*N)",
        "x + 1",
        "'a' * 9",
        "N # and more",
        "1j",
        "N\0",
        "-" * 200 + "N",
        "(" * 140 + "N" + ")" * 139,
        "N+" * 10**5,
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_formula_gets_one_sentence(text):
    with pytest.raises(InputError, match=r"^[^\n]*formula[^\n]*\.$"):
        Formula.parse(text)


@pytest.mark.parametrize("text", ["9^9^9^9", "exp(10^9)", "1/0", "log(-N)", "(-1)^0.5"])
def test_a_huge_or_undefined_value_is_not_a_number(text):
    assert math.isnan(Formula.parse(text)(PROBLEM))


def fifty_each(pull, task, rng):
    pull(range(task.n_arms), math.ceil(50 / task.gap**2))
    return np.zeros(task.n_arms)


@pytest.mark.parametrize(
    ("bound", "said"),
    [
        ("N/Δ^2", "is 50 times your formula.* stays within"),
        (lambda problem: problem.n_arms / problem.gap, "along Δ, by a factor of 10. .* power −1.0"),
        ("N^0.5/Δ^2", r"along N.* power \+0.50"),
        ("-N", "not a positive number"),
    ],
)
def test_the_verdict_gives_the_constant_and_the_wrong_exponent(bound, said):
    figure = plot_budgets(Problem(8, 2, 3), fifty_each, "dim", [2, 9], 1, also={"<Mine>": bound})
    assert re.search(said, figure.layout.meta["verdicts"]["<Mine>"])
    assert "&lt;Mine&gt; (not proved)" in [trace.name for trace in figure.data]


def test_the_verdict_does_not_give_an_exponent_for_noise():
    pulls = itertools.cycle([10, 100])  # so the means of three runs are 40 and 70 in turn

    def erratic(pull, task, rng):
        pull(range(task.n_arms), next(pulls))
        return np.zeros(task.n_arms)

    figure = plot_budgets(Problem(8, 2, 3), erratic, "dim", [2, 9], 1, also={"Mine": "N"})
    assert "factor of 1.75. That may be chance" in figure.layout.meta["verdicts"]["Mine"]


def test_centres_are_kept_scaled_and_padded(rng):
    given = np.array([[0, 0], [3, 4], [0, 20.0]])
    problem = Problem.from_centres(given, [2, 3, 4], sigma=2, delta=0.05)
    assert (problem.gap, problem.dim, problem.group_sizes) == (5, 2, (2, 3, 4))
    assert centres(problem.but(gap=10, dim=7), rng) == pytest.approx(2 * given)
    assert run(problem.but(dim=10**5), "certify").correct
    same = Problem(9, 3, 2, 5, 2, 0.05, 2 / 9)
    assert compute_bounds(problem).worst_case_lower == compute_bounds(same).worst_case_lower
    table = sweep(problem, vary={"sigma": [2, 4], "gap": [2.5, 5]}, trials=200)
    assert table.budget_mean[0] == table.budget_mean[3] > 3 * table.budget_mean[1]
    assert simulate(problem, trials=200).error_interval[0] <= 0.05


@pytest.mark.parametrize(
    ("given", "sizes", "settings", "cause"),
    [
        ([[0, 0], [0, 0]], 3, {}, "same"),
        ([[0, 0], [1, np.nan]], 3, {}, "finite"),
        ([[0, 0], [1]], 3, {}, "shape"),
        ([[0, 0], [1, 1]], [3], {"dim": 1}, "at least"),
        ([[0, 0], [1, 1]], [3, 0], {}, "sizes"),
        ([[0, 0], [1, 1]], [3, 2, 1], {}, "sizes"),
        ([[0, 0], [1, 1]], 3, {"n_arms": 9}, "arms"),
    ],
)
def test_bad_centres_get_one_sentence(given, sizes, settings, cause):
    with pytest.raises(InputError, match=cause):
        Problem.from_centres(given, sizes, **settings)


@pytest.mark.parametrize("text", ["2*N^2/Δ^2.5+sqrt(d*K)", "K^2^3", "(N-1)^2*2^-K", "N^2e0/(K/d)"])
def test_the_printed_formula_has_the_same_value(text):
    formula = Formula.parse(text)
    assert "*" not in formula.printed
    assert Formula.parse(formula.printed)(PROBLEM) == formula(PROBLEM)


def test_a_small_figure_has_only_the_methods_and_bounds_that_can_be_told_apart():
    options = {"also": {"A": "N", "B": "K"}, "leave_out": ["bounds", "ratio", "errors"]}
    figure = plot_budgets(Problem(8, 2, 3), fifty_each, "dim", [2, 9], 1, **options)
    colours = {trace.name: trace.line.color for trace in figure.data}
    assert list(colours) == ["A (not proved)", "B (not proved)", "fifty_each (measured)"]
    assert len(set(colours.values())) == 3
    with pytest.raises(InputError, match="leave_out takes"):
        plot_budgets(Problem(), leave_out="legend")
