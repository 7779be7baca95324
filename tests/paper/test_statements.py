import json
import re
from copy import deepcopy
from dataclasses import replace
from html import escape

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from acb_core import Method, compute_bounds
from acb_core.bounds import lower
from acb_core.bounds.rates import terms_of_a
from acb_core.cli import printing
from acb_core.experiments.computation_gap.curves import shipped as shipped_gap
from acb_core.experiments.trials import measure
from acb_core.paper import computation_gap, lemmas, lower_bounds, report, sri_budget, upper_bounds
from acb_core.paper.published import paper_problem
from acb_core.paper.reproduction import FORMER_KEYS, STATEMENTS, Reproduction, shipped
from acb_core.paper.statement import Lab
from acb_core.paper.tightness import Tightness, our_lower
from acb_core.paper.wording import span
from acb_core.problems import layouts
from acb_core.runs.simulation import trial
from acb_core.sizes import plan_for, proof
from acb_core.support.locations import version_of
from tests.release.surface import key_paths
from tests.release.test_releases import LINKS, SLOW, released

pytestmark = pytest.mark.xdist_group("paper")

STUDY = Reproduction(quick=True)
SECTIONS = {
    "main": "3.1 4.1",
    "contradicts": "A",
    "agrees": "B.14 C.2 C.3 C.9 C.10 D.2 figure-1 batch",
    "undecided": "C.1 D.1 B.2 B.10 rare-group restarts gap-conjecture",
    "misprint": "2.2 4-signs B.1-stated B.11 C.12 E.4",
    "own": "exact certifier exact-budget",
}


def measured(points):
    points = list(dict.fromkeys(points))
    return dict(zip(points, list(measure(points)), strict=True))


@pytest.fixture(scope="module")
def results():
    return measured(STUDY.points)


@pytest.fixture(scope="module")
def quick(results):
    return json.loads(json.dumps(STUDY.report(results)))


@pytest.fixture(params=["quick", "shipped"])
def found(request):
    return request.getfixturevalue("quick") if request.param == "quick" else shipped()


def by_key(found):
    return {row["key"]: row for row in found["statements"]}


def test_each_statement_stands_once_with_its_known_verdict(found):
    placed = {
        each.key: " ".join(row["key"] for row in each.rows) for each in report.sections(found)
    }
    assert placed == SECTIONS
    rows = by_key(found)
    assert len({row["name"] for row in rows.values()}) == len(rows)
    assert {rows[key]["verdict"] for key in SECTIONS["misprint"].split()} == {"contradicts"}
    assert (rows["3.1"]["verdict"], rows["4.1"]["verdict"]) == ("undecided", "agrees")
    own = [rows[key]["verdict"] for key in SECTIONS["own"].split()]
    assert own == ["agrees", "agrees", "undecided"]


def test_the_opening_figure_and_its_sentences_show_the_same_ratios(found):
    answer, data = found["tightness"]["answer"], found["tightness"]["picture"]["figure"]["data"]
    text, page = " ".join(printing.reproduction(found).split()), report.as_html(found)
    assert text.startswith(" ".join(["Are the theorems tight?", *answer]))
    assert all(escape(sentence) in page for sentence in answer)
    names = {trace["name"] for trace in data if "name" in trace}
    assert len(names) == 6
    for name in names:
        lines = [trace for trace in data if trace.get("name") == name]
        assert [line.get("xaxis", "x") for line in lines] == ["x", "x2", "x3"]
        ratios = [y for line in lines for y in line["y"]]
        if name.endswith("(measured)"):
            assert f"{span(ratios)} times" in answer[2]
        else:
            assert f" {span([max(ratios) if 'upper' in name else min(ratios)])}" in answer[1]


def test_the_constants_of_theorem_3_1_are_bounds_over_its_formula(quick, results):
    rows = []
    for point in STUDY.tightness.points_of(Method("certify")):
        at = point.setting.problem
        evidence = at.n_arms * np.log(at.n_arms / at.delta)
        rate = at.n_arms + evidence + np.sqrt(at.dim * at.n_groups * evidence)
        bounds = compute_bounds(at)
        found = bounds.worst_case_lower, bounds.lower["sharp"].value, results[point].budget_mean
        rows.append(np.divide(found, rate))
    papers, ours, best = np.transpose(rows)
    assert all(papers < ours)
    assert all(ours < best)
    slack = by_key(quick)["3.1"]["slack"]
    assert f"c ≈ {min(papers):.2g} and ours gives c ≈ {min(ours):.2g}" in slack
    assert span(best) in slack


