"""What is false as printed, with a computation that shows it, and what becomes of the theorem."""

from collections.abc import Callable
from dataclasses import replace
from math import exp, log, sqrt

import numpy as np
from scipy.special import bdtr, chdtr, chdtri, ndtr

from acb_core.algorithms.acb_star import first_guess
from acb_core.bounds.lower import dimension_free, kl
from acb_core.experiments.curves import Results
from acb_core.paper.lemmas import PROBLEM, RISK, search
from acb_core.paper.statement import (
    APPENDIX,
    PROOF,
    Finding,
    Lab,
    Statement,
    Verdict,
    errors_of,
    found_along,
    picture,
    points_in,
    refuted,
    times,
    together,
    within,
)
from acb_core.plots import palette
from acb_core.plots.lines import Line, Pane
from acb_core.plots.measured import error_line
from acb_core.problems.parameters import BALANCE, DIM
from acb_core.sizes import appendix, exact, proof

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

        return lambda lab: Statement(name, claim, printed, mended, "A direct computation.", judge)

    return declare


@misprint(
    "Lemma B.11",
    "The prior's ‖μ‖ lies under 3Δ/4.",
    r"\mathbb P\left(\Delta/2\le\|\bar\mu\|\le 3\Delta/4\right)\ge1-\delta",
    "‖μ‖ concentrates at Δ. It should be 3Δ/2, as in the text above the lemma.",
)
def prior() -> tuple[Verdict, str]:
    printed, mended = (float(chdtr(1000, 1000 * top**2) - chdtr(1000, 250)) for top in (0.75, 1.5))
    return refuted(
        printed < 0.9
    ), f"At d = 1,000 the chance is {printed:.1e} as printed, and {mended:.6f} with 3Δ/2."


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
    return refuted(
        printed < 0
    ), f"At δ = 0.1, kl(½, ½) is {printed:.2f} as printed, where it must be {kl(0.5, 0.5):g}."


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
    return refuted(
        spread > 1 / 4
    ), f"A fair coin's standard deviation is {spread:g}, and σ can be no less."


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


def missing_root(lab: Lab) -> Statement:
    base = lab.point(PROOF, 50, n_arms=2000, n_groups=2, dim=10**6, balance=0.001)

    def judge(results: Results) -> Finding:
        shares, printed, mended = (0.0001, 0.0005, 0.003, 0.02), [], []
        for problem in (base.setting.problem.but(n_arms=10_000, balance=share) for share in shares):
            rare, root = log(2) / problem.task.balance, sqrt(problem.dim)
            rate = rare * (2 - log(problem.task.balance * RISK)) + root * sqrt(
                2 * rare * log(2 / RISK)
            )
            pulls = float(search(problem, lab.runs(100, 1000), lab).budget.mean())
            printed.append(pulls / rate)
            mended.append(pulls / (rate + root * rare))
        lines = [
            Line("÷ the printed rate", "measured", shares, printed, palette.RED),
            Line("÷ the rate with √d", "measured", shares, mended, palette.BLUE),
        ]
        return Finding(
            refuted(printed[0] > 4 * printed[-1] and max(mended) < 2 * min(mended)),
            SURVIVES,
            "As θ falls from 0.02 to 0.0001 at N = 10,000, SRI's pulls go from "
            f"{printed[-1]:,.0f} to {printed[0]:,.0f} times the printed rate, "
            f"growing as 1/√θ. With √d they stay at {times(mended)}.",
            picture(
                "SRI's mean pulls over its rate",
                BALANCE.title,
                [Pane("ratio", lines)],
                base,
                "Nθ",
                "A right rate gives a level line.",
            ),
        )

    return Statement(
        "Lemma C.2",
        "SRI's mean has the term log(K)/θ without √d.",
        r"\mathbb E[\tau_{\mathrm{SRI}}]\le c\frac{\log K}\theta+c'\frac{\sigma^2}{\Delta^2}"
        r"\left[\frac{\log K}\theta\log\frac1{\theta\delta}"
        r"+\frac{\log K}\theta+\sqrt{dK\frac{\log K}\theta\log\frac K\delta}\right]",
        "Each of about 1/θ candidates takes √d pulls. The middle term should have √d, as in "
        "Theorem C.1.",
        "Along θ, the ratio to the printed rate grows more than fourfold while that to the mended "
        "rate stays level.",
        judge,
        [base],
        {"vary": "balance"},
    )


def reversed_signs(lab: Lab) -> Statement:
    point = lab.point(PROOF, 50, n_arms=40, n_groups=4, dim=50, told_gap=4)

    def judge(results: Results) -> Finding:
        return Finding(
            within(results[point].error_interval, 0, 0.1),
            SURVIVES,
            f"With Δ* = 1 and Δ = 4: {errors_of(results[point])}.",
        )

    return Statement(
        "Section 4",
        "ACB is δ-correct where Δ* ≤ Δ and θ* ≤ θ.",
        r"\Delta_*\le\Delta,\qquad\theta_*\le\theta",
        "Both signs should be reversed, as they are everywhere else.",
        "The error rate against δ, with a true gap under the one that ACB is told.",
        judge,
        [point],
    )


def appendix_sizes(lab: Lab) -> Statement:
    series = lab.along(
        "dim",
        (10, 1000) if lab.quick else (10, 30, 100, 1000),
        APPENDIX,
        lab.runs(50, 3000),
        delta=0.01,
    )

    def judge(results: Results) -> Finding:
        found, task = found_along(series, results), series[10].setting.problem.task
        plans = [appendix.adc_plan(task, power) for power in (1, 2)]
        risks = [exp(exact.log_adc_risk(task, plan.arm_pulls, plan.centre_pulls)) for plan in plans]
        promise = Line("δ", "claimed", list(series), [0.01] * len(series))
        return Finding(
            together(within(summary.error_interval, 0, 0.01) for summary in found.values()),
            "only the experiment's sizes are at fault",
            f"At d = 10 and δ = 0.01: {errors_of(found[10])}. At d = 1,000: "
            f"{errors_of(found[1000])}. The union bound on ADC's error "
            f"at d = 10 is {risks[0]:.2g} with 16β as printed, and {risks[1]:.2g} with 16β².",
            picture(
                "The appendix sizes against δ",
                DIM.title,
                [Pane("wrong or unfinished", [promise, error_line(APPENDIX, found)], False, True)],
                series[10],
                "d",
            ),
        )

    return Statement(
        "Appendix A",
        "With appendix sizes, ACB is δ-correct.",
        r"I=\frac{\sigma^2}{\Delta^2}\max\left(16\beta,\ 4\sqrt{2K/N}\,\alpha\right)",
        "A Gaussian tail asks for 16β², and SRI can stall. This tests the text; the authors' code "
        "was not available.",
        "The error rate's interval against δ, along d.",
        judge,
        points_in(series),
    )


STATEMENTS = {
    "A": appendix_sizes,
    "B.11": prior,
    "C.2-mean": missing_root,
    "C.12": hoeffding,
    "E.4": hanson_wright,
    "4.1-levels": levels,
    "B.1-kl": entropy,
    "2.2": bounded,
    "4-signs": reversed_signs,
    "B.1-stated": halved,
    "C.2-cap": overshoot,
}
