"""Each claim of assets/learn.html, on the numbers that its picture draws."""

import json
import re
from base64 import b64decode
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist
from scipy.special import stdtr

from acb_core.experiments.computation_gap.curves import problem_of, shipped
from acb_core.experiments.summary import binomial_interval
from acb_core.learn import cards, halves, plans, pooling, savings, sections
from acb_core.player.standalone import asset
from acb_core.sizes.exact import log_adc_risk, plan, predicted_budget
from acb_core.ui.choices import read_link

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
        task, edge = plans.MANY_CARDS.but(dim=row["stop"]).task, np.array(row["edge"])
        risks = np.exp([log_adc_risk(task, *point) for point in edge[10:-10]])
        assert risks == pytest.approx(0.05, rel=0.01)
        assert np.dot(row["acb"], [197, 3]) == pytest.approx((edge @ [197, 3]).min(), rel=0.03)
        assert np.exp(log_adc_risk(task, row["alike"], row["alike"])) <= 0.05
        ratios.append(row["acb"][1] / row["acb"][0])
    assert (np.diff(ratios) > 0).all()
    assert ratios[-1] > 10 * ratios[0]


def test_pairwise_is_wasteful_on_many_cards_and_both_other_ways_are_good(shown):
    pulls = np.array([[curve["pulls"] for curve in row["curves"]] for row in shown["saving"]])
    pairwise, even, acb = pulls.transpose(1, 0, 2)
    assert (np.diff(pairwise / acb, axis=1) > 0).all()
    assert (pairwise[1:, 1:] > 2 * np.maximum(even, acb)[1:, 1:]).all()
    assert 0.5 < (even / acb).min() < 1 < (even / acb).max() < 2


def test_the_saved_pulls_are_those_of_todays_methods():
    assert savings.saved()["cards"][1][0] == pytest.approx(savings.measure(cards.CARDS), rel=0.02)


def test_part_1_is_short_has_no_formula_and_ends():
    first, _ = asset("learn.html").split('<section data-part="test"')
    paragraphs = re.findall(r"^    <p\b.*?</p>", first, re.DOTALL | re.MULTILINE)
    words = re.sub(r"<.*?>", "", " ".join(paragraphs))
    assert len(words.split()) <= 209
    assert not set(words) & set("=√²×")
    assert "End of Part 1" in paragraphs[-1]
    with_formulas = re.findall(r'data-of="(\w+)"', asset("learn-formulas.html"))
    assert not {"game", "promise", "saving"} & set(with_formulas)


def test_only_two_halves_stay_centred_whatever_the_noise(shown, rng):
    for row in shown["halves"]["rows"]:
        sigma, (subtracting, split) = row["stop"], row["tests"]
        noise = rng.normal(0, sigma * (4 / halves.PULLS) ** 0.5, (2, 1500, 256))
        for kind, gap in enumerate((0, 2)):
            first, second = noise + gap / 16
            plain = np.sum((first + second) ** 2, axis=1) / 4 - shown["halves"]["subtracted"]
            for test, scores in ((subtracting, plain), (split, np.sum(first * second, axis=1))):
                wrong = np.mean((scores > shown["halves"]["threshold"]) != kind)
                assert test["mistakes"][kind] == pytest.approx(wrong, abs=0.04)
            assert moments(split["laws"][kind])[0] == pytest.approx(gap**2, abs=0.02)
    worst = {
        row["stop"]: [max(test["mistakes"]) for test in row["tests"]]
        for row in shown["halves"]["rows"]
    }
    assert max(worst[1]) < 0.01
    assert worst[1.5][1] < 0.05 < 0.95 < worst[1.5][0]


def test_no_rule_beats_the_judge(rng):
    """The likelihood of each world comes from the joint normal law of a pixel's three means."""
    task, rounds = plans.MANY_CARDS.but(dim=64).task, 6000
    noise = np.array([1 / 50, 1 / 2, 1 / 2])
    laws = [np.outer(signs, signs) / 64 + np.diag(noise) for signs in ([1, 1, -1], [-1, 1, -1])]
    means = rng.multivariate_normal(np.zeros(3), laws[0], (rounds, 64))
    first, second = (np.sum(means @ np.linalg.inv(law) * means, axis=(1, 2)) for law in laws)
    card, own, other = means.transpose(2, 0, 1)
    judged_wrongly = np.sum(card * (own - other), axis=1) < 0
    assert np.array_equal(judged_wrongly, first > second)
    assert judged_wrongly.mean() == pytest.approx(plans.judge_error(task, 50, 2), abs=0.015)


