"""What is false as printed, where it takes runs to show it."""

from math import exp, log, sqrt

from acb_core.experiments.curves import Results
from acb_core.paper.lemmas import RISK, search
from acb_core.paper.misprints import SURVIVES
from acb_core.paper.pictures import errors_along_dim, picture
from acb_core.paper.statement import (
    APPENDIX,
    PROOF,
    Finding,
    Lab,
    Statement,
    errors_of,
    found_along,
    points_in,
    refuted,
    times,
    together,
    within,
)
from acb_core.plots import palette
from acb_core.plots.lines import Line, Pane
from acb_core.problems.parameters import BALANCE
from acb_core.sizes import appendix, exact


def missing_root(lab: Lab) -> Statement:
    base = lab.point(PROOF, 1, n_arms=2000, n_groups=2, dim=10**6, balance=0.001)

    def judge(results: Results) -> Finding:
        shares, printed, mended = (0.0001, 0.0005, 0.003, 0.02), [], []
        for problem in (base.setting.problem.but(n_arms=10_000, balance=share) for share in shares):
            rare, root = log(2) / problem.task.balance, sqrt(problem.dim)
            rate = rare * (2 - log(problem.task.balance * RISK)) + root * sqrt(
                2 * rare * log(2 / RISK)
            )
            pulls = float(search(problem, lab.runs(50, 1000), lab).budget.mean())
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
        name="Lemma C.2",
        claim="SRI's mean has the term log(K)/θ without √d.",
        formula=r"\mathbb E[\tau_{\mathrm{SRI}}]\le c\frac{\log K}\theta+c'\frac{\sigma^2}{"
        r"\Delta^2}"
        r"\left[\frac{\log K}\theta\log\frac1{\theta\delta}"
        r"+\frac{\log K}\theta+\sqrt{dK\frac{\log K}\theta\log\frac K\delta}\right]",
        conditions="Each of about 1/θ candidates takes √d pulls. The middle term should have √d, "
        "as in "
        "Theorem C.1.",
        check="Along θ, the ratio to the printed rate grows more than fourfold while that to the "
        "mended "
        "rate stays level.",
        judge=judge,
        points=[base],
        view={"vary": "balance"},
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
        name="Section 4",
        claim="ACB is δ-correct where Δ* ≤ Δ and θ* ≤ θ.",
        formula=r"\Delta_*\le\Delta,\qquad\theta_*\le\theta",
        conditions="Both signs should be reversed, as they are everywhere else.",
        check="The error rate against δ, with a true gap under the one that ACB is told.",
        judge=judge,
        points=[point],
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
        return Finding(
            together(within(summary.error_interval, 0, 0.01) for summary in found.values()),
            "only the experiment's sizes are at fault",
            f"At d = 10 and δ = 0.01: {errors_of(found[10])}. At d = 1,000: "
            f"{errors_of(found[1000])}. The union bound on ADC's error "
            f"at d = 10 is {risks[0]:.2g} with 16β as printed, and {risks[1]:.2g} with 16β².",
            errors_along_dim("The appendix sizes against δ", APPENDIX, series, results),
        )

    return Statement(
        name="Appendix A",
        claim="With appendix sizes, ACB is δ-correct.",
        formula=r"I=\frac{\sigma^2}{\Delta^2}\max\left(16\beta,\ 4\sqrt{2K/N}\,\alpha\right)",
        conditions="I is the pulls of each arm in ADC. β and α are the upper δ/(4K(N−K)) quantiles "
        "of a "
        "normal, and of the inner product of two in ℝᵈ. "
        "A Gaussian tail asks for 16β², and SRI can stall. This tests the text; the "
        "authors' "
        "code "
        "was not available.",
        check="The error rate's interval against δ, along d.",
        judge=judge,
        points=points_in(series),
    )


STATEMENTS = {"A": appendix_sizes, "C.2-mean": missing_root, "4-signs": reversed_signs}
