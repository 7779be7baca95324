"""Other programs get at a study's log, and no measurement is lost."""

import errno
import fcntl
import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest

from acb_core import GuaranteeWarning, InputError, Study, cluster, cluster_file
from acb_core.measurements.checks import order
from acb_core.measurements.examples import repeats_example
from acb_core.measurements.log import file_format

ITEMS = ["a", "Zoë", "007"]


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log.csv"


@pytest.fixture
def study(log):
    opened = Study(ITEMS, 2, log=log)
    for item, row in zip(ITEMS, ([1.5, 2], [-3.25, 4e-7], [5, 123456.5]), strict=True):
        opened.tell(item, [row])
    return opened


def rows_in(path):
    return [(name, *row) for name, row in file_format.parse(path.read_bytes(), "").entries]


def save_by_renaming(path, content):
    path.with_suffix(".tmp").write_bytes(content)
    path.with_suffix(".tmp").replace(path)


@pytest.mark.parametrize("save", [save_by_renaming, lambda path, new: path.write_bytes(new)])
@pytest.mark.parametrize("number", [1.0, 1.0625])
def test_a_correction_in_an_open_log_is_kept_with_all_later_rows(save, number, study, log):
    before = rows_in(log)
    save(log, log.read_bytes().replace(b"a,1.5,", f"a,{number},".encode()))
    study.tell("a", [[7, 8]])
    study.tell("007", [[9, 10]])
    study.close()
    assert rows_in(log) == [("a", number, 2), *before[1:], ("a", 7, 8), ("007", 9, 10)]
    assert list(log.parent.iterdir()) == [log]


def test_an_open_study_answers_from_the_corrected_file(study, log):
    assert study.result.repeats["a"] == 1
    save_by_renaming(log, log.read_bytes() + b"a,0,0\n")
    assert study.result.repeats["a"] == 2


@pytest.mark.parametrize("harm", ["older copy", "removed", "typo"])
def test_rows_that_vanish_from_an_open_log_are_rescued(harm, study, log):
    older = log.read_bytes()
    study.tell("a", [[7, 8]])
    everything = [*rows_in(log), ("Zoë", 9, 10)]
    left = {"older copy": older, "typo": log.read_bytes().replace(b"1.5", b"1.5x")}.get(harm)
    save_by_renaming(log, left) if left else log.unlink()
    with pytest.raises(InputError, match=r"5 in all, was saved in “log\.rescued-1\.csv”"):
        study.tell("Zoë", [[9, 10]])
    assert rows_in(log.with_name("log.rescued-1.csv")) == everything
    assert (log.read_bytes() if log.exists() else None) == left


def test_rows_that_vanish_after_the_last_tell_are_rescued_on_closing(study, log):
    everything = rows_in(log)
    log.write_bytes(b"")
    with pytest.warns(UserWarning, match="taken 3 rows out"):
        study.close()
    assert rows_in(log.with_name("log.rescued-1.csv")) == everything


def test_a_last_line_that_may_be_cut_short_is_not_dropped_in_silence(study, log):
    study.close()
    log.write_bytes(log.read_bytes() + b"a,7,8")
    with pytest.warns(UserWarning, match="a,7,8"):
        assert Study(ITEMS, 2, log=log).result.repeats["a"] == 1


def as_excel_in_europe(text):
    head, body = text.replace(",", ";").split("\n", 1)
    return f"{head}\n{body.replace('.', ',').replace('e-', 'E-')}".replace("\n", "\r\n")


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: as_excel_in_europe(text).encode("utf-8-sig"),
        lambda text: as_excel_in_europe(text).encode("cp1252"),
        lambda text: f"sep=;\r\n{as_excel_in_europe(text)}".encode(),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: re.sub(r"([^,\n]+)", r'"\1"', text).encode(),
        lambda text: text.replace(",\n", "\n").encode("utf-8-sig"),
    ],
)
def test_a_log_that_a_spreadsheet_has_saved_resumes(saved, study, log):
    study.close()
    before = rows_in(log)
    log.write_bytes(saved(log.read_text(encoding="utf-8")))
    assert cluster_file(log, "item", 2, sigma=1).repeats == dict.fromkeys(ITEMS, 1)
    with Study(ITEMS, 2, log=log) as resumed:
        resumed.tell("a", [[0.5, 8]])
    assert rows_in(log) == [*before, ("a", 0.5, 8)]


