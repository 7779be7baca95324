"""The Ring view. The groups lie on a circle, and each arm lies near the group it seems to be in."""

from cmath import rect
from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from math import inf, pi, sin, sqrt

import numpy as np

from acb_core.player.film import Spots
from acb_core.support.arrays import Floats, Ints

SHARPNESS = 6
"""A group that is Δ further from an arm than another group attracts it e⁻⁶ times as much."""
_GOLDEN_ANGLE = pi * (3 - sqrt(5))
_MIDDLE = -1
"""In place of a group, for an arm that is in none."""
# The limits on the spiral of arms around one place, in radii of the Ring.
_USUAL_RADIUS, _MOST_RADIUS, _MOST_SPACING = 0.26, 0.3, 0.06
_FIRST_SLOT = 3
"""The spiral starts this many slots out, which leaves its centre to the representative."""


class Ring:
    """Points are complex numbers. Arms at one place get slots on a spiral around it."""

    def __init__(self, n_arms: int, n_groups: int) -> None:
        first = -1 if n_groups == 2 else 1j  # a pair stands side by side
        self.places = first * np.exp(-2j * pi * np.arange(n_groups) / n_groups)
        radius = min(_USUAL_RADIUS, 0.8 * sin(pi / n_groups))  # clear of the next group's spiral
        self._spacing = min(radius / sqrt(n_arms / n_groups + _FIRST_SLOT), _MOST_SPACING)
        self._middle_spacing = min(self._spacing, _MOST_RADIUS / sqrt(n_arms + _FIRST_SLOT))
        self._homes: dict[int, int] = {}
        self._slots: dict[int, int] = {}
        self._vacant: dict[int, list[int]] = defaultdict(list)
        self._unused: dict[int, Iterator[int]] = defaultdict(count)

    def at_places(self, arms: list[int], groups: list[int]) -> Spots:
        return _spots(arms, self.places[groups])

    def undecided(self, arms: list[int]) -> Spots:
        return _spots(arms, self._offsets(arms, [_MIDDLE] * len(arms)))

    def positions(
        self, arms: list[int], groups: Ints, doubts: Floats, none: float | None = None
    ) -> Spots:
        """The arms' positions. `doubts` has a row per arm and a column per group. It is 0 where
        the arm surely fits, and 1 where the group seems Δ away. If `none` is given, the middle
        attracts an arm like a group with that doubt.
        """
        places, homes = self.places[groups], [*groups.tolist(), _MIDDLE]
        least = doubts.min(axis=1, keepdims=True, initial=inf if none is None else none)
        attraction = np.exp(SHARPNESS * (least - doubts))
        inward = 0 if none is None else np.exp(SHARPNESS * (least - none))
        weights = attraction / (attraction.sum(axis=1, keepdims=True) + inward)
        leading = np.where(weights.max(axis=1) > 0.5, weights.argmax(axis=1), -1).tolist()
        offsets = self._offsets(arms, [homes[at] for at in leading])
        # A candidate that no group attracts gets no offset, and lies exactly in the middle.
        return _spots(arms, weights @ places + weights.sum(axis=1) * offsets)

    def _offsets(self, arms: list[int], groups: list[int]) -> np.ndarray:
        moving = [
            (arm, to) for arm, to in zip(arms, groups, strict=True) if self._homes.get(arm) != to
        ]
        for arm, _ in moving:
            if arm in self._homes:
                heappush(self._vacant[self._homes[arm]], self._slots[arm])
        for arm, group in moving:
            vacant, self._homes[arm] = self._vacant[group], group
            self._slots[arm] = heappop(vacant) if vacant else next(self._unused[group])
        return np.array([self._offset(arm) for arm in arms])

    def _offset(self, arm: int) -> complex:
        slot = self._slots[arm]
        spacing = self._middle_spacing if self._homes[arm] == _MIDDLE else self._spacing
        return rect(min(spacing * sqrt(slot + _FIRST_SLOT), _MOST_RADIUS), _GOLDEN_ANGLE * slot)


def joined(first: Spots, second: Spots) -> Spots:
    return Spots(first.arms + second.arms, first.x + second.x, first.y + second.y)


def _spots(arms: list[int], points: np.ndarray) -> Spots:
    return Spots(arms, points.real.round(3).tolist(), points.imag.round(3).tolist())
