"""The batch engine against the plain implementation."""

import numpy as np
import pytest
from scipy import stats

from acb_core import InputError, Method, Problem, simulate
from acb_core.experiments import batch
from acb_core.experiments.batch.adc import misplaces, right_by_luck
from acb_core.experiments.batch.space import Space
from acb_core.experiments.summary import Runs
from acb_core.runs import simulation
from acb_core.sizes.plan import AdcPlan

EXACT, PROOF = Method(sizes="exact"), Method(sizes="proof")
SMALL = Problem(12, 3, 5, delta=0.5)
CASES = {
    "plain": (SMALL.but(dim=50, gap=3, sigma=2), EXACT),
    "d = 1": (SMALL.but(dim=1), EXACT),
    "d = 10⁶": (SMALL.but(dim=10**6), EXACT),
    "appendix, which often errs": (SMALL.but(dim=30), Method(sizes="appendix")),
    "proof, d = 10⁶": (SMALL.but(dim=10**6, layout="line"), PROOF),
    "shrunk until SRI errs": (SMALL.but(dim=4), Method(sizes="proof", shrink=1000)),
    "shrunk until ADC errs": (SMALL.but(dim=200), Method(sizes="proof", shrink=16)),
    "random centres": (SMALL.but(layout="random"), EXACT),
    "paired centres": (Problem(12, 4, 300, delta=0.5, layout="paired"), EXACT),
    "a rare group": (Problem(30, 2, 3, delta=0.5, balance=0.03, layout="close-pair"), EXACT),
    "told too wide a gap": (SMALL.but(told_gap=1.7), EXACT),
    "a cap in SRI or before ADC": (SMALL, Method(sizes="exact", max_budget=450)),
    "a cap on ADC": (SMALL, Method(sizes="exact", max_budget=900)),
    "real centres": (Problem.from_data("iris", n_arms=9, noise="gaussian", delta=0.5), EXACT),
}
LEVEL = 1e-4


@pytest.mark.parametrize("name", CASES)
def test_its_runs_have_the_law_of_plain_ones(name, rng):
    problem, method = CASES[name]
    assert batch.applies(problem, method)
    plain = Runs.joined(
        [Runs.one(simulation.trial(problem, method, 0, i)[0], 0) for i in range(400)]
    )
    many = batch.run_many(problem, method, 6000, rng)
    for ours, theirs in ((many.correct, plain.correct), (many.finished, plain.finished)):
        counts = [np.bincount(each, minlength=2) for each in (ours, theirs)]
        assert stats.fisher_exact(counts).pvalue > LEVEL
    assert stats.ks_2samp(many.budgets, plain.budgets, method="asymp").pvalue > LEVEL
    for purpose, pulls in many.spent.items():
        theirs = plain.spent.get(purpose, np.zeros(1))
        error = np.concatenate([pulls, theirs]).std() * (1 / len(many) + 1 / len(plain)) ** 0.5
        assert abs(pulls.mean() - theirs.mean()) <= 4.2 * error, purpose
    assert many.budgets.max() <= (method.max_budget or np.inf)


@pytest.mark.parametrize("copies", [1, 2])
@pytest.mark.parametrize(("dim", "pulls"), [(2, 20), (40, 25), (40, 10)])
def test_adc_errs_as_often_as_when_every_arm_is_drawn(copies, dim, pulls, rng):
    problem, runs = Problem(15, 3, dim), 6000
    space = Space.of(problem, copies, runs, rng)
    centres = np.pad(space.centres[0], ((0, 0), (0, dim - space.centres.shape[2])))
    groups = np.repeat(np.arange(3), 4)
    kept = centres + rng.normal(0, (3 * pulls) ** -0.5, (copies, runs, 3, dim))
    arms = centres[groups] + rng.normal(0, pulls**-0.5, (copies, runs, 12, dim))
    scores = arms[0] @ kept[-1].mT + arms[-1] @ kept[0].mT - np.vecdot(kept[0], kept[-1])[:, None]
    expected = (scores.argmax(axis=2) != groups).any(axis=1)
    found = misplaces(space, AdcPlan(pulls, 3 * pulls, copies))
    assert 0.005 < expected.mean() < 0.995
    assert stats.fisher_exact([np.bincount(found), np.bincount(expected)]).pvalue > LEVEL


def test_a_run_does_not_depend_on_how_many_follow_it():
    few, many = (simulate(SMALL, trials=trials).failed_runs for trials in (130, 2500))
    assert few == tuple(run for run in many if run < 130) != ()


@pytest.mark.parametrize(
    "problem",
    [SMALL.but(noise="bounded"), SMALL.but(told_groups=4), SMALL.but(gap=1e5, told_gap=1)],
)
def test_other_cases_take_the_plain_path(problem):
    assert not batch.applies(problem, PROOF)


@pytest.mark.parametrize("method", [{"sizes": "exact"}, {}, {"algorithm": "certify"}])
def test_only_proof_sizes_can_be_shrunk(method):
    with pytest.raises(InputError, match="proof sizes"):
        simulate(SMALL, Method(**method, shrink=2))


def test_a_run_that_takes_one_arm_twice_is_as_often_right_by_luck(rng):
    problem, method = Problem(3, 2, 1, delta=0.5), Method(sizes="appendix")
    plain = [simulation.trial(problem, method, 0, i)[0].correct for i in range(2000)]
    many = batch.run_many(problem, method, 20_000, rng).correct
    assert stats.fisher_exact([np.bincount(many), np.bincount(plain)]).pvalue > LEVEL


@pytest.mark.parametrize("method", [Method("acb", "exact"), Method("acb", "proof", shrink=60)])
def test_cells_that_share_a_batch_have_the_law_of_cells_by_themselves(method, rng):
    problems = [Problem(20, 4, dim, delta=0.4) for dim in (1, 2, 3, 6, 9, 400)]
    together = [batch.run_across(problems, method, 150, rng) for _ in range(20)]
    for problem, parts in zip(problems, zip(*together, strict=True), strict=True):
        shared, alone = Runs.joined(parts), batch.run_many(problem, method, 3000, rng)
        for ours, theirs in ((shared.budgets, alone.budgets), (shared.correct, alone.correct)):
            error = np.sqrt((ours.var() + theirs.var()) / 3000)
            assert abs(ours.mean() - theirs.mean()) <= 4 * error


def test_a_row_of_a_map_survives_an_arm_that_is_accepted_twice_in_low_dimension(rng):
    """Only the runs with d = 1 need the further work, and they have fewer coordinates."""
    problems = [Problem(8, 5, dim) for dim in (1, 4)]
    space = Space.joined([Space.of(problem, 1, 2, rng) for problem in problems])
    plans = [batch.plan_of(problems[0], Method("acb", "exact")).adc] * 2
    twice_the_same = np.zeros((2, 5), dtype=int)
    assert not right_by_luck(space.of_runs(np.arange(2)), plans, twice_the_same).any()
