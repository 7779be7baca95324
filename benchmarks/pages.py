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

RELEASE, PATIENCE_MS = "43fe60e", 120_000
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
_DRAWN = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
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


def wait(browser: Browser, folder: Path, address: str, until: Callable[[Page], object]) -> float:
    """From when the page has its sliders. Before that, the browser loads Streamlit's own code."""
    with warm_page(browser, folder) as (page, url):
        page.goto(url + address)
        page.wait_for_function("document.querySelector('[data-testid=stSidebar]')", polling=20)
        start = time.perf_counter()
        until(page)
        return time.perf_counter() - start


def after_a_slider(page: Page, address: str) -> float:
    page.goto(f"{address}?arms=200&groups=10")
    shown = """() => document.querySelector('.acb-player')?.dataset.title
      ?? document.querySelector('.acb-chart [data-part=settings]')?.textContent"""
    page.wait_for_function(shown)
    waits = []
    for _ in range(5):
        if address.endswith("s"):
            _finished(page)
        time.sleep(1)
        before, start = page.evaluate(shown), time.perf_counter()
        page.get_by_role("slider", name="Gap").press("ArrowRight")
        page.wait_for_function(f"(old) => ({shown})() !== old", arg=before)
        page.evaluate(_DRAWN)
        waits.append(time.perf_counter() - start)
    return median(waits)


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
    with released() as old, chromium() as browser:
        before = {}
        for address, least in FINISHED.items():
            rounds = [
                [wait(browser, folder, address, _finished) for folder in (old, APP_ROOT)]
                for _ in range(ROUNDS)
            ]
            before[address], now = map(median, zip(*rounds, strict=True))
            detail = f"{before[address]:.1f} s, {now:.1f} s"
            report(f"/{address}: release ÷ now", before[address] / now, detail, least=least)
        rough = wait(
            browser, APP_ROOT, COMPARED, lambda page: page.wait_for_function(_ROUGH, polling=100)
        )
        what = "rough curves of four methods ÷ the release's ACB alone"
        report(what, rough / before[ALONE], f"{rough:.1f} s", most=1)
        with warm_page(browser, APP_ROOT) as (page, url):
            run = after_a_slider(page, url)
            for name in ("budgets", "regimes"):
                own = after_a_slider(page, url + name)
                detail = f"{own:.2f} s, {run:.2f} s"
                report(f"slider to picture: /{name} ÷ Run", own / run, detail, most=2)
