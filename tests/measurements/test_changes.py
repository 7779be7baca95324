"""Items come and go, K turns out wrong, and the study goes on."""

import io
import shutil
import warnings
from math import comb
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from acb_core import GuaranteeWarning, InputError, Study, cluster, cluster_file
from acb_core.measurements.grouping.advice import clear_groups
from acb_core.measurements.log.changes import Change, Goal, state_after
from acb_core.measurements.repeats import Repeats
from acb_core.measurements.table import export
from acb_core.runs.result import same_partition

NAMES = [f"S{number}" for number in range(12)]
METHODS = {
    "certify": {"n_groups": 3, "sigma": 1},
    "certify-free": {"n_groups": 3},
    "discover": {"n_groups": None, "gap": 3, "sigma": 1},
    "discover, no σ": {"n_groups": None, "gap": 3},
}


class Lab:
    def __init__(self, seed=0, spread=0.0):
        self.rng, self.rows = np.random.default_rng(seed), 0
        offsets = self.rng.normal(size=(13, 4))
        offsets *= spread / 2 / np.linalg.norm(offsets, axis=1, keepdims=True)
        self.means = 3 * np.eye(3, 4)[np.arange(13) % 3] + offsets

    def pull(self, item, n):
        self.rows += n
        return self.rng.normal(self.means[int(str(item).lstrip("S"))], 1, (n, 4))

    def work(self, study, trips=99, lost=None):
        for _ in range(trips):
            if study.result.advice or not (wanted := study.ask()):
                break
            for item, n in wanted.items():
                if item != lost:
                    study.tell(item, self.pull(item, n))
        return study.result


def is_right(found):
    truth = np.array([int(name.lstrip("S")) % 3 for name in found.labels])
    return found.status == "done" and same_partition(np.array(list(found.labels.values())), truth)


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log.csv"


@pytest.mark.parametrize("method", METHODS)
def test_a_sample_is_lost_and_another_comes_and_the_log_remembers(method, log):
    lab, options = Lab(), METHODS[method] | {"log": log}
    with Study(NAMES, **options) as study:
        lab.work(study, trips=1)
        study.drop("S4")
        with pytest.raises(InputError, match="was dropped"):
            study.tell("S4", lab.pull(4, 1))
        lab.rows -= 1
    with Study(NAMES, **options) as study:
        assert "S4" not in study.ask()
        study.add("S12")
        found = lab.work(study)
    assert is_right(found)
    assert (found.dropped, len(found.labels)) == (["S4"], 12)
    assert found.risk == pytest.approx(0.1 * (1 + 2 / 13 if found.gap else 1 + 1 / 2 + 1 / 6))
    assert len(pd.read_csv(log).dropna(subset="x1")) == lab.rows, "no row is thrown away"
    with Study([*NAMES[:4], *NAMES[5:], "S12"], **options) as study:
        assert (study.result.status, study.result.risk) == ("done", found.risk)
        study.add("S4")
        assert study.result.repeats["S4"] > 0


def test_the_levels_of_all_the_tests_that_could_have_been_chosen_add_up_to_the_risk():
    goal, changes, spent = Goal(3, None, 0.1), [], 0.1
    for count, name in enumerate(NAMES[:5], start=1):
        changes.append(Change(9, name, dropped=True))
        state = state_after(NAMES, goal, changes)
        # The data may also choose how many are dropped, and the shares of 0, 1, 2, … add up to 1.
        spent += comb(12, count) * state.test_delta * (count + 1) * (count + 2)
        assert state.risk == pytest.approx(spent)
    assert spent < 0.2


def test_with_a_gap_a_drop_leaves_every_pairs_level_as_it_was():
    changes = [Change(9, "S1", dropped=True), Change(9, goal=Goal(None, 5, 0.1))]
    state = state_after(NAMES, Goal(None, 1, 0.1), changes)
    assert (state.test_delta / comb(11, 2), state.risk) == pytest.approx((0.1 / comb(12, 2), 0.1))


def test_a_change_before_the_first_row_is_free_and_numbers_stay_numbers(log):
    with Study(12, 3, log=log) as study:
        study.drop(0)
        study.add(12)
    with Study(12, 3, log=log) as study:
        assert (list(study.ask()), study.result.risk) == (list(range(1, 13)), 0.1)


def test_a_drop_that_leaves_too_few_items_is_refused_and_not_recorded():
    study = Study(4, 3)
    with pytest.raises(InputError, match="more items than groups"):
        study.drop(0)
    assert len(study.ask()) == 4