def test_the_opening_settings_meet_the_conditions_of_both_theorems():
    around = Tightness(Lab(quick=False))
    for point in around.points:
        found = compute_bounds(point.setting.problem).rates
        assert "outside" not in found["lower"].note + found["acb_mean"].note
        assert found["acb_mean"].value < 2 * found["lower"].value  # so the answer is "yes"


def test_a_row_that_names_acb_names_its_sizes(found):
    for row in found["statements"]:
        for words in (f"{row['claim']} {row['slack']}", row["measured"]):
            if "ACB" in words and row["key"] != "batch":
                assert re.search("(proof|appendix|exact) sizes", words), (row["key"], words)


def test_no_hindsight_budget_comes_from_fewer_runs_than_one_over_delta(found):
    series = [each for each in found["figure_1"]["series"] if each["kind"] == "hindsight"]
    assert min(each["trials"] for each in series) >= 10
    drawn = by_key(found)["figure-1"]["picture"]["figure"]["data"]
    assert sum("hindsight" in trace.get("name", "") for trace in drawn) == len(series)


def test_whatever_agrees_shows_its_control_everywhere(found):
    page, text = report.as_html(found), " ".join(printing.reproduction(found).split())
    for row, claim in zip(found["statements"], found["claims"], strict=True):
        assert bool(row["control"]) == (row["verdict"] == "agrees"), row["key"]
        assert claim["control"] == row["control"]
        if row["control"]:
            caught = [each["fault"] for each in row["planted"] if each["caught"]]
            assert row["control"] == "; ".join(caught)
            assert f"Control: {escape(row['control'])}" in page
            assert f"Control: {row['control']}" in text


def test_each_shipped_control_follows_a_smaller_fault_that_was_missed():
    for row in shipped()["statements"]:
        caught = "".join("x" if each["caught"] else "." for each in row["planted"])
        assert not caught.startswith("x"), row["key"]
        assert "xx" not in caught, row["key"]


def test_a_quick_report_has_the_released_keys(quick):
    assert {"3.1", "4.1", "C.1", "C.9", "E.4"} <= {row["number"] for row in quick["statements"]}
    assert set().union(*released("json")[SLOW]) <= key_paths(quick)
    page = report.as_html(quick)
    assert all(text in page for text in ("--seed 0", quick["versions"]["numpy"], "hindsight"))


def test_every_released_link_leads_to_one_row():
    keys = [key for row in shipped()["statements"] for key in (row["key"], *row["former_keys"])]
    assert sorted(keys) == sorted([*STATEMENTS, *FORMER_KEYS])
    assert set(LINKS["statement"].split()) <= set(keys)


@pytest.mark.parametrize(
    ("key", "budget"),
    [("3.1", 1), ("B.2", 1), ("4.1", 1e15), ("C.1", 1e15), ("figure-1", 1), ("exact-budget", 1)],
)
def test_an_absurd_budget_contradicts_with_or_without_a_control(key, budget, results):
    statement = STUDY.statements[key]
    absurd = {
        p: replace(results[p], budget_mean=budget, budget_max=budget, budget_sd=0)
        for p in statement.points
    }
    assert statement.judge(absurd).verdict == "contradicts"


@pytest.mark.parametrize("key", ["3.1", "B.2", "exact-budget"])
def test_the_plan_alone_passes_the_lower_bound_where_a_row_says_so(key):
    for point in STUDY.statements[key].points:
        task = point.setting.problem.task
        fixed = plan_for(task, "exact").adc.cost(task.n_arms, task.n_groups)
        assert fixed > lower.worst_case(task)


def test_runs_that_our_cap_stops_count_neither_for_nor_against_appendix_a(results):
    statement = STUDY.statements["A"]
    stopped = {p: replace(results[p], errors=40, unfinished=40) for p in statement.points}
    assert statement.judge(stopped).checks[0].outcome == "undecided"
    assert statement.judge(results).measured.startswith("At d = 100 ")


