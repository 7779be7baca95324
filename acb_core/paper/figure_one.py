"""The paper's experiment, recomputed; and what it says of active against batch clustering."""

from dataclasses import replace

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bounds.rates import rates
from acb_core.experiments.curves import Results
from acb_core.paper import published
from acb_core.paper.pictures import delta_line, picture, settings_of, share_line, sweep
from acb_core.paper.statement import (
    APPENDIX,
    CERTIFIER,
    EXACT,
    Finding,
    Lab,
    Series,
    Statement,
    found_along,
    points_in,
    times,
)
from acb_core.paper.verdicts import Check, Verdict, together, within
from acb_core.plots import palette
from acb_core.plots.lines import Line, Pane
from acb_core.plots.measured import budget_line
from acb_core.problems.parameters import GROUPS
from acb_core.problems.problem import Task

ADAPTIVE = Method("acb-star", "exact")
KMEANS, SPECTRAL, PERSISTENT = (
    Method("uniform", clusterer=name) for name in ("kmeans", "spectral", "kmeans-50")
)
PUBLISHED = {
    APPENDIX: ("ACB", published.ACB_MEAN),
    KMEANS: ("Uniform, k-means++", published.KMEANS_BUDGET),
    ADAPTIVE: ("Unknown gap, ALT 2025", published.UNKNOWN_GAP_MEAN),
}
HINDSIGHT_NOTE = (
    "A hindsight budget is the least budget at which the share of failed runs was under δ. For "
    "k-means++ it is only rough, because its failures come from bad starts. They fall slowly with "
    "the budget, and depend on the number of restarts. We use ten; the paper states no number."
)
TOLERANCE = 0.15
_RUNS = {
    APPENDIX: (50, 1000),
    EXACT: (50, 1000),
    KMEANS: (2, 50),
    SPECTRAL: (10, 100),
    ADAPTIVE: (1, 50),
    CERTIFIER: (2, 20),
}
"""Quick and full."""
_QUICK_PRECISION, _KMEANS_PRECISION = 0.3, 0.1


def curves(lab: Lab) -> dict[Method, Series]:
    found = {
        method: lab.along("n_groups", published.GROUPS, method, lab.runs(*runs))
        for method, runs in _RUNS.items()
    }
    for method in (KMEANS, SPECTRAL) if lab.quick else (KMEANS,):
        found[method] = {
            k: replace(point, precision=_QUICK_PRECISION if lab.quick else _KMEANS_PRECISION)
            for k, point in found[method].items()
        }
    return found


def timing(lab: Lab, results: Results) -> str:
    found = found_along(curves(lab)[APPENDIX], results).values()
    return (
        f"ACB's curve took {sum(s.seconds for s in found):.1f} seconds here, for "
        f"{sum(s.trials for s in found):,} runs. The paper reports {published.HOURS_A_POINT} hours "
        "for each of its four points of 100 runs."
    )


def figure(lab: Lab) -> Statement:
    series = curves(lab)
    misled = {
        share: lab.along(
            "n_groups", published.GROUPS, APPENDIX, lab.runs(*_RUNS[APPENDIX]), told_gap=share
        )
        for share in lab.ladder(0.97, 0.95, 0.93, 0.9)
    }

    def judge(results: Results) -> Finding:
        def near_the_figure(points: Series) -> Verdict:
            return together(
                within(results[point].budget_interval, x * (1 - TOLERANCE), x * (1 + TOLERANCE))
                for point, x in zip(points.values(), published.ACB_MEAN, strict=True)
            )

        faults = {f"a told gap of {share:g}Δ": points for share, points in misled.items()}
        found = {method: found_along(each, results) for method, each in series.items()}
        pairs = list(zip(found[APPENDIX].values(), published.ACB_MEAN, strict=True))
        off = [summary.budget_mean / printed - 1 for summary, printed in pairs]
        lines = [budget_line(method, found[method]) for method in (APPENDIX, KMEANS, SPECTRAL)]
        for method in (APPENDIX, KMEANS):
            (name, ys), colour = PUBLISHED[method], palette.method_colour(method)
            lines.append(Line(name, "published", published.GROUPS, ys, colour))
        means = ", ".join(f"{s.budget_mean:,.0f} ({x:,})" for s, x in pairs)
        return Finding(
            [Check.controlled(near_the_figure, series[APPENDIX], faults)],
            f"it differs from the published curve by {min(off):+.0%} to {max(off):+.0%}",
            f"As K grows, the mean budgets are {means}. The published values are in brackets.",
            sweep(
                "Figure 1, recomputed",
                lab,
                series[APPENDIX],
                "K",
                Pane("pulls", lines),
                note=HINDSIGHT_NOTE,
            ),
        )

    return Statement(
        name="Figure 1",
        claim="ACB spends what the figure shows.",
        conditions="ACB has the sizes of Appendix A. We read the published values off the figure.",
        check=f"Each mean's interval is within {TOLERANCE:.0%} of the published one. That "
        "tolerance is ours. The planted fault raises the budget. Our curve lies above the "
        "published one, so a fault that lowers the budget must be larger to be caught.",
        judge=judge,
        points=points_in(*series.values(), *misled.values()),
        view={"vary": "groups"},
    )