def test_the_command_drops_an_item_of_a_log_and_of_a_table(log, acb):
    with Study(NAMES, 3, sigma=1, log=log) as study:
        Lab().work(study, trips=1)
    table = log.with_name("table.csv")
    pd.read_csv(log).iloc[:, :-1].to_csv(table, index=False)
    for file in (log, table):
        found = acb("cluster --item item --groups 3 --sigma 1 --in-order --drop S2", file)
        assert (found["dropped"], found["risk"]) == (["S2"], pytest.approx(0.15))
    assert Study(NAMES, 3, sigma=1, log=log).result.wanted == found["wanted"]


@pytest.mark.parametrize("sigma", [1, None])
@pytest.mark.parametrize(("spread", "said"), [(0, "If there is a fourth group"), (0.8, "give")])
def test_a_k_that_is_too_large_is_named_and_the_offered_gap_settles_it(sigma, spread, said, log):
    lab = Lab(spread=spread)
    with Study(NAMES, 4, sigma=sigma, log=log) as study, pytest.warns(GuaranteeWarning):
        found = lab.work(study)
    assert found.advice.startswith("3 groups are certain")
    assert said in found.advice
    assert "too small" not in f"{found} {found.warnings}"
    with Study(NAMES, None, gap=found.suggested_gap, sigma=sigma, log=log) as study:
        assert is_right(lab.work(study))
        assert study.result.risk == pytest.approx(0.2)
    assert lab.rows < 2775


def test_small_differences_inside_the_groups_are_not_blamed_on_k():
    lab = Lab(spread=0.8)
    rows = pd.DataFrame(np.vstack([lab.pull(item, 400) for item in NAMES]))
    found = cluster_file(rows.assign(item=np.repeat(NAMES, 400)), "item", 4, sigma=1)
    assert "differ a little" in found.verdict(0.1)
    assert "too small" not in f"{found} {found.warnings}"


def test_a_k_that_is_too_small_is_named():
    lab = Lab()
    rows = pd.DataFrame(np.vstack([lab.pull(item, 60) for item in NAMES]))
    found = cluster_file(rows.assign(item=np.repeat(NAMES, 60)), "item", 2, sigma=1)
    assert "K = 2 is too small: 3 groups are certain" in found.advice


def test_cluster_says_early_that_the_last_group_will_not_appear():
    lab = Lab()
    with warnings.catch_warnings(action="error"), pytest.raises(GuaranteeWarning, match="a fourth"):
        cluster(lab.pull, 12, 4, 4)
    assert lab.rows < 5000


def test_a_log_of_version_2_opens_whole(log):
    shutil.copy(Path(__file__).parents[1] / "data" / "log-v2.csv", log)
    before, found = log.read_bytes(), Study(list("abcd"), None, gap=2, sigma=1, log=log).result
    assert (found.repeats, found.dropped) == ({"a": 2, "b": 2, "d": 2, "007": 1}, ["c"])
    assert log.read_bytes() == before


def test_plain_numbers_will_do_in_one_dimension():
    study = Study(3, 2)
    study.tell(0, [1.5, 2.5])
    study.tell(0, 3)
    assert study.result.repeats["0"] == 3
    with pytest.raises(InputError, match="shape"):
        Study(3, 2).tell(0, pd.Series({"mass": 1, "pH": 7}))


def test_an_items_text_columns_reach_the_results_as_text():
    lab = Lab()
    rows = pd.DataFrame(np.vstack([lab.pull(item, 9) for item in NAMES]))
    rows = rows.assign(item=np.repeat(NAMES, 9), day=list("abc") * 36)
    found = cluster_file(rows.assign(**{"=site": "=" + rows["item"]}), "item", None, gap=3)
    assert list(found.details) == ["=site"]
    assert pd.read_csv(io.BytesIO(export.as_csv(found)))["'=site"][1] == "'=S1"
    sheet = openpyxl.load_workbook(io.BytesIO(export.as_xlsx(found))).active
    assert (sheet["I3"].value, sheet["I3"].data_type) == ("=S1", "s")


def test_noisier_items_are_not_taken_for_different_ones():
    rng, items = np.random.default_rng(0), np.repeat(np.arange(40), 20)
    far = items[:, None] >= 36
    for _ in range(10):
        rows = rng.normal(60 * far, 1 + 9 * far, (800, 2))
        clear = clear_groups(Repeats.of(rows, items), None)
        assert not (clear and clear.uneven)


