"""Every control that our own scripts draw: none may show an error, and each must change something.

The controls are found by looking at the page, so a new one is tested without a line here.
"""

import re
from pathlib import Path

import pytest

pytestmark = pytest.mark.xdist_group("browser")

SORT_EVERY_CARD = """() => {
  for (const card of document.querySelectorAll(".acb-game > .acb-table [data-part=face]")) {
    card.click();
    card.dispatchEvent(new KeyboardEvent("keydown", { key: "a", bubbles: true }));
  }
}"""


class Visitor:
    """Operates every control of a widget, and every control that those bring to the screen."""

    def __init__(self, page, address, widget, ready, prepare="() => {}", only=""):
        """`widget` and `ready` are selectors. `prepare` is a script to run after each load.

        Only the controls whose names match the pattern `only` are operated.
        """
        self.only = re.compile(only)
        self.page, self.address, self.ready, self.prepare = page, address, ready, prepare
        self.worked, self.idle, self.disabled = set(), set(), set()
        self.history = []
        self.usable = []
        self.ways = {}
        """For each control that has been seen, the controls that lead to it."""
        page.emulate_media(reduced_motion="reduce")
        script = Path(__file__).with_name("controls.js").read_text(encoding="utf-8")
        page.add_init_script(f"{script}; window.widget = new Widget({widget!r});")
        page.add_init_script("try { sessionStorage.clear(); } catch {}")

    def start(self):
        self.history.append("(from the start)")
        self.page.goto("about:blank")
        self.page.goto(self.address)
        self.page.locator(self.ready).first.wait_for(timeout=60_000)
        self.page.evaluate(self.prepare)
        self.page.evaluate("new Promise(requestAnimationFrame)")
        self.look(way=[])

    def look(self, way):
        shown = [each for each in self.page.evaluate("widget.list()") if self.only.match(each[0])]
        self.usable = [name for name, enabled in shown if enabled]
        self.disabled.update(name for name, enabled in shown if not enabled)
        for name in self.usable:
            self.ways.setdefault(name, way)

    def operate(self, name):
        how = self.page.evaluate("(name) => widget.approach(name)", name)
        if "key" in how:
            self.page.keyboard.press(how["key"])
        else:
            self.page.mouse.click(how["x"], how["y"])
        outcome = self.page.evaluate("widget.outcome()")
        self.history.append(name)
        assert not outcome["errors"], " → ".join(self.history)
        if outcome["left"]:  # for another page, or for another kind of film
            self.page.go_back()
            self.page.locator(self.ready).first.wait_for()
        if outcome["changed"]:
            self.worked.add(name)
        self.look([*self.ways[name], name])

    def reach(self, name):
        if name not in self.usable:
            self.start()
            for step in self.ways[name]:
                self.operate(step)

    def try_out(self, name):
        """Some controls act only after a neighbour has, like Zoom out after Zoom in."""
        self.reach(name)
        at = self.usable.index(name)
        neighbours = [*self.usable[at + 1 : at + 2], *self.usable[:at][-1:]]
        self.operate(name)
        for neighbour in neighbours:
            for step in (neighbour, name):
                if name not in self.worked and step in self.usable:
                    self.operate(step)
        if name not in self.worked:
            self.idle.add(name)

    def idle_controls(self):
        """Those that never changed anything, or were never enabled."""
        self.start()
        while waiting := [name for name in self.ways if name not in self.worked | self.idle]:
            # The deepest come first, since the next click may hide them again.
            waiting.sort(key=lambda name: -len(self.ways[name]))
            if not set(waiting) & set(self.usable):
                self.page.keyboard.press("Escape")  # out of a dialog, or of Present
                self.look(way=[])
            self.try_out(next((name for name in waiting if name in self.usable), waiting[0]))
        return (self.ways.keys() | self.disabled) - self.worked


def test_the_visitor_finds_hidden_controls_idle_ones_and_errors(page, tmp_path):
    (tmp_path / "page.html").write_text(
        """<main class="acb"><details><summary>Open</summary><button>Idle</button></details>
        <label><input type="checkbox"> Only ticks itself</label><button disabled>Never</button>
        <button onclick="this.after(location.hash ? 0 / 0 : 1)">Count</button></main>"""
    )
    address = (tmp_path / "page.html").as_uri()
    idle = Visitor(page, address, "main", "main").idle_controls()
    assert idle == {"Idle", "Only ticks itself", "Never"}
    with pytest.raises(AssertionError, match="→ Count"):
        Visitor(page.context.new_page(), f"{address}#fail", "main", "main").idle_controls()


# Speed acts only while a film plays, which test_player.py checks.
def test_learn_as_a_file(page, learn_file):
    """One card stands for all. test_learn.py plays a game with each of them."""
    only = r"(?!game: Card (?!1$))"
    visitor = Visitor(page, learn_file, ".acb-learn", "[data-ready]", SORT_EVERY_CARD, only)
    assert visitor.idle_controls() == {"dialog: Speed"}
    assert {"game: done", "game: undo", "search: next", "dialog: pca"} <= visitor.worked


def test_learn_in_the_explorer(page, server):
    """The scripts are those of the file. Only these controls reach out to the page around them."""
    outward = "Two worlds|present-learn|saving: Part 2|plan: Show the formulas|try: A first run"
    visitor = Visitor(page, f"{server}learn", ".acb-learn", "[data-ready]", only=outward)
    assert not visitor.idle_controls()
    assert visitor.worked == set(outward.split("|"))
    page.evaluate(SORT_EVERY_CARD)
    page.evaluate("new Promise(requestAnimationFrame).then(() => widget.reachAll())")


@pytest.mark.parametrize(("kind", "query"), [("solo", ""), ("race", "&race=pairwise")])
def test_the_player(page, server, kind, query):
    player = f".acb-player[data-kind={kind}][data-step]"
    visitor = Visitor(page, f"{server}?arms=12&groups=4&step=9{query}", player, player)
    assert visitor.idle_controls() == {"Speed"}
    assert {"race", "play", "lane 1" if query else "Zoom out"} <= visitor.worked


def test_each_button_of_a_chart_saves_a_file(page, server):
    """A PDF needs a second browser, which is slow. test_pages.py saves one, and reads it."""
    saved = []
    page.on("download", lambda download: saved.append(download))
    address = f"{server}budgets?arms=12&trials=5&vary=gap"
    visitor = Visitor(page, address, ".acb-chart", ".acb-chart .main-svg", only="(?!.*PDF)")
    assert not visitor.idle_controls()
    visitor.worked.remove("link")
    while len(saved) < len(visitor.worked):
        page.wait_for_event("download")
    assert len({each.suggested_filename for each in saved}) == len(visitor.worked) >= 4
    assert all(each.path().stat().st_size > 100 for each in saved)
