import time
from pathlib import Path

import pytest
from scipy import stats

from acb_core import Method, Problem, run, simulate
from acb_core.cli import main
from acb_core.experiments import measuring, sweep_file
from acb_core.experiments.summary import binomial_interval

SMALL = Problem(12, 3, 4)


def saved_rows(path):
    return sweep_file.parse(path.read_bytes(), path.name)


@pytest.mark.parametrize("errors", [0, 3, 40])
def test_the_binomial_interval_is_exact(errors):
    assert binomial_interval(errors, 40) == pytest.approx(
        tuple(stats.binomtest(errors, 40).proportion_ci())
    )


def test_the_first_trial_is_the_single_run():
    assert simulate(SMALL, trials=1, seed=7).budget_mean == run(SMALL, seed=7).budget


def test_unfinished_runs_are_counted_as_errors_and_in_the_budget():
    summary = simulate(SMALL, Method(max_budget=500), 10)
    assert summary.errors == summary.unfinished == summary.trials == 10
    assert 0 < summary.budget_mean <= 500


def test_a_hindsight_budget_meets_delta_and_a_smaller_one_does_not():
    found = simulate(Problem(), Method("uniform", clusterer="spectral"), 40)
    assert found.hindsight
    assert found.error_rate < 0.1
    less = Method("uniform", clusterer="spectral", max_budget=round(0.8 * found.budget_mean))
    assert simulate(Problem(), less, 40).error_rate >= 0.1


def test_a_killed_sweep_keeps_its_points_and_resumes(spawn, acb, tmp_path, monkeypatch):
    out, whole = tmp_path / "killed.csv", tmp_path / "whole.csv"
    line = "sweep --vary seed=1,2,3,4,5,6,7,8 --trials 5000 --out"
    process = spawn("acb_core", *line.split(), out)
    while not out.exists():
        assert process.poll() is None
        time.sleep(0.005)
    process.kill()
    process.wait()
    kept = len(saved_rows(out))
    assert 1 <= kept < 8

    acb(line, whole)
    measured, steps = set(), measuring.steps
    monkeypatch.setattr(
        measuring, "steps", lambda point, runs: measured.add(point) or steps(point, runs)
    )
    acb(line, out)
    assert len(measured) == 8 - kept
    assert out.read_text() == whole.read_text()


def test_a_file_of_other_settings_is_never_overwritten_unasked(acb, refusal, tmp_path):
    out = tmp_path / "sweep.csv"
    acb("sweep --vary dim=2,3 --trials 3 --out", out)
    before = out.read_text()
    assert "seed" in refusal("sweep --vary dim=2,3 --trials 3 --seed 1 --out", out)
    assert "trials" in refusal("sweep --vary dim=2,3 --trials 4 --out", out)
    assert out.read_text() == before
    acb("sweep --vary dim=3,4 --trials 3 --out", out)
    assert [row["dim"] for row in saved_rows(out)] == ["2", "3", "4"]
    acb("sweep --vary dim=9 --trials 4 --overwrite --out", out)
    assert len(saved_rows(out)) == 1

    out.write_text("my,own\n1,2\n")
    assert "not a sweep" in refusal("sweep --vary dim=2 --trials 3 --out", out)
    assert out.read_text() == "my,own\n1,2\n"


def test_a_locked_file_does_not_end_a_sweep_or_lose_a_point(acb, capsys, tmp_path, monkeypatch):
    out, line = tmp_path / "open.csv", "sweep --vary dim=2,3,4 --trials 3 --out"
    acb("sweep --vary dim=2 --trials 3 --out", out)

    def replace(draft, target, really=Path.replace):
        if target == out:
            raise PermissionError(13, "Access is denied")
        return really(draft, target)

    with monkeypatch.context() as excel:
        excel.setattr(Path, "replace", replace)
        assert main([*line.split(), str(out)]) == 0
    assert "The points are in “open.pending.csv”" in capsys.readouterr().err
    monkeypatch.delattr(measuring, "steps")
    assert len(acb(line, out)["points"]) == len(saved_rows(out)) == 3
    assert list(tmp_path.iterdir()) == [out]


def test_a_sweep_takes_format_2_only_once_it_has_shrunk_sizes(acb, tmp_path):
    out, line = tmp_path / "sweep.csv", "sweep --sizes proof --trials 3 --vary"
    acb(line, "shrink=1", "--out", out)
    assert out.read_text().endswith("acb-sweep/1\n")
    acb(line, "shrink=1,20", "--out", out)
    fixture = saved_rows(Path(__file__).parents[1] / "data" / "sweep-v2.csv")
    for rows in (saved_rows(out), fixture):
        assert [(row["shrink"], row["format"]) for row in rows] == [
            ("1", "acb-sweep/2"),
            ("20", "acb-sweep/2"),
        ]


def test_a_second_sweep_into_the_same_file_is_refused(spawn, refusal, tmp_path):
    out, seeds = tmp_path / "sweep.csv", ",".join(map(str, range(500)))
    first = spawn("acb_core", "sweep", "--vary", f"seed={seeds}", "--trials", 5000, "--out", out)
    while not out.exists():
        assert first.poll() is None
        time.sleep(0.005)
    assert "Another process" in refusal("sweep --vary seed=600 --trials 5000 --out", out)


@pytest.mark.parametrize("other", ["a sweep", "notes"])
def test_what_another_program_saves_during_a_sweep_is_kept(other, acb, tmp_path, monkeypatch):
    out, theirs = tmp_path / "sweep.csv", tmp_path / "theirs.csv"
    acb("sweep --vary dim=7,8 --trials 3 --out", theirs)
    if other == "notes":
        theirs.write_text("my,notes\n")
    row_of = sweep_file.row_of

    def interrupted(point, summary):
        if point.setting.problem.dim == 4:
            theirs.replace(out)
        return row_of(point, summary)

    monkeypatch.setattr(sweep_file, "row_of", interrupted)
    acb("sweep --vary dim=3,4 --trials 3 --out", out)
    if other == "notes":
        assert out.read_text() == "my,notes\n"
        assert len(saved_rows(tmp_path / "sweep.pending.csv")) == 2
    else:
        assert sorted(row["dim"] for row in saved_rows(out)) == ["3", "4", "7", "8"]
