"""Misprints. Each has a computation that shows it, and says where the paper has the right form."""

from collections.abc import Callable
from fractions import Fraction
from math import comb, exp, log, sqrt

import numpy as np
from scipy.special import bdtr, chdtr, chdtri, ndtr

from acb_core.bounds.lower import kl
from acb_core.experiments.curves import Results
from acb_core.paper.lemmas import PROBLEM, RISK
from acb_core.paper.statement import PROOF, Finding, Lab, Statement
from acb_core.paper.verdicts import Check, delta_correct, refuted
from acb_core.paper.wording import errors_of
from acb_core.sizes import proof

Computation = Callable[[], tuple[bool, str]]
"""Returns whether the printed form is false, and the sentences that show it."""


def misprint(
    name: str, claim: str, *, printed: str, correction: str, credit: str, reading: str
) -> Callable[[Computation], Callable[[Lab], Statement]]:
    """Declare a misprint that needs no runs. `credit` says where the paper has the right form."""

    def declare(compute: Computation) -> Callable[[Lab], Statement]:
        def judge(results: Results) -> Finding:
            shown, measured = compute()
            return Finding([refuted(shown)], correction, measured)

        return lambda lab: Statement(
            name=name,
            claim=claim,
            formula=printed,
            conditions=credit,
            check="We compute it directly, with no runs.",
            reading=reading,
            judge=judge,
            kind="misprint",
        )

    return declare


@misprint(
    "Remark 2.2",
    "Noise in [0, 1] has σ = ¼.",
    printed=r"\sigma=1/4",
    correction="It should be σ = ½, because ¼ is the value of σ².",
    credit="¼ is right for σ², which some authors call the sub-Gaussian parameter. This paper's "
    "Assumption 2.1 uses σ.",
    reading="No proof uses this value.",
)
def bounded_noise() -> tuple[bool, str]:
    spread = float(np.std([0, 1]))
    return spread > 1 / 4, f"A fair coin has the standard deviation {spread:g}, so σ ≥ {spread:g}."


def reversed_signs(lab: Lab) -> Statement:
    point = lab.point(PROOF, 50, n_arms=40, n_groups=4, dim=50, told_gap=4)

    def judge(results: Results) -> Finding:
        return Finding(
            [Check(delta_correct([point], results))],
            "Both signs should be ≥, as in Theorem 4.1.",
            f"With Δ* = 1 and Δ = 4, {errors_of(results[point])}.",
        )

    return Statement(
        name="Section 4",
        claim="ACB with proof sizes is δ-correct where Δ* ≤ Δ and θ* ≤ θ.",
        formula=r"\Delta_*\le\Delta,\qquad\theta_*\le\theta",
        conditions="Δ* and θ* are the true values, and Δ and θ are the values that ACB is told. "
        "The first sentence of the proof of Lemma C.3 has the same slip for Δ. The definition in "
        "Section 2, the theorems and the last step of that proof all have ≥.",
        check="We make the true gap smaller than the one that ACB is told, and compare the error "
        "rate with δ. A run is unfinished if it reaches the paper's own limits.",
        reading="No step of a proof uses the reversed signs.",
        judge=judge,
        points=[point],
        kind="misprint",
    )


