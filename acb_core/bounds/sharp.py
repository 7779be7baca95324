"""Our lower bound, which keeps its constants. docs/proofs/lower-bound.md has the proof.

It follows the idea of the paper's Theorem 3.1. A method must tell the true grouping from one in
which two arms are swapped, and it does not know which two. All lengths here are in units of σ.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import comb, exp, expm1

import numpy as np
from scipy.special import gammaincinv, lambertw

from acb_core.bounds.bound import Bound
from acb_core.bounds.lower import HARDEST_INSTANCE, kl
from acb_core.problems.problem import Task
from acb_core.support.arrays import Floats

_BLOCK_RATIO = 1.7
"""About the ratio of the last to the first time in a block. Any ratio gives a valid bound."""
_MARGIN = 1 + 1e-5
"""SciPy's quantile of χ² loses digits at a very large d. A larger ρ² keeps the bound valid."""
_ETAS = np.geomspace(1e-5, 0.2, 18)[:, None]
_BETAS = np.geomspace(0.3, 30, 40)
"""The values of η, and of β·log(1/α), that are tried. Each pair gives a valid bound."""


def sharp(task: Task) -> Bound:
    """The largest of the proof's three bounds."""
    bound = Bound("sharp", "Our lower bound", "this project", "proved")
    if task.n_arms < 2 * task.n_groups:
        return bound.inapplicable("It needs N ≥ 2K.")
    parts = _parts(
        task.n_arms // task.n_groups, task.n_groups, task.dim, task.delta, task.noise_ratio
    )
    if not max(parts):
        return bound.inapplicable("It needs 1−δ > δ/M, where M counts the swaps of two arms.")
    return bound.worth(
        max(parts),
        f"It is this project's, and not the paper's. {HARDEST_INSTANCE}",
        r"\max\left(<T_{\text{any gap}}>,\ <T_{\text{known centres}}>,\ "
        r"<T_{\text{hidden centres}}>\right)",
        T_textanygap=parts[0],
        T_textknowncentres=parts[1],
        T_texthiddencentres=parts[2],
    )


@lru_cache(maxsize=4096)
def _parts(size: int, n_groups: int, dim: int, delta: float, noise: float) -> tuple[float, ...]:
    return (
        any_gap(size, n_groups, delta),
        noise * known_centres(size, n_groups, dim, delta),
        hidden_centres(size, n_groups, dim, delta, noise).budget,
    )


def swaps(size: int, pairs_of_groups: int) -> float:
    """M. With groups of two, two swaps can give the same grouping, so half of them are counted."""
    return pairs_of_groups * size**2 / (2 if size == 2 else 1)


def any_gap(size: int, n_groups: int, delta: float) -> float:
    """Part 1: one of the two swapped arms must be pulled. `size` is m, the arms in a group."""
    return size * n_groups * max(1 - delta - delta / swaps(size, comb(n_groups, 2)), 0) / 2


def known_centres(size: int, n_groups: int, dim: int, delta: float) -> float:
    """Part 2, for Δ = σ. The groups lie in sets of k, each a regular simplex, far apart."""
    best = 0.0
    for k in range(2, min(n_groups, dim + 1) + 1):
        n_sets = n_groups // k
        if (level := delta / swaps(size, n_sets * comb(k, 2))) < 1 - delta:
            best = max(best, size * n_sets * k * kl(1 - delta, level))
    return best


@dataclass(frozen=True)
class HiddenCentres:
    """The bound of part 3, and the values that it was reached with."""

    budget: float = 0
    eta: float = 0
    """η: the chance that two of the random centres are less than Δ apart."""
    variance: float = 0
    """ρ²: the variance of each coordinate of v, which is half the difference of two centres."""
    beta: float = 0
    both: float = 0
    """S: a guess at the pulls of the two groups, at which step 5 loses nothing."""


def hidden_centres(size: int, n_groups: int, dim: int, delta: float, noise: float) -> HiddenCentres:
    """Part 3, with the best η and β. `noise` is σ²/Δ², and `size` is m."""
    pairs = comb(n_groups, 2)
    eta = np.vstack([_ETAS, _ETAS[::3] * delta])
    variance = _MARGIN / (8 * noise * gammaincinv(dim / 2, eta / pairs))
    level = (delta + eta - delta * eta) / swaps(size, pairs)
    beta = _BETAS / -np.log(level)
    needed = needed_evidence(delta, eta, level, beta)
    if not (usable := (level < (1 - delta) * (1 - eta)) & (needed > 0)).any():
        return HiddenCentres()
    eta, variance = (np.broadcast_to(each, usable.shape)[usable] for each in (eta, variance))
    beta, needed = beta[usable], needed[usable]

    # β·q·h₀ is slope·S²/(1/ρ² + S). The best S makes that equal to the x at which c is reached.
    excess = excess_length(dim, variance, needed)
    slope = 2 * beta * excess * dim * variance * (size - 1) / size**2
    x = np.ones_like(slope)
    for _ in range(3):
        ratio = x / slope
        both = (ratio + np.sqrt(ratio) * np.sqrt(ratio + 4 / variance)) / 2
        rest = 1 / (2 + variance * both)  # 1 − κ
        reached, x = x, 2 * rest + rest**2  # a close guess, which only steers the search
    without_c = n_groups * both * needed / (2 * (1 - eta) * reached ** (1 - rest))
    best = int((without_c * x ** (1 - rest) / -np.expm1(-x)).argmax())
    budget = without_c[best] / greatest_ratio(1 - rest[best])
    return HiddenCentres(
        float(budget), *(float(each[best]) for each in (eta, variance, beta, both))
    )


def needed_evidence(delta: float, eta: Floats, level: Floats, beta: Floats) -> Floats:
    """Step 3: t, the least mean of w. `level` is α."""
    wrong = delta * (1 - eta)
    right = (level**beta * (1 - wrong ** (1 + beta))) ** (1 / (1 + beta))
    return np.asarray((1 - delta) * (1 - eta) - right)


def greatest_ratio(kappa: float) -> float:
    """Step 5: c, the greatest value of (1 − e^(−x))/x^κ. It is reached where x/(eˣ − 1) = κ."""
    if kappa > 0.9999:  # Lambert's function loses its digits here, and c is never above 1
        return 1.0
    x = -kappa - lambertw(-kappa * exp(-kappa), -1).real
    return float(-expm1(-x) / x**kappa)


def excess_length(dim: int, variance: Floats, needed: Floats) -> Floats:
    """Step 4: q, for weights between 0 and 1 whose mean is at least t."""
    span = np.log1p(1 / variance)
    n_blocks = np.ceil(span / np.log(_BLOCK_RATIO))
    a = 2 * np.log(2 * n_blocks / needed) / dim
    middle = np.sqrt(2 * a) + a  # near the x at which the line below is lowest
    first, last = (middle * np.exp(side * span / n_blocks / 2) for side in (-1, 1))
    at_the_ends = [(1 + 1 / x) * (np.log1p(x) + a) for x in (first, last)]
    return np.asarray(np.maximum(*at_the_ends) + 2 * (1 + 1 / first) / dim)
