"""Sends work to another process, and says in one sentence what prevents it."""

import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import cloudpickle

from acb_core.support.errors import InputError, keep_users_traceback, users_traceback
from acb_core.support.locations import is_users_module
from acb_core.support.phrases import quoted


def pack(work: Callable[[Any], Any], item: Any, with_users_modules: bool = False) -> bytes:
    """`with_users_modules` is for workers that may not have the user's files."""
    if with_users_modules:
        with suppress(Exception), _users_modules_by_value():  # or else the workers must have them
            return bytes(cloudpickle.dumps((work, item)))
    try:
        return bytes(cloudpickle.dumps((work, item)))
    except Exception as error:  # an object may refuse to be copied in any way that it likes
        raise InputError(
            f"Your function cannot be sent to other processes ({quoted(error, 100)}): run it in "
            "one process, or let it make that object itself."
        ) from None


def work_on(parcel: bytes) -> Any:
    """This runs in the worker."""
    try:
        work, item = pickle.loads(parcel)
    except Exception as error:
        raise InputError(
            f"A worker cannot load your function ({quoted(error, 100)}): install what it needs on "
            "the workers, or run it in one process."
        ) from None
    try:
        return work(item)
    except Exception as error:
        if users_traceback(error) and not _can_travel(error):
            stand_in = RuntimeError(f"{type(error).__name__}: {error}")
            keep_users_traceback(stand_in, users_traceback(error))
            raise stand_in from None
        raise


def _can_travel(error: Exception) -> bool:
    """An exception whose class takes two arguments can be pickled, but cannot be loaded again."""
    try:
        return bool(users_traceback(pickle.loads(cloudpickle.dumps(error))))
    except Exception:
        return False


@contextmanager
def _users_modules_by_value() -> Iterator[None]:
    known = cloudpickle.list_registry_pickle_by_value()
    modules = [
        module
        for name, module in list(sys.modules.items())
        if is_users_module(module) and module.__name__ == name and name not in known
    ]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
