"""The paper's experiment, and its comparisons of ACB with uniform sampling."""

from dataclasses import replace

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.experiments.curves import Curve, Results
from acb_core.paper import published
from acb_core.paper.pictures import delta_line, picture, share_line
from acb_core.paper.statement import (
    APPENDIX,
    CERTIFIER,
    EXACT,
    Finding,
    Lab,
    Statement,
    points_in,
)
from acb_core.paper.verdicts import Agreement, Check, close_to
from acb_core.paper.wording import errors_of
from acb_core.plots import palette
from acb_core.plots.lines import Line, Pane
from acb_core.plots.measured import budget_line, style_of
from acb_core.problems.parameters import GROUPS, MAX_BUDGET

ADAPTIVE = Method("acb-star", "exact")
KMEANS, SPECTRAL, KMEANS_50 = (
    Method("uniform", clusterer=name) for name in ("kmeans", "spectral", "kmeans-50")
)
RUNS = {
    APPENDIX: (50, 1000),
    EXACT: (50, 1000),
    KMEANS: (0, 50),
    SPECTRAL: (10, 100),
    ADAPTIVE: (1, 50),
    CERTIFIER: (2, 20),
}
"""The methods of our Figure 1, with their runs per point in a quick and in a full reproduction.

A quick one leaves out k-means++. It is slow, and a hindsight budget from few runs is far too low.
"""
PUBLISHED = {
    APPENDIX: ("ACB", published.ACB_MEAN),
    KMEANS: ("Uniform, k-means++", published.KMEANS_BUDGET),
    ADAPTIVE: ("Unknown gap, ALT 2025", published.UNKNOWN_GAP_MEAN),
}
HINDSIGHT_NOTE = (
    "A hindsight budget is the least budget at which the share of failed runs was under δ. For "
    "k-means++ it is only rough, because k-means++ fails when it starts badly. Such failures "
    "decrease slowly as the budget grows, and depend on the number of restarts. We use ten "
    "restarts. The paper states no number, but ten is the default of the scikit-learn that it "
    "names."
)
TOLERANCE = 0.15
_QUICK_PRECISION, _KMEANS_PRECISION = 0.3, 0.1
"""The search for a hindsight budget ends when it knows that budget to within this share."""


def methods(lab: Lab) -> list[Method]:
    return [method for method, runs in RUNS.items() if lab.runs(*runs)]


def hindsight_note(lab: Lab) -> str:
    if not lab.quick:
        return HINDSIGHT_NOTE
    return (
        "A hindsight budget is the least budget at which the share of failed runs was under δ. A "
        f"quick reproduction finds it from only {RUNS[SPECTRAL][0]} runs, and to within "
        f"{_QUICK_PRECISION:.0%}. It leaves out k-means++, which needs many more runs."
    )


def figure_curve(lab: Lab, method: Method, **changes: float) -> Curve:
    """One method's points in Figure 1."""
    curve = lab.along(GROUPS, published.GROUPS, method, lab.runs(*RUNS[method]), **changes)
    if method == KMEANS or (method == SPECTRAL and lab.quick):
        precision = _KMEANS_PRECISION if method == KMEANS else _QUICK_PRECISION
        points = {k: replace(point, precision=precision) for k, point in curve.points.items()}
        return replace(curve, points=points)
    return curve


def timing(lab: Lab, results: Results) -> str:
    found = figure_curve(lab, APPENDIX).measured(results).values()
    return (
        f"The {sum(s.trials for s in found):,} runs for ACB's curve took "
        f"{sum(s.seconds for s in found):.1f} seconds here. The paper reports "
        f"{published.HOURS_PER_POINT} hours for each of its four points of 100 runs."
    )


