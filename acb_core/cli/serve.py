"""Starts the explorer."""

import gc
import os
import socket
from argparse import Namespace

from acb_core.algorithms import ALGORITHMS, own
from acb_core.support.errors import InputError
from acb_core.support.locations import APP_ROOT, CLASSROOM_VARIABLE
from acb_core.support.phrases import quoted

FIRST_PORT = 8501
CLASSROOM_UPLOAD_MB = 20


def serve(arguments: Namespace) -> None:
    for entry in map(own.load, arguments.functions):
        if ALGORITHMS.setdefault(entry.name, entry) is not entry:
            raise InputError(f"Two functions are called {quoted(entry.name)}: rename one.")
    address = "0.0.0.0" if arguments.classroom else "127.0.0.1"
    port = _free_port(address, arguments.port)
    options = streamlit_options(address, port, arguments.classroom, not arguments.no_browser)
    print(f"ACB Explorer is at http://localhost:{port}  (Ctrl+C stops it)", flush=True)
    if arguments.classroom:
        print(
            f"The room can open http://{socket.gethostname()}:{port}, or this machine's IP address",
            flush=True,
        )
        os.environ[CLASSROOM_VARIABLE] = "1"
    from streamlit.web import cli  # in this process, which has already imported the library

    gc.freeze()  # or each full collection would walk the imports again, and stall every visitor
    cli.main(["run", str(APP_ROOT / "app.py"), *options], standalone_mode=False)


def streamlit_options(address: str, port: int, classroom: bool, browser: bool) -> list[str]:
    """Flags on top of .streamlit/config.toml, which Streamlit finds beside app.py."""
    options: dict[str, object] = {
        "server.address": address,
        "server.port": port,
        "server.headless": str(not browser).lower(),
        "server.fileWatcherType": "none",
        "logger.hideWelcomeMessage": "true",  # printing it can look up the external address
    }
    if classroom:
        options |= {"server.allowedHosts": "*", "server.maxUploadSize": CLASSROOM_UPLOAD_MB}
    return [f"--{name}={value}" for name, value in options.items()]


def _free_port(address: str, asked: int | None) -> int:
    if asked is not None and not 1 <= asked <= 65535:
        raise InputError(f"The port must be from 1 to 65535, not {asked}.")
    for port in [asked] if asked else range(FIRST_PORT, FIRST_PORT + 100):
        try:
            socket.create_server((address, port)).close()
        except OSError:
            continue
        return port
    raise InputError(
        f"Port {asked or FIRST_PORT} is taken or not allowed: choose another with --port."
    )
