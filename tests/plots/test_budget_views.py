"""Each view of Budgets, against numbers that are found in another way."""

import json
from math import log, sqrt

import numpy as np
import pytest

from acb_core import InputError, Method, Problem, compute_bounds, plot_budgets, run, simulate
from acb_core.experiments.curves import AXES, GROUPS_AND_ARMS, Curve, usual_values
from acb_core.experiments.exponents import is_high_dimensional, measured_exponent, stretch
from acb_core.experiments.fixed_budgets import usual_budgets
from acb_core.experiments.summary import Runs, Summary
from acb_core.experiments.trials import measure
from acb_core.plots.budgets.comparison import OTHER_BOUNDS, VIEWS, Comparison
from acb_core.plots.budgets.drawing import budget_chart
from acb_core.problems.parameters import ARMS, DIM, GAP, MAX_BUDGET
from acb_core.runs import simulation
from acb_core.runs.setting import Setting

SMALL = Problem(12, 3, 5)
EXACT = "ACB with exact sizes"


def traces(figure):
    return {trace.name: trace for trace in figure.data if trace.name and trace.yaxis == "y"}


def usual_curve(problem, axis):
    setting = Setting(problem, Method())
    return Curve.along(setting, axis, usual_values(setting, axis), 2)


def test_the_budgets_lie_between_three_bounds_that_say_whose_they_are():
    methods = [Method(), Method("uniform", clusterer="spectral")]
    figure = plot_budgets(Problem(), methods, "dim", [5, 50], 3, show="curves")
    drawn, bounds = traces(figure), compute_bounds(Problem(), "proof")
    assert drawn["Upper bound of Thuot et al. (proved)"].y[1] == bounds.upper["mean"].value
    assert drawn["Lower bound of Thuot et al. (proved)"].y[1] == bounds.worst_case_lower
    assert drawn["Lower bound of ACB Explorer (proved)"].y[1] == bounds.lower["sharp"].value
    own, rival = drawn[f"{EXACT} (measured)"], drawn["Uniform, spectral (found with hindsight)"]
    least = min(np.divide(rival.y, own.y))
    assert f"Uniform (spectral, with hindsight) takes {least:.2g} " in figure.layout.meta["finding"]
    assert figure.layout.meta["exponents"]["Uniform, spectral"]["interval"] is None
    assert figure.layout.showlegend, "so a trace that a user adds is named too"


@pytest.mark.parametrize(
    ("leave_out", "panes"), [([], 3), (["ratio"], 2), (["ratio", "errors"], 1)]
)
def test_a_call_without_a_view_has_the_released_panels(leave_out, panes):
    figure = plot_budgets(SMALL, values=[5, 50], trials=2, leave_out=leave_out)
    assert len({trace.yaxis for trace in figure.data}) == panes


def test_each_bound_has_its_own_stroke_and_the_batch_rate_is_never_fitted_to_acb():
    problem, options = Problem(12, 4), {"also": list(OTHER_BOUNDS), "show": "curves"}
    drawn = traces(plot_budgets(problem, Method(), "dim", [20, 80], 2, **options))
    lines = [t.line for name, t in drawn.items() if not name.startswith((EXACT, "exponent"))]
    assert len({(line.dash, line.width) for line in lines}) == len(lines) >= 13
    assert drawn["1 × Batch rate (shape)"].y[0] == 12 + sqrt(20 * 4**2 * 12)
    methods = [Method(), Method("uniform", clusterer="spectral")]
    drawn = traces(plot_budgets(problem, methods, "dim", [20, 80], 2, also="batch"))
    (batch,) = (trace.y for name, trace in drawn.items() if "Batch" in name)
    uniform = drawn["Uniform, spectral (found with hindsight)"].y
    assert np.prod(batch) == pytest.approx(np.prod(uniform))


def test_a_known_exponent_is_found_and_the_theory_counts_its_logarithms():
    def squares(pull, task, rng):
        return pull(range(task.n_arms), task.n_arms)[:, 0] > 0

    problem = Problem(8, 2, 1, gap=1)
    figure = plot_budgets(problem, squares, "n_arms", [10, 100], 2, show="curves")
    low, high = (n + n * log(n / 0.1) + sqrt(2 * n * log(n / 0.1)) for n in (10, 100))
    found = figure.layout.meta["exponents"]["squares"]
    assert found["interval"] == pytest.approx([2, 2])
    assert found["stretch"] == [10, 100]
    assert found["theory"] == pytest.approx(np.log10(high / low))
    said = f"exponent 2.00 ± 0.00; lower rate {found['theory']:.2f} (fitted)"
    assert said in traces(figure), "a saved figure has its exponents in its legend"


def test_the_interval_of_an_exponent_covers_the_truth_95_times_in_100(rng):
    curve = Curve.along(Setting(Problem(), Method()), DIM, [10**3, 10**4, 10**5], 40)
    every, covered = np.ones(40, dtype=bool), []
    for _ in range(400):
        results = {}
        for dim, point in curve.points.items():
            pulls = rng.gamma(9, 100 * sqrt(dim), 40).astype(int)
            results[point] = Summary.of(Runs(every, every, {"survey": pulls}, 0, every))
        found = measured_exponent(curve, results, None)
        covered.append(abs(found.value - 0.5) < found.margin)
    assert 0.92 < np.mean(covered) < 0.985


def test_a_curve_that_a_cap_cuts_off_has_no_exponent():
    figure = plot_budgets(SMALL, Method(max_budget=3000), "dim", [100, 10**4], 3, show="curves")
    assert EXACT not in figure.layout.meta["exponents"]


