"""Theorem 3.1 and its two lemmas, each on the instances of its own proof."""

from math import log

import numpy as np

from acb_core.bounds import lower
from acb_core.bounds.rates import rates
from acb_core.experiments.curves import Results
from acb_core.paper.pictures import floor, picture
from acb_core.paper.statement import (
    CERTIFIER,
    EXACT,
    Finding,
    Lab,
    Statement,
    found_along,
    holds,
    points_in,
    times,
    together,
    within,
)
from acb_core.plots import palette
from acb_core.plots.lines import Line, Pane
from acb_core.plots.measured import budget_line
from acb_core.problems.parameters import ARMS, DIM
from acb_core.problems.problem import Task
from acb_core.sizes import exact

DELTA = 0.05
_BALANCED = "N ≥ 2K, K even and dividing N, and equal groups."
_ABOVE = "No δ-correct method that was tried averages fewer pulls."


def theorem(lab: Lab) -> Statement:
    runs = lab.runs(10, 1000)
    series = lab.along(
        "dim", (1, 10**2, 10**3, 10**4, 10**5, 10**6), EXACT, runs, layout="paired", delta=DELTA
    )

    def judge(results: Results) -> Finding:
        found = found_along(series, results)
        tasks = [p.setting.problem.task for p in series.values()]
        floors = [lower.worst_case(task) or 0 for task in tasks]
        shapes = [rates(task)["lower"].value or 0 for task in tasks]
        means = np.array([summary.budget_mean for summary in found.values()])
        lines = [
            floor("Lemmas B.1 and B.2", series, floors),
            Line("The rate, with c = 1", "shape", list(series), shapes, palette.GREY),
            budget_line(EXACT, found),
        ]
        return Finding(
            together(
                within(s.budget_interval, least, np.inf)
                for s, least in zip(found.values(), floors, strict=True)
            ),
            f"exact sizes take {times(means / floors)} the bound",
            f"For d from 1 to 10⁶, ACB with exact sizes takes {times(means / floors)} the lemmas' "
            f"bound, and {times(means / shapes)} the rate. So c is at most "
            f"{min(means / shapes):.1f}, "
            f"while the lemmas give {min(np.divide(floors, shapes)):.2g}.",
            picture(
                "ACB on the proof's own instances",
                DIM.title,
                [Pane("mean pulls", lines)],
                series[1],
                "d",
            ),
        )

    return Statement(
        name="Theorem 3.1",
        claim="No δ-correct method needs less than the lower rate.",
        formula=r"T^*\ \ge\ cN+c\,\frac{\sigma^2}{\Delta^2}\left[N\log\frac N\delta+\sqrt{dKN\log"
        r"\frac N"
        r"\delta}\right]",
        conditions="δ < 1/12 and N ≥ 2K. T* is the least mean budget on the hardest instance, and "
        "c is "
        "not "
        "stated.",
        check=f"{_ABOVE} An unknown constant cannot fail, so the check takes those of the two "
        f"lemmas.",
        judge=judge,
        points=points_in(series),
    )


def told_the_centres(task: Task, n_runs: int, rng: np.random.Generator) -> float:
    """Mean pulls on a line, if each arm is pulled until one centre is 2N/δ times as likely as any
    other. Only its two neighbours can mislead it, each with a chance of at most δ/2N.
    """
    centres = np.arange(task.n_groups) * task.gap / task.sigma
    truth = np.tile(centres, n_runs)
    totals, pulls, spent = np.zeros(len(truth)), 0, 0
    while len(truth):
        totals, pulls, spent = totals + rng.normal(truth), pulls + 1, spent + len(truth)
        second, best = np.sort(totals[:, None] * centres - pulls * centres**2 / 2)[:, -2:].T
        going = best - second < log(2 * task.n_arms / task.delta)
        truth, totals = truth[going], totals[going]
    return spent / n_runs / task.n_groups * task.n_arms


