"""A server on loopback and a Chromium, for the browser tests, the benchmarks and the pictures."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@dataclass(frozen=True)
class Server:
    url: str
    pid: int


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def wait_for_port(port: int, seconds: float = 60) -> None:
    deadline = time.monotonic() + seconds
    while True:
        try:
            socket.create_connection(("127.0.0.1", port), timeout=1).close()
        except OSError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.02)
        else:
            return


@contextmanager
def explorer(
    env: Mapping[str, str] = {}, cwd: Path | None = None, command: Sequence[str] = ()
) -> Iterator[Server]:
    """Runs `acb`, or `command` with a port appended."""
    port = free_port()
    words = command or [sys.executable, "-m", "acb_core", "--no-browser", "--port"]
    # Without this filter, a server that is killed warns of its workers' locks.
    env = {**os.environ, "PYTHONWARNINGS": "ignore:resource_tracker", **env}
    with subprocess.Popen(
        [*words, str(port)], env=env, cwd=cwd, stdout=subprocess.DEVNULL
    ) as process:
        try:
            wait_for_port(port)
            yield Server(f"http://127.0.0.1:{port}/", process.pid)
        finally:
            process.kill()


def open_run(page: Page, address: str) -> Locator:
    """Go to a Run page, and return its player once it has drawn."""
    page.goto(address)
    player = page.locator(".acb-player[data-step]")
    player.wait_for(timeout=60_000)
    return player


def seek(page: Page, step: int) -> None:
    page.get_by_role("slider", name="Step").fill(str(step))
    page.locator(f'.acb-player[data-step="{step}"]:not([data-moving])').wait_for()


def system_chromium() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    """The system's Chromium, or else Playwright's own. Without either, it raises."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=system_chromium(), args=[*QUIET, *flags]
        )
        yield browser
        browser.close()
