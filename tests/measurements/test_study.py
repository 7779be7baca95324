import csv
import resource
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from acb_core import InputError, Study, cluster, cluster_file
from acb_core.runs.result import same_partition

NAMES = ["007", "NA", "=1+1", "b, c", "'q", "Mar1", "plain name", "7", 'x"y']
TRUTH = np.arange(9) % 3
ROWS = 3 * np.eye(3)[TRUTH, None] + np.random.default_rng(0).normal(size=(9, 400, 3))


def carry_out(study, extra=0, told=lambda: None):
    """Each item's rows come in one fixed order, however they are asked for."""
    while wanted := study.ask():
        had = study.result.repeats
        for item, n in reversed(wanted.items()):
            study.tell(item, ROWS[NAMES.index(item), had[item] : had[item] + n + extra])
            told()
    return study.result


def essence(found):
    return found.status, found.labels, found.budget


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log.csv"


@pytest.mark.parametrize("sigma", [1, None])
def test_it_ends_the_same_however_the_rows_come_and_whoever_reads_them(sigma, log, acb):
    found = carry_out(Study(NAMES, 3, sigma=sigma, log=log))
    assert (found.status, found.certified) == ("done", True)
    assert same_partition(np.array(list(found.labels.values())), TRUTH)
    assert essence(carry_out(Study(NAMES, 3, sigma=sigma, batch=5), extra=7)) == essence(found)
    assert Study(NAMES, 3, sigma=sigma, log=log).result == found
    flags = ["--sigma", sigma] if sigma else []
    printed = acb("cluster --item item --groups 3 --in-order", log, *flags)
    assert (printed["status"], printed["budget"], set(printed["labels"])) == (
        "done",
        found.budget,
        set(NAMES),
    )
    with log.open(newline="", encoding="utf-8") as file:
        cells = {row["item"] for row in csv.DictReader(file)}
    assert {"'007", "'NA", "'=1+1", "'Mar1", "plain name"} <= cells


def test_a_spreadsheet_is_told_which_rows_to_add(log):
    lines, had, names = ["sample,a,b,c"], [0] * 9, [f"S{item}" for item in range(9)]
    wanted = dict.fromkeys(names, 2)
    while wanted:
        for name, n in wanted.items():
            at = names.index(name)
            lines += [f"{name},{a},{b},{c}" for a, b, c in ROWS[at, had[at] : had[at] + n]]
            had[at] += n
        log.write_text("\n".join(lines))
        found = cluster_file(log, "sample", 3, in_order=True)
        wanted = found.wanted
    assert (found.certified, set(found.progress.values())) == (True, {1})


def test_real_kills_lose_no_row_that_was_told(log):
    script = (
        "import sys, time; from tests.measurements.test_study import *\n"
        "carry_out(Study(NAMES, 3, sigma=1, delta=1e-9, log=sys.argv[1]), told=lambda: "
        "(print(flush=True), time.sleep(0.01)))"
    )
    kept = 0
    for tells in (4, 11):
        with subprocess.Popen(
            [sys.executable, "-c", script, log],
            stdout=subprocess.PIPE,
            cwd=Path(__file__).parents[2],
        ) as child:
            for _ in range(tells):
                child.stdout.readline()
            child.send_signal(signal.SIGSTOP)
            with pytest.raises(InputError, match="Another process"):
                Study(NAMES, 3, sigma=1, delta=1e-9, log=log)
            child.kill()
        with Study(NAMES, 3, sigma=1, delta=1e-9, log=log) as study:
            assert sum(study.result.repeats.values()) >= kept + tells
            kept = sum(study.result.repeats.values())
    resumed = carry_out(Study(NAMES, 3, sigma=1, delta=1e-9, log=log))
    assert essence(resumed) == essence(carry_out(Study(NAMES, 3, sigma=1, delta=1e-9)))


@pytest.mark.filterwarnings("ignore:The last line", "ignore:The unfinished last line")
def test_a_log_cut_at_any_byte_opens_with_its_whole_rows(log):
    with Study(NAMES, 3, log=log) as study:
        for item in ("b, c", "007"):
            study.tell(item, [[1.25, 2.5]])
    content = log.read_bytes()
    for cut in range(len(content) + 1):
        log.write_bytes(content[:cut])
        with Study(NAMES, 3, log=log) as study:
            study.tell("NA", [[3, 4]])
        with Study(NAMES, 3, log=log) as study:
            assert sum(study.result.repeats.values()) == 1 + content[:cut].count(b"2.5,")


def test_a_full_disk_refuses_the_rows_and_the_study_goes_on(log):
    study = Study(NAMES, 3, log=log)
    study.tell("NA", ROWS[1, :2])
    before, limits = log.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) + 90, limits[1]))
    try:
        with pytest.raises(InputError, match="not kept"):
            study.tell("007", ROWS[0, :9])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert log.read_bytes() == before
    assert essence(carry_out(study)) == essence(carry_out(Study(NAMES, 3)))


@pytest.mark.parametrize(
    ("item", "rows", "cause"),
    [
        ("NA", [[1, 2]], "shape"),
        ("NA", [[1, 2, 3], [1, np.nan, 3]], "NaN"),
        ("nobody", [[1, 2, 3]], "not one of"),
        ("NA", "abc", "real numbers"),
    ],
)
def test_bad_rows_are_refused_whole(item, rows, cause, log):
    study = Study(NAMES, 3, log=log)
    study.tell("007", ROWS[0, :1])
    before = log.read_bytes()
    with pytest.raises(InputError, match=cause):
        study.tell(item, rows)
    assert (log.read_bytes(), sum(study.result.repeats.values())) == (before, 1)


def test_another_studys_log_and_other_files_are_left_as_they_are(log):
    shutil.copy(Path(__file__).parents[1] / "data" / "log-v1.csv", log)
    before = log.read_bytes()
    for items, sigma, cause in ((NAMES, 2, "sigma"), (NAMES[1:], None, "items")):
        with pytest.raises(InputError, match=f"another study.*{cause}"):
            Study(items, 3, sigma=sigma, log=log)
    assert Study(NAMES, 3, log=log).result.repeats == dict.fromkeys(NAMES, 4)
    assert log.read_bytes() == before
    for content, cause in (
        (b"my,own\n1,2", "not a study's log"),
        (b"item,weight", "not a study's log"),
        (before.replace(b"acb-log/1", b"acb-log/9"), "later version"),
    ):
        log.write_bytes(content)
        with pytest.raises(InputError, match=cause):
            Study(NAMES, 3, log=log)
        assert log.read_bytes() == content


@pytest.mark.parametrize("sigma", [1, None])
def test_cluster_resumes_from_its_log_without_measuring_again(sigma, log):
    taken, patience = np.zeros(9, dtype=int), iter(range(14))

    def pull(arm, n):
        next(patience)
        taken[arm] += n
        return ROWS[arm, taken[arm] - n : taken[arm]]

    with pytest.raises(StopIteration):
        cluster(pull, 9, 3, 3, sigma, log=log)
    patience = iter(range(10**6))
    resumed = cluster(pull, 9, 3, 3, sigma, log=log)
    assert resumed.pulls.tolist() == taken.tolist()
    taken[:] = 0
    assert cluster(pull, 9, 3, 3, sigma).pulls.tolist() == resumed.pulls.tolist()