def dimension_free(lab: Lab) -> Statement:
    sizes, hard = (20, 60, 200), {"dim": 1, "layout": "line", "delta": DELTA}
    acb = lab.along("n_arms", sizes, EXACT, lab.runs(10, 1000), **hard)
    certifier = lab.along("n_arms", sizes, CERTIFIER, lab.runs(1, 30), **hard)

    def judge(results: Results) -> Finding:
        tasks = [point.setting.problem.task for point in acb.values()]
        floors = np.array([lower.dimension_free(task).value for task in tasks])
        told = [told_the_centres(task, lab.runs(200, 2000), lab.rng()) for task in tasks]
        lines = [
            floor("The lemma's bound", sizes, floors.tolist()),
            Line("A test told the centres", "measured", sizes, told, palette.GREY),
            budget_line(CERTIFIER, found_along(certifier, results)),
            budget_line(EXACT, found_along(acb, results)),
        ]
        ratios = [np.array(line.ys) / floors for line in lines[1:]]
        return Finding(
            holds(np.min(ratios) >= 1),
            f"told the centres, {times(ratios[0])} the bound",
            f"A test that is told the centres takes {times(ratios[0])} the bound, the certifier "
            f"{times(ratios[1])}, and ACB with exact sizes {times(ratios[2])}.",
            picture("Centres on a line", ARMS.title, [Pane("mean pulls", lines)], acb[200], "N"),
        )

    return Statement(
        name="Lemma B.1",
        claim="Even in one dimension, each arm needs about log(N/δ) pulls.",
        formula=r"T^*\ \ge\ \frac{\sigma^2}{\Delta^2}\,N\,\mathrm{kl}\left(1-\delta,\ \frac{2"
        r"\delta}N"
        r"\right)",
        conditions=f"{_BALANCED} This is the form that is proved, with 2δ/N.",
        check=_ABOVE,
        judge=judge,
        points=[acb[200], *points_in(acb, certifier)],
        view={"vary": "arms", "compare": "certify"},
    )


def high_dimensional(lab: Lab) -> Statement:
    # The prior's pairs lie 2Δ apart, so the lemma's Δ = 1 is a true gap of about 2.
    series = lab.along(
        "dim",
        (10**3, 10**4, 10**5, 10**6),
        EXACT,
        lab.runs(10, 1000),
        layout="paired",
        delta=DELTA,
        gap=2,
    )

    def judge(results: Results) -> Finding:
        problems = [point.setting.problem for point in series.values()]
        found = found_along(series, results)
        floors = np.array([lower.high_dimensional(each.but(gap=1).task).value for each in problems])
        told = [
            exact.adc_plan(each.task, DELTA).cost(each.n_arms, each.n_groups) for each in problems
        ]
        lines = [
            floor("The lemma's bound", series, floors.tolist()),
            Line("ADC, told one arm of each group", "computed", list(series), told, palette.GREY),
            budget_line(EXACT, found),
        ]
        ratios = [np.array(line.ys) / floors for line in lines[1:]]
        return Finding(
            holds(np.min(ratios) >= 1),
            f"with help, {times(ratios[0])} the bound",
            f"ADC alone, told one arm of each group, takes {times(ratios[0])} the bound, and ACB "
            f"with exact sizes {times(ratios[1])}. All three grow as √d.",
            picture(
                "The lemma's own prior",
                DIM.title,
                [Pane("mean pulls", lines)],
                series[1000],
                "d",
                "The prior puts its pairs twice as far apart as the lemma's Δ, which is 1 here.",
            ),
        )

    return Statement(
        name="Lemma B.2",
        claim="In high dimension, the budget must grow as √(dKN).",
        formula=r"T^*\ \ge\ \frac{\sigma^2}{\Delta^2}\sqrt{\frac{dKN}{72}\,\mathrm{kl}\left("
        r"\frac13-2"
        r"\delta,\ \frac{4\delta}N\right)}",
        conditions=f"{_BALANCED} δ < 1/6.",
        check=_ABOVE,
        judge=judge,
        points=points_in(series),
        view={"also": "high_dimensional"},
    )


STATEMENTS = {"3.1": theorem, "B.1": dimension_free, "B.2": high_dimensional}
