"""What is false as printed, with a computation that shows it, and what becomes of the theorem."""

from collections.abc import Callable
from dataclasses import replace
from math import exp, log, sqrt

import numpy as np
from scipy.special import bdtr, chdtr, chdtri, ndtr

from acb_core.algorithms.acb_star import first_guess
from acb_core.bounds.lower import dimension_free, kl
from acb_core.experiments.curves import Results
from acb_core.paper.lemmas import PROBLEM, RISK
from acb_core.paper.statement import (
    Finding,
    Lab,
    Statement,
    Verdict,
    refuted,
)
from acb_core.sizes import proof

SURVIVES = "the theorem survives"
Computation = Callable[[], tuple[Verdict, str]]


def misprint(
    name: str, claim: str, printed: str, mended: str
) -> Callable[[Computation], Callable[[Lab], Statement]]:
    """For one that needs no runs."""

    def declare(compute: Computation) -> Callable[[Lab], Statement]:
        def judge(results: Results) -> Finding:
            verdict, measured = compute()
            return Finding(verdict, SURVIVES, measured)

        return lambda lab: Statement(
            name=name,
            claim=claim,
            formula=printed,
            conditions=mended,
            check="A direct computation.",
            judge=judge,
        )

    return declare


@misprint(
    "Lemma B.11",
    "The prior's ‖μ‖ lies under 3Δ/4.",
    r"\mathbb P\left(\Delta/2\le\|\bar\mu\|\le 3\Delta/4\right)\ge1-\delta",
    "‖μ‖ concentrates at Δ. It should be 3Δ/2, as in the text above the lemma.",
)
def prior() -> tuple[Verdict, str]:
    printed, mended = (float(chdtr(1000, 1000 * top**2) - chdtr(1000, 250)) for top in (0.75, 1.5))
    return refuted(printed < 0.9), (
        f"At d = 1,000 the chance is {printed:.1e} as printed, and {mended:.6f} with 3Δ/2."
    )


@misprint(
    "Lemma C.12",
    "Its proof has Hoeffding's bound with θ in the exponent.",
    r"\mathbb P\left(X\le\theta U(1-\alpha)\right)\le e^{-2\alpha^2U\theta}",
    "Hoeffding's exponent has θ². Chernoff's bound exp(−α²Uθ/2) gives the lemma as it stands.",
)
def hoeffding() -> tuple[Verdict, str]:
    candidates, share = proof.sri_plan(PROBLEM.task, RISK).max_candidates, PROBLEM.task.balance
    chance = float(bdtr(int(share * candidates / 2), candidates, share))
    mean = share * candidates
    return refuted(chance > exp(-mean / 2)), (
        f"With U = {candidates}, θ = {share:g} and α = ½, the chance is {chance:.1e}. The printed "
        f"bound is {exp(-mean / 2):.1e}, and Chernoff's {exp(-mean / 8):.1e}."
    )


@misprint(
    "Corollary E.4",
    "The tail falls as the larger of x²/d and x.",
    r"\mathbb P\left(\langle\epsilon_1,\epsilon_2\rangle>x\right)\le\exp\left(-\frac2{c_{HW}}\max"
    r"\left(\frac{x^2}d,\ x\right)\right)",
    "It should be the smaller, as in the inequality that it comes from. Its second form, which "
    "the proofs use, is right.",
)
def hanson_wright() -> tuple[Verdict, str]:
    dim = 1000
    chance = float(ndtr(-np.sqrt(dim / chdtri(dim, (np.arange(2000) + 0.5) / 2000))).mean())
    printed, mended = (exp(-2 / proof.HANSON_WRIGHT * pick(1, sqrt(dim))) for pick in (max, min))
    return refuted(chance > printed), (
        f"At d = 1,000 and x = √d the chance is {chance:.3f}. The printed bound is {printed:.1e}, "
        f"and tends to 0 as d grows, whatever the constant. With the smaller it is {mended:.2f}."
    )


@misprint(
    "Theorem 4.1",
    "ACB*'s budget has the factor L·log²L.",
    r"\tau\le cN+c''L\log^2(L)\,(A+B)",
    "That factor is 0 at L = 1. L should be taken as at least 2.",
)
def levels() -> tuple[Verdict, str]:
    # With equal groups and Δ² = Δ₀²/2, L is 1. The lower bound there is over cN for any fixed c.
    def floor_an_arm(delta: float) -> float:
        task = PROBLEM.but(dim=1, delta=delta).task
        return (
            dimension_free(replace(task, gap=first_guess(task) / sqrt(2))).value or 0
        ) / task.n_arms

    mild, strict = floor_an_arm(0.01), floor_an_arm(1e-30)
    return refuted(strict > 2 * mild), (
        "With equal groups and Δ² = Δ₀²/2, L is 1 and the bound is cN. Yet at d = 1, Lemma B.1 "
        "asks for "
        f"{mild:.1f}·N pulls at δ = 0.01 and {strict:.1f}·N at δ = 10⁻³⁰, and for more without end."
    )


@misprint(
    "Lemma B.1",
    "The relative entropy has 1−δ as its last denominator.",
    r"\mathrm{kl}(x,y)=x\log\frac xy+(1-x)\log\frac{1-x}{1-\delta}",
    "It should be 1−y.",
)
def entropy() -> tuple[Verdict, str]:
    printed = 0.5 * log(0.5 / 0.5) + 0.5 * log(0.5 / 0.9)
    return refuted(printed < 0), (
        f"At δ = 0.1, kl(½, ½) is {printed:.2f} as printed, where it must be {kl(0.5, 0.5):g}."
    )


@misprint(
    "Lemma B.1",
    "The bound is stated with δ/N.",
    r"\mathrm{kl}\left(1-\delta,\ \delta/N\right)",
    "Its proof gives 2δ/N, which is the form used here. Whether the stated one holds is open.",
)
def halved() -> tuple[Verdict, str]:
    return (
        "undecided",
        "In the paper's setting the stated bound is "
        f"{kl(0.9, 0.1 / 200) / kl(0.9, 0.2 / 200) - 1:.0%} above the proved one.",
    )


@misprint(
    "Remark 2.2",
    "Noise in [0, 1] is sub-Gaussian with σ = ¼.",
    r"\sigma=1/4",
    "That ¼ is σ², so σ = ½.",
)
def bounded() -> tuple[Verdict, str]:
    spread = float(np.std([0, 1]))
    return refuted(spread > 1 / 4), (
        f"A fair coin's standard deviation is {spread:g}, and σ can be no less."
    )


@misprint(
    "Lemma C.2",
    "SRI spends at most T_max.",
    r"\tau_{\mathrm{SRI}}\le T_{\max}",
    "The limit is checked after a whole candidate, so it can be passed by one candidate's pulls. "
    "The hard cap here allows for that.",
)
def overshoot() -> tuple[Verdict, str]:
    plan = proof.sri_plan(PROBLEM.task, RISK)
    extra = 2 * (plan.candidate_pulls + plan.representative_pulls)
    return (
        "undecided",
        f"In the paper's setting that is at most {extra:,} pulls, {extra / plan.max_pulls:.1%} of "
        "T_max. No run has come near.",
    )


STATEMENTS = {
    "B.11": prior,
    "C.12": hoeffding,
    "E.4": hanson_wright,
    "4.1-levels": levels,
    "B.1-kl": entropy,
    "2.2": bounded,
    "B.1-stated": halved,
    "C.2-cap": overshoot,
}
