"""Two ways to one answer must agree, on random untidy data."""

import io
import json
import tempfile
import warnings
from contextlib import redirect_stdout
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acb_core import InputError, Study, cluster_file
from acb_core.cli import main
from tests.ui.driving import upload, your_data

pytestmark = pytest.mark.filterwarnings("ignore::acb_core.GuaranteeWarning")
SEEDS = st.integers(0, 2**32)
QUESTIONS = st.sampled_from(
    [
        {"n_groups": 3, "sigma": 1.0},
        {"n_groups": 3, "sigma": None},
        {"n_groups": None, "gap": 3.0, "sigma": 1.0},
        {"n_groups": None, "gap": 3.0, "sigma": None},
    ]
)
FAULTS = {
    "blank column": lambda rows, rng: rows.assign(y=""),
    "blank": lambda rows, rng: rows.assign(x="", y="", z=""),
    "gaps": lambda rows, rng: rows.assign(z=rows["z"].mask(rng.random(len(rows)) < 0.3, "NA")),
    "wild value": lambda rows, rng: rows.assign(x=[-9999, *rows["x"][1:]]),
    "huge value": lambda rows, rng: rows.assign(x=[1e80, *rows["x"][1:]]),
    "noisy": lambda rows, rng: rows.assign(z=rng.normal(0, 30, len(rows)).round(2)),
    "text": lambda rows, rng: rows.assign(y="failed"),
    "decimal comma": lambda rows, rng: rows.assign(x="1,5"),
    "odd counter": lambda rows, rng: rows.assign(n=0.5),
    "two sites": lambda rows, rng: rows.assign(site=rng.choice(["n", "s"], len(rows))),
    "copied": lambda rows, rng: pd.concat([rows] * 3),
    "one row": lambda rows, rng: rows[:1],
}


def outcome(call):
    try:
        return call()
    except InputError as error:
        return str(error)


def untidy_table(rng, faults):
    """Nine items of three kinds. `faults` gives an item's number, and what is wrong with it."""
    parts = []
    for item in range(9):
        values = rng.normal(4 * np.eye(3)[item % 3], 1, (rng.integers(10, 30), 3)).round(3)
        rows = pd.DataFrame(values, columns=list("xyz")).astype(object)
        rows = rows.assign(item=f"S{item}", site="north", n=1 + np.arange(len(rows)))
        parts.append(FAULTS[faults[item]](rows, rng) if item in faults else rows)
    return pd.concat([parts[at] for at in rng.permutation(9)], ignore_index=True)


@settings(max_examples=100)
@given(
    SEEDS,
    QUESTIONS,
    st.lists(st.sampled_from(list(FAULTS)), min_size=1, max_size=3),
    st.integers(1, 2),
    st.sampled_from([{}, {"in_order": True}, {"standardise": True}, {"exclude": ["z"]}]),
)
def test_dropping_an_item_is_deleting_its_rows(seed, question, faults, n_dropped, options):
    """Only the risk differs. With K, the user may have chosen the item by its values."""
    table = untidy_table(np.random.default_rng(seed), dict(enumerate(faults)))
    drop = [f"S{item}" for item in range(n_dropped)]
    is_kept = ~table["item"].isin(drop)
    # An empty line stands in for each deleted row, so that the notes name the same lines.
    lines = table.to_csv(index=False).splitlines(keepends=True)
    deleted = [line if kept else "\n" for line, kept in zip(lines, [True, *is_kept], strict=True)]

    def grouped(text, **more):
        return cluster_file(io.StringIO("".join(text)), "item", **question, **options, **more)

    dropping = outcome(lambda: grouped(lines, drop=drop))
    if isinstance(dropping, str):
        assert dropping == outcome(lambda: grouped(deleted))
        return
    n, j = len(dropping.labels) + n_dropped, n_dropped
    if dropping.gap:
        share = (n - j) * (n - j - 1) / (n * (n - 1))
    else:
        share = 1 / (j * (j + 1) * (j + 1) * (j + 2) * [n, n * (n - 1) / 2][j - 1])
    deleting = grouped(deleted, delta=0.1 * share)
    assert dropping.risk == pytest.approx(0.1 if dropping.gap else 0.2 - 0.1 / (j + 1))
    assert dropping == replace(deleting, risk=dropping.risk, dropped=drop + deleting.dropped)