def test_two_decimal_marks_in_one_log_are_not_guessed_at(study, log):
    study.close()
    log.write_text(as_excel_in_europe(log.read_text()).replace("123456,5", "123.456"))
    with pytest.raises(InputError, match="one decimal mark"):
        Study(ITEMS, 2, log=log)


def measure(arm, n):
    return np.random.default_rng([arm, n]).normal(9 * (arm % 2), 1, (n, 2))


def open_and_close(log):
    Study(4, 2, sigma=1, log=log).close()


@pytest.mark.filterwarnings("ignore")
def test_the_workers_of_a_pull_do_not_keep_the_log_locked(log):
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        cluster(lambda *asked: pool.submit(measure, *asked).result(), 4, 2, 2, log=log)
        pool.submit(open_and_close, log).result()
        with Study(4, 2, sigma=1, log=log), pytest.raises(InputError, match="another study"):
            Study(4, 2, sigma=2, log=log)


def test_a_file_system_with_no_locks_is_named_and_still_serves(log, monkeypatch):
    def no_locks(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "lockf", no_locks)
    with pytest.warns(UserWarning, match="cannot be locked on this file system"):
        study = Study(ITEMS, 2, log=log)
    study.tell("a", [[1, 2]])
    assert rows_in(log) == [("a", 1, 2)]


def test_no_command_writes_over_a_log(study, log, refusal):
    log.with_name("other.csv").write_bytes(repeats_example())
    line = "cluster --item sample --groups 3"
    assert "study's log" in refusal(line, log.with_name("other.csv"), "--out", log)
    assert "study's log" in refusal("sweep --vary dim=2 --overwrite --out", log)
    assert len(rows_in(log)) == 3


def test_the_columns_of_a_frame_are_matched_by_name_even_after_resuming(log):
    frame = pd.DataFrame({"mass, g": [1.0], "=pH": [2.0]})
    with Study(ITEMS, 2, log=log) as study:
        study.tell("a", [[1, 2]])
        study.tell("a", frame)
    with Study(ITEMS, 2, log=log) as study:
        study.tell("a", frame[["=pH", "mass, g"]])
        study.tell("a", pd.DataFrame([[1, 2]])[[1, 0]])
        with pytest.raises(InputError, match="“other”, but they must be “mass, g”, “=pH”"):
            study.tell("a", frame.rename(columns={"=pH": "other"}))
    assert rows_in(log) == [("a", 1, 2)] * 4
    assert "'=pH" in log.read_text()


def test_the_columns_that_a_function_returns_are_matched_by_name():
    def run(shuffled):
        noise, order = np.random.default_rng(0), np.random.default_rng(1)

        def pull(arm, n):
            frame = pd.DataFrame(noise.normal([3 * (arm % 2), 0], 1, (n, 2)), columns=["u", "v"])
            return frame[order.permutation(["u", "v"])] if shuffled and arm else frame

        found = cluster(pull, 6, 2, 2)
        return found.labels.tolist(), found.budget, found.certified

    assert run(shuffled=True) == run(shuffled=False)


@pytest.mark.parametrize("seed", range(10))
def test_a_study_of_sorted_rows_is_warned_of_and_not_certified(seed):
    rng, study = np.random.default_rng(seed), Study(6, 2, batch=30)

    def carry_out():
        for _ in range(3):
            for item, n in study.ask().items():
                study.tell(item, np.sort(rng.normal(item % 2, 1, (n, 1)), axis=0))

    with pytest.warns(GuaranteeWarning, match="look sorted"):
        carry_out()
    assert (study.result.certified, study.result.contradicted) == (False, True)


