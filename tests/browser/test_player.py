import re
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

from acb_core import Method, Problem, run
from acb_core.cli import main
from acb_core.player.race import race
from acb_core.player.standalone import standalone_html
from acb_core.runs.setting import Setting
from scripts.harness import open_run, seek

pytestmark = pytest.mark.xdist_group("browser")

DATA = Path(__file__).parents[1] / "data"
SCREEN = """() => JSON.stringify([
  [...document.querySelectorAll("canvas:not(.acb-ghost)")]
    .map((canvas) => canvas.checkVisibility() && canvas.toDataURL()),
  document.querySelector(".acb-narration").textContent,
])"""


PLAY_TO_THE_END = """async (ms) => {
  const realFrame = requestAnimationFrame.bind(window), due = [], looks = [];
  let now = performance.now();
  performance.now = () => now;
  window.requestAnimationFrame = (paint) => due.push(paint);
  await new Promise(realFrame);
  document.querySelector("[data-part=play]").click();
  while (document.querySelector("[data-playing]") && looks.length < 5000) {
    now += ms;
    for (const paint of due.splice(0)) paint();
    looks.push(look());
  }
  return looks;
}"""


def play_to_the_end(page, frame_ms, look):
    """Play on a false clock, which only this page has. Returns what `look` gives in each frame."""
    page.evaluate(f"() => {{ window.look = {look}; }}")
    return page.evaluate(PLAY_TO_THE_END, frame_ms)


def screen(page):
    """A new caption can change the height of a canvas, which is drawn again one frame later."""
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate(SCREEN)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def at_step(page, step):
    page.locator(f'.acb-player[data-step="{step}"]:not([data-moving])').wait_for()


def narration(page):
    return page.locator(".acb-player").get_by_role("status")


def to_the_end(page):
    seek(page, int(page.get_by_role("slider", name="Step").get_attribute("max")))


@pytest.fixture
def saved_page(page, tmp_path):
    """Opens what `acb run --out` writes, with no network. It is quicker than a server, too."""

    def open_it(flags="", place="step=0"):
        assert main(["run", *flags.split(), "--out", str(tmp_path / "run.html")]) == 0
        return open_run(page, f"{(tmp_path / 'run.html').as_uri()}#{place}")

    page.route("http*://**", lambda route: route.abort())
    return open_it


def test_it_plays_on_opening_in_full_view_and_with_no_help_from_the_server(
    page, server, serious_faults
):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    player = open_run(page, server)
    expect(player).to_have_attribute("data-step", re.compile("[1-9]"))
    for part in [*page.locator(".acb-solo canvas").all(), narration(page), button(page, "Pause")]:
        expect(part).to_be_in_viewport(ratio=1)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    sent.clear()
    page.get_by_label("Speed").select_option("20")
    expect(narration(page)).to_have_text(
        f"Done: every arm is in its true group, after {run(Problem()).budget:,} pulls."
    )
    assert not sent
    assert not serious_faults(".acb-player")


def test_while_it_plays_each_sentence_stays_and_follows_its_evidence(page, saved_page):
    saved_page("--arms 12 --groups 3")
    seen = play_to_the_end(  # every fifth of a second: the sentence, its numbers, and the pulls
        page,
        200,
        """() => ["text", "detail", "budget"].map(
          (name) => document.querySelector(`[data-part=${name}]`).textContent)""",
    )
    assert "Done" in seen[-1][0]
    spells = [(text, list(looks)) for text, looks in groupby(seen[:-1], lambda look: look[0])]
    assert sum(not text.startswith("Phase") for text, _ in spells) >= 5
    for text, looks in spells:
        assert len(text.split()) <= 16
        assert len(looks) >= 11, text
        assert not any(detail for _, detail, _ in looks)
        assert text.startswith("Phase") or len({pulls for *_, pulls in looks}) == 1


def test_a_race_counts_as_wrong_the_very_arms_that_it_rings(page, tmp_path):
    found = race(
        Setting(Problem(told_gap=2.5), Method()), [Method("uniform", clusterer="spectral")]
    )
    (tmp_path / "race.html").write_text(standalone_html(found), encoding="utf-8")
    open_run(page, f"{(tmp_path / 'race.html').as_uri()}#step=0")
    page.evaluate(
        """() => {
          const drawing = CanvasRenderingContext2D.prototype, { stroke, clearRect } = drawing;
          drawing.clearRect = function (...box) {
            this.canvas.redRings = 0;
            clearRect.apply(this, box);
          };
          drawing.stroke = function () {
            if (this.strokeStyle === "#e5352b") this.canvas.redRings++;
            stroke.call(this);
          };
        }"""
    )
    page.get_by_label("Speed").select_option("5")
    frames = play_to_the_end(
        page,
        16,
        """() => [...document.querySelectorAll("[data-part=lane-map]")].map(
          (map) => [map.redRings, parseInt(map.nextElementSibling.textContent) || 0])""",
    )
    looks = [lane for frame in frames for lane in frame]
    assert all(rings == said for rings, said in looks)
    assert any(rings for rings, _ in looks)