def figure(lab: Lab) -> Statement:
    curves = {method: figure_curve(lab, method) for method in methods(lab)}
    faults = {
        f"a told gap of {share:g}Δ": figure_curve(lab, APPENDIX, told_gap=share)
        for share in lab.fault_sizes(0.97, 0.95, 0.93, 0.9)
    }

    def judge(results: Results) -> Finding:
        def near_the_figure(curve: Curve) -> Agreement:
            intervals = [results[point].budget_interval for point in curve.points.values()]
            return close_to(intervals, published.ACB_MEAN, TOLERANCE)

        lines = [
            budget_line(style_of(m), curves[m].measured(results))
            for m in (APPENDIX, KMEANS, SPECTRAL)
            if m in curves
        ]
        for method in (APPENDIX, KMEANS):
            (name, ys), colour = PUBLISHED[method], palette.method_colour(method)
            lines.append(Line(name, "published", published.GROUPS, ys, colour))
        acb = curves[APPENDIX]
        rows = list(zip(acb.points, np.array(lines[0].ys), published.ACB_MEAN, strict=True))
        off = [mean / printed - 1 for _, mean, printed in rows]
        means = "; ".join(f"{mean:,.0f} ({printed:,}) at K = {k}" for k, mean, printed in rows)
        return Finding(
            [Check.controlled(near_the_figure, acb, faults)],
            f"Our curve differs from the published one by {min(off):+.0%} to {max(off):+.0%}.",
            f"The mean budget is {means}. The published values are in brackets.",
            lab.picture(
                acb, "Figure 1, computed again", Pane("pulls", lines), note=hindsight_note(lab)
            ),
        )

    return Statement(
        name="Figure 1",
        claim="ACB with appendix sizes spends what the figure shows.",
        conditions="ACB uses the sizes of Appendix A. We read the published values off the figure.",
        check=f"The whole interval of each mean budget must be within {TOLERANCE:.0%} of the "
        "published value. We chose that tolerance. The planted fault raises the budget. Our curve "
        "lies above the published one, so a fault that lowers the budget would have to be larger "
        "to be caught.",
        judge=judge,
        points=points_in(*curves.values(), *faults.values()),
        view={"vary": "groups"},
    )


def restarts(lab: Lab) -> Statement:
    of_acb, of_kmeans = published.ACB_MEAN[1], published.KMEANS_BUDGET[1]  # at K = 15
    budgets, runs = (of_acb,) if lab.quick else (of_acb, of_kmeans), lab.runs(2, 60)
    baselines = {
        m: lab.along(MAX_BUDGET, budgets, m, runs, n_groups=15) for m in (KMEANS, KMEANS_50)
    }

    def judge(results: Results) -> Finding:
        few, many = (results[curve.points[of_acb]] for curve in baselines.values())
        lines = [delta_line(budgets, 0.1)]
        for method, name in ((KMEANS, "10 restarts"), (KMEANS_50, "50 restarts")):
            errors = {budget: s.errors for budget, s in baselines[method].measured(results).items()}
            lines.append(share_line(name, errors, runs, palette.method_colour(method)))
        title = "Uniform sampling with few and with many restarts of k-means++"
        settings = lab.describe(baselines[KMEANS].problems)
        return Finding(
            [],
            f"At ACB's budget, k-means++ failed in {few.errors} of {runs} runs with scikit-learn's "
            f"former default of 10 restarts, and in {many.errors} with 50.",
            "At K = 15, we gave k-means++ the published budget of ACB with appendix sizes. With 10 "
            f"restarts, {errors_of(few)}. With 50 restarts, {errors_of(many)}.",
            picture(title, "budget (pulls)", [Pane.of_shares("wrong runs", lines)], settings),
        )

    return Statement(
        name="Section 5",
        claim="For K ≥ 15, ACB with appendix sizes needs fewer pulls than uniform sampling with "
        "k-means++.",
        conditions="The paper does not state how often k-means++ is restarted. Its Appendix A "
        "names scikit-learn “1.02”, which we read as version 1.0.2. By scikit-learn's "
        "documentation, the default was ten restarts until version 1.4.",
        reading="The authors probably used that default, which is an ordinary choice. So the "
        "result with 10 restarts is the one to compare with their figure. The result with 50 shows "
        "how much the comparison depends on the baseline.",
        check="We give uniform sampling ACB's published budget, and compare its error rate with δ. "
        "We do not "
        "know the authors' number of restarts for sure, so no outcome decides the claim.",
        judge=judge,
        points=points_in(*baselines.values()),
        view={"vary": "groups", "trials": "10"},
    )


STATEMENTS = {"figure-1": figure, "restarts": restarts}
