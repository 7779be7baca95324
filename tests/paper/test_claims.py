from dataclasses import replace

import plotly.graph_objects as go
import pytest

from acb_core import Method, Problem, plot_budgets
from acb_core.experiments.maps import cells, ranking
from acb_core.experiments.point import Point
from acb_core.experiments.trials import measure
from acb_core.paper import report
from acb_core.paper.reproduction import Reproduction
from acb_core.plots import heatmaps
from acb_core.plots.tally import tally_figure
from acb_core.problems.parameters import GROUPS
from acb_core.runs.setting import Setting
from tests.release.surface import key_paths
from tests.release.test_28f061f import RELEASED, SLOW

STUDY = Reproduction(quick=True)


@pytest.fixture(scope="module")
def results():
    return dict(zip(STUDY.points, list(measure(STUDY.points)), strict=True))


@pytest.mark.xdist_group("paper")
def test_the_report_holds_the_known_findings_with_seed_and_versions(results):
    data = report.as_data(STUDY, results)
    verdicts = {claim["claim"]: claim["verdict"] for claim in data["claims"]}
    assert verdicts["With appendix sizes, ACB is δ-correct at d = 10."] == "fails"
    assert verdicts["With proof sizes, ACB is δ-correct at d = 10."] == "holds"
    assert next(v for claim, v in verdicts.items() if "10 restarts" in claim) == "holds"
    for claim in (claim for claim in STUDY.claims if claim.source == "paper"):
        assert "exact" not in {point.setting.method.sizes for point in claim.points}, claim.text
    assert next(v for claim, v in verdicts.items() if "spectral" in claim) == "fails"
    assert set(RELEASED["json"][SLOW]) <= key_paths(data)
    page = report.as_html(STUDY, results)
    assert all(text in page for text in ("--seed 0", data["versions"]["numpy"], "hindsight"))


@pytest.mark.xdist_group("paper")
def test_every_check_can_fail_and_waits_for_its_runs(results):
    for claim in STUDY.claims:
        first = claim.points[0]
        absurd = replace(results[first], errors=first.trials, budget_mean=1e15, budget_max=10**15)
        assert claim.finding(results | {first: absurd})[0] != "holds", claim.text
        assert claim.finding(results | {first: replace(results[first], trials=1)}) is None


def test_the_notebook_figure_labels_what_is_measured_and_what_is_proved():
    figure = plot_budgets(
        Problem(delta=0.2), [Method(), Method("uniform", clusterer="spectral")], "dim", [5, 50], 3
    )
    names = " | ".join(trace.name or "" for trace in figure.data)
    assert all(kind in names for kind in ("measured", "hindsight", "proved", "predicted"))
    assert "high d" not in names, "that bound does not apply at δ = 0.2"


def test_the_maps_are_valid_figures_and_rank_only_methods_that_finish():
    setting = Setting(Problem(8, 2), Method())
    grid = cells(setting, GROUPS)
    points = [Point(cell.setting, 3) for cell in grid]
    results = dict(zip(points, list(measure(points)), strict=True))
    found = dict(zip(grid, results.values(), strict=True))
    rankings = {cell: ranking([point], results) for cell, point in zip(grid, points, strict=True)}
    figures = [
        heatmaps.ratio_map(grid, GROUPS, found),
        heatmaps.profile_figure(grid, GROUPS, found),
        heatmaps.winner_map(grid, GROUPS, rankings),
        tally_figure(results[points[0]], Method(), 0.1, 3),
    ]
    assert all(go.Figure(figure).data for figure in figures)
    assert (
        ranking(points[:1], {points[0]: replace(results[points[0]], errors=1, unfinished=1)}) == []
    )
