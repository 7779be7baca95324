"""The theorems on ACB and ACB*, with the paper's own sizes."""

from dataclasses import replace
from math import ceil, log2, sqrt

from acb_core.algorithms.acb_star import first_guess, guesses
from acb_core.algorithms.method import Method
from acb_core.bounds import compute_bounds
from acb_core.experiments.curves import Curve, Results
from acb_core.experiments.point import Point
from acb_core.paper.pictures import upper_bound_line
from acb_core.paper.published import paper_problem
from acb_core.paper.statement import PROOF, Finding, Lab, Statement, points_in, rate_at
from acb_core.paper.verdicts import Agreement, Check, delta_correct, refuted, together, within
from acb_core.paper.wording import errors_of, failures_in, span
from acb_core.plots.lines import Line, Pane
from acb_core.plots.measured import budget_line, style_of
from acb_core.plots.palette import method_colour
from acb_core.problems.parameters import ARMS, BALANCE, DELTA, DIM, GAP, GROUPS, SHRINK, TOLD_GAP
from acb_core.problems.problem import Task
from acb_core.sizes import proof

AXES = {
    DIM: (10, 1000, 10**4, 10**5, 10**6),
    ARMS: (40, 200, 2000),
    GROUPS: (2, 10, 25),
    GAP: (0.1, 1, 5),
    DELTA: (1e-10, 1e-4, 0.1),
    BALANCE: (0.015, 0.04, 0.1),
}
_CONDITIONS = (
    "τ is the budget of a run. ACB uses the sizes of the proof, and not those of Appendix A. It is "
    "told Δ and θ, and θ must be at least log(K)/N. The theorem does not state its constants, so "
    "we use the explicit bounds from its proof."
)


def each_axis(lab: Lab, method: Method) -> dict[str, Curve]:
    """A curve along each of the `AXES`, by its symbol."""
    runs = lab.runs(10, 1000)
    return {axis.symbol: lab.along(axis, values, method, runs) for axis, values in AXES.items()}


def spans(along: dict[str, Curve], results: Results, rate: str) -> str:
    """Of the mean budget over a rate, such as "11 to 13 as d varies, 8.5 to 21 as N varies"."""
    ratios = {symbol: curve.over_rate(rate, results) for symbol, curve in along.items()}
    return ", ".join(f"{span(each.values())} as {x} varies" for x, each in ratios.items())


def upper_bound(point: Point, name: str) -> float:
    return compute_bounds(point.setting.problem, point.setting.method.sizes).upper[name].value or 0


def first_pulls_of_acb_star(delta: float) -> float:
    """What every run of ACB* spends on its very first representative at d = 1, divided by N."""
    task = replace(paper_problem().task, dim=1, delta=delta)
    plan = proof.sri_plan(replace(task, gap=first_guess(task)), delta / 6)
    return plan.copies * plan.representative_pulls / task.n_arms


def adc_pulls_of_acb_star(n_arms: int) -> float:
    """The least that ADC spends per arm at L = 1, if Δ̂² ≤ 2Δ² so that it is told at most Δ."""
    task = Task(n_arms, n_groups=2, dim=1, sigma=1, delta=0.1, gap=1, balance=1 / 2)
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
        "The theorem's bound for ACB* has a factor L·log²L, which can be 0. By our reading, taking "
        "L as at least 2 corrects it. The slip comes from shortening Theorem D.1, which keeps "
        "ADC's cost as a term of its own, with no factor L. So the next two examples do not touch "
        "Theorem D.1, whose row shows both forms. They use ACB* with proof sizes.\n"
        "Here Δ₀ is ACB*'s first guess at the gap, and L counts the levels of its search. "
        "With equal groups and Δ² = Δ₀²/2, L is 1, so the bound is only cN. To see that no "
        "constant c is enough, fix δ = 0.1, K = 2 and d = 1, and let N grow. Whenever the gap is "
        f"estimated as well as the proof says, ADC spends at least {few:,.0f} pulls per arm at "
        f"N = 200, and {many:,.0f} at N = 10¹⁰⁰. This cost per arm grows without limit.\n"
        "A small δ has the same effect, although the theorem does not say that c is independent of "
        f"δ. At N = 200, K = 10 and d = 1, the first representative costs {usual:,.0f}·N pulls at "
        f"δ = 0.01, and {tiny:,.0f}·N at δ = 10⁻¹⁰⁰.\n"
        "The proof can also count one level of ACB*'s search too few. It counts the levels l = 0 "
        f"to L*, where L* is L rounded up. With Δ₀²/Δ² = 1/(Kθ) = 1.2, L* is {last}, but the first "
        f"guess that is small enough for both Δ and θ comes at l = {needed}. By our reading, the "
        "extra level changes only the constants."
    )


