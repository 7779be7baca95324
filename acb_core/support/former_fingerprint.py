"""The digest of 12 digits by which older sweeps name a function. It must never change.

It misses many edits, so it is used only to find the rows that a function may have made.
"""

import hashlib
import inspect
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType, MethodType

import numpy as np

_CONSTANTS = (int, float, complex, str, bytes, type(None), np.generic)


def former_fingerprint(function: object) -> str:
    module = getattr(getattr(function, "func", function), "__module__", None)
    digest = hashlib.sha256()
    for part in _parts(function, module, {}):
        digest.update(part.encode(errors="replace"))
    return digest.hexdigest()[:12]


def _parts(thing: object, module: str | None, seen: dict[int, object]) -> Iterator[str]:
    if isinstance(thing, _CONSTANTS):
        yield repr(thing)
    elif isinstance(thing, np.ndarray):
        yield hashlib.sha256(thing.tobytes()).hexdigest()
    elif isinstance(thing, frozenset):
        yield repr(sorted(map(repr, thing)))
    elif id(thing) not in seen:
        seen[id(thing)] = thing  # kept alive, so that no other thing takes its id
        for inner in _contents(thing, module):
            yield from _parts(inner, module, seen)


def _contents(thing: object, module: str | None) -> list[object]:
    if isinstance(thing, tuple):
        return list(thing)
    if isinstance(thing, CodeType):
        return [thing.co_code, thing.co_names, thing.co_consts]
    if isinstance(thing, partial):
        return [thing.func, thing.args, *thing.keywords.items()]
    if isinstance(thing, MethodType):
        return [thing.__func__, thing.__self__]
    if getattr(thing, "__module__", "") != module or inspect.ismodule(thing):
        return []
    if isinstance(thing, FunctionType):
        found: list[object] = [thing.__code__, thing.__defaults__]
        found += (thing.__kwdefaults__ or {}).values()
        found += [thing.__globals__.get(name) for name in _names(thing.__code__)]
        for cell in thing.__closure__ or ():
            with suppress(ValueError):  # a variable that has no value yet
                found.append(cell.cell_contents)
        return found
    members = getattr(thing, "__dict__", {})
    return [type(thing), *(members[name] for name in members if name != "__firstlineno__")]


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
