"""A real server and a real Chromium. Without a browser these tests fail; they never skip."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from acb_core.cli import main
from scripts.harness import chromium, explorer

expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def server():
    with explorer() as started:
        yield started.url


@pytest.fixture(scope="package")
def learn_file(tmp_path_factory):
    """The address of Learn as one file."""
    path = tmp_path_factory.mktemp("learn") / "learn.html"
    assert main(["lessons", "--out", str(path)]) == 0
    return path.as_uri()


@pytest.fixture(scope="package")
def context(server):
    """Shared for its cache. Each page is still a session of its own."""
    with chromium("--process-per-site") as browser:
        shared = browser.new_context(
            viewport={"width": 1366, "height": 768},
            permissions=["clipboard-read", "clipboard-write"],
        )
        # This tab keeps one renderer alive, so Streamlit's scripts are compiled only once.
        shared.new_page().goto(f"{server}_stcore/health")
        yield shared


@pytest.fixture
def page(context):
    """No test may raise a script error or ask for anything beyond loopback."""
    opened, faults = context.new_page(), []

    def check(address):
        if not address.startswith(
            ("http://127.0.0.1:", "ws://127.0.0.1:", "data:", "blob:", "file:")
        ):
            faults.append(address)

    opened.on("request", lambda request: check(request.url))
    opened.on("websocket", lambda socket: check(socket.url))
    opened.on("pageerror", faults.append)
    yield opened
    for each in context.pages[1:]:
        each.close()
    assert not faults


@pytest.fixture
def serious_faults(page):
    """What axe finds serious or critical in a part of the page."""

    def scan(selector):
        found = Axe().run(page, context=selector).response["violations"]
        return [
            (fault["id"], [node["html"][:120] for node in fault["nodes"]])
            for fault in found
            if fault["impact"] in ("serious", "critical")
        ]

    return scan
