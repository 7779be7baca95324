"""A saved figure, its CSV file and its script are read without the page that made them."""

import csv
import json
import re
from dataclasses import replace
from functools import partial
from html import unescape

import pytest

from acb_core import Method, Problem, check, plot_budgets, plot_regimes, run, simulate
from acb_core.experiments import maps
from acb_core.experiments.curves import Curve
from acb_core.experiments.maps import Contest, MapPlan, grid_for
from acb_core.experiments.measuring import runs_of
from acb_core.experiments.point import Point
from acb_core.experiments.trials import measure
from acb_core.plots.budgets.comparison import Comparison
from acb_core.plots.budgets.drawing import budget_chart
from acb_core.plots.budgets.single_runs import single_runs_chart
from acb_core.plots.chart import Chart
from acb_core.plots.lines import Line, Pane, lines_figure
from acb_core.plots.numbers import as_csv
from acb_core.plots.regimes.drawing import budget_map
from acb_core.plots.regimes.winners import winner_map
from acb_core.problems.parameters import ARMS, DIM, GROUPS
from acb_core.runs.setting import Setting

SMALL = Setting(Problem(4, 2, 5, gap=4), Method(), seed=3)


def measured(points):
    return dict(zip(points, list(measure(points)), strict=True))


def rows_of(chart):
    return list(csv.DictReader(as_csv(chart).splitlines()))


def printed_settings(chart):
    return chart.for_print()["layout"]["title"]["text"].replace("<br>", " ")


def measures_the_same_again(chart):
    exec(chart.script(), script := {"__name__": "saved"})
    drawn, again = script["figure"], script["measure_again"]()
    return json.loads(again.to_json()) == json.loads(drawn.to_json())


@pytest.fixture
def few_cells(monkeypatch):
    monkeypatch.setattr(maps, "COARSE", (1, 2))
    monkeypatch.setattr(maps, "FINE", (3, 6))


@pytest.mark.parametrize(("rows", "said"), [(GROUPS, "For K = 4,"), (ARMS, "For N = 12,")])
def test_a_map_says_for_which_row_the_budget_doubles(rows, said, few_cells):
    setting = Setting(Problem(12, 4), Method())
    plan = MapPlan.of(grid_for(setting, rows), 2, setting.problem)
    results = measured(plan.every_point)
    chart = budget_map(plan, results, "price", setting.problem, on_a_page=False)
    assert re.search(f"{said} .* the budget doubles at d = ", printed_settings(chart))
    assert "on a grid where d < K−1" in unescape(printed_settings(chart))
    assert measures_the_same_again(chart)
    early = budget_map(plan, dict(list(results.items())[:2]), "price", setting.problem)
    assert "Cells with no runs are predicted or interpolated" in printed_settings(early)


@pytest.mark.parametrize("hindsight", [False, True])
def test_the_cheapest_method_is_named_saved_and_opened(hindsight, few_cells):
    contest = Contest.around(SMALL, GROUPS, hindsight)
    results = measured(contest.every_point)
    chart = winner_map(contest, results, SMALL.problem)
    assert "missing" not in printed_settings(chart)
    assert ("hindsight" in printed_settings(chart)) == hindsight
    for cell, row in zip(contest.grid.cells, rows_of(chart), strict=False):
        best = min(contest.entrants(cell), key=lambda point: results[point].budget_mean)
        assert row["series"].removesuffix(" (no guarantee)") == best.setting.method.title
        assert float(row["value"]) == results[best].budget_mean
        opened = contest.best_setting(cell, results)
        assert (opened.method.title, opened.problem.dim) == (
            best.setting.method.title,
            int(row["x"]),
        )
        if hindsight:
            assert run(opened.problem, opened.method).budget == float(row["value"])
    assert measures_the_same_again(chart)


def test_an_unfinished_map_of_winners_says_so_and_marks_its_open_cells(few_cells):
    contest = Contest.around(SMALL, GROUPS, hindsight=False)
    results = dict.fromkeys(contest.every_point, simulate(SMALL.problem, trials=3))
    late = contest.entrants((0, 1))[-1]
    del results[late]
    chart = winner_map(contest, results, SMALL.problem)
    assert chart.title.startswith("So far")
    assert "missing at 1 of" in printed_settings(chart)
    assert [text.endswith("?") for text in chart.figure["data"][2]["text"]] == [False, True]
    assert "BOC, heuristic (no guarantee)" in rows_of(chart)[0]["note"]
    second = rows_of(chart)[1]
    assert f"{late.setting.method.title}: not measured" in second["note"]
    assert "missing at 1 of" in second["settings"]
    assert rows_of(winner_map(contest, {}, SMALL.problem))[0]["series"] == "no winner"


