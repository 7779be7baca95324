"""The player in headless Chromium. Frame rates are shares of an empty page's in the same run."""

import os
import time
from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.tools import report
from scripts.harness import chromium, explorer, open_run, seek

WINDOW_MS = 2000
PLAY_SECONDS = int(os.environ.get("PLAY_SECONDS", "600"))

_FRAMES = """async (ms) => {
  const start = performance.now();
  let frames = 0;
  for (; performance.now() - start < ms; frames++) await new Promise(requestAnimationFrame);
  return (1000 * frames) / (performance.now() - start);
}"""
_COUNT_DRAWINGS = """() => {
  const { prototype } = CanvasRenderingContext2D, { clearRect } = prototype;
  window.drawings = 0;
  prototype.clearRect = function (...box) { window.drawings++; clearRect.apply(this, box); };
}"""


def _page(browser: Browser) -> Page:
    return browser.new_page(viewport={"width": 1366, "height": 768})


def slowest_rate(page: Page, address: str) -> float:
    """Frames per second, in the slowest of three parts of the film."""
    open_run(page, address)
    last = int(page.get_by_role("slider", name="Step").get_attribute("max") or 0)
    rates = []
    for share in (0.01, 0.4, 0.7):
        seek(page, round(share * last))
        page.get_by_role("button", name="Play", exact=True).click()
        rates.append(float(page.evaluate(_FRAMES, WINDOW_MS)))
    return min(rates)


def drawings_while_paused(page: Page, address: str) -> int:
    open_run(page, f"{address}?step=9")
    page.wait_for_timeout(1000)
    page.evaluate(_COUNT_DRAWINGS)
    page.wait_for_timeout(WINDOW_MS)
    return int(page.evaluate("window.drawings"))


def heap_growth(page: Page, address: str) -> tuple[float, float]:
    """The heap in megabytes after a warm-up, and after playing the film again and again."""
    tools = page.context.new_cdp_session(page)

    def after_playing(seconds: float) -> float:
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            page.evaluate(
                "document.querySelector('.acb-player:not([data-moving]) .acb-primary')?.click()"
            )
            page.wait_for_timeout(500)
        tools.send("HeapProfiler.collectGarbage")
        return float(tools.send("Runtime.getHeapUsage")["usedSize"]) / 2**20

    open_run(page, address)
    return after_playing(PLAY_SECONDS / 10), after_playing(PLAY_SECONDS)


def first_picture(browser: Browser) -> float:
    """Seconds from starting the command, in a browser with nothing cached."""
    page, start = _page(browser), time.perf_counter()
    with explorer() as server:
        open_run(page, server.url)
        seconds = time.perf_counter() - start
        page.close()
    return seconds


def main() -> None:
    with chromium() as browser:
        report(
            "start-up to the first picture, seconds",
            median(first_picture(browser) for _ in range(3)),
        )
        with explorer() as server:
            page = _page(browser)
            empty = float(page.evaluate(_FRAMES, WINDOW_MS))
            for name, query, least in (
                ("N = 200", "arms=200&groups=10&dim=1000", 0.9),
                ("N = 2,000", "arms=2000&groups=10", 0.5),
                (
                    "a race at N = 200",
                    "arms=200&groups=10&dim=10&race=certify,uniform-spectral",
                    None,
                ),
            ):
                rate = slowest_rate(page, f"{server.url}?{query}")
                detail = f"{rate:.0f} and {empty:.0f} per second"
                report(f"frame rate ÷ an empty page's, {name}", rate / empty, detail, least=least)
            report("drawings while paused", drawings_while_paused(page, server.url), most=0)


def memory() -> None:
    with chromium() as browser, explorer() as server:
        before, after = heap_growth(_page(browser), f"{server.url}?arms=200&groups=10&dim=1000")
        detail = f"{before:.1f} MB, {after:.1f} MB"
        report(f"heap after {PLAY_SECONDS} s of play ÷ before", after / before, detail, most=1.1)
