"""Our lower bound, which keeps its constants. docs/proofs/lower-bound.md has the proof.

It follows the idea of the paper's Theorem 3.1. A method must tell the true grouping from one in
which two arms are swapped, and it does not know which two. All lengths here are in units of σ.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import comb

import numpy as np
from scipy.special import gammaincinv, ndtr, ndtri

from acb_core.bounds.bound import Bound
from acb_core.bounds.lower import HARDEST_INSTANCE, kl
from acb_core.problems.problem import Task
from acb_core.support.arrays import Floats

_BLOCK_RATIO = 1.7
"""About the ratio of the last to the first time in a block. Any ratio gives a valid bound."""
_SMALL_GAP_CHANCES = 40
"""How many values of η are tried. Each gives a valid bound."""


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
    excess: float = 1
    """q: by how much the sums of the pulls may be longer than is expected, in their squares."""


def hidden_centres(size: int, n_groups: int, dim: int, delta: float, noise: float) -> HiddenCentres:
    """Part 3, with the best η. `noise` is σ²/Δ²."""
    pairs = comb(n_groups, 2)
    eta = np.geomspace(1e-4 * delta, 0.2, _SMALL_GAP_CHANCES)
    power = (1 - delta) * (1 - eta)
    level = (delta + eta - delta * eta) / swaps(size, pairs)
    variance = 1 / (8 * noise * gammaincinv(dim / 2, eta / pairs))
    # Where the level reaches the power, the two worlds need not be told apart.
    if not (usable := level < 0.999 * power).any():
        return HiddenCentres()
    eta, power, level, variance = (each[usable] for each in (eta, power, level, variance))
    needed, top = needed_distance(power, level)
    excess = excess_length(dim, variance, needed / top)

    # Solve 4·q·d·ρ²·n·B/(1/ρ² + s) = (t/p)² for s = n + B, where n = s/m.
    slope = 4 * excess * dim * variance * (size - 1) / size**2
    ratio = (needed / power) ** 2 / slope
    pulls = (ratio + np.sqrt(ratio) * np.sqrt(ratio + 4 / variance)) / 2
    budgets = power * pulls * n_groups / 2
    best = int(budgets.argmax())
    return HiddenCentres(*(float(each[best]) for each in (budgets, eta, variance, excess)))


def needed_distance(power: Floats, level: Floats) -> tuple[Floats, Floats]:
    """Step 3: t = ∫₀^∞ (p − Φ(y − z))₊ dy, and the y at which that integrand reaches 0."""

    def area(u: Floats) -> Floats:
        """The integral of Φ up to u."""
        return np.asarray(u * ndtr(u) + np.exp(-(u**2) / 2) / np.sqrt(2 * np.pi))

    z = -ndtri(level)
    # A power this near 1 would round to it. A smaller power still gives a valid bound.
    top = z + ndtri(np.minimum(power, 1 - 1e-15))
    return power * top - (area(top - z) - area(-z)), top


def excess_length(dim: int, variance: Floats, share: Floats) -> Floats:
    """Step 4: q, if the weights that it is averaged with have a mean of `share` of their top."""
    span = np.log1p(1 / variance)
    n_blocks = np.ceil(span / np.log(_BLOCK_RATIO))
    a = 2 * np.log(2 * n_blocks / share) / dim
    middle = np.sqrt(2 * a) + a  # near the x at which the line below is lowest
    first, last = (middle * np.exp(side * span / n_blocks / 2) for side in (-1, 1))
    at_the_ends = [(1 + 1 / x) * (np.log1p(x) + a) for x in (first, last)]
    return np.asarray(np.maximum(*at_the_ends) + 2 * (1 + 1 / first) / dim)
