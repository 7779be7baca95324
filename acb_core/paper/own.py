"""This project's own claims. They are not in the paper, but are checked by the same rules."""

from math import inf

from acb_core.bounds import lower
from acb_core.experiments.curves import Results
from acb_core.experiments.point import Point
from acb_core.paper.figure_one import ADAPTIVE, figure_curve
from acb_core.paper.pictures import delta_line, lower_bound_line, upper_bound_line
from acb_core.paper.statement import CERTIFIER, EXACT, Finding, Lab, Statement, points_in
from acb_core.paper.upper_bounds import each_axis, spans, upper_bound
from acb_core.paper.verdicts import (
    Agreement,
    Check,
    budget_interval,
    delta_correct,
    together,
    within,
)
from acb_core.paper.wording import errors_of, failures_in, span
from acb_core.plots.lines import Pane
from acb_core.plots.measured import budget_line, error_line, style_of
from acb_core.problems.parameters import DIM, GAP, TOLD_GAP

_GAUSSIAN = "The noise must be Gaussian and the same in every direction, and σ must be known."


def correct(lab: Lab) -> Statement:
    dims, delta = (10, 1000) if lab.quick else (1, 10, 100, 1000, 10**6), 0.01
    runs = lab.runs(3000, 20_000)
    curve = lab.along(DIM, dims, EXACT, runs, delta=delta)
    told = (1.1,) if lab.quick else (1.01, 1.02, 1.03, 1.05, 1.1)
    misled = lab.along(TOLD_GAP, told, EXACT, runs, delta=delta)

    def judge(results: Results) -> Finding:
        def under_delta(stand_in: Point) -> Agreement:
            """With the runs of `stand_in` in place of those at d = 1,000."""
            return delta_correct({**curve.points, 1000: stand_in}.values(), results)

        found = curve.measured(results)
        faults = {f"a told gap of {share:g}Δ": point for share, point in misled.points.items()}
        pane = Pane.of_shares(
            "failed runs", [delta_line(dims, delta), error_line(style_of(EXACT), found)]
        )
        worst = max(summary.error_rate for summary in found.values())
        return Finding(
            [Check.controlled(under_delta, curve.points[1000], faults)],
            f"At δ = {delta:.0%}, it failed in at most {worst:.2%} of runs.",
            "\n".join(f"At d = {dim:,}, {errors_of(summary)}." for dim, summary in found.items()),
            lab.picture(curve, "The error rate with exact sizes", pane),
        )

    return Statement(
        name="Exact sizes",
        claim="With exact sizes, ACB is δ-correct in every dimension.",
        conditions=_GAUSSIAN,
        check=f"At each d, the whole interval of the error rate must be under δ = {delta:g}. The "
        "planted fault, at d = 1,000, tells ACB a gap that is wider than the true one.",
        judge=judge,
        points=[curve.points[10], *points_in(curve, misled)],
        view={"trials": "5000"},
        source="this project",
    )


def between_bounds(lab: Lab) -> Statement:
    along = each_axis(lab, EXACT)

    def judge(results: Results) -> Finding:
        points, by_dim = points_in(*along.values()), along["d"]
        least = {p: lower.worst_case(p.setting.problem.task) or 0 for p in points}
        caps = {p: upper_bound(p, "hard_cap") for p in points}
        ratios = [
            ratio for each in along.values() for ratio in each.over_rate("lower", results).values()
        ]
        lines = [
            lower_bound_line(
                "The paper's lower bound", by_dim.points, [least[p] for p in by_dim.points.values()]
            ),
            upper_bound_line(
                "Upper bound", by_dim.points, [caps[p] for p in by_dim.points.values()]
            ),
            budget_line(style_of(EXACT), by_dim.measured(results)),
        ]
        outcome = together(
            within((results[p].budget_interval[0], results[p].budget_max), least[p], caps[p])
            for p in points
        )
        return Finding(
            [Check(outcome)],
            f"The mean budget is {span(ratios)} times the formula of Theorem 3.1.",
            "We divide the mean budget by the formula of Theorem 3.1, with c = 1. The ratio is "
            f"{spans(along, results, 'lower')}.",
            lab.picture(
                by_dim, "The budget with exact sizes, and its bounds", Pane("mean pulls", lines)
            ),
        )

    return Statement(
        name="Exact budget",
        claim="With exact sizes, ACB's budget lies between the lower and the upper bound.",
        conditions=f"{_GAUSSIAN} Most settings have δ = 0.1. The lower bounds of Lemmas B.10 and "
        "B.2 hold there, but Theorem 3.1 needs δ < 1/12.",
        check="We compare the budget with both bounds, as d, N, K, Δ, δ and θ vary. This check "
        "cannot fail. The fixed cost of ACB's second phase, ADC, is above the lower bound, and the "
        "code's own loop ends at the upper bound.",
        judge=judge,
        points=points_in(*along.values()),
        view={"also": "hard_cap,predicted_mean"},
        source="this project",
    )


def certifier(lab: Lab) -> Statement:
    curves = {method: figure_curve(lab, method) for method in (EXACT, ADAPTIVE, CERTIFIER)}
    acb, n_groups = curves[EXACT], 10
    gaps = lab.fault_sizes(1.25, 1.5, 1.75, 2, 2.5)
    favoured = lab.along(GAP, gaps, EXACT, acb.points[n_groups].trials, n_groups=n_groups)

    def judge(results: Results) -> Finding:
        found = {method: each.measured(results) for method, each in curves.items()}

        def cheaper_than_acb(stand_in: Point) -> Agreement:
            """With the runs of `stand_in` in place of ACB's at the smallest K."""
            verdicts = []
            for k, point in {**acb.points, n_groups: stand_in}.items():
                low, high = budget_interval(found[CERTIFIER][k])
                least, most = budget_interval(results[point])
                verdicts.append(within((least - high, most - low), 0, inf))
            return together(verdicts)

        of_certifier, of_acb_star = (
            [found[method][k].budget_mean / found[EXACT][k].budget_mean for k in acb.points]
            for method in (CERTIFIER, ADAPTIVE)
        )
        faults = {
            f"a gap of {gap:g}Δ for ACB alone": point for gap, point in favoured.points.items()
        }
        share = f"{min(of_certifier):.0%} to {max(of_certifier):.0%}"
        lines = [budget_line(style_of(method), each) for method, each in found.items()]
        return Finding(
            [Check.controlled(cheaper_than_acb, acb.points[n_groups], faults)],
            f"It spends {share} of that budget.",
            f"The certifier spends {share} of the budget of ACB with exact sizes. It failed in "
            f"{failures_in(found[CERTIFIER].values())}. ACB* with exact sizes, which is not told Δ "
            f"either, spends {span(of_acb_star)} times as much as that ACB.",
            lab.picture(acb, "ACB and two methods that are not told Δ", Pane("mean pulls", lines)),
        )

    return Statement(
        name="The certifier",
        claim="The certifier is not told Δ, but it needs fewer pulls than ACB with exact sizes.",
        conditions="We claim this only for the paper's setting.",
        check="At each K, the whole interval of its mean budget must be under ACB's interval. The "
        f"planted fault, at K = {n_groups}, gives ACB an easier problem.",
        judge=judge,
        points=points_in(*curves.values(), favoured),
        view={"vary": "groups", "compare": "certify", "trials": "10"},
        source="this project",
    )


STATEMENTS = {"exact": correct, "certifier": certifier, "exact-budget": between_bounds}
