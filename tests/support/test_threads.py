from concurrent.futures import ThreadPoolExecutor

import pytest
from threadpoolctl import ThreadpoolController

from acb_core.support import threads
from acb_core.support.threads import one_thread

SHARED = threads._thread_pools()[0]


def sizes():
    return {pool.get_num_threads() for pool in SHARED}


@pytest.fixture
def two_threads():
    before = threads._resize(SHARED, [2] * len(SHARED))
    yield
    threads._resize(SHARED, before)


@pytest.mark.skipif(not SHARED, reason="This BLAS has no pool to limit, like Apple's Accelerate.")
def test_the_limit_is_lifted_by_the_last_thread_to_leave(two_threads):
    first, second = one_thread(), one_thread()
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        one.submit(first.__enter__).result()
        other.submit(second.__enter__).result()
        one.submit(first.__exit__, None, None, None).result()
        assert sizes() == {1}
        other.submit(second.__exit__, None, None, None).result()
        assert sizes() == {2}
        with ThreadpoolController().limit(limits=1):  # the user's own limits still work
            assert sizes() == {1}
