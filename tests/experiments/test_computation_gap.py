import json

import numpy as np
import pytest
from scipy.stats import kstest

from acb_core.cli import main
from acb_core.experiments.computation_gap import budgets, clusterers, measuring
from acb_core.experiments.computation_gap.budgets import EqualPulls, least_level
from acb_core.experiments.computation_gap.curves import curves, shipped
from acb_core.experiments.computation_gap.draws import Shortcut, Simulated
from acb_core.experiments.computation_gap.measuring import problem_with


@pytest.mark.parametrize("source", [Shortcut, Simulated])
def test_the_gram_matrix_is_the_signal_plus_standard_noise(source, rng, monkeypatch):
    monkeypatch.setattr("acb_core.experiments.computation_gap.draws._ROWS_AT_ONCE", 64)
    draw = source(problem_with(4), rng)
    first = draw.gram(0.7).copy()
    draw.gram(3)
    gram, same = draw.gram(0.7), draw.truth[:, None] == draw.truth
    assert np.array_equal(gram, first), "a draw must not depend on the signals tried before"
    assert np.allclose(gram, gram.T, atol=1e-4)
    assert not gram.diagonal().any()
    for pairs, mean in ((same, 0.7), (~same, 0)):
        assert kstest(gram[np.triu(pairs, 1)] - mean, "norm").pvalue > 0.001


@pytest.mark.parametrize(("rank", "guess"), [(1, 0), (2, 30), (10, 59)])
def test_the_search_finds_the_level_of_the_given_rank(rank, guess, rng):
    needs = rng.integers(60, size=99)
    tests = (lambda level, need=need: level >= need for need in needs)
    assert least_level(tests, rank, 0, guess) == np.sort(needs)[-rank]


def test_a_budget_fails_on_about_a_share_delta_of_new_draws():
    experiment = EqualPulls(problem_with(4, 10), 99, 0)
    level = experiment.level("told")
    failed = np.mean([not works(level) for works in experiment.tests("told", range(100, 400))])
    assert 0.03 < failed < 0.17


def test_the_fast_eigenvectors_are_lapacks(rng):
    gram = Shortcut(problem_with(8), rng).gram(0.6)
    exact = np.linalg.eigh(gram)[1][:, -8:]
    cosines = np.linalg.svd(exact.T @ clusterers._top_eigenvectors(gram, 8, rng))[1]
    assert cosines.min() > 0.99


def test_with_many_groups_gibbs_sampling_finds_what_spectral_clustering_misses():
    experiment = EqualPulls(problem_with(40, 15), 9, 0)
    level = experiment.level("told") + 1
    spectral, gibbs = (experiment.inside(name, level, 2) for name in ("spectral", "gibbs"))
    assert (spectral.told_right, spectral.found_right, spectral.truth_fits_better) == (2, 0, 2)
    assert (gibbs.found_right, gibbs.arms_right) == (2, 1)


def test_the_saved_result_is_what_the_code_measures():
    report = shipped()
    saved = report["rows"][0]
    experiment = EqualPulls(problem_with(saved["groups"]), saved["draws"], report["seed"])
    again = measuring.row(experiment, saved["acb_runs"])
    # Another processor may round differently, and so end one level away.
    assert again["pulls"] == pytest.approx(saved["pulls"], rel=1.1 * (budgets.STEP - 1))


def test_no_budget_is_under_our_lower_bound():
    found = curves(shipped())
    least = found.pop("lower").pulls
    assert all(pulls > least[k] > 0 for each in found.values() for k, pulls in each.pulls.items())


def test_the_command(monkeypatch, capsys):
    monkeypatch.setattr(measuring, "QUICK", measuring.Effort({2: 9, 3: 9}, {2: 9}, 2))
    assert main(["computation-gap", "--quick", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["quick"]
    assert report.keys() == shipped().keys()
    assert main(["computation-gap", "--quick"]) == 0
    printed = capsys.readouterr().out
    assert f"{report['rows'][1]['pulls']['gibbs'] / report['dim'] ** 0.5:,.0f}" in printed
    assert "no clear band" in " ".join(printed.split())
