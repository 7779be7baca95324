"""The lemmas on how often SRI and ADC err. The planted fault is to divide every size by F."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from math import ceil, exp

import numpy as np

from acb_core.experiments.batch.adc import misplaces
from acb_core.experiments.batch.space import Kept, Space
from acb_core.experiments.batch.sri import Search
from acb_core.experiments.curves import Results
from acb_core.experiments.summary import binomial_interval
from acb_core.paper.pictures import picture, settings_of, share_line
from acb_core.paper.published import paper_problem
from acb_core.paper.statement import PROOF, Finding, Lab, Statement
from acb_core.paper.verdicts import Check, Verdict, together, within
from acb_core.plots import palette
from acb_core.plots.lines import Line, Pane
from acb_core.problems.parameters import MOST_PULLS
from acb_core.problems.problem import Problem, Task
from acb_core.sizes import proof
from acb_core.support.arrays import Floats

PROBLEM = paper_problem()
CLOSE_PAIR = PROBLEM.but(layout="close-pair", gap=PROBLEM.gap / 4, told_gap=PROBLEM.gap)
"""Groups 0 and 1 lie Δ/4 apart, where Δ is what SRI is told. All other gaps are at least Δ."""
RISK = PROBLEM.delta / 2
"""What ACB gives each of SRI and ADC as their δ."""
_SHRUNK = "every size divided by F"
_SHRINK_VIEW = {"vary": "shrink"}
_OWN_DELTA = "δ is the phase's own, which is half of ACB's."
_STRICTER = (
    "The lemma counts only runs in which the representatives are measured well. The check counts "
    "all runs, so it is stricter."
)
Counts = Mapping[float, int]
"""Failures by F, starting with the sizes as they are."""


def search(
    problem: Problem, n_runs: int, lab: Lab, shrink: float = 1, told: Task | None = None
) -> Search:
    plan = proof.sri_plan(told or problem.task, RISK, shrink)
    return Search(Space.of(problem, 2, n_runs, lab.rng()), plan, MOST_PULLS)


def _shrinking(judge: Callable[[float], Verdict], shrinks: Sequence[float], what: str) -> Check:
    return Check.controlled(judge, 1, {f"{what} ÷ {f:g}": f for f in shrinks[1:]})


def _room(judge: Callable[[float], Verdict], shrinks: Sequence[float]) -> str:
    n_held = next((at for at, f in enumerate(shrinks) if judge(f) != "agrees"), len(shrinks))
    if n_held == 0:
        return "not shown to hold"
    return f"it holds with sizes ÷ {shrinks[n_held - 1]:g}"


class Failures:
    """Counts of one or more ways to fail, each of which must stay under the chance `allowed`."""

    def __init__(self, counts: Mapping[str, Counts], trials: int, allowed: float) -> None:
        self.counts, self.trials, self.allowed = counts, trials, allowed
        self.shrinks = list(next(iter(counts.values())))

    def verdict(self, shrink: float) -> Verdict:
        return together(
            within(binomial_interval(each[shrink], self.trials), 0, self.allowed)
            for each in self.counts.values()
        )

    def check(self, what: str = "sizes") -> Check:
        return _shrinking(self.verdict, self.shrinks, what)

    def words(self) -> str:
        sentences = [f"Of {self.trials:,} runs, {100 * self.allowed:.3g}% may fail."]
        for name, each in self.counts.items():
            found = [f"{each[1]:,} with the proof's sizes"]
            found += [f"{n:,} at ÷ {f:g}" for f, n in each.items() if n and f != 1]
            sentences.append(f"{name}: {', '.join(found)}.")
        return " ".join(sentences)

    def pane(self, height: int = 300) -> Pane:
        bound = Line("The bound", "proved", self.shrinks, [self.allowed] * len(self.shrinks))
        lines = [
            share_line(name, each, self.trials, colour)
            for (name, each), colour in zip(self.counts.items(), palette.GROUPS, strict=False)
        ]
        return Pane.of_shares("share of runs", [bound, *lines], height=height)

    def finding(self, title: str, settings: str) -> Finding:
        return Finding(
            [self.check()],
            _room(self.verdict, self.shrinks),
            self.words(),
            picture(title, _SHRUNK, [self.pane()], settings),
        )


def _settings_with_close_pair(lab: Lab) -> str:
    return f"{settings_of(lab, [PROBLEM])}. For Δ/4, two centres lie that far apart on a grid"


def adc_error(lab: Lab) -> Statement:
    runs = lab.runs(300, 5000)

    def judge(results: Results) -> Finding:
        space = Space.of(PROBLEM, 2, runs, lab.rng())
        counts: Counts = {
            f: int(misplaces(space, proof.adc_plan(PROBLEM.task, RISK, f)).sum())
            for f in (1, 2, 4, 6, 8, 9, 10, 12)
        }
        failures = Failures({"Some arm is misplaced": counts}, runs, RISK)
        return failures.finding("How often ADC misplaces an arm", settings_of(lab, [PROBLEM]))

    return Statement(
        name="Lemma C.3",
        claim="Given the representatives, ADC seldom misplaces any arm.",
        formula=r"\mathbb P\left(\hat G\sim G^*\right)\ge1-\delta",
        conditions=f"ADC is the second phase of ACB, and is given one arm of each group. "
        f"{_OWN_DELTA} The proof adds up Lemma C.16 over all arms and wrong centres. That lemma's "
        "chance for one pair is not measured here.",
        check="The whole interval of the share of runs with any arm misplaced is under δ.",
        judge=judge,
        points=[lab.point(PROOF, 1)],
        view=_SHRINK_VIEW,
    )


def passes_by_stage(problem: Problem, shrink: float, n_runs: int, lab: Lab) -> list[int]:
    """How often an arm of group 0 passes each stage, once every other group is represented."""
    plan = proof.sri_plan(problem.task, RISK, shrink)
    space, runs = Space.of(problem, 2, n_runs, lab.rng()), np.arange(n_runs)
    kept, n_kept = Kept(space), problem.n_groups - 1
    for slot in range(n_kept):
        groups = np.full(n_runs, slot + 1)
        kept.keep(runs, slot, space.measure(runs, groups, plan.representative_pulls, slot))
    counts = []
    for stage in plan.stages:
        fresh = space.measure(runs[:, None], np.zeros((n_runs, 1), int), stage.pulls, n_kept)
        counts.append(int((kept.least_distance(runs, n_kept, fresh) > stage.threshold).sum()))
    return counts


def each_stage(lab: Lab) -> Statement:
    runs, shrinks = lab.runs(1000, 20_000), (1, *lab.ladder(10, 15, 20, 25, 30, 40, 60))

    def judge(results: Results) -> Finding:
        near = {f: passes_by_stage(CLOSE_PAIR, f, runs, lab) for f in shrinks}
        far = {f: passes_by_stage(PROBLEM, f, runs, lab) for f in shrinks}
        stages = {
            s: Failures(
                {
                    "An arm Δ/4 away passes": {f: near[f][at] for f in shrinks},
                    "An arm Δ away is rejected": {f: runs - far[f][at] for f in shrinks},
                },
                runs,
                exp(-(2**s)),
            )
            for at, s in enumerate(proof.stage_sizes(PROBLEM.task, RISK))
        }

        def none_over(shrink: float) -> Verdict:
            broken = any(each.verdict(shrink) == "contradicts" for each in stages.values())
            return "contradicts" if broken else "agrees"

        panes: list[Pane] = []
        for s, failures in stages.items():
            bound, *lines = failures.pane().lines
            bound = replace(bound, label=f"exp(−2ˢ) = {failures.allowed:.2g}")
            named = [replace(line, label="" if panes else line.name) for line in lines]
            panes.append(Pane.of_shares(f"s = {s}", [bound, *named], height=70))
        errors = sum(counts[1] for each in stages.values() for counts in each.counts.values())
        unconfirmed = [str(s) for s, each in stages.items() if each.verdict(1) != "agrees"]
        return Finding(
            [_shrinking(none_over, shrinks, "sizes")],
            _room(none_over, shrinks),
            f"With the proof's sizes, {errors} errors in {2 * runs * len(stages):,} tests. The "
            f"bound is too small for so few tests to confirm at s = {' and '.join(unconfirmed)}.",
            picture("Each stage's two errors", _SHRUNK, panes, _settings_with_close_pair(lab)),
        )

    return Statement(
        name="Lemma C.9",
        claim="Stage s of SRI's test errs at most exp(−2ˢ) of the time.",
        formula=r"\mathbb P(\text{an arm within }\Delta/4\text{ passes stage }s),\ \ "
        r"\mathbb P(\text{an arm }\Delta\text{ away fails it})\ \le\ e^{-2^s}",
        conditions=f"Distances are to the nearest representative. {_STRICTER}",
        check="No stage's error rate is significantly above its bound, against K−1 "
        "representatives. The candidates are the hardest that the lemma covers: exactly Δ/4 from "
        "one representative, or exactly Δ from all of them.",
        judge=judge,
        points=[lab.point(PROOF, 1)],
        view=_SHRINK_VIEW,
    )


def no_close_pair(lab: Lab) -> Statement:
    runs, shrinks = lab.runs(300, 1000), (1, *lab.ladder(20, 40, 60, 70, 80, 100))

    def judge(results: Results) -> Finding:
        twins, close = {}, {}
        for f in shrinks:
            twins[f] = int(search(PROBLEM, runs, lab, f).took_a_twin.sum())
            found = search(CLOSE_PAIR, runs, lab, f)
            close[f] = int((found.took_a_twin | (found.took(0) & found.took(1))).sum())
        failures = Failures({"Two of one group": twins, "Two within Δ/4": close}, runs, RISK / 4)
        return failures.finding(
            "How often SRI keeps two representatives that are too close",
            _settings_with_close_pair(lab),
        )

    return Statement(
        name="Lemma C.10",
        claim="SRI seldom keeps two representatives within Δ/4 of each other.",
        formula=r"\mathbb P\left(\exists\,a\ne b\in\hat S:\ \|\mu_a-\mu_b\|\le\Delta/4\right)"
        r"\le\delta/4",
        conditions=f"{_OWN_DELTA} {_STRICTER}",
        check="The whole interval of that share is under the bound, in two layouts. In one, all "
        "groups are Δ apart. In the other, two groups are Δ/4 apart, so that SRI goes on to try "
        "all its candidates.",
        judge=judge,
        points=[lab.point(PROOF, 1)],
        view=_SHRINK_VIEW,
    )


def squared_gap_estimates(problem: Problem, pulls: int, n_runs: int, lab: Lab) -> Floats:
    """Algorithm 2's Δ̂², from two means of `pulls` pulls of one arm of each group."""
    space, runs = Space.of(problem, 2, n_runs, lab.rng()), np.arange(n_runs)
    kept, least = Kept(space), np.full(n_runs, np.inf)
    for group in range(problem.n_groups):
        fresh = space.measure(runs, np.full(n_runs, group), pulls, group)
        if group:
            least = np.minimum(least, kept.least_distance(runs, group, fresh[:, None])[:, 0])
        kept.keep(runs, group, fresh)
    return least


