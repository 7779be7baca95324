"""Works out what the changes to a study do to its risk. docs/no-k.md has the proof."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb

from acb_core.problems import parameters
from acb_core.support.errors import InputError
from acb_core.support.phrases import quoted


@dataclass(frozen=True)
class Goal:
    """What a study is asked for: either K or the least difference that matters, and δ."""

    n_groups: int | None
    gap: float | None
    delta: float

    @classmethod
    def checked(cls, n_groups: object, gap: object, delta: object) -> "Goal":
        if (n_groups is None) == (gap is None):
            raise InputError(
                "Give either K, the number of groups, or gap, the least difference that matters."
            )
        return cls(
            None if n_groups is None else parameters.GROUPS.check(n_groups),
            parameters.LEAST_DIFFERENCE.check(gap),
            parameters.DELTA.check(delta),
        )


@dataclass(frozen=True)
class Change:
    """An item is dropped or added, or the study gets a new goal."""

    after_rows: int
    """How many rows had been measured by then."""
    item: str = ""
    dropped: bool = False
    goal: Goal | None = None
    is_number: bool = False
    """Whether the user gave the item as a number, and not as text."""
    other_test: bool = False
    """Whether the rows are now tested with another σ, or in other columns."""


def drops(names: Sequence[str], items: Sequence[str], after_rows: int) -> list[Change]:
    if unknown := [name for name in names if name not in items]:
        raise InputError(f"{quoted(unknown[0])} cannot be dropped: it is not one of the items.")
    return [Change(after_rows, name, dropped=True) for name in names]


@dataclass(frozen=True)
class StudyState:
    """A study as it stands after its changes."""

    items: tuple[str, ...]
    dropped: tuple[str, ...]
    added: tuple[str, ...]
    """The items that were new to the study after its first rows."""
    goal: Goal
    test_delta: float
    """The δ at which its present test is run."""
    risk: float
    """An upper bound on the probability that this answer, or any earlier one, is wrong."""


def state_after(items: Sequence[str], goal: Goal, changes: Sequence[Change]) -> StudyState:
    """`items` and `goal` are those with which the study began."""
    ever, dropped, dropped_at_start = list(items), list[str](), list[str]()
    added, n_retests, gap_factor = list[str](), 0, 1.0
    risk_with_k, gap_delta = (goal.delta, 0.0) if goal.n_groups else (0.0, goal.delta)
    for change in changes:
        goal = change.goal or goal
        if is_new := bool(change.item) and change.item not in ever:
            ever.append(change.item)
        dropped = [item for item in dropped if item != change.item]
        if change.dropped:
            dropped.append(change.item)
        if not change.after_rows:  # nothing has been seen, so it is as if the study began like this
            ever = [item for item in ever if item not in dropped]
            dropped_at_start, dropped = list(dict.fromkeys(dropped_at_start + dropped)), []
            risk_with_k, gap_delta = (goal.delta, 0.0) if goal.n_groups else (0.0, goal.delta)
            continue
        if is_new:
            added.append(change.item)
        if is_new and gap_delta:
            gap_factor += 2 / len(ever)
        if change.other_test and gap_delta and not goal.n_groups:
            gap_factor += 1
        if goal.n_groups:
            n_retests += 1
            risk_with_k += goal.delta / (n_retests * (n_retests + 1))
        else:
            gap_delta = max(gap_delta, goal.delta)
    present = tuple(item for item in ever if item not in dropped)
    delta = goal.delta
    if not goal.n_groups:
        delta *= comb(len(present), 2) / max(comb(len(ever), 2), 1)
    elif n_retests:
        sets = (len(dropped) + 1) * (len(dropped) + 2) * comb(len(ever), len(dropped))
        delta = float(Fraction(delta) / (n_retests * (n_retests + 1) * sets))
    gone = (*(item for item in dropped_at_start if item not in ever), *dropped)
    risk = min(risk_with_k + gap_delta * gap_factor, 1)
    new = tuple(item for item in added if item not in dropped)
    return StudyState(present, gone, new, goal, delta, risk)
