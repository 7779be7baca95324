"""Tables as their owners keep them. The answer is right, or it is not certified and says why."""

import io
import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acb_core import InputError, cluster_file
from acb_core.measurements.table import export
from acb_core.support.phrases import shortened
from acb_core.tables import limits


def repeated(rng, means, n_rows=12, noise=1.0, columns=("value",)):
    rows = [
        [item, *rng.normal(mean, noise, len(columns)).round(3)]
        for item, mean in means.items()
        for _ in range(n_rows)
    ]
    return pd.DataFrame(rows, columns=["item", *columns])


def groups_of(found):
    labels = found["labels"] if isinstance(found, dict) else found.labels
    return {
        frozenset(item for item in labels if labels[item] == group) for group in labels.values()
    }


def as_groups(*groups):
    return {frozenset(group.split(",")) for group in groups}


@pytest.fixture
def saved(tmp_path):
    def save(table):
        table.to_csv(tmp_path / "table.csv", index=False)
        return tmp_path / "table.csv"

    return save


def test_a_blank_control_is_left_out_and_not_the_only_measurement(rng):
    means = {"leaf": 15, "root": 15, "stem": 24, "seed": 24, "water": np.nan}
    table = repeated(rng, means, 3, 0.15, ["Cq"]).assign(Flag=0)
    for options in ({}, {"features": ["Cq"]}):
        found = cluster_file(table, "item", None, 0.2, gap=3, **options)
        assert (groups_of(found), found.certified) == (as_groups("leaf,root", "stem,seed"), True)
        assert (found.dropped, found.risk) == (["water"], 0.1)
        assert "Left out “water”, because it has no value in “Cq”." in repr(found)


LOSSES = {
    "one item lacks it": lambda table: table["y"].mask(table["item"] == "d"),
    "half of its cells are text": lambda table: table["y"].mask(table.index % 3 > 0, "<0.1"),
    "the rows are sorted by it": lambda table: np.sort(table["y"]),
    "it has no noise": lambda table: 9 * table["item"].isin(["c", "d"]),
}


@pytest.mark.parametrize("loss", LOSSES)
def test_leaving_out_a_column_that_most_items_have_is_certified_only_when_asked_for(loss, rng):
    table = repeated(rng, {"a": 0, "b": 0, "c": (0, 9), "d": (0, 9)}, 21, columns="xy")
    table["y"] = table["y"].astype(object) if "text" in loss else table["y"]
    table["y"] = LOSSES[loss](table)
    unasked, asked = (cluster_file(table, "item", None, 1, gap=4, exclude=e) for e in (None, ["y"]))
    assert (unasked.status, unasked.columns, unasked.certified) == ("done", ["x"], False)
    assert "“y” was left out" in repr(unasked)
    assert asked.certified


def test_a_column_that_few_items_have_does_not_stand_in_the_way(rng):
    table = repeated(rng, {"a": 0, "b": 0, "c": 9, "d": 9}, columns="xy")
    table["y"] = table["y"].where(table["item"] == "a")
    assert cluster_file(table, "item", 2, 1).certified


def test_a_grid_search_is_read_from_its_split_columns(rng, saved, acb):
    widths = [2, 256, 4, 512, 8, 128]
    names = [f"{{'booster': 'tree', 'subsample': 0.8, 'width': {each}, 'x': 1}}" for each in widths]
    scores = rng.normal([[0.9]] * 4 + [[0.4]] * 2, 0.01, (6, 5))
    table = pd.DataFrame({"params": names, "mean_fit_time": rng.random(6), "param_l1": widths})
    table = table.assign(param_l2=0.5, **{f"split{at}_test_f1": scores[:, at] for at in range(5)})
    file = saved(table.assign(mean_test_f1=scores.mean(axis=1), rank_test_f1=range(1, 7)))
    line = "cluster --item params --shape wide --gap 0.2 --sigma 0.015"
    found = acb(line, file)
    assert groups_of(found) == {frozenset(names[:4]), frozenset(names[4:])}
    assert (found["certified"], set(found["repeats"].values())) == (True, {5})
    fewer = acb(f"{line} --exclude split0_test_f1 --exclude mean_fit_time,split1_test_f1", file)
    assert set(fewer["repeats"].values()) == {3}
    summary = cluster_file(file, "params", 2, shape="wide").summary()
    assert all(f"'width': {width}," in summary for width in widths)


@given(st.lists(st.text("ab ", max_size=30).map("long start, ".__add__), unique=True))
def test_short_names_stay_distinct(names):
    assert len(set(shortened(names, 12).values())) == len(names)