def essence(found):
    """All of an answer that does not depend on the order of the items."""
    if isinstance(found, str):
        return found
    found = found if isinstance(found, dict) else asdict(found)
    labels = found["labels"]
    means = {
        item: np.round(found["means"][labels[item]], 9).tolist()
        for item in labels
        if found["means"]
    }
    unordered = ("unsettled", "representatives", "dropped")
    same = "status certified contradicted risk budget repeats wanted progress suggested_gap columns"
    return {
        **{key: found[key] for key in same.split()},
        **{key: set(found[key]) for key in unordered},
        "groups": {frozenset(i for i in labels if labels[i] == group) for group in labels.values()},
        "doubts": [doubt["kind"] for doubt in found["doubts"]],
        "sigma": found["sigma"] and round(found["sigma"], 4),
        "means": means,
    }


NAMES = [
    "007",
    "7",
    "'x",
    "x",
    "=1+1",
    "a, b",
    " padded ",
    "NA",
    "a\u00a0b",
    "試\u3000料",
    "1e3",
    "-4",
]
STEPS = st.lists(
    st.sampled_from(["measure", "measure", "drop", "add", "add back", "reopen", "sort"]), max_size=8
)


class Lab:
    """It carries out a study. Its rows depend only on the item, and on how many came before."""

    def __init__(self, seed, numbered, noise):
        self.rng, self.seed, self.noise = np.random.default_rng(seed), seed, noise
        names = [NAMES[at] for at in self.rng.permutation(len(NAMES))]
        self.first = list(range(7)) if numbered else names[:7]
        self.later = [12, *names[7:], -3][:: self.rng.choice([1, -1])]
        self.kinds = {str(item): at for at, item in enumerate(self.first + self.later)}

    def measure(self, study):
        had, wanted = study.result.repeats, list(study.ask().items())
        for item, n in (wanted[at] for at in self.rng.permutation(len(wanted))):
            kind, end = self.kinds[str(item)], had[str(item)] + n
            rng = np.random.default_rng([self.seed, kind])
            study.tell(item, rng.normal(4 * np.eye(3)[kind % 3], [1, 1, self.noise], (end, 3))[-n:])

    def take(self, step, study):
        found = study.result
        if step == "measure":
            self.measure(study)
        elif step == "drop" and len(found.labels) > 5:
            study.drop(sorted(found.labels)[self.rng.integers(len(found.labels))])
        elif step == "add" and self.later:
            study.add(self.later.pop())
        elif step == "add back" and found.dropped:
            study.add(found.dropped[0])


def sort_by_item(log):
    if log.exists():
        head, *rows = log.read_text(encoding="utf-8").split("\n")[:-1]
        ordered = sorted(rows, key=lambda row: row.split(",")[0])
        log.write_text("\n".join([head, *ordered, ""]), encoding="utf-8")


@settings(max_examples=50)
@given(SEEDS, QUESTIONS, st.booleans(), STEPS)
def test_a_study_that_is_reopened_is_the_same_study(seed, question, numbered, steps):
    """One study stays in memory. The other has a log, which is closed, sorted and opened again."""
    with tempfile.TemporaryDirectory() as folder:
        log, labs = Path(folder) / "log.csv", [Lab(seed, numbered, 1) for _ in range(2)]
        kept, logged = Study(labs[0].first, **question), Study(labs[1].first, **question, log=log)
        for step in [*steps, "reopen", "measure", "reopen"]:
            if step in ("reopen", "sort"):
                logged.close()
                if step == "sort":
                    sort_by_item(log)
                logged = Study(labs[1].first, **question, log=log)
            labs[0].take(step, kept)
            labs[1].take(step, logged)
            assert list(logged.ask().items()) == list(kept.ask().items())
            assert essence(logged.result) == essence(kept.result)
        logged.close()


