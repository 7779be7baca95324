"""Limits the linear algebra to one thread."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import OpenBLASController, ThreadpoolController

_LOCK = threading.Lock()
_holders = 0
_shared_sizes: list[int] = []


@contextmanager
def one_thread() -> Iterator[None]:
    """Makes sums run in one fixed order on any number of cores. It is faster on small matrices.

    Where the limit applies to the whole process, the first thread to enter sets it, and the last
    to leave removes it.
    """
    global _holders, _shared_sizes
    shared, own = _thread_pools()
    with _LOCK:
        if not _holders:
            _shared_sizes = _resize(shared, [1] * len(shared))
        _holders += 1
    own_sizes = _resize(own, [1] * len(own))
    try:
        yield
    finally:
        _resize(own, own_sizes)
        with _LOCK:
            _holders -= 1
            if not _holders:
                _resize(shared, _shared_sizes)


def _resize(pools: Sequence[Any], sizes: Sequence[int]) -> list[int]:
    """Returns the sizes that the pools had."""
    before = [pool.get_num_threads() for pool in pools]
    for pool, size in zip(pools, sizes, strict=True):
        pool.set_num_threads(size)
    if pools:  # or threadpoolctl would let no other thread lift this limit
        OpenBLASController.clear_controlling_thread()
    return before


@cache
def _thread_pools() -> tuple[list[Any], list[Any]]:
    """The pools that all threads share, and the pools that each thread has for itself."""
    pools = ThreadpoolController().select(user_api="blas").lib_controllers
    own = [
        pool
        for pool in pools
        if pool.internal_api == "mkl"
        or (pool.internal_api == "openblas" and pool.threading_layer == "openmp")
    ]
    return [pool for pool in pools if pool not in own], own
