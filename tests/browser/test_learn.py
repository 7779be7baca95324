"""Learn, as one file with no network."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from acb_core.cli import main
from acb_core.learn import sections
from acb_core.sizes.exact import log_adc_risk

pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    path = tmp_path_factory.mktemp("learn") / "learn.html"
    assert main(["lessons", "--out", str(path)]) == 0
    return path.as_uri()


@pytest.fixture
def page(page, address):
    page.route("http*://**", lambda route: route.abort())
    page.emulate_media(reduced_motion="reduce")
    page.goto(address)
    return page


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def section(page, name):
    return page.locator(f"section[data-part={name}]")


def test_a_whole_game_by_keys_and_then_acbs(page, serious_faults):
    deal, game = json.loads(sections.content())["game"]["deals"][0], section(page, "game")
    expect(button(page, "I am done")).to_be_disabled()
    button(page, "Card 1").focus()
    for card, picture in enumerate(deal["truth"]):
        page.keyboard.press("Space")
        page.keyboard.press("bca"[(picture + (card == 4)) % 3])
        page.keyboard.press("ArrowRight")
    expect(game).to_contain_text(re.compile(r"Card 18 has \d+ snapshots?\..*pile A: too noisy"))
    assert not serious_faults("body")
    button(page, "I am done").click()
    expect(game).to_contain_text("You got 1 card wrong")
    expect(game.locator("[data-wrong]").get_by_role("button")).to_have_accessible_name("Card 5")
    button(page, "Watch ACB play these cards").click()
    for _ in range(len(deal["moves"]) + 1):
        if "ACB got" not in game.inner_text():
            game.locator("[data-part=step]").dispatch_event("click")
    total = sum(move["snapshots"] for move in deal["moves"])
    expect(game).to_contain_text(f"ACB got every card right, with {total:,} snapshots.")
    counts = game.locator(".acb-table [data-part=count]").all_inner_texts()
    assert sum(map(int, counts)) == total
    button(page, "New cards").click()
    expect(page.get_by_label("Deal")).to_have_value("1")
    expect(game).to_contain_text("hold me")


def test_the_snapshots_have_the_stated_noise_and_are_the_same_for_everyone(page):
    first, second, picture = page.evaluate(
        """async () => {
          const { StudentGame } = await import("acb/learn/student-game.js");
          const [deal] = JSON.parse(document.getElementById("content").textContent).game.deals;
          const games = [new StudentGame(deal), new StudentGame(deal)];
          games[1].snapshot(7);
          for (const game of games) for (let i = 0; i < 400; i++) game.snapshot(2);
          const picture = games[0].pictures[deal.truth[2]];
          const shown = [games[0].averages[2], games[1].averages[2], picture];
          return shown.map(({ pixels }) => [...pixels]);
        }"""
    )
    assert first == second
    assert np.std(np.subtract(first, picture)) == pytest.approx(1 / 20, rel=0.15)


def test_a_finger_sorts_a_card_and_scrolls_past_a_chart_without_moving_it(context, address):
    phone = context.browser.new_page(viewport={"width": 390, "height": 780}, has_touch=True)
    phone.goto(address)
    box, touch = button(phone, "Card 2").bounding_box(), phone.context.new_cdp_session(phone)
    finger = {"x": box["x"] + 20, "y": box["y"] + 30}
    touch.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [finger]})
    expect(section(phone, "game")).to_contain_text(re.compile(r"Card 2 has \d\d+ snapshots"))
    picture = button(phone, "Card 2").locator("canvas").bounding_box()
    assert 0 < picture["y"] < picture["y"] + picture["height"] < box["y"], "above the finger"
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    button(phone, "Put it in pile B").tap()
    expect(button(phone, "Card 2")).to_contain_text("B")
    assert phone.evaluate("document.documentElement.scrollWidth") == 390

    chart = phone.get_by_role("application")
    chart.scroll_into_view_if_needed()
    box, before = chart.bounding_box(), phone.evaluate("scrollY")
    for step, kind in enumerate(["touchStart", *["touchMove"] * 6]):
        finger = {"x": box["x"] + 0.9 * box["width"], "y": box["y"] + 100 - 10 * step}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    phone.wait_for_function("(before) => scrollY > before", arg=before)
    expect(section(phone, "plan")).to_contain_text("3 × 60 + 197 × 60")
    phone.close()


def test_the_plain_distance_fails_until_the_noise_is_subtracted(page):
    test, threshold = section(page, "test"), page.get_by_label("Threshold")
    for _ in range(2):
        button(page, "Measure 100 times").click()
    box = threshold.bounding_box()
    threshold.click(position={"x": box["width"] * 2.8 / 11, "y": 50})
    rare = re.compile(r": [0-4](\.\d)?% of twins .* and [0-4](\.\d)?% of different")
    expect(threshold).to_have_attribute("aria-valuetext", rare)
    test.get_by_label("Pulls per card").select_option("80")
    test.get_by_label("Pixels d").fill("3")
    expect(threshold).to_have_attribute("aria-valuetext", re.compile("100% of twins"))
    expect(test).to_contain_text("6.4 in all")
    page.get_by_label("Subtract what noise adds").check()
    expect(threshold).to_have_attribute("aria-valuetext", rare)


def test_sris_choice_comes_after_the_students(page):
    search, said = section(page, "search"), []
    while "All found" not in search.inner_text():
        if said:
            button(page, "Next").click()
        expect(search).to_contain_text("What would you do?")
        button(page, "Twin: reject").click()
        expect(search).to_contain_text(re.compile("SRI (agrees|decides)"))
        said.append(search.locator("[data-part=prompt]").inner_text())
    assert all(("agrees" in each) == ("a twin of" in each) for each in said)
    assert sum("a new group" in each for each in said) == 2


def test_a_plan_is_called_safe_where_its_exact_risk_allows(page, rng):
    plans = np.exp(rng.uniform([2, 3], [7, 10], (300, 2))).round()
    said = page.evaluate(
        """async (plans) => {
          const { isSafe } = await import("acb/learn/plan.js");
          const rows = JSON.parse(document.getElementById("content").textContent).plans;
          return plans.map((plan) => isSafe(rows[3], plan));
        }""",
        plans.tolist(),
    )
    task = sections.MANY_CARDS.but(dim=sections.PLAN_DIMS[3]).task
    assert said == [log_adc_risk(task, *plan) <= np.log(0.05) for plan in plans]
    plan = section(page, "plan")
    expect(plan).to_contain_text("too risky")
    plan.locator("canvas").click(position={"x": 900, "y": 60})
    expect(plan).to_contain_text("It is safe, but costs")


def test_each_picture_fits_the_screen_with_its_controls_and_present_turns_pages(page):
    sections = page.locator(".acb-learn > section").all()[:-1]
    assert all(each.bounding_box()["height"] < 768 - 60 for each in sections)
    page.locator("[data-part=present-learn]").click()
    for each in sections:
        expect(each.locator("figure")).to_be_in_viewport(ratio=1)
        page.keyboard.press("ArrowRight")
    page.keyboard.press("Escape")
    page.get_by_role("link", name="ACB against Pairwise").click()
    expect(page.locator("dialog .acb-player")).to_have_attribute("data-kind", "race")


def test_with_scripts_off_the_words_remain_and_say_what_is_missing(context, address):
    plain = context.browser.new_page(java_script_enabled=False)
    plain.goto(address)
    expect(plain.get_by_role("heading", name="Why ACB is a good idea")).to_be_visible()
    assert plain.locator("noscript p").is_visible()
    plain.close()


def test_back_closes_a_lesson_and_not_the_file(page, address):
    lesson, dialog = page.get_by_role("link", name="ACB against Pairwise"), page.locator("dialog")
    lesson.click()
    button(page, "Close").click()
    page.wait_for_function("history.state === null")
    lesson.click()
    expect(dialog).to_be_visible()
    page.go_back()
    expect(dialog).to_be_hidden()
    assert page.url == address


def test_after_a_skip_the_truth_is_shown_in_acbs_piles(page):
    game = section(page, "game")
    button(page, "Skip to ACB").click()
    while "ACB got" not in game.inner_text():
        game.locator("[data-part=step]").dispatch_event("click")
    piles = game.locator("[data-part=piles] [data-part=count]")
    button(page, "The truth").click()
    expect(game).to_contain_text("These are the true pictures.")
    expect(piles).to_have_text(["6 cards"] * 3)
