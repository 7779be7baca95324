from dataclasses import replace

import numpy as np
import pytest

from acb_core import Method, Problem, compute_bounds, plot_budgets, plot_regimes, simulate
from acb_core.algorithms.method import every_method
from acb_core.experiments import maps
from acb_core.experiments.curves import Curve
from acb_core.experiments.maps import MapPlan, grid_for
from acb_core.experiments.point import Point
from acb_core.plots.budgets.comparison import Comparison
from acb_core.plots.budgets.drawing import budget_chart
from acb_core.plots.budgets.single_runs import single_runs_chart
from acb_core.plots.chart import Chart
from acb_core.plots.lines import Line, Pane, lines_figure
from acb_core.plots.palette import method_colour
from acb_core.plots.regimes.drawing import budget_map
from acb_core.plots.tally import tally_chart
from acb_core.problems.parameters import ARMS, DELTA, DIM, GROUPS
from acb_core.runs.setting import Setting

USUAL = Setting(Problem(), Method("acb", "exact"))


def test_the_title_tells_of_a_broken_promise():
    figure = plot_budgets(Problem(), Method(sizes="proof"), "shrink", [1, 100], 50)
    assert "keep δ when divided by 1, and break it at 100" in figure.layout.meta["finding"]
    figure = plot_budgets(Problem(told_gap=2), Method(), "gap", [1, 2], 50)
    assert "more often than δ allows, at Δ = 1" in figure.layout.meta["finding"]


def test_runs_that_our_cap_stops_are_not_held_against_the_appendix_sizes():
    problem, method = Problem(200, 10, dim=10, delta=0.01), Method(sizes="appendix")
    assert simulate(problem, method, 50).error_interval[0] > problem.delta

    def finding(method):
        return plot_budgets(problem, method, "dim", [10], 50).layout.meta["finding"]

    assert "fails" not in finding(method)
    assert "fails" in finding(replace(method, max_budget=10**9)), "a user's own cap does count"


@pytest.mark.parametrize(
    ("deltas", "note"),
    [([0.01, 0.05], None), ([0.05, 0.1], "some of these points"), ([0.1, 0.2], "these points")],
)
def test_flat_is_called_optimal_only_where_the_theorem_holds(deltas, note):
    chart = budget_chart(
        Comparison(USUAL, [Curve.along(USUAL, DELTA, deltas, 2)], show="ratio"), {}
    )
    assert ("Theorem 3.1" in chart.caption) == bool(note)
    assert (f"does not cover {note}" in chart.caption) == bool(note)
    assert ("optimal" in chart.caption) == (not note)


def test_the_note_on_the_theorem_names_only_the_condition_that_fails():
    def caption(problem):
        return plot_budgets(problem, Method(), "dim", [5], 2, show="ratio").layout.meta["caption"]

    assert "only for δ < 1/12 ≈ 0.083, so" in caption(Problem(delta=0.1))
    assert "only for N ≥ 2K, so" in caption(Problem(5, 3, delta=0.01))


def test_a_chart_that_is_saved_too_early_says_so():
    curve = Curve.along(USUAL, DIM, [5, 50], 4)
    first, second = curve.points.values()
    one, four = (simulate(Problem(), trials=runs) for runs in (1, 4))
    early = budget_chart(Comparison(USUAL, [curve]), {first: four, second: one})
    assert early.title.startswith("So far")
    printed = early.for_print()
    assert "missing at 1 of 2 points" in printed["layout"]["title"]["text"].replace("<br>", " ")
    labels = next(trace["hovertext"] for trace in printed["data"] if "hovertext" in trace)
    assert "95%" in labels[0]
    assert "95%" not in labels[1], "one run gives no interval"
    done = budget_chart(Comparison(USUAL, [curve]), {first: four, second: four})
    assert "So far" not in done.title
    assert "missing" not in done.settings
    assert "missing" not in done.for_print()["layout"]["title"]["text"]
    assert "missing" not in early.settings, "a longer line would move the chart on the page"


def test_a_map_with_one_run_in_every_cell_is_not_shown_as_finished():
    setting = USUAL.but(algorithm="certify")
    plan = MapPlan.of(grid_for(setting, GROUPS), 10, setting.problem)
    results = dict.fromkeys(plan.every_point, simulate(Problem(), trials=1))
    chart = budget_map(plan, results, "price", setting.problem)
    assert chart.title.startswith("So far")
    assert "missing" in chart.for_print()["layout"]["title"]["text"]


