"""Kaleido finds its browser through BROWSER_PATH, so each test puts a script there."""

import re
import select
import socket
from urllib.parse import urlsplit

import pytest
from plotly.graph_objects import Figure, Scatter

from acb_core import InputError, save_figure
from acb_core.plots import browser


@pytest.fixture
def as_browser(monkeypatch, tmp_path):
    def install(script):
        path = tmp_path / "chrome"
        path.write_text(script)
        path.chmod(0o755)
        monkeypatch.setenv("BROWSER_PATH", str(path))

    return install


def test_saving_a_pdf_makes_no_request(as_browser, monkeypatch, tmp_path):
    real, log = browser.Chromium.find_browser(skip_local=False), tmp_path / "net.json"
    # The product's own rule replaces this one. Without it, this one keeps the test on loopback.
    fence = '--host-resolver-rules="MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"'
    as_browser(f'#!/bin/sh\nexec "{real}" {fence} --log-net-log="{log}" "$@"\n')
    with socket.create_server(("127.0.0.1", 0)) as listener:
        ours = f"http://127.0.0.1:{listener.getsockname()[1]}"
        monkeypatch.setenv("all_proxy", ours)
        figure = Figure(Scatter(x=[1], y=[1]))
        figure.add_layout_image(source=f"{ours}/logo.png", sizex=1, sizey=1)
        save_figure(figure, tmp_path / "figure.pdf")
        assert not select.select([listener], [], [], 0)[0], "neither as a server nor as a proxy"
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")
    hosts = {urlsplit(url).hostname for url in re.findall(r'"url":"(http[^"]+)', log.read_text())}
    assert {host for host in hosts if not host.endswith(".invalid")} == {"127.0.0.1"}


@pytest.mark.parametrize("script", ["#!/bin/sh\nexit 1", "#!/bin/sh\nexec sleep 99"])
def test_a_browser_that_does_not_start_gets_one_sentence(script, as_browser, monkeypatch, tmp_path):
    as_browser(script)
    monkeypatch.setattr(browser, "MOST_SECONDS", 0.5)
    with pytest.raises(InputError, match="did not start or did not answer"):
        save_figure(Figure(), tmp_path / "figure.pdf")
    assert not (tmp_path / "figure.pdf").exists()


def test_a_missing_browser_and_swapped_arguments_get_one_sentence(monkeypatch, tmp_path):
    monkeypatch.setenv("BROWSER_PATH", str(tmp_path / "none"))
    with pytest.raises(InputError, match="install one"):
        save_figure(Figure(), tmp_path / "figure.pdf")
    with pytest.raises(InputError, match="figure first"):
        save_figure("figure.pdf", Figure())
