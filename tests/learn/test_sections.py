"""Each claim of assets/learn.html, on the numbers that its picture draws."""

import json
from base64 import b64decode

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from acb_core.experiments.summary import binomial_interval
from acb_core.learn import cards, sections
from acb_core.sizes.exact import log_adc_risk

pytestmark = pytest.mark.xdist_group("learn")


@pytest.fixture(scope="module")
def shown():
    return json.loads(sections.content())


def centres(deal):
    return deal["contrast"] * cards.pixels(deal["names"])


def moments(law):
    points = np.linspace(*law["span"], len(law["heights"]))
    mean = np.average(points, weights=law["heights"])
    return mean, np.average((points - mean) ** 2, weights=law["heights"]) ** 0.5


def test_every_deal_is_the_papers_problem_with_pictures_of_its_own(shown):
    deals = shown["game"]["deals"]
    assert len({tuple(deal["names"]) for deal in deals}) == len(deals) == cards.N_DEALS
    for deal in deals:
        assert np.bincount(deal["truth"]).tolist() == [6, 6, 6]
        assert centres(deal).shape == (3, 256)
        assert pdist(centres(deal)).min() == pytest.approx(2)
        assert deal["contrast"] < 1 / 3, "one snapshot is mostly noise"


def test_acbs_cards_show_the_means_on_which_it_decided(shown):
    for deal in shown["game"]["deals"]:
        representatives, precise, piles, residuals = [], [], {}, []
        for move in deal["moves"]:
            root = move["snapshots"] ** 0.5
            mean = np.frombuffer(b64decode(move["mean"]), np.int8) / shown["game"]["levels"] / root
            residuals.append((mean - centres(deal)[deal["truth"][move["card"]]]) * root)
            if move["kind"] == "accept":
                representatives.append((mean, move["snapshots"]))
                piles[move["card"]] = move["pile"]
            elif move["kind"] == "centre":
                precise.append(mean)
            elif move["kind"] == "assign":
                distances = cdist([mean], precise)[0] ** 2
                assert distances[move["pile"]] < distances.min() + 0.05
                piles[move["card"]] = move["pile"]
            else:
                representative, pulls = representatives[move["pile"]]
                plain = np.sum((mean - representative) ** 2) - 256 * (
                    1 / pulls + 1 / move["snapshots"]
                )
                assert plain == pytest.approx(move["distance"], abs=0.2)
        assert np.std(residuals) == pytest.approx(1, abs=0.05)
        pairs = {(pile, deal["truth"][card]) for card, pile in piles.items()}
        assert (len(piles), len(pairs) == 3) == (18, deal["correct"])


def test_the_chances_of_one_who_knows_the_pictures(shown, rng):
    deal = shown["game"]["deals"][0]
    for picture, count in ((0, 1), (1, 3), (2, 6)):
        means = rng.normal(centres(deal)[picture], count**-0.5, (8000, 256))
        right = np.mean(cdist(means, centres(deal)).argmin(axis=1) == picture)
        assert deal["chances"][picture][count] == pytest.approx(right, abs=0.015)
    assert [row[-1] for row in deal["chances"]] == pytest.approx([1, 1, 1], abs=1e-6)


def test_rejecting_is_cheap_and_only_three_cards_are_made_clear(shown):
    for deal in shown["game"]["deals"]:
        costs, spent, pulls = {"reject": [], "accept": []}, 0, np.zeros(18)
        for move in deal["moves"]:
            spent += move["snapshots"]
            pulls[move["card"]] += move["snapshots"]
            if move["kind"] in costs:
                costs[move["kind"]].append(spent)
                spent = 0
        assert np.mean(costs["reject"] or [0]) < np.mean(costs["accept"][1:]) / 4
        assert np.sort(pulls)[-3] > 4 * np.median(pulls)
    stages = shown["game"]["stages"]
    assert all(
        (np.diff([stage[key] for stage in stages]) > 0).all() for key in ("pulls", "threshold")
    )


def test_failures_stay_within_delta(shown):
    rows = {row["stop"]: row for row in shown["promise"]}
    assert all(binomial_interval(r["failed"], r["runs"])[0] <= d for d, r in rows.items())
    assert rows[0.5]["failed"]


def test_noise_adds_a_known_amount_and_more_pixels_widen_the_curves(shown):
    widths = []
    for size in shown["test"]:
        assert pdist(size["pictures"])[0] ** 2 == pytest.approx(4, abs=0.01)
        for row in size["by_pulls"]:
            twin, other = (moments(law)[0] - row["bias"] for law in row["laws"])
            assert (twin, other) == pytest.approx((0, 4), abs=0.1)
        widths.append([moments(row["laws"][0])[1] for row in size["by_pulls"]])
    assert (np.diff(widths, axis=0) > 0).all()
    assert (np.diff(widths, axis=1) < 0).all()


def test_acbs_plan_is_the_cheapest_safe_one_and_leaves_the_diagonal(shown):
    ratios = []
    for row in shown["plans"]:
        task, edge = sections.MANY_CARDS.but(dim=row["stop"]).task, np.array(row["edge"])
        risks = np.exp([log_adc_risk(task, *point) for point in edge[10:-10]])
        assert risks == pytest.approx(0.05, rel=0.01)
        assert np.dot(row["acb"], [197, 3]) == pytest.approx((edge @ [197, 3]).min(), rel=0.03)
        assert np.exp(log_adc_risk(task, row["alike"], row["alike"])) <= 0.05
        ratios.append(row["acb"][1] / row["acb"][0])
    assert (np.diff(ratios) > 0).all()
    assert ratios[-1] > 10 * ratios[0]


def test_pairwise_does_as_well_on_few_cards_and_far_worse_on_many(shown):
    ratios = np.array([np.divide(*(c["pulls"] for c in row["curves"])) for row in shown["savings"]])
    few, many = ratios[:, 0], ratios[:, -1]
    assert 0.8 < few.min() < 1 < few.max() < 1.3
    assert many[-1] > 10
    assert (np.diff(ratios, axis=1) > 0).all(), "it gains more with more cards"
    assert (ratios[1:, 1:] > 2).all(), "with many cards and pixels, it saves most of the pulls"


def test_acb_lies_between_the_bounds_and_all_end_up_growing_as_the_root(shown):
    pulls = np.array([curve["pulls"] for curve in shown["bounds"]["curves"]])
    assert (np.diff(pulls, axis=0) < 0).all()
    assert pulls[:, -1] / pulls[:, -2] == pytest.approx(10**0.5, rel=0.05)


def test_hindsight_takes_a_third_and_the_certifier_comes_near(shown):
    pairwise, acb, certifier, spectral = (row["pulls"] for row in shown["rivals"])
    assert spectral / acb == pytest.approx(1 / 3, abs=0.04)
    assert spectral < certifier < 1.4 * spectral < acb < pairwise