def carried_out(log, seed, question, noise, steps):
    lab = Lab(seed, numbered=seed % 2, noise=noise)
    with Study(lab.first, **question, delta=0.05, log=log) as study:
        for step in ["measure", *steps]:
            lab.take(step, study)
        return study.result


def from_the_command(*words):
    with redirect_stdout(io.StringIO()) as printed:
        assert main(["cluster", *map(str, words), "--json"]) == 0
    return json.loads(printed.getvalue())


@settings(max_examples=40)
@given(SEEDS, QUESTIONS, st.sampled_from([1, 1.6, 3]), STEPS)
def test_a_study_its_log_and_the_command_agree(seed, question, noise, steps):
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "log.csv"
        expected = essence(carried_out(log, seed, question, noise, steps))
        before = log.read_bytes()
        assert essence(cluster_file(log, "item", **question, delta=0.05, in_order=True)) == expected
        assert essence(cluster_file(log, None, None)) == expected
        assert essence(from_the_command(log)) == expected
        assert log.read_bytes() == before


@settings(max_examples=8)
@given(SEEDS, QUESTIONS, st.sampled_from([1, 3]), STEPS)
def test_the_page_gives_a_studys_answer(seed, question, noise, steps):
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "log.csv"
        expected = carried_out(log, seed, question, noise, [*steps, "measure", "measure"])
        page = upload(your_data(), log.read_bytes())
        assert essence(page.session_state["groups-found"][1]) == essence(expected)


@settings(max_examples=12)
@given(SEEDS, QUESTIONS, st.sampled_from(list(FAULTS)), st.booleans(), st.booleans(), st.booleans())
def test_the_page_and_the_library_agree_on_a_table(seed, question, fault, drop, in_order, scale):
    content = untidy_table(np.random.default_rng(seed), {0: fault}).to_csv(index=False).encode()
    drop = ["S0"] * drop
    options = question | {"drop": drop, "in_order": in_order, "standardise": scale}
    expected = outcome(lambda: cluster_file(io.BytesIO(content), "item", **options))
    page = upload(your_data(), content)
    page.session_state["visit"].change(
        file_groups=question["n_groups"],
        file_gap=question.get("gap"),
        file_sigma=question["sigma"],
        file_dropped=tuple(drop),
        in_order=in_order,
    )
    next(each for each in page.toggle if each.label == "Standardise").set_value(scale).run()
    assert not page.exception
    assert bool(page.error) == isinstance(expected, str)
    assert page.error or page.session_state["groups-found"][1] == expected


def test_the_page_refuses_to_standardise_rows_that_are_read_in_order(rng):
    page = upload(your_data(), untidy_table(rng, {}).to_csv(index=False).encode())
    page.session_state["visit"].change(file_groups=3, in_order=1)
    next(each for each in page.toggle if each.label == "Standardise").set_value(True).run()
    assert "cannot be standardised" in page.error[0].value


@pytest.mark.parametrize("question", [{"n_groups": 3}, {"n_groups": None, "gap": 3.0}])
@pytest.mark.parametrize("other", [{"sigma": 1.5}, {"exclude": ["x3"]}])
def test_another_test_on_a_log_raises_the_risk(question, other, tmp_path):
    log = tmp_path / "log.csv"
    with warnings.catch_warnings(action="error"):
        study = carried_out(log, 0, question | {"sigma": 1.0}, 1, ["measure"] * 9)
    again = cluster_file(log, None, None, **other)
    assert (study.risk, again.risk) == pytest.approx((0.05, 0.1 if study.gap else 0.075))
    assert "differs from the study's" in repr(again)
