"""Using Learn by mouse, keys and touch. Most tests open it as one file, with no network."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from acb_core.learn import cards, plans, sections
from acb_core.sizes.exact import log_adc_risk

pytestmark = pytest.mark.xdist_group("browser")

# For each page of Present: its name, the pages shown, its overflow, and its picture's end.
TURN_EVERY_PAGE = """() => {
  const sections = [...document.querySelectorAll(".acb-learn > section")];
  document.querySelector("nav a").click();
  return sections.map((each) => {
    const pictures = each.querySelectorAll(".acb-plot, [data-part=table], figure > .acb-bars");
    const found = [
      each.dataset.part,
      sections.filter((other) => other.checkVisibility()).length,
      each.scrollHeight - each.clientHeight + each.scrollWidth - each.clientWidth,
      Math.max(...[...pictures].map((picture) => picture.getBoundingClientRect().bottom)),
    ];
    each.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
    return found;
  });
}"""


@pytest.fixture
def page(page, learn_file):
    page.emulate_media(reduced_motion="reduce")
    page.goto(learn_file)
    return page


@pytest.fixture(scope="module")
def shared(context, learn_file):
    """One page for the tests that each use a section of their own, since loading it is slow."""
    opened = context.browser.new_page(
        viewport={"width": 1366, "height": 768}, reduced_motion="reduce", offline=True
    )
    faults = []
    opened.on("pageerror", faults.append)
    opened.goto(learn_file)
    yield opened
    opened.close()
    assert not faults


@pytest.fixture
def phone(context):
    opened = context.browser.new_page(
        viewport={"width": 390, "height": 780}, has_touch=True, reduced_motion="reduce"
    )
    touch = opened.context.new_cdp_session(opened)

    def finger(kind, *point):
        points = [{"x": point[0], "y": point[1]}] if point else []
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})

    opened.finger = finger
    yield opened
    opened.close()


def sort_cards(page, count=18):
    """One snapshot of each card, and then pile A."""
    button(page, "Card 1").focus()
    page.evaluate(
        """(keys) => {
          for (const key of keys) for (const kind of ["keydown", "keyup"])
            document.activeElement.dispatchEvent(new KeyboardEvent(kind, { key, bubbles: true }));
        }""",
        [" ", "a", "ArrowRight"] * count,
    )


def watch_to_the_end(page):
    steps = len(json.loads(sections.content())["game"]["deals"][0]["moves"]) + 1
    click = "(button, steps) => { for (let step = 0; step < steps; step++) button.click(); }"
    page.locator("[data-part=step]").evaluate(click, steps)
    expect(section(page, "game")).to_contain_text("ACB got")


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
    page.get_by_label("Show the formulas").first.dispatch_event("click")
    assert not serious_faults("body")
    button(page, "I am done").click()
    expect(game).to_contain_text("You got 1 card wrong")
    expect(game.locator("[data-wrong]").get_by_role("button")).to_have_accessible_name("Card 5")
    button(page, "Watch ACB play these cards").click()
    watch_to_the_end(page)
    total = sum(move["snapshots"] for move in deal["moves"])
    expect(game).to_contain_text(f"ACB got every card right, with {total:,} snapshots.")
    counts = game.locator("[data-part=table] [data-part=count]").all_inner_texts()
    assert sum(map(int, counts)) == total
    button(page, "New cards").click()
    expect(page.get_by_label("Deal")).to_have_value("1")
    expect(game).to_contain_text("hold me")


def test_the_game_opens_on_noisy_cards_and_an_example_that_grows_clear(shared):
    game = section(shared, "game")
    expect(game.locator("[data-part=table] canvas:visible")).to_have_count(18)
    expect(game.locator(".acb-example")).to_be_in_viewport(ratio=1)
    expect(game.locator("[data-part=score]")).to_have_text("Your snapshots0")
    greys = game.locator(".acb-example canvas").evaluate_all(
        """(all) => all.map((canvas) => canvas.getContext("2d").getImageData(0, 0, 16, 16))
          .map(({ data }) => [...data].filter((_, at) => at % 4 === 0))"""
    )
    names = list(cards.drawings())
    likeness = np.corrcoef(greys, cards.pixels(names))[:3, 3:]
    picture = likeness[-1].argmax()
    assert names[picture] not in json.loads(sections.content())["game"]["deals"][0]["names"]
    assert likeness[0, picture] < 0.3 < likeness[1, picture] < 0.85 < likeness[2, picture]
    button(shared, "Card 1").click()
    expect(game.locator(".acb-example")).to_be_hidden()
    expect(button(shared, "Put it in pile A")).to_be_enabled()


def test_the_snapshots_have_the_stated_noise_and_are_the_same_for_everyone(shared):
    first, second, picture = shared.evaluate(
        """async () => {
          const { StudentGame } = await import("acb/learn/student-game.js");
          const [deal] = JSON.parse(document.getElementById("content").textContent).game.deals;
          const games = [new StudentGame(deal), new StudentGame(deal)];
          games[1].takeSnapshots(7, 1);
          for (const game of games) game.takeSnapshots(2, 400);
          const picture = games[0].pictures[deal.truth[2]];
          const shown = [games[0].averages[2], games[1].averages[2], picture];
          return shown.map(({ pixels }) => [...pixels]);
        }"""
    )
    assert first == second
    assert np.std(np.subtract(first, picture)) == pytest.approx(1 / 20, rel=0.15)


def test_a_finger_sorts_a_card_and_scrolls_past_a_chart_without_moving_it(phone, learn_file):
    phone.goto(learn_file)
    box = button(phone, "Card 2").bounding_box()
    phone.finger("Start", box["x"] + 20, box["y"] + 30)
    expect(section(phone, "game")).to_contain_text(re.compile(r"Card 2 has \d\d+ snapshots"))
    picture = button(phone, "Card 2").locator("canvas").bounding_box()
    assert 0 < picture["y"] < picture["y"] + picture["height"] < box["y"], "above the finger"
    phone.finger("End")
    button(phone, "Put it in pile B").tap()
    expect(button(phone, "Card 2")).to_contain_text("B")
    assert phone.evaluate("document.documentElement.scrollWidth") == 390

    chart = section(phone, "plan").get_by_role("application")
    chart.scroll_into_view_if_needed()
    box, before = chart.bounding_box(), phone.evaluate("scrollY")
    for step, kind in enumerate(["Start", *["Move"] * 6]):
        phone.finger(kind, box["x"] + 0.9 * box["width"], box["y"] + 100 - 10 * step)
    phone.finger("End")
    phone.wait_for_function("(before) => scrollY > before", arg=before)
    expect(section(phone, "plan")).to_contain_text("3 × 60 + 197 × 60")


def test_a_held_card_under_the_menu_shows_its_picture_beside_the_finger(phone, server):
    phone.goto(f"{server}learn")
    table = section(phone, "game").locator("[data-part=table]")
    expect(table).to_contain_text("hold me", timeout=60_000)
    table.evaluate("(table) => table.scrollIntoView()")
    menu = phone.get_by_test_id("stHeader").bounding_box()["height"]
    for name in ("Card 1", "Card 5", "Card 6"):
        box = button(phone, name).bounding_box()
        phone.finger("Start", box["x"] + 30, box["y"] + 30)
        expect(button(phone, name).locator("canvas")).to_be_visible()
        x, y, width, height = button(phone, name).locator("canvas").bounding_box().values()
        phone.finger("End")
        assert y >= menu
        assert 0 <= x <= 390 - width
        assert y + height <= box["y"] or x + width <= box["x"] or x >= box["x"] + box["width"]


def test_a_point_follows_the_finger_even_if_the_chart_moves(phone, learn_file):
    phone.goto(f"{learn_file}#plan")
    chart, reading = (
        section(phone, "plan").get_by_role("application"),
        section(phone, "plan").locator("output"),
    )
    box = chart.bounding_box()
    phone.finger("Start", box["x"] + 100, box["y"] + 100)
    phone.finger("Move", box["x"] + 200, box["y"] + 100)
    expect(reading).to_contain_text("It is safe")
    said = reading.inner_text()
    assert chart.bounding_box() == box
    reading.evaluate("(sentence) => { sentence.style.paddingTop = '40px'; }")
    phone.finger("End")
    assert reading.inner_text() == said

    worlds = section(phone, "worlds")
    worlds.get_by_label("Show the formulas").tap()
    worlds.get_by_role("button", name="Pile B").last.tap()
    expect(worlds).to_contain_text(re.compile("you have [01] of 1 right"))
    worlds.get_by_role("application").tap(position={"x": 300, "y": 50})
    expect(worlds).to_contain_text("That is safe")
    expect(worlds).to_contain_text("Which pile")
    assert phone.evaluate("document.documentElement.scrollWidth") == 390


def test_the_plain_distance_fails_until_the_noise_is_subtracted(shared):
    test, threshold = section(shared, "test"), shared.get_by_label("Threshold")
    expect(shared.get_by_label("Subtract what noise adds")).to_be_visible()
    for _ in range(2):
        button(shared, "Measure 100 times").click()
    box = threshold.bounding_box()
    threshold.click(position={"x": box["width"] * 2.8 / 11, "y": 50})
    rare = re.compile(r": [0-4](\.\d)?% of twins .* and [0-4](\.\d)?% of different")
    expect(threshold).to_have_attribute("aria-valuetext", rare)
    test.get_by_label("Pulls per card").select_option("80")
    test.get_by_label("Pixels d").fill("3")
    expect(threshold).to_have_attribute("aria-valuetext", re.compile("100% of twins"))
    expect(test).to_contain_text("6.4 in all")
    shared.get_by_label("Subtract what noise adds").check()
    expect(threshold).to_have_attribute("aria-valuetext", rare)


def test_sris_choice_comes_after_the_students(shared):
    search, said = section(shared, "search"), []
    while "The search is over" not in search.inner_text():
        if said:
            button(shared, "Next").click()
        expect(search).to_contain_text("What would you do?")
        button(shared, "Twin: reject").click()
        expect(search).to_contain_text(re.compile("SRI (agrees|decides)"))
        said.append(search.locator("[data-part=prompt]").inner_text())
    assert all(("agrees" in each) == ("a twin of" in each) for each in said)
    assert sum("a new group" in each for each in said) == 2


def test_a_plan_is_called_safe_where_its_exact_risk_allows(shared, rng):
    tried = np.exp(rng.uniform([2, 3], [7, 10], (300, 2))).round()
    said = shared.evaluate(
        """async (plans) => {
          const { isSafe } = await import("acb/learn/plan.js");
          const rows = JSON.parse(document.getElementById("content").textContent).plans;
          return plans.map((plan) => isSafe(rows[3], plan));
        }""",
        tried.tolist(),
    )
    task = plans.MANY_CARDS.but(dim=plans.PLAN_DIMS[3]).task
    assert said == [log_adc_risk(task, *plan) <= np.log(0.05) for plan in tried]
    plan = section(shared, "plan")
    expect(plan).to_contain_text("too risky")
    plan.locator("canvas").click(position={"x": 900, "y": 60})
    expect(plan).to_contain_text("It is safe, but costs")


def test_the_judge_on_the_screen_is_wrong_as_often_as_is_stated(shared):
    worlds, rounds = json.loads(sections.content())["worlds"], 3000
    for card, pile in ((8, 0), (2, 3)):
        wrong = shared.evaluate(
            """async ([row, card, pile, length]) => {
              const { Round } = await import("acb/learn/worlds.js");
              const normal = (await import("acb/normals.js")).normals(0);
              const rounds = Array.from({ length }, () => new Round(row, card, pile, normal));
              return rounds.filter(({ truth, judged }) => truth !== judged).length;
            }""",
            [worlds["rows"][0], worlds["pulls"][card], worlds["pulls"][pile], rounds],
        )
        expected = rounds * worlds["rows"][0]["errors"][card][pile]
        assert wrong == pytest.approx(expected, abs=3 * expected**0.5)


def test_each_section_fits_a_laptops_screen(shared):
    parts = shared.locator(".acb-learn > section").all()[:-1]
    assert all(each.bounding_box()["height"] < 768 - 60 for each in parts)


def test_present_fills_the_screen_with_one_section_in_large_type(page):
    type_size = "(words) => parseFloat(getComputedStyle(words).fontSize)"
    words = section(page, "game").locator("> p")
    usual = {}
    for width, height in ((1920, 1080), (1024, 768)):
        page.set_viewport_size({"width": width, "height": height})
        usual[width] = words.evaluate(type_size)
    sort_cards(page)
    button(page, "I am done").click()  # the game is now at its fullest
    button(page, "Present").click()
    for width, height in ((1024, 768), (1920, 1080)):
        page.set_viewport_size({"width": width, "height": height})
        assert words.evaluate(type_size) > 1.3 * usual[width]
        for _ in ("without the formulas", "with them"):
            for name, n_shown, overflow, bottom in page.evaluate(TURN_EVERY_PAGE):
                assert (name, n_shown, overflow) == (name, 1, 0)
                assert bottom > 0.7 * height, name
            page.get_by_label("Show the formulas").first.dispatch_event("click")
    page.get_by_role("link", name="A rare group").click()
    page.locator("dialog summary", has_text="Answer").click()
    expect(button(page, "Play")).to_be_in_viewport(ratio=1)


def test_in_present_the_keys_act_only_on_the_section_that_is_shown(page):
    button(page, "Present").click()
    button(page, "Card 1").click()
    page.keyboard.press("PageDown")
    page.keyboard.press("ArrowRight")
    expect(section(page, "saving")).to_be_visible()
    slider = section(page, "saving").get_by_label("Pixels d")
    slider.press("ArrowLeft")
    expect(section(page, "saving")).to_contain_text("d = 256")
    page.get_by_role("link", name="The test").click()
    page.get_by_label("Subtract what noise adds").check()
    page.keyboard.press("ArrowRight")
    expect(section(page, "halves")).to_be_visible()
    expect(section(page, "saving")).to_contain_text("d = 256")
    expect(section(page, "game")).to_contain_text("Card 1 has 1 snapshot")

    page.get_by_role("link", name="Things to try").click()
    page.get_by_role("link", name="A first run").click()
    page.keyboard.press("PageUp")
    button(page, "Close").click()
    expect(section(page, "try")).to_be_visible()
    page.keyboard.press("PageUp")
    page.keyboard.press("Escape")
    expect(button(page, "Present")).to_be_visible()
    expect(section(page, "choice").locator("h2")).to_be_in_viewport()


def test_the_addresses_of_earlier_releases_lead_to_a_section(shared, learn_file):
    names = ("promise", "saving", "test", "search", "plan", "bounds", "try")
    for old, new in ({"rivals": "pool"} | dict(zip(names, names, strict=True))).items():
        shared.goto(f"{learn_file}#{old}")
        expect(section(shared, new)).to_have_attribute("data-current", "")
        expect(section(shared, new).locator("h2")).to_be_in_viewport()


def test_with_scripts_off_the_words_remain_and_say_what_is_missing(context, learn_file):
    plain = context.browser.new_page(java_script_enabled=False)
    plain.goto(learn_file)
    expect(plain.get_by_role("heading", name="Make each picture clear only once")).to_be_visible()
    assert plain.locator("noscript p").is_visible()
    plain.close()


def test_back_closes_a_lesson_and_not_the_file(page, learn_file):
    lesson, dialog = (
        page.get_by_role("link", name="ACB against equal pulls"),
        page.locator("dialog"),
    )
    lesson.click()
    button(page, "Close").click()
    page.wait_for_function("history.state === null")
    lesson.click()
    expect(dialog).to_be_visible()
    page.go_back()
    expect(dialog).to_be_hidden()
    assert page.url == f"{learn_file}#try"


def test_a_lessons_ring_view_can_be_left_and_does_not_carry_over(page):
    ring, plane = button(page, "Ring"), button(page, "PCA")
    page.get_by_role("link", name="A rare group").click()
    for view in (ring, plane, ring):
        view.click()
        expect(view).to_have_attribute("aria-pressed", "true")
    button(page, "Close").click()
    page.wait_for_function("history.state === null")
    page.get_by_role("link", name="A first run").click()
    expect(plane).to_have_attribute("aria-pressed", "true")


def test_a_game_can_go_on_after_a_skip_until_acb_has_shown_its_piles(page):
    game = section(page, "game")
    sort_cards(page, 2)
    button(page, "Skip to ACB").click()
    expect(button(page, "The truth")).to_be_disabled()
    button(page, "Yours").click()
    expect(game).to_contain_text("16 cards left")

    button(page, "Skip to ACB").click()
    watch_to_the_end(page)
    button(page, "The truth").click()
    expect(game).to_contain_text("These are the true pictures.")
    expect(game.locator("[data-part=piles] [data-part=count]")).to_have_text(["6 cards"] * 3)
    button(page, "Yours").click()
    expect(game).to_contain_text("This game is over")
    page.reload()
    expect(game).to_contain_text("This game is over")
    expect(button(page, "Card 3")).to_be_disabled()
    expect(button(page, "I am done")).to_be_hidden()

    page.get_by_label("Deal").select_option("1")
    page.get_by_label("Deal").select_option("0")
    sort_cards(page)
    button(page, "I am done").click()
    expect(game).to_contain_text("You had already seen the answer")


@pytest.mark.parametrize("twice", ["click", "key"])
def test_the_verdict_stays_if_i_am_done_is_pressed_twice(page, twice):
    sort_cards(page)
    done = button(page, "I am done")
    if twice == "click":
        done.dblclick(delay=80)
    else:
        done.press("Enter", delay=80)
        page.keyboard.press("Enter")
    page.evaluate("new Promise(requestAnimationFrame)")
    expect(section(page, "game")).to_contain_text("You got 12 cards wrong")
    expect(button(page, "The truth")).to_have_attribute("aria-pressed", "true")


def test_new_cards_can_be_undone_until_the_new_game_has_begun(page):
    game, undo = section(page, "game"), button(page, "Back to your last game")
    expect(undo).to_be_hidden()
    sort_cards(page, 3)
    button(page, "New cards").click()
    page.get_by_label("Deal").select_option("7")
    undo.click()
    expect(game).to_contain_text("15 cards left")
    expect(page.get_by_label("Deal")).to_have_value("0")
    button(page, "New cards").click()
    expect(undo).to_be_visible()
    button(page, "Card 1").click()
    expect(undo).to_be_hidden()


@pytest.mark.parametrize("where", ["file", "explorer"])
def test_a_reload_and_back_from_a_lesson_keep_the_game_and_the_view(page, server, where):
    if where == "explorer":
        page.goto(f"{server}learn")
    game = section(page, "game")
    page.get_by_label("Deal").select_option("4")
    sort_cards(page, 3)
    expect(game).to_contain_text("Card 4 has 0 snapshots")
    switch = section(page, "bounds").get_by_label("Show the formulas")
    switch.scroll_into_view_if_needed()
    top = switch.bounding_box()["y"]
    expect(page.locator("math:visible")).to_have_count(0)
    switch.check()
    assert switch.bounding_box()["y"] == pytest.approx(top, abs=2)
    picture = "(canvas) => canvas.toDataURL()"
    before = game.inner_text(), game.locator("canvas").first.evaluate(picture)

    def is_back_at(name):
        expect(section(page, name).locator("h2")).to_be_in_viewport()
        expect(section(page, "plan").locator("msqrt").first).to_be_visible()
        expect(game).to_contain_text("15 cards left")
        expect(page.get_by_label("Deal")).to_have_value("4")
        assert (game.inner_text(), game.locator("canvas").first.evaluate(picture)) == before

    section(page, "plan").evaluate("(plan) => plan.scrollIntoView()")
    expect(page).to_have_url(re.compile("#plan$"))
    page.reload()
    is_back_at("plan")
    page.get_by_role("link", name="A first run").click()
    expect(page.locator(".acb-player[data-step]")).to_be_visible()
    page.go_back()
    is_back_at("try")


def test_the_game_plays_in_a_browser_that_allows_no_storage(page):
    page.add_init_script(
        "Object.defineProperty(window, 'sessionStorage', {get() { throw new Error('denied'); }})"
    )
    page.reload()
    sort_cards(page, 1)
    expect(section(page, "game")).to_contain_text("17 cards left")
