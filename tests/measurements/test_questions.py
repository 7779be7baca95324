import csv
import io

import numpy as np
import openpyxl
import pytest

from acb_core.algorithms.discover.intervals import Samples
from acb_core.measurements.examples import labelled_example, repeats_example
from acb_core.measurements.grouping.analysis import Analysis
from acb_core.measurements.log.changes import Goal
from acb_core.measurements.repeats import Residuals
from acb_core.measurements.table.cluster_file import group_items
from acb_core.plots.data import distances_chart
from acb_core.runs.result import same_partition
from acb_core.tables.selection import Selection

TRUTH = np.arange(30) % 3


def grouped(selection, n_groups, sigma, delta, seed):
    return group_items(selection, Goal(n_groups, None, delta), Analysis(sigma, seed=seed))


def log(rng, repeats, gap, dim=8, spread=0.0):
    means = gap / 2**0.5 * np.eye(3, dim)[TRUTH] + spread * rng.standard_normal((30, dim))
    items = rng.permutation(np.repeat(np.arange(30), repeats))
    return Selection(
        rng.normal(means[items]), tuple(map(str, range(30))), items, tuple("x" * dim), ()
    )


def exact(found):
    return same_partition(np.array(list(found.labels.values())), TRUTH)


@pytest.mark.parametrize("sigma", [1.0, None])
@pytest.mark.parametrize(("repeats", "gap", "dim"), [(40, 2.5, 8), (2, 14, 8), (6, 16, 600)])
def test_enough_repeats_give_the_exact_groups(sigma, repeats, gap, dim, rng):
    for seed in range(5):
        counts = rng.integers(repeats, 2 * repeats, 30)
        found = grouped(log(rng, counts, gap, dim), 3, sigma, 0.05, seed)
        assert (found.status, exact(found), found.unsettled) == ("done", True, [])
        assert found.budget <= counts.sum()
        assert found.certified == bool(sigma)
        assert any("approximate" in warning for warning in found.warnings) != bool(sigma)


@pytest.mark.parametrize("sigma", [1.0, None])
def test_too_few_repeats_never_give_a_false_done(sigma, rng):
    statuses = set()
    for seed, repeats in enumerate(np.repeat([1, 2, 4, 8, 16, 24, 48], 8)):
        found = grouped(log(rng, repeats, 2), 3, sigma, 0.05, seed)
        assert exact(found) if found.status == "done" else found.unsettled
        statuses.add(found.status)
    assert statuses == {"done", "needs_more_data"}


def test_the_items_to_measure_next_are_those_short_of_repeats(rng):
    counts = np.where(np.isin(np.arange(30), [4, 17]), 1, 30)
    found = grouped(log(rng, counts, 4), 3, 1.0, 0.1, 0)
    assert (found.status, found.unsettled, len(found.labels)) == (
        "needs_more_data",
        ["4", "17"],
        30,
    )


@pytest.mark.parametrize(
    ("scales", "most"), [(np.ones(3), 2.4), (np.geomspace(1, 0.1, 20), 2.4), (np.ones(600), 3.5)]
)
def test_sigma_is_estimated_on_the_safe_side(scales, most, rng):
    items = np.arange(300) % 30
    assert (
        2 * 0.95
        <= Residuals.of(2 * scales * rng.standard_normal((300, len(scales))), items).sigma
        <= most
    )


def test_data_that_contradict_the_model_are_flagged(rng):
    uneven = grouped(log(rng, 10, 12, spread=0.7), 3, 1.0, 0.1, 0)
    assert "differ a little" in uneven.advice
    understated = grouped(log(rng, 10, 12), 3, 0.5, 0.1, 0)
    assert any("vary more than σ" in warning for warning in understated.warnings)
    assert not uneven.certified
    assert not understated.certified


@pytest.fixture
def hostile(tmp_path):
    text = (
        repeats_example()
        .decode()
        .replace("S01,", "=1+1,")
        .replace("S02,", "007,")
        .replace("S03,", "Zoë,")
    )
    (tmp_path / "log.csv").write_text(text, encoding="utf-8")
    return tmp_path / "log.csv"


def test_names_stay_text_in_json_csv_and_xlsx(acb, hostile):
    table, book = hostile.with_name("out.csv"), hostile.with_name("out.xlsx")
    answer = acb("cluster --item sample --groups 3 --out", table, hostile)
    assert list(answer["labels"])[:3] == ["=1+1", "007", "Zoë"]
    assert (answer["status"], answer["unsettled"]) == ("needs_more_data", ["S07", "S19"])
    rows = csv.DictReader(io.StringIO(table.read_text(encoding="utf-8-sig")))
    assert [row["item"] for row in rows][:3] == ["'=1+1", "007", "Zoë"]
    acb("cluster --item sample --groups 3 --out", book, hostile)
    cells = openpyxl.load_workbook(book).active["A"][1:3]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=1+1", "s"), ("007", "s")]


def test_the_distances_stand_in_the_order_of_the_groups_and_names_stay_text():
    samples = Samples(np.full(4, 5), np.array([[0.0], [9], [0], [9]]), np.zeros(4))
    groups, unsettled = np.array([0, 1, 0, 1]), np.zeros(4, bool)
    figure = distances_chart(samples, ["<b>", *"bcd"], groups, unsettled, scaled=False).figure
    assert figure["data"][0]["z"] == (9 * np.kron(1 - np.eye(2), np.ones((2, 2)))).tolist()
    assert "<b>" not in str(figure)


def test_the_input_is_never_written_over(refusal, hostile):
    assert "being read" in refusal("cluster --item sample --groups 3 --out", hostile, hostile)


def test_a_labelled_file_behaves_as_the_same_bundled_data(acb, tmp_path):
    (path := tmp_path / "iris.csv").write_bytes(labelled_example())
    for command in ("run", "run --noise gaussian --sigma 0.5 --arms 20"):
        assert (
            acb(f"{command} --label Species --from", path)["pulls"]
            == acb(f"{command} --dataset iris")["pulls"]
        )
    assert len(acb("run --label species --from", path)["pulls"]) == 150
    points = acb("sweep --vary arms=9,30 --trials 2 --label species --from", path)["points"]
    assert [point["errors"] for point in points] == [0, 0]
