"""The lemmas on SRI and ADC. Shrinking the sizes shows how loose each is, and that it can fail."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import exp, log

import numpy as np

from acb_core.bounds import compute_bounds
from acb_core.experiments.batch.adc import misplaces
from acb_core.experiments.batch.space import Kept, Space
from acb_core.experiments.batch.sri import Search
from acb_core.experiments.curves import Results
from acb_core.experiments.summary import binomial_interval
from acb_core.paper.pictures import ceiling, picture
from acb_core.paper.published import paper_problem
from acb_core.paper.statement import (
    PROOF,
    Finding,
    Lab,
    Statement,
    holds,
    times,
    within,
)
from acb_core.plots import palette
from acb_core.plots.lines import Line, Pane
from acb_core.problems.parameters import GROUPS, MOST_PULLS
from acb_core.problems.problem import Problem
from acb_core.sizes import proof
from acb_core.sizes.plan import SriPlan
from acb_core.support.arrays import Floats

PROBLEM = paper_problem()
RISK = PROBLEM.delta / 2
"""What ACB gives each of SRI and ADC as their δ."""
_COLOUR = palette.method_colour(PROOF)
_SHRUNK = "every size divided by F"
_SHRINK_VIEW = {"vary": "shrink"}
Counts = Mapping[float, int]
"""Failures by shrink."""


def search(problem: Problem, n_runs: int, lab: Lab, shrink: float = 1) -> Search:
    plan = proof.sri_plan(problem.task, RISK, shrink)
    return Search(Space.of(problem, 2, n_runs, lab.rng()), plan, MOST_PULLS)


def _rate_line(name: str, counts: Counts, trials: int, colour: str) -> Line:
    intervals = [binomial_interval(count, trials) for count in counts.values()]
    return Line(
        name, "measured", list(counts), [n / trials for n in counts.values()], colour, intervals
    )


def _breaking(line: Line, allowed: float) -> list[float]:
    """The shrinks at which a rate is significantly over its bound."""
    return [f for f, (low, _) in zip(line.xs, line.intervals, strict=True) if low > allowed]


def _room(shrinks: Sequence[float], broken: Sequence[float]) -> str:
    if not broken:
        return f"holds even with sizes ÷ {shrinks[-1]:g}"
    held = [each for each in shrinks if each < min(broken)]
    return (
        f"holds with sizes ÷ {held[-1]:g}, breaks at ÷ {min(broken):g}"
        if held
        else "breaks as it is"
    )


def _against(lab: Lab, what: str, counts: Counts, trials: int, allowed: float) -> Finding:
    """For one chance of failing, which must stay under `allowed`."""
    shrinks = list(counts)
    line = _rate_line(what, counts, trials, _COLOUR)
    bound = Line("The lemma's bound", "proved", shrinks, [allowed] * len(shrinks))
    pane = Pane.of_shares("share of runs", [bound, line])
    return Finding(
        within(line.intervals[0], 0, allowed),
        _room(shrinks, _breaking(line, allowed)),
        f"Of {trials:,} runs, where {allowed:.2%} is allowed: "
        + ", ".join(f"{n:,} at ÷ {f:g}" for f, n in counts.items())
        + ".",
        picture(what, _SHRUNK, [pane], lab.point(PROOF, trials), ""),
    )


def sri_budget(lab: Lab) -> Statement:
    runs, groups = lab.runs(100, 1000), (2, 5, 10, 20)

    def pane(name: str, means: Floats, bounds: Floats) -> Pane:
        line = Line(f"SRI's {name}", "measured", groups, means.tolist(), _COLOUR)
        return Pane(name, [ceiling("The proof's bound", groups, bounds.tolist()), line], height=150)

    def judge(results: Results) -> Finding:
        rows = []
        for problem in map(paper_problem, groups):
            found, bounds = search(problem, runs, lab), compute_bounds(problem, "proof")
            pulls = (bounds.upper["mean"].value or 0) - bounds.plan.adc.cost(
                problem.n_arms, problem.n_groups
            )
            candidates = 4 * (1 + log(problem.n_groups)) / problem.task.balance
            rows.append((found.candidates.mean(), candidates, found.budget.mean(), pulls))
        tried, most_tried, spent, most_spent = np.transpose(rows)
        panes = [pane("candidates", tried, most_tried), pane("pulls", spent, most_spent)]
        return Finding(
            holds((tried <= most_tried).all() and (spent <= most_spent).all()),
            f"the bound is {times(most_spent / spent)} its pulls",
            f"At K = 10, SRI tries {tried[2]:.0f} candidates against a bound of "
            f"{most_tried[2]:.0f}, and spends {spent[2]:,.0f} pulls against {most_spent[2]:,.0f}. "
            f"These are means of {runs:,} runs.",
            picture(
                "SRI under its bounds",
                GROUPS.title,
                panes,
                lab.point(PROOF, runs),
                "K",
                "Each dot is a mean.",
            ),
        )

    return Statement(
        name="Lemma C.2",
        claim="SRI tries few candidates, and spends at most its bound.",
        formula=r"\mathbb E[\text{candidates}]\le\frac{4(1+\log K)}\theta,\qquad \mathbb E[\tau_{"
        r"\mathrm{SRI}}]\le T_{\max}\delta"
        r"+2K\Big(n_{\max}+\sum_{s>s_0}n_s\Big)+\frac{8(1+\log K)}\theta\Big(n_{s_0}+"
        r"\sum_{s>s_0}n_se^{-2^{s-4}}\Big)",
        conditions="These are the explicit bounds in its proof. The rate that it prints lacks a "
        "√d: "
        "see "
        "the "
        "misprints.",
        check="Mean candidates and mean pulls against those bounds, along K.",
        judge=judge,
        points=[lab.point(PROOF, 1)],
        view={"vary": "groups"},
    )


def _stage_errors(plan: SriPlan, n_runs: int, lab: Lab) -> list[tuple[int, int]]:
    """By stage, with every group but the last represented: twins passed, and new arms rejected."""
    space, runs = Space.of(PROBLEM, 2, n_runs, lab.rng()), np.arange(n_runs)
    kept, last = Kept(space), PROBLEM.n_groups - 1
    for group in range(last):
        kept.keep(
            runs,
            group,
            space.measure(runs, np.full(n_runs, group), plan.representative_pulls, group),
        )
    groups, counts = np.tile([0, last], (n_runs, 1)), []
    for stage in plan.stages:
        passes = (
            kept.least_distance(runs, last, space.measure(runs[:, None], groups, stage.pulls, last))
            > stage.threshold
        )
        counts.append((int(passes[:, 0].sum()), int((~passes[:, 1]).sum())))
    return counts


def each_stage(lab: Lab) -> Statement:
    runs, shrinks = lab.runs(1000, 20_000), (1, 10, 20, 30, 40, 60, 100)

    def judge(results: Results) -> Finding:
        stages = list(proof.stage_sizes(PROBLEM.task, RISK))
        errors = {
            f: _stage_errors(proof.sri_plan(PROBLEM.task, RISK, f), runs, lab) for f in shrinks
        }
        panes, broken = [], set[float]()
        for at, s in enumerate(stages):
            allowed = exp(-(2**s))
            twins, strangers = ({float(f): errors[f][at][kind] for f in shrinks} for kind in (0, 1))
            lines = [
                _rate_line("A twin passes", twins, runs, palette.BLUE),
                _rate_line("A new arm is rejected", strangers, runs, palette.RED),
            ]
            broken.update(*(_breaking(line, allowed) for line in lines))
            label = f"exp(−2ˢ) = {allowed:.2g}"
            bound = Line("exp(−2ˢ)", "proved", shrinks, [allowed] * len(shrinks), label=label)
            named = [replace(line, label="" if at else line.name) for line in lines]
            panes.append(Pane.of_shares(f"s = {s}", [bound, *named], height=70))
        room = _room(shrinks, sorted(broken))
        return Finding(
            "contradicts" if 1 in broken else "agrees",
            room,
            f"With proof sizes, {int(np.sum(errors[1]))} errors in "
            f"{2 * runs * len(stages):,} tests. The bound {room}. So few tests cannot confirm a "
            f"chance as small as the last stage's {exp(-(2 ** stages[-1])):.0e}.",
            picture("Each stage's two errors", _SHRUNK, panes, lab.point(PROOF, runs), ""),
        )

    return Statement(
        name="Lemma C.9",
        claim="Stage s of the test errs at most exp(−2ˢ) of the time.",
        formula=r"\mathbb P(\text{a twin passes stage }s),\ \ \mathbb P(\text{a new arm fails it})"
        r"\ \le"
        r"\ e^{-2^s}",
        conditions="Given that the representatives are measured well. The check leaves that "
        "condition "
        "out, "
        "so it is stricter.",
        check="No stage's error rate is significantly above its bound, against K−1 "
        "representatives.",
        judge=judge,
        points=[lab.point(PROOF, 1)],
        view=_SHRINK_VIEW,
    )


def no_twin(lab: Lab) -> Statement:
    runs = lab.runs(300, 1000)

    def judge(results: Results) -> Finding:
        shrinks = (1, 60, 400) if lab.quick else (1, 20, 60, 100, 200, 400)
        counts = {float(f): int(search(PROBLEM, runs, lab, f).took_a_twin.sum()) for f in shrinks}
        return _against(lab, "SRI accepts a twin", counts, runs, RISK / 4)

    return Statement(
        name="Lemma C.10",
        claim="SRI seldom accepts a twin.",
        formula=r"\mathbb P(\text{two arms of }\hat S\text{ share a group})\le\delta/4",
        conditions="δ is SRI's own, which is half of ACB's. The check leaves out the condition on "
        "the "
        "representatives, so it is stricter.",
        check="The whole interval of that share is under the bound.",
        judge=judge,
        points=[lab.point(PROOF, 1)],
        view=_SHRINK_VIEW,
    )


def adc_error(lab: Lab) -> Statement:
    runs = lab.runs(300, 5000)

    def judge(results: Results) -> Finding:
        space = Space.of(PROBLEM, 2, runs, lab.rng())
        counts = {
            float(f): int(misplaces(space, proof.adc_plan(PROBLEM.task, RISK, f)).sum())
            for f in (1, 2, 4, 6, 8, 10, 12)
        }
        return _against(lab, "ADC misplaces an arm", counts, runs, RISK)

    return Statement(
        name="Lemma C.16",
        claim="ADC seldom prefers a wrong centre.",
        formula=r"\mathbb P\left(\hat d^2_{a,j}<\hat d^2_{a,k(a)}\right)\le\frac\delta{(K-1)(N-K)}",
        conditions="S holds one arm of each group. δ is ADC's own, which is half of ACB's.",
        check="One pair's chance is too small to measure, so the check is of their sum: the "
        "share of "
        "runs with any arm misplaced is under δ.",
        judge=judge,
        points=[lab.point(PROOF, 1)],
        view=_SHRINK_VIEW,
    )


STATEMENTS = {"C.2": sri_budget, "C.9": each_stage, "C.10": no_twin, "C.16": adc_error}
