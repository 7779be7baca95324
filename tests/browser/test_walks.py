"""Random walks. After each move the sidebar, the address and the result must tell one story."""

import os
import random
import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from acb_core.runs.setting import SETTINGS
from acb_core.ui.visit import Visit
from scripts.harness import open_run, seek

pytestmark = pytest.mark.xdist_group("browser")

SLIDERS = {"Arms N": "n_arms", "Groups K": "n_groups", "Dimension d": "dim", "Gap Δ": "gap"}
PAGES = {"Run": "/", "Budgets": "/budgets", "Regimes": "/regimes", "Your data": "/your_data"}
MOVES = 16


class Walker:
    """It holds what the visitor has chosen, and each entry of the browser's history."""

    def __init__(self, page, seed):
        self.page, self.random = page, random.Random(seed)
        self.history = [self.read()]

    def read(self):
        address, visit = urlsplit(self.page.url), Visit()
        visit.open_link(dict(parse_qsl(address.query)))
        return address.path, visit.setting()

    def arrive(self, path, setting):
        """Wait for the address, then hold the sidebar and the result to it."""
        for _ in range(300):
            if self.read() == (path, setting):
                break
            self.page.wait_for_timeout(50)
        assert self.read() == (path, setting)
        if path != "/your_data":
            for label, name in SLIDERS.items():
                shown = f"{getattr(setting.problem, name):,}".removesuffix(".0")
                self.expect_one(self.slider(label), f'[aria-valuetext="{shown}"]')
            seed = self.page.get_by_label("Seed", exact=True)
            self.expect_one(seed, f'[value="{setting.seed}"]')
            expect(seed).to_have_value(str(setting.seed))
        if path == "/":
            expect(self.player).to_have_attribute("data-title", setting.prepared().describe())
        if path == "/budgets":
            expect(self.page.get_by_text(f"d = {setting.problem.dim:,} now")).to_be_visible()
        if path == "/regimes":
            expect(self.page.get_by_role("combobox", name="Open a cell")).to_be_visible()
        if path == "/your_data":
            expect(self.page.get_by_text("The distance between every two items")).to_be_visible()

    def expect_one(self, control, showing):
        """The value first: until it comes, the one control on the page may be the old one."""
        expect(control.and_(self.page.locator(showing))).to_have_count(1)
        expect(control).to_have_count(1)

    def advance(self, path, setting):
        self.history.append((path, setting))
        self.arrive(path, setting)

    @property
    def player(self):
        return self.page.locator(".acb-player")

    def slider(self, label):
        return self.page.get_by_role("slider", name=label)

    def move(self):
        path, setting = self.history[-1]
        moves = [self.change_page, self.reload, *[self.back] * 2 * (len(self.history) > 1)]
        moves += [self.slide] * 2 * (path != "/your_data")
        moves += {"/": [self.draw_again], "/regimes": [self.open_cell] * 2}.get(path, [])
        move = self.random.choice(moves)
        print(move.__name__, path, setting.describe())
        move(path, setting)

    def slide(self, path, setting):
        label = self.random.choice(["Arms N", "Dimension d", "Gap Δ"])
        parameter = next(each for each in SETTINGS if each.title == label)
        now = setting.value(parameter)
        if higher := [stop for stop in parameter.stops if stop > now]:
            self.slider(label).press("ArrowRight")
            self.advance(path, setting.but(**{parameter.name: higher[0]}))

    def change_page(self, path, setting):
        name = self.random.choice([name for name in PAGES if PAGES[name] != path])
        self.page.get_by_role("link", name=name, exact=True).click()
        self.advance(PAGES[name], setting)

    def draw_again(self, path, setting):
        self.page.get_by_role("button", name="New draw").click()
        self.advance(path, setting.but(seed=setting.seed + 1))

    def open_cell(self, path, setting):
        self.page.get_by_role("combobox", name="Open a cell").fill("K = 2, d = 10")
        self.page.get_by_role("option", name="K = 2, d = 10", exact=True).click()
        self.advance("/", setting.but(n_groups=2, dim=10))

    def back(self, path, setting):
        self.history.pop()
        self.page.go_back()
        self.arrive(*self.history[-1])

    def reload(self, path, setting):
        self.page.reload()
        self.arrive(path, setting)