def wrong_guess(lab: Lab) -> Statement:
    runs, shrinks = lab.runs(150, 1000), (1, *lab.ladder(20, 40, 60, 70, 80, 100))
    between = PROBLEM.but(gap=0.7 * PROBLEM.gap, told_gap=PROBLEM.gap)
    # The widest guess that can end the search. All pairs are closest, and any may come out low.
    hardest = PROBLEM.but(gap=PROBLEM.gap / 4, told_gap=PROBLEM.gap)

    def failed_searches(shrink: float) -> tuple[int, ...]:
        close, middle, far = (search(p, runs, lab, shrink) for p in (CLOSE_PAIR, between, PROBLEM))
        failed = (
            close.took_a_twin | close.complete,
            middle.took_a_twin,
            far.took_a_twin | ~far.complete,
        )
        return tuple(int(each.sum()) for each in failed)

    def judge(results: Results) -> Finding:
        failed = {f: failed_searches(f) for f in shrinks}
        names = "SRI fails at Δ* = Δ/4", "SRI fails at Δ* = 0.7Δ", "SRI fails at Δ* = Δ"
        counts = {name: {f: failed[f][at] for f in shrinks} for at, name in enumerate(names)}
        searches, pulls = Failures(counts, runs, RISK), proof.gap_pulls(hardest.task)
        ratios: dict[float, Floats] = {
            f: squared_gap_estimates(hardest, ceil(pulls / f), runs, lab) / hardest.gap**2
            for f in (1, 10, 15, 20, 25, 30, 40)
        }
        off = {f: int(((each < 1 / 2) | (each > 2)).sum()) for f, each in ratios.items()}
        estimates = Failures({"Δ̂² is off by over a factor of 2": off}, runs, PROBLEM.delta / 3)
        return Finding(
            [searches.check("SRI's sizes"), estimates.check("the gap's pulls")],
            f"Δ̂² is {ratios[1].min():.2f} to {ratios[1].max():.2f} times Δ*²",
            f"{searches.words()} The estimate of the gap is next. {estimates.words()}",
            picture(
                "SRI with a wrong guess, and the estimate of the gap",
                _SHRUNK,
                [searches.pane(170), estimates.pane(130)],
                _settings_with_close_pair(lab),
            ),
        )

    return Statement(
        name="Lemma D.2",
        claim="A wrong guess of Δ does not mislead SRI, and the gap is then estimated well.",
        formula=r"\text{no group twice in }\hat S;"
        r"\quad\Delta_*\le\tfrac\Delta4\Rightarrow|\hat S|<K;"
        r"\quad\Delta_*\ge\Delta\Rightarrow|\hat S|=K;\qquad"
        r"\tfrac12\Delta_*^2\le\hat\Delta^2\le2\Delta_*^2",
        conditions="Δ is the guess, and Δ* is the true gap. The first three parts are the lemma, "
        f"and may fail with SRI's own δ, here {RISK:g}. The last is the step after it in the proof "
        "of Theorem D.1, and may fail with a third of ACB*'s δ.",
        check="The whole interval of each share is under its bound. SRI meets three true gaps. The "
        "estimate is made at Δ* = Δ/4, where it gets the fewest pulls that the proof allows.",
        judge=judge,
        points=[lab.point(PROOF, 1)],
        view=_SHRINK_VIEW,
    )


STATEMENTS = {"C.3": adc_error, "C.9": each_stage, "C.10": no_close_pair, "D.2": wrong_guess}