def test_a_wide_table_leaves_out_its_summaries_and_keeps_a_shorter_series(rng):
    days = pd.DataFrame(rng.normal(size=(4, 3)), list("abcd"), ["mon", "tue", "wed"])
    found = cluster_file(days.assign(mean=1.5, SD=0.5).rename_axis("item"), "item", 2, shape="wide")
    assert found.repeats["a"] == 3
    names = [f"x{at}" for at in range(6)] + [f"y{at}" for at in range(5)]
    uneven = pd.DataFrame(rng.normal(size=(4, 11)), list("abcd"), names).rename_axis("item")
    assert cluster_file(uneven, "item", 2, shape="wide").columns == ["x", "y"]


def test_each_column_may_be_an_item(rng, saved, acb, refusal):
    table = pd.DataFrame(rng.normal([5, 5, 12, 12], 1, (12, 4)).round(3))
    table.columns = ["tree 1", "tree 2", "tree 3", "tree 4"]
    table.iloc[9:, 1] = np.nan
    found = acb("cluster --groups 2 --sigma 1 --shape columns", saved(table))
    assert groups_of(found) == as_groups("tree 1,tree 2", "tree 3,tree 4")
    assert (found["certified"], list(found["repeats"].values())) == (True, [12, 9, 12, 12])
    assert "--shape columns" in refusal("cluster --groups 2", saved(table))
    assert "--shape columns, with no --item" in cluster_file(table, "tree 1", 2).warnings[0]


@pytest.mark.parametrize("question", [{"n_groups": None, "gap": 10}, {"n_groups": 2}])
def test_sigma_is_estimated_for_the_noisiest_item(question, rng):
    quiet, loud = {"fir": 10, "oak": 10}, {"elm": 30, "ash": 30}
    table = pd.concat([repeated(rng, quiet, 60, 0.3), repeated(rng, loud, 60, 1.5)])
    found = cluster_file(table, "item", **question)
    assert (found.status, groups_of(found)) == ("done", as_groups("fir,oak", "elm,ash"))
    assert [doubt.kind for doubt in found.doubts] == ["estimate"]
    assert found.sigma >= table.groupby("item")["value"].std().max()


@pytest.mark.parametrize("design", [["Panelist", "Session", "Rank"], ["Prüfer", "Tag", "Rank"]])
def test_the_columns_of_a_panels_design_are_not_measurements(design, rng):
    rows = [
        [panelist, session, rank, f"jam {jam}", *rng.normal([3 + 4 * (jam > 1), 5]).round()]
        for panelist in range(1, 11)
        for session in (1, 2)
        for rank, jam in enumerate(rng.permutation(4), start=1)
    ]
    found = cluster_file(
        pd.DataFrame(rows, columns=[*design, "jam", "sweet", "sour"]), "jam", 2, 1.3
    )
    assert (found.columns, found.certified) == (["sweet", "sour"], True)
    assert groups_of(found) == as_groups("jam 0,jam 1", "jam 2,jam 3")
    assert all(f"“{name}”" in found.warnings[-1] for name in design)


def test_the_advice_on_scores_by_task_leads_to_an_answer(rng):
    table = repeated(rng, {"ant": 0, "bee": 0, "cat": 0.1, "dog": 0.1}, 12, 0.01)
    table = table.assign(task=list("abcdefghijkl") * 4)
    table["value"] += np.tile(rng.random(12), 4)
    found = cluster_file(table, "item", 2)
    assert found.status == "needs_more_data"
    assert "from one “task” to another count as noise" in repr(found)
    assert "means nothing" not in repr(found)
    table["value"] -= table.groupby("task")["value"].transform("mean")
    found = cluster_file(table, "item", 2)
    assert (found.status, groups_of(found)) == ("done", as_groups("ant,bee", "cat,dog"))
    assert "count as noise" not in repr(found)


def test_a_table_that_looks_long_is_not_certified_until_its_features_are_named(rng):
    table = repeated(rng, {"a": 0, "b": 0, "c": 9, "d": 9}).assign(day=["Mon", "Tue"] * 24)
    assert not cluster_file(table, "item", 2, 1).certified
    assert cluster_file(table, "item", 2, 1, features=["value"]).certified


@pytest.mark.parametrize("standardise", [False, True])
def test_groups_of_one_column_are_listed_and_saved_by_their_means(standardise, rng):
    table = repeated(rng, {"mid1": 50, "top1": 80, "low1": 20, "mid2": 50, "top2": 80, "low2": 20})
    found = cluster_file(table[3:], "item", 3, standardise=standardise)
    of_items = table[3:].groupby("item")["value"].mean()
    expected = of_items.groupby(lambda item: item[:3]).mean()
    places = [found.summary().index(f"mean {expected[kind]:.4g}") for kind in ("low", "mid", "top")]
    assert places == sorted(places)
    assert [found.labels[item] for item in ("low1", "mid1", "top1")] == [0, 1, 2]
    with_gap = cluster_file(table, "item", None, gap=20)
    assert [name[:3] for name in with_gap.representatives] == ["low", "mid", "top"]
    assert [with_gap.labels[name] for name in with_gap.representatives] == [0, 1, 2]
    for rows in (
        pd.read_csv(io.BytesIO(export.as_csv(found))),
        pd.read_excel(io.BytesIO(export.as_xlsx(found))),
    ):
        assert list(rows["item"]) == ["low1", "low2", "mid1", "mid2", "top1", "top2"]
        assert list(rows["group mean of value"]) == pytest.approx(list(expected.repeat(2)))
        assert set(rows["risk_holds"]) == {"if K is right"}


