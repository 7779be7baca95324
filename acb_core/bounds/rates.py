"""The rates of the paper's theorems. Their constants are unknown, so they are shapes only."""

from math import log, log2, sqrt

from acb_core.algorithms.acb_star import first_guess
from acb_core.bounds.bound import Bound
from acb_core.problems.problem import Task

_LOG = r"\log\frac{<N>}{<\delta>}"
_LOW = rf"<N>\cdot{_LOG}"
_HIGH = rf"\sqrt{{<d>\cdot<K>\cdot<N>\cdot{_LOG}}}"


def unmet_for_lower_rate(task: Task) -> list[str]:
    """The conditions of the paper's Theorem 3.1 that this task does not meet."""
    met = {"δ < 1/12 ≈ 0.083": task.delta < 1 / 12, "N ≥ 2K": task.n_arms >= 2 * task.n_groups}
    return [condition for condition, holds in met.items() if not holds]


def boundary(n_arms: float, n_groups: float, delta: float) -> float:
    """The d at which the last two terms of Theorem 3.1 are equal."""
    return n_arms * log(n_arms / delta) / n_groups


def terms_of_a(task: Task) -> tuple[float, float, float]:
    """The three terms of A in Theorem 4.1: for low dimension, high dimension and rare groups."""
    q, evidence = task.noise_ratio, task.n_arms * log(task.n_arms / task.delta)
    rare = sqrt(task.dim) * log(task.n_groups) / task.balance
    return q * evidence, q * sqrt(task.dim * task.n_groups * evidence), q * rare


def sri_rates(task: Task, risk: float) -> tuple[float, float]:
    """The rate of SRI's mean budget: as Lemma C.2 prints it, and as its proof has it."""
    rare, root = log(task.n_groups) / task.balance, sqrt(task.dim)
    shared = rare + task.noise_ratio * (
        -rare * log(task.balance * risk)
        + root * sqrt(task.n_groups * rare * log(task.n_groups / risk))
    )
    return shared + task.noise_ratio * rare, shared + task.noise_ratio * rare * root


def rates(task: Task) -> dict[str, Bound]:
    """Each rate with its constants set to 1.

    - "lower", with its terms "lower_low" and "lower_high", is Theorem 3.1.
    - "acb_mean", "acb_worst" and "acb_star" are the three bounds of Theorem 4.1. L is taken as at
      least 2, because the printed factor L·log²L is 0 at L = 1.
    - "batch" is equation (2), in Section 1.
    """
    n, k, d, q = task.n_arms, task.n_groups, task.dim, task.noise_ratio
    delta, theta = task.delta, task.balance
    low, high, rare = terms_of_a(task)
    a = low + high + rare
    b = log(k / delta) / theta * (1 + q * (sqrt(d) + log(log(n / delta))))
    levels = max(2, log2(max(first_guess(task) ** 2 / task.gap**2, 1) / (theta * k)))

    def outside(unmet: str) -> str:
        return f" This setting is outside the theorem, which assumes {unmet}." if unmet else ""

    lower = outside(" and ".join(unmet_for_lower_rate(task)))
    upper = outside("" if theta >= log(k) / n else "θ ≥ log(K)/N")
    rows = [
        ("lower", "Lower rate", n + low + high,
         "No δ-correct method's budget grows more slowly." + lower,
         rf"<N>+<q>\left[{_LOW}+{_HIGH}\right]"),
        ("lower_low", "Lower rate, low-d term", low,
         "It is the larger term if d < N·log(N/δ)/K." + lower, rf"<q>\cdot{_LOW}"),
        ("lower_high", "Lower rate, high-d term", high,
         "It is the larger term if d > N·log(N/δ)/K." + lower, rf"<q>{_HIGH}"),
        ("acb_mean", "ACB's rate, mean", n + a,
         "ACB's mean budget grows no faster than this rate, which is N + A." + upper,
         rf"<N>+<q>\left[{_LOW}+{_HIGH}+\sqrt{{<d>}}\frac{{\log<K>}}{{<\theta>}}\right]"),
        ("acb_worst", "ACB's rate, every run", n + a + b,
         "The budget of every run grows no faster than N + A + B, where "
         "B = log(K/δ)/θ · (1 + q(√d + log log(N/δ)))." + upper, "<N>+<A>+<B>"),
        ("acb_star", "ACB*'s rate", n + levels * log(levels) ** 2 * (a + b),
         "It holds with probability 1−δ. L counts the search's levels, and is at least 2." + upper,
         r"<N>+<L>\log^2(<L>)\cdot(<A>+<B>)"),
        ("batch", "Batch rate", n + q * sqrt(d * k * k * n),
         "This is the rate of uniform sampling with the best known polynomial-time clustering.",
         r"<N>+<q>\sqrt{<d>\cdot<K>^2\cdot<N>}"),
    ]  # fmt: skip
    symbols = {"N": n, "K": k, "d": d, "q": q, "delta": delta, "theta": theta}
    found = {
        name: Bound(name, label, "paper", "shape").worth(
            value, note, formula, A=a, B=b, L=levels, **symbols
        )
        for name, label, value, note, formula in rows
    }
    if not (round(theta * n) == n // k and d >= n and k > log(n) and delta >= 1 / n):
        found["batch"] = found["batch"].inapplicable(
            "It needs equal groups, d ≥ N and K > log N. It also needs δ ≥ 1/N, because the paper "
            "gives it for an error probability of 1/N."
        )
    return found
