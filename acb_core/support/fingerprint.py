"""A digest of all that a function depends on, to tell whether two functions are the same."""

import dis
import hashlib
import importlib.util
import inspect
import secrets
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

from acb_core.support.locations import is_users_file, is_users_module

_LENGTH = 16
_CONSTANTS = (int, float, complex, str, bytes, type(None), np.generic)
_UNIMPORTANT_MEMBERS = ("__module__", "__doc__", "__firstlineno__", "__slotnames__", "_abc_impl")
_BEFORE_ITS_RUNS: dict[str, str] = {}


def fingerprint(function: object) -> str:
    """It covers the code, the user's other code that it calls, and every value that they read.

    The compiled code is used, since a file may have changed since it was loaded. If some value
    cannot be looked into, as an open file cannot, the digest is random and equals no other.
    """
    found = _digest_now(function)
    return _BEFORE_ITS_RUNS.get(found, found)


def forgive_own_changes(function: object, before: str) -> None:
    """Call it after running a function. To fill a cache or to fit a model is not to be edited."""
    _BEFORE_ITS_RUNS[_digest_now(function)] = before


def _digest_now(function: object) -> str:
    try:
        return _Walk(getattr(function, "func", function)).digest(function)
    except Exception:  # an object may refuse to be copied in any way that it likes
        return secrets.token_hex(_LENGTH // 2)


class _Walk:
    def __init__(self, root: object) -> None:
        self._package = str(getattr(root, "__module__", "")).partition(".")[0]
        self._seen: dict[int, tuple[int, object]] = {}
        """Each thing's number. The thing is kept alive, so that no other takes its id."""

    def digest(self, thing: object) -> str:
        """Each part has a fixed length, so the parts 1, 28 differ from 12, 8."""
        if isinstance(thing, _CONSTANTS):
            content = repr(thing).encode(errors="backslashreplace")
        elif type(thing) is np.ndarray and not thing.dtype.hasobject:
            content = repr((thing.dtype, thing.shape)).encode() + thing.tobytes()
        elif isinstance(thing, set | frozenset):
            content = "".join(sorted(map(self.digest, thing))).encode()
        elif id(thing) in self._seen and type(thing) is not tuple:
            content = b"again %d" % self._seen[id(thing)][0]
        else:
            if type(thing) is not tuple:  # whether equal tuples are one object is left to chance
                self._seen[id(thing)] = len(self._seen), thing
            content = "".join(map(self.digest, self._parts(thing))).encode()
        return hashlib.sha256(type(thing).__name__.encode() + content).hexdigest()[:_LENGTH]

    def _is_users(self, module: str | None) -> bool:
        name = str(module)
        in_own_package = name.partition(".")[0] == self._package
        return in_own_package or name not in sys.modules or is_users_module(sys.modules[name])

    def _parts(self, thing: Any) -> list[object]:
        if type(thing) in (tuple, list):
            return list(thing)
        if type(thing) in (dict, MappingProxyType):
            return list(thing.items())
        if isinstance(thing, CodeType):
            return [thing.co_code, thing.co_names, thing.co_consts, thing.co_varnames]
        if isinstance(thing, ModuleType):
            return [thing.__name__]
        if isinstance(thing, FunctionType):
            return self._of_function(thing)
        if isinstance(thing, type):
            return self._of_class(thing)
        if isinstance(thing, MethodType):
            return [thing.__func__, thing.__self__]
        if isinstance(thing, property | cached_property):
            return [thing.fget if isinstance(thing, property) else thing.func]
        if inspect.isgetsetdescriptor(thing) or inspect.ismemberdescriptor(thing):
            return [thing.__name__]
        if isinstance(thing, staticmethod | classmethod):
            return [thing.__func__]
        if wrapped := getattr(thing, "__dict__", {}).get("__wrapped__"):  # as by functools.cache
            return [wrapped]
        if isinstance(thing, np.ufunc):
            return [thing.__name__]
        recipe = thing.__reduce_ex__(4)  # what pickle would save: a name, or a call and a state
        if isinstance(recipe, str):
            return [recipe, getattr(thing, "__module__", None)]
        return [list(part) if isinstance(part, Iterator) else part for part in recipe]

    def _of_class(self, kind: type) -> list[object]:
        if not self._is_users(kind.__module__):
            return [kind.__module__, kind.__qualname__]
        members = vars(kind).items()
        return [kind.__bases__, *(pair for pair in members if pair[0] not in _UNIMPORTANT_MEMBERS)]

    def _of_function(self, function: FunctionType) -> list[object]:
        is_users = self._is_users(function.__globals__.get("__name__"))
        if not is_users and "<" not in function.__code__.co_qualname:
            return [function.__module__, function.__qualname__]
        values: list[object] = [function.__defaults__, function.__kwdefaults__, vars(function)]
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # a variable that has no value yet
                values.append(cell.cell_contents)
        if not is_users:  # a library made it, as a decorator does
            return [function.__code__, *values]
        steps = list(_instructions(function.__code__))
        read = dict.fromkeys(step.argval for step in steps if step.opname == "LOAD_GLOBAL")
        values += [function.__globals__.get(name) for name in read]
        imported = [step.argval for step in steps if step.opname == "IMPORT_NAME"]
        names = dict.fromkeys(step.argval for step in steps if step.opcode in dis.hasname)
        for value in values:  # this list grows, since a module's member may be a module too
            if isinstance(value, ModuleType) and is_users_module(value):
                members = (vars(value)[name] for name in names if name in vars(value))
                values += [each for each in members if not any(each is old for old in values)]
        return [function.__code__, *values, *map(_source_of_users_module, imported)]


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _source_of_users_module(name: str) -> bytes:
    """For a module that a function imports only as it runs. It is empty for a library."""
    spec = importlib.util.find_spec(name.partition(".")[0])
    if not spec or not spec.has_location or not is_users_file(origin := Path(str(spec.origin))):
        return b""
    is_package = spec.submodule_search_locations
    files = sorted(origin.parent.rglob("*.py")) if is_package else [origin]
    return b"".join(file.read_bytes() for file in files)
