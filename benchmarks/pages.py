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

from acb_core.support.locations import APP_ROOT
from benchmarks.tools import report
from scripts.harness import chromium, explorer, open_run

RELEASE, PATIENCE_MS = "43fe60e", 40_000
ROUNDS = int(os.environ.get("ROUNDS", "3"))
ALONE = "budgets?arms=200&groups=10"
COMPARED = f"{ALONE}&compare=certify,uniform-spectral"
FINISHED = {
    "regimes": 4,
    "regimes?arms=500&groups=20": 4,
    ALONE: 3,
    f"{ALONE}&trials=1000": None,  # every curve has as many runs as in the release
}
"""Each address, and how many times sooner it should finish."""
_QUIET = {"PYTHONWARNINGS": "ignore"}
"""A server that is killed would warn of its helpers' locks."""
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
def warm_page(browser: Browser, folder: Path) -> Iterator[tuple[Page, str]]:
    """A fresh server, which has shown a run and one small chart, and has nothing else cached."""
    with (
        explorer(_QUIET, folder) as server,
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


def after_a_slider(page: Page, address: str) -> tuple[float, float]:
    """Median seconds until the first new picture, and until the page is finished."""
    page.goto(address)
    shown = """() => document.querySelector('.acb-player')?.dataset.title
      ?? document.querySelector(".acb-chart [data-part=settings]")
        ?.textContent.match(/Δ = [^,;]+/)?.[0]"""
    page.wait_for_function(shown)
    finish = (lambda page: None) if page.locator(".acb-player").count() else _drawn
    finish(page)
    waits = []
    for _ in range(ROUNDS):
        time.sleep(1)
        before, start = page.evaluate(shown), time.perf_counter()
        page.get_by_role("slider", name="Gap").press("ArrowLeft")
        page.wait_for_function(f"(old) => (({shown})() ?? old) !== old", arg=before)
        page.evaluate(_NEXT_FRAME)
        first = time.perf_counter() - start
        finish(page)
        waits.append((first, time.perf_counter() - start))
    first, whole = map(median, zip(*waits, strict=True))
    return first, whole


def certifier() -> None:
    def trials(folder: Path, problem: str, runs: int) -> list[float]:
        command = [sys.executable, "-c", _TRIALS.format(problem, runs)]
        return list(map(float, subprocess.check_output(command, cwd=folder).split()))

    with released() as old:
        for problem, runs in (("200, 10, 10", 20), ("200, 10, 1000", 20), ("2000, 10, 10", 2)):
            rounds = [
                [*trials(old, problem, runs), *trials(APP_ROOT, problem, runs)]
                for _ in range(ROUNDS)
            ]
            before, old_pulls, now, pulls = map(median, zip(*rounds, strict=True))
            detail = f"{old_pulls:,.0f} pulls, {pulls:,.0f} pulls"
            report(
                f"the certifier at N, K, d = {problem}: release ÷ now", before / now, detail, 1.5
            )


def main() -> None:
    def waits(folder: Path, address: str) -> tuple[float, ...]:
        """On opening; on opening again, with nothing left to compute; and after a slider."""
        with warm_page(browser, folder) as (page, url):
            opened = [on_opening(page, url + address, _drawn) for _ in range(2)]
            return *opened, *after_a_slider(page, url + address)

    with released() as old, chromium() as browser:
        with warm_page(browser, old) as (page, url):
            old_run, _ = after_a_slider(page, f"{url}?arms=200&groups=10&dim=1000")
        with warm_page(browser, APP_ROOT) as (page, url):
            run, _ = after_a_slider(page, f"{url}?arms=200&groups=10&dim=1000")
            report("Run after a slider ÷ the release's", run / old_run, f"{run:.2f} s")
            run, _ = after_a_slider(page, f"{url}?arms=200&groups=10")
            rough = on_opening(
                page, url + COMPARED, lambda p: p.wait_for_function(_ROUGH, polling=100)
            )
        for address, least in FINISHED.items():
            (old_open, _, _, before), (opened, reopened, first, now) = (
                waits(old, address),
                waits(APP_ROOT, address),
            )
            print(f"/{address}")
            report(
                "finished on opening: release ÷ now",
                old_open / opened,
                f"{old_open:.1f} s, {opened:.1f} s, of which {reopened:.1f} s is loading",
                least,
            )
            report(
                "finished after a slider: release ÷ now",
                before / now,
                f"{before:.1f} s, {now:.1f} s",
                least,
            )
            report(
                "first picture after a slider ÷ Run's",
                first / run,
                f"{first:.2f} s, {run:.2f} s",
                most=2,
            )
            if address == ALONE:
                what = "rough curves of four methods ÷ the release's ACB alone"
                report(what, rough / old_open, f"{rough:.1f} s", most=1)
