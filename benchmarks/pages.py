"""Budgets, Regimes and the certifier, side by side with a release that git unpacks."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page

from acb_core.problems.parameters import GAP
from acb_core.support.locations import APP_ROOT
from benchmarks.tools import report
from scripts.harness import chromium, explorer, open_run

RELEASE, PATIENCE_MS = "43fe60e", 40_000
ROUNDS = int(os.environ.get("ROUNDS", "3"))
ALONE = "budgets?arms=200&groups=10"
COMPARED = f"{ALONE}&compare=certify,uniform-spectral"
FINISHED = {
    "regimes?seed=0": 4,
    "regimes?arms=500&groups=20": 4,
    ALONE: 3,
    f"{ALONE}&trials=1000": None,  # every curve has as many runs as in the release
}
"""Each address, and how many times sooner it should finish."""
OPENING, SLIDER = "finished on opening: release ÷ now", "finished after a slider: release ÷ now"
FIRST = "first picture after a slider ÷ Run's"
ROUGH = "rough curves of four methods ÷ the release's ACB alone"
Tab = tuple[Page, str]
"""A page, and the address of its server."""
_NEXT_FRAME = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
_ROUGH = """() => {
  const lines = document.querySelector('.acb-chart .js-plotly-plot')?.data ?? [];
  const drawn = lines.filter((line) => /measured|hindsight/.test(line.name) && line.x.length >= 3);
  return drawn.filter((line) => line.hovertext?.length && !/^Errors/.test(line.name)).length >= 4;
}"""
_TRIALS = """from acb_core import Method, Problem, simulate
simulate(Problem(), Method("certify"), 1)
found = simulate(Problem({}), Method("certify"), {})
print(found.seconds, found.budget_mean)"""


@contextmanager
def released() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=APP_ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)


@contextmanager
def warm_page(browser: Browser, folder: Path) -> Iterator[Tab]:
    """A fresh server, which has shown a run and one small chart, and has nothing else cached."""
    with (
        explorer(cwd=folder) as server,
        browser.new_page(viewport={"width": 1366, "height": 768}) as page,
    ):
        page.set_default_timeout(PATIENCE_MS)
        open_run(page, server.url)
        page.goto(f"{server.url}budgets?arms=6&groups=2&trials=5")
        _finished(page)
        time.sleep(2)
        yield page, server.url


def _finished(page: Page) -> None:
    page.wait_for_function("/Measured [\\d,]+ runs/.test(document.body.textContent)", polling=50)


def _drawn(page: Page) -> None:
    """The work has finished, and its chart is on the screen."""
    _finished(page)
    page.wait_for_function("document.querySelector('.acb-chart .cartesianlayer')", polling=20)
    page.evaluate(_NEXT_FRAME)


def on_opening(page: Page, address: str, until: Callable[[Page], object]) -> float:
    """From when the page has its sliders. Before that, the browser loads Streamlit's own code."""
    page.goto(address)
    page.wait_for_function("document.querySelector('[data-testid=stSidebar]')", polling=20)
    start = time.perf_counter()
    until(page)
    return time.perf_counter() - start


def after_a_slider(page: Page) -> tuple[float, float]:
    """The seconds until the first new picture, and until the page is finished."""
    shown = """() => document.querySelector('.acb-player')?.dataset.title
      ?? document.querySelector(".acb-chart [data-part=settings]")
        ?.textContent.match(/Δ = [^,;]+/)?.[0]"""
    time.sleep(1)
    before, start = page.evaluate(shown), time.perf_counter()
    page.get_by_role("slider", name="Gap").press("ArrowLeft")
    page.wait_for_function(f"(old) => (({shown})() ?? old) !== old", arg=before)
    page.evaluate(_NEXT_FRAME)
    first = time.perf_counter() - start
    if not page.locator(".acb-player").count():
        _drawn(page)
    return first, time.perf_counter() - start


def certifier() -> None:
    def trials(folder: Path, problem: str, runs: int) -> list[float]:
        command = [sys.executable, "-c", _TRIALS.format(problem, runs)]
        return list(map(float, subprocess.check_output(command, cwd=folder).split()))

    with released() as old:
        for problem, runs in (("200, 10, 10", 20), ("200, 10, 1000", 20), ("2000, 10, 10", 2)):
            # Three times the usual rounds, because these ratios lie near their target.
            rounds = [
                (trials(old, problem, runs), trials(APP_ROOT, problem, runs))
                for _ in range(3 * ROUNDS)
            ]
            ratios = [before / now for (before, _), (now, _) in rounds]
            (_, old_pulls), (_, pulls) = rounds[0]
            spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
            detail = f"{old_pulls:,.0f} pulls, {pulls:,.0f} pulls; {spread}"
            what = f"the certifier at N, K, d = {problem}: release ÷ now"
            report(what, median(ratios), detail, 1.5)


def _one_round(address: str, old: Tab, new: Tab, gap: float) -> dict[str, tuple[float, float]]:
    """Pairs of times, taken straight after each other so that the machine's speed is the same."""

    def waits(tab: Tab) -> tuple[float, float, float]:
        page, url = tab
        found = on_opening(page, f"{url}{address}&gap={gap}", _drawn), *after_a_slider(page)
        page.goto("about:blank")
        return found

    (old_open, _, before), (opened, first, now) = waits(old), waits(new)
    page, url = new
    loading = on_opening(page, f"{url}{address}&gap={gap}", _drawn)
    open_run(page, f"{url}?arms=200&groups=10&gap={gap}")
    pairs = {
        OPENING: (old_open, opened),
        "the same, if nothing were left to compute": (old_open, loading),
        SLIDER: (before, now),
        FIRST: (first, after_a_slider(page)[0]),
    }
    if address == ALONE:
        compared = f"{url}{COMPARED}&gap={gap * 1.01}"
        rough = on_opening(page, compared, lambda p: p.wait_for_function(_ROUGH, polling=100))
        pairs[ROUGH] = rough, old_open
    page.goto("about:blank")
    return pairs


def main() -> None:
    # Each round has its own Δ, just above a stop of the slider, so that nothing is cached.
    gaps = [1.05 * stop for stop in GAP.stops[::-1] if stop <= 1][:ROUNDS]
    with released() as folder, chromium() as browser:
        for address, least in FINISHED.items():
            with warm_page(browser, folder) as old, warm_page(browser, APP_ROOT) as new:
                rounds = [_one_round(address, old, new, gap) for gap in gaps]
            print(f"/{address}")
            for what in rounds[0]:
                pairs = [each[what] for each in rounds]
                ratios = [top / bottom for top, bottom in pairs]
                top, bottom = map(median, zip(*pairs, strict=True))
                detail = f"{top:.2f} s, {bottom:.2f} s; {min(ratios):.2f} to {max(ratios):.2f}"
                target = least if what in (OPENING, SLIDER) else None
                report(what, median(ratios), detail, target, {FIRST: 2, ROUGH: 1}.get(what))
