"""The theorems on ACB and ACB*, with the paper's own sizes."""

from dataclasses import replace
from math import ceil, log2, sqrt

from acb_core.algorithms.acb_star import first_guess, guesses
from acb_core.algorithms.method import Method
from acb_core.bounds import compute_bounds
from acb_core.experiments.curves import Results
from acb_core.experiments.point import Point
from acb_core.paper.pictures import sweep, upper_bound_line
from acb_core.paper.published import paper_problem
from acb_core.paper.statement import (
    PROOF,
    Finding,
    Lab,
    Series,
    Statement,
    errors_of,
    found_along,
    over_rate,
    points_in,
    rate_at,
    times,
)
from acb_core.paper.verdicts import Check, Verdict, refuted, together, within
from acb_core.plots.lines import Line, Pane
from acb_core.plots.measured import budget_line
from acb_core.plots.palette import method_colour
from acb_core.problems.problem import Task
from acb_core.sizes import proof

AXES = {
    "d": ("dim", (10, 1000, 10**4, 10**5, 10**6)),
    "N": ("n_arms", (40, 200, 2000)),
    "K": ("n_groups", (2, 10, 25)),
    "Δ": ("gap", (0.1, 1, 5)),
    "δ": ("delta", (1e-10, 1e-4, 0.1)),
    "θ": ("balance", (0.015, 0.04, 0.1)),
}
_A = (
    r"A=\frac{\sigma^2}{\Delta^2}\left[N\log\frac N\delta+\sqrt{dNK\log\frac N\delta}"
    r"+\sqrt d\,\frac{\log K}\theta\right]"
)
_CONDITIONS = (
    "ACB has the proof's sizes, not those of Appendix A. It is told Δ and θ, and θ ≥ log(K)/N. The "
    "constants are not stated, but the proof gives explicit bounds."
)


def each_axis(lab: Lab, method: Method) -> dict[str, Series]:
    runs = lab.runs(10, 1000)
    return {
        symbol: lab.along(name, values, method, runs) for symbol, (name, values) in AXES.items()
    }


def spans(along: dict[str, Series], results: Results, rate: str) -> str:
    """For example "11 to 13 times along d, 8.5 to 21 times along N"."""
    return ", ".join(f"{times(over_rate(s, results, rate))} along {x}" for x, s in along.items())


def upper_bound(point: Point, name: str) -> float:
    return compute_bounds(point.setting.problem, point.setting.method.sizes).upper[name].value or 0


def error_verdict(point: Point, results: Results) -> Verdict:
    return within(results[point].error_interval, 0, point.setting.problem.delta)


def first_pulls_of_acb_star(delta: float) -> float:
    """Per arm, at d = 1: what every run of ACB* spends on its very first representative."""
    task = replace(paper_problem().task, dim=1, delta=delta)
    plan = proof.sri_plan(replace(task, gap=first_guess(task)), delta / 6)
    return plan.copies * plan.representative_pulls / task.n_arms


def adc_pulls_of_acb_star(n_arms: int) -> float:
    """Per arm, at L = 1: the least that ADC spends when Δ̂² ≤ 2Δ², so that it is told at most Δ."""
    task = Task(n_arms, 2, 1, 1, 0.1, 1, 1 / 2)
    task = replace(task, gap=first_guess(task) / sqrt(2))
    return proof.adc_plan(task, task.delta / 3).cost(n_arms, 2) / n_arms


def levels(ratio: float) -> tuple[int, int]:
    """L*, and the first level with a guess that covers Δ and θ, if Δ₀²/Δ² = 1/(Kθ) = `ratio`."""
    task = paper_problem().task
    task = replace(task, gap=first_guess(task) / sqrt(ratio), balance=1 / (task.n_groups * ratio))
    covering = (at for at, _, g in guesses(task) if g.gap <= task.gap and g.balance <= task.balance)
    return ceil(log2(ratio**2)), next(covering)


def _vanishing_factor() -> str:
    few, many = map(adc_pulls_of_acb_star, (200, 10**100))
    usual, tiny = map(first_pulls_of_acb_star, (0.01, 1e-100))
    last, needed = levels(1.2)
    return (
        "The bound for ACB* has the factor L·log²L. With equal groups and Δ² = Δ₀²/2, L is 1, so "
        "this factor is 0 and the bound is cN. Now fix δ = 0.1, K = 2 and d = 1, and let N grow. "
        "Whenever the estimate of the gap is as good as the proof says, ADC spends at least "
        f"{few:,.0f} pulls per arm at N = 200, and {many:,.0f} at N = 10¹⁰⁰. This cost grows "
        "without limit, so no constant c is enough. A small δ has the same effect, but the theorem "
        "does not say that c is independent of δ. At N = 200, K = 10 and d = 1, the first "
        f"representative costs {usual:,.0f}·N pulls at δ = 0.01, and {tiny:,.0f}·N at δ = 10⁻¹⁰⁰. "
        "The proof counts the levels l = 0 to L*, where L* is L rounded up. That can be one level "
        f"too few: with Δ₀²/Δ² = 1/(Kθ) = 1.2, L* is {last}, but the first guess that covers both "
        f"Δ and θ is at l = {needed}. By our reading, the extra level changes only the constants, "
        "and taking L as at least 2 corrects the bound."
    )


