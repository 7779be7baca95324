"""The interface between an algorithm and its arms."""

import math
import time
from abc import ABC, abstractmethod
from collections import Counter
from typing import Literal, Protocol

import numpy as np

from acb_core.problems.parameters import MOST_PULLS
from acb_core.support.arrays import Floats, Ints

MOST_VALUES_AT_ONCE = 2**20

Purpose = Literal[
    "test", "representative", "gap", "centre", "classify", "survey", "anchor", "focus"
]


class BudgetExhaustedError(Exception):
    """A request would exceed the cap. Nothing was pulled."""


class Observer(Protocol):
    """Someone who watches the pulls without affecting them."""

    def pulled(self, arms: Ints, counts: Ints, means: Floats, purpose: Purpose) -> None: ...

    def rotated(self, fixed: int, basis: Floats) -> None:
        """The coordinates after the first `fixed` were replaced by their products with `basis`."""


class Bandit(ABC):
    """Arms that return means of fresh pulls. It counts the pulls and enforces the cap.

    Means come in arrays `width` wide, which may be less than `dim` (see `RotatedGaussian`), so
    an algorithm uses only inner products and distances, and takes d from its task.
    """

    def __init__(self, n_arms: int, dim: int) -> None:
        self.n_arms = n_arms
        self.dim = dim
        self.width = dim
        self.pulls: Ints = np.zeros(n_arms, dtype=np.int64)
        self.spent: Counter[Purpose] = Counter()
        self.budget = 0
        self.max_budget = MOST_PULLS
        self.supply: Ints | None = None
        """How many pulls each arm can give in all, where that is limited."""
        self.deadline = math.inf
        """The `time.monotonic()` after which a request raises TimeoutError."""
        self.observer: Observer | None = None

    @property
    def remaining(self) -> int:
        return self.max_budget - self.budget

    def means(self, arms: Ints, counts: Ints | int, purpose: Purpose) -> Floats:
        """The mean of `counts` fresh pulls of each of `arms`, which may repeat: (arms, width)."""
        cost = counts * len(arms) if isinstance(counts, int) else sum(counts.tolist())
        self._allow(cost)
        each = np.full(len(arms), counts) if isinstance(counts, int) else counts
        means = self._draw(arms, each)
        self._count(arms, each, cost, means, purpose)
        return means

    def rows(self, arms: Ints, count: int, purpose: Purpose) -> Floats:
        """`count` single fresh pulls of each of `arms`: (arms, count, d)."""
        self._allow(count * len(arms))
        rows = self._draw_rows(arms, count)
        self._count(arms, np.full(len(arms), count), count * len(arms), rows.mean(axis=1), purpose)
        return rows

    def means_and_scatter(
        self, arms: Ints, counts: Ints, purpose: Purpose
    ) -> tuple[Floats, Floats]:
        """The means, and for each the sum of the squared distances from its pulls to it."""
        cost = sum(counts.tolist())
        self._allow(cost)
        means, scatter = self._draw_with_scatter(arms, counts)
        self._count(arms, counts, cost, means, purpose)
        return means, scatter

    def lacking(self, counts: Ints) -> Ints:
        """(N,): how many of `counts` further pulls of each arm are not available yet."""
        return np.zeros_like(counts)

    def _allow(self, cost: int) -> None:
        if cost > self.remaining:
            raise BudgetExhaustedError
        if time.monotonic() > self.deadline:
            raise TimeoutError

    def _count(self, arms: Ints, counts: Ints, cost: int, means: Floats, purpose: Purpose) -> None:
        np.add.at(self.pulls, arms, counts)
        self.spent[purpose] += cost
        self.budget += cost
        if self.observer and len(arms):
            self.observer.pulled(arms, counts, means, purpose)

    def _draw_rows(self, arms: Ints, count: int) -> Floats:
        singles = arms.repeat(count)
        return self._draw(singles, np.ones_like(singles)).reshape(len(arms), count, self.dim)

    def _draw_with_scatter(self, arms: Ints, counts: Ints) -> tuple[Floats, Floats]:
        """Draws single pulls in pieces of bounded size, and merges their means and scatters."""
        means, scatter = np.zeros((len(arms), self.dim)), np.zeros(len(arms))
        piece = max(1, MOST_VALUES_AT_ONCE // self.dim)
        for at, count in enumerate(counts.tolist()):
            for done in range(0, count, piece):
                self._allow(0)
                (rows,) = self._draw_rows(arms[at, None], min(piece, count - done))
                shift, share = rows.mean(axis=0) - means[at], len(rows) / (done + len(rows))
                scatter[at] += len(rows) * rows.var(axis=0).sum() + done * share * (shift @ shift)
                means[at] += share * shift
        return means, scatter

    def reserve(self, n_means: int, held: Floats) -> Floats:
        """Prepare for `n_means` more means, and return `held` (..., width) in their coordinates.

        `held` must be every vector that the caller still needs.
        """
        return held

    @abstractmethod
    def _draw(self, arms: Ints, counts: Ints) -> Floats:
        """The means, without any accounting."""