def test_several_columns_may_name_the_item(rng, saved, acb):
    table = repeated(rng, {"clay 0.5": 10, "clay 1": 20, "sand 0.5": 20, "sand 1": 30})
    table[["soil", "dose"]] = table.pop("item").str.split(expand=True)
    found = acb("cluster --item soil --item dose --gap 5 --sigma 1", saved(table))
    assert groups_of(found) == as_groups("clay / 0.5", "clay / 1,sand / 0.5", "sand / 1")
    assert "give it as a further item column" in repr(
        cluster_file(saved(table), "soil", None, gap=5)
    )
    assert len(acb("run --label soil --label dose --from", saved(table))["pulls"]) == 48


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (json.dumps({"results": [{"times": [0.2, 0.3]}]}, indent=2), "JSON"),
        (json.dumps([{"item": "a", "x": 1}]), "JSON"),
        ('{"item": "a", "x": 1}\n{"item": "b", "x": 2}\n', "JSON"),
        ("<html><table><tr><td>1, 2", "XML or HTML"),
    ],
)
def test_another_kind_of_text_is_named(content, kind):
    with pytest.raises(InputError, match=f"is {kind}, but a table is needed"):
        cluster_file(io.StringIO(content), "item", 2)


def parquet(table):
    pq.write_table(table, content := io.BytesIO())
    return content


@pytest.mark.parametrize("first", [1, 10**17])
def test_a_null_leaves_whole_number_names_as_they_are(first, rng):
    names = [first, first + 1, first + 2] * 4
    table = pa.table({"item": [*names, None], "x": rng.normal(size=13), "list": [[1]] * 13})
    small = [table.to_pandas()] if first == 1 else []
    for given_table in (io.BytesIO(parquet(table).getvalue()), table, *small):
        assert list(cluster_file(given_table, "item", 2).labels) == list(map(str, names[:3]))


def with_a_long_text(kind, n_rows, length):
    texts = pa.DictionaryArray.from_arrays(pa.array([0] * n_rows, pa.int32()), ["x" * length])
    content = io.BytesIO()
    pq.write_table(
        pa.table({"item": texts, "x": [0.5] * n_rows}), content, store_schema=kind == "categorical"
    )
    return content


@pytest.mark.parametrize("kind", ["parquet", "categorical"])
def test_a_long_text_that_is_repeated_is_refused_before_it_is_all_decoded(kind, monkeypatch):
    monkeypatch.setitem(limits.MOST, "unpacked bytes", 2**22)
    content = io.BytesIO(with_a_long_text(kind, 10_000, 30_000).getvalue())
    decoded = []
    read = pq.ParquetFile.iter_batches

    def counted(*given, **options):
        for batch in read(*given, **options):
            decoded.append(batch.nbytes)
            yield batch

    monkeypatch.setattr(pq.ParquetFile, "iter_batches", counted)
    with pytest.raises(InputError, match="4 MB once unpacked"):
        cluster_file(content, "item", 2)
    assert 0 < sum(decoded) < 2**23


def test_one_item_and_a_huge_cell_get_one_sentence(rng):
    with pytest.raises(InputError, match="at least two items"):
        cluster_file(repeated(rng, {"a": 0}), "item", None, 1, gap=3)
    table = repeated(rng, {"a": 0, "b": 0, "c": 9})
    table.loc[14, "value"] = 1e80
    for sigma in (1, None):
        with pytest.raises(InputError, match=r"1e\+80 of item “b” in the column “value”"):
            cluster_file(table, "item", 2, sigma)


PASTES = {
    "three times": lambda table, rng: pd.concat([table] * 3),
    "twice, and shuffled": lambda table, rng: pd.concat([table] * 2).sample(
        frac=1, random_state=rng
    ),
    "in part": lambda table, rng: pd.concat([table, table.groupby("item").head(7)]),
}


@pytest.mark.parametrize("paste", PASTES)
def test_a_table_that_was_pasted_again_is_not_certified(paste, rng):
    for n_rows in (10,) if paste == "in part" else (1, 2, 10):
        table = repeated(rng, {name: 9 * (at % 2) for at, name in enumerate("abcdef")}, n_rows)
        found = cluster_file(PASTES[paste](table, rng), "item", None, 1, gap=6)
        assert (found.certified, found.contradicted) == (False, True)
        assert "rows were copied" in repr(found)
