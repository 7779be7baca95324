"""The Ring: the groups stand on a circle, and each arm where the method believes it belongs."""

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
"""A group that is Δ further from an arm than another draws it e⁻⁶ times as much."""
_GOLDEN_ANGLE = pi * (3 - sqrt(5))
_MIDDLE = -1
_FURTHEST_SEAT = 0.3


class Ring:
    """Points are complex numbers. Arms that would coincide are seated around their place."""

    def __init__(self, n_arms: int, n_groups: int) -> None:
        first = -1 if n_groups == 2 else 1j  # a pair stands side by side
        self.places = first * np.exp(-2j * pi * np.arange(n_groups) / n_groups)
        room = min(0.26, 0.8 * sin(pi / n_groups))
        self._spacing = min(room / sqrt(n_arms / n_groups + 3), 0.06)
        self._middle_spacing = min(self._spacing, _FURTHEST_SEAT / sqrt(n_arms + 3))
        self._homes: dict[int, int] = {}
        self._seats: dict[int, int] = {}
        self._vacant: dict[int, list[int]] = defaultdict(list)
        self._unused: dict[int, Iterator[int]] = defaultdict(count)

    def leaders(self, arms: list[int], groups: list[int]) -> Spots:
        return _spots(arms, self.places[groups])

    def undecided(self, arms: list[int]) -> Spots:
        return _spots(arms, self._offsets(arms, [_MIDDLE] * len(arms)))

    def drawn(
        self, arms: list[int], groups: Ints, doubts: Floats, none: float | None = None
    ) -> Spots:
        """`doubts` (arms, groups) is 1 where a group seems Δ away. `none` is the doubt at which
        "none of these" draws as much as a group does.
        """
        places, homes = self.places[groups], [*groups.tolist(), _MIDDLE]
        least = doubts.min(axis=1, keepdims=True, initial=inf if none is None else none)
        draws = np.exp(SHARPNESS * (least - doubts))
        inward = 0 if none is None else np.exp(SHARPNESS * (least - none))
        weights = draws / (draws.sum(axis=1, keepdims=True) + inward)
        leading = np.where(weights.max(axis=1) > 0.5, weights.argmax(axis=1), -1).tolist()
        offsets = self._offsets(arms, [homes[at] for at in leading])
        # A candidate that no group draws has the middle to itself.
        return _spots(arms, weights @ places + weights.sum(axis=1) * offsets)

    def _offsets(self, arms: list[int], groups: list[int]) -> np.ndarray:
        moving = [
            (arm, to) for arm, to in zip(arms, groups, strict=True) if self._homes.get(arm) != to
        ]
        for arm, _ in moving:
            if arm in self._homes:
                heappush(self._vacant[self._homes[arm]], self._seats[arm])
        for arm, group in moving:
            vacant, self._homes[arm] = self._vacant[group], group
            self._seats[arm] = heappop(vacant) if vacant else next(self._unused[group])
        return np.array([self._seat(arm) for arm in arms])

    def _seat(self, arm: int) -> complex:
        seat = self._seats[arm]
        spacing = self._middle_spacing if self._homes[arm] == _MIDDLE else self._spacing
        return rect(min(spacing * sqrt(seat + 3), _FURTHEST_SEAT), _GOLDEN_ANGLE * seat)


def _spots(arms: list[int], points: np.ndarray) -> Spots:
    return Spots(arms, points.real.round(3).tolist(), points.imag.round(3).tolist())
