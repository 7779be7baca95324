import json
from dataclasses import replace

import pytest

from acb_core.experiments.trials import measure
from acb_core.paper import lemmas, report
from acb_core.paper.reproduction import STATEMENTS, Reproduction, shipped
from acb_core.support.locations import version_of
from tests.release.surface import key_paths
from tests.release.test_releases import SLOW, released

pytestmark = pytest.mark.xdist_group("paper")

STUDY = Reproduction(quick=True)
AGREE = [
    "3.1",
    "B.1",
    "B.2",
    "4.1",
    "C.1",
    "C.2",
    "C.9",
    "C.10",
    "C.16",
    "figure-1",
    "exact-budget",
]
CONTRADICTED = ["A", "B.11", "C.2-mean", "C.12", "E.4", "4.1-levels", "B.1-kl", "2.2", "4-signs"]


def measured(points):
    points = list(dict.fromkeys(points))
    return dict(zip(points, list(measure(points)), strict=True))


@pytest.fixture(scope="module")
def results():
    return measured(STUDY.points)


def verdicts(found):
    return {row["key"]: row["verdict"] for row in found["statements"]}


def test_a_quick_report_has_the_known_verdicts_and_the_released_keys(results):
    found = json.loads(json.dumps(STUDY.report(results)))
    known = dict.fromkeys(AGREE, "agrees") | dict.fromkeys(CONTRADICTED, "contradicts")
    known |= dict.fromkeys(["D.1", "batch", "restarts"], "undecided")
    assert known.items() <= verdicts(found).items()
    assert known.items() <= verdicts(shipped()).items()
    assert {"3.1", "4.1", "C.1", "C.9", "E.4"} <= {row["number"] for row in found["statements"]}
    assert set().union(*released("json")[SLOW]) <= key_paths(found)
    page = report.as_html(found)
    assert all(text in page for text in ("--seed 0", found["versions"]["numpy"], "hindsight"))


@pytest.mark.parametrize(
    ("key", "budget"),
    [
        ("3.1", 1),
        ("B.1", 1),
        ("B.2", 1),
        ("4.1", 1e15),
        ("C.1", 1e15),
        ("figure-1", 1),
        ("exact-budget", 1),
    ],
)
def test_a_check_on_budgets_can_fail(key, budget, results):
    statement = STUDY.statements[key]
    absurd = {
        p: replace(results[p], budget_mean=budget, budget_max=budget, budget_sd=0)
        for p in statement.points
    }
    assert statement.judge(absurd).verdict == "contradicts"


@pytest.mark.parametrize("key", ["C.9", "C.10", "C.16"])
def test_a_lemma_breaks_once_its_sizes_are_shrunk_enough(key, results):
    assert "breaks at" in STUDY.statements[key].judge(results).slack


def test_the_papers_claims_on_acb_use_the_papers_sizes():
    for key in ("4.1", "C.1", "D.1", *lemmas.STATEMENTS):
        assert {point.setting.method.sizes for point in STUDY.statements[key].points} == {"proof"}


def test_the_shipped_results_are_not_stale():
    """If this fails, run `make reproduction`."""
    rows = {row["key"]: row for row in shipped()["statements"]}
    study = Reproduction(shipped()["quick"])
    assert list(rows) == list(STATEMENTS)
    for key, statement in study.statements.items():
        assert (rows[key]["claim"], rows[key]["check"]) == (statement.claim, statement.check)
    same_streams = shipped()["versions"]["numpy"] == version_of("numpy")
    for key in ("B.2", "C.16", "C.12", "E.4"):
        again = study.row(key, measured(study.statements[key].points))
        assert again["verdict"] == rows[key]["verdict"]
        assert not same_streams or again["measured"] == rows[key]["measured"]
