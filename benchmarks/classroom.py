"""Many visitors at once on loopback, under a classroom's limits; and one in Chromium."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from acb_core.problems.parameters import DIM
from acb_core.support.locations import APP_ROOT, CLASSROOM_VARIABLE
from benchmarks.pages import released
from benchmarks.tools import report
from scripts.harness import Server, chromium, explorer, open_run

VISITORS, CHANGES = 30, 10
_TITLE = re.compile(rb"d = ([\d,]+),.*?seed (\d+)")


def visitor(server: Server, think: float, seed: int) -> list[float]:
    """Speaks the browser's protocol. Returns each change's latency, and raises on an error or on
    a run that is not this visitor's own.
    """
    rng, latencies = np.random.default_rng(seed), []
    request = BackMsg()
    request.rerun_script.query_string = f"seed={seed}"
    address = f"{server.url.replace('http', 'ws')}_stcore/stream"
    with connect(address, max_size=None, proxy=None) as socket:
        for change, dim in enumerate([DIM.default, *rng.permutation(DIM.stops[6:])[:CHANGES]]):
            if change:
                time.sleep(rng.uniform(0, 2 * think))
                request.rerun_script.widget_states.widgets[0].string_array_value.data[:] = [
                    f"{dim:,}"
                ]
            start, shown, message = time.perf_counter(), None, ForwardMsg()
            socket.send(request.SerializeToString())
            while not message.HasField("script_finished"):
                raw = socket.recv(timeout=120)
                assert isinstance(raw, bytes)
                message = ForwardMsg.FromString(raw)
                element = message.delta.new_element
                if element.HasField("exception") or element.HasField("alert"):
                    raise RuntimeError(f"visitor {seed} was shown {element}")
                if message.HasField("page_info_changed"):
                    request.rerun_script.query_string = message.page_info_changed.query_string
                if element.slider.label == DIM.title and not change:
                    request.rerun_script.widget_states.widgets.add().id = element.slider.id
                if element.HasField("bidi_component") and (title := _TITLE.search(raw)):
                    shown = int(title[1].replace(b",", b"")), int(title[2])
            if shown != (dim, seed):
                raise RuntimeError(f"visitor {seed} asked for d = {dim} and was shown {shown}")
            latencies.append(time.perf_counter() - start)
    return latencies[1:]


def resident_mb(server: Server, field: str) -> float:
    lines = Path(f"/proc/{server.pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def slider_to_screen(server: Server) -> float:
    with chromium() as browser:
        page, latencies = browser.new_page(), []
        open_run(page, f"{server.url}?arms=200&groups=8&dim=1000&step=20")
        for n_groups in (10, 12, 15, 20, 25):
            time.sleep(1)
            start = time.perf_counter()
            page.get_by_role("slider", name="Groups K").press("ArrowRight")
            page.wait_for_function(
                f"document.querySelector('.acb-player').dataset.title.includes('K = {n_groups},')"
            )
            page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
            latencies.append(time.perf_counter() - start)
    return float(np.median(latencies))


def main() -> None:
    with explorer({CLASSROOM_VARIABLE: "1"}) as server:
        alone = float(np.median(visitor(server, 0, VISITORS)))
        idle = resident_mb(server, "VmRSS")
        report("one visitor: median latency, seconds", alone)
        for think, pace in ((3, "a change every 3 s"), (0, "without a pause")):
            with ThreadPoolExecutor(VISITORS) as pool:
                latencies = list(pool.map(partial(visitor, server, think), range(VISITORS)))
            middle, slow = np.percentile(latencies, [50, 95])
            detail = f"median {middle:.2f} s, 95th percentile {slow:.2f} s; no error, no mixing"
            report(f"{VISITORS} visitors, {pace}: latency ÷ one visitor's", middle / alone, detail)
        peak = resident_mb(server, "VmHWM")
        report("peak memory ÷ that after one visitor", peak / idle, f"{idle:.0f} MB, {peak:.0f} MB")
        report("slider to screen in the paper's setting, seconds", slider_to_screen(server), most=1)


def beside_the_release() -> None:
    def latency(folder: Path) -> float:
        with explorer({CLASSROOM_VARIABLE: "1"}, folder) as server:
            visitor(server, 0, VISITORS)
            with ThreadPoolExecutor(VISITORS) as pool:
                return float(
                    np.median(list(pool.map(partial(visitor, server, 0), range(VISITORS))))
                )

    with released() as old:
        before, now = latency(old), latency(APP_ROOT)
    what = f"{VISITORS} visitors without a pause: latency ÷ the release's"
    report(what, now / before, f"{now:.2f} s, {before:.2f} s", most=1)