@pytest.mark.parametrize("seed", range(int(os.environ.get("WALKS", "1"))))
def test_the_sidebar_the_address_and_the_result_agree(page, server, seed):
    open_run(page, f"{server}?arms=8&groups=3&trials=5")
    walker = Walker(page, seed)
    for _ in range(MOVES):
        walker.move()


def test_back_never_shows_a_slider_twice(page, server):
    page.goto(f"{server}regimes?arms=10&groups=3&map=winner")  # its script runs for long
    gap = page.get_by_role("slider", name="Gap Δ")
    gap.press("ArrowRight")
    expect(page).to_have_url(re.compile(r"gap=1\.5"))
    page.evaluate("""() => {
        window.most = 0;
        new MutationObserver(() => {
            const sliders = [...document.querySelectorAll('input[aria-label="Gap Δ"]')];
            most = Math.max(most, sliders.filter((each) => each.checkVisibility()).length);
        }).observe(document, { childList: true, subtree: true });
    }""")
    page.go_back()
    expect(gap.first).to_have_attribute("aria-valuetext", "1")
    expect(page.locator(".acb-chart").first).to_contain_text("Δ = 1,")
    assert page.evaluate("most") == 1


def test_a_late_answer_after_back_adds_nothing_to_the_history(page, server):
    open_run(page, server)
    page.get_by_role("link", name="Your data", exact=True).click()
    page.wait_for_url("**/your_data*")
    page.go_back()
    page.evaluate("history.pushState({}, '', '/your_data')")  # as Streamlit does on such an answer
    assert page.evaluate("navigation.currentEntry.index") == 0


def test_a_browser_that_lags_cannot_bring_back_a_value_that_was_undone(page, server):
    """The visitor presses Back, and then a button before the answer to Back has arrived."""
    page.add_init_script("""
        window.held = null;
        window.WebSocket = class extends WebSocket {
            constructor(...given) {
                super(...given);
                this.addEventListener("message", (event) => {
                    if (!held) return;
                    event.stopImmediatePropagation();
                    held.push(() => this.dispatchEvent(new MessageEvent("message", event)));
                });
            }
        };""")
    open_run(page, f"{server}?arms=8&groups=3")
    walker = Walker(page, 0)
    path, setting = walker.read()
    walker.slider("Gap Δ").press("ArrowRight")
    walker.advance(path, setting.but(gap=1.5))
    page.evaluate("held = []")
    page.go_back()
    page.wait_for_function("held.length > 20")
    page.get_by_role("button", name="New draw").click()
    page.evaluate("const late = held; held = null; late.forEach((deliver) => deliver())")
    walker.advance(path, setting.but(seed=1))


def test_no_answer_leans_on_a_cache_that_a_slow_browser_may_have_emptied(page, server):
    frames = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda got: frames.append(got)))
    open_run(page, server)
    assert frames
    assert not any(ForwardMsg.FromString(frame).metadata.cacheable for frame in frames)


def test_the_menu_of_cells_outlives_a_change_of_grid(page, server):
    page.goto(f"{server}regimes?arms=8&groups=3")
    menu = page.get_by_role("combobox", name="Open a cell")
    before = menu.element_handle()
    page.get_by_role("slider", name="Arms N").press("ArrowRight")
    expect(page.locator(".acb-chart")).to_contain_text("N = 10")
    menu.fill("K = 5, d = 10")
    expect(page.get_by_role("option", name="K = 5, d = 10", exact=True)).to_be_visible()
    assert before.evaluate("menu => menu.isConnected")


def test_a_reload_and_a_link_keep_the_step_and_the_truth(page, server):
    open_run(page, server)
    seek(page, 9)
    page.get_by_label("Reveal true groups").check()
    expect(page).to_have_url(re.compile("step=9&reveal=1"))
    page.get_by_role("button", name="Copy link").click()
    for go in (page.reload, lambda: page.goto(page.evaluate("navigator.clipboard.readText()"))):
        go()
        expect(page.locator(".acb-player")).to_have_attribute("data-step", "9")
        expect(page.get_by_label("Reveal true groups")).to_be_checked()
