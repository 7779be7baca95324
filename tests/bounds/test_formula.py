import itertools
import math
import re

import numpy as np
import pytest

from acb_core import InputError, Method, Problem, compute_bounds, plot_budgets, run, simulate, sweep
from acb_core.bounds.formula import Formula
from acb_core.bounds.rates import boundary
from acb_core.experiments.conjecture import probes_around
from acb_core.problems.layouts import centres
from acb_core.runs.setting import Setting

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
        "N 2",
        "√",
        "log^-1(N)",
        "N)",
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


@pytest.mark.parametrize(
    ("printed", "plain"),
    [
        ("log²(N) + log^2(K)", "log(N)*log(N) + log(K)*log(K)"),
        ("√log(N)", "sqrt(log(N))"),
        ("N(K+1)", "N*(K+1)"),
        ("2N log(N/δ) + (K+1)(d+1)", "2*N*log(N/δ) + (K+1)*(d+1)"),
        ("σ⁷Δ⁻²√(dKN)", "σ^7/Δ^2*sqrt(d*K*N)"),
        ("K[1 + log log(N)] + loglog(d)", "K*(1 + log(log(N))) + log(log(d))"),
        ("max(1,100*K) + min(N/2,100) + 1e3N", "100*K + N/2 + 1000*N"),
    ],
)
def test_the_notation_of_papers_is_read(printed, plain):
    assert Formula.parse(printed)(PROBLEM) == pytest.approx(Formula.parse(plain)(PROBLEM))


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("min(N, 10,000)", "write 10000 for 10,000"),
        ("min(1,500*K, log(N))", "write 1500 for 1,500"),
        ("N + 1,000,000", "write 1000000 for"),
        ("max(N, 0,5)", "write 0.5 for 0,5"),
        ("N/2K", "a/(b*c) or a/b*c"),
        ("σ²/Δ²(N + K)", "a/(b*c) or a/b*c"),
        ("√dK", "√(d*K) or √(d)*K"),
        ("N log N", "as in log(N)"),
    ],
)
def test_what_could_be_misread_is_refused_with_what_to_type(text, advice):
    with pytest.raises(InputError, match=re.escape(advice)):
        Formula.parse(text)


def test_the_terms_of_a_sum_add_up_to_it():
    formula = Formula.parse("N + σ²(N(K-1) + √(d+K))/(1+Δ)")
    assert len(formula.terms) == 3
    assert sum(term(PROBLEM) for term in formula.terms) == pytest.approx(formula(PROBLEM))
    assert len(Formula.parse("(N+K)" * 20).terms) <= 12


def fifty_each(pull, task, rng):
    pull(range(task.n_arms), math.ceil(50 * task.noise_ratio))
    return np.zeros(task.n_arms)


def verdict_on(bound, method=fifty_each):
    figure = plot_budgets(Problem(40, 2, 9), method, "dim", [2, 9], 1, also={"<Mine>": bound})
    assert "&lt;Mine&gt; (not proved)" in [trace.name for trace in figure.data]
    return figure.layout.meta["verdicts"]["<Mine>"]


@pytest.mark.parametrize(
    ("bound", "said"),
    [
        ("Nσ²/Δ²", "^Along d, the budget is 50 times your formula. .* the form seems right"),
        ("Nσ⁷/Δ²", r"drifts along σ\.\n.*σ\^−5.00.*check the powers of σ and Δ"),
        ("N/Δ²", "drifts along σ.*write Δ/σ for each Δ"),
        (lambda at: at.n_arms * at.sigma**2 / at.gap, r"along Δ\..*Δ\^−1.00"),
        ("√(N)dσ²/Δ²", r"^Along d.* d\^−1.00 from d = 2 to 9. .* also drifts along N\..*N\^0.50"),
        ("Nσ²/Δ² + σ⁷d", "do not match.*is 50 · N · σ² / Δ². The fit does not need"),
        ("Nσ²/Δ² + d^5 + 0K", "seems right, but the fit leaves out 2 terms"),
        ("-N", "not a positive number"),
    ],
)
def test_the_verdict_gives_the_constant_and_the_wrong_exponent(bound, said):
    verdict = verdict_on(bound)
    assert re.search(said, verdict, re.DOTALL)
    assert ("seems right" in verdict) == ("seems right" in said)


def test_a_form_is_not_praised_if_a_setting_could_hardly_be_varied():
    bound = {"mine": "N log(N/δ) σ²/Δ² + sqrt(dKN) σ²/Δ²"}
    finding = plot_budgets(Problem(), also=bound).layout.meta["verdicts"]["mine"].splitlines()[0]
    assert "seems right" not in finding
    assert "only K = 2 to 4 is in your regime" in finding


def test_each_term_gets_its_own_constant():
    def two_terms(pull, task, rng):
        pull(range(task.n_arms), 300)
        pull([0], 70 * task.dim * task.n_groups)
        return np.zeros(task.n_arms)

    assert "The fitted formula is 300 · N + 70 · d · K." in verdict_on("N + dK", two_terms)


def test_the_verdict_does_not_give_an_exponent_for_noise():
    pulls = itertools.cycle([10, 100])  # so the means of three runs are 40 and 70 in turn

    def erratic(pull, task, rng):
        pull(range(task.n_arms), next(pulls))
        return np.zeros(task.n_arms)

    verdict = verdict_on("N", erratic)
    assert "factor of 1.75. That may be chance" in verdict
    assert "It goes like" not in verdict


def test_the_theorem_of_the_paper_fits_acb_and_a_wrong_power_of_k_does_not():
    theorem = "N + σ²/Δ² * (N log(N/δ) + √(dKN log(N/δ)) + √(d) log(K)/θ)"
    bounds = {"right": theorem, "wrong": f"K({theorem})"}
    figure = plot_budgets(Problem(60, 5, 1000), values=[10, 1000, 10**6], also=bounds)
    verdicts = figure.layout.meta["verdicts"]
    assert "the form seems right" in verdicts["right"]
    assert "drifts" in verdicts["wrong"].splitlines()[0]


@pytest.mark.parametrize("problem", [Problem(200, 10, 50), Problem(200, 10, 500, gap=3)])
def test_the_probes_stay_in_the_regime_of_the_setting(problem):
    def regime(at):
        return at.dim > boundary(at.n_arms, at.n_groups, at.delta), at.gap > at.sigma, at.balance

    probes = probes_around(Setting(problem, Method()))
    assert {axis.symbol for axis, curve in probes.items() if len(curve.points) > 1} == set("NKdΔσδ")
    assert {regime(at) for curve in probes.values() for at in curve.problems} == {regime(problem)}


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
    colours = {trace.name: trace.line.color for trace in figure.data if trace.opacity == 1}
    assert list(colours) == ["A (not proved)", "B (not proved)", "fifty_each (measured)"]
    assert len(set(colours.values())) == 3
    with pytest.raises(InputError, match="leave_out takes"):
        plot_budgets(Problem(), leave_out="legend")
