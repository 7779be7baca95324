"""The theorems on ACB and ACB*, with the paper's own sizes."""

import numpy as np

from acb_core.algorithms.method import Method
from acb_core.bounds import compute_bounds
from acb_core.bounds.rates import rates
from acb_core.experiments.curves import Results
from acb_core.paper.pictures import ceiling, picture
from acb_core.paper.statement import (
    PROOF,
    Finding,
    Lab,
    Series,
    Statement,
    errors_of,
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
from acb_core.problems.parameters import DIM, GAP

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


def sweeps(lab: Lab, method: Method) -> dict[str, Series]:
    runs = lab.runs(10, 1000)
    return {
        symbol: lab.along(name, values, method, runs) for symbol, (name, values) in AXES.items()
    }


def over_rate(series: Series, results: Results, rate: str) -> list[float]:
    return [
        results[p].budget_mean / (rates(p.setting.problem.task)[rate].value or 1)
        for p in series.values()
    ]


def mean(lab: Lab) -> Statement:
    along = sweeps(lab, PROOF)
    strict = lab.point(PROOF, lab.runs(1000, 20_000), dim=10, delta=0.01)

    def judge(results: Results) -> Finding:
        points, by_dim = points_in(*along.values()), along["d"]
        ceilings = {
            p: compute_bounds(p.setting.problem, "proof").upper["mean"].value or 0 for p in points
        }
        verdicts = [within(results[p].budget_interval, 0, ceilings[p]) for p in points]
        verdicts.append(within(results[strict].error_interval, 0, 0.01))
        verdicts += [
            "contradicts" for p in points if results[p].error_interval[0] > p.setting.problem.delta
        ]
        room = times(ceilings[p] / results[p].budget_mean for p in points)
        ratios = {symbol: over_rate(each, results, "acb_mean") for symbol, each in along.items()}
        constant = max(map(max, ratios.values()))
        spans = "; ".join(f"along {symbol}, {times(each)}" for symbol, each in ratios.items())
        lines = [
            ceiling(
                "The proof's bound on the mean", by_dim, [ceilings[p] for p in by_dim.values()]
            ),
            budget_line(PROOF, found_along(by_dim, results)),
        ]
        ratio = Line("Mean ÷ (N + A)", "measured", list(by_dim), ratios["d"], lines[1].colour)
        return Finding(
            together(verdicts),
            f"the bound is {room} the mean",
            f"At d = 10 and δ = 0.01: {errors_of(results[strict])}. Over {len(set(points))} other "
            f"settings, {sum(results[p].errors for p in set(points))} errors in "
            f"{sum(p.trials for p in set(points)):,} runs, and the proof's bound is {room} the "
            f"mean. "
            f"One constant for both terms must be at least {constant:,.0f}, for the mean against "
            f"N + A is: {spans}.",
            picture(
                "ACB under its bound, at δ = 0.1",
                DIM.title,
                [Pane("mean pulls", lines, height=220), Pane("÷ rate", [ratio], height=80)],
                by_dim[10],
                "d",
            ),
        )

    return Statement(
        name="Theorem 4.1",
        claim="ACB is δ-correct, and its mean budget is at most a constant times its rate.",
        formula=rf"\mathbb E[\tau]\le cN+c'A,\qquad {_A}",
        conditions=f"{_CONDITIONS} That on the mean has a term T_max·δ, so it is loosest at a "
        f"large "
        "δ. The theorem's clause on ACB* is checked under D.1, and has a misprint.",
        check="Along each of six settings, the mean's interval is under the proof's bound and "
        "errors "
        "are not above δ. At δ = 0.01, the error rate's whole interval is under δ.",
        judge=judge,
        points=[strict, *points_in(*along.values())],
    )


def every_run(lab: Lab) -> Statement:
    along = sweeps(lab, PROOF)

    def judge(results: Results) -> Finding:
        points, by_dim = points_in(*along.values()), along["d"]
        caps = {
            p: compute_bounds(p.setting.problem, "proof").upper["hard_cap"].value or 0
            for p in points
        }
        room = [caps[p] / results[p].budget_max for p in points]
        shapes = [
            results[p].budget_max / (rates(p.setting.problem.task)["acb_worst"].value or 1)
            for p in points
        ]
        lines = [
            ceiling("The proof's cap", by_dim, [caps[p] for p in by_dim.values()]),
            Line(
                "The costliest run",
                "measured",
                list(by_dim),
                [results[p].budget_max for p in by_dim.values()],
                palette.method_colour(PROOF),
            ),
        ]
        return Finding(
            holds(min(room) >= 1),
            f"the cap is {times(room)} the worst run",
            f"In {len(set(points))} settings of {points[0].trials:,} runs, the cap is "
            f"{times(room)} the costliest run, which is {times(shapes)} N + A + B.",
            picture(
                "The costliest run under the cap",
                DIM.title,
                [Pane("pulls", lines)],
                by_dim[10],
                "d",
                "Each dot is the most of many runs.",
            ),
        )

    return Statement(
        name="Theorem C.1",
        claim="No single run of ACB passes its cap.",
        formula=r"\tau\le cN+c'(A+B),\qquad B=\frac{\log(K/\delta)}\theta"
        r"\left(1+\frac{\sigma^2}{\Delta^2}\left[\sqrt d+\log\log\frac1{\theta\delta}\right]"
        r"\right)",
        conditions=_CONDITIONS,
        check="The costliest run is under the proof's cap, along each of six settings.",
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
            "contradicts"
            if any(s.error_interval[0] > 0.1 for s in found.values())
            else "undecided",
            f"it costs {times(prices)} ACB",
            f"Algorithm 2 as printed takes {times(prices)} the pulls of ACB, and {times(ratios)} "
            f"its rate, with {sum(s.errors for s in found.values())} errors in "
            f"{int(np.sum([s.trials for s in found.values()]))} runs.",
            picture(
                "The price of not knowing Δ",
                GAP.title,
                [Pane("mean pulls", lines, height=220), Pane("÷ rate", [ratio], height=80)],
                series[1],
                "Δ",
            ),
        )

    return Statement(
        name="Theorem D.1",
        claim="Not knowing Δ and θ costs only a logarithmic factor.",
        formula=r"\mathbb P\left[\tau\le cN+c''L\log^2(L)\,(A+B)\right]\ge1-\delta,\qquad "
        r"L=\log_2\left(\frac1{\theta K}\max\left(\frac{\Delta_0^2}{\Delta^2},1\right)\right)",
        conditions="In the form that Theorem 4.1 gives it. No constant is stated, here or in the "
        "proof.",
        check="Errors against δ, and the budget against the rate along Δ. No finite set of runs "
        "can "
        "refute an unknown constant.",
        judge=judge,
        points=[series[1], *points_in(series, informed)],
        view={"vary": "gap", "trials": "5"},
    )


STATEMENTS = {"4.1": mean, "C.1": every_run, "D.1": adaptive}
