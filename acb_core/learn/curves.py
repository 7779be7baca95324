"""A curve of pulls, as assets/js/learn/curves.js draws it."""

from typing import Any


def curve(name: str, kind: str, pulls: list[Any], role: str | None = None) -> dict[str, Any]:
    """`kind` says how the pulls are known. `role` chooses its look in js/learn/strokes.js."""
    return {"name": name, "kind": kind, "role": role, "pulls": [round(each) for each in pulls]}
