"""Each claim of assets/learn.html, on the numbers that its picture draws."""

import json

import numpy as np
import pytest

from acb_core.experiments.summary import binomial_interval
from acb_core.player import learn

pytestmark = pytest.mark.xdist_group("learn")


@pytest.fixture(scope="module")
def shown():
    return json.loads(learn.content())


def moments(law):
    points = np.linspace(*law["span"], len(law["heights"]))
    mean = np.average(points, weights=law["heights"])
    return mean, np.average((points - mean) ** 2, weights=law["heights"]) ** 0.5


def test_a_pull_is_sigma_off_and_four_times_the_pulls_halve_the_error(shown):
    pulls = np.concatenate(list(shown["one_arm"].values()))
    assert pulls.std() == pytest.approx(1, abs=0.1)
    assert pulls.reshape(-1, 4).mean(axis=1).std() == pytest.approx(0.5, abs=0.08)


def test_more_pulls_part_the_curves_and_mistakes_die_out(shown):
    errors = np.array([row["errors"] for row in shown["twins"]])
    assert (np.diff(errors.sum(axis=1)) < 0).all()
    assert errors[0].min() > 0.1 > 0.001 > errors[-1].max()


def test_the_plain_distance_drifts_and_the_corrected_one_widens_as_the_root(shown):
    rows = {row["stop"]: row for row in shown["drift"]}
    assert rows[2]["plain"]["errors"][0] < 0.01 < 0.99 < rows[1000]["plain"]["errors"][0]
    (low, narrow), (high, wide) = (moments(rows[d]["corrected"]["laws"][0]) for d in (100, 10_000))
    assert (low, high) == pytest.approx((0, 0), abs=0.01)
    assert wide / narrow == pytest.approx(10, rel=0.02)


def test_a_rejection_costs_far_less_than_an_acceptance_and_few_bars_are_tall(shown):
    steps, costs, began = shown["story"]["steps"], {True: [], False: []}, 0
    pulls = np.zeros(len(shown["story"]["truth"]))
    for step in steps:
        for _, counts in step.get("pulls", []):
            pulls[step["arms"]] += counts
        rejected = step.get("probe", {}).get("rejected", False)
        if step["phase"] == "SRI" and (rejected or step.get("landmark")):
            costs[rejected].append(step["budget"] - began)
            began = step["budget"]
    assert np.mean(costs[True]) < np.mean(costs[False]) / 3
    assert (pulls > pulls.max() / 2).sum() <= learn.STORY.problem.n_groups
    assert "exact" in steps[-1]["text"]
    thresholds = [stage["threshold"] for stage in shown["story"]["panels"][0]["stages"]]
    assert (np.diff(thresholds) > 0).all()


def test_adapting_wins_on_a_close_pair_and_loses_on_equal_gaps(shown):
    close, equal = shown["races"]
    assert "Adapting wins" in close["steps"][-1]["text"]
    for found, certifier_wins in ((close, True), (equal, False)):
        certifier, acb, uniform = found["lanes"]
        enough = uniform["hindsight"]["value"]
        assert (certifier["film"]["steps"][-1]["budget"] < enough) == certifier_wins
        assert acb["film"]["steps"][-1]["budget"] > enough
    film = close["lanes"][0]["film"]
    pulls = np.zeros(len(film["truth"]))
    for step in film["steps"]:
        for _, counts in step.get("pulls", []):
            pulls[step["arms"]] += counts
    by_group = np.bincount(film["truth"], pulls)
    assert by_group[:2].min() > 2 * by_group[2:].max(), "the close pair is the first two"


def test_failures_stay_within_delta_and_safety_is_cheap(shown):
    rows = {row["stop"]: row for row in shown["promise"]}
    assert all(binomial_interval(len(r["failed"]), r["runs"])[0] <= d for d, r in rows.items())
    assert rows[0.5]["failed"]
    assert rows[0.01]["budget"] < 3 * rows[0.5]["budget"]


def test_acb_lies_between_the_bounds_and_all_end_up_growing_as_the_root(shown):
    bars = np.array([[pulls for *_, pulls in row["bars"]] for row in shown["bounds"]])
    assert (np.diff(bars, axis=1) > 0).all()
    assert (bars[1] < 1.5 * bars[0]).all()
    assert (bars[3] / bars[0]).argmin() == 0
    assert bars[-1] / bars[-2] == pytest.approx(10**0.5, rel=0.25)
