"""Each setting's name, symbol, range, default and help, declared once.

These declarations feed the sliders, the command's flags, the keys of a link and the errors.
"""

import math
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from acb_core.support.errors import InputError
from acb_core.support.phrases import exact, quoted

MOST_PULLS = 2**62
"""No run spends more, so that every count fits a 64-bit integer."""


@dataclass(frozen=True)
class Parameter:
    """One setting: `name` is its name in Python, `key` its flag and its key in links and tables."""

    name: str
    key: str
    label: str
    help: str
    kind: type[int] | type[float] | type[str]
    default: Any = None
    symbol: str = ""
    limits: tuple[float, float] = (0, math.inf)
    """The least and the greatest value that the library and the commands accept."""
    stops: tuple[float, ...] = ()
    """The slider's positions; the explorer takes any value between the first and the last."""
    choices: tuple[str, ...] = ()
    unset: str = ""
    """What leaving it out means, for a setting that may be None."""

    @property
    def title(self) -> str:
        """The label with its symbol, as over a slider or under an axis."""
        return f"{self.label} {self.symbol}".strip()

    def check(self, value: object) -> Any:
        """`value` as this setting's type, or an InputError that says what it must be."""
        if isinstance(value, np.ndarray) and not value.ndim:
            value = value.item()
        if value is None and self.unset:
            return None
        if self.choices:
            if isinstance(value, str) and value in self.choices:
                return value
            raise self._refusal(value, f"one of {', '.join(self.choices)}")
        low, high = self.limits
        if isinstance(value, Real) and not isinstance(value, bool):
            given: Any = value
            if low <= given <= high and (self.kind is float or given == int(given)):
                return self.kind(given)
        raise self._refusal(value, self.describe_range(low, high))

    def parse(self, text: str) -> Any:
        """The value that a flag or a link spells."""
        text = text.strip()
        if self.unset and text == "auto":
            return None
        for read in () if self.choices else (int, float):
            try:
                value = read(text)
            except ValueError:
                continue
            return self.check(value)
        return self.check(text)

    def spell(self, value: object) -> str:
        """The text that `parse` reads back as `value`."""
        return "auto" if value is None else exact(value)

    def describe_range(self, low: float, high: float) -> str:
        if self.kind is int:
            return f"a whole number from {int(low):,} to {int(high):,}"
        if high == _JUST_UNDER_ONE:
            return f"a number between 0 and 1 (at least {low:g})"
        return f"a number from {low:g} to {high:g}"

    def _refusal(self, value: object, allowed: str) -> InputError:
        name = f"{self.symbol} ({self.key})" if self.symbol else f"The setting {self.key}"
        huge = isinstance(value, Integral) and abs(int(value)) > 10**40
        shown = "a number of that size" if huge else quoted(exact(value))
        return InputError(f"{name} must be {allowed}, not {shown}.")


_JUST_UNDER_ONE = math.nextafter(1, 0)
_GAPS = (0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0)
_GROUPS = (2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 70, 100)


def _one_two_five(first: int, last: int) -> tuple[int, ...]:
    """1, 2, 5, 10, 20, 50… from 10**first to 10**last."""
    return (*(digit * 10**e for e in range(first, last) for digit in (1, 2, 5)), 10**last)


ARMS = Parameter(
    "n_arms", "arms", "Arms", "How many items there are to group.",
    int, 40, "N", limits=(3, 1_000_000),
    stops=(4, 6, 8, 10, 15, 20, 30, 40, 60, 80, 100, 150, 200, 300, 500, 700, 1000, 1500, 2000),
)  # fmt: skip
GROUPS = Parameter(
    "n_groups", "groups", "Groups", "How many hidden groups the arms fall into.",
    int, 4, "K", limits=(2, 1000), stops=_GROUPS,
)  # fmt: skip
DIM = Parameter(
    "dim", "dim", "Dimension", "How many numbers one pull returns.",
    int, 50, "d", limits=(1, 10_000_000), stops=_one_two_five(0, 6),
)  # fmt: skip
GAP = Parameter(
    "gap", "gap", "Gap", "The distance between the two closest centres.",
    float, 1.0, "Δ", limits=(1e-30, 1e30), stops=_GAPS,
)  # fmt: skip
DELTA = Parameter(
    "delta", "delta", "Risk", "The greatest allowed chance of not finding the exact grouping.",
    float, 0.1, "δ", limits=(1e-30, _JUST_UNDER_ONE),
    stops=(1e-10, 1e-8, 1e-6, 1e-5, 1e-4, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5),
)  # fmt: skip
SIGMA = Parameter(
    "sigma", "sigma", "Noise level",
    "The standard deviation of one pull, in its noisiest direction.",
    float, 1.0, "σ", limits=(1e-30, 1e30),
)  # fmt: skip
BALANCE = Parameter(
    "balance", "balance", "Smallest share",
    "The share of the arms in the smallest group, at most 1/K. The other groups are equal.",
    float, None, "θ", limits=(1e-9, 0.5), unset="balanced",
    stops=(0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.5),
)  # fmt: skip
LAYOUT = Parameter(
    "layout", "layout", "Centres",
    "Where the centres lie. The closest two are always Δ apart. With close-pair, all the others "
    "are at least 4Δ apart. With paired, they are the random pairs of the paper's lower bound.",
    str, "equidistant", choices=("equidistant", "line", "grid", "random", "close-pair", "paired"),
)  # fmt: skip
NOISE = Parameter(
    "noise", "noise", "Noise",
    "The kind of noise. gaussian is the same in every direction. anisotropic falls from σ to σ/5 "
    "along the coordinates. bounded is ±σ on each coordinate. rows draws a row of real data.",
    str, choices=("gaussian", "anisotropic", "bounded", "rows"), unset="gaussian, or rows on data",
)  # fmt: skip
TOLD_GAP = Parameter(
    "told_gap", "told-gap", "Gap told to the method",
    "The gap that the method assumes, if not the true one.",
    float, limits=GAP.limits, stops=_GAPS, unset="the true gap",
)  # fmt: skip
TOLD_GROUPS = Parameter(
    "told_groups", "told-groups", "Groups told to the method",
    "The number of groups that the method looks for, if not the true one.",
    int, limits=GROUPS.limits, stops=_GROUPS, unset="the true K",
)  # fmt: skip
DATASET = Parameter(
    "dataset", "dataset", "Data",
    "Use real data in place of made-up centres. Each class is a group.",
    str, choices=("digits", "iris", "wine"), unset="synthetic",
)  # fmt: skip

