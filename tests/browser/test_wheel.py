import socket
import subprocess
import sys
import zipfile

import pytest

from acb_core.support.locations import APP_ROOT
from scripts.harness import explorer, open_run

pytestmark = pytest.mark.xdist_group("browser")


def test_the_wheel_serves_the_same_app_on_loopback_only(page, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=APP_ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name.split("/")[0].split("-")[0] for name in wheel.namelist()} == {
            "acb_core",
            "acb_explorer",
        }
        wheel.extractall(tmp_path / "site")
    (tmp_path / "site/acb_core/explorer/assets/symbols.md").write_text("served from the wheel")
    with explorer({"PYTHONPATH": str(tmp_path / "site")}, cwd=tmp_path) as server:
        open_run(page, server.url)
        page.get_by_role("button", name="What the symbols mean").click()
        page.get_by_text("served from the wheel").wait_for()
        assert page.get_by_role("button", name="Deploy").count() == 0
        port = int(server.url.rstrip("/").rsplit(":", 1)[1])
        with pytest.raises(OSError, match=r"refused|timed out|unreachable"):
            socket.create_connection(("127.0.0.2", port), timeout=2)
