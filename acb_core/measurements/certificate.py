"""Decides what is certified, for functions, tables, studies and the page alike.

A check only returns a `Doubt`. What follows from the doubts is decided here, and nowhere else.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from acb_core.algorithms.algorithm import Status

Kind = Literal["noise", "groups", "order", "dependence", "estimate", "uncovered", "caution", "note"]
"""What a doubt is about.

The first four say that the measurements contradict an assumption: that σ bounds the noise, that
each of the K groups has one mean, that the rows are in the order in which they were measured, or
that the pulls are independent. "estimate" says that σ was estimated. "uncovered" is any other
reason why the guarantee does not cover this use. A "caution" and a "note" leave the guarantee as it
is, but a caution must be read with the answer.
"""
CONTRADICTIONS: frozenset[Kind] = frozenset(["noise", "groups", "order", "dependence"])
HARMLESS: frozenset[Kind] = frozenset(["caution", "note"])


@dataclass(frozen=True)
class Doubt:
    kind: Kind
    sentence: str


@dataclass(frozen=True)
class Advice:
    """What would fit the rows better than the given K or gap."""

    sentence: str
    gap: float
    """A gap to try."""
    refutes_k: bool = False
    """Whether there are certainly more groups than K."""


Advisor = Callable[[bool], Advice | None]
"""It is told whether a check has found that the items of a group differ."""


@dataclass(frozen=True)
class Certificate:
    certified: bool
    contradicted: bool
    doubts: list[Doubt]
    """Those that the user is told of. Notes come last."""
    advice: Advice | None
    reason: str
    """Why the run is not done."""

    @property
    def warnings(self) -> list[str]:
        return [doubt.sentence for doubt in self.doubts]


def decide(status: Status, reason: str, doubts: Iterable[Doubt], advisor: Advisor) -> Certificate:
    """An answer is certified if it is done, and if all its doubts are harmless."""
    doubts = sorted(doubts, key=lambda doubt: doubt.kind == "note")
    kinds = {doubt.kind for doubt in doubts} - HARMLESS
    # Advice rests on intervals for the distances, which any other broken assumption makes invalid.
    advice = None if kinds & (CONTRADICTIONS - {"groups"}) else advisor("groups" in kinds)
    if advice:  # it explains the doubts about the groups, and so replaces them
        doubts = [doubt for doubt in doubts if doubt.kind != "groups"]
        reason = advice.sentence if reason else ""
    if advice and advice.refutes_k:
        kinds.add("groups")
    return Certificate(
        certified=status == "done" and not kinds,
        contradicted=bool(kinds & CONTRADICTIONS),
        doubts=doubts,
        advice=advice,
        reason=reason,
    )
