import pytest

from acb_core.cli import main
from acb_core.cli.serve import streamlit_options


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
        ("run --told-gap 5", "gave_up"),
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