def test_theorem_4_1_fails_if_only_bounded_noise_breaks_it(results):
    statement = STUDY.statements["4.1"]
    bounded = [p for p in statement.points if p.setting.problem.noise == "bounded"]
    broken = results | {p: replace(results[p], errors=p.trials) for p in bounded}
    assert statement.judge(broken).verdict == "contradicts"


def test_a_blind_guess_refutes_lemma_b_1_and_its_correction_without_the_condition(found):
    row = by_key(found)["B.1-stated"]
    assert "0.329σ²/Δ² pulls with the usual kl" in row["measured"]
    assert "2.77σ²/Δ² with the printed kl" in row["measured"]
    assert "even that form asks for 0.366σ²/Δ²" in row["measured"]
    assert "δ ≤ N/(N+2)" in row["slack"]
    assert "δ ≤ N/(N+2)" in by_key(found)["B.10"]["conditions"]


def test_walds_bound_settles_lemma_b_10_before_any_run(found):
    tasks = {point.setting.problem.task for point in STUDY.statements["B.10"].points}
    assert all(lower_bounds.walds_bound(t) > 2 * lower.dimension_free(t).value for t in tasks)
    row = by_key(found)["B.10"]
    assert (row["verdict"], row["planted"]) == ("undecided", [])
    assert "at least 2.36 to 2.46 times" in row["measured"]
    assert "times the lower bound" in row["slack"]


def test_section_1_is_contradicted_if_the_band_is_closed_or_acb_grows_as_fast():
    assert not shipped_gap()["quick"]
    assert by_key(shipped())["batch"]["measured"] == computation_gap.finding(shipped_gap()).measured
    for changed, like in (("spectral", "told"), ("acb", "spectral")):
        gap = deepcopy(shipped_gap())
        for pulls in (row["pulls"] for row in gap["rows"] if {changed, like} <= set(row["pulls"])):
            pulls[changed] = pulls[like]
        assert computation_gap.finding(gap).verdict == "contradicts"


def test_the_shortcut_of_section_1_gives_the_budgets_of_the_full_simulation():
    assert computation_gap.shortcut_ratios(shipped_gap()) == pytest.approx([1] * 6, rel=0.1)


def test_section_6_is_algebra_that_no_run_decides(found):
    for problem in (paper_problem(), paper_problem(2).but(n_arms=10**5, dim=7, delta=0.001)):
        task = replace(problem.task, balance=sri_budget.rare_threshold(problem))
        _, high, rare = terms_of_a(task)
        assert rare == pytest.approx(high)
    row = by_key(found)["rare-group"]
    assert (row["verdict"], row["planted"]) == ("undecided", [])
    assert "may be larger than the lower bound" in row["claim"]


def test_lemma_c_9_names_the_stages_that_its_runs_can_confirm(quick):
    for found, last, rest in ((quick, 2, "s = 3 and s = 4"), (shipped(), 3, "s = 4")):
        row = by_key(found)["C.9"]
        assert row["claim"].startswith(f"For s ≤ {last},")
        assert f"At {rest}, the bound is too small" in row["measured"]


@pytest.mark.parametrize(
    ("passes", "verdict"),
    [
        ([0, 0, 0, 0], "agrees"),
        ([0, 0, 6, 0], "undecided"),  # at s = 3, the bound allows 6.7 of 20,000
        ([0, 0, 0, 5], "contradicts"),
    ],
)
def test_lemma_c_9_agrees_only_if_each_named_stage_is_confirmed(passes, verdict, monkeypatch):
    def planted(problem, shrink, n_runs, lab):
        return passes if problem == lemmas.CLOSE_PAIR and shrink == 1 else [n_runs] * 4

    monkeypatch.setattr(lemmas, "passes_by_stage", planted)
    assert lemmas.each_stage(Lab(quick=False)).judge({}).verdict == verdict


def test_appendix_a_gives_the_price_of_its_correction(found):
    assert "at K = 10, 16β² would raise I from 169 to 283" in by_key(found)["A"]["measured"]


def test_the_close_pair_is_the_hardest_case_that_the_lemmas_cover(rng):
    centres = layouts.centres(lemmas.CLOSE_PAIR, rng)
    assert lemmas.CLOSE_PAIR.task.gap == 1
    assert sorted(cdist(centres[:1], centres[1:])[0])[0] == np.linalg.norm(centres[0] - centres[1])
    assert sorted(pdist(centres))[:2] == [0.25, 1]