@pytest.mark.parametrize("problem", [Problem(), Problem(200, 10, 1000), Problem(2000, 4, 10**6)])
def test_a_stretch_lies_in_one_regime(problem):
    for axis in AXES[:-1]:
        curve = usual_curve(problem, axis)
        inside = [curve.points[x].setting.problem for x in stretch(curve)]
        assert len(inside) >= 3, axis.key
        assert len(set(map(is_high_dimensional, inside))) == 1
        assert all(each.gap <= each.sigma and each.n_arms >= 2 * each.n_groups for each in inside)
    assert stretch(usual_curve(problem, DIM))[-1] == 10**6
    assert stretch(usual_curve(problem, GAP))[0] == 0.05


def test_groups_keep_their_size_when_n_grows_with_k():
    curve = usual_curve(Problem(60, 3, balance=0.1), GROUPS_AND_ARMS)
    assert {(p.n_arms / p.n_groups, min(p.group_sizes)) for p in curve.problems} == {(20, 6)}
    figure = plot_budgets(SMALL, vary="groups-and-arms", values=[2, 6], trials=3, show="curves")
    budget = simulate(SMALL.but(n_arms=24, n_groups=6), trials=3).budget_mean
    assert traces(figure)[f"{EXACT} (measured)"].y[1] == budget
    assert figure.layout.xaxis.title.text == "Groups K, with N = 4·K"
    assert "N =" not in figure.layout.title.text


def test_the_phases_add_up_and_the_search_grows_faster_with_k():
    figure = plot_budgets(Problem(2000, 4, 10**6), None, "groups", [2, 6, 20], 20, show="pulls")
    drawn, exponents = traces(figure), figure.layout.meta["exponents"]
    parts = np.add(drawn["ADC (measured)"].y, drawn["SRI (measured)"].y)
    assert parts == pytest.approx(drawn[f"{EXACT} (measured)"].y)
    assert exponents["ADC"]["interval"][1] < 0.6 < 1.2 < exponents["SRI"]["interval"][0]
    assert f"SRI as K^{exponents['SRI']['exponent']:.2f}" in figure.layout.meta["finding"]


@pytest.mark.parametrize("over", ["lower", "acb_mean", "sharp", "bound"])
def test_a_ratio_divides_by_what_it_names(over):
    figure = plot_budgets(SMALL, values=[5], trials=3, also={"N": "N"}, show="ratio", over=over)
    bounds = compute_bounds(SMALL)
    by = 12 if over == "bound" else (bounds.rates | bounds.lower)[over].value
    assert figure.data[0].y[0] == pytest.approx(simulate(SMALL, trials=3).budget_mean / by)


def test_a_fixed_budget_scores_the_guess_apart_from_stopping():
    problem = Problem(12, 3, 5, delta=1e-9)
    needed = run(problem, "certify").budget
    budgets = [5, 36, needed // 2, 3 * needed]
    figure = plot_budgets(
        problem, ["certify", "uniform-spectral"], values=budgets, trials=5, show="fixed"
    )
    drawn = traces(figure)
    assert drawn["Certifier: exact guess (measured)"].y == (0, 0, 1, 1)
    assert drawn["Certifier: stopped (measured)"].y == (0, 0, 0, 1)
    assert [name for name in drawn if "Uniform" in name] == [
        "Uniform, spectral: exact guess (measured)"
    ]
    assert (
        drawn["Lower bound of ACB Explorer (proved)"].x[0]
        == compute_bounds(problem).lower["sharp"].value
    )
    capped = Method("certify", max_budget=needed // 2)
    assert simulate(problem, capped, 2).errors == 2, "the guarantee is still about finished runs"
    assert not simulation.trial(problem, capped, 0)[0].correct


def test_the_fixed_budgets_reach_from_under_the_bound_to_past_the_dearest_method():
    dear = simulate(SMALL, "acb-proof", 3)
    near, far = usual_budgets(SMALL, []), usual_budgets(SMALL, [dear])
    assert near[0] < compute_bounds(SMALL).lower["sharp"].value
    assert near[-1] < dear.budget_max < far[-1]
    assert len(far) < 28


@pytest.mark.parametrize("show", [view for view in VIEWS if view != "runs"])
def test_a_saved_view_is_measured_again_by_its_script(show):
    axis, values = (MAX_BUDGET, [500, 5000]) if show == "fixed" else (GROUPS_AND_ARMS, [2, 3])
    base = Setting(SMALL, Method(), 4)
    comparison = Comparison(base, [Curve.along(base, axis, values, 3)], show=show, over="sharp")
    results = dict(zip(comparison.points, list(measure(comparison.points)), strict=True))
    exec(budget_chart(comparison, results).script(), script := {"__name__": "saved"})
    assert json.loads(script["measure_again"]().to_json()) == json.loads(script["figure"].to_json())
    assert "missing" in budget_chart(comparison, {}).missing


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"show": "formulas"}, "show takes"),
        ({"over": "bound"}, "bound of your own"),
        ({"vary": "sigma"}, "groups-and-arms"),
        ({"values": []}, "at least one"),
        ({"vary": "groups-and-arms", "values": ["many"]}, "whole number"),
        ({"show": "fixed", "values": [0]}, "max-budget"),
        ({"vary": ARMS.key, "methods": []}, "one method"),
    ],
)
def test_a_bad_argument_gets_one_sentence(options, cause):
    with pytest.raises(InputError, match=cause):
        plot_budgets(SMALL, **options)