def test_the_judges_edge_needs_a_product_of_about_d_and_lies_under_adcs(shown):
    products = []
    for row in shown["worlds"]["rows"]:
        task, edge = plans.MANY_CARDS.but(dim=row["dim"]).task, np.array(row["edge"])
        errors = [plans.judge_error(task, *plan) for plan in edge]
        assert errors == pytest.approx([0.1 / 200] * len(edge), rel=0.01)
        assert all(plans.judge_error(task, *plan) < 0.1 / 200 for plan in row["adc_edge"])
        products.append(edge.prod(axis=1).min() / row["dim"])

        card, pile = edge[20]
        printed = 16 * card * pile / (8 * row["dim"] + 8 * (card + 2 * pile))
        assert stdtr(row["dim"], -(printed**0.5)) == pytest.approx(errors[20])
    assert 1 < min(products) < max(products) < 3 * min(products)


def test_acbs_plan_gives_a_card_and_a_picture_their_shares_of_the_pulls(shown):
    card, picture = shown["plans"][-1]["acb"]
    total = 197 * card + 3 * picture
    assert [card / (total / 200), picture / (total / 3)] == pytest.approx([0.5, 0.5], abs=0.1)


def test_acb_lies_between_the_bounds_and_all_end_up_growing_as_the_root(shown):
    pulls = np.array([curve["pulls"] for curve in shown["bounds"]["curves"]])
    assert (np.diff(pulls, axis=0) < 0).all()
    assert pulls[:, -1] / pulls[:, -2] == pytest.approx(10**0.5, rel=0.05)


def test_the_band_opens_with_many_pictures_while_acb_and_the_data_keep_their_rate(shown):
    pool = shown["pool"]
    drawn = np.divide([curve["pulls"] for curve in pool["curves"]], pool["divisors"])
    acb, spectral, gibbs, told, lower = drawn
    assert (lower < told).all()
    assert (told <= drawn[:3]).all()
    assert max(spectral[0], gibbs[0]) < 1.12 * told[0] < acb[0]
    growth = [each[-1] / each[0] for each in (told, acb, spectral)]
    assert max(growth[:2]) < 1.6 < growth[2]
    evidence = re.findall(r"in (\d+) of \d+ games. In (\d+)", " ".join(pool["readings"]))
    assert evidence
    assert all(failed == better for failed, better in evidence), "the data hold the answer"


def test_the_sentences_on_pooling_follow_the_measurements():
    inside = {"draws": 4, "found_right": 1, "truth_fits_better": 2}
    rows = [
        {"groups": 5, "pulls": {"told": 100, "spectral": 100, "gibbs": 110, "acb": 300}},
        {"groups": 80, "pulls": {"told": 100, "spectral": 400, "gibbs": 100, "acb": 310}},
        {"groups": 640, "pulls": {"told": 100, "gibbs": 500, "acb": 400}},
    ]
    looked = [{}, {"spectral": inside}, {"gibbs": inside}]
    rows = [row | {"inside": each} for row, each in zip(rows, looked, strict=True)]
    report = shipped() | {"rows": rows}

    def numbers(text):
        return [float(each) for each in re.findall(r"\d+(?:\.\d+)?", text)]

    few, more, most = pooling.content(report)["readings"]
    assert "no band" in few
    assert numbers(more) == [80, 3.1, 4, 1, 3, 4, 2]
    assert "spectral clustering failed" in more
    assert "Gibbs has no band" in more
    assert "spectral" not in most
    assert "no band" not in most
    assert "predicted" in pooling.setting(report)
    assert numbers(pooling.conclusion(report)) == [3, 5, 0.8, 640, 640]
    assert "not seen ACB overtake" in pooling.conclusion(report | {"rows": rows[:2]})


def test_the_search_costs_more_for_each_picture_as_the_pictures_grow_in_number():
    groups, costs = np.array([5, 40, 320]), []
    for n_groups in groups.tolist():
        task = problem_of(shipped(), n_groups).task
        sizes = plan(task)
        costs.append(predicted_budget(task, sizes) - sizes.adc.cost(task.n_arms, n_groups))
    steps = np.diff(costs / groups)
    assert 0 < steps[0] / 2 < steps[1] < 2 * steps[0], "equal ratios of K add about equal amounts"


def test_with_few_pictures_pooling_keeps_the_promise_more_cheaply_than_acb(shown):
    pairwise, acb, even, certifier = (row["pulls"] for row in shown["choice"])
    assert certifier < even < acb < pairwise


def test_the_explorer_accepts_the_link_of_each_lesson(shown):
    for lesson in shown["lessons"]:
        _, fault = read_link(dict(parse_qsl(urlsplit(lesson["link"]).query)))
        assert not fault