def test_the_sequential_test_spends_what_walds_identity_says(rng):
    task = paper_problem(2).but(gap=0.2, dim=1).task  # a narrow gap, so that overshoot is small
    per_arm = lower_bounds.told_the_centres(task, 20, rng).mean() / task.n_arms
    assert per_arm == pytest.approx(2 * task.noise_ratio * np.log(200 / 0.1), rel=0.05)


def test_many_estimates_of_the_gap_have_the_law_of_acb_stars_own():
    problem = paper_problem(3).but(n_arms=9, dim=20, gap=3)
    method, own, batched = Method("acb-star", "proof", shrink=30), [], []
    for index in range(60):
        result, _ = trial(problem, method, 0, index)
        pulls = result.spent["gap"] // (2 * problem.n_groups)
        own.append(result.estimated_gap**2)
        batched.append(lemmas.squared_gap_estimates(problem, pulls, 500, STUDY.lab))
    assert np.mean(own) == pytest.approx(np.mean(batched), abs=3 * np.std(own) / 60**0.5)
    assert np.std(own) == pytest.approx(np.std(batched), rel=0.3)


def test_every_run_of_acb_star_pays_the_cost_that_refutes_the_vanishing_factor():
    problem = paper_problem().but(dim=1, delta=0.01, gap=50)
    result, _ = trial(problem, Method("acb-star", "proof"), 0)
    first = upper_bounds.first_pulls_of_acb_star(0.01) * problem.n_arms
    assert result.spent["representative"] == pytest.approx(problem.n_groups * first)
    costs = [upper_bounds.first_pulls_of_acb_star(10.0**-power) for power in (3, 30, 300)]
    assert costs[2] > 4 * costs[1] > 8 * costs[0]


def test_the_cost_per_arm_at_l_1_grows_with_n_at_a_fixed_delta(found):
    costs = [upper_bounds.adc_pulls_of_acb_star(10**power) for power in (3, 30, 300)]
    assert costs[2] > 4 * costs[1] > 8 * costs[0]
    words = by_key(found)["4.1"]["misprint"]
    assert "At N = 200, K = 10 and d = 1, the first representative costs 37·N" in words


def test_the_proof_for_acb_star_can_count_one_level_too_few():
    assert upper_bounds.levels(1.2) == (1, 2)
    assert upper_bounds.levels(1.9) == (2, 2)


def test_sri_cannot_reach_its_limit_in_the_papers_setting():
    plan = proof.plan(paper_problem().task).sri
    most = 2 * (10 * plan.representative_pulls + plan.max_candidates * plan.candidate_pulls)
    assert most < plan.max_pulls


def test_a_picture_names_the_layouts_that_it_draws():
    rows = by_key(shipped())
    settings = rows["exact"]["picture"]["settings"]
    assert "equidistant centres" in settings
    assert "grid where d < K−1" in settings
    assert "grid" not in rows["figure-1"]["picture"]["settings"]


def test_the_papers_claims_on_acb_use_the_papers_sizes():
    for key in (*upper_bounds.STATEMENTS, *lemmas.STATEMENTS, *sri_budget.STATEMENTS):
        statement = STUDY.statements[key]
        settings = [statement.setting, *(point.setting for point in statement.points)]
        assert {setting.method.sizes for setting in settings} == {"proof"}


def test_the_shipped_results_are_not_stale():
    """If this fails, run `make reproduction`."""
    rows = by_key(shipped())
    study = Reproduction(shipped()["quick"])
    assert list(rows) == list(STATEMENTS)
    for key, statement in study.statements.items():
        for words in ("name", "claim", "formula", "conditions", "check", "reading"):
            assert rows[key][words] == getattr(statement, words)
    drawn = shipped()["tightness"]["picture"]["figure"]["data"]
    ours = [y for line in drawn if "Our lower" in line.get("name", "") for y in line["y"]]
    assert sorted(set(ours)) == pytest.approx(sorted(study.tightness.proved(our_lower)))
    same_streams = shipped()["versions"]["numpy"] == version_of("numpy")
    for key in ("B.2", "C.3", "C.12", "E.4"):
        again = study.row(key, measured(study.statements[key].points))
        assert again["verdict"] == rows[key]["verdict"]
        assert not same_streams or again["measured"] == rows[key]["measured"]