def mean_budget(lab: Lab) -> Statement:
    along, shrinks = each_axis(lab, PROOF), (1, *lab.fault_sizes(10, 12, 15, 20))
    # A wide gap makes the sizes small. Only then are means of bounded pulls far from Gaussian.
    small = {"n_arms": 40, "n_groups": 4, "dim": 100, "gap": 4, "noise": "bounded"}
    by_noise = {
        "Gaussian": lab.along(SHRINK, shrinks, PROOF, lab.runs(600, 20_000), dim=10, delta=0.01),
        "bounded": lab.along(SHRINK, shrinks, PROOF, lab.runs(50, 2000), **small),
    }
    gaussian, bounded = by_noise["Gaussian"].points[1], by_noise["bounded"].points[1]
    tightest = along["δ"].points[1e-10]
    told = lab.fault_sizes(0.9, 0.8, 0.7, 0.6, 0.5)
    wasteful = lab.along(TOLD_GAP, told, PROOF, tightest.trials, delta=1e-10)

    def judge(results: Results) -> Finding:
        points, by_dim = list(dict.fromkeys(points_in(*along.values()))), along["d"]
        bounds = {p: upper_bound(p, "mean") for p in (*points, bounded)}

        def under_the_bounds(stand_in: Point) -> Agreement:
            """With the runs of `stand_in` in place of those at the smallest δ."""
            found = {p: results[stand_in if p == tightest else p] for p in bounds}
            return together(within(found[p].budget_interval, 0, bounds[p]) for p in bounds)

        checks = [
            Check.controlled(
                lambda point: delta_correct([point], results),
                curve.points[1],
                {f"sizes ÷ {f:g} ({noise} noise)": curve.points[f] for f in shrinks[1:]},
            )
            for noise, curve in by_noise.items()
        ]
        faults = {f"a told gap of {share:g}Δ": point for share, point in wasteful.points.items()}
        checks.append(Check.controlled(under_the_bounds, tightest, faults))
        if delta_correct(points, results) == "contradicts":
            checks.append(Check("contradicts"))
        room = span(bound / results[p].budget_mean for p, bound in bounds.items())
        bound = upper_bound_line(
            "Upper bound", by_dim.points, [bounds[p] for p in by_dim.points.values()]
        )
        measured = budget_line(style_of(PROOF), by_dim.measured(results))
        ratios = list(by_dim.over_rate("acb_mean", results).values())
        ratio = Line(
            "Mean budget ÷ (N + A)", "measured", list(by_dim.points), ratios, measured.colour
        )
        panes = Pane("mean pulls", [bound, measured], height=220), Pane("ratio", [ratio], height=80)
        return Finding(
            checks,
            f"With proof sizes, the upper bound is {room} times the mean budget.",
            "All runs are of ACB with proof sizes. "
            f"With Gaussian noise, at d = 10 and δ = 0.01, {errors_of(results[gaussian])}. With "
            f"noise of ±σ, at {bounded.setting.problem.describe(without='σθ').partition(';')[0]}, "
            f"{errors_of(results[bounded])}. In {len(points)} other settings, "
            f"{failures_in(results[p] for p in points)} failed.\n"
            f"The mean budget divided by N + A is {spans(along, results, 'acb_mean')}.",
            lab.picture(by_dim, "ACB with proof sizes, and the proof's upper bound", *panes),
            _vanishing_factor(),
        )

    return Statement(
        name="Theorem 4.1",
        claim="Part 1 of 3: ACB is δ-correct, and its mean budget is at most a constant times "
        "N + A.",
        formula=r"\mathbb E[\tau]\le cN+c'A,\qquad A=\frac{\sigma^2}{\Delta^2}\left[N\log\frac N"
        r"\delta+\sqrt{dNK\log\frac N\delta}+\sqrt d\,\frac{\log K}\theta\right]",
        conditions=f"{_CONDITIONS} Its other two parts have their own rows, as Theorems C.1 and "
        "D.1.",
        check="First, the whole interval of the error rate must be under δ, both with Gaussian "
        "noise and with bounded noise. The planted fault makes the sizes too small.\n"
        "Second, we vary d, N, K, Δ, δ and θ, one at a time. The whole interval of the mean budget "
        "must be under the upper bound, and the error rate must not be significantly above δ. The "
        "planted fault, at δ = 10⁻¹⁰, tells ACB too small a gap, so that it wastes pulls.",
        judge=judge,
        points=[gaussian, *points_in(*by_noise.values(), *along.values(), wasteful)],
    )