def test_a_races_headline_never_goes_back(page, tmp_path):
    found = race(Setting(Problem(12, 3), Method()), [Method("certify"), Method("pairwise")])
    (tmp_path / "race.html").write_text(standalone_html(found), encoding="utf-8")
    open_run(page, f"{(tmp_path / 'race.html').as_uri()}#step=0")
    seen = play_to_the_end(page, 90, '() => document.querySelector("[data-part=text]").textContent')
    assert [text for text, _ in groupby(seen)] == [cue.text for cue in found.steps if cue.landmark]


def test_the_run_page_says_what_the_problem_is_and_offers_the_game(page, server):
    expect(open_run(page, f"{server}?arms=21&groups=3&step=0")).to_contain_text("Sort 21 items")
    page.get_by_role("button", name="Play it as a card game").click()
    expect(button(page, "Card 1")).to_be_in_viewport(ratio=1)


def test_buttons_and_keys(page, server):
    open_run(page, f"{server}?step=0")
    button(page, "Step forward").click()
    page.keyboard.press("ArrowRight")
    at_step(page, 2)
    expect(page.locator("[data-part=detail]")).to_contain_text("threshold")
    expect(page.locator(".acb-code summary")).to_contain_text(re.compile("stage|reject"))
    page.keyboard.press("ArrowLeft")
    button(page, "Step back").click()
    at_step(page, 0)
    button(page, "Next accept").click()
    page.keyboard.press("Shift+ArrowRight")
    expect(narration(page)).to_contain_text("accepted")
    button(page, "Next reject").click()
    expect(narration(page)).to_contain_text("drawn again")
    button(page, "Next reject").click()
    expect(narration(page)).to_contain_text("so it is rejected")
    page.keyboard.press("Space")
    button(page, "Pause").click()
    expect(button(page, "Play")).to_be_visible()
    size = "e => parseFloat(getComputedStyle(e).fontSize)"
    usual = narration(page).evaluate(size)
    button(page, "Present").click()
    expect(button(page, "Present")).to_have_attribute("aria-pressed", "true")
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    assert narration(page).evaluate(size) > 1.15 * usual
    page.keyboard.press("Escape")
    expect(button(page, "Present")).to_have_attribute("aria-pressed", "false")


@pytest.mark.parametrize("algorithm", ["acb", "acb-star", "certify", "boc", "uniform", "pairwise"])
def test_a_step_looks_the_same_by_playing_stepping_back_or_scrubbing(page, saved_page, algorithm):
    saved_page(f"--algorithm {algorithm}", "step=5")
    blank = screen(page)
    page.get_by_label("Speed").select_option("5")
    button(page, "Play").click()
    page.wait_for_function(
        """() => document.querySelector(".acb-player").dataset.step >= 7
          && !document.querySelector("[data-part=play]").click()"""
    )
    step = int(page.get_by_role("slider", name="Step").input_value())
    at_step(page, step)
    played = screen(page)
    assert played != blank
    seek(page, step + 1)
    button(page, "Step back").click()
    at_step(page, step)
    assert screen(page) == played
    to_the_end(page)
    seek(page, step)
    assert screen(page) == played


def test_the_small_dots_have_the_distribution_of_single_pulls(page, saved_page):
    """If the batch's mean is itself random, the dots must be independent N(μ, σ²)."""
    saved_page()
    found = page.evaluate(
        """async (means) => {
          const { samplePulls } = await import("acb/film/single-pulls.js");
          return means.map((x, seed) => {
            const [before, after] = [{ x: 0, y: 0, pulls: 0 }, { x, y: 0, pulls: 6 }];
            const { points, path } = samplePulls(before, after, { sigma: 2 }, seed, 3);
            return [...points.map(([at]) => at), path.at(-1)[0] - x];
          });
        }""",
        np.random.default_rng(0).normal(0, 2 / 6**0.5, 4000).tolist(),
    )
    *dots, miss = np.transpose(found)
    assert np.cov(dots) == pytest.approx(4 * np.eye(3), abs=0.3)
    assert miss == pytest.approx(0, abs=1e-9)


def test_an_arm_can_be_asked_about_and_the_views_differ(page, saved_page):
    saved_page("--arms 200 --groups 10 --dim 1000", "step=9999")
    canvas = page.locator("[data-part=map]")
    canvas.press("ArrowDown")
    expect(page.locator(".acb-tip")).to_contain_text(re.compile(r"Arm 0: .*\d+ pulls"))
    screens = {screen(page)}
    for name in ("See them apart", "Zoom in"):
        button(page, name).click()
        page.wait_for_function(f"(seen) => !seen.includes(({SCREEN})())", arg=list(screens))
        page.locator(".acb-player:not([data-moving])").wait_for()
        screens.add(screen(page))
    expect(page.get_by_text("Not a projection")).to_be_visible()