def mean(lab: Lab) -> Statement:
    along, shrinks = each_axis(lab, PROOF), (1, *lab.ladder(10, 12, 15, 20))
    # A wide gap makes the sizes small. Only then are means of bounded pulls far from Gaussian.
    small = {"n_arms": 40, "n_groups": 4, "dim": 100, "gap": 4, "noise": "bounded"}
    by_noise = {
        "Gaussian": lab.along("shrink", shrinks, PROOF, lab.runs(600, 20_000), dim=10, delta=0.01),
        "bounded": lab.along("shrink", shrinks, PROOF, lab.runs(50, 2000), **small),
    }
    gaussian, bounded, tightest = by_noise["Gaussian"][1], by_noise["bounded"][1], along["δ"][1e-10]
    told = lab.ladder(0.9, 0.8, 0.7, 0.6, 0.5)
    wasteful = lab.along("told_gap", told, PROOF, tightest.trials, delta=1e-10)

    def judge(results: Results) -> Finding:
        points, by_dim = list(dict.fromkeys(points_in(*along.values()))), along["d"]
        bounds = {p: upper_bound(p, "mean") for p in (*points, bounded)}

        def under_the_bounds(stand_in: Point) -> Verdict:
            """With the runs of `stand_in` in place of those at the smallest δ."""
            found = {p: results[stand_in if p == tightest else p] for p in bounds}
            return together(within(found[p].budget_interval, 0, bounds[p]) for p in bounds)

        checks = [
            Check.controlled(
                lambda point: error_verdict(point, results),
                series[1],
                {f"sizes ÷ {f:g} ({noise} noise)": series[f] for f in shrinks[1:]},
            )
            for noise, series in by_noise.items()
        ]
        faults = {f"a told gap of {share:g}Δ": point for share, point in wasteful.items()}
        checks.append(Check.controlled(under_the_bounds, tightest, faults))
        if any(error_verdict(p, results) == "contradicts" for p in points):
            checks.append(Check("contradicts"))
        room = times(bound / results[p].budget_mean for p, bound in bounds.items())
        ratios = over_rate(by_dim, results, "acb_mean")
        lines = [
            upper_bound_line(
                "The proof's bound on the mean", by_dim, [bounds[p] for p in by_dim.values()]
            ),
            budget_line(PROOF, found_along(by_dim, results)),
        ]
        ratio = Line("Mean ÷ (N + A)", "measured", list(by_dim), ratios, lines[1].colour)
        return Finding(
            checks,
            f"the upper bound is {room} the mean",
            f"With Gaussian noise, at d = 10 and δ = 0.01, {errors_of(results[gaussian])}. With "
            f"noise of ±σ, at {bounded.setting.problem.describe(without='σθ').partition(';')[0]}, "
            f"{errors_of(results[bounded])}. In {len(points)} other settings, "
            f"{sum(results[p].errors for p in points)} of {sum(p.trials for p in points):,} runs "
            f"failed. Compared with N + A, the mean is {spans(along, results, 'acb_mean')}.",
            sweep(
                "ACB under its bound",
                lab,
                by_dim,
                "d",
                Pane("mean pulls", lines, height=220),
                Pane("÷ rate", [ratio], height=80),
            ),
            _vanishing_factor(),
        )

    return Statement(
        name="Theorem 4.1",
        claim="ACB is δ-correct, and its mean budget is at most a constant times its rate.",
        formula=rf"\mathbb E[\tau]\le cN+c'A,\qquad {_A}",
        conditions=f"{_CONDITIONS} The theorem's other two clauses are Theorems C.1 and D.1.",
        check="The whole interval of the error rate must be under δ, with Gaussian noise and with "
        "bounded noise. The planted fault for this part is sizes that are too small. Then d, N, K, "
        "Δ, δ and θ vary one at a time. The interval of the mean must be under the proof's upper "
        "bound, and the error rate must not be significantly above δ. The planted fault for this "
        "part tells ACB a gap that is too small, at δ = 10⁻¹⁰.",
        judge=judge,
        points=[gaussian, *points_in(*by_noise.values(), *along.values(), wasteful)],
    )


