"""The record of a run: its events, and what was known of the arms at each."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from acb_core.algorithms.events import Event
from acb_core.bandits.bandit import Purpose
from acb_core.support.arrays import Floats, Ints
from acb_core.support.errors import InputError

MOST_MOMENTS = 30_000


@dataclass(frozen=True)
class Moment:
    """An event, with the pulls that led to it. The last moment of a run has no event."""

    event: Event | None
    arms: Ints
    """The arms pulled since they last appeared."""
    pulls: dict[Purpose, Ints]
    """Their new pulls."""
    estimates: NDArray[np.float32]
    """The means of all their pulls so far, less a common origin."""
    n_rotations: int
    """How many of the trace's rotations came before."""

    @property
    def counts(self) -> Ints:
        """The new pulls of each of `arms`, for all purposes together."""
        return sum(self.pulls.values(), np.zeros(len(self.arms), dtype=np.int64))

    @property
    def cost(self) -> int:
        return sum(sum(counts.tolist()) for counts in self.pulls.values())


class Trace:
    """Watches a bandit and collects an algorithm's events. It draws no random number."""

    def __init__(self, n_arms: int) -> None:
        self.moments: list[Moment] = []
        self.rotations: list[tuple[int, Floats]] = []
        self._totals = np.zeros((n_arms, 0))
        self.counts = np.zeros(n_arms, dtype=np.int64)
        self.origin = np.zeros(0)
        """The first mean that was drawn. It is subtracted from every estimate."""
        self._unreported: dict[Purpose, Ints] = defaultdict(lambda: np.zeros(n_arms, np.int64))

    def pulled(self, arms: Ints, counts: Ints, means: Floats, purpose: Purpose) -> None:
        if not self.origin.size:
            self.origin = means[0].copy()
        if (extra := means.shape[1] - self._totals.shape[1]) > 0:
            self._totals = np.pad(self._totals, ((0, 0), (0, extra)))
            self.origin = np.pad(self.origin, (0, means.shape[1] - len(self.origin)))
        for arm, count, mean in zip(arms, counts, means, strict=True):
            self._totals[arm] += count * (mean - self.origin)
        np.add.at(self.counts, arms, counts)
        np.add.at(self._unreported[purpose], arms, counts)

    def rotated(self, fixed: int, basis: Floats) -> None:
        def turn(vectors: Floats) -> Floats:
            return np.hstack(
                [vectors[..., :fixed], vectors[..., fixed:][..., : len(basis)] @ basis]
            )

        self._totals, self.origin = turn(self._totals), turn(self.origin)
        self.rotations.append((fixed, basis))

    def record(self, event: Event | None) -> None:
        """Note an event, with the new pulls of its arm, or of all arms if it names none."""
        if len(self.moments) >= MOST_MOMENTS:
            raise InputError(
                f"This run has more than {MOST_MOMENTS:,} steps, too many to play: "
                "set a budget cap, or run it with the acb command."
            )
        arm = getattr(event, "arm", None)
        unreported = self._unreported.items()
        arms = (
            np.array([arm]) if arm is not None else np.flatnonzero(sum(self._unreported.values()))
        )
        pulls = {purpose: counts[arms] for purpose, counts in unreported if counts[arms].any()}
        for _, counts in unreported:
            counts[arms] = 0
        estimates = self.estimates(arms).astype(np.float32)
        self.moments.append(Moment(event, arms, pulls, estimates, len(self.rotations)))

    @property
    def pulled_arms(self) -> Ints:
        return np.flatnonzero(self.counts)

    def estimates(self, arms: Ints) -> Floats:
        return self._totals[arms] / self.counts[arms, None]