SIZES = Parameter(
    "sizes", "sizes", "Sample sizes",
    "The rule that sets how many pulls each step of ACB takes. exact is for Gaussian noise, proof "
    "is for the paper's theorem and for other noise, and appendix is for the paper's Figure 1.",
    str, choices=("exact", "appendix", "proof"), unset="exact if Gaussian, else proof",
)  # fmt: skip
SHRINK = Parameter(
    "shrink", "shrink", "Shrink the sizes",
    "Divides every proof size by F, to show how loose the constants are. Any F above 1 removes "
    "the guarantee.",
    float, 1.0, "F", limits=(1, 1000),
    stops=(1.0, 2.0, 3.0, 5.0, 8.0, 10.0, 15.0, 20.0, 30.0, 40.0, 60.0, 100.0),
)  # fmt: skip
THRESHOLD = Parameter(
    "threshold", "threshold", "Stopping threshold",
    "When BOC stops. With proven it has its guarantee. With heuristic it stops sooner, but has no "
    "guarantee.",
    str, "proven", choices=("proven", "heuristic"),
)  # fmt: skip
CLUSTERER = Parameter(
    "clusterer", "clusterer", "Clusterer",
    "How uniform sampling groups the means. kmeans is k-means++, as in the paper, with 10 "
    "restarts. kmeans-50 has 50 restarts, and spectral is spectral clustering.",
    str, "kmeans", choices=("kmeans", "spectral", "kmeans-50"),
)  # fmt: skip
MAX_BUDGET = Parameter(
    "max_budget", "max-budget", "Budget cap",
    "The most pulls that a run may spend. Uniform sampling spends them all.",
    int, limits=(1, MOST_PULLS), stops=_one_two_five(1, 12), unset="none",
)  # fmt: skip

Seed = int | np.random.Generator | None


class _Seeds(Parameter):
    """Turns None or a NumPy generator into a random whole number, which can repeat the run."""

    def check(self, value: object) -> int:
        if value is None or isinstance(value, np.random.Generator):
            return int(np.random.default_rng(value).integers(2**32))
        return int(super().check(value))


SEED = _Seeds(
    "seed", "seed", "Seed", "The same seed repeats the same run.", int, 0, limits=(0, 2**53 - 1)
)
TRIALS = Parameter(
    "trials", "trials", "Runs per point", "How many independent runs to measure.",
    int, 100, limits=(1, 1_000_000), stops=(5, 10, 20, 50, 100, 200, 500, 1000, 5000, 20_000),
)  # fmt: skip
LEAST_DIFFERENCE = replace(
    GAP, label="Least difference", symbol="", default=None, unset="not given",
    help="The least difference between groups that matters, in the units of the data. Give it in "
    "place of K, and the number of groups is found.",
)  # fmt: skip
BATCH = Parameter(
    "batch", "batch", "Minimum rows per request",
    "The fewest rows of an item to ask for at a time. A larger number needs fewer rounds of "
    "measuring, but more rows in all.",
    int, 1, limits=(1, 1_000_000),
)  # fmt: skip

PROBLEM = (ARMS, GROUPS, DIM, GAP, DELTA, SIGMA, BALANCE, LAYOUT, NOISE, TOLD_GAP, TOLD_GROUPS)
