"""Holds the linear algebra to one thread."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

_LOCK, _LIMIT = threading.Lock(), ExitStack()
_holders = 0


@contextmanager
def one_thread() -> Iterator[None]:
    """Sums in one fixed order, whatever the cores; on matrices this small it is faster too.

    The limit belongs to the process, so the first thread to come sets it and the last lifts it.
    """
    global _holders
    with _LOCK:
        if not _holders:
            _LIMIT.enter_context(_thread_pools().limit(limits=1, user_api="blas"))
        _holders += 1
    try:
        yield
    finally:
        with _LOCK:
            _holders -= 1
            if not _holders:
                _LIMIT.close()


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
