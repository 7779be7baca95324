import io
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path

import pytest

from acb_core import Problem, run
from acb_core.cli import main
from acb_core.cli.serve import streamlit_options
from acb_core.player import saved
from scripts.harness import free_port, wait_for_port


def test_each_command_prints_its_promised_keys(acb):
    run = acb("run --arms 20")
    assert (run["status"], run["correct"], len(run["labels"])) == ("done", True, 20)
    assert run["budget"] == sum(run["pulls"])
    assert acb("run --max-budget 10")["labels"] is None
    keys = {"trials", "errors", "unfinished", "budget_mean", "budget_sd", "seconds"}
    assert keys <= set(acb("simulate --trials 3"))
    bounds = acb("bounds --sizes appendix --delta 0.3")
    assert bounds["lower"]["dimension_free"] > 0
    assert bounds["lower"]["high_dimensional"] is bounds["upper"]["hard_cap"] is None
    assert {"n_max", "stages", "I", "J"} <= set(bounds["sizes"])


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("run", "exact"),
        ("run --told-gap 5", "Gave up"),
        ("sweep --vary told-gap=auto,0.5 --trials 2", "\n  auto "),
        ("sweep --vary max-budget=auto,100000 --trials 2", "\n  100000 "),
        ("simulate --trials 5 --algorithm uniform --clusterer spectral", "hindsight"),
        ("sweep --vary gap=1,2 --trials 2", "mean budget"),
        ("bounds --arms 5", "It needs N ≥ 2K"),
    ],
)
def test_commands_print_for_people(line, shown, capsys):
    assert main(line.split()) == 0
    assert shown in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run --arms 4 --groups 4", "fewer groups than arms"),
        ("run --delta 1.5", "δ"),
        ("run --gap nan", "Δ"),
        ("run --balance 0.3", "1/K"),
        ("run --seed -1", "seed"),
        ("run --algorithm acb-star --sizes appendix", "exact or proof"),
        ("run --dataset digits --dim 5", "The data fix"),
        ("run --from nowhere.csv --label x", "cannot be read"),
        ("run --label x", "go together"),
        ("run --colour red", "--colour"),
        ("simulate --trials 0", "trials"),
        ("simulate --jobs 0", "jobs"),
        ("sweep --vary colour=1", "cannot vary"),
        ("sweep --vary dim", "dim=10,100"),
        ("sweep --vary groups=2,50", "fewer groups than arms"),
        ("sweep --vary dim=2 --out no/such/folder.csv", "folder"),
        ("--port 99999", "port"),
        ("run --out run.csv", ".html or .json"),
        ("lessons", "--out"),
    ],
)
def test_bad_input_exits_with_2_and_one_sentence(line, cause, refusal):
    assert cause in refusal(line)


def test_notes_go_to_standard_error(capsys):
    main(["run", "--dim", "2", "--noise", "bounded", "--sizes", "exact", "--json"])
    notes = capsys.readouterr().err
    assert "grid" in notes
    assert "isotropic Gaussian" in notes


def test_only_a_classroom_accepts_other_hosts():
    assert "--server.allowedHosts=*" in streamlit_options(
        "0.0.0.0", 1, classroom=True, browser=False
    )
    assert "allowedHosts" not in " ".join(
        streamlit_options("127.0.0.1", 1, classroom=False, browser=False)
    )


def test_json_keeps_every_digit(acb):
    (point,) = acb("sweep --vary delta=1.2345e-14 --trials 1")["points"]
    assert (point["delta"], point["told-gap"]) == (1.2345e-14, None)


def test_a_failure_that_delta_allows_is_called_that(capsys):
    problem = Problem(4, 2, 1, gap=20, delta=0.5)
    seed = next(seed for seed in range(99) if not run(problem, seed=seed).correct)
    main(f"run --arms 4 --groups 2 --dim 1 --gap 20 --delta 0.5 --seed {seed}".split())
    printed = capsys.readouterr().out
    assert "allows up to 50% of runs to fail" in printed
    assert "than it was told" not in printed


@pytest.mark.parametrize("line", ["bounds", "run --help", "run --told-gap 5"])
def test_a_windows_console_gets_the_symbols_spelled_out(line):
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    with redirect_stdout(console), redirect_stderr(console), suppress(SystemExit):
        assert main(line.split()) == 0
    assert b"Delta" in console.buffer.getvalue()
    assert b"\\u" not in console.buffer.getvalue()


def test_nothing_is_imported_from_the_users_folder(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONSAFEPATH", raising=False)
    (tmp_path / "random.py").write_text("raise SystemExit(9)")
    acb, port = Path(sys.executable).with_name("acb"), free_port()
    subprocess.run([acb, "simulate", "--trials", "4", "--jobs", "2"], cwd=tmp_path, check=True)
    with subprocess.Popen([acb, "--no-browser", "--port", str(port)], cwd=tmp_path) as server:
        try:
            wait_for_port(port)
            assert server.poll() is None
        finally:
            server.kill()


def test_a_run_is_saved_as_the_page_saves_it(acb, tmp_path):
    printed = acb("run --arms 9 --seed 3 --out", tmp_path / "run.json")
    assert printed == acb("run --arms 9 --seed 3")
    assert saved.loads((tmp_path / "run.json").read_bytes()).steps[-1].budget == printed["budget"]