def test_single_runs_name_their_method_and_give_their_true_least_budget():
    point = Point(Setting(Problem(), Method(), 2), 300)
    (summary,), budgets = measure([point]), runs_of(point).budgets
    assert summary.histogram[0][0] > budgets.min(), "the first bar is wide enough to tell"
    chart = single_runs_chart(point, summary)
    assert printed_settings(chart).startswith("ACB with exact sizes; N = 40")
    rows = rows_of(chart)
    ends = [int(row["x"]) for row in rows if "fewest pulls to the most" in row["series"]]
    assert ends == [budgets.min(), budgets.max()]
    for row in (row for row in rows if row["series"] == "runs"):
        low, high = (int(n.replace(",", "")) for n in re.findall(r"[\d,]+", row["note"])[1:])
        assert int(row["y"]) == ((low <= budgets) & (budgets <= high)).sum()
    assert {"Hard cap, exact sizes (proved)", "Mean budget (measured)"} < {
        row["series"] for row in rows
    }
    assert not chart.for_print()["layout"]["annotations"], "the legend names them, and is never cut"
    assert measures_the_same_again(chart)
    early = single_runs_chart(replace(point, trials=1000), summary)
    assert early.title.startswith("So far")
    assert "700 of the 1,000 runs are missing" in printed_settings(early)


def test_a_figure_says_what_its_methods_were_told_and_where_they_were_capped():
    problem = SMALL.problem.but(told_gap=2, told_groups=3)
    figure = plot_budgets(problem, Method(max_budget=5000), "dim", [5], 2)
    said = figure.layout.title.text.replace("<br>", " ")
    assert "the told Δ is 2; the told K is 3; ACB with exact sizes may use 5,000 pulls" in said


def test_a_name_stays_text_in_the_csv_file():
    line = Line('=1&lt;2, "a"', "proved", [1, 2], [3, None])
    (row,) = rows_of(Chart("", lines_figure("x", [Pane("y", [line])]), ""))
    assert (row["series"], row["x"], row["y"]) == ('\'=1<2, "a" (proved)', "1", "3")


def mine(pull, task, rng, n):
    return pull(range(task.n_arms), n)[:, 0] > 0


def configured(pull, task, rng, config):
    return mine(pull, task, rng, config["n"])


PAIRS = {
    "partials": [partial(configured, config={"n": n}) for n in (10, 99)],
    "lambdas": [lambda *given: mine(*given, 10), lambda *given: mine(*given, 99)],
    "caps": [Method("uniform", max_budget=40), Method("uniform", max_budget=396)],
}


@pytest.mark.parametrize("pair", PAIRS.values(), ids=PAIRS)
def test_two_methods_with_one_name_get_their_own_curves(pair):
    figure = plot_budgets(SMALL.problem, pair, "dim", [2, 5], 2)
    first, second = (trace for trace in figure.data if trace.error_y.array and trace.yaxis == "y")
    assert (first.y, second.y) == ((40, 40), (396, 396))
    assert first.name.endswith(" #1 (measured)")
    assert second.name == first.name.replace("#1", "#2")
    assert first.line.color != second.line.color
    assert first.marker.symbol != second.marker.symbol
    assert "#1" in figure.layout.meta["finding"]

    methods = [each if isinstance(each, Method) else Method(each) for each in pair]
    curves = [Curve.along(replace(SMALL, method=each), DIM, [2], 2) for each in methods]
    comparison = Comparison(SMALL, curves, leave_out=["bounds"])
    rows = rows_of(budget_chart(comparison, measured(comparison.points)))
    assert len({row["series"] for row in rows}) == len(rows)
    assert [float(row["y"]) for row in rows[:2]] == [40, 396]


@pytest.mark.parametrize("pair", [PAIRS["partials"], PAIRS["lambdas"]], ids=["partials", "lambdas"])
def test_two_functions_with_one_name_get_their_own_maps(pair, few_cells):
    for function, budget in zip(pair, (40, 396), strict=True):
        tiles = plot_regimes(SMALL.problem, function, trials=1).data[0]
        assert f"<br>{budget} pulls" in tiles.hovertext[0][0]


def test_the_line_that_repeats_a_failure_of_a_partial_runs_that_partial():
    report = check(PAIRS["partials"][0], trials=5)
    line = re.search(r"acb_core\.run\(.*", str(report))[0]
    assert not eval(line.removeprefix("acb_core."), {"run": run, "report": report}).correct
