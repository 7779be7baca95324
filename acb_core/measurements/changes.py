"""What a change to a study does to its risk. docs/no-k.md has the argument."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb

from acb_core.problems import parameters
from acb_core.support.errors import InputError


@dataclass(frozen=True)
class Aim:
    """What a study is asked: either K or the least difference that matters, and δ."""

    n_groups: int | None
    gap: float | None
    delta: float

    @classmethod
    def checked(cls, n_groups: object, gap: object, delta: object) -> "Aim":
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
    """An item is dropped or added, or the aim is new."""

    after_rows: int
    """How many rows had been measured by then."""
    item: str = ""
    dropped: bool = False
    aim: Aim | None = None


@dataclass(frozen=True)
class Terms:
    """A study as it stands after its changes."""

    items: tuple[str, ...]
    dropped: tuple[str, ...]
    aim: Aim
    level: float
    """The δ at which its present test is run."""
    risk: float
    """The chance that this answer, or any that the study gave before, is wrong."""


def terms_after(items: Sequence[str], aim: Aim, changes: Sequence[Change]) -> Terms:
    """`items` and `aim` are those with which the study began."""
    ever, dropped, unused = list(items), list[str](), list[str]()
    n_tests = 0
    risk_with_k = aim.delta if aim.n_groups else 0.0
    gap_delta, gap_factor = (0.0 if aim.n_groups else aim.delta), 1.0
    for change in changes:
        aim, is_new = change.aim or aim, bool(change.item) and change.item not in ever
        ever += [change.item] if is_new else []
        dropped = [item for item in dropped if item != change.item]
        dropped += [change.item] if change.dropped else []
        if not change.after_rows:  # nothing has been seen, so it is as if the study began like this
            ever = [item for item in ever if item not in dropped]
            unused, dropped = list(dict.fromkeys(unused + dropped)), []
            risk_with_k, gap_delta = (aim.delta, 0.0) if aim.n_groups else (0.0, aim.delta)
            continue
        if is_new and gap_delta:
            gap_factor += 2 / len(ever)
        if aim.n_groups:
            n_tests += 1
            risk_with_k += aim.delta / (n_tests * (n_tests + 1))
        else:
            gap_delta = max(gap_delta, aim.delta)
    present = tuple(item for item in ever if item not in dropped)
    level = aim.delta
    if not aim.n_groups:
        level *= comb(len(present), 2) / comb(len(ever), 2)
    elif n_tests:
        sets = (len(dropped) + 1) * (len(dropped) + 2) * comb(len(ever), len(dropped))
        level = float(Fraction(level) / (n_tests * (n_tests + 1) * sets))
    gone = (*(item for item in unused if item not in ever), *dropped)
    return Terms(present, gone, aim, level, min(risk_with_k + gap_delta * gap_factor, 1))
