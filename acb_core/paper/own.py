"""This project's own claims. They say nothing of the paper."""

from acb_core.bounds import compute_bounds
from acb_core.experiments.curves import Results
from acb_core.paper.figure_one import ADAPTIVE, curves
from acb_core.paper.pictures import ceiling, errors_along_dim, floor, picture
from acb_core.paper.statement import (
    CERTIFIER,
    EXACT,
    Finding,
    Lab,
    Statement,
    errors_of,
    found_along,
    points_in,
    times,
    together,
    within,
)
from acb_core.paper.upper_bounds import over_rate, sweeps
from acb_core.plots.lines import Pane
from acb_core.plots.measured import budget_line
from acb_core.problems.parameters import DIM, GROUPS

_GAUSSIAN = "Isotropic Gaussian noise of a known level."


def correct(lab: Lab) -> Statement:
    series = lab.along(
        "dim",
        (10, 1000) if lab.quick else (1, 10, 100, 1000, 10**6),
        EXACT,
        lab.runs(3000, 20_000),
        delta=0.01,
    )

    def judge(results: Results) -> Finding:
        found = found_along(series, results)
        worst = max(summary.error_rate for summary in found.values())
        return Finding(
            together(within(summary.error_interval, 0, 0.01) for summary in found.values()),
            f"it errs at most {worst:.2%} at δ = 1%",
            " ".join(f"At d = {dim:,}: {errors_of(summary)}." for dim, summary in found.items()),
            errors_along_dim("Exact sizes against δ", EXACT, series, results),
        )

    return Statement(
        name="Exact sizes",
        claim="With exact sizes, ACB is δ-correct in every dimension.",
        conditions=_GAUSSIAN,
        check="The error rate's whole interval is under δ = 0.01.",
        judge=judge,
        points=[series[10], *points_in(series)],
        view={"trials": "5000"},
        source="this project",
    )


def optimal(lab: Lab) -> Statement:
    along = sweeps(lab, EXACT)

    def judge(results: Results) -> Finding:
        points, by_dim = points_in(*along.values()), along["d"]
        bounds = {p: compute_bounds(p.setting.problem, "exact") for p in points}
        caps = {p: bounds[p].upper["hard_cap"].value or 0 for p in points}
        ratios = {symbol: over_rate(series, results, "lower") for symbol, series in along.items()}
        lines = [
            floor("Lower bound", by_dim, [bounds[p].worst_case_lower for p in by_dim.values()]),
            ceiling("Hard cap", by_dim, [caps[p] for p in by_dim.values()]),
            budget_line(EXACT, found_along(by_dim, results)),
        ]
        return Finding(
            together(
                within(
                    (results[p].budget_interval[0], results[p].budget_max),
                    bounds[p].worst_case_lower or 0,
                    caps[p],
                )
                for p in points
            ),
            f"{times(ratio for each in ratios.values() for ratio in each)} the lower rate",
            "Against the lower rate: "
            + "; ".join(f"along {symbol}, {times(each)}" for symbol, each in ratios.items())
            + ".",
            picture(
                "Exact sizes between the bounds",
                DIM.title,
                [Pane("mean pulls", lines)],
                by_dim[10],
                "d",
            ),
        )

    return Statement(
        name="Exact sizes",
        claim="Their budget lies between the lower bound and their own cap.",
        conditions=_GAUSSIAN,
        check="Along six settings, the mean is over the lower bound, and no run passes the cap.",
        judge=judge,
        points=points_in(*along.values()),
        view={"also": "hard_cap,predicted_mean"},
        source="this project",
    )


def unaided(lab: Lab) -> Statement:
    series = {
        method: each
        for method, each in curves(lab).items()
        if method in (CERTIFIER, EXACT, ADAPTIVE)
    }

    def judge(results: Results) -> Finding:
        found = {method: found_along(each, results) for method, each in series.items()}
        certifier, adaptive = (
            [found[m][k].budget_mean / s.budget_mean for k, s in found[EXACT].items()]
            for m in (CERTIFIER, ADAPTIVE)
        )
        lines = [budget_line(method, each) for method, each in found.items()]
        return Finding(
            together(
                within(found[CERTIFIER][k].budget_interval, 0, s.budget_interval[0])
                for k, s in found[EXACT].items()
            ),
            f"it takes {min(certifier):.0%} to {max(certifier):.0%} of the pulls",
            f"The certifier takes {min(certifier):.0%} to {max(certifier):.0%} of the pulls of "
            "ACB with exact sizes. "
            f"ACB* with exact sizes, which is not told Δ either, takes {times(adaptive)} as many.",
            picture(
                "Not being told Δ",
                GROUPS.title,
                [Pane("mean pulls", lines)],
                series[EXACT][10],
                "K",
                log_x=False,
            ),
        )

    return Statement(
        name="The certifier",
        claim="Though not told Δ, it needs fewer pulls than ACB.",
        conditions="In the paper's setting.",
        check="Its mean is under ACB's at each K.",
        judge=judge,
        points=points_in(*series.values()),
        view={"vary": "groups", "compare": "certify", "trials": "10"},
        source="this project",
    )


STATEMENTS = {"exact": correct, "exact-budget": optimal, "certifier": unaided}