KINDS = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "heavy": lambda rng, shape: rng.standard_cauchy(shape),
    "ratings": lambda rng, shape: rng.integers(1, 6, shape) / 10,
    "coins": lambda rng, shape: rng.integers(2, size=shape) * 0.1,
}


@pytest.mark.parametrize("kind", KINDS)
def test_sorted_rows_are_told_from_rows_as_measured(kind, rng):
    items, names = np.arange(6).repeat(30), list("abcdef")
    for _ in range(100):
        rows = KINDS[kind](rng, (180, 3))
        assert not order.doubt(rows, items, names)
    by_second_column = rows[np.lexsort((-rows[:, 1], items))]
    assert order.doubt(by_second_column, items, names)


def test_the_one_item_whose_rows_are_sorted_is_named(rng):
    rows = rng.normal(size=(6, 20, 1))
    rows[2].sort(axis=0)
    assert (
        "item “c”" in order.doubt(rows.reshape(-1, 1), np.arange(6).repeat(20), "abcdef").sentence
    )


@pytest.mark.parametrize("typed", [b"a,0.5,0.25,\n", b"a,0.5,0.25"])
def test_an_older_copy_with_a_typed_row_does_not_lose_the_told_row(typed, study, log):
    older = log.read_bytes()
    study.tell("a", [[7, 8]])
    everything = rows_in(log)
    save_by_renaming(log, older + typed)
    with pytest.raises(InputError, match=r"replaced the last row that was told \(“a”, 7, 8\)"):
        study.ask()
    assert rows_in(log.with_name("log.rescued-1.csv")) == everything
    assert log.read_bytes() == older + typed


def test_one_cell_of_the_last_row_may_be_corrected_and_a_spreadsheet_may_round(study, log):
    study.tell("a", [[1 / 3, 8]])
    save_by_renaming(log, log.read_bytes().replace(b"0.3333333333333333", b"0.333333333"))
    assert study.result.repeats["a"] == 2
    save_by_renaming(log, log.read_bytes().replace(b",8.0,", b",9.0,"))
    with pytest.warns(UserWarning, match=r"told \(“a”, 0\.3+, 8\) has been edited"):
        study.tell("a", [[1, 2]])
    assert rows_in(log)[-2:] == [("a", 0.333333333, 9), ("a", 1, 2)]


def test_a_line_that_is_typed_into_an_open_log_needs_no_line_break(study, log):
    save_by_renaming(log, log.read_bytes() + b"a,7,8")
    assert study.result.repeats == cluster_file(log, None, None).repeats
    study.tell("a", [[9, 10]])
    assert rows_in(log)[-2:] == [("a", 7, 8), ("a", 9, 10)]


@pytest.mark.filterwarnings("ignore:The last line")
def test_a_last_line_that_is_left_out_is_not_erased(study, log):
    study.close()
    log.write_bytes(before := log.read_bytes() + b"a,7,8")
    with Study(ITEMS, 2, log=log) as resumed, pytest.warns(UserWarning, match="now only in"):
        resumed.tell("a", [[9, 10]])
    assert log.with_name("log.rescued-1.csv").read_bytes() == before


@pytest.mark.parametrize(("delimiter", "cell"), [(",", '"5,001"'), (";", "5.001"), ("\t", "5,001")])
def test_a_mark_that_may_separate_thousands_is_not_guessed_at(delimiter, cell, log):
    with Study(ITEMS, 2, log=log) as study:
        study.tell("a", [[5001, 17]])
    text = log.read_text().replace(".0", "").replace(",", delimiter)
    log.write_text(text.replace("5001", cell))
    with pytest.raises(InputError, match="decimals or thousands"):
        Study(ITEMS, 2, log=log)


def test_a_log_under_a_title_is_not_taken_for_a_plain_table(study, log):
    study.close()
    log.write_bytes(b"My study\n\nin spring\n" + log.read_bytes())
    with pytest.raises(InputError, match="a study's log whose layout was changed"):
        cluster_file(log, "item", 2)
