"""A Chrome with no window and no network, in which Kaleido draws a figure."""

import asyncio
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from subprocess import Popen
from typing import Any

from choreographer.browsers import Chromium
from kaleido import Kaleido

MOST_SECONDS = 90
"""To start and to draw."""

_OFFLINE = (
    # No address resolves and no proxy is used, so no request can leave, whatever makes it.
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-proxy-server",
    # Chrome's own services do not try either. Two have no switch, and get a name that cannot exist.
    "--disable-background-networking",
    "--disable-features=NetworkTimeServiceQuerying,OptimizationHints",
    "--gaia-url=https://accounts.invalid",
    "--component-updater=url-source=https://updates.invalid",
    # The usual first page is a search engine's.
    "about:blank",
)


class _OfflineChromium(Chromium):
    def get_cli(self) -> Sequence[str]:
        return [*super().get_cli(), *_OFFLINE]


async def draw(figure: Any, options: dict[str, Any]) -> bytes:
    """The browser is closed afterwards, even if it never answered."""
    # Left to itself, Kaleido would fetch MathJax from the internet.
    browser = Kaleido(browser_cls=_OfflineChromium, mathjax=False)
    try:
        async with asyncio.timeout(MOST_SECONDS):
            await browser.open()
            return bytes(await browser.calc_fig(figure, opts=options))
    except Exception:
        if process := getattr(browser, "subprocess", None):
            _kill(process)  # `close` would ask it to end, and wait for its answer
        raise
    finally:
        await browser.close()


def _kill(process: Popen[bytes]) -> None:
    if sys.platform == "win32":
        process.kill()
    else:  # the process only starts Chrome, and leads a group that holds both
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()
