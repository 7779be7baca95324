"""Lower bounds on the mean budget of δ-correct methods.

The paper's Theorem 3.1 states no constant. These are the explicit bounds of its proof (Appendix B).
"""

from math import log, log1p, sqrt

import numpy as np
from scipy.spatial.distance import pdist, squareform

from acb_core.bounds.bound import Bound
from acb_core.problems import layouts
from acb_core.problems.hardness import hardness
from acb_core.problems.problem import Problem, Task

HARDEST_INSTANCE = (
    "It bounds the mean budget on the hardest instance with these N, K and d, and with at least "
    "this Δ and θ. One run, or an easier instance, may lie below it."
)


def kl(x: float, y: float) -> float:
    """The relative entropy between coins with chances x and y, as in Lemma B.1."""
    rest = (1 - x) * (log1p(-x) - log1p(-y)) if x < 1 else 0.0
    return x * log(x / y) + rest


def reduced(task: Task) -> tuple[int, int]:
    """N′ and K′: the largest instance inside this one with an even number of equal groups.

    By Lemma B.4, a lower bound for that instance holds for this one too.
    """
    if task.n_groups % 2 == 0:
        return task.n_groups * (task.n_arms // task.n_groups), task.n_groups
    n_groups, smallest = task.n_groups - 1, round(task.balance * task.n_arms)
    return n_groups * ((task.n_arms - smallest) // n_groups), n_groups


def dimension_free(task: Task) -> Bound:
    """Lemma B.10, at N′. Lemma B.1 prints δ/N, but its proof gives the 2δ/N that is used here."""
    bound = Bound("dimension_free", "Lower bound, any d", "paper", "proved")
    (n_arms, _), delta = reduced(task), task.delta
    if task.n_arms < 2 * task.n_groups:
        return bound.inapplicable("It needs N ≥ 2K.")
    if 1 - delta <= 2 * delta / n_arms:
        return bound.inapplicable("It needs 1−δ > 2δ/N′.")
    return bound.worth(
        task.noise_ratio * n_arms * kl(1 - delta, 2 * delta / n_arms),
        HARDEST_INSTANCE,
        r"<q>\cdot <N'>\cdot\mathrm{kl}\left(1-<\delta>,\ \frac{2\cdot<\delta>}{<N'>}\right)",
        q=task.noise_ratio,
        N=n_arms,
        delta=delta,
    )


def high_dimensional(task: Task) -> Bound:
    """Lemma B.2, at N′ and K′."""
    bound = Bound("high_dimensional", "Lower bound, high d", "paper", "proved")
    (n_arms, n_groups), delta = reduced(task), task.delta
    if task.n_arms < 2 * task.n_groups:
        return bound.inapplicable("It needs N ≥ 2K.")
    if 1 / 3 - 2 * delta <= 4 * delta / n_arms:
        return bound.inapplicable("It needs 1/3−2δ > 4δ/N′, so δ must be under about 1/6.")
    entropy = kl(1 / 3 - 2 * delta, 4 * delta / n_arms)
    return bound.worth(
        task.noise_ratio * sqrt(task.dim * n_groups * n_arms * entropy / 72),
        HARDEST_INSTANCE,
        r"<q>\sqrt{\frac{<d>\cdot<K'>\cdot<N'>}{72}\,"
        r"\mathrm{kl}\left(\frac13-2\cdot<\delta>,\ \frac{4\cdot<\delta>}{<N'>}\right)}",
        q=task.noise_ratio,
        d=task.dim,
        K=n_groups,
        N=n_arms,
        delta=delta,
    )


def worst_case(task: Task) -> float | None:
    """The greater of Lemmas B.10 and B.2, if either applies, as in the proof of Theorem 3.1."""
    return max(
        filter(None, (dimension_free(task).value, high_dimensional(task).value)), default=None
    )


def instance(problem: Problem) -> Bound:
    """kl(δ, 1−δ)·D*, from Yang, Zhong and Tan (JMLR 2024). `problems/hardness.py` computes D*."""
    bound = Bound("instance", "Instance lower bound", "BOC paper", "proved")
    if not problem.isotropic_gaussian:
        return bound.inapplicable("It needs isotropic Gaussian noise.")
    if problem.random_centres:
        return bound.inapplicable("It needs fixed centres, and random ones change with each run.")
    if problem.delta >= 0.5:
        return bound.inapplicable("It needs δ < 1/2.")
    centres = layouts.centres(problem, np.random.default_rng(0)) / problem.sigma
    distances = squareform(pdist(centres, "sqeuclidean"))
    value = hardness(distances, np.array(problem.group_sizes), tolerance=1e-4).value
    delta = problem.delta
    return bound.worth(
        (1 - 2 * delta) * log((1 - delta) / delta) * value,
        "It bounds the mean budget on exactly these centres and group sizes, for methods that are "
        "δ-correct for every gap. It does not apply to a method that is told Δ, such as ACB.",
        r"\mathrm{kl}(<\delta>,\ 1-<\delta>)\cdot<D^*>",
        delta=delta,
        D=value,
    )