def test_a_reopening_that_is_refused_costs_nothing(log):
    with Study(NAMES[:5], None, gap=3, sigma=1, log=log) as study:
        Lab().work(study, trips=1)
        study.drop("S0")
        study.drop("S1")
    before = log.read_bytes()
    with pytest.raises(InputError, match="more items than groups"):
        Study(NAMES[:5], 3, sigma=1, log=log)
    assert log.read_bytes() == before


def test_a_log_that_is_not_read_in_order_is_not_certified(log):
    with Study(NAMES, None, gap=3, sigma=1, log=log) as study:
        Lab().work(study)
    assert cluster_file(log, "item", None, 1, gap=3, in_order=True).certified
    found = cluster_file(log, "item", None, 1, gap=3)
    assert not found.certified
    assert "read in order" in found.warnings[-1]


@pytest.mark.parametrize("after_rows", [0, 9])
def test_very_many_drops_have_terms(after_rows):
    names = [str(number) for number in range(2200)]
    drops = [Change(after_rows, name, dropped=True) for name in names[:1100]]
    state = state_after(names, Goal(3, None, 0.1), drops)
    assert (len(state.dropped), state.test_delta) == (1100, 0 if after_rows else 0.1)


def test_a_gap_that_joins_different_kinds_gets_advice_and_the_saved_file_keeps_it():
    lab = Lab()  # its three kinds are 3√2 apart
    table = pd.concat(pd.DataFrame(lab.pull(name, 60)).assign(item=name) for name in NAMES)
    coarse = cluster_file(table, "item", None, 1, gap=6)
    assert (coarse.certified, len(coarse.representatives)) == (True, 1)
    assert "one group may hold different kinds" in repr(coarse)
    assert "these are your groups" not in repr(coarse)
    fine = cluster_file(table, "item", None, 1, gap=coarse.suggested_gap)
    assert same_partition(np.array(list(fine.labels.values())), np.arange(12) % 3)
    assert (fine.status, fine.advice, fine.suggested_gap) == ("done", "", None)
    answer = dict(openpyxl.load_workbook(io.BytesIO(export.as_xlsx(coarse)))["answer"].values)
    assert (answer["Gap"], answer["Status"]) == (6, coarse.verdict(0.1))


def test_a_log_of_version_3_opens_whole_in_any_order(log):
    head, *rows = (Path(__file__).parents[1] / "data" / "log-v3.csv").read_text().splitlines(True)
    for ordered in (rows, sorted(rows), rows[::-1]):
        log.write_text("".join([head, *ordered]))
        with Study(4, None, gap=2, sigma=1, log=log) as study:
            assert (study.result.dropped, study.result.risk) == (
                ["0"],
                pytest.approx(0.1 + 0.1 / 2 + 0.1 / 6 + 0.1 / 12 + 0.1),
            )
            assert list(study.ask()) == ["007", 9]


def test_a_log_of_version_2_that_lost_an_apostrophe_opens(log):
    shutil.copy(Path(__file__).parents[1] / "data" / "log-v2-apostrophe.csv", log)
    with Study(3, 2, sigma=1, log=log) as study:
        study.tell("'x", [2.5])
    assert Study(3, 2, sigma=1, log=log).result.repeats == {"0": 1, "1": 0, "2": 0, "'x": 2}


@pytest.mark.filterwarnings("ignore::acb_core.GuaranteeWarning")
@pytest.mark.parametrize("sigma", [1, None])
@pytest.mark.parametrize("is_new_kind", [False, True])
def test_an_added_item_is_certified_only_if_it_is_of_a_known_kind(sigma, is_new_kind):
    certified = []
    for seed in range(8):
        lab, study = Lab(seed), Study(NAMES, 3, sigma=sigma)
        lab.means[12] += [0, 0, 0, 3 * is_new_kind]
        lab.work(study)
        study.add("S12")
        certified.append(lab.work(study).certified)
    assert sum(certified) == 0 if is_new_kind else sum(certified) >= 7


def test_wherever_a_risk_with_k_is_stated_it_has_its_condition():
    found = Lab().work(Study(NAMES, 3, sigma=1))
    stated = [text for _, text in found.facts() if "0.1" in text.split("; mean")[0]]
    assert len(stated) == 2
    assert all("f K is right" in text for text in stated)


def test_a_study_that_is_too_large_or_too_small_is_refused_at_once():
    for n_items in (15_000, ["only"]):
        with pytest.raises(InputError, match="at least two items and at most 14,142"):
            Study(n_items, None, gap=3)
    with pytest.raises(InputError, match=r"1e\+80"):
        Study(3, 2, sigma=1).tell(0, [1e80])
