"""Users' functions that break an assumption, and sound ones, to try the checks on."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np
from scipy.signal import lfilter

from acb_core import GuaranteeWarning, Result, cluster
from acb_core.runs.result import same_partition
from acb_core.support.arrays import Floats

Noise = Callable[[np.random.Generator, int, tuple[int, int]], Floats]
"""From a generator, the arm and a shape."""

N_GROUPS, DELTA = 4, 0.05
CORRELATION, OFFSET = 0.3, 0.3


def gaussian(rng: np.random.Generator, arm: int, shape: tuple[int, int]) -> Floats:
    return rng.standard_normal(shape)


def with_offset(rng: np.random.Generator, arm: int, shape: tuple[int, int]) -> Floats:
    offset = OFFSET * rng.standard_normal(shape[1])
    return sqrt(1 - OFFSET**2) * rng.standard_normal(shape) + offset


def autoregressive(rng: np.random.Generator, arm: int, shape: tuple[int, int]) -> Floats:
    shocks = rng.standard_normal(shape)
    shocks[1:] *= sqrt(1 - CORRELATION**2)
    return np.asarray(lfilter([1], [1, -CORRELATION], shocks, axis=0))


@dataclass(frozen=True)
class Function:
    """Equidistant groups, 1 apart. The method is always told of four, and σ = 1."""

    noise: Noise = gaussian
    n_groups: int = N_GROUPS
    loner: bool = False
    off_centre: float = 0
    n_arms: int = 60
    dim: int = 20
    gap: float = 1
    units: float = 1
    """The columns are multiplied by factors from one over this up to this."""

    def attempt(self, seed: int, **options: Any) -> tuple[Result, bool]:
        """The result of `cluster`, and whether its labels are the true ones."""
        rng = np.random.default_rng([1, seed])
        truth = rng.permutation(self.n_arms) % self.n_groups
        if self.loner:
            truth[rng.integers(self.n_arms)] = self.n_groups
        means = np.zeros((self.n_arms, self.dim))
        if self.dim > self.n_groups:
            means[np.arange(self.n_arms), truth] = self.gap / sqrt(2)
        else:
            means[:, 0] = self.gap * truth
        away = rng.standard_normal(means.shape)
        means += self.off_centre * away / np.linalg.norm(away, axis=1, keepdims=True)

        units = np.geomspace(1 / self.units, self.units, self.dim)

        def pull(arm: int, n: int) -> Floats:
            return np.asarray((means[arm] + self.noise(rng, arm, (n, self.dim))) * units)

        with warnings.catch_warnings():
            warnings.simplefilter("ignore", GuaranteeWarning)
            result = cluster(
                pull, self.n_arms, N_GROUPS, self.dim, delta=DELTA, seed=seed, **options
            )
        return result, result.labels is not None and same_partition(result.labels, truth)


EXACT_ACB: dict[str, Any] = {"sizes": "exact", "gap": 1, "balance": 1 / N_GROUPS}

UNSOUND = {
    "has one more group than K": Function(n_groups=N_GROUPS + 1),
    "adds one offset to all the pulls of a call": Function(with_offset),
    "has AR(1) noise, ρ = 0.3": Function(autoregressive),
    "has one extra arm that is a group by itself": Function(loner=True),
    "has arms 0.25Δ off their centre": Function(off_centre=0.25),
}
SOUND = {
    "Gaussian": Function(),
    "half of σ": Function(lambda rng, _, shape: rng.normal(0, 0.5, shape)),
    "anisotropic": Function(lambda rng, _, s: rng.normal(0, np.geomspace(1, 0.05, s[1]), s)),
    "bounded": Function(lambda rng, _, shape: rng.choice([-1.0, 1.0], shape)),
    "rare ones": Function(lambda rng, _, shape: 2 * ((rng.random(shape) < 0.03) - 0.03)),
    "unequal arms": Function(lambda rng, arm, shape: rng.normal(0, 1 / (1 + arm % 5), shape)),
}

UNRULY = {
    "skewed counts": Function(
        lambda rng, _, shape: rng.negative_binomial(1, 0.6, shape).astype(float), dim=10
    ),
    "heavy tails (t₃)": Function(lambda rng, _, shape: rng.standard_t(3, shape) / sqrt(3), dim=10),
    "1% of pulls 30 times too loud": Function(
        lambda rng, _, s: rng.normal(0, np.where(rng.random((s[0], 1)) < 0.01, 30, 1), s), dim=10
    ),
    "constant columns": Function(lambda rng, _, s: rng.normal(0, np.arange(s[1]) % 2, s), dim=10),
    "columns in very different units": Function(dim=10, units=1e6),
}
"""For the rule without σ."""