@pytest.mark.parametrize("top", [40, 1e3, 1e7, 1e12])
def test_the_labels_of_a_low_pane_do_not_overlap_on_screen_or_in_print(top):
    pane = Pane("", [Line("a", "proved", [1, 2], [1, top])], height=62)
    chart = Chart("", lines_figure("x", [pane]), "")
    for figure in (chart.figure, chart.for_print()):
        up = figure["layout"]["yaxis"]
        assert 62 * up["dtick"] / np.ptp(up["range"]) >= 16
        assert np.ptp(up["range"]) > up["dtick"], "at least one label is left"


def test_a_sweep_names_the_layouts_that_it_draws():
    caption = plot_budgets(Problem(dim=1), Method(), "dim", [1, 100], 2).layout.title.text
    assert "equidistant centres" in caption.replace("<br>", " ")
    assert "on a grid" in caption.replace("<br>", " ")


def test_names_at_the_ends_of_lines_do_not_overlap():
    lines = [Line(name, "proved", [1, 2], [1, 100]) for name in "abcd"]
    labels = lines_figure("x", [Pane("y", lines, height=300)])["layout"]["annotations"]
    assert (np.diff([300 * label["y"] + label["yshift"] for label in labels]) >= 16).all()


@pytest.mark.parametrize("rows", [GROUPS, ARMS])
def test_the_map_is_fine_for_acb_and_coarse_for_slow_methods(rows):
    assert grid_for(USUAL, rows).shape == (17, 25)
    assert grid_for(USUAL.but(algorithm="boc"), rows).shape == (5, 7)


def test_the_measured_boundary_is_where_the_budget_doubles():
    dims = (1, 100, 10_000)
    assert maps.crossing(dims, np.array([1, 1, 4])) == pytest.approx(1000)
    assert maps.crossing(dims, np.array([1, 1.2, 1.9])) is None
    problem = Problem(4, 2, delta=1e-6)
    _, theory, exact, band, proof, _ = plot_regimes(problem, trials=100).data
    at_one, there = (simulate(problem.but(dim=d), trials=2000) for d in (1, round(exact.x[0])))
    assert there.budget_mean / at_one.budget_mean == pytest.approx(2, rel=0.05)
    assert theory.x[0] == pytest.approx(4 * np.log(4e6) / 2)
    assert band.x[0] < exact.x[0] < band.x[-1] < proof.x[0]


@pytest.mark.parametrize("show", ["sharp", "ratio"])
def test_a_map_divides_by_the_bound_that_it_names_and_gives_both(show, monkeypatch):
    monkeypatch.setattr(maps, "COARSE", (1, 3))
    problem = Problem(4, 2)
    figure = plot_regimes(problem, "pairwise", show=show, trials=1)
    far = problem.but(dim=10**6)
    bounds, budget = compute_bounds(far), simulate(far, "pairwise", 1).budget_mean
    by = {"sharp": bounds.lower["sharp"].value, "ratio": bounds.worst_case_lower}
    tiles = figure.data[0]
    assert 10 ** tiles.z[0][-1] == pytest.approx(budget / by[show], rel=1e-3)
    assert ("our" in tiles.name) == (show == "sharp")
    assert all(f"{value:,.0f} pulls" in tiles.hovertext[0][-1] for value in by.values())
    assert figure.data[2].line.color == method_colour(Method("pairwise"))


def test_no_two_registered_methods_share_a_colour():
    assert len(set(map(method_colour, every_method()))) == len(every_method())


def test_a_method_that_does_not_finish_is_not_ranked():
    point, found = Point(USUAL, 3), simulate(Problem(), trials=3)
    assert maps.ranking([point], {point: found})
    assert not maps.ranking([point], {point: replace(found, errors=1, unfinished=1)})


def test_the_distribution_holds_every_run():
    summary = simulate(Problem(), trials=500)
    bars = single_runs_chart(Point(USUAL, 500), summary).as_plotly().data[0]
    assert sum(bars.y) == 500
    assert np.average(bars.x, weights=bars.y) == pytest.approx(summary.budget_mean, rel=0.01)
    assert tally_chart(summary, USUAL, 500).as_plotly().data[1].y[-1] == summary.error_rate