def restarts(lab: Lab) -> Statement:
    budgets = (published.ACB_MEAN[1],) if lab.quick else (published.ACB_MEAN[1], 240_000)
    baselines = {
        each: lab.along("max_budget", budgets, each, lab.runs(2, 60), n_groups=15)
        for each in (KMEANS, PERSISTENT)
    }

    def judge(results: Results) -> Finding:
        found = {method: found_along(series, results) for method, series in baselines.items()}
        few, many = (found[method][published.ACB_MEAN[1]] for method in baselines)
        lines = []
        for method, name in ((KMEANS, "10 restarts"), (PERSISTENT, "50 restarts")):
            errors = {budget: s.errors for budget, s in found[method].items()}
            lines.append(share_line(name, errors, few.trials, palette.method_colour(method)))
        pane = Pane.of_shares("wrong runs", [delta_line(budgets, 0.1), *lines])
        return Finding(
            [],
            f"k-means++ errs {few.error_rate:.0%} with 10 restarts, {many.error_rate:.0%} with 50",
            f"At K = 15 and ACB's published budget, k-means++ erred in {few.errors} of "
            f"{few.trials} runs with 10 restarts, and in {many.errors} with 50.",
            picture(
                "The baseline with few and with many restarts",
                "its budget (pulls)",
                [pane],
                settings_of(lab, baselines[KMEANS]),
            ),
        )

    return Statement(
        name="Section 5",
        claim="ACB beats uniform sampling with k-means++ from K = 15 on.",
        conditions="The paper does not state how often k-means++ is restarted.",
        check="The baseline is given ACB's budget, and its error rate is compared with δ. Without "
        "the authors' number of restarts, neither outcome decides the claim.",
        judge=judge,
        points=points_in(*baselines.values()),
        view={"vary": "groups", "trials": "10"},
    )


def against_batch(lab: Lab) -> Statement:
    series = curves(lab)

    def judge(results: Results) -> Finding:
        acb, baseline = (found_along(series[method], results) for method in (APPENDIX, SPECTRAL))
        ratios = [acb[k].budget_mean / baseline[k].budget_mean for k in acb]
        groups = np.geomspace(published.GROUPS[-1], 5000, 24).round().astype(int).tolist()
        shapes = [rates(Task(8 * k, k, 40 * k, 1, 0.1, 1, 1 / k)) for k in groups]
        trend = np.array(
            [(each["acb_mean"].value or 0) / (each["batch"].value or 1) for each in shapes]
        )
        trend *= ratios[-1] / trend[0]
        even = next((k for k, ratio in zip(groups, trend, strict=True) if ratio < 1), None)
        lines = [
            Line("Equal", "claimed", (10, groups[-1]), (1, 1), label="ACB wins under this line"),
            Line("By the two rates", "extrapolated", groups, trend.tolist(), palette.GREY),
            Line("ACB ÷ spectral", "measured", list(acb), ratios, palette.method_colour(APPENDIX)),
        ]
        crossing = (
            f"would cross near K = {even:,} and N = {8 * even:,}"
            if even
            else "do not cross by K = 5,000"
        )
        return Finding(
            [],
            f"at K ≤ 25, ACB costs {times(ratios)} a hindsight budget",
            f"ACB takes {times(ratios)} the spectral baseline's hindsight budget. Extrapolated "
            f"from K = 25, the rates {crossing}.",
            picture(
                "ACB against the best batch baseline",
                GROUPS.title,
                [Pane("ratio of budgets", lines)],
                settings_of(lab, series[APPENDIX], "K"),
                "Beyond K = 25 nothing is measured, and N and d grow in proportion to K.",
            ),
        )

    return Statement(
        name="Section 1",
        claim="Active clustering beats the batch rate.",
        formula=r"N+A\ \ll\ N+\frac{\sigma^2}{\Delta^2}\sqrt{dK^2N}",
        conditions="The groups are equal, d ≥ N, and K is far above log N. The statement compares "
        "rates with unknown constants, so no run can decide it.",
        check="ACB's budget is divided by that of uniform sampling with the spectral method. That "
        "baseline cannot tell when to stop, so it is given the least budget that worked.",
        judge=judge,
        points=points_in(series[APPENDIX], series[SPECTRAL]),
        view={"vary": "groups", "compare": "uniform-spectral"},
    )


STATEMENTS = {"figure-1": figure, "restarts": restarts, "batch": against_batch}