@misprint(
    "Lemma B.1",
    "The lower bound holds for every δ with the term δ/N, and kl has the denominator 1−δ.",
    printed=r"T^*\ge\frac{\sigma^2}{\Delta^2}N\,\mathrm{kl}\left(1-\delta,\frac\delta N\right),"
    r"\qquad\mathrm{kl}(x,y)=x\log\frac xy+(1-x)\log\frac{1-x}{1-\delta}",
    correction="These should be 2δ/N and 1−y, as in the proof, with the condition δ ≤ N/(N+2).",
    credit="The lemma is stated for every δ in (0, 1). The paper proves Lemma B.10, which has "
    "2δ/N. That proof uses the usual kl, and needs δ ≤ N/(N+2).",
    reading="Theorem 3.1 is not affected, because it has δ < 1/12 and its proof uses 2δ/N. The "
    "blind guess works only at a large δ, so it says nothing about the stated lower bound at a "
    "small δ.",
)
def blind_guess() -> tuple[bool, str]:
    n_arms, delta, larger = 4, Fraction(2, 3), 0.8
    partitions, x, y = comb(n_arms, n_arms // 2) // 2, float(1 - delta), float(delta / n_arms)
    usual, mended = n_arms * kl(x, y), n_arms * kl(x, 2 * y)
    printed = n_arms * (x * log(x / y) + (1 - x) * log((1 - x) / (1 - delta)))
    beyond = n_arms * kl(1 - larger, 2 * larger / n_arms)
    return Fraction(1, partitions) >= 1 - delta and min(usual, printed) > 0, (
        f"There are {partitions} ways to split {n_arms} arms into two equal groups. So at "
        f"δ = {delta}, a blind guess is δ-correct with no pulls. But the stated lower bound asks "
        f"for {usual:.3f}σ²/Δ² pulls with the usual kl, and for {printed:.2f}σ²/Δ² with the "
        f"printed kl. With 2δ/N and the usual kl, it asks for {mended:g} pulls.\n"
        f"The condition on δ is needed too. At δ = {larger:g}, which is above N/(N+2), even that "
        f"form asks for {beyond:.3f}σ²/Δ² pulls, so the same guess refutes it."
    )


@misprint(
    "Lemma B.11",
    "The random centre μ in the proof has a length under 3Δ/4.",
    printed=r"\mathbb P\left(\Delta/2\le\|\bar\mu\|\le 3\Delta/4\right)\ge1-\delta",
    correction="It should be 3Δ/2, as in the lemma's proof.",
    credit="The length of μ is close to Δ. The lemma's proof and the text above it both have 3Δ/2.",
    reading="Lemma B.2 uses only the right form.",
)
def length_of_mu() -> tuple[bool, str]:
    printed, mended = (float(chdtr(1000, 1000 * top**2) - chdtr(1000, 250)) for top in (0.75, 1.5))
    return printed < 0.9, (
        f"At d = 1,000, the probability is {printed:.1e} as printed, and {mended:.6f} with 3Δ/2."
    )


@misprint(
    "Lemma C.12",
    "A step of the proof uses Hoeffding's bound, with θ in the exponent.",
    printed=r"\mathbb P\left(X\le\theta U(1-\alpha)\right)\le e^{-2\alpha^2U\theta}",
    correction="It should be Chernoff's bound. The lemma itself needs no change.",
    credit="X counts how many of U random arms come from one group. Hoeffding's bound has θ² in "
    "its exponent, and Chernoff's bound is exp(−α²Uθ/2).",
    reading="At α = ½, Chernoff's bound is exp(−Uθ/8), which is just what the lemma states.",
)
def hoeffding() -> tuple[bool, str]:
    candidates, share = proof.sri_plan(PROBLEM.task, RISK).max_candidates, PROBLEM.task.balance
    mean = share * candidates
    chance = float(bdtr(int(mean / 2), candidates, share))
    return chance > exp(-mean / 2), (
        f"With U = {candidates}, θ = {share:g} and α = ½, the probability is {chance:.1e}. That is "
        f"above the printed bound, {exp(-mean / 2):.1e}. Chernoff's bound is {exp(-mean / 8):.1e}."
    )


@misprint(
    "Corollary E.4",
    "The exponent of the tail bound has the maximum of x²/d and x.",
    printed=r"\mathbb P\left(\langle\epsilon_1,\epsilon_2\rangle>x\right)"
    r"\le\exp\left(-\frac2{c_{HW}}\max\left(\frac{x^2}d,\ x\right)\right)",
    correction="It should be the minimum, as in the proofs.",
    credit="The corollary comes from Lemma E.3, which has the minimum. The proofs of Lemmas C.8 "
    "and C.9 also use the minimum, and the corollary's own second form is right.",
    reading="No proof uses the printed form.",
)
def hanson_wright() -> tuple[bool, str]:
    dim = 1000
    # Given ‖ε₂‖, the inner product is normal. Average its tail over 2,000 quantiles of ‖ε₂‖².
    chance = float(ndtr(-np.sqrt(dim / chdtri(dim, (np.arange(2000) + 0.5) / 2000))).mean())
    printed, mended = (exp(-2 / proof.HANSON_WRIGHT * pick(1, sqrt(dim))) for pick in (max, min))
    return chance > printed, (
        f"At d = 1,000 and x = √d, the probability is {chance:.3f}. The printed bound is only "
        f"{printed:.1e}, and it tends to 0 as d grows, whatever the constant. With the minimum, "
        f"the bound is {mended:.2f}."
    )


STATEMENTS = {
    "2.2": bounded_noise,
    "4-signs": reversed_signs,
    "B.1-stated": blind_guess,
    "B.11": length_of_mu,
    "C.12": hoeffding,
    "E.4": hanson_wright,
}
