"""Ends a worker process when its parent ends, even if the parent is killed."""

import os
import threading
from contextlib import suppress
from functools import cache
from multiprocessing import Pipe
from typing import Any


@cache
def _pipe() -> tuple[Any, Any]:
    return Pipe(duplex=False)


def lifeline() -> Any:
    """One end of a pipe, for `end_with_parent`. The system closes the other as this process ends.

    This works on Windows too, where a process keeps its parent's number after the parent is gone.
    """
    return _pipe()[0]


def end_with_parent(line: Any) -> None:
    """Call it in a worker, with the parent's `lifeline()`."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            line.recv_bytes()  # nothing is ever sent
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