def every_run(lab: Lab) -> Statement:
    along = each_axis(lab, PROOF)

    def judge(results: Results) -> Finding:
        by_dim = along["d"]
        caps = {p: upper_bound(p, "hard_cap") for p in points_in(*along.values())}
        room = [cap / results[p].budget_max for p, cap in caps.items()]
        shapes = [results[p].budget_max / rate_at(p, "acb_worst") for p in caps]
        costliest = [results[p].budget_max for p in by_dim.values()]
        lines = [
            upper_bound_line("The proof's cap", by_dim, [caps[p] for p in by_dim.values()]),
            Line("The costliest run", "measured", list(by_dim), costliest, method_colour(PROOF)),
        ]
        task = paper_problem().task
        plan = proof.plan(task).sri
        most = (
            task.n_groups * plan.representative_pulls + plan.max_candidates * plan.candidate_pulls
        )
        return Finding(
            [refuted(min(room) < 1)],
            f"the cap is {times(room)} the costliest run",
            f"In {len(caps)} settings of {by_dim[10].trials:,} runs, the cap is {times(room)} the "
            f"costliest run. That run takes {times(shapes)} N + A + B. SRI looks at its limit "
            "T_max only between candidates, and the cap here allows for that. In the paper's "
            f"setting, SRI can spend at most {plan.copies * most / plan.max_pulls:.0%} of T_max.",
            sweep(
                "The costliest run under the cap",
                lab,
                by_dim,
                "d",
                Pane("pulls", lines),
                note="Each dot is the largest budget among many runs.",
            ),
        )

    return Statement(
        name="Theorem C.1",
        claim="No run of ACB spends more than its cap.",
        formula=r"\tau\le cN+c'(A+B),\qquad B=\frac{\log(K/\delta)}\theta"
        r"\left(1+\frac{\sigma^2}{\Delta^2}\left[\sqrt d+\log\log\frac1{\theta\delta}\right]"
        r"\right)",
        conditions=_CONDITIONS,
        check="The costliest run is compared with the proof's cap, as d, N, K, Δ, δ and θ vary. "
        "This check cannot fail, because the cap is the limit of the code's own loop.",
        judge=judge,
        points=points_in(*along.values()),
        view={"also": "hard_cap"},
    )


def adaptive(lab: Lab) -> Statement:
    method, gaps = Method("acb-star", "proof"), (1, 2, 5) if lab.quick else (0.2, 0.5, 1, 2, 5)
    size = {"n_arms": 40, "n_groups": 4, "dim": 50} if lab.quick else {}
    series = lab.along("gap", gaps, method, lab.runs(2, 5), **size)
    informed = lab.along("gap", gaps, PROOF, 50, **size)

    def judge(results: Results) -> Finding:
        found, told = found_along(series, results), found_along(informed, results)
        ratios = over_rate(series, results, "acb_star")
        prices = [found[gap].budget_mean / told[gap].budget_mean for gap in gaps]
        lines = [budget_line(method, found), budget_line(PROOF, told)]
        ratio = Line("ACB* ÷ its rate", "measured", gaps, ratios, lines[0].colour)
        return Finding(
            [Check(together(error_verdict(point, results) for point in series.values()))],
            f"ACB* takes {times(prices)} the pulls of ACB",
            f"Algorithm 2 as printed takes {times(prices)} the pulls of ACB, and {times(ratios)} "
            f"its rate, with {sum(s.errors for s in found.values())} errors in "
            f"{sum(s.trials for s in found.values())} runs.",
            sweep(
                "The price of not knowing Δ",
                lab,
                series,
                "Δ",
                Pane("mean pulls", lines, height=220),
                Pane("÷ rate", [ratio], height=80),
            ),
        )

    return Statement(
        name="Theorem D.1",
        claim="Not knowing Δ and θ costs only a logarithmic factor.",
        formula=r"\mathbb P\left[\tau\le cN+c''L\log^2(L)\,(A+B)\right]\ge1-\delta,\qquad "
        r"L=\log_2\left(\frac1{\theta K}\max\left(\frac{\Delta_0^2}{\Delta^2},1\right)\right)",
        conditions="This is the form that Theorem 4.1 gives it, with L taken as at least 2. No "
        "constant is stated, here or in the proof. Its main steps are checked as Lemma D.2.",
        check="As Δ varies, the error rate is compared with δ, and the budget with the rate. No "
        "finite set of runs can refute an unknown constant.",
        judge=judge,
        points=[series[1], *points_in(series, informed)],
        view={"vary": "gap", "trials": "5"},
    )


STATEMENTS = {"4.1": mean, "C.1": every_run, "D.1": adaptive}