def test_a_pinch_zooms_the_map_and_not_the_page(page, saved_page):
    player = saved_page()
    box, touch = page.locator("[data-part=map]").bounding_box(), page.context.new_cdp_session(page)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    touch.send("Emulation.setTouchEmulationEnabled", {"enabled": True, "maxTouchPoints": 2})
    for kind, apart in (("touchStart", 30), ("touchMove", 60), ("touchMove", 120)):
        fingers = [{"x": x + side * apart, "y": y, "id": side + 1} for side in (-1, 1)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    expect(player).to_have_class(re.compile("acb-zoomed"))
    assert page.evaluate("visualViewport.scale") == 1


def test_it_plays_at_a_speed_that_the_browser_has_restored(page, saved_page, tmp_path):
    saved_page()
    restored = (tmp_path / "run.html").read_text().replace('value="20"', 'value="20" selected')
    (tmp_path / "restored.html").write_text(restored)
    open_run(page, (tmp_path / "restored.html").as_uri())
    expect(narration(page)).to_contain_text("Done")  # at 1× it would outlast the wait


def test_reduced_motion_opens_on_the_finished_run(page, saved_page):
    page.emulate_media(reduced_motion="reduce")
    saved_page(place="")
    expect(narration(page)).to_contain_text("Done")


def test_revealing_the_truth_marks_the_mistakes(page, saved_page):
    saved_page("--told-gap 4", "step=9999")
    expect(page.get_by_text("rejected by mistake")).to_be_hidden()
    page.get_by_label("Reveal true groups").check()
    expect(page.get_by_text("rejected by mistake")).to_be_visible()


def test_the_legend_names_the_marks_of_this_step(page, saved_page):
    legend = page.locator("[data-part=map-key]")
    saved_page("--delta 0.5 --seed 43", "step=85&reveal=1")  # an early rejection was wrong too
    expect(legend).to_contain_text("in a wrong group")
    expect(legend).not_to_contain_text(re.compile("rejected by mistake|no group yet"))
    page.goto("about:blank")
    saved_page("--algorithm discover --dim 2", "step=1")
    expect(legend).to_contain_text("no group yet")


def test_a_slider_keeps_the_phase_and_says_what_changed(page, server):
    player = open_run(page, f"{server}?seed=4&step=45")
    page.get_by_role("slider", name="Dimension d").press("ArrowRight")
    expect(player).to_have_attribute("data-title", re.compile("d = 100,.*seed 4"))
    expect(player).to_contain_text(re.compile("d 50 → 100: .* pulls"))
    expect(narration(page)).to_contain_text("joins")
    expect(button(page, "Play")).to_be_visible()


def test_a_race_is_one_click_and_goes_into_a_link(page, server, serious_faults):
    open_run(page, f"{server}?step=0")
    button(page, "Race").click()
    expect(page.locator(".acb-player")).to_have_attribute("data-title", re.compile("Even pulls"))
    to_the_end(page)
    expect(narration(page)).to_contain_text(re.compile(r"Even pulls needs \d+% of .* ACB"))
    canvas = page.locator("[data-part=lane-map]").first
    usual = canvas.bounding_box()["height"]
    button(page, "Present").click()
    page.wait_for_function(
        "([map, usual]) => map.clientHeight > usual", arg=[canvas.element_handle(), usual]
    )
    page.keyboard.press("Escape")
    page.wait_for_function(  # until the map has been drawn again at its usual size
        "([map, usual]) => Math.abs(map.height - usual) < 1", arg=[canvas.element_handle(), usual]
    )
    before = screen(page)
    button(page, "Copy link").click()
    open_run(page, page.evaluate("navigator.clipboard.readText()"))
    assert screen(page) == before
    assert not serious_faults(".acb-player")


def test_downloads_and_runs_of_every_format_open_again(page, server, tmp_path):
    player = open_run(page, f"{server}?arms=15&seed=9&step=0")
    for kind in ("HTML", "JSON"):
        with page.expect_download() as download:
            page.get_by_role("button", name=f"Download as {kind}").click()
        download.value.save_as(tmp_path / f"run.{kind.lower()}")
    for path in [*sorted(DATA.glob("r*-v*.json")), tmp_path / "run.json"]:
        page.locator("input[type=file]").set_input_files(path)
        title = re.search('"title":"(.*?)"', path.read_text(encoding="utf-8"))[1]
        expect(player).to_have_attribute("data-title", title)
        seek(page, 2)
        to_the_end(page)
    page.locator("input[type=file]").set_input_files(DATA / "release-28f061f.json")
    expect(page.get_by_role("alert")).to_contain_text("not a saved run")
    page.get_by_test_id("stFileUploader").scroll_into_view_if_needed()
    expect(page.get_by_role("alert")).to_be_in_viewport(ratio=1)
    expect(open_run(page, (tmp_path / "run.html").as_uri())).to_have_attribute("data-title", title)
