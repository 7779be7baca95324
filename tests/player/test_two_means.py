"""With `proof` sizes, the player shows the paper's own test."""

import numpy as np
import pytest

from acb_core import Method, Problem
from acb_core.player import saved
from acb_core.player.recording import record
from acb_core.runs.setting import Setting

PROBLEM = Problem(12, 3, 10_000)


@pytest.mark.parametrize("algorithm", ["acb", "acb-star"])
@pytest.mark.parametrize("sizes", ["proof", "exact"])
def test_only_proof_sizes_show_two_means_and_an_inner_product(algorithm, sizes):
    film = saved.loads(saved.dumps(record(Setting(PROBLEM, Method(algorithm, sizes)))[0]))
    comparisons = [step for step in film.steps if step.probe or step.choice]
    assert comparisons
    for step in comparisons:
        assert bool(step.two_means) == (sizes == "proof")
        assert (")·(" in film.pseudocode[step.lines[-1]]) == (sizes == "proof")


def test_each_length_has_the_bias_that_the_inner_product_lacks():
    film = record(Setting(PROBLEM, Method("acb", "proof")))[0]
    first_accept = next(step for step in film.steps if step.landmark)
    for step in (step for step in film.steps if step.probe):
        apart = float(film.truth[step.focus[0]] != film.truth[step.focus[1]])
        each_mean = np.array([step.pulls[0][1][0], first_accept.pulls[0][1][0]]) / 2
        bias = PROBLEM.dim * (1 / each_mean).sum()
        assert np.square(step.two_means.lengths) == pytest.approx(apart + bias, rel=0.1)
        assert step.two_means.lengths[0] != step.two_means.lengths[1]
        assert step.two_means.product == pytest.approx(apart, abs=0.2)
        assert film.panels[step.panel].stages[step.probe.stage].threshold == 0.5  # Δ²/2
