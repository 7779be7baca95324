"""This project's own claims. They say nothing of the paper, and are held to the same rules."""

from acb_core.bounds import lower
from acb_core.experiments.curves import Results
from acb_core.paper.figure_one import ADAPTIVE, curves
from acb_core.paper.pictures import (
    delta_line,
    lower_bound_line,
    sweep,
    upper_bound_line,
)
from acb_core.paper.published import GROUPS
from acb_core.paper.statement import (
    CERTIFIER,
    EXACT,
    Finding,
    Lab,
    Series,
    Statement,
    errors_of,
    found_along,
    over_rate,
    points_in,
    times,
)
from acb_core.paper.upper_bounds import each_axis, error_verdict, spans, upper_bound
from acb_core.paper.verdicts import Check, Verdict, budget_interval, together, within
from acb_core.plots.lines import Pane
from acb_core.plots.measured import budget_line, error_line

_GAUSSIAN = "The noise is isotropic Gaussian, of a known level."


def correct(lab: Lab) -> Statement:
    dims, delta = (10, 1000) if lab.quick else (1, 10, 100, 1000, 10**6), 0.01
    runs = lab.runs(3000, 20_000)
    series = lab.along("dim", dims, EXACT, runs, delta=delta)
    told = (1.1,) if lab.quick else (1.01, 1.02, 1.03, 1.05, 1.1)
    misled = lab.along("told_gap", told, EXACT, runs, delta=delta)

    def judge(results: Results) -> Finding:
        def under_delta(points: Series) -> Verdict:
            return together(error_verdict(point, results) for point in points.values())

        found = found_along(series, results)
        faults = {f"a told gap of {f:g}Δ": {**series, 1000: point} for f, point in misled.items()}
        lines = [delta_line(dims, delta), error_line(EXACT, found)]
        return Finding(
            [Check.controlled(under_delta, series, faults)],
            f"it errs at most {max(s.error_rate for s in found.values()):.2%} at δ = {delta:.0%}",
            " ".join(f"At d = {dim:,}, {errors_of(summary)}." for dim, summary in found.items()),
            sweep(
                "Exact sizes against δ",
                lab,
                series,
                "d",
                Pane.of_shares("wrong or unfinished", lines),
            ),
        )

    return Statement(
        name="Exact sizes",
        claim="With exact sizes, ACB is δ-correct in every dimension.",
        conditions=_GAUSSIAN,
        check=f"The error rate's whole interval is under δ = {delta:g} at each d. The fault, "
        "planted at d = 1,000, is a told gap that is wider than the true one.",
        judge=judge,
        points=[series[10], *points_in(series, misled)],
        view={"trials": "5000"},
        source="this project",
    )


def between_bounds(lab: Lab) -> Statement:
    along = each_axis(lab, EXACT)

    def judge(results: Results) -> Finding:
        points, by_dim = points_in(*along.values()), along["d"]
        least = {p: lower.worst_case(p.setting.problem.task) or 0 for p in points}
        caps = {p: upper_bound(p, "hard_cap") for p in points}
        ratios = [ratio for each in along.values() for ratio in over_rate(each, results, "lower")]
        lines = [
            lower_bound_line("Lower bound", by_dim, [least[p] for p in by_dim.values()]),
            upper_bound_line("Hard cap", by_dim, [caps[p] for p in by_dim.values()]),
            budget_line(EXACT, found_along(by_dim, results)),
        ]
        outcome = together(
            within((results[p].budget_interval[0], results[p].budget_max), least[p], caps[p])
            for p in points
        )
        return Finding(
            [Check(outcome)],
            f"the mean is {times(ratios)} the formula of Theorem 3.1",
            "Compared with the formula of Theorem 3.1 with c = 1, the mean budget is "
            f"{spans(along, results, 'lower')}.",
            sweep("Exact sizes between the bounds", lab, by_dim, "d", Pane("mean pulls", lines)),
        )

    return Statement(
        name="Exact budget",
        claim="With exact sizes, the budget lies between the lower bound and the cap.",
        conditions=f"{_GAUSSIAN} Most settings have δ = 0.1. The lower bounds of Lemmas B.10 and "
        "B.2 hold there, but Theorem 3.1 needs δ < 1/12.",
        check="The budget is compared with both, as d, N, K, Δ, δ and θ vary. This check cannot "
        "fail: ADC's fixed cost is above the lower bound, and the cap is the limit of our loop.",
        judge=judge,
        points=points_in(*along.values()),
        view={"also": "hard_cap,predicted_mean"},
        source="this project",
    )


def unaided(lab: Lab) -> Statement:
    series = {method: curves(lab)[method] for method in (EXACT, ADAPTIVE, CERTIFIER)}
    n_groups = GROUPS[0]
    gaps, runs = lab.ladder(1.25, 1.5, 1.75, 2, 2.5), series[EXACT][n_groups].trials
    favoured = lab.along("gap", gaps, EXACT, runs, n_groups=n_groups)

    def judge(results: Results) -> Finding:
        found = {method: found_along(each, results) for method, each in series.items()}

        def cheaper_than(rival: Series) -> Verdict:
            verdicts = []
            for k, point in rival.items():
                low, high = budget_interval(found[CERTIFIER][k])
                least, most = budget_interval(results[point])
                verdicts.append(within((least - high, most - low), 0, float("inf")))
            return together(verdicts)

        certifier, adaptive = (
            [found[m][k].budget_mean / s.budget_mean for k, s in found[EXACT].items()]
            for m in (CERTIFIER, ADAPTIVE)
        )
        faults = {
            f"a gap of {gap:g}Δ for ACB alone": {**series[EXACT], n_groups: point}
            for gap, point in favoured.items()
        }
        share, own = f"{min(certifier):.0%} to {max(certifier):.0%}", found[CERTIFIER].values()
        return Finding(
            [Check.controlled(cheaper_than, series[EXACT], faults)],
            f"it takes {share} of ACB's pulls",
            f"The certifier takes {share} of the pulls of ACB with exact sizes, with "
            f"{sum(s.errors for s in own)} errors in {sum(s.trials for s in own)} runs. ACB* with "
            f"exact sizes, which is not told Δ either, takes {times(adaptive)} as many as ACB.",
            sweep(
                "Not being told Δ",
                lab,
                series[EXACT],
                "K",
                Pane("mean pulls", [budget_line(m, each) for m, each in found.items()]),
            ),
        )

    return Statement(
        name="The certifier",
        claim="The certifier is not told Δ, but it needs fewer pulls than ACB.",
        conditions="This is claimed only for the paper's setting.",
        check="At each K, the whole interval of its mean must be under ACB's interval. The fault, "
        f"planted at K = {n_groups}, gives ACB an easier problem.",
        judge=judge,
        points=points_in(*series.values(), favoured),
        view={"vary": "groups", "compare": "certify", "trials": "10"},
        source="this project",
    )


STATEMENTS = {"exact": correct, "certifier": unaided, "exact-budget": between_bounds}