def every_run(lab: Lab) -> Statement:
    along = each_axis(lab, PROOF)

    def judge(results: Results) -> Finding:
        by_dim = along["d"]
        caps = {p: upper_bound(p, "hard_cap") for p in points_in(*along.values())}
        room = [cap / results[p].budget_max for p, cap in caps.items()]
        over_rate = span(results[p].budget_max / rate_at(p, "acb_worst") for p in caps)
        dims, runs = list(by_dim.points), by_dim.points[10].trials
        largest = [results[p].budget_max for p in by_dim.points.values()]
        lines = [
            upper_bound_line(
                "Upper bound", by_dim.points, [caps[p] for p in by_dim.points.values()]
            ),
            Line("Largest budget", "measured", dims, largest, method_colour(PROOF)),
        ]
        task = paper_problem().task
        sri = proof.plan(task).sri
        most = task.n_groups * sri.representative_pulls + sri.max_candidates * sri.candidate_pulls
        return Finding(
            [refuted(min(room) < 1)],
            f"With proof sizes, the upper bound is {span(room)} times the largest budget.",
            f"We made {runs:,} runs of ACB with proof sizes in each of {len(caps)} settings. The "
            "upper bound "
            f"is {span(room)} times a setting's largest budget, and that budget is {over_rate} "
            "times N + A + B.\n"
            "SRI checks its limit on pulls, T_max, only between candidates, and the upper bound "
            "here allows for that. In the paper's setting, SRI can spend at most "
            f"{sri.copies * most / sri.max_pulls:.0%} of T_max.",
            lab.picture(
                by_dim,
                "The largest budget of ACB with proof sizes, and the proof's upper bound",
                Pane("pulls", lines),
                note="Each dot is the largest budget among many runs.",
            ),
        )

    return Statement(
        name="Theorem C.1",
        claim="Part 2 of Theorem 4.1: no run of ACB spends more than the upper bound.",
        formula=r"\tau\le cN+c'(A+B),\qquad B=\frac{\log(K/\delta)}\theta"
        r"\left(1+\frac{\sigma^2}{\Delta^2}\left[\sqrt d+\log\log\frac1{\theta\delta}\right]"
        r"\right)",
        conditions=f"{_CONDITIONS} A is as in Theorem 4.1.",
        check="We compare the largest budget with the upper bound, as d, N, K, Δ, δ and θ vary. "
        "This check cannot fail, because the code's own loop ends at that bound.",
        judge=judge,
        points=points_in(*along.values()),
        view={"also": "hard_cap"},
    )


def unknown_gap(lab: Lab) -> Statement:
    method, gaps = Method("acb-star", "proof"), (1, 2, 5) if lab.quick else (0.2, 0.5, 1, 2, 5)
    size = {"n_arms": 40, "n_groups": 4, "dim": 50} if lab.quick else {}
    curve = lab.along(GAP, gaps, method, lab.runs(2, 5), **size)
    informed = lab.along(GAP, gaps, PROOF, 50, **size)

    def judge(results: Results) -> Finding:
        found, told = curve.measured(results), informed.measured(results)
        ratios = list(curve.over_rate("acb_star", results).values())
        price = span(found[gap].budget_mean / told[gap].budget_mean for gap in gaps)
        lines = [budget_line(style_of(method), found), budget_line(style_of(PROOF), told)]
        ratio = Line("ACB*'s budget ÷ its rate", "measured", gaps, ratios, lines[0].colour)
        panes = Pane("mean pulls", lines, height=220), Pane("ratio", [ratio], height=80)
        return Finding(
            [Check(delta_correct(curve.points.values(), results))],
            f"With proof sizes for both, ACB* spends {price} times as much as ACB.",
            f"With proof sizes for both, ACB* as printed in Algorithm 2 spends {price} times as "
            f"much as ACB. That is {span(ratios)} times its rate, which is the first formula with "
            f"both constants set to 1. It failed in {failures_in(found.values())}.",
            lab.picture(curve, "The cost of not knowing Δ", *panes),
        )

    return Statement(
        name="Theorem D.1",
        claim="Part 3 of Theorem 4.1: not knowing Δ or θ costs ACB* only a logarithmic factor.",
        formula=r"\begin{gathered}\tau\le cN+c''L\log^2(L)\,(A+B),\qquad "
        r"L=\log_2\left(\frac1{\theta K}\max\left(\frac{\Delta_0^2}{\Delta^2},1\right)\right)\\"
        r"\tau\le cN+c'\frac{L_*}\theta\log\frac{L_*K}\delta\left(1+\frac{\sigma^2}{\Delta^2}"
        r"\left[\log K+\sqrt d+\log\log L_*+\log\log\frac N\delta\right]\right)\\"
        r"+\,c''\frac{\sigma^2}{\Delta^2}\left[N\log\frac N\delta+\sqrt{dNK\log\frac N\delta}"
        r"\right]\end{gathered}",
        conditions="The first formula is the short form in Theorem 4.1, where we take L as at "
        "least 2. The second is Theorem D.1 itself, where L* is L rounded up. Each holds with "
        "probability at least 1−δ. Δ₀ is ACB*'s first guess of Δ, and A and B are as in Theorems "
        "4.1 and C.1. Neither the theorem nor its proof states the constants. The row for Lemma "
        "D.2 checks the proof's main steps.",
        reading="Theorem D.1 says more than its short form. It keeps ADC's cost apart, as its last "
        "term, and that term has no factor L. So the logarithmic factor falls only on the search "
        "for representatives.",
        check="As Δ varies, we compare the error rate with δ, and the budget with the formula. No "
        "finite set of runs can refute a bound whose constant is unknown.",
        judge=judge,
        points=[curve.points[1], *points_in(curve, informed)],
        view={"vary": "gap", "trials": "5"},
    )


STATEMENTS = {"4.1": mean_budget, "C.1": every_run, "D.1": unknown_gap}
